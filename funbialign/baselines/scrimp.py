"""SCRIMP-MP: motifs from the matrix profile, extracted as the R package tsmp does."""

import math

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from funbialign.core.compiled import kernel
from funbialign.core.errors import InputError, whole_number


class MatrixProfile:
    """Each window's nearest neighbour in one curve, by z-normalised Euclidean distance.

    SCRIMP run to the end is exact, so any exact self-join gives the same profile. This one is tested against
    stumpy's, which takes half a minute to compile in every process.

    Parameters
    ----------
    curve
        Without gaps.
    length
        Points in a window. Neighbours start more than half of that apart.

    Attributes
    ----------
    distances, neighbours
        For each window, how far its neighbour is, and where it starts.

    Raises
    ------
    InputError
        If the curve has gaps, or is shorter than two windows.

    Examples
    --------
    >>> from funbialign.baselines import MatrixProfile
    >>> profile = MatrixProfile([0, 5, 1, 9, 2, 2, 3, 8, 0, 10, 2, 18, 7], length=4)
    >>> int(profile.neighbours[0])
    8
    """

    def __init__(self, curve: ArrayLike, length: int) -> None:
        values = np.asarray(curve, dtype=float)
        self.length = whole_number("length", length, 4)
        if values.ndim != 1 or len(values) < 2 * length or not np.isfinite(values).all():
            raise InputError(f"SCRIMP-MP needs one curve without gaps, of at least {2 * length} points.")
        self._zone = math.ceil(length / 2)
        windows = sliding_window_view(values, length)
        centred, deviations = windows - windows.mean(axis=1, keepdims=True), windows.std(axis=1)
        gains = 1 / np.where(np.ptp(windows, axis=1) > 0, deviations, np.inf)
        self._shapes = centred * gains[:, None]
        self._squares = np.einsum("ij,ij->i", self._shapes, self._shapes)

        # From one window to the next, as in Zimmerman and others' SCAMP.
        rises = np.append(0, values[length:] - values[:-length]) / 2
        excesses = np.append(0, centred[1:, -1] + centred[:-1, 0])
        first_row = centred @ centred[0]
        diagonals, self.neighbours = np.append(first_row[:0:-1], first_row), np.full(len(windows), -1)
        least = np.full(len(windows), np.inf)
        _join(rises, excesses, gains, self._squares, self._zone, diagonals, least, self.neighbours)
        self.distances = np.linalg.norm(self._shapes - self._shapes[self.neighbours], axis=1)
        self.distances[self.neighbours < 0] = np.inf

    def motifs(self, neighbours: int, radius: float, most: int = 50) -> pd.DataFrame:
        """Extract motifs: each is a pair of mutual nearest neighbours, and further windows near its first.

        Parameters
        ----------
        neighbours
            The most windows added to a pair.
        radius
            How far they may lie, as a multiple of the pair's distance.
        most
            So many motifs at most.

        Returns
        -------
        pandas.DataFrame
            A row per occurrence: motif (from 1), curve, start and stop.

        Examples
        --------
        >>> from funbialign.baselines import MatrixProfile
        >>> profile = MatrixProfile([0, 5, 1, 9, 2, 2, 3, 8, 0, 10, 2, 18, 7], length=4)
        >>> profile.motifs(neighbours=0, radius=2, most=1).start.tolist()
        [0, 8]
        """
        starts = np.arange(len(self.distances))
        seeds = starts[(self.neighbours > starts) & (self.neighbours[self.neighbours] == starts)]
        used = np.zeros(len(starts), bool)
        found: list[list[int]] = []
        for seed in seeds[np.argsort(self.distances[seeds], kind="stable")]:
            if len(found) < most and not used[seed] and not used[self.neighbours[seed]]:
                found.append(self._members(seed, neighbours, radius))
                for member in found[-1]:
                    used[_around(member, self._zone)] = True
        rows = [(i, 0, s, s + self.length) for i, members in enumerate(found, 1) for s in sorted(members)]
        return pd.DataFrame(rows, columns=["motif", "curve", "start", "stop"], dtype=int)

    def _members(self, seed: int, neighbours: int, radius: float) -> list[int]:
        members = [seed, self.neighbours[seed]]
        squared = self._squares + self._squares[seed] - 2 * (self._shapes @ self._shapes[seed])
        rounding = 1e-12 * self._squares[seed]  # or exact copies would lie beyond a radius of 0
        squared[squared > (radius * self.distances[seed]) ** 2 + rounding] = np.inf
        for member in members:
            squared[_around(member, self._zone)] = np.inf
        while len(members) < neighbours + 2 and np.isfinite(squared.min()):
            members.append(int(squared.argmin()))
            squared[_around(members[-1], self._zone - 1)] = np.inf
        return members


@kernel
def _join(
    rises: np.ndarray,
    excesses: np.ndarray,
    gains: np.ndarray,
    squares: np.ndarray,
    zone: int,
    diagonals: np.ndarray,
    least: np.ndarray,
    neighbours: np.ndarray,
) -> None:
    """Row by row, each covariance follows from the one before it on its diagonal."""
    count = len(gains)
    for row in range(count):
        covariances = diagonals[count - 1 - row :]
        rise, excess, gain, square = rises[row], excesses[row], 2 * gains[row], squares[row]
        for column in range(count):
            covariances[column] += rise * excesses[column] + excess * rises[column]
        for column in range(count):
            distance = square + squares[column] - gain * gains[column] * covariances[column]
            is_nearer = (distance < least[column]) & (abs(column - row) > zone)
            least[column] = distance if is_nearer else least[column]
            neighbours[column] = row if is_nearer else neighbours[column]


def _around(start: int, reach: int) -> slice:
    return slice(max(start - reach, 0), start + reach + 1)
