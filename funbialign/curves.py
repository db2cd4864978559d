"""The one in-memory form of the data: named curves on an even grid, with their time axes."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd

from funbialign.errors import InputError, concerning, listing
from funbialign.files import AnyPath, load_archive, save_archive
from funbialign.timegrid import on_even_grid, step_label, time_label
from funbialign.timezones import in_zone, zone_name

# Beyond this, sums of squares overflow.
LARGEST_VALUE = 1e100


@dataclass(frozen=True, eq=False, repr=False)
class Curves:
    """Named curves. Each has a (points, channels) array of values, NaN at gaps, and a time per point."""

    names: tuple[Hashable, ...]
    values: tuple[np.ndarray, ...]
    times: tuple[pd.Index, ...]
    channels: tuple[str, ...] = ("value",)
    unit: str = ""

    @classmethod
    def of(cls, data: Any, *, unit: str = "") -> Self:
        """Copy arrays, lists or pandas objects into curves.

        A 1-D array or Series is one curve; a list or dict of those is several; a DataFrame has a curve
        per column; a 2-D array has a curve per row. A DataFrame inside a list or dict is one curve with
        a channel per column. Curves keep their own unit unless another is given.

        >>> Curves.of({"a": [1, 2, None, 4], "b": [5, 6]})
        <Curves: 2 curves, 6 points, from 0 to 3, step 1, 1 missing in 1 gap>
        """
        if isinstance(data, cls):
            return replace(data, unit=unit) if unit else data
        named = _named(data)
        if not named:
            raise InputError("there are no curves. Pass at least one.")
        names = tuple(name.item() if isinstance(name, np.generic) else name for name, _ in named)
        if len(set(names)) < len(names):
            twice = pd.Index(names)[pd.Index(names).duplicated()]
            raise InputError(f"two curves are named {listing(twice[:1])}. Give each its own name.")
        channels = _channels(named[0][1])
        times, values = [], []
        for name, curve in named:
            with concerning(f"curve {name!r}"):
                if sorted(_channels(curve)) != sorted(channels):
                    raise InputError(f"its channels differ from the first curve's ({listing(channels)}).")
                axis, numbers = on_even_grid(*_observations(curve, channels))
            times.append(axis)
            values.append(numbers)
        return cls(names, tuple(values), tuple(times), channels, unit)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<Curves: {self.describe()}>"

    def describe(self) -> str:
        """Curves, points, time span, step and gaps, in one line."""
        missing = [np.isnan(values).any(axis=1) for values in self.values]
        n_missing = sum(int(flags.sum()) for flags in missing)
        n_gaps = sum(int((np.diff(flags, prepend=False) & flags).sum()) for flags in missing)
        parts = [_count(len(self), "curve"), _count(sum(map(len, self.values)), "point")]
        if len(self.channels) > 1:
            parts.insert(1, _count(len(self.channels), "channel"))
        axes = [axis for axis in self.times if len(axis)]
        if axes and len({axis.dtype.kind for axis in axes}) == 1:
            first, last = min(axis[0] for axis in axes), max(axis[-1] for axis in axes)
            parts.append(f"from {time_label(first)} to {time_label(last)}")
            parts.append(f"step {step_label(max(axes, key=len))}")
        parts.append(f"{n_missing:,} missing in {_count(n_gaps, 'gap')}" if n_gaps else "no gaps")
        return ", ".join(parts)

    def save(self, path: AnyPath) -> None:
        save_archive(path, "curves", *pack_curves(self))

    @staticmethod
    def load(path: AnyPath) -> "Curves":
        return unpack_curves(*load_archive(path, "curves"))


def pack_curves(curves: Curves) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """Curves as a JSON header and plain arrays, so that opening them never unpickles."""
    zones = [None if getattr(axis, "tz", None) is None else zone_name(axis) for axis in curves.times]
    header = {
        "names": [name if isinstance(name, int | float) else str(name) for name in curves.names],
        "channels": curves.channels,
        "unit": curves.unit,
        "time_names": [None if axis.name is None else str(axis.name) for axis in curves.times],
        "time_zones": zones,
    }
    arrays = {}
    for index, (values, axis, zone) in enumerate(zip(curves.values, curves.times, zones, strict=True)):
        plain = (axis if zone is None else axis.tz_convert(None)).to_numpy()
        arrays[f"values_{index}"] = values
        arrays[f"times_{index}"] = np.array([str(t) for t in plain]) if plain.dtype == object else plain
    return header, arrays


def unpack_curves(header: dict[str, Any], arrays: dict[str, np.ndarray]) -> Curves:
    times = []
    for index, (name, zone) in enumerate(zip(header["time_names"], header["time_zones"], strict=True)):
        axis = pd.Index(arrays[f"times_{index}"], name=name)
        times.append(axis if zone is None else in_zone(axis, zone))
    values = tuple(arrays[f"values_{index}"] for index in range(len(times)))
    return Curves(tuple(header["names"]), values, tuple(times), tuple(header["channels"]), header["unit"])


def _count(number: int, noun: str) -> str:
    return f"1 {noun}" if number == 1 else f"{number:,} {noun}s"


def _named(data: Any) -> list[tuple[Any, Any]]:
    if isinstance(data, pd.DataFrame | Mapping):
        return list(data.items())
    if isinstance(data, pd.Series):
        return [(0 if data.name is None else data.name, data)]
    if isinstance(data, str | bytes) or not hasattr(data, "__len__") or getattr(data, "ndim", 1) == 0:
        raise InputError(
            f"curves must be an array, list, dict, Series or DataFrame, not {type(data).__name__}. "
            "To read a file, use funbialign.data.read_curves."
        )
    if len(data) and np.ndim(data[0]) == 0:
        return [(0, data)]
    return [
        (curve.name if isinstance(curve, pd.Series) and curve.name is not None else index, curve)
        for index, curve in enumerate(data)
    ]


def _channels(curve: Any) -> tuple[str, ...]:
    return tuple(map(str, curve.columns)) if isinstance(curve, pd.DataFrame) else ("value",)


def _observations(curve: Any, channels: tuple[str, ...]) -> tuple[pd.Index, np.ndarray]:
    if isinstance(curve, pd.DataFrame):
        columns = curve.rename(columns=str)
        return curve.index, np.column_stack([_numbers(columns[name]) for name in channels])
    values = _numbers(curve)
    return (curve.index if isinstance(curve, pd.Series) else pd.RangeIndex(len(values))), values[:, None]


def _numbers(curve: Any) -> np.ndarray:
    if np.ndim(curve) != 1:
        raise InputError("it must be one-dimensional. For several channels, pass a list of DataFrames.")
    series = pd.Series(curve)
    if series.dtype.kind in "Mmc":
        raise InputError(f"it holds {series.dtype}, not real numbers. Times belong in the index.")
    try:
        values = pd.to_numeric(series).to_numpy(dtype=float, na_value=np.nan)
    except (ValueError, TypeError) as error:
        raise InputError(f"it must hold only numbers ({error}). Mark missing values with NaN.") from None
    values = np.where(np.isfinite(values), values, np.nan)
    if (np.abs(values) > LARGEST_VALUE).any():
        raise InputError(f"it has values beyond {LARGEST_VALUE:g}. Rescale it, or mark them as missing.")
    return values
