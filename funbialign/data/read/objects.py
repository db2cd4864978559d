"""Python objects as drafts of curves. Other libraries' are known by their attributes, not imported."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import replace
from itertools import pairwise, product
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.errors import InputError, concerning, listing
from funbialign.core.times import is_axis
from funbialign.data.read.assembly import select_curves
from funbialign.data.read.cells import Table, is_value, labels_of
from funbialign.data.read.choosing import choose
from funbialign.data.read.clocks import clocks_in
from funbialign.data.read.draft import Account, Draft, Frames
from funbialign.data.read.names import is_time_name, plain, unique_names
from funbialign.data.read.tables import draft_of_table
from funbialign.data.read.values import values_in
from funbialign.options import ReadOptions

CHANNEL_NAME = re.compile(r"(channel|variable|feature|component|dimension|band|lead|axis)s?")
# Of two axes, one is the time if it is so many times longer than the other.
CLEARLY_LONGER = 3


def draft_of(data: Any, options: ReadOptions) -> Draft:
    data = _as_pandas(data)
    if isinstance(data, Curves):
        parts = zip(data.names, data.values, data.times, strict=True)
        own = {name: pd.DataFrame(values, times, list(data.channels)) for name, values, times in parts}
        draft = Draft(own, unit=data.unit, is_on_grid=True)
    elif hasattr(data, "dims") and hasattr(data, "coords"):
        draft = _from_xarray(data)
    elif hasattr(data, "to_grid") and hasattr(data, "dim_domain"):
        draft = Draft(_from_functional_data(data))
    elif isinstance(data, pd.DataFrame):
        draft = _from_frame(data, options)
    elif isinstance(data, pd.Series) and isinstance(data.index, pd.MultiIndex):
        draft = _from_frame(data.to_frame(data.name or "value"), options)
    else:
        draft = _from_members(_members(data), options)
    frames = select_curves(draft.frames, options)
    if options.missing:
        frames = {name: _without_markers(frame, options) for name, frame in frames.items()}
    return replace(draft, frames=frames)


def table_of(frame: pd.DataFrame, *, with_index: bool) -> Table:
    """A table of values that already have types."""
    if any(dtype.kind == "c" for dtype in frame.dtypes):
        raise InputError("it holds complex numbers. Take their real part or their modulus.")
    frame = _as_pandas(frame)
    has_header = not frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    names = [str(name).strip() if has_header else "" for name in frame.columns]
    if with_index:
        names = ["" if name in (None, "dim_0") else str(name) for name in frame.index.names] + names
        frame = frame.set_axis(range(frame.shape[1]), axis=1).reset_index(allow_duplicates=True)
    cells = frame.set_axis(unique_names(names), axis=1).reset_index(drop=True)
    return Table(dict(cells.items()), np.arange(1, len(frame) + 1), has_header)


def first_rows_of(data: Any) -> str:
    return table_of(data[:3], with_index=True).first_rows() if isinstance(data, pd.DataFrame) else ""


def _as_pandas(data: Any) -> Any:
    """The tables and columns of polars and pyarrow, or of pandas over Arrow, with NumPy's types."""
    if type(data).__module__.partition(".")[0] in ("polars", "pyarrow"):
        data = (data.collect() if hasattr(data, "collect") else data).to_pandas()
    if isinstance(data, pd.Series):
        return pd.Series(_without_arrow(data).array, _without_arrow(data.index), name=data.name)
    if not isinstance(data, pd.DataFrame):
        return data
    frame = data.set_axis(_without_arrow(data.index)).set_axis(_without_arrow(data.columns), axis=1)
    for place, dtype in enumerate(frame.dtypes):
        if isinstance(dtype, pd.ArrowDtype):
            frame.isetitem(place, _without_arrow(frame.iloc[:, place]).array)
        if dtype.kind == "O" and pd.api.types.infer_dtype(column := frame.iloc[:, place]).startswith("mixed"):
            # Cells that hold lists or dicts cannot be compared, so they count as text.
            frame.isetitem(place, column.map(lambda x: x if isinstance(x, Hashable) else str(x)))
    return frame


def _without_arrow(values: Any) -> Any:
    """Of an index or a column. pandas does not give times that Arrow holds the methods of its own."""
    if isinstance(values, pd.MultiIndex):
        return values.set_levels([_without_arrow(level) for level in values.levels])
    if not isinstance(values.dtype, pd.ArrowDtype):
        return values
    return pd.Index(values.array.__arrow_array__().to_pandas(date_as_object=False).array, name=values.name)


def _without_markers(frame: pd.Series | pd.DataFrame, options: ReadOptions) -> pd.Series | pd.DataFrame:
    table = table_of(pd.DataFrame(frame), with_index=False)
    numbers = values_in(replace(table, is_in_memory=True), list(table.cells), options)
    if frame.ndim == 1:
        return pd.Series(numbers[:, 0], frame.index)
    return pd.DataFrame(numbers, frame.index, frame.columns)


def _members(data: Any) -> list[tuple[Any, Any]]:
    if isinstance(data, Mapping):
        return list(data.items())
    if isinstance(data, pd.Series):
        return [(0 if data.name is None else data.name, data)]
    if isinstance(data, str | bytes) or not hasattr(data, "__len__") or getattr(data, "ndim", 1) == 0:
        raise InputError(
            f"curves must be an array, list, dict, Series or DataFrame, not {type(data).__name__}. "
            "To read a file, use funbialign.read_curves."
        )
    if len(data) and np.ndim(next(iter(data))) == 0:
        return [(0, data)]
    return [
        (curve.name if isinstance(curve, pd.Series) and curve.name is not None else index, curve)
        for index, curve in enumerate(data)
    ]


def _from_members(members: list[tuple[Any, Any]], options: ReadOptions) -> Draft:
    draft = Draft({})
    for given, curve in members:
        name = given.item() if isinstance(given, np.generic) else given
        if name in draft.frames:
            raise InputError(f"two curves are named {listing([name])}. Give each its own name.")
        with concerning(f"curve {name!r}"):
            draft.frames[name] = _one_curve(_as_pandas(curve), options, draft.account)
    frames = list(draft.frames.values())
    if options.channels and len(frames) > 1 and all(frame.ndim == 1 for frame in frames):
        if not all(frame.index.equals(frames[0].index) for frame in frames):
            raise InputError("the channels must have the same times. Align them, or drop channels.")
        draft.frames = {0: pd.DataFrame(draft.frames)}
    return draft


def _one_curve(curve: Any, options: ReadOptions, account: Account) -> pd.Series | pd.DataFrame:
    if hasattr(curve, "dims") and curve.ndim == 1:
        curve = curve.to_series()
    if isinstance(curve, pd.DataFrame):
        as_channels = replace(options, layout="columns", channels=True, exclude=())
        draft = _from_frame(curve, as_channels, is_one_curve=True)
        account.notes += [note for note in draft.account.notes if note not in account.notes]
        account.losses |= draft.account.losses
        return draft.frames[0]
    if isinstance(curve, pd.Series):
        return curve.set_axis(_parsed(curve.index, options))
    if np.ndim(curve) == 1:
        return pd.Series(curve)
    if np.ndim(curve) == 2 and max(np.shape(curve)) >= CLEARLY_LONGER * min(np.shape(curve)):
        frame = pd.DataFrame(curve).reset_index(drop=True)
        return frame if len(frame) > frame.shape[1] else frame.T
    raise InputError(
        f"in its shape {np.shape(curve)}, it is unclear which axis is the time. Pass a list of DataFrames, "
        "each with a row per point and a column per channel."
    )


def _parsed(index: pd.Index, options: ReadOptions) -> pd.Index:
    """Dates that are written as text become dates."""
    if is_axis(index) or index.inferred_type not in ("string", "categorical") or not len(index):
        return index
    table = Table({"index": pd.Series(index)}, np.arange(1, len(index) + 1), is_in_memory=True)
    if not (options.date_format or _holds_dates(table, "index")):
        return index
    reading = choose(table, ["index"], ReadOptions(time_column="index", date_format=options.date_format))[0]
    return reading.clock.times.rename(index.name) if reading else index


def _holds_dates(table: Table, name: str) -> bool:
    return any(clock.are_dated for clock in clocks_in(table, [name], ReadOptions()))


def _from_frame(frame: pd.DataFrame, options: ReadOptions, is_one_curve: bool = False) -> Draft:
    """The index is the time, unless it only numbers or labels the rows and a column holds the time."""
    index = frame.index if isinstance(frame.index, pd.MultiIndex) else _parsed(frame.index, options)
    frame = frame.set_axis(index)
    is_dated = frame.columns.dtype.kind == "M"
    is_bare = not any(isinstance(name, str) for name in frame.columns) and not is_dated
    picks_columns = options.time_column or options.time_parts or options.curve_column or options.columns
    is_bare = is_bare and index.nlevels == 1 and options.layout in (None, "columns")
    if not frame.size or (is_bare and not picks_columns):
        return Draft({0: frame}) if options.channels else _from_members(list(frame.items()), options)
    if isinstance(index, pd.MultiIndex):
        frame = _with_joined_levels(frame)
    is_time = index.nlevels == 1 and _is_time(index)
    has_row_names = not is_axis(index) and (is_dated or all(is_value(str(n)) for n in frame.columns[-3:]))
    is_key = index.nlevels > 1 or has_row_names or (index.name is not None and not index.is_unique)
    table = table_of(frame.rename(columns=str) if is_bare else frame, with_index=is_time or is_key)
    table = replace(table, has_header=True, is_in_memory=True, is_one_curve=is_one_curve)
    if is_time and not (options.time_column or options.time_parts):
        options = replace(options, time_column=next(iter(table.cells)))
    draft = draft_of_table(table, options)

    labels: dict[Hashable, Hashable] = dict(zip(reversed(table.cells), frame.columns[::-1], strict=False))
    frames: Frames = {}
    for name, curve in draft.frames.items():
        if draft.account.recipe.get("time_column") == "none" and draft.layout == "columns":
            curve = curve.set_axis(index)
        elif is_time and draft.layout != "wrapped":
            curve = curve.rename_axis(index.name)
        frames[labels.get(name, name) if draft.layout != "long" else name] = curve
    return replace(draft, frames=frames)


def _is_time(index: pd.Index) -> bool:
    is_dates = index.dtype.kind in "Mm" or index.inferred_type in ("date", "datetime", "period")
    is_named = index.name is not None and (index.is_unique or is_time_name(str(index.name)))
    return is_dates or index.dtype.kind == "f" or (is_axis(index) and is_named)


def _with_joined_levels(frame: pd.DataFrame) -> pd.DataFrame:
    """A panel: the levels that are times stay, and the others become one that names the curves."""
    table = table_of(frame.iloc[:, :0], with_index=True)
    levels = pd.DataFrame(table.cells)
    timed = [name for name in table.cells if is_time_name(name) or _holds_dates(table, name)]
    if not timed:
        levels = levels.rename(columns={levels.columns[-1]: "time"})
        timed = ["time"]
    if others := [name for name in levels if name not in timed]:
        levels = levels[timed].assign(curve=labels_of(levels[name] for name in others))
    return frame.set_axis(pd.MultiIndex.from_frame(levels))


def _from_xarray(data: Any) -> Draft:
    if hasattr(data, "data_vars"):
        data = data.to_array("curve" if len(data.sizes) == 1 else "variable")
    axes = {dim: data.get_index(dim) for dim in data.dims}
    timed = [dim for dim, axis in axes.items() if axis.dtype.kind in "Mm" or is_time_name(dim)]
    if data.ndim == 0 or (not timed and data.ndim > 2):
        raise InputError(f"none of the dimensions {listing(axes)} is a time. Rename one to 'time'.")
    time = timed[0] if timed else data.dims[-1]
    channel = [dim for dim in axes if dim != time and CHANNEL_NAME.fullmatch(plain(dim))][:1]
    others = [dim for dim in axes if dim != time and dim not in channel]
    values = data.transpose(*others, time, *channel).to_numpy()
    values = values.reshape(-1, *values.shape[len(others) :])
    names: list[Hashable] = [0 if data.name is None else data.name]
    if others:
        keys = product(*(axes[dim].tolist() for dim in others))
        names = [key[0] if len(key) == 1 else ", ".join(map(str, key)) for key in keys]
    times = _parsed(axes[time], ReadOptions()).rename(time)
    curves = [
        pd.DataFrame(one, times, axes[channel[0]]) if channel else pd.Series(one, times) for one in values
    ]
    return Draft(_by_name(names, curves), unit=str(data.attrs.get("units", "")))


def _from_functional_data(data: Any) -> Frames:
    """scikit-fda's curves: on a grid, on their own points, or in a basis."""
    if data.dim_domain != 1:
        raise InputError("these are surfaces, not curves. Pass functions of one argument.")
    if hasattr(data, "start_indices"):
        bounds = pairwise([*data.start_indices, len(data.values)])
        pieces = [(data.points[first:stop, 0], data.values[first:stop]) for first, stop in bounds]
    else:
        grid = data if hasattr(data, "data_matrix") else data.to_grid()
        pieces = [(grid.grid_points[0], values) for values in grid.data_matrix]
    names = [index if name is None else name for index, name in enumerate(data.sample_names)]
    channels = [index if name is None else name for index, name in enumerate(data.coordinate_names)]
    frames = [
        pd.DataFrame(values, pd.Index(at, name=data.argument_names[0]), channels) for at, values in pieces
    ]
    curves = [frame if len(channels) > 1 else frame.iloc[:, 0] for frame in frames]
    return _by_name(names, curves)


def _by_name(names: list[Any], curves: list[Any]) -> Frames:
    unique = names if len(set(names)) == len(names) else unique_names(list(map(str, names)))
    return dict(zip(unique, curves, strict=True))
