"""Showing how a file is read, and writing its curves as one tidy table."""

from itertools import groupby

import numpy as np
import pandas as pd

from funbialign.errors import listing
from funbialign.reading.advice import describe
from funbialign.reading.draft import Grid, Reading
from funbialign.remedies import with_advice

MOST_CURVES_SHOWN, MOST_COLUMNS_NAMED = 20, 6


def account_of(reading: Reading) -> str:
    """A section for each stage of reading."""
    grid, draft, doubts = reading
    columns = []
    for role, run in groupby(draft.roles, draft.roles.__getitem__):
        columns.append(
            f"{listing(run, MOST_COLUMNS_NAMED)}: {role if role.is_used else f'left out ({role})'}"
        )
    curves = [describe(grid) + (f", in {grid.unit}" if grid.unit else "")]
    for name, values, times in list(zip(grid.names, grid.values, grid.times, strict=True))[
        :MOST_CURVES_SHOWN
    ]:
        own = describe(Grid((name,), (values,), (times,), grid.channels, grid.unit))
        curves.append(f"{str(name)!r}: {own.removeprefix('1 curve, ')}")
    if len(grid.names) > MOST_CURVES_SHOWN:
        curves.append(f"and {len(grid.names) - MOST_CURVES_SHOWN:,} more")
    sections = {
        "Table": draft.origin,
        "Layout": [draft.layout],
        "Columns": columns,
        "Curves": curves,
        "Notes": draft.notes,
    }
    lines = [
        f"{'' if index else title:9}{line}"
        for title, body in sections.items()
        for index, line in enumerate(body)
    ]
    return "\n".join([*lines, *(with_advice(f"Warning: {message}", ways) for message, ways in doubts)])


def tidy_table(grid: Grid) -> pd.DataFrame:
    """A row per grid point: curve, time, and the value or each channel."""
    names = np.array(list(map(str, grid.names)), object).repeat([len(values) for values in grid.values])
    times = np.concatenate([_written(axis) for axis in grid.times])
    values = pd.DataFrame(np.concatenate(grid.values), columns=list(grid.channels))
    return pd.concat([pd.DataFrame({"curve": names, "time": times}), values], axis=1)


def _written(times: pd.Index) -> np.ndarray:
    if isinstance(times, pd.TimedeltaIndex):
        return times.total_seconds().to_numpy(object)
    if isinstance(times, pd.DatetimeIndex):
        return times.astype(str).str.replace(" ", "T").to_numpy(object)
    return times.to_numpy(object)
