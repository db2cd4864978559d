"""Looking for a shape that the user gives as values."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from funbialign.api.motifs import Motifs, check_tolerance, matches_in
from funbialign.core.curves import CurvesLike
from funbialign.core.errors import InputError, concerning, listing
from funbialign.data.curves import as_curves
from funbialign.search.matching import Rules, rule_for_shape
from funbialign.search.repair import as_measured
from funbialign.search.track import plain_scaling


def match(
    pattern: ArrayLike,
    curves: CurvesLike,
    *,
    tolerance: float | None = None,
    stretch: bool = True,
    ignore_amplitude: bool = False,
) -> Motifs:
    """Look for a shape of one's own, at any level.

    Parameters
    ----------
    pattern
        A value per point, or a column per channel, in the curves' units and at their step.
    curves
        Arrays, lists, tables or `Curves`: anything that `Curves.of` takes.
    tolerance
        The largest distance of an occurrence: its mean squared difference from the pattern, as a share of
        the mean of their two variances. By default 0.25, or less if the distances leap before that.
    stretch
        Let occurrences be up to half again longer or shorter.
    ignore_amplitude
        Match shapes whatever their size.

    Returns
    -------
    Motifs
        The pattern is motif 1.

    Raises
    ------
    InputError
        If the pattern is flat, has gaps, or has other channels than the curves.

    Examples
    --------
    >>> import funbialign
    >>> funbialign.match([0, 4, 1, 3], [0, 4, 1, 3, 2, 2, 2, 7, 11, 8, 10, 9]).occurrences.start.tolist()
    [0, 7]
    """
    check_tolerance(tolerance)
    data = as_curves(curves)
    with concerning("pattern"):
        values = _pattern_values(pattern, data.channels)
    scaling = plain_scaling(as_measured(data, warn=False))
    rule = rule_for_shape(
        (values * scaling.mixing.diagonal()).T, len(values), stretch, bool(ignore_amplitude)
    )
    table = pd.DataFrame({"motif": [1], "length": len(values)})
    rules, length = Rules(scaling, {1: rule}, compete=False), None if stretch else len(values)
    return matches_in(data, length, table, rules, tolerance, bool(ignore_amplitude), {1: values})


def _pattern_values(pattern: Any, channels: tuple[str, ...]) -> np.ndarray:
    if isinstance(pattern, pd.DataFrame) and sorted(map(str, pattern.columns)) == sorted(channels):
        pattern = pattern.rename(columns=str)[list(channels)]
    try:
        values = np.array(pattern, float, ndmin=1)
    except (TypeError, ValueError):
        raise InputError("it must be an array of numbers.") from None
    values = values[:, None] if values.ndim == 1 else values
    if values.shape[1:] != (len(channels),):
        raise InputError(f"it must have a row per point and a column for each of {listing(channels)}.")
    if not np.isfinite(values).all():
        raise InputError("it has missing values. Fill them, or pass a part without any.")
    if len(values) < 2 or not np.ptp(values, axis=0).any():
        raise InputError("it is flat, and so has no shape to look for. Pass values that vary.")
    return values
