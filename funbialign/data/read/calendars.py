"""Times that come in parts: a column of years, one of months, and so on."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from funbialign.data.read.cells import Table, are_whole, is_text, probe
from funbialign.data.read.names import plain
from funbialign.options import ReadOptions

# By part, its column's numbers.
Parts = dict[str, np.ndarray]

# Each part's names, and its least and greatest value. An hour may be written as 1330.
PARTS = {
    "year": ("years?|yr|y{2}|y{4}|jahr|ann[eé]e|a[nñ]o|anno", 0, 2300),
    "month": ("months?|mon?|mnth|mm|monat|mois|mese?|period|seas|season", 1, 12),
    "quarter": ("quarter|qtr|q|period", 1, 4),
    "week": ("week|wk", 0, 53),
    "day": ("days?|dd|dy|tag|jour|d[ií]a|giorno", 1, 31),
    "day of year": ("doy|jday|yday|day.?of.?year|julian.?day|day", 1, 366),
    "hour": ("hours?|hr|hh|hhmm|stunde|heure|hora", 0, 2400),
    "minute": ("minutes?|min|mn|mi|mm", 0, 59),
    "second": ("seconds?|sec|ss", 0, 60),
}
CLOCK = ("hour", "minute", "second")
# Each chain of parts may stop anywhere.
CHAINS = (
    ("year", "month", "day", *CLOCK),
    ("year", "day of year", *CLOCK),
    ("year", "quarter"),
    ("year", "week"),
    ("month", "day", *CLOCK),
    ("day of year", *CLOCK),
    CLOCK,
)
# The same for columns without names. Some loggers write both the day of the year and the date.
UNNAMED_CHAINS = (("year", "day of year", "month", "day", *CLOCK), *CHAINS[:2])
SECONDS = {"day of year": 86400, "hour": 3600, "minute": 60, "second": 1}
FIRST_YEAR, LAST_YEAR = 1000, 2300
MONTH_NAMES = (
    *("jan|ene|gen", "feb|f[eé]v", "m[aä]r|mrz", "a[pbv]r", "ma[yig]", "jun|juin|giu"),
    *("jul|juil|lug", "aug|ago|ao[uû]", "se[pt]", "o[ckt]t|out", "nov", "d[eé][cz]|dic"),
)
# Three months around each month, as climate indices name them.
SEASONS = tuple("djfmamjjasondj"[month : month + 3] for month in range(12))
# A column of years is sought among so many.
YEAR_SEARCH = 4
MOST_STEPS = 0.8


def month_number(name: object) -> int | None:
    word = plain(name)
    if word in SEASONS:
        return SEASONS.index(word) + 1
    if not re.fullmatch(r"[^\W\d_]{3,10}\.?", word):
        return None
    return next((number for number, start in enumerate(MONTH_NAMES, 1) if re.match(start, word)), None)


def are_years(numbers: np.ndarray) -> bool:
    return are_whole(numbers) and numbers.min() >= FIRST_YEAR and numbers.max() <= LAST_YEAR


def is_part_name(name: str) -> bool:
    """Short names such as mm and min may as well be measurements."""
    word = plain(name)
    is_part = any(re.fullmatch(names, word) for names, _, _ in PARTS.values())
    return (is_part and word not in ("mm", "min", "q", "ss", "mi", "mn", "period")) or bool(
        re.fullmatch("week.?day|day.?of.?(week|month)|dow|week.?(no|number|of.?year)|season", word)
    )


def named_parts(table: Table, names: list[str], options: ReadOptions) -> tuple[list[str], Parts]:
    """The longest chain of two or more columns that are named as parts of a time, and hold such numbers."""
    chains = [follow_chain(table, names, chain, {}, options) for chain in CHAINS]
    return max((found for found in chains if len(found[0]) > 1), key=_usefulness, default=([], {}))


def follow_chain(
    table: Table, names: list[str], chain: tuple[str, ...], parts: Parts, options: ReadOptions
) -> tuple[list[str], Parts]:
    """The columns that continue `parts` along a chain, and all the parts."""
    columns, parts = [], dict(parts)
    for part in chain:
        for name in names:
            if name in columns or not re.fullmatch(PARTS[part][0], plain(name).lstrip("#")):
                continue
            numbers = _numbers(table, name, part, options)
            is_needed = is_part_name(name) or not parts or pd.DataFrame(parts).duplicated().any()
            if _fits(numbers, part) and (is_needed or np.ptp(numbers) == 0):
                columns.append(name)
                parts[part] = numbers
                break
        if part not in parts:
            break
    return columns, parts


def unnamed_parts(table: Table, names: list[str], options: ReadOptions) -> tuple[list[str], Parts]:
    """A column of repeated years, and those after it with which the time steps evenly."""
    for first, name in enumerate(names[:YEAR_SEARCH]):
        if not are_years(probe(table, table.cells[name].iloc[:9], options)) or table.cells[name].is_unique:
            continue
        for chain in UNNAMED_CHAINS:
            for columns, parts in _longer_and_longer(table, names[first:], chain, options):
                times = times_from(parts)
                steps = times.diff().iloc[1:]
                is_even = (steps > pd.Timedelta(0)) & ((steps / steps.median() - 1).abs() < 0.15)
                if not times.hasnans and is_even.mean() > MOST_STEPS and _is_consistent(parts, times):
                    return columns, parts
    return [], {}


def parts_in_order(table: Table, names: list[str], options: ReadOptions) -> Parts:
    return {part: _numbers(table, name, part, options) for part, name in zip(CHAINS[0], names, strict=False)}


def with_years(parts: Parts) -> Parts:
    """For dates that have none: from 2001 on, or from 2000 if it has a 29 February."""
    first = 2000 if ((parts["month"] == 2) & (parts["day"] == 29)).any() else 2001
    months = parts["month"]
    return {"year": first + np.cumsum(np.diff(months, prepend=months[0]) == -11)} | parts


def times_from(parts: Parts) -> pd.Series:
    """Dates, NaT where there is none; or, without years, numbers in the unit of the first part."""
    if "year" not in parts:
        return pd.Series(seconds_in(parts) / SECONDS[next(iter(parts))])
    years = _in_full(parts["year"])
    months = parts.get("month", 3 * parts.get("quarter", 1) - 2)
    days = pd.to_datetime(
        pd.DataFrame({"year": years, "month": months, "day": parts.get("day", 1)}), errors="coerce"
    )
    later = parts["day of year"] - 1 if "day of year" in parts and "month" not in parts else 0
    if "week" in parts:  # ISO weeks, of which the first holds 4 January
        later = 3 - (days + pd.Timedelta(days=3)).dt.day_of_week + 7 * (parts["week"] - 1)
    clock = seconds_in({part: parts[part] for part in CLOCK if part in parts})
    return days + pd.to_timedelta(pd.Series(later * 86400 + clock, days.index), unit="s")


def _in_full(years: np.ndarray) -> np.ndarray:
    """Short years, which may count from 1 or run from 98 to 02, begin after the widest gap among them."""
    is_short = years < FIRST_YEAR
    if not is_short.any():
        return years
    short = np.unique(years[is_short])
    cycle = 100 if short[-1] < 100 else FIRST_YEAR
    gaps = np.diff(short, prepend=short[-1] - cycle) + (short == years[0]) / 2  # a tie goes to the first row
    counted = short[gaps.argmax()] + (years - short[gaps.argmax()]) % cycle
    return np.where(is_short, counted + (2000 if counted[is_short].max() < 50 else 1900), years)


def seconds_in(parts: Parts) -> np.ndarray:
    if "hour" in parts and np.nanmax(parts["hour"]) >= 100:
        parts = parts | {"hour": parts["hour"] // 100, "minute": parts["hour"] % 100}
    return np.asarray(sum(SECONDS[part] * numbers for part, numbers in parts.items()))


def is_part_of(numbers: np.ndarray, times: pd.DatetimeIndex) -> bool:
    """Whether a column that varies repeats some part of the dates."""
    local = times.tz_localize(None)
    fields = [local.year, local.month, local.day, local.hour, local.minute, local.second, local.quarter]
    fields += [local.day_of_year, local.day_of_week, (local.day_of_week + 1) % 7, local.isocalendar().week]
    fields += [local.year % 100, 100 * local.hour + local.minute, 100 * local.year + local.month]
    differences = (numbers - np.asarray(field, float) for field in fields)
    return np.ptp(numbers) > 0 and any(np.ptp(one) == 0 and abs(one[0]) <= 1 for one in differences)


def are_decimal_years(numbers: np.ndarray, times: pd.DatetimeIndex) -> bool:
    return bool((np.abs(numbers - (times.year + times.day_of_year / 365.25)) < 1 / 4).all())


def _usefulness(found: tuple[list[str], Parts]) -> tuple[bool, int]:
    return "year" in found[1], len(pd.DataFrame(found[1]).drop_duplicates())


def _numbers(table: Table, name: str, part: str, options: ReadOptions) -> np.ndarray:
    column = table.cells[name]
    if not is_text(column):
        return probe(table, column, replace(options, missing=()))
    numbers = {}
    for cell in column.dropna().unique():
        coded = re.fullmatch(rf"{part[0]}(?:tr)? ?(\d\d?)", plain(cell))  # M01, Q1
        numbers[cell] = int(coded[1]) if coded else month_number(cell) if part == "month" else None
    return column.astype(object).map(numbers).to_numpy(float)


def _fits(numbers: np.ndarray, part: str) -> bool:
    """A few cells may be blank, which is reported when the times are built."""
    seen = numbers[np.isfinite(numbers)]
    if len(seen) <= MOST_STEPS * len(numbers) or not (part == "second" or are_whole(seen)):
        return False
    return bool(seen.min() >= PARTS[part][1] and seen.max() <= PARTS[part][2])


def _longer_and_longer(
    table: Table, names: list[str], chain: tuple[str, ...], options: ReadOptions
) -> Iterator[tuple[list[str], Parts]]:
    parts: Parts = {}
    for name, part in zip(names if options.time_parts else names[:-1], chain, strict=False):
        parts = parts | {part: _numbers(table, name, part, options)}
        if not _fits(parts[part], part):
            return
        # The day of the year is no month: a chain with both must reach the day.
        if len(parts) > 1 and ("day" in parts or chain is not UNNAMED_CHAINS[0]):
            yield names[: len(parts)], parts


def _is_consistent(parts: Parts, times: pd.Series) -> bool:
    return "day of year" not in parts or bool(
        (times.dt.day_of_year == parts["day of year"]).mean() > MOST_STEPS
    )
