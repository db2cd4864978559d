"""Smoothing, as a step of its own before discovery. Gaps stay gaps; time is counted in grid steps."""

from collections.abc import Callable
from dataclasses import replace
from inspect import signature
from numbers import Real

import numpy as np

from funbialign.core.curves import Curves, CurvesLike
from funbialign.core.errors import InputError, unknown
from funbialign.data.curves import as_curves
from funbialign.data.smoothing.local_linear import binned_local_linear, local_linear
from funbialign.data.smoothing.spline import smoothing_spline

# Each takes all the series at once, NaN at gaps, and its settings by keyword.
SMOOTHERS: dict[str, Callable[..., list[np.ndarray]]] = {
    "local_linear": local_linear,
    "binned": binned_local_linear,
    "spline": smoothing_spline,
}


def smooth(curves: CurvesLike, method: str, **settings: float) -> Curves:
    """Smooth every curve and channel. Gaps stay gaps.

    Parameters
    ----------
    curves
        Arrays, lists, tables or `Curves`: anything that `Curves.of` takes.
    method
        "local_linear": Gaussian local linear regression. "binned": its binned approximation, which the
        paper's inflation counts come from. "spline": a cubic smoothing spline.
    **settings
        The `bandwidth` of the first two, by default 1.5 steps; or the spline's `penalty`, by default one for
        all curves, chosen by GCV.

    Returns
    -------
    Curves
        On the same grids.

    Raises
    ------
    InputError
        If the method or a setting is unknown, or not positive.

    Examples
    --------
    >>> from funbialign.data import smooth
    >>> smooth([0, 1, None, 3, 4], "spline").values[0].ravel().round(6) + 0
    array([ 0.,  1., nan,  3.,  4.])
    """
    check_settings(method, settings)
    data = as_curves(curves)
    smoothed = iter(SMOOTHERS[method]([series for values in data.values for series in values.T], **settings))
    values = tuple(np.column_stack([next(smoothed) for _ in curve.T]) for curve in data.values)
    done = "smooth", {"method": method} | {name: float(value) for name, value in settings.items()}
    return replace(
        data, values=values, preparation=(*data.preparation, done), unsmoothed=data.unsmoothed or data.values
    )


def check_settings(method: str, settings: dict[str, float]) -> None:
    if method not in SMOOTHERS:
        raise unknown("smoothing method", method, SMOOTHERS)
    known = list(signature(SMOOTHERS[method]).parameters)[1:]
    for name, value in settings.items():
        if name not in known:
            raise unknown(f"{method} setting", name, known)
        if not isinstance(value, Real) or not 0 < float(value) < np.inf:
            raise InputError(f"{name} must be a positive number, not {value!r}.")
