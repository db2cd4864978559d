"""The functional mean squared residue of a set of portions."""

import numpy as np
from numpy.typing import ArrayLike

from funbialign.errors import InputError


def fmsr(portions: ArrayLike, *, adjusted: bool = True) -> float:
    """The fMSR of portions given one per row: 0 if they differ only by vertical shifts.

    The adjusted score, which the `fmsr` column of a result holds, does not grow with the number of
    portions: it is the mean score of all their pairs.

    >>> fmsr([[0, 1, 2], [5, 6, 7]])
    0.0
    >>> fmsr([[0, 2], [0, 0]])
    0.25
    """
    values = np.asarray(portions, dtype=float)
    if values.ndim != 2 or len(values) < 2 or not values.size or not np.isfinite(values).all():
        raise InputError("portions must be two or more rows of equal length, without missing values.")
    centred = values - values.mean(axis=1, keepdims=True)
    score = float(np.mean((centred - centred.mean(axis=0)) ** 2))
    return score * len(values) / (2 * (len(values) - 1)) if adjusted else score
