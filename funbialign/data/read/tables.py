"""From a table to a draft of its curves, in whichever of the four layouts its headings and columns show."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, counted, listing
from funbialign.core.remedies import trying
from funbialign.data.read.across import are_rows_curves, from_rows, from_wrapped
from funbialign.data.read.cells import Table, as_text, labels_of, line_runs, with_numbers
from funbialign.data.read.choosing import choose
from funbialign.data.read.clocks import Clock, clocks_in
from funbialign.data.read.doubts import VERY_FAR
from funbialign.data.read.draft import Draft
from funbialign.data.read.gridding import check_size
from funbialign.data.read.headings import parts_across, times_across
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
from funbialign.data.read.names import is_time_name, pick, pick_all
from funbialign.data.read.values import REPEATS, kinds_of_row, value_columns, values_in, why_left_out
from funbialign.options import ReadOptions

SETTING_ROWS = 5


def draft_of_table(table: Table, options: ReadOptions) -> Draft:
    table = replace(table, account=table.account.copy())
    table = with_numbers(_rows_where(table, options.where) if options.where else table, options)
    names = list(table.cells)
    may_be_across = table.has_header and not (options.channels and table.is_in_memory)
    if options.layout == "wrapped" or (not options.layout and not options.columns and may_be_across):
        parts = parts_across(pick_all("column", options.columns, names) or names)
        if (parts or options.layout) and (draft := from_wrapped(table, parts, options)):
            return draft
    is_timed = options.time_column or options.time_parts
    if options.layout == "rows" or (not options.layout and may_be_across and not is_timed):
        times = times_across(names, options) if table.has_header else None
        if options.layout or (times is not None and are_rows_curves(table, times)):
            return from_rows(table, times, options)
    return _from_columns(table, options)


def _rows_where(table: Table, condition: str) -> Table:
    name, is_equation, wanted = condition.partition("=")
    if not is_equation:
        raise InputError(f"where must be a column and its value, such as Type=Reading, not {condition!r}.")
    kinds = labels_of([table.cells[pick("column", name, table.cells)]])
    rows = np.flatnonzero(kinds == pick("value", wanted, kinds.unique()))
    if len(rows) < len(kinds):
        others = counted(len(kinds) - len(rows), "row")
        table.account.lose(f"{others} of other kinds left out", is_chosen=True)
    return table.only(rows)


def _from_columns(table: Table, options: ReadOptions) -> Draft:
    """The layouts columns and long."""
    if not table.has_header:
        _ask_for_layout(table, options, is_open=len(table.cells) > len(table.lines))
    reading, ways = choose(table, list(table.cells), options) if len(table.cells) > 1 else (None, [])
    keys = keys_of(table, reading, options)
    _ask_for_layout(table, options, is_open=reading is None and not keys)
    times = None if reading is None else complete_times(table, reading.clock)
    names = curve_names(table, keys) if keys else None
    ends = _ends(table, reading.clock, options) if reading else []
    used = [*keys, *(reading.clock.columns if reading else ()), *ends]
    chosen = value_columns(table, used, times, None if names is None else names.factorize()[0], options)
    if keys and len(chosen) > 1 and not options.channels:
        raise _several_values(table, chosen)
    values = values_in(table, chosen, options)
    # Unnamed curves are numbered from 0. If others are left out, they keep the numbers of their columns.
    reasons = (why_left_out(table, name, times, None) for name in table.numbers if name not in used + chosen)
    is_numbered = not (table.has_header or keys) and all(reason == REPEATS for reason in reasons)
    if times is None:
        _say_that_times_are_lost(table, options)
        _ask_about_settings(table, values, options)
        values = values if keys else _with_blank_rows(table, values)
    elif ends:
        rows, times = _over_intervals(times, table.numbers[ends[0]].values)
        values, names = values[rows], None if names is None else names.iloc[rows]
    frames = frames_of(values, times, range(len(chosen)) if is_numbered else chosen, names, options)
    table.account.recipe |= reading.options() if reading else {"time_column": "none"}
    kinds = kinds_of_row(table) if reading and not reading.filled else []
    draft = draft_from(table, "long" if keys else "columns", frames, chosen, keys)
    return replace(draft, is_on_grid=times is None, other_ways=ways + kinds)


def _several_values(table: Table, names: list[str]) -> InputError:
    fullest = sorted(names, key=lambda name: (as_text(table.cells[name]) == "").sum())
    single = [trying(columns=[name]) for name in fullest[:4]]
    return InputError(
        f"{listing(names)} all hold values. Choose one, or read them as channels.",
        [*kinds_of_row(table), *single, trying("all, as channels", channels=True)],
    )


def _ask_for_layout(table: Table, options: ReadOptions, is_open: bool) -> None:
    """If no time shows which way the curves run, the layout `is_open`. Names for the columns settle it."""
    if table.is_in_memory or options.layout or options.time_column or options.time_parts or options.columns:
        return
    names, rows = list(table.cells), len(table.lines)
    is_unnamed = not table.has_header or all(re.fullmatch(r"[VX]?\d+", name) for name in names)
    first = table.numbers[names[0]].values if names[0] in table.numbers else None
    are_years = first is not None and 1000 < first[0] < 2300 and (np.diff(first) == 1).all()
    if is_unnamed and len(names) in (13, 14) and are_years:
        cause = "its rows may be years with a column for each month, or for each curve. Choose the layout."
        raise InputError(cause, [WRAPPED, BY_COLUMN])
    if is_open and len(table.numbers) > 1:
        are_rows = len(names) > rows or (first is None and table.cells[names[0]].is_unique)
        ways = [BY_ROW, BY_COLUMN] if are_rows else [BY_COLUMN, BY_ROW]
        if is_unnamed or are_rows:
            raise InputError(
                f"its {rows:,} rows and {len(names):,} columns have no times to show which way the curves "
                "run. Choose the layout.",
                [*ways, WRAPPED] if is_unnamed else ways,
            )


def _ends(table: Table, clock: Clock, options: ReadOptions) -> list[str]:
    """The column after the time, if it holds where each row's interval ends and the next mostly starts."""
    names = list(table.cells)
    after = [name for name in names[names.index(clock.columns[0]) + 1 : -1][:1] if name in table.numbers]
    if clock.times.dtype.kind != "i" or not after or after[0] in options.columns:
        return []
    ends, starts = table.numbers[after[0]].values, clock.times.to_numpy()
    are_ends = (ends > starts).all() and not (ends % 1).any() and np.mean(ends[:-1] == starts[1:]) > 1 / 2
    return after if are_ends else []


def _over_intervals(starts: pd.Index, ends: np.ndarray) -> tuple[np.ndarray, pd.Index]:
    """A value holds from its start to its end. For each point of the common grid: its row, and its time."""
    lengths = (ends - starts.to_numpy()).astype(int)
    counts = lengths // (step := np.gcd.reduce(lengths))
    check_size(counts.sum(), starts)
    rows = np.arange(len(starts)).repeat(counts)
    return rows, starts[rows] + step * (np.arange(len(rows)) - (counts.cumsum() - counts)[rows])


def _say_that_times_are_lost(table: Table, options: ReadOptions) -> None:
    unused = set(table.cells) - set(options.columns or table.numbers)
    for clock in clocks_in(table, sorted(unused), ReadOptions()) if options.time_column else ():
        if clock.are_dated or is_time_name(clock.columns[0]):
            table.account.lose(f"the times in {listing(clock.columns)} lost")
            return


def _ask_about_settings(table: Table, values: np.ndarray, options: ReadOptions) -> None:
    """Some instruments write their start time and rate above the values, with no word to say so."""
    if table.delimiter and not (options.header or options.skip) and len(values) > 10 * SETTING_ROWS:
        rest = values[SETTING_ROWS:, 0]
        if abs(values[0, 0] - np.nanmean(rest)) > VERY_FAR * (np.nanmax(rest) - np.nanmin(rest)) > 0:
            ways = [trying(skip=line_runs(table.lines[:count])) for count in (2, 1, 3)]
            cause = "its first value lies far from all others, so its first lines may be settings. Say which."
            raise InputError(cause, [*ways, trying("none are", header=table.account.recipe["header"])])


def _with_blank_rows(table: Table, values: np.ndarray) -> np.ndarray:
    """Without times to show otherwise, an empty row is a gap: dropping it would shorten the curves."""
    if not table.blank_lines:
        return values
    table.account.notes.append(f"{counted(len(table.blank_lines), 'empty row')} read as missing values")
    return np.insert(values, table.lines.searchsorted(table.blank_lines), np.nan, axis=0)
