"""The ways in which a column of text can be read as dates, or as times of day."""

import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from funbialign.core.errors import InputError
from funbialign.core.times import DAY
from funbialign.data.read.cells import as_text, is_value, sample_of
from funbialign.data.read.zones import zone_with_offsets

ISO = "ISO8601"
OFFSET = r"(:\d\d(?:\.\d+)?) ?(Z|[-+]\d\d:?\d*)$"
TIME_OF_DAY = re.compile(r"\d+:\d\d([:.,][\d.,]+)?( ?[AP]M)?", re.IGNORECASE)
CLOCK = re.compile(
    r"(?<![\d:])\d\d?:\d\d(:\d\d)?([.,]\d+)?( ?[AaPp][Mm])?( ?(?:Z|[-+]\d\d:?\d*)$)?( UTC| GMT)?"
)
MONTHS = "January February March April May June July August September October November December"
WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
WORDS = {
    name[:letters].lower(): code
    for names, codes in ((MONTHS, ("%B", "%b")), (WEEKDAYS, ("%A", "%a")))
    for name in names.split()
    for letters, code in zip((None, 3), codes, strict=True)
}
# By whether the month is a word, and by how many numbers there are: the orders in which people write those.
ORDERS = {
    (False, 3): ("dmY", "mdY", "Ymd"),
    (False, 2): ("mY", "Ym"),
    (True, 2): ("dY", "Yd"),
    (True, 1): ("Y",),
}
COMPACT = re.compile(
    r"(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])((0[1-9]|[12]\d|3[01])([T:_ ]?[0-2]\d([0-5]\d){0,2})?)?"
)
QUARTER = r"(?i)\d{4}[- ]?Q[1-4]|Q[1-4][- /]\d{4}"
WEEK = r"\d{4}[- ]?W\d\d?"
# A spelling that reads this share of the cells is meant, and the others are faults.
MOSTLY = 0.8


def dates_in(cells: pd.Series, form: str | None) -> dict[str, pd.Index]:
    """By spelling, the readings that read most cells. The spelling is empty where no option could give it."""
    text, sample = as_text(cells), sample_of(cells)
    examples = list(filter(is_value, sample))
    if form:
        return {form: dates_as(text, form)}
    if 2 * len(examples) <= len(sample):
        return {}
    forms = dict.fromkeys(
        one for example in examples[:: len(examples) // 3 + 1] for one in spellings(example)
    )
    counts = {form: dates_as(pd.Series(sample), form).notna().sum() for form in forms}
    best = max([*counts.values(), MOSTLY * len(sample)])
    readings = {form if "%" in form else "": dates_as(text, form) for form in forms if counts[form] == best}
    most = max((dates.notna().sum() for dates in readings.values()), default=0)
    return {form: dates for form, dates in readings.items() if dates.notna().sum() == most}


def spellings(example: str) -> list[str]:
    """Every order in which the numbers of one date may be day, month and year."""
    example = re.sub(r"(?<=:\d\d) - .*", "", example)  # an interval counts by its start
    for pattern, form in (
        (QUARTER, "quarters"),
        (WEEK, "weeks"),
        (r"\d{4}-\d\d?(-\d\d?([ T]\d[^APap]*(\[.*)?)?)?", ISO),
    ):
        if re.fullmatch(pattern, example):
            return [form]
    if COMPACT.fullmatch(example):
        parts, mark = "%Y%m%d%H%M%S"[: len(re.sub(r"\D", "", example)) - 2], re.sub(r"\d", "", example)
        return [parts[:6] + mark + parts[6:]]
    pattern = re.sub(
        r"(?<!%)[A-Za-z]{3,}", lambda word: WORDS.get(word[0].lower(), word[0]), CLOCK.sub(_clock, example)
    )
    numbers = re.findall(r"\d+", pattern)
    forms = []
    for order in ORDERS.get((bool(re.search("%[bB]", pattern)), len(numbers)), ()):
        if all(
            len(digits) <= 2 or (code, len(digits)) == ("Y", 4)
            for code, digits in zip(order, numbers, strict=True)
        ) and (order != "Yd" or len(numbers[0]) == 4):
            codes = [
                code.lower() if len(digits) <= 2 else code
                for code, digits in zip(order, numbers, strict=True)
            ]
            words = re.split(r"\d+", pattern)
            forms.append(
                words[0] + "".join(f"%{code}{word}" for code, word in zip(codes, words[1:], strict=True))
            )
    return forms


def _clock(found: re.Match[str]) -> str:
    seconds, fraction, noon, offset, zone = found.groups("")
    form = f"%{'I' if noon else 'H'}:%M{':%S' * bool(seconds)}{fraction[:1]}{'%f' * bool(fraction)}"
    return form + re.sub(r"\S+", "%p", noon) + re.sub(r"\S+", "%z", offset) + re.sub(r"\S+", "%Z", zone)


def dates_as(text: pd.Series, form: str) -> pd.Index:
    """NaT where a cell does not follow the spelling."""
    if form == ISO:
        with suppress(pa.ArrowInvalid):  # ten times as fast as pandas, but only if every cell is plain
            return pd.Index(
                pc.cast(pa.array(as_text(text).array), pa.timestamp("us")).to_numpy(zero_copy_only=False)
            )
    example = next(iter(sample_of(text)), "")
    if form == "quarters":
        month = pd.to_numeric(text.str.extract(r"[Qq]([1-4])")[0]).astype("Int64") * 3 - 2
        text, form = text.str.extract(r"(\d{4})")[0] + "-" + month.astype(str), "%Y-%m"
    elif form == "weeks":
        text, form = text.str.replace("[- ]", "", regex=True) + " 1", "%GW%V %u"
    elif form.startswith("%y"):  # years may count from 1
        text = text.str.replace(r"^(\d\D)", r"0\1", regex=True)
    if re.search(r":\d\d - |\]$", example) or (form == ISO and example.endswith("UTC")):
        text = text.str.replace(r" - .*| UTC$| ?\[[\w/]+\]$", "", regex=True)
    try:
        if re.search(OFFSET, next(iter(sample_of(text)), "")) and (form == ISO or "%z" in form):
            return _with_offsets(text, form)
        dates = pd.to_datetime(text, format=form, errors="coerce", cache=False)
    except (ValueError, re.error) as error:
        raise InputError(
            f"the dates cannot be read as {form!r} ({error}). Give a format like %d/%m/%Y."
        ) from None
    if dates.min().year < 1:  # a stray minus sign
        dates = dates.where(dates.dt.year > 0)
    if (
        dates.hasnans and (is_day_end := text.str.contains("[ T]24:00", na=False)).any()
    ):  # as meters write midnight
        dates = pd.to_datetime(
            text.str.replace(r"([ T])24:00", r"\g<1>00:00", regex=True), format=form, errors="coerce"
        )
        dates += pd.to_timedelta(is_day_end.astype(int), unit="D")
    if "%y" in form and len(falls := np.flatnonzero(dates.diff() < -pd.Timedelta(days=90 * 365))) == 1:
        dates.iloc[: falls[0]] -= pd.DateOffset(years=100)  # 68 is read as 2068, and 69 as 1969
    return pd.Index(dates)


def _with_offsets(text: pd.Series, form: str) -> pd.Index:
    """Offsets may vary, as with summer time. Each date keeps its local day and hour."""
    instants = pd.DatetimeIndex(pd.to_datetime(text, format=form, errors="coerce", utc=True))
    bare = text.str.replace(OFFSET, r"\1", regex=True)
    local = pd.DatetimeIndex(pd.to_datetime(bare, format=form.replace("%z", "").strip(), errors="coerce"))
    offsets = local - instants.tz_localize(None)
    if offsets.nunique() > 1 and local.normalize().nunique() == local.nunique():
        return local  # days or months, for which the offset says nothing
    is_read = offsets.notna()
    return (
        instants.tz_convert(zone_with_offsets(instants[is_read], offsets[is_read].to_numpy()))
        if is_read.any()
        else instants
    )


def from_excel(days: np.ndarray) -> pd.Index:
    return pd.to_datetime(days, unit="D", origin="1899-12-30").round("ms")


def holds_times_of_day(cells: pd.Series, pattern: re.Pattern[str] = TIME_OF_DAY) -> bool:
    sample = sample_of(cells) if cells.dtype.kind == "O" else []
    return (
        sum(bool(pattern.fullmatch(cell)) and not re.fullmatch(r"\d{4}:\d\d", cell) for cell in sample)
        > len(sample) / 2
    )


def seconds_of_day(cells: pd.Series) -> pd.Series:
    """Of 13:05, 13:05:20.5, 13.05.20 or 1:05 PM. With a fraction, 5:20.5 is minutes and seconds."""
    codes, distinct = as_text(cells).factorize()
    text = pd.Series(distinct).str.replace(r"^(\d+)\.(\d\d)\.", r"\1:\2:", regex=True).str.replace(",", ".")
    fields = text.str.upper().str.extract(r"^(\d+):(\d\d(?:\.\d+)?)(?::(\d+\.?\d*))? ?([AP]M)?$")
    first, second, third = (pd.to_numeric(fields[place]).astype(float) for place in range(3))
    hours = first.where(fields[3].isna(), first % 12 + 12 * fields[3].isin(["PM"]))
    is_short = third.isna().all() and fields[1].str.contains(".", regex=False).any()
    seconds = 60 * first + second if is_short else 3600 * hours + 60 * second + third.fillna(0)
    return pd.Series(seconds.to_numpy()[codes], cells.index)


def past_midnight(seconds: pd.Series, lines: np.ndarray) -> pd.Series:
    """A clock has moved on to the next day if it falls back in step, or only once and repeats no time.

    That holds only from one row to the next. After lines that were left out, another table may begin.
    """
    apart = np.diff(lines, prepend=lines[0])
    steps = seconds.diff().where(apart <= np.median(apart))
    is_one_night = seconds.is_unique and (steps < 0).sum() == 1 and steps.median() > 0
    return seconds + DAY * ((steps < 0) & (is_one_night | np.isclose(steps + DAY, steps.median()))).cumsum()
