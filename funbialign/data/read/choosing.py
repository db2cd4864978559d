"""Taking the one reading of a table's rows that fits, or asking."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, listing
from funbialign.core.remedies import Remedy, trying
from funbialign.data.read.cells import Table, as_text, is_value, sample_of
from funbialign.data.read.clocks import COLUMNS_SEARCHED, Clock, clocks_in
from funbialign.data.read.names import is_time_name, pick_all, pick_joined, plain
from funbialign.data.read.readings import Labels, Reading, readings_by, tested
from funbialign.options import ReadOptions

# Fewer numbers may step evenly by chance.
FEWEST_TELLING_ROWS = 8
# Of two readings, one gives way if it fills this much less of its grid.
CLEARLY_EMPTIER = 0.1


def choose(table: Table, names: Sequence[str], options: ReadOptions) -> tuple[Reading | None, list[Remedy]]:
    """The reading by some of these columns, or None if the rows have no times; and the other ways to try.

    If just one clock is meant and fits no grid, it is returned too, since the options may give it a grid.
    """
    keys = _given_keys(table, options)
    if options.time_column and plain(options.time_column) == "none":
        _ask_for_names(Labels(table, names), keys)
        return None, []
    taken = {*(keys or ()), *pick_all("column", options.columns, table.cells)}
    names = [name for name in names if name not in taken]
    clocks = clocks_in(table, names, options)
    dated = {name for clock in clocks if clock.are_dated and clock.is_sure for name in clock.columns}
    labels = Labels(table, [name for name in names if name not in dated])
    meant_clocks, other_clocks = _meant_and_others(clocks, options)
    meant = _best(_readings(meant_clocks, labels, keys))
    fitting = [one for one in meant if one.fits]
    others = [] if fitting else _by_any_numbers(other_clocks, labels, keys)
    guesses = _readings([clock for clock in clocks if not clock.is_sure], labels, keys)
    rivals = [one for one in guesses if _is_a_rival(one, fitting)]
    # A clock that is meant never gives way to other numbers, even if they fit and it does not.
    found = _distinct((fitting if meant else others) + rivals)
    if len(found) == 1 and found[0].clock.is_sure:
        return found[0], []
    if found:
        raise _which_of(found)
    if meant:
        return _without_a_fit(table, meant, others, options)
    _ask_about_unread_times(table, names, labels)
    return _by_counter(names, clocks, labels, keys, options), []


def _given_keys(table: Table, options: ReadOptions) -> list[str] | None:
    """The columns that tell curves apart, or None if the options leave that open."""
    if options.curve_column:
        return pick_joined("column", options.curve_column, table.cells)
    return [] if options.layout == "columns" else None


def _meant_and_others(clocks: list[Clock], options: ReadOptions) -> tuple[list[Clock], list[Clock]]:
    """Dates are meant as the time. Without dates, numbers are if an option or their name says so."""
    dated = [clock for clock in clocks if clock.are_dated and clock.is_sure]
    numbers = [clock for clock in clocks if not clock.are_dated]
    if options.time_column or options.time_parts:
        return dated or numbers, []
    named = [clock for clock in numbers if is_time_name(clock.columns[0])]
    unnamed = [clock for clock in numbers if not is_time_name(clock.columns[0]) and not _counts_rows(clock)]
    return (dated, named + unnamed) if dated else (named, unnamed)


def _counts_rows(clock: Clock) -> bool:
    times = clock.times
    return not clock.are_dated and len(times) > 2 and times[0] in (0, 1) and bool((np.diff(times) == 1).all())


def _readings(clocks: Iterable[Clock], labels: Labels, keys: list[str] | None) -> list[Reading]:
    return [one for clock in clocks for one in readings_by(clock, labels, keys)]


def _best(readings: list[Reading]) -> list[Reading]:
    """Those that fit, if any do, and that no other beats."""
    readings = [one for one in readings if one.fits] or readings
    return [other for other in readings if not any(beats(one, other) for one in readings)]


def beats(one: Reading, other: Reading) -> bool:
    """A clock beats another by being the better spelling of the same dates, or by needing fewer keys."""
    if one.clock is other.clock:
        return False
    if one.clock.columns == other.clock.columns and one.keys == other.keys:
        return one.filled + one.in_order > other.filled + other.in_order + CLEARLY_EMPTIER
    return one.fits and len(one.keys) < len(other.keys)


def _is_a_rival(guess: Reading, fitting: list[Reading]) -> bool:
    """A guess at what some columns mean is worth a question if it needs fewer keys, or leaves fewer gaps."""
    if not guess.fits or guess.filled <= 1 - CLEARLY_EMPTIER:
        return False
    return all(
        len(guess.keys) < len(one.keys) or guess.filled > one.filled + CLEARLY_EMPTIER for one in fitting
    )


def _distinct(readings: list[Reading]) -> list[Reading]:
    """The first of those that give the same curves. Two spellings of one date do not."""
    kept: list[Reading] = []
    for one in readings:
        if not any(_are_alike(one, other) for other in kept):
            kept.append(one)
    return kept


def _are_alike(one: Reading, other: Reading) -> bool:
    is_respelled = one.clock.columns == other.clock.columns and not one.clock.times.equals(other.clock.times)
    return one.options() == other.options() or (one.places == other.places and not is_respelled)


def _by_any_numbers(clocks: list[Clock], labels: Labels, keys: list[str] | None) -> list[Reading]:
    """The readings by columns that are times only if their even steps show it."""
    even = [one for one in _readings(filter(_may_step_evenly, clocks), labels, keys) if one.fits]
    even = [one for one in even if one.keys or (one.in_order == 1 and one.points >= FEWEST_TELLING_ROWS)]
    # Short curves may step evenly by chance. They are never taken, but do make a question.
    if all(one.points < FEWEST_TELLING_ROWS for one in even):
        return []
    best = _best(even)
    # What seems to tell the curves apart may itself be a time, with uneven steps.
    swapped = [clock for clock in clocks if clock.columns[0] in best[0].keys and _is_in_order(clock.times)]
    return best + [one for one in _readings(swapped, labels, keys) if not one.fits]


def _may_step_evenly(clock: Clock) -> bool:
    """A quick look, which spares most measurements the test."""
    some = clock.times[:2000]
    if some.is_monotonic_increasing or some.is_monotonic_decreasing or 2 * some.nunique() <= len(some):
        return True
    steps = np.diff(some)
    return bool(np.mean(np.isclose(steps, np.median(steps), rtol=0.3, atol=0)) > 0.6)


def _is_in_order(numbers: np.ndarray | pd.Index) -> bool:
    rises, falls = (np.diff(numbers) > 0).sum(), (np.diff(numbers) < 0).sum()
    return max(rises, falls) > max(0.8 * (rises + falls), len(numbers) / 20, 1)


def _which_of(readings: Sequence[Reading]) -> InputError:
    ways, columns = [Remedy(one.options()) for one in readings], listing(readings[0].clock.columns)
    if len({(one.clock.columns, one.keys) for one in readings}) > 1:
        cause = (
            "its rows can be read in several ways. Say which columns hold the time and tell the curves apart."
        )
    elif len(readings) > 1:
        cause = f"the dates in {columns} may have the day or the month first, or the year. Say which."
    else:
        cause = f"{columns} may hold the time, but its century or its parts are unclear. Say whether it does."
        ways.append(trying("it does not", time_column="none"))
    return InputError(cause, ways)


def _without_a_fit(
    table: Table, meant: list[Reading], others: list[Reading], options: ReadOptions
) -> tuple[Reading, list[Remedy]]:
    """The reading by the finest clock that is meant, as a date with its hour is finer than that date."""
    fineness = [(one.clock.times.nunique(), len(one.clock.columns)) for one in meant]
    finest = _distinct([one for one, own in zip(meant, fineness, strict=True) if own == max(fineness)])
    if len(finest) > 1:
        raise _which_of(finest + others)
    (best,) = finest
    ways = [Remedy(one.options()) for one in _distinct(others)] + _as_they_come(table, best)
    is_given = options.time_column or options.time_parts
    if best.filled and not (is_given or options.resample or options.consecutive or options.repeats):
        ways.append(trying("in the order of their times", **best.options(), consecutive=True))
        ways.append(trying("with the gaps", **best.options()))
        raise InputError(
            f"by {listing(best.clock.columns)}, {1 - best.filled:.0%} of the points would be gaps, so those "
            "may not be the times that they seem. Say how to read them.",
            ways,
        )
    return best, ways


def _as_they_come(table: Table, reading: Reading) -> list[Remedy]:
    """The advice to do without these times, unless that would string several curves together."""
    if not reading.keys and reading.in_order < 0.9:
        return []
    answer: dict = {"curve_column": ", ".join(reading.keys)} if reading.keys else {"layout": "columns"}
    values = [name for name in table.numbers if name not in (*reading.keys, *reading.clock.columns)]
    if values and any(name in table.numbers for name in reading.clock.columns):
        answer["columns"] = values
    return [trying("the rows as they come", time_column="none", **answer)]


def _ask_about_unread_times(table: Table, names: Sequence[str], labels: Labels) -> None:
    for name in names:
        if name in table.numbers or table.cells[name].dtype.kind != "O":
            continue
        sample = set(sample_of(table.cells[name]))
        are_stamps = len(sample) > 2 and all(map(is_value, sample)) and name not in labels.codes
        if are_stamps or (is_time_name(name) and len(sample) > 1):
            raise InputError(
                f"{listing([name])} may hold times, but {as_text(table.cells[name]).iloc[0]!r} is not "
                "understood as one. Give the date format, or say that the rows have no times.",
                [trying("the rows as they come", time_column="none")],
            )


def _by_counter(
    names: Sequence[str], clocks: list[Clock], labels: Labels, keys: list[str] | None, options: ReadOptions
) -> Reading | None:
    """Rows are merely counted only if no column could be an uneven time, or could name curves."""
    table = labels.table
    counters = {clock.columns[0]: clock for clock in clocks if _counts_rows(clock)}
    numeric = [name for name in names if name in table.numbers and name not in counters]
    value_count = len(numeric) + len(options.columns)
    is_telling = len(table.lines) >= FEWEST_TELLING_ROWS or not table.is_in_memory
    ordered = [name for name in numeric[:COLUMNS_SEARCHED] if _is_in_order(table.numbers[name].values)]
    if ordered and value_count > 1 and is_telling and not table.is_one_curve:
        raise InputError(
            f"the column {ordered[0]!r} is in order, so it may be the time or a curve. Say which.",
            [*(trying(time_column=name) for name in ordered[:3]), trying("no time", time_column="none")],
        )
    _ask_for_names(labels, keys)
    if table.has_header:
        counters.pop("column 1", None)  # the row numbers that R and pandas write
    if counters and value_count and is_telling and not keys:
        return tested(next(iter(counters.values())), (), None)
    return None


def _ask_for_names(labels: Labels, keys: list[str] | None) -> None:
    if keys is not None:
        return
    table = labels.table
    has_room = len(table.numbers) > 1 and len(table.lines) >= 2 * FEWEST_TELLING_ROWS
    possible = [name for name in labels.names if has_room or name not in table.numbers]
    if naming := [name for name in possible if name in labels.codes and labels.is_a_label(name)]:
        raise InputError(
            f"no column holds even times, and {listing(naming)} may tell curves apart. Say whether any does.",
            [*(trying(curve_column=name) for name in naming[:4]), trying("none does", layout="columns")],
        )
