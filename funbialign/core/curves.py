"""The one in-memory form of the data: named curves on an even grid, with their time axes."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from funbialign.core.errors import counted
from funbialign.core.files import AnyPath, load_archive, save_archive
from funbialign.core.times import step_label, time_label
from funbialign.core.timezones import in_zone, zone_name
from funbialign.core.units import PHYSICAL, unit_in, with_unit


class ForeignData(Protocol):
    """An object of xarray, polars or scikit-fda."""

    @property
    def shape(self) -> tuple[int, ...]: ...


@dataclass(frozen=True, eq=False, repr=False)
class Curves:
    """Named curves on even grids. `Curves.of` and `funbialign.data.read_curves` make them.

    Attributes
    ----------
    names
        One per curve.
    values
        For each curve, an array of (points, channels), with NaN at gaps.
    times
        For each curve, the time of each point.
    channels
        Their names, which all curves share.
    unit
        What the values are, for axis labels.
    preparation
        The calls of `funbialign.data.remove` and `smooth` that made them, as pairs of a name and arguments.
    unsmoothed
        After `smooth`, the values as they would be without it. The verdict on chance rests on these.
    rounding
        After `remove`, the step to which each channel had been rounded, for the same purpose.

    Examples
    --------
    >>> from funbialign import Curves
    >>> Curves.of([1, 2, 4]).values[0].shape
    (3, 1)
    """

    names: tuple[Hashable, ...]
    values: tuple[np.ndarray, ...]
    times: tuple[pd.Index, ...]
    channels: tuple[str, ...] = ("value",)
    unit: str = ""
    preparation: tuple[tuple[str, dict[str, Any]], ...] = ()
    unsmoothed: tuple[np.ndarray, ...] = ()
    rounding: tuple[float, ...] = ()
    # The reader builds on this class, so data/curves.py hands it down.
    _reader: ClassVar[Callable[..., "Curves"]]

    @classmethod
    def of(cls, data: "CurvesLike", *, unit: str = "", **options: object) -> "Curves":
        """Copy arrays, lists, or objects of pandas, xarray, polars or scikit-fda into curves.

        Parameters
        ----------
        data
            A 1-D array or Series is one curve; a list or dict of those is several; a 2-D array has a curve
            per row. A DataFrame is read like a file: a curve per column, unless it shows another layout.
            Inside a list or dict, it is one curve with a channel per column.
        unit
            What the values are. Curves keep their own unless another is given.
        **options
            Those of `funbialign.data.read_curves`, such as `time_column`, `repeats` or `bridge`.

        Returns
        -------
        Curves
            Sorted by time, with gaps where rows are missing.

        Raises
        ------
        InputError
            If the data leave doubt. It ends with options that settle the matter.

        Examples
        --------
        >>> from funbialign import Curves
        >>> Curves.of({"a": [1, 2, None, 4], "b": [5, 6]})
        <Curves: 2 curves, 6 points, from 0 to 3, step 1, 1 missing in 1 gap>
        """
        return cls._reader(data, unit, options)

    def __len__(self) -> int:
        return len(self.names)

    def __repr__(self) -> str:
        return f"<Curves: {self.describe()}>"

    def describe(self) -> str:
        """Sum the curves up.

        Returns
        -------
        str
            Curves, points, time span, step and gaps, in one line.

        Examples
        --------
        >>> from funbialign import Curves
        >>> Curves.of([1, 2, 4]).describe()
        '1 curve, 3 points, from 0 to 2, step 1, no gaps'
        """
        missing = [
            np.isnan(values).any(axis=1) for values in self.values if np.isnan(np.vdot(values, values))
        ]
        n_missing = sum(int(flags.sum()) for flags in missing)
        n_gaps = sum(int((np.diff(flags, prepend=False) & flags).sum()) for flags in missing)
        parts = [counted(len(self.names), "curve"), counted(sum(map(len, self.values)), "point")]
        if len(self.channels) > 1:
            parts.insert(1, counted(len(self.channels), "channel"))
        axes = [axis for axis in self.times if len(axis)]
        if axes and len({axis.dtype.kind for axis in axes}) == 1:
            first, last = min(axis[0] for axis in axes), max(axis[-1] for axis in axes)
            parts.append(f"from {time_label(first)} to {time_label(last)}")
            unit = unit_in(axes[0].name) if axes[0].dtype.kind == "f" else ""
            parts.append(f"step {step_label(max(axes, key=len)[:1000])} {unit}".rstrip())
        parts.append(f"{n_missing:,} missing in {counted(n_gaps, 'gap')}" if n_gaps else "no gaps")
        return ", ".join(parts)

    def save(self, path: AnyPath) -> None:
        """Write the curves to one file.

        Parameters
        ----------
        path
            Of an .npz file.

        Raises
        ------
        OSError
            If it cannot be written.

        Examples
        --------
        >>> from funbialign import Curves
        >>> import pathlib, tempfile
        >>> folder = pathlib.Path(tempfile.mkdtemp())
        >>> Curves.of([1, 2, 4]).save(folder / "curves.npz")
        """
        save_archive(path, "curves", *pack_curves(self))

    @staticmethod
    def load(path: AnyPath) -> "Curves":
        """Open curves that `save` wrote.

        Parameters
        ----------
        path
            Of an .npz file.

        Returns
        -------
        Curves
            With their times and time zones.

        Raises
        ------
        InputError
            If the file holds no curves, or is of a newer version.

        Examples
        --------
        >>> from funbialign import Curves
        >>> import pathlib, tempfile
        >>> folder = pathlib.Path(tempfile.mkdtemp())
        >>> Curves.of({"a": [1, 2, 4]}).save(folder / "curves.npz")
        >>> Curves.load(folder / "curves.npz").names
        ('a',)
        """
        return unpack_curves(*load_archive(path, "curves"))


CurvesLike: TypeAlias = Curves | ArrayLike | Sequence[object] | Mapping[Any, object] | ForeignData


def origins_of(curves: Curves) -> np.ndarray:
    """Where each curve starts when all are laid end to end."""
    sizes = np.array([len(values) for values in curves.values])
    return np.cumsum(sizes) - sizes


def pack_curves(curves: Curves) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """Curves as a JSON header and plain arrays, so that opening them never unpickles."""
    zones = [None if getattr(axis, "tz", None) is None else zone_name(axis) for axis in curves.times]
    header = {
        "names": [name if isinstance(name, int | float) else str(name) for name in curves.names],
        "channels": curves.channels,
        "unit": curves.unit,
        "preparation": curves.preparation,
        "rounding": curves.rounding,
        "time_names": [None if axis.name is None else str(axis.name) for axis in curves.times],
        "time_zones": zones,
    }
    arrays = {f"unsmoothed_{index}": values for index, values in enumerate(curves.unsmoothed)}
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
    preparation = tuple(map(tuple, header.get("preparation", ())))
    names, channels = tuple(header["names"]), tuple(header["channels"])
    unsmoothed = tuple(arrays[key] for index in range(len(times)) if (key := f"unsmoothed_{index}") in arrays)
    rounding = tuple(header.get("rounding", ()))
    return Curves(names, values, tuple(times), channels, header["unit"], preparation, unsmoothed, rounding)


def value_label(curves: Curves, channel: int = 0) -> str:
    """For an axis of values."""
    if len(curves.channels) > 1:
        return with_unit(curves.channels[channel])
    return f"Value ({curves.unit})" if PHYSICAL.fullmatch(curves.unit) else curves.unit or "Value"


def amplitude_label(curves: Curves) -> str:
    has_unit = len(curves.channels) == 1 and "transform" not in dict(curves.preparation)
    unit = unit_in(value_label(curves).partition(", ")[0]) if has_unit else ""
    return f"Amplitude ({unit})" if unit else "Amplitude"
