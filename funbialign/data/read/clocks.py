"""Finding the columns that hold a table's time, and building it from them."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, listing
from funbialign.core.remedies import Remedy, trying
from funbialign.data.read import calendars
from funbialign.data.read.cells import Table, is_text, probe
from funbialign.data.read.dates import (
    checked_times,
    holds_clock_times,
    holds_dates,
    parse_times,
    seconds_of_day,
)
from funbialign.data.read.names import pick, pick_all, plain
from funbialign.options import ReadOptions

# The columns used, and the time of each row.
Clock = tuple[list[str], pd.Index | None]

TIME_NAME = re.compile(
    r"((elapsed|unix|epoch|local|utc|decimal|sample|r|retention|recording)[ _.]?)?"
    r"(time|date|date.?time|time.?stamp|year|month|week|day|period|epoch|seconds?|hours?|minutes?"
    r"|yr|yyyy|elapsed|millis|zeit|datum|jahr|fecha)([ _.(\[].*)?"
)
# When a record was made or changed, which need not be when it was measured.
BOOKKEEPING = re.compile(r"creat|updat|modif|sync|upload|insert")
MILLISECONDS = re.compile(r"(.*[ _.(\[])?(ms|msec|millis|milliseconds?)[)\]]?")
# So many columns are searched for times and names, and so many rows for a first impression of one.
COLUMNS_SEARCHED, FIRST_ROWS = 50, 200
# Numbers count evenly if most of their steps lie this close to the median step.
MOST_STEPS, STEP_SLACK = 0.8, 0.05
# Fewer rows may be in a straight line by chance.
FEWEST_TELLING_ROWS = 12


def is_time_name(name: str) -> bool:
    return TIME_NAME.fullmatch(plain(name)) is not None


def find_clock(table: Table, names: list[str], options: ReadOptions) -> Clock:
    columns, times = _likeliest_clock(table, names, options)
    table.recipe |= {"time_parts": columns} if len(columns) > 1 else {"time_column": [*columns, "none"][0]}
    return columns, times


def _likeliest_clock(table: Table, names: list[str], options: ReadOptions) -> Clock:
    """What the options say, or else dates, calendar parts, a column named so, or one that counts."""
    cells = table.cells
    if options.time_parts:
        return _from_given_parts(table, pick_all("column", options.time_parts, cells.columns), options)
    if options.time_column:
        if plain(options.time_column) == "none":
            return [], None
        return _from(table, pick("column", options.time_column, cells.columns), options)
    names = names[:COLUMNS_SEARCHED]
    if clock := _from_calendar(table, names, options):
        return clock
    clocks = [name for name in names if holds_clock_times(cells[name])]
    columns, parts = calendars.named_parts(table, names, options)
    # A lone T is as often a temperature.
    named = [n for n in names if (is_time_name(n) or (n == "t" and n in names[:2])) and not is_text(cells[n])]
    if columns and not any(cells[name].is_unique for name in named):
        return _from_parts(table, columns, parts)
    # A bad cell further down must be reported, and not cost the table its time.
    orderly = [
        name
        for name in named
        if any(
            _is_orderly(probe(table, part, options)) for part in (cells[name], cells[name].iloc[:FIRST_ROWS])
        )
    ]
    plainly = [name for name in named if plain(name) in ("t", "time", "date", "timestamp", "year")]
    found = clocks or orderly or plainly or _counting_column(table, names, options)
    return _from(table, _finest(cells, found), options) if found else ([], None)


def _from_calendar(table: Table, names: list[str], options: ReadOptions) -> Clock | None:
    """From dates or their parts, with any time of day. Of several dates, the one in the best order."""
    cells = table.cells
    dated = [name for name in names if holds_dates(cells[name])]
    clocks = [name for name in dated if holds_clock_times(cells[name])]

    def from_day(own: Table, day: str) -> Clock:
        return _with_time_of_day(own, _from(own, day, options), clocks, names, options)

    def disorder(day: str) -> float:
        try:
            steps = pd.Series(from_day(table.copy(), day)[1]).diff().iloc[1:]
        except InputError:
            return np.inf
        return len(steps) - max((steps > steps * 0).sum(), (steps < steps * 0).sum())

    if days := [name for name in dated if name not in clocks]:
        days = [name for name in days if not BOOKKEEPING.search(plain(name))] or days
        return from_day(table, min(days, key=disorder) if clocks and days[1:] else _finest(cells, days))
    columns, parts = calendars.named_parts(table, names, options)
    if not columns and not table.is_in_memory:
        columns, parts = calendars.unnamed_parts(table, names, options)
    if "month" in parts and "year" not in parts:
        parts = calendars.with_years(parts)
        table.notes.append(f"the dates have no year, and are put in {parts['year'][0]}")
    return (
        _with_time_of_day(table, _from_parts(table, columns, parts), clocks, [], options)
        if "year" in parts
        else None
    )


def other_clocks(table: Table, used: list[str]) -> list[Remedy]:
    """What to try if the time that was found leads nowhere."""
    names = [name for name in table.cells.columns[:COLUMNS_SEARCHED] if name not in used]
    others = [name for name in names if is_time_name(name) or holds_dates(table.cells[name])]
    return [
        *(trying(time_column=name) for name in others),
        trying("the rows as they come", time_column="none"),
    ]


def is_even(numbers: np.ndarray) -> bool:
    steps = np.diff(np.unique(numbers))
    return len(steps) > 1 and bool(np.mean(np.abs(steps / np.median(steps) - 1) < STEP_SLACK) > MOST_STEPS)


def _from(table: Table, name: str, options: ReadOptions) -> Clock:
    return [name], parse_times(table, table.cells[name], options)


def _finest(cells: pd.DataFrame, names: list[str]) -> str:
    names = [name for name in names if not BOOKKEEPING.search(plain(name))] or names
    return names[0] if len(names) == 1 else max(names, key=lambda name: cells[name].nunique())


def _is_orderly(numbers: np.ndarray) -> bool:
    steps = np.diff(numbers)
    if not len(steps):
        return True
    return bool(max(np.mean(steps >= 0), np.mean(steps <= 0)) > MOST_STEPS or is_even(numbers))


def _from_parts(table: Table, columns: list[str], parts: calendars.Parts) -> Clock:
    times = calendars.times_from(parts).set_axis(table.cells.index)
    name = "date" if "year" in parts else columns[0]
    if "year" in parts and (parts["year"] < calendars.FIRST_YEAR).any() and not times.hasnans:
        table.notes.append(f"the years are taken to be {times.min().year} to {times.max().year}")
    written = _joined(table, columns) if times.hasnans else times.rename(name)
    return columns, checked_times(times, written).rename(name)


def _from_given_parts(table: Table, columns: list[str], options: ReadOptions) -> Clock:
    """They mean what they would if found. Others are joined as text, or are year, month and so on."""
    with suppress(InputError):
        found = _from_calendar(trial := table.copy(), columns, options)
        if found and set(found[0]) == set(columns):
            table.notes, table.recipe = trial.notes, trial.recipe
            return found
    if options.date_format or holds_dates(table.cells[columns[0]]):
        return columns, parse_times(table, _joined(table, columns), options).rename("date")
    named, parts = calendars.named_parts(table, columns, options)
    return _from_parts(
        table, columns, parts if named == columns else calendars.parts_in_order(table, columns, options)
    )


def _joined(table: Table, columns: list[str]) -> pd.Series:
    first, *others = (table.cells[name].astype(str) for name in columns)
    joined = first.str.removesuffix("T00:00:00").str.cat(others, sep=" ") if others else first
    return joined.rename(", ".join(columns))


def _with_time_of_day(
    table: Table, days: Clock, clocks: list[str], names: list[str], options: ReadOptions
) -> Clock:
    columns, times = days
    if not isinstance(times, pd.DatetimeIndex):
        return days
    if not (times == times.normalize()).all():
        return _with_milliseconds(table, columns, times, names, options)
    if clocks:
        written = table.cells[clocks[0]]
        seconds = checked_times(seconds_of_day(written), written).to_numpy()
        since_midnight = pd.to_timedelta(seconds, unit="s").round("us").rename(times.name)
        return [*columns, clocks[0]], times + since_midnight
    more, parts = calendars.follow_chain(table, names, calendars.CLOCK, {}, options)
    if not more or times.is_unique:
        return days
    return columns + more, times + pd.to_timedelta(calendars.seconds_in(parts), unit="s").rename(times.name)


def _with_milliseconds(
    table: Table, columns: list[str], times: pd.Index, names: list[str], options: ReadOptions
) -> Clock:
    """Where the stamps are too coarse, a column may count from the last second, or from the start."""
    for name in () if times.is_unique else filter(lambda name: MILLISECONDS.fullmatch(plain(name)), names):
        counted = pd.to_timedelta(probe(table, table.cells[name], options), unit="ms")
        for finer in times + counted, times[0] + (counted - counted[0]):
            if finer.is_unique and abs(finer - times).max() <= pd.Timedelta(seconds=1):
                return [*columns, name], finer.rename(times.name)
    return columns, times


def _counting_column(table: Table, names: list[str], options: ReadOptions) -> list[str]:
    """The first column of numbers is the time if it counts in even steps."""
    cells = table.cells
    numeric = [name for name in names if not is_text(cells[name])]
    if len(numeric) + len(options.columns) < 2 or not numeric:
        return []
    if table.is_in_memory and len(cells) < FEWEST_TELLING_ROWS:
        return []
    numbers = probe(table, cells[numeric[0]], replace(options, missing=()))
    distinct = len(np.unique(numbers))
    if np.isnan(numbers).any() or distinct < 3:
        return []
    is_grouped = len(numeric) + len(options.columns) < cells.shape[1]
    steps = np.diff(numbers)
    in_order, mostly_rising = (steps >= 0).all() or (steps <= 0).all(), (steps > 0).mean() > MOST_STEPS
    if (
        len(numeric) > 2
        and np.mean(probe(table, cells[numeric[1]], options)[:-1] == numbers[1:]) > MOST_STEPS
    ):
        return numeric[:1] if mostly_rising else []  # the starts of intervals, beside their ends
    if is_even(numbers) and (distinct == len(numbers) or (is_grouped and (in_order or mostly_rising))):
        if table.is_in_memory and not (in_order or mostly_rising):
            return []
        if table.is_in_memory:
            table.notes.append(f"{listing(numeric[:1])} taken as the time, since it counts evenly")
        return numeric[:1]
    if in_order and not table.is_in_memory:
        raise InputError(
            f"the column {listing(numeric[:1])} is in order, so it may be the time or a curve. Say which.",
            [trying("as the time", time_column=numeric[0]), trying("as a curve", time_column="none")],
        )
    return []
