"""The one in-memory form of the data: named curves on an even grid, with their time axes."""

import logging
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Protocol, Self, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from funbialign.files import AnyPath, load_archive, save_archive
from funbialign.reading.advice import describe, read, warn_of
from funbialign.reading.assembly import select_curves
from funbialign.reading.draft import Draft, Grid
from funbialign.reading.objects import draft_of
from funbialign.reading.options import ReadOptions
from funbialign.remedies import Dialect, speaking
from funbialign.timezones import in_zone, zone_name

logger = logging.getLogger(__name__)


class ForeignData(Protocol):
    """An object of xarray, polars or scikit-fda."""

    @property
    def shape(self) -> tuple[int, ...]: ...


OptionValue: TypeAlias = str | float | bool | Sequence[str | float] | None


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

    @classmethod
    def of(cls, data: "CurvesLike", *, unit: str = "", **options: OptionValue) -> Self:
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
        if isinstance(data, cls) and not options:
            return replace(data, unit=unit) if unit else data
        draft_with = partial(_draft_of_curves, data) if isinstance(data, Curves) else partial(draft_of, data)
        reading = read(draft_with, ReadOptions.checked(options | {"unit": unit or None}))
        if reading.draft.notes:
            logger.warning("%s; %s.", "; ".join(reading.draft.notes), describe(reading.grid))
        warn_of(reading.doubts)
        return cls(*reading.grid)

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
        return describe(Grid(self.names, self.values, self.times, self.channels, self.unit))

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


CurvesLike: TypeAlias = Curves | ArrayLike | Sequence[object] | Mapping[Hashable, object] | ForeignData


def as_curves(data: CurvesLike) -> Curves:
    """For a function whose argument `curves` takes anything that `Curves.of` does."""
    with speaking(Dialect.CURVES_ARGUMENT):
        return Curves.of(data)


def _draft_of_curves(curves: Curves, options: ReadOptions) -> Draft:
    markers = pd.to_numeric(pd.Series(options.missing), errors="coerce")
    frames = {
        name: pd.DataFrame(np.where(np.isin(values, markers), np.nan, values), times, list(curves.channels))
        for name, values, times in zip(curves.names, curves.values, curves.times, strict=True)
    }
    return Draft(select_curves(frames, options), unit=curves.unit, is_on_grid=True)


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
