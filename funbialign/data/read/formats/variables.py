"""Finding the curves among the saved objects of R, MATLAB, NumPy, HDF5 and their like."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, listing
from funbialign.core.remedies import trying
from funbialign.data.read.cells import Table
from funbialign.data.read.draft import Draft
from funbialign.data.read.limits import check_shape
from funbialign.data.read.names import is_time_name, pick, plain
from funbialign.data.read.objects import CLEARLY_LONGER, draft_of, table_of
from funbialign.options import ReadOptions

# A table; a function that drafts the curves with the reader's options; or None for a file of annotations.
Content = Table | Callable[[ReadOptions], Draft] | None
DEEPEST = 4
CONTINUOUS = 0.6
# What is saved beside curves under these names is not offered.
NO_CURVES = re.compile(r"(.*\.)?(y_?(train|test)|labels?|class(es)?|targets?|lat(itude)?|lon(gitude)?|time)")


def only(option: str, wanted: str | None, held: Iterable[str], noun: str) -> str:
    names = list(held)
    if wanted is not None:
        return pick(noun, wanted, names)
    if not names:
        raise InputError("it is empty. Check that this is the right file.")
    if len(names) > 1:
        ways = [trying(**{option: name}) for name in names if not NO_CURVES.fullmatch(plain(name))]
        raise InputError(f"it holds several {noun}s: {listing(names)}. Choose one.", ways)
    return names[0]


def content_among(objects: Mapping[str, Any], options: ReadOptions) -> Content:
    """A part of a list or struct is named like "fit.curves"."""
    found = {path: data for name, saved in objects.items() for path, data in _usable(name, saved, DEEPEST)}
    if not found:
        raise InputError(
            "it holds no vector, matrix, table or list of those. Save the curves' values as one."
        )
    if options.variable is None and len(found) > 1 and (table := _as_columns(found)) is not None:
        return content_of(table, options)
    for path, data in list(found.items()):
        if options.variable and _is_list(data):  # one curve of a list may be chosen too
            found |= {f"{path}.{name}": part for name, part in _items(data)}
    return content_of(found[only("variable", options.variable, found, "variable")], options)


def content_of(data: Any, options: ReadOptions) -> Content:
    if _is_list(data):
        curves = {name: _vector(curve) for name, curve in _items(data) if curve is not None}
        table = _as_columns(curves)
        return partial(draft_of_list, curves) if table is None else content_of(table, options)
    if getattr(data, "ndim", 0) not in (1, 2, 3) or not len(data):
        raise InputError("it must hold a vector, a matrix or a table with values. Save the curves as one.")
    check_shape(data.shape)
    if data.ndim == 3:
        return partial(_draft_of_cube, data)
    frame = pd.DataFrame(data.to_pandas() if hasattr(data, "to_pandas") else data)
    has_names = not isinstance(frame.index, pd.RangeIndex) or frame.index.name not in (None, "dim_0")
    table = table_of(frame, with_index=has_names or frame.index.start > 1)
    table = table.only(np.flatnonzero(~options.is_skipped(table.lines))) if options.skip else table
    if not len(table.lines):
        raise InputError("it has no rows that are not skipped. Check the file, and the lines to skip.")
    table.account.origin.append(f"{len(table.lines):,} rows")
    return table


def draft_of_list(curves: Any, options: ReadOptions, *notes: str) -> Draft:
    draft = replace(draft_of(curves, options), layout="list")
    draft.account.notes += notes
    return draft


def _draft_of_cube(data: Any, options: ReadOptions) -> Draft:
    """The first axis has the curves, unless the values follow on along it, as in R's arrays of time first."""
    is_named = hasattr(data, "dims")
    values = np.asarray(data, float) if is_named else np.ma.filled(data.astype(float), np.nan)
    first, *others = (_continuity(values, axis) for axis in range(3))
    is_time_first = first > CONTINUOUS and 1 - first < (1 - max(others)) / 2
    if options.layout != "columns" and (options.layout or not is_time_first):
        return draft_of_list(dict(enumerate(values)), options)
    names, channels = map(data.get_index, data.dims[1:]) if is_named else map(range, values.shape[1:])
    curves = {name: pd.DataFrame(values[:, place], columns=channels) for place, name in enumerate(names)}
    return draft_of_list(curves, options, "the first axis is taken as the time")


def _continuity(values: np.ndarray, axis: int) -> float:
    """Near 1 if neighbours along an axis are much more alike than other pairs, and near 0 if they are not."""
    changes, spread = np.nanmean(np.diff(values, axis=axis) ** 2), np.nanmean(np.nanvar(values, axis=axis))
    return np.nan_to_num(1 - changes / (2 * spread)) * (values.shape[axis] >= 2 * CLEARLY_LONGER)


def _usable(name: str, data: Any, depth: int) -> Iterator[tuple[str, Any]]:
    if isinstance(data, Mapping) and {"coefs", "basis"} <= data.keys():
        return  # an fd object of R's fda, whose numbers are no curves until it is evaluated
    if not _is_list(data):
        if _has_values(data):
            yield name, data
        return
    parts = [part for _, part in _items(data) if part is not None]
    if parts and all(map(_may_be_a_curve, parts)) and len({np.ndim(_vector(part)) for part in parts}) == 1:
        yield name, data
    elif depth:
        for key, part in _items(data):
            yield from _usable(f"{name}.{key}", part, depth - 1)


def _may_be_a_curve(data: Any) -> bool:
    """A matrix that is about as long as it is wide holds several curves, and not one with channels."""
    if not _has_values(data):
        return False
    shape = np.shape(_vector(data))
    return isinstance(data, pd.DataFrame) or len(shape) < 2 or max(shape) >= CLEARLY_LONGER * min(shape)


def _is_list(data: Any) -> bool:
    if isinstance(data, np.ndarray):  # MATLAB's cells
        return data.dtype == object and data.size > 0 and np.ndim(data.flat[0]) > 0
    return isinstance(data, Mapping | list)


def _items(data: Any) -> list[tuple[Any, Any]]:
    if isinstance(data, Mapping):
        return [(str(name), part) for name, part in data.items()]
    return list(enumerate(data if isinstance(data, list) else data.ravel(), 1))


def _has_values(data: Any) -> bool:
    if isinstance(data, pd.DataFrame):
        return data.size > 0
    return not _is_list(data) and getattr(data, "size", 0) > 1 and data.dtype.kind in "biufcMmV"


def _vector(data: Any) -> Any:
    """A matrix of one row or column is a vector, and a gap is NaN."""
    if isinstance(data, pd.DataFrame | pd.Index):
        return data
    values = np.ma.filled(data.astype(float), np.nan) if np.ma.isMaskedArray(data) else np.asarray(data)
    return values.squeeze()


def _as_columns(vectors: Mapping[Any, Any]) -> pd.DataFrame | None:
    """Vectors of one length, of which one is named as the time, are a table."""
    are_vectors = all(not _is_list(one) and np.ndim(one) == 1 for one in vectors.values())
    if not are_vectors or len(set(map(len, vectors.values()))) > 1:
        return None
    names = [str(name).rpartition(".")[2] for name in vectors]
    timed = [place for place, name in enumerate(names) if is_time_name(name) or name == "argvals"]
    if not timed:
        return None
    table = pd.DataFrame(dict(enumerate(map(_vector, vectors.values())))).set_axis(names, axis=1)
    return table.set_index(table.iloc[:, timed[0]].rename("time")).drop(columns=names[timed[0]])
