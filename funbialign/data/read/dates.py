"""Reading a column as times: numbers, or dates in their common spellings."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import product

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.core.remedies import trying
from funbialign.core.times import DAY
from funbialign.data.read.cells import Table, is_text, is_value, parse_numbers, sample_of, skipping
from funbialign.data.read.names import plain
from funbialign.data.read.zones import zone_with_offsets
from funbialign.options import ReadOptions

_DAYS = (
    [f"%d{s}%m{s}%Y" for s in "/-."] + [f"%m{s}%d{s}%Y" for s in "/-"] + ["%Y/%m/%d", "%Y.%m.%d", "%Y-%m-%d"]
)
_NAMED = ["%d %b %Y", "%d-%b-%Y", "%d%b%Y", "%d. %b %Y", "%b %d, %Y", "%b %d %Y", "%b %Y", "%b-%Y", "%Y %b"]
_NAMED += ["%b-%d-%Y", "%Y-%b", "%a, %d %b %Y", "%A, %b %d, %Y"]
_MONTHS = ["%m/%Y", "%m-%Y", "%Y/%m", "%YM%m", "%Y-M%m", "%Y:%m", "%Y %m"]
_FULL_YEARS = [*_DAYS, *_NAMED, *(form.replace("%b", "%B") for form in _NAMED), *_MONTHS]
DATE_FORMS = _FULL_YEARS + [form.replace("%Y", "%y") for form in _FULL_YEARS if form.endswith("%Y")]
DATE_FORMS += ["%y-%m", "%y/%m", "%y-%b"]
YEAR_FIRST = ("%y-%m-%d", "%y/%m/%d", "%y.%m.%d")
DATE_FORMS += YEAR_FIRST
CLOCK_FORMS = ["", " %H:%M", " %H:%M:%S", " %H:%M:%S.%f", " %I:%M %p", " %I:%M:%S %p", " %H:%M:%S %Z"]
# 1927 to 2119: too large to be years, too small to be dates written as 200101.
EXCEL_DAYS = (10_000, 80_000)
_NUMBER = re.compile(r"[-+−]?(\d[\d ,.']*|[.,]\d+)([eE][-+]?\d+)?")
_COMPACT = re.compile(r"(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])((0[1-9]|[12]\d|3[01])([0-2]\d([0-5]\d){0,2})?)?")
_OFFSET = r"(:\d\d(?:\.\d+)?) ?(Z|[-+]\d\d:?\d*)$"
_CLOCK = re.compile(r"\d+:\d\d([:.][\d.]+)?( ?[AP]M)?", re.IGNORECASE)
# Dates that come in order go back at most so many times as often under one reading as under the other.
CLEARLY_FEWER = 1 / 4
_DOTTED_DATE = re.compile(r"\d{1,2}\.\d{1,2}\.(\d\d|\d{4})|\d{4}\.\d\d\.\d\d")
_DATE = re.compile(
    r"\d+[-/:]\d|\d+[- ]?[qmw]\d|q[1-4].\d|.*\b\d*[a-z]{3,9}\.?[-/ ,]*\d|(\d{4} |\d+-)[a-z]{3,9}$",
    re.IGNORECASE,
)


def example_of(column: pd.Series) -> str:
    sample = sample_of(column)
    sample = list(filter(is_value, sample)) or sample
    return sample[len(sample) // 2] if sample else ""


def holds_dates(column: pd.Series) -> bool:
    """Or times of day."""
    if column.dtype.kind in "Mm" or isinstance(column.dtype, pd.PeriodDtype) or _compact_form(column):
        return True
    if column.dtype.kind in "biuf" or is_text(column):
        return False
    example = example_of(column)
    return bool(_DOTTED_DATE.match(example) or _DATE.match(example))


def holds_clock_times(column: pd.Series) -> bool:
    example = example_of(column)
    if re.fullmatch(r"\d\d?\.\d\d\.\d\d", example):  # which may be a date
        return plain(column.name) in ("time", "hour", "zeit", "ora")
    return (
        column.dtype.kind == "O"
        and bool(_CLOCK.fullmatch(example))
        and not re.fullmatch(r"\d{4}:\d\d", example)
    )


def parse_times(table: Table, column: pd.Series, options: ReadOptions) -> pd.Index:
    return checked_times(times_in(table, column, options), column)


def times_in(table: Table, column: pd.Series, options: ReadOptions) -> pd.Series:
    """NaT or NaN where a cell is not a time like the others."""
    if isinstance(column.dtype, pd.PeriodDtype):
        times = column.dt.to_timestamp()
    elif column.dtype.kind in "Mm" or (table.is_in_memory and column.dtype.kind == "f"):
        times = column
    else:
        form = options.date_format or _compact_form(column)
        if form or not _is_numeric(column):
            times = _dates(table, column.astype(str), form)
        else:
            if column.dtype.kind == "O":
                column = column.where(column.astype("string[pyarrow]").str.contains(r"^\W*\d", na=False))
            times = parse_numbers(table, column.to_frame(), replace(options, missing=())).iloc[:, 0]
            if _are_excel_days(times):
                table.notes.append("dates read as Excel's day numbers")
                times = pd.to_datetime(times, unit="D", origin="1899-12-30").dt.round("ms")
            elif ((times % 1 == 0) & (times.abs() < 2**62)).all():
                # Nanoseconds since 1970 have more digits than a float.
                is_long = times.abs().max() > 2**53 and column.astype(str).str.isdigit().all()
                times = (column if is_long else times).astype(int)
    return times


def _are_excel_days(numbers: pd.Series) -> bool:
    """Under a name that may as well mean seconds, they must step by a whole part of an hour."""
    name = plain(numbers.name)
    if name in ("time", "timestamp") and (step := numbers.diff().abs().median()) > 0:
        is_dated = np.isclose(1 / (24 * step), [1, 2, 3, 4, 6, 12, 30, 60], rtol=5e-3).any()
    else:
        is_dated = name in ("date", "datetime")
    return bool(is_dated and numbers.between(*EXCEL_DAYS).all())


def checked_times(times: pd.Series, written: pd.Series) -> pd.Index:
    bad = times.index[times.isna()]
    if len(bad) == len(times) > 1:
        raise InputError(
            f"column {written.name!r}: times written like {example_of(written)!r} are not understood. Give "
            "the date format, or another time column."
        )
    if len(bad):
        raise InputError(
            f"line {bad[0]}, column {written.name!r}: {str(written[bad[0]])!r} is not a time like the "
            "others. Correct or leave out the line, or give the date format or the time column.",
            skipping(bad, written.index),
        )
    return pd.Index(times, name=written.name)


def seconds_of_day(text: pd.Series) -> pd.Series:
    """Of 13:05, 13:05:20.5 or 1:05 PM. With a fraction, 5:20.5 is minutes and seconds."""
    text = text.astype(str).str.replace(r"^(\d+)\.(\d\d)\.", r"\1:\2:", regex=True)
    fields = text.str.upper().str.extract(r"^(\d+):(\d\d(?:\.\d+)?)(?::([\d.]+))? ?([AP]M)?$")
    first, second, third = (pd.to_numeric(fields[place], errors="coerce") for place in range(3))
    if third.isna().all() and fields[1].str.contains(".", regex=False).any():
        return 60 * first + second
    hours = first.where(fields[3].isna(), first % 12 + 12 * fields[3].isin(["PM"]))
    return 3600 * hours + 60 * second + third.fillna(0)


def _is_numeric(column: pd.Series) -> bool:
    example = example_of(column)
    return column.dtype.kind in "iuf" or bool(_NUMBER.fullmatch(example) and not _DOTTED_DATE.match(example))


def _compact_form(column: pd.Series) -> str | None:
    """20010131 and 200101 are dates in a column whose name says so."""
    is_dated = re.search("dat[eu]|day|month|period|yyyy", plain(column.name))
    if not (is_dated or re.search("time|^column 1$", plain(column.name))):
        return None
    cells = sample_of(column)
    if len(set(map(len, cells))) != 1 or not all(map(_COMPACT.fullmatch, cells)):
        return None
    form = "%Y%m%d%H%M%S"[: len(cells[0]) - 2]
    return form if is_dated or "%d" in form else None


def _dates(table: Table, text: pd.Series, form: str | None) -> pd.Series:
    """NaT where a cell does not follow the spelling that fits most."""
    example = example_of(text)
    if re.fullmatch(r".+:\d\d - .+:\d\d", example) and not form:  # an interval, which counts by its start
        text, example = text.str.partition(" - ")[0], example.partition(" - ")[0]
    if re.fullmatch(r"\d{8}:\d{4}", example):
        form = form or "%Y%m%d:%H%M"
    if re.fullmatch(r"\d\d?[-/]\d\d", example):  # years may count from 1
        text, example = text.str.zfill(5), example.zfill(5)
    if re.fullmatch(r"\d\d?-[A-Za-z]{3}", example):
        text, example = text.str.zfill(6), example.zfill(6)
    if form:
        try:
            return _read_as(text, form)
        except (ValueError, re.error) as error:
            raise InputError(
                f"date_format {form!r} cannot be used ({error}). Write it like %d/%m/%Y."
            ) from None
    if holds_clock_times(text):
        return _past_midnight(seconds_of_day(text))
    if re.fullmatch(r"\d{4}[- ]?W\d\d?", example):
        return _read_as(text.str.replace("[- ]", "", regex=True) + " 1", "%GW%V %u")
    if re.fullmatch(r"\d{4}[- ]?Q[1-4]|Q[1-4][- /]\d{4}", example, re.IGNORECASE):
        month = pd.to_numeric(text.str.extract(r"[Qq]([1-4])")[0]).astype("Int64") * 3 - 2
        return _read_as(text.str.extract(r"(\d{4})")[0] + "-" + month.astype(str), "%Y-%m")
    if re.match(r"\d{4}-\d\d?($|-)", example):
        return _read_as(text.str.replace(r" UTC$| ?\[[\w/]+\]$", "", regex=True), "ISO8601")
    readings = {form: _read_as(text, form) for form in forms_of(example.replace(" 24:00", " 00:00"))}
    if not readings:
        return pd.Series(pd.NaT, text.index)
    best = _likeliest(table, text, readings)
    if "%y" in best and readings[best].max() > pd.Timestamp.now():
        raise InputError(
            f"the century of the date {text[readings[best].idxmax()]!r} is unclear. Write years with four "
            "digits, or give the date format to read them as 1969 to 2068.",
            [trying(date_format=best)],
        )
    table.recipe["date_format"] = best
    return readings[best]


def _likeliest(table: Table, text: pd.Series, readings: dict[str, pd.Series]) -> str:
    """The form that reads most cells or, of several, the only one by which the dates step evenly."""
    most = max(dates.count() for dates in readings.values())
    rivals: list[str] = []
    for form, dates in readings.items():
        if dates.count() == most and not any(dates.equals(readings[other]) for other in rivals):
            rivals.append(form)
    leaps = {form: _leaps(readings[form]) for form in rivals}
    # Years seldom come first in 01-02-03. That takes fewer leaps, or others that step by years on an odd day.
    usual = [form for form in rivals if not form.startswith(YEAR_FIRST)]
    if any(leaps[form] == min(leaps.values()) and not _is_oddly_yearly(readings[form]) for form in usual):
        rivals = usual
    if len(rivals) == 1:
        return rivals[0]
    best, second = sorted(rivals, key=leaps.__getitem__)[:2]
    if leaps[best] < CLEARLY_FEWER * leaps[second]:
        table.notes.append(f"dates read as {best}, by which they step evenly")
        return best
    line = ((readings[best] != readings[second]) & readings[best].notna()).idxmax()
    raise InputError(
        f"line {line}: the date {text[line]!r} may have the day or the month first, or the year. Give "
        "the date format.",
        [trying(date_format=form) for form in sorted(rivals, key=leaps.__getitem__)],
    )


def _leaps(dates: pd.Series) -> int:
    """How many steps are far from the usual one."""
    steps = dates.dropna().drop_duplicates().diff().dropna()
    if steps.empty:
        return 0
    ratios = steps / steps.median()
    return int(((ratios < 0) | (ratios > 5)).sum())


def _is_oddly_yearly(dates: pd.Series) -> bool:
    days = pd.DatetimeIndex(dates.dropna()).normalize().unique()
    return len(days) == days.year.nunique() > 2 and not (days.is_month_start | days.is_month_end).all()


def _past_midnight(seconds: pd.Series) -> pd.Series:
    """A clock has moved on to the next day if it falls back in step, or only once and repeats no time.

    That holds only from one row to the next. After lines that were left out, another table may begin.
    """
    lines = seconds.index.to_series().diff()
    steps = seconds.diff().where(lines <= lines.median())
    is_one_night = seconds.is_unique and (steps < 0).sum() == 1 and steps.median() > 0
    return seconds + DAY * ((steps < 0) & (is_one_night | np.isclose(steps + DAY, steps.median()))).cumsum()


def forms_of(example: str) -> list[str]:
    forms = []
    for date, clock in product(DATE_FORMS, CLOCK_FORMS):
        with suppress(ValueError):
            datetime.strptime(example, date + clock)
            forms.append(date + clock)
    return forms


def _read_as(text: pd.Series, form: str) -> pd.Series:
    if re.search(_OFFSET, example_of(text)) and (form == "ISO8601" or "%z" in form):
        return _with_offsets(text, form)
    dates = pd.to_datetime(text, format=form, errors="coerce")
    if dates.hasnans and (is_day_end := text.str.contains("[ T]24:00")).any():  # as meters write midnight
        dates = pd.to_datetime(
            text.str.replace("24:00", "00:00", n=1).where(is_day_end, text), format=form, errors="coerce"
        )
        dates += pd.to_timedelta(is_day_end.astype(int), unit="D")
    if "%y" in form and len(falls := np.flatnonzero(dates.diff() < -pd.Timedelta(days=90 * 365))) == 1:
        dates.iloc[: falls[0]] -= pd.DateOffset(years=100)  # 68 is read as 2068, and 69 as 1969
    return dates


def _with_offsets(text: pd.Series, form: str) -> pd.Series:
    """Offsets may vary, as with summer time. Each date keeps its local day and hour."""
    instants = pd.to_datetime(text, format=form, errors="coerce", utc=True)
    without = text.astype("string[pyarrow]").str.replace(_OFFSET, r"\1", regex=True)
    local = pd.to_datetime(without, format=form.replace("%z", "").strip(), errors="coerce")
    offsets = (local - instants.dt.tz_localize(None)).dropna()
    if offsets.nunique() > 1 and local.dt.normalize().nunique() == local.nunique():
        return local  # days or months, for which the offset says nothing
    if offsets.empty:
        return instants
    return instants.dt.tz_convert(
        zone_with_offsets(pd.DatetimeIndex(instants[offsets.index]), offsets.to_numpy())
    )
