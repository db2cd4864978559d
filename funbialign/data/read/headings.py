"""Headings that are a sequence: whole times over a row per curve, or months and hours over wrapped rows."""

import re
from collections.abc import Sequence
from itertools import groupby

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.core.remedies import Remedy
from funbialign.data.read.calendars import month_number
from funbialign.data.read.cells import TEXT, Table, is_value, with_numbers
from funbialign.data.read.choosing import beats
from funbialign.data.read.clocks import HHMM, clocks_in
from funbialign.data.read.dates import TIME_OF_DAY, seconds_of_day
from funbialign.data.read.names import plain
from funbialign.data.read.readings import tested
from funbialign.options import ReadOptions

FEWEST_TIMES = 3
# What may stand before the number of a part, by how many of those make a year, a month or a day.
NUMBERED = {
    "month": (r"|m|x|v|month", (12,)),
    "quarter": (r"q|qtr|quarter", (4,)),
    "day of year": (r"|d|day|doy|x|v|value", (365, 366)),
    "day": (r"|d|day|x|v|value", (31,)),
    "hour": (r"|h|hr|he|hour|x", (24,)),
}
# By heading, the parts of the time that it stands for.
Parts = dict[str, dict[str, float]]


def times_across(names: Sequence[str], options: ReadOptions) -> pd.Series | None:
    """By heading, the times of the longest run of headings that are times."""
    # R and FAO put a letter before a year, and the World Bank a code after it.
    labels = {name: re.sub(r"^(?:[XYF]|YR)(?=\d{4})| \[YR\d{4}\]$", "", name) for name in names}
    runs = [list(run) for is_time, run in groupby(names, lambda name: is_value(labels[name])) if is_time]
    run = max(runs, key=len, default=[])
    if len(run) < (2 if options.layout else max(FEWEST_TIMES, len(names) // 3)):
        return None
    cells = pd.Series([labels[name] for name in run], dtype=TEXT)
    row = with_numbers(Table({"time": cells}, np.arange(len(run))), options.only("decimal"))
    clocks = clocks_in(row, ["time"], options.only("date_format"))
    # A few columns may hold what belongs to no time, as does the week 99.
    clocks = [one for one in clocks if one.times.notna().mean() > 0.9 and one.form != HHMM]
    clocks = [one for one in clocks if one.are_dated] or clocks
    readings = [tested(one._replace(times=one.times.dropna()), (), None) for one in clocks]
    best = [
        clock
        for clock, own in zip(clocks, readings, strict=True)
        if not any(beats(one, own) for one in readings)
    ]
    if len({tuple(clock.times) for clock in best}) > 1:
        cause = "the dates in its headings may have the day or the month first. Give the date format."
        raise InputError(cause, [Remedy({"date_format": clock.form}) for clock in best])
    if best and (best[0].are_dated or options.layout or readings[0].in_order >= 0.9):
        return pd.Series(best[0].times, run).dropna()
    return None


def parts_across(names: Sequence[str]) -> Parts:
    """The headings that are the months or days of a year, the days of a month, or the hours of a day."""
    if len(names) < 4:
        return {}
    words = {name: plain(name) for name in names[:1500]}
    months = {number: name for name in reversed(words) if (number := month_number(name))}
    if len(months) == 12:
        return {months[number]: {"month": number} for number in range(1, 13)}
    if len(clocks := [name for name in words if TIME_OF_DAY.fullmatch(name)]) >= 4:
        seconds = seconds_of_day(pd.Series(clocks))
        return {name: {"second": second} for name, second in zip(clocks, seconds, strict=True)}
    matches = {name: re.fullmatch(r"([a-z]*)[ _.]?(\d+)", word) for name, word in words.items()}
    numbered = [(name, found[1], int(found[2])) for name, found in matches.items() if found]
    days: Parts = {
        name: {"month": month, "day": day} for name, word, day in numbered if (month := month_number(word))
    }
    if len(days) in (365, 366):
        return days
    for part, (prefixes, counts) in NUMBERED.items():
        own = {name: number for name, word, number in numbered if re.fullmatch(prefixes, word)}
        if part == "hour" and 0 not in own.values():  # hours are often named by their ends
            own = {name: number - 1 for name, number in own.items()}
        start = 0 if part == "hour" else 1
        if len(own) in counts and list(own.values()) == list(range(start, start + len(own))):
            return {name: {part: number} for name, number in own.items()}
    return {}


def times_within(starts: pd.Index | None, parts: Parts) -> pd.Index | None:
    """A time for each cell, row after row, or None if the headings are not parts of these rows' times.

    It is NaT for a day that does not exist, such as most years' 29 February.
    """
    if starts is None or not parts:
        return None
    across = pd.DataFrame(list(parts.values()))
    cell = {name: np.tile(numbers, len(starts)) for name, numbers in across.items()}
    if starts.dtype.kind in "if" and (starts % 1 == 0).all() and 1000 <= starts.min() <= starts.max() <= 2300:
        starts = pd.DatetimeIndex((starts.to_numpy().astype(int) - 1970).astype("M8[Y]").astype("M8[us]"))
    if not isinstance(starts, pd.DatetimeIndex) or starts.hasnans or (starts != starts.normalize()).any():
        return None
    rows = starts.repeat(len(across))
    if cell.keys() & {"hour", "second"}:
        seconds = cell.get("second", 3600 * cell.get("hour", 0))
        return (rows + pd.to_timedelta(seconds, unit="s")).rename("date")
    if (starts.day != 1).any() or (cell.keys() != {"day"} and (starts.month != 1).any()):
        return None
    months = cell.get("month", 3 * cell["quarter"] - 2 if "quarter" in cell else rows.month)
    days = pd.to_datetime(
        pd.DataFrame({"year": rows.year, "month": months, "day": cell.get("day", 1)}), errors="coerce"
    )
    days += pd.to_timedelta(cell.get("day of year", 1) - 1, unit="D")
    return pd.Index(days.where(days.dt.year == rows.year), name="date")


def shared_steps(starts: pd.Index | None, rows: int, count: int) -> pd.Index:
    """Where the headings say nothing, so many columns share out the step from one row to the next."""
    if starts is None:
        return pd.RangeIndex(rows * count)
    if starts.nunique() < 2:
        raise InputError("wrapped rows need a column with the time at which each begins. Name that column.")
    step = starts.unique().sort_values().to_series().diff().median()
    return starts.repeat(count) + pd.Index(np.tile(np.arange(count) / count, rows)) * step
