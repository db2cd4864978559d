"""Each way in which a table may hold its time proposes a clock. None is believed until it fits a grid."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, listing
from funbialign.data.read.calendars import CHAINS, CLOCK, FIRST_FULL_YEAR, PARTS, part_in, times_from
from funbialign.data.read.cells import Table, as_text, sample_of
from funbialign.data.read.dates import (
    COMPACT,
    dates_as,
    dates_in,
    from_excel,
    holds_times_of_day,
    past_midnight,
    seconds_of_day,
)
from funbialign.data.read.names import is_time_name, pick, pick_all, plain
from funbialign.options import ReadOptions

COLUMNS_SEARCHED = 50
HHMM = "%H%M"
DOTTED_CLOCK = re.compile(r"[0-2]?\d\.[0-5]\d\.[0-5]\d")
# 1927 to 2119: too large to be years, too small to be dates written as 200101.
EXCEL_DAYS = (10_000, 80_000)
MILLISECONDS = re.compile(r"(?<![a-z])(ms|msec|millis\w*)\b")
# By column, its numbers as one part of a date. The parts follow a chain, from the largest to the smallest.
Run = dict[str, np.ndarray]


class Clock(NamedTuple):
    """Dates and times of day `are_dated`. One that is not `sure` is offered, but never taken unasked."""

    columns: tuple[str, ...]
    times: pd.Index
    are_dated: bool = True
    form: str = ""
    is_sure: bool = True
    note: str = ""

    def options(self) -> dict[str, Any]:
        named = {"time_parts": list(self.columns)} if self.columns[1:] else {"time_column": self.columns[0]}
        return named | ({"date_format": self.form} if self.form else {})


def clocks_in(table: Table, names: Sequence[str], options: ReadOptions) -> list[Clock]:
    """Of these columns, or of just those that the options name. Longer and earlier ones come first."""
    given = pick_all("column", options.time_parts, table.cells)
    given += [pick("column", options.time_column, table.cells)] if options.time_column else []
    if given:
        return _given_clocks(table, given, options)
    names = [name for place, name in enumerate(names) if place < COLUMNS_SEARCHED or is_time_name(name)]
    clocks = _proposed(table, names, options.date_format, is_given=False)
    return [clock for clock in clocks if len(clock.times) < 2 or (clock.times[1:] != clock.times[0]).any()]


def _proposed(table: Table, names: Sequence[str], form: str | None, is_given: bool) -> list[Clock]:
    days = [clock for name in names for clock in _dates(table, name, form, is_given and len(names) > 1)]
    days += _calendars(table, names, is_given)
    if is_given and any(len(day.columns) == len(names) for day in days):
        finer = []
    else:
        finer = [clock for day in days for clock in _within_days(table, day, names, is_given)]
    return finer + days + [clock for name in names for clock in _numbers(table, name, form)]


def _given_clocks(table: Table, given: list[str], options: ReadOptions) -> list[Clock]:
    clocks = _proposed(table, given, options.date_format, is_given=True)
    clocks = [clock for clock in clocks if set(clock.columns) == set(given)]
    if options.date_format and not any(clock.form for clock in clocks):
        first, *others = (as_text(table.cells[name]) for name in given)
        times = dates_as(first.str.cat(others, sep=" ") if others else first, options.date_format)
        clocks = [Clock(tuple(given), times.rename("date"), form=options.date_format)]
    if not clocks:
        example = " ".join(as_text(table.cells[name]).iloc[0] for name in given)
        raise InputError(
            f"in {listing(given)}, times written like {example!r} are not understood. Give the date format."
        )
    return [clock for clock in clocks if clock.is_sure] or [clock._replace(is_sure=True) for clock in clocks]


def _dates(table: Table, name: str, form: str | None, is_part: bool) -> Iterator[Clock]:
    cells = table.cells[name]
    if cells.dtype.kind in "Mm" or isinstance(cells.dtype, pd.PeriodDtype):
        times = cells if cells.dtype.kind in "Mm" else cells.dt.to_timestamp()
        yield Clock((name,), pd.Index(times, name=name))
    elif form == HHMM or (name not in table.numbers and holds_times_of_day(cells)):
        return
    elif name not in table.numbers or are_compact(table, name) or (form and not is_part):
        for spelling, dates in dates_in(cells, form).items():
            if 2 * dates.notna().sum() > len(dates):
                is_far = "%y" in spelling and dates.max().year > pd.Timestamp.now().year + 1
                yield Clock((name,), dates.rename(name), form=spelling, is_sure=bool(form) or not is_far)
    elif _are_excel_days(numbers := table.numbers[name].values, plain(name)):
        yield Clock((name,), from_excel(numbers).rename(name), note="dates read as Excel's day numbers")


def are_compact(table: Table, name: str) -> bool:
    """Such as 20010131. Values of six digits may look like months, but seldom all do."""
    if not 1e5 < table.numbers[name].values[0] < 1e14:
        return False
    sample = sample_of(table.cells[name])
    return len(set(map(len, sample))) == 1 and all(map(COMPACT.fullmatch, sample))


def _are_excel_days(numbers: np.ndarray, name: str) -> bool:
    """Under a name that may as well mean seconds, they must step by a whole part of an hour."""
    if name not in ("date", "datetime", "time", "timestamp"):
        return False
    if not EXCEL_DAYS[0] < numbers.min() < numbers.max() < EXCEL_DAYS[1]:
        return False
    per_hour = 1 / (24 * np.median(np.abs(np.diff(numbers))) + 1e-12)
    return name.startswith("date") or bool(np.isclose(per_hour, [1, 2, 3, 4, 6, 12, 30, 60], rtol=5e-3).any())


def _calendars(table: Table, names: Sequence[str], is_given: bool) -> list[Clock]:
    """Columns that are named as parts of a date, or that follow each other in the usual order."""
    named = [(chain, run) for chain in CHAINS if len(run := _named(table, names, chain)) > 1]
    # The parts of a date are not read without the larger ones beside them.
    clocks = [
        one for chain, run in named if chain[0] == named[0][0][0] for one in _of_parts(chain, run, True)
    ]
    known = {clock.columns for clock in clocks}
    for chain in (chain for chain in CHAINS if chain[0] == "year"):
        for first in range(min(len(names), 4)):
            run = _in_order(table, names[first:], chain, is_given)
            unnamed = _of_parts(chain, run, is_sure=is_given or not table.has_header)
            clocks += [clock for clock in unnamed if clock.columns not in known]
    return sorted(clocks, key=lambda clock: -len(clock.columns))


def _of_parts(chain: Sequence[str], run: Run, is_sure: bool) -> Iterator[Clock]:
    """A clock of all these parts, and one for each shorter run, since the last columns may be values."""
    columns, parts = tuple(run), list(run.values())
    has_both_days = chain is CHAINS[0]
    for length in range(len(run), 3 if has_both_days else 1, -1):
        times, note = times_from(dict(zip(chain, parts[:length], strict=False)))
        if not has_both_days or (times.day_of_year == parts[1]).all():
            name = "date" if times.dtype.kind == "M" else columns[0]
            yield Clock(columns[:length], times.rename(name), is_sure=is_sure, note=note)


def _named(table: Table, names: Sequence[str], chain: Sequence[str]) -> Run:
    run: Run = {}
    for part in chain:
        for name in names:
            is_named = name not in run and PARTS[part].names.fullmatch(name.lstrip("#"))
            if is_named and (numbers := part_in(table, name, part)) is not None:
                run[name] = numbers
                break
        else:
            break
    return run


def _in_order(table: Table, names: Sequence[str], chain: Sequence[str], is_given: bool) -> Run:
    """Unless the options name the columns, the year must be in full, and the last column holds values."""
    run: Run = {}
    for name, part in zip(names if is_given else names[:-1], chain, strict=False):
        is_guessed_year = part == "year" and not is_given and name in table.numbers
        if is_guessed_year and not FIRST_FULL_YEAR <= table.numbers[name].values[0] <= PARTS[part].most:
            break
        if (numbers := part_in(table, name, part)) is None:
            break
        run[name] = numbers
    return run


def _within_days(table: Table, day: Clock, names: Sequence[str], is_given: bool) -> list[Clock]:
    """A date beside its time of day, as text or in numbers; or a coarse stamp beside its milliseconds."""
    if not isinstance(day.times, pd.DatetimeIndex):
        return []
    place = names.index(day.columns[-1])
    others = [name for name in [*names[place:], *names[:place]] if name not in day.columns]
    if (day.times[:1000] != day.times[:1000].normalize()).any():
        return _with_milliseconds(table, day, others)
    for name in others:
        if holds_times_of_day(table.cells[name]) or holds_times_of_day(table.cells[name], DOTTED_CLOCK):
            return [_later(day, [name], seconds_of_day(table.cells[name]))]
    clocks = []
    run = _named(table, others, CLOCK)
    for length in range(len(run), 0, -1):
        hours, _ = times_from(dict(zip(CLOCK[:length], run.values(), strict=False)))
        clocks.append(_later(day, list(run)[:length], 3600 * hours))
    if not run and not day.times.is_unique and (is_given or len(day.columns) == 1):
        for name in others:  # under any name, numbers may be hours, and those like 1330 surely are
            if (numbers := part_in(table, name, "hour")) is not None:
                hours, _ = times_from({"hour": numbers})
                clocks.append(_later(day, [name], 3600 * hours, is_given or numbers.max() >= 100))
    return clocks


def _with_milliseconds(table: Table, stamp: Clock, others: list[str]) -> list[Clock]:
    """They may count within each second, or from the start."""
    for name in others:
        if name in table.numbers and MILLISECONDS.search(plain(name)) and not stamp.times.is_unique:
            counted = table.numbers[name].values / 1000
            for seconds in counted, counted - counted[0] - (stamp.times - stamp.times[0]).total_seconds():
                if np.abs(seconds).max() <= 1:
                    return [_later(stamp, [name], seconds)]
    return []


def _later(day: Clock, columns: list[str], seconds: Any, is_sure: bool = True) -> Clock:
    times = (day.times + pd.to_timedelta(np.asarray(seconds), unit="s").round("us")).rename(day.times.name)
    return day._replace(columns=(*day.columns, *columns), times=times, is_sure=day.is_sure and is_sure)


def _numbers(table: Table, name: str, form: str | None) -> Iterator[Clock]:
    """Plain numbers, and times of day, which count in seconds."""
    cells = table.cells[name]
    if name not in table.numbers and holds_times_of_day(cells):
        yield Clock((name,), pd.Index(past_midnight(seconds_of_day(cells), table.lines), name=name))
    if name not in table.numbers:
        return
    numbers = table.numbers[name].values
    are_whole = (numbers[:20] % 1 == 0).all() and (numbers % 1 == 0).all() and np.abs(numbers).max() < 2**62
    if are_whole and 100 <= numbers.max() <= 2400 and numbers.min() >= 0 and (numbers % 100 < 60).all():
        seconds = past_midnight(pd.Series(3600 * (numbers // 100) + 60 * (numbers % 100)), table.lines)
        if form == HHMM or (np.ptp(numbers // 100) and (numbers % 100 >= 30).any()):
            yield Clock((name,), pd.Index(seconds, name=name), True, HHMM, form == HHMM)
    if are_whole and not (table.is_in_memory and cells.dtype.kind == "f"):
        # Nanoseconds since 1970 have more digits than a float.
        is_long = np.abs(numbers).max() > 2**53 and as_text(cells).str.isdigit().all()
        numbers = (cells.to_numpy() if is_long else numbers).astype(int)
    if not form:
        yield Clock((name,), pd.Index(numbers, name=name, copy=False), False)
