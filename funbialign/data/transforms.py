"""Changing what the values measure, so that curves of unlike sizes, or bursts, can be compared."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.ndimage import gaussian_filter1d

from funbialign.core.curves import Curves, CurvesLike
from funbialign.core.errors import InputError, listing, unknown
from funbialign.core.gaps import bridged
from funbialign.data.curves import as_curves
from funbialign.options import TRANSFORMS

logger = logging.getLogger(__name__)

# The spectrum is averaged over stretches of so many points. No wave is taken to be shorter than the second.
STRETCH, SHORTEST_PERIOD = 512, 4
# Curves dwarf the rest if they vary so many times as much as the middle one, and are at most this share.
DWARFING, FEW = 20, 1 / 4


def transform(curves: CurvesLike, method: str, *, period: float | None = None) -> Curves:
    """Transform the values of every curve and channel.

    Parameters
    ----------
    curves
        Arrays, lists, tables or `Curves`: anything that `Curves.of` takes.
    method
        "log" takes the natural logarithm. "asinh" is like it for large values, and also takes zero and
        negative ones. "standardise" gives each curve a mean of 0 and a standard deviation of 1. "envelope"
        gives the amplitude of an oscillation, for bursts whose single waves differ.
    period
        For the envelope, the length of one wave in points. By default that of the strongest oscillation.

    Returns
    -------
    Curves
        On the same grids, with the same gaps. They record the transform, so that `Motifs.match` repeats it.

    Raises
    ------
    InputError
        If the method is not known, or the logarithm meets a value that is not positive.

    Examples
    --------
    >>> from funbialign.data import transform
    >>> transform([1, 3, 1, 3], "standardise").values[0].ravel()
    array([-1.,  1., -1.,  1.])
    """
    if method not in TRANSFORMS:
        raise unknown("transform", method, TRANSFORMS)
    if period is not None and (method != "envelope" or not 2 <= period < np.inf):
        raise InputError("period is only for the envelope, and must be at least 2 points. Change or drop it.")
    data = as_curves(curves)
    named = zip(data.names, data.values, strict=True)
    if method == "log" and (lacking := [name for name, values in named if (values <= 0).any()]):
        raise InputError(
            f"the logarithm needs positive values, which {listing(lacking, 5)} do not all have. Use asinh."
        )
    if method == "envelope" and period is None:
        period = _strongest_period(data)
        logger.info("The envelope is that of waves of about %.3g points.", period)
    changes: dict[str, Callable[[np.ndarray], np.ndarray]] = {
        "log": np.log,
        "asinh": np.arcsinh,
        "standardise": _standardised,
        "envelope": partial(_envelope, period=period or SHORTEST_PERIOD),
    }
    change = changes[method]
    quantity = data.unit or "value"
    return replace(
        data,
        values=tuple(change(values) if np.isfinite(values).any() else values for values in data.values),
        rounding=(),
        # What smoothing kept above zero may have no logarithm, and then stays smoothed.
        unsmoothed=tuple(
            change(np.where((raw <= 0) & (method == "log"), values, raw)) if np.isfinite(raw).any() else raw
            for raw, values in zip(data.unsmoothed, data.values, strict=False)
        ),
        unit=f"Standardised {quantity}" if method == "standardise" else f"{method} of {quantity}",
        preparation=(
            *data.preparation,
            ("transform", {"method": method, "period": period and float(period)}),
        ),
    )


def warn_of_giants(curves: Curves) -> None:
    sizes = np.array(
        [np.nan_to_num(bridged(one)).std(axis=0).max() if len(one) else 0 for one in curves.values]
    )
    usual = np.median(sizes[sizes > 0]) if sizes.any() else np.inf
    giants = np.argsort(-sizes)[: np.count_nonzero(sizes > DWARFING * usual)]
    if 0 < len(giants) <= FEW * np.count_nonzero(sizes):
        logger.warning(
            "A few curves dwarf the rest: %s vary up to %s times as much as most, and will flatten the "
            "others in every figure. Set the option transform to asinh or standardise, or leave them out "
            "with exclude. In Python, use funbialign.data.transform.",
            listing([curves.names[place] for place in giants], 5),
            f"{sizes.max() / usual:,.0f}",
        )


def _standardised(values: np.ndarray) -> np.ndarray:
    seen = np.ma.masked_invalid(values)
    spread = seen.std(axis=0).filled(0)
    return (values - seen.mean(axis=0).filled(0)) / np.where(spread > 0, spread, 1)


def _envelope(values: np.ndarray, period: float) -> np.ndarray:
    """The amplitude of a sine that has the local variance around the local mean."""
    filled, local_mean = np.nan_to_num(bridged(values)), partial(gaussian_filter1d, sigma=period, axis=0)
    power = local_mean((filled - local_mean(filled)) ** 2)
    return np.where(np.isnan(values), np.nan, np.sqrt(2 * power))


def _strongest_period(curves: Curves) -> float:
    """In the changes from point to point, in which a wandering baseline counts for little."""
    from scipy.signal import welch

    changes = np.concatenate([np.nan_to_num(np.diff(values, axis=0)) for values in curves.values])
    if len(changes) < 2 * SHORTEST_PERIOD:
        return SHORTEST_PERIOD
    frequencies, power = welch(_standardised(changes), nperseg=min(STRETCH, len(changes)), axis=0)
    return max(1 / frequencies[2 + power[2:].sum(axis=1).argmax()], SHORTEST_PERIOD)
