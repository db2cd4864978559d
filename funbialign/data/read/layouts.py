"""What the four layouts share: complete times, the names of curves, and a draft with its recipe."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, listing
from funbialign.core.remedies import trying
from funbialign.core.units import PHYSICAL, unit_in
from funbialign.data.read.cells import Table, as_text, labels_of
from funbialign.data.read.clocks import Clock
from funbialign.data.read.draft import Draft, Frames
from funbialign.data.read.names import in_runs, natural_order, pick_joined
from funbialign.data.read.readings import Reading
from funbialign.data.read.values import leaving_out_rows
from funbialign.options import ReadOptions

BY_COLUMN = trying("a curve per column", layout="columns")
BY_ROW = trying("a curve per row", layout="rows")
WRAPPED = trying("rows that continue each other", layout="wrapped")


def keys_of(table: Table, reading: Reading | None, options: ReadOptions) -> list[str]:
    if options.curve_column:
        return pick_joined("column", options.curve_column, table.cells)
    return list(reading.keys) if reading else []


def complete_times(table: Table, clock: Clock) -> pd.Index:
    if clock.times.hasnans:
        rows = np.flatnonzero(clock.times.isna())
        written = " ".join(as_text(table.cells[name]).iloc[rows[0]] for name in clock.columns)
        raise InputError(
            f"line {table.lines[rows[0]]}, column {', '.join(clock.columns)!r}: {written!r} is not a time "
            "like the others. Correct or leave out the line, or give the date format or the time column.",
            leaving_out_rows(table, rows) if len(rows) < len(table.lines) else [],
        )
    if clock.note:
        table.account.notes.append(clock.note)
    return clock.times


def curve_names(table: Table, keys: Sequence[str]) -> pd.Series:
    names = labels_of(table.cells[key] for key in keys)
    if len(blank := np.flatnonzero(names == "")):
        cause = f"line {table.lines[blank[0]]} has no curve name in {listing(keys)}. Fill it in."
        raise InputError(cause, leaving_out_rows(table, blank))
    return names


def frames_of(
    values: np.ndarray,
    times: pd.Index | None,
    columns: Sequence[object],
    names: pd.Series | None,
    options: ReadOptions,
) -> Frames:
    def frame(own: np.ndarray, index: pd.Index | None) -> pd.Series | pd.DataFrame:
        return pd.DataFrame(own, index, columns) if options.channels else pd.Series(own[:, 0], index)

    if names is None and not options.channels:
        return {
            name: pd.Series(column, times, copy=False) for name, column in zip(columns, values.T, strict=True)
        }
    if names is None:
        return {0: frame(values, times)}
    # Row order says nothing in this layout, so the order of the curves must not depend on it.
    rows = names.groupby(names).indices
    return {
        name: frame(values[rows[name]], None if times is None else times[rows[name]])
        for name in sorted(rows, key=natural_order)
    }


def draft_from(
    table: Table, layout: str, frames: Frames, chosen: Sequence[str], keys: Sequence[str]
) -> Draft:
    headings = {name: unit_in(name) for name in chosen[:100] if PHYSICAL.fullmatch(unit_in(name))}
    units = {table.units.get(name) or headings.get(name, "") for name in chosen}
    table.account.recipe |= {"layout": layout, "columns": in_runs(chosen, table.cells)}
    table.account.recipe |= {"curve_column": ", ".join(keys)} if keys else {}
    return Draft(frames, layout, units.pop() if len(units) == 1 else "", table.account, units=table.units)
