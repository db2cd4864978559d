"""The functional mean squared residue of a set of portions."""

import numpy as np
from numpy.typing import ArrayLike

from funbialign.core.errors import InputError


def fmsr(portions: ArrayLike, *, adjusted: bool = True) -> float:
    """The functional mean squared residue of some portions: 0 if they differ only by vertical shifts.

    Parameters
    ----------
    portions
        One per row.
    adjusted
        The adjusted score, which the column fmsr of a result holds, does not grow with the number of
        portions: it is the mean score of all their pairs.

    Returns
    -------
    float
        In squared units of the data.

    Raises
    ------
    InputError
        If there are fewer than two portions, or they have gaps.

    Examples
    --------
    >>> from funbialign import fmsr
    >>> fmsr([[0, 1, 2], [5, 6, 7]]), fmsr([[0, 2], [0, 0]])
    (0.0, 0.25)
    """
    try:
        values = np.asarray(portions, dtype=float)
    except ValueError:
        values = np.zeros(0)
    if values.ndim != 2 or len(values) < 2 or not values.size or not np.isfinite(values).all():
        raise InputError("portions must be two or more rows of equal length, without missing values.")
    centred = values - values.mean(axis=1, keepdims=True)
    score = float(np.mean((centred - centred.mean(axis=0)) ** 2))
    return score * len(values) / (2 * (len(values) - 1)) if adjusted else score
