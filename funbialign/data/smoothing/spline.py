"""The cubic smoothing spline, in Reinsch's banded form.

SciPy's make_smoothing_spline fits the same curve, but does not give the degrees of freedom that are
needed to choose one penalty for several curves.
"""

import logging

import numpy as np
from scipy.linalg import cho_solve_banded, cholesky_banded

from funbialign.core.compiled import kernel

logger = logging.getLogger(__name__)

PENALTIES = 10 ** np.linspace(-4, 4, 41)
FEWEST_POINTS = 5


def smoothing_spline(series: list[np.ndarray], *, penalty: float | None = None) -> list[np.ndarray]:
    if penalty is None:
        penalty = best_penalty(series)
        logger.info("Generalised cross-validation chose the penalty 10^%.1f.", np.log10(penalty))
    return [_fit(values, penalty)[0] for values in series]


def best_penalty(series: list[np.ndarray]) -> float:
    """The penalty with the lowest mean GCV over the series."""
    scores = [sum(_fit(values, penalty)[1] for values in series) for penalty in PENALTIES]
    return float(PENALTIES[np.argmin(scores)])


def _fit(values: np.ndarray, penalty: float) -> tuple[np.ndarray, float]:
    """The fitted values and their GCV. Solves (R + penalty QᵀQ) curvature = Qᵀy, with bands stored by row."""
    knots = np.flatnonzero(np.isfinite(values))
    if len(knots) < FEWEST_POINTS:
        return values, 0.0
    widths = np.diff(knots).astype(float)
    before, after = 1 / widths[:-1], 1 / widths[1:]
    centre = -before - after
    roughness = np.zeros((3, len(centre)))
    roughness[0] = before**2 + centre**2 + after**2
    roughness[1, :-1] = centre[:-1] * before[1:] + after[:-1] * centre[1:]
    roughness[2, :-2] = after[:-2] * before[2:]
    system = penalty * roughness
    system[0] += (widths[:-1] + widths[1:]) / 3
    system[1, :-1] += widths[1:-1] / 6
    factor = cholesky_banded(system, lower=True)
    curvature = cho_solve_banded((factor, True), np.diff(np.diff(values[knots]) / widths))
    residuals = penalty * np.diff(np.pad(np.diff(np.pad(curvature, 1)) / widths, 1))

    inverse = np.zeros((3, len(centre) + 2))
    _invert_band(np.ascontiguousarray(factor), inverse)
    # The trace of a product of symmetric matrices: bands off the diagonal count twice.
    residual_freedom = penalty * np.sum(roughness * inverse[:, :-2] * [[1], [2], [2]])
    fitted = values.copy()
    fitted[knots] -= residuals
    return fitted, float(len(knots) * np.sum(residuals**2) / residual_freedom**2)


@kernel
def _invert_band(factor: np.ndarray, inverse: np.ndarray) -> None:
    """The central bands of the inverse, from the Cholesky factor (Hutchinson and de Hoog's recursion)."""
    for i in range(factor.shape[1] - 1, -1, -1):
        first, second = factor[1, i] / factor[0, i], factor[2, i] / factor[0, i]
        inverse[2, i] = -first * inverse[1, i + 1] - second * inverse[0, i + 2]
        inverse[1, i] = -first * inverse[0, i + 1] - second * inverse[1, i + 1]
        inverse[0, i] = 1 / factor[0, i] ** 2 - first * inverse[1, i] - second * inverse[2, i]
