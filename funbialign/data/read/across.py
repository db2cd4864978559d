"""The layouts whose time runs across the table: a row per curve, and rows that continue each other."""

from dataclasses import replace

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.core.remedies import trying
from funbialign.data.read.cells import Table, as_text, labels_of
from funbialign.data.read.choosing import choose
from funbialign.data.read.clocks import clocks_in
from funbialign.data.read.draft import Draft
from funbialign.data.read.headings import Parts, shared_steps, times_within
from funbialign.data.read.layouts import (
    BY_COLUMN,
    BY_ROW,
    WRAPPED,
    complete_times,
    curve_names,
    draft_from,
    frames_of,
    keys_of,
)
from funbialign.data.read.names import is_time_name, pick_all, unique_names
from funbialign.data.read.readings import Reading
from funbialign.data.read.values import leave_out, values_in
from funbialign.options import ReadOptions


def are_rows_curves(table: Table, times: pd.Series) -> bool:
    """Times stand across the top. If one also runs down the side, the headings may be mere names."""
    aside = [name for name in table.cells if name not in times.index]
    clocks = [one for one in clocks_in(table, aside, ReadOptions()) if one.times.is_unique]
    has_time_aside = any(one.are_dated or is_time_name(one.columns[0]) for one in clocks)
    has_words_aside = any(name not in table.numbers for name in aside)
    are_dates = times.dtype.kind == "M" or (times.dtype.kind in "iu" and times.between(1500, 2300).all())
    if not has_time_aside and (are_dates or (has_words_aside and not clocks)):
        return True
    if not are_dates and (has_time_aside or not aside or (table.is_in_memory and not has_words_aside)):
        return False
    raise InputError("both its rows and its headings may be times. Choose the layout.", [BY_ROW, BY_COLUMN])


def from_rows(table: Table, times: pd.Series | None, options: ReadOptions) -> Draft:
    """A curve for each row. `times` has those of the headings, if they are times."""
    keys = keys_of(table, None, options)
    chosen = pick_all("column", options.columns, table.cells)
    if times is None:
        chosen = chosen or _points_of_rows(table, keys)
    elif not chosen or not set(chosen) <= set(times.index):
        chosen = list(times.index)
    keys = keys or _naming_rows(table, list(pd.Index(table.cells).difference(chosen, sort=False)))
    _leave_out_all_but(table, {*chosen, *keys})
    curves = pd.DataFrame(values_in(table, chosen, options).T)
    if times is not None:
        curves.index = pd.Index(times[chosen], name="time")
    if keys:
        names = labels_of(table.cells[key] for key in keys)
        curves.columns = unique_names([name or "unnamed" for name in names])
    if not options.time_column:
        curves = _by_row_of_times(table, curves)
    return draft_from(table, "rows", {0: curves} if options.channels else dict(curves.items()), chosen, keys)


def _points_of_rows(table: Table, keys: list[str]) -> list[str]:
    """The columns of numbers, without a first or last one that holds a time, a class or an id."""
    first = next(iter(table.cells))
    names = [name for name in table.numbers if name not in keys and (name != first or not is_time_name(name))]
    if not names:
        raise InputError("it has no column of values. Check the file, and the layout.")
    # A class or an id shows as whole numbers beside fractions.
    if len(names) >= 4 and np.mean([table.numbers[name].values % 1 == 0 for name in names[1:-1][:10]]) <= 0.5:
        for end in names[0], names[-1]:
            if not (table.numbers[end].values % 1).any() and np.ptp(table.numbers[end].values):
                return [name for name in names if name != end]
    return names


def _naming_rows(table: Table, aside: list[str]) -> list[str]:
    """The first words that tell the rows apart; or the words that together do; or a number that does."""
    words = [name for name in aside if name not in table.numbers]
    unique = [
        name for name in aside if table.cells[name].is_unique and (as_text(table.cells[name]) != "").all()
    ]
    if unique_words := [name for name in unique if name in words]:
        return unique_words[:1]
    helping, told_apart = list[str](), 1
    for name in words:
        if (count := labels_of(table.cells[one] for one in [*helping, name]).nunique()) > told_apart:
            helping, told_apart = [*helping, name], count
    return helping if helping and told_apart == len(table.lines) else unique[:1] or helping


def _by_row_of_times(table: Table, curves: pd.DataFrame) -> pd.DataFrame:
    """Plate readers write the time as one of the rows. Several, such as "day 1" and "day 2", are curves."""
    timed = [name for name in curves if is_time_name(name)]
    if len(timed) != 1 or len(curves.columns) == 1 or not (np.diff(curves[timed[0]]) > 0).all():
        return curves
    table.account.notes.append(f"the row {timed[0]!r} taken as the time")
    curves = curves.set_index(timed[0])
    counters = [name for name in curves if (np.diff(curves[name]) == 1).all()]
    leave_out(table, counters, "a counter")
    return curves.drop(columns=counters)


def _leave_out_all_but(table: Table, used: set[str]) -> None:
    unused = [name for name in table.cells if name not in used]
    leave_out(table, [name for name in unused if name not in table.numbers], "text")
    leave_out(table, [name for name in unused if name in table.numbers], "beside the values")


def from_wrapped(table: Table, parts: Parts, options: ReadOptions) -> Draft | None:
    """Rows that continue each other, such as a row per year and a column per month.

    It is None if this layout was not asked for, and the headings are not parts of the rows' times.
    """
    chosen = list(parts) or pick_all("column", options.columns, table.cells)
    reading = _reading_of_starts(table, chosen, parts, options)
    starts = complete_times(table, reading.clock) if reading else None
    keys = keys_of(table, reading, options)
    used = [*keys, *(reading.clock.columns if reading else ())]
    chosen = chosen or [name for name in table.numbers if name not in used]
    if not parts and len(chosen) in (12, 13):  # the months, and perhaps their mean
        parts = {name: {"month": month} for month, name in enumerate(chosen[:12], 1)}
    times = times_within(starts, parts)
    if times is not None:
        chosen = list(parts)
    elif options.layout:
        times = shared_steps(starts, len(table.lines), len(chosen))
    else:
        return None
    if not options.layout and "hour" in parts[chosen[0]] and chosen[0].isdigit():
        cause = "its columns may be the hours of each day, or 24 curves. Choose the layout."
        raise InputError(cause, [WRAPPED, BY_COLUMN])
    _leave_out_all_but(table, {*used, *chosen})
    exists = np.asarray(times.notna())
    names = curve_names(table, keys).repeat(len(chosen))[exists] if keys else None
    values = values_in(table, chosen, options).reshape(-1, 1)[exists]
    table.account.notes.append(f"each row continues the one before, with {len(chosen)} points")
    table.account.recipe |= reading.options() if reading else {"time_column": "none"}
    frames = frames_of(values, times[exists], ["value"], names, options)
    draft = draft_from(table, "wrapped", frames, chosen, keys)
    if starts is not None and not keys and not starts.is_unique:  # as when a second table follows the first
        line = table.lines[starts.duplicated().argmax()]
        draft.other_ways = [trying("without the lines from there on", skip=[f"{line}-"])]
    return draft


def _reading_of_starts(table: Table, chosen: list[str], parts: Parts, options: ReadOptions) -> Reading | None:
    """By the columns beside the values, which say when each row begins."""
    aside = [name for name in table.cells if name not in chosen]
    time_column = options.time_column
    if len(parts) == 31 and "day" in parts[chosen[0]]:  # the months stand beside the years
        time_column = None
    if not chosen:  # only the first column can stand beside the values
        aside = aside[:1]
    if not chosen and not time_column:
        clocks = [one for one in clocks_in(table, aside, options) if one.is_sure]
        is_timed = any(one.are_dated or one.times.is_monotonic_increasing for one in clocks)
        time_column = aside[0] if is_timed else "none"
    side = replace(
        options, time_column=time_column, layout=None, columns=tuple(chosen), consecutive=True, resample=None
    )
    return choose(table, aside, side)[0] if aside else None
