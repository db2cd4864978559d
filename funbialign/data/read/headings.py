"""Column names that are times: whole ones, over a row per curve, or months and hours, over wrapped rows."""

import re
from collections.abc import Collection
from itertools import compress, groupby
from typing import NamedTuple

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.data.read import calendars, roles
from funbialign.data.read.cells import Table, is_value, probe
from funbialign.data.read.clocks import find_clock, is_even, is_time_name
from funbialign.data.read.dates import holds_clock_times, holds_dates, parse_times, seconds_of_day, times_in
from funbialign.data.read.names import pick_all, plain
from funbialign.options import ReadOptions

FEWEST_TIMES = 3


class Wrapping(NamedTuple):
    """`starts` has a time per row, and `times` one per cell of `columns`, row after row."""

    time_columns: list[str]
    starts: pd.Index
    columns: list[str]
    times: pd.Index


def times_across(
    table: Table, known: Collection[str], options: ReadOptions
) -> tuple[list[str], pd.Index] | None:
    """The columns whose names are times, if the others say which curve a row is."""
    cells = table.cells
    if not table.has_header or (options.time_column and not options.layout):
        return None
    # R and FAO put a letter before a year, and the World Bank a code after it.
    labels = {name: re.sub(r"^(?:[XYF]|YR)(?=\d{4})| \[YR\d{4}\]$", "", name) for name in cells.columns}
    runs = [list(run) for is_time, run in groupby(labels, lambda name: is_value(labels[name])) if is_time]
    columns = max(runs, key=len, default=[])
    aside = [name for name in cells.columns.difference(columns, sort=False) if name not in known]
    if len(columns) < (2 if options.layout else max(FEWEST_TIMES, len(aside) // 2)):
        return None
    if options.columns and options.layout:
        columns = pick_all("column", options.columns, columns)
    written = pd.Series([labels[name] for name in columns], name="time", dtype=object)
    if not options.layout:
        has_own_time = any(is_time_name(name) or holds_dates(cells[name]) for name in aside[:1])
        has_names = any(roles.is_label(cells[name]) or roles.role_by_name(name) for name in aside)
        if not holds_dates(written) and (has_own_time or not has_names or any(map(is_time_name, aside))):
            return None
    try:
        times = times_in(table, written, options)
    except InputError as error:
        if ways := [remedy for remedy in error.remedies if "skip" not in remedy.options]:
            raise InputError(f"in the column names, {error.cause.partition(': ')[2]}", ways) from None
        return None
    # A few columns may hold what belongs to no time, as does the week 99.
    is_time = times.reindex(written.index).notna()
    return (
        (list(compress(columns, is_time)), pd.Index(times[is_time], name="time"))
        if is_time.mean() > 0.9
        else None
    )


def wrapping_of(table: Table, known: Collection[str], options: ReadOptions) -> Wrapping | None:
    """A row per year, month or day, with a column for each part of it."""
    cells = table.cells
    names = [name for name in cells.columns if name not in known]
    if not options.layout and (
        options.columns or options.channels or (options.curves and not table.has_header)
    ):
        return None
    starts = [*names[: calendars.YEAR_SEARCH], *(name for name in names if plain(name) == "year")]
    if options.time_column:
        starts = [name for name in names if plain(name) == plain(options.time_column)]
    for name in starts if len(names) > 4 else ():
        place = names.index(name)
        later = names[place + 1 :] + (names[:place] if plain(name) == "year" and place >= 4 else [])
        has_years = calendars.are_years(probe(table, cells[name].iloc[:3], options))
        if has_years and (wrapping := _within_years(table, name, later, options)):
            return wrapping
        if holds_dates(cells[name]) and (seconds := _times_of_day(later)):
            days = parse_times(table, cells[name], options)
            if isinstance(days, pd.DatetimeIndex):
                offsets = pd.to_timedelta(np.tile(list(seconds.values()), len(days)), unit="s")
                return Wrapping([name], days, list(seconds), days.repeat(len(seconds)) + offsets)
    return _evenly_wrapped(table, names, options) if options.layout else None


def _within_years(table: Table, year: str, later: list[str], options: ReadOptions) -> Wrapping | None:
    """Some parts of the date are in each row, and the others in each column's name."""
    row_columns, row_parts = calendars.follow_chain(table, later[:1], ("month",), {}, options)
    heads = _days(later[len(row_columns) :], bool(row_columns))
    if not heads:
        row_columns, row_parts = [], {}
        heads = {name: {"month": month} for month, name in _months(table, later, options).items()}
    if not heads:
        return None
    years = parse_times(table, table.cells[year], options)
    row_parts["year"], column_parts = years.to_numpy(), pd.DataFrame(list(heads.values()))
    parts = {part: numbers.repeat(len(heads)) for part, numbers in row_parts.items()}
    parts |= {part: np.tile(numbers, len(years)) for part, numbers in column_parts.items()}
    times = calendars.times_from(parts)
    times = pd.Index(times.where(times.dt.year == parts["year"]), name="date")  # not every year has a day 366
    return Wrapping([year, *row_columns], times[:: len(heads)], list(heads), times)


def _days(names: list[str], within_month: bool) -> dict[str, dict[str, int]]:
    """The columns of days, numbered or named like jan01, and the parts of the date that each stands for."""
    fewest, days = (31 if within_month else 365), {}
    for name in names[: 2 * fewest]:
        digits, letters = re.findall(r"\d+", name), re.sub(r"[\W\d_]", "", plain(name))
        if len(digits) == 1 and not within_month and (month := calendars.month_number(letters)):
            days[name] = {"month": month, "day": int(digits[0])}
        elif len(digits) == 1 and letters in ("", "d", "day", "doy", "x", "v", "value"):
            days[name] = {"day" if within_month else "day of year": int(digits[0])}
    return days if len(days) in (fewest, fewest + (not within_month)) else {}


def _months(table: Table, names: list[str], options: ReadOptions) -> dict[int, str]:
    """The column of each month, or of each quarter's first month."""
    words = [plain(name) for name in names]
    by_name = {number: name for name in reversed(names) if (number := calendars.month_number(name))}
    numbered = [re.fullmatch(r"(?:[mxv]|month)?[ _]?0?(\d+)", word) for word in words[:12]]
    counts_months = [found and int(found[1]) for found in numbered] == list(range(1, 13))
    is_twelve = len(words) < 13 or not re.fullmatch(r"\D*13", words[12])
    if len(by_name) == 12:
        return dict(sorted(by_name.items()))
    if (counts_months and is_twelve) or "".join(words[:12]) == "jfmamjjasond":
        return dict(enumerate(names[:12], 1))
    if [re.sub(r"^q(tr|uarter)? ?", "q", word) for word in words[:4]] == ["q1", "q2", "q3", "q4"]:
        return {} if "q5" in words else dict(zip(range(1, 13, 3), names, strict=False))
    if (not table.has_header or options.layout) and (
        len(names) == 12 or _ends_in_summary(table, names, options)
    ):
        return dict(enumerate(names[:12], 1))
    return {}


def _ends_in_summary(table: Table, names: list[str], options: ReadOptions) -> bool:
    """Whether a thirteenth column is the mean or the sum of the others."""
    if len(names) != 13:
        return False
    *months, year = (probe(table, table.cells[name], options) for name in names)
    with np.errstate(invalid="ignore"):
        mean, slack = np.mean(months, axis=0), 0.1 * np.std(months, axis=0)
        return any(np.mean(np.abs(year / count - mean) <= slack) > 1 / 2 for count in (1, 12))


def _times_of_day(names: list[str]) -> dict[str, float]:
    """The seconds since midnight of each column that is named after a time of day."""
    clocks = (
        [name for name in names if holds_clock_times(pd.Series([name], dtype=object))]
        if len(names) < 1500
        else []
    )
    if len(clocks) >= 4 and is_even(seconds := seconds_of_day(pd.Series(clocks)).to_numpy()):
        return dict(zip(clocks, seconds, strict=True))
    hours = {
        name: int(found[1])
        for name in names
        if (found := re.fullmatch(r"(?:h|hr|he|hour)[ _]?(\d\d?)", plain(name)))
    }
    first = min(hours.values(), default=0)
    return {name: 3600.0 * (hour - first) for name, hour in hours.items()} if len(hours) == 24 else {}


def _evenly_wrapped(table: Table, names: list[str], options: ReadOptions) -> Wrapping:
    """The columns share out the step from one row to the next."""
    used, starts = find_clock(table, names, options)
    if starts is not None and (len(used) > 1 or starts.nunique() < 2):
        raise InputError("wrapped rows need one column with the time at which each begins. Name that column.")
    chosen = pick_all("column", options.columns, names)
    columns = chosen or [
        n for n in names if n not in used and roles.role_by_kind(table.cells[n]) is roles.Role.VALUES
    ]
    if starts is None:
        points = pd.RangeIndex(len(table.cells) * len(columns))
        return Wrapping([], pd.RangeIndex(len(table.cells)), columns, points)
    step = starts.unique().sort_values().to_series().diff().median()
    offsets = pd.Index(np.tile(np.arange(len(columns)) / len(columns), len(starts))) * step
    return Wrapping(used, starts, columns, starts.repeat(len(columns)) + offsets)
