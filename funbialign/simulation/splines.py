"""Random B-spline curves."""

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline

from funbialign.core.errors import InputError, whole_number

Seed = int | list[int] | np.random.Generator


@dataclass(frozen=True)
class SplineModel:
    """Random B-splines on evenly spaced knots.

    Curves and motifs are handled as rows of coefficients, and evaluated at t = 0, 1, 2, ...

    Parameters
    ----------
    order
        The degree plus one.
    knot_spacing
        In points.
    beta, bounds
        The coefficients follow the Beta law of these two parameters, stretched over the bounds.

    Raises
    ------
    InputError
        If a setting is out of range.

    Examples
    --------
    >>> from funbialign.simulation import SplineModel
    >>> SplineModel(knot_spacing=5).points(10)
    41
    """

    order: int = 3
    knot_spacing: int = 10
    beta: tuple[float, float] = (0.45, 0.45)
    bounds: tuple[float, float] = (-15.0, 15.0)

    def __post_init__(self) -> None:
        whole_number("order", self.order, 2)
        whole_number("knot_spacing", self.knot_spacing, 1)
        if min(self.beta) <= 0 or self.bounds[0] >= self.bounds[1]:
            raise InputError("beta must be two positive numbers, and bounds a lower and a higher number.")

    def draw(self, count: int, length: int, seed: Seed) -> np.ndarray:
        """Draw the coefficients of some curves or motifs.

        Parameters
        ----------
        count
            How many.
        length
            Points in each: a multiple of the knot spacing, plus 1.
        seed
            Anything that `numpy.random.default_rng` takes.

        Returns
        -------
        numpy.ndarray
            A row for each.

        Raises
        ------
        InputError
            If the length does not end on a knot.

        Examples
        --------
        >>> from funbialign.simulation import SplineModel
        >>> SplineModel().draw(2, 41, seed=0).shape
        (2, 6)
        """
        intervals, remainder = divmod(whole_number("length", length, 2) - 1, self.knot_spacing)
        if remainder:
            nearest = [k * self.knot_spacing + 1 for k in (max(intervals, 1), max(intervals, 1) + 1)]
            raise InputError(
                f"a length of {length} points does not end on a knot, with knots every {self.knot_spacing}. "
                f"Choose {nearest[0]} or {nearest[1]}, or another knot_spacing."
            )
        shape = (whole_number("count", count, 0), intervals + self.order - 1)
        low, high = self.bounds
        return low + (high - low) * np.random.default_rng(seed).beta(*self.beta, shape)

    def points(self, n_coefficients: int) -> int:
        """Count the points that some consecutive coefficients determine.

        Parameters
        ----------
        n_coefficients
            How many there are.

        Returns
        -------
        int
            The number of points.

        Examples
        --------
        >>> from funbialign.simulation import SplineModel
        >>> SplineModel().points(6)
        41
        """
        return (n_coefficients - self.order + 1) * self.knot_spacing + 1

    def evaluate(self, coefficients: np.ndarray, *, derivative: int = 0) -> np.ndarray:
        """Turn coefficients into curves.

        Parameters
        ----------
        coefficients
            A row per curve.
        derivative
            Its order; 0 gives the values.

        Returns
        -------
        numpy.ndarray
            A row per curve.

        Examples
        --------
        >>> from funbialign.simulation import SplineModel
        >>> model = SplineModel()
        >>> model.evaluate(model.draw(2, 41, seed=0)).shape
        (2, 41)
        """
        grid = np.arange(self.points(coefficients.shape[-1]), dtype=float)
        knots = np.pad(grid[:: self.knot_spacing], self.order - 1, mode="edge")
        return BSpline(knots, coefficients.T, self.order - 1)(grid, nu=derivative).T
