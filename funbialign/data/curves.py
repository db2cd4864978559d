"""The public `Curves`, which can also be made from other libraries' objects."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Protocol, Self, TypeAlias

from numpy.typing import ArrayLike

from funbialign.core import curves as core
from funbialign.core.errors import InputError
from funbialign.data.read.asking import read, warn_of
from funbialign.data.read.objects import draft_of, first_rows_of
from funbialign.options import OptionValue, ReadOptions

logger = logging.getLogger(__name__)


class ForeignData(Protocol):
    """An object of xarray, polars or scikit-fda."""

    @property
    def shape(self) -> tuple[int, ...]: ...


class Curves(core.Curves):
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
        checked = ReadOptions.checked(options | {"unit": unit or None})
        reading = read(partial(draft_of, data), checked, partial(first_rows_of, data))
        if remarks := reading.remarks():
            level = logging.WARNING if reading.is_surprising() else logging.INFO
            logger.log(level, "%s; %s.", "; ".join(remarks), reading.curves.describe())
        warn_of(reading.account.doubts)
        if not isinstance(data, core.Curves):
            return cls(**vars(reading.curves))
        raw = (
            data.unsmoothed
            and read(partial(draft_of, replace(data, values=data.unsmoothed)), checked).curves.values
        )
        return replace(
            cls(**vars(reading.curves)), preparation=data.preparation, unsmoothed=raw, rounding=data.rounding
        )


CurvesLike: TypeAlias = core.Curves | ArrayLike | Sequence[object] | Mapping[Any, object] | ForeignData


def as_curves(data: CurvesLike) -> Curves:
    """For a function whose argument `curves` takes anything that `Curves.of` does."""
    try:
        return Curves.of(data)
    except InputError as error:
        hint = "\nPass funbialign.Curves.of(curves, ...) with one of these options." if error.remedies else ""
        raise InputError(error.cause + hint, error.remedies) from None
