"""Finding the windows nearest to a shape."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from funbialign.compiled import kernel
from funbialign.discovery.portions import Portions

# Relative to a shape's own squared norm, smaller distances are rounding error.
EXACT_MATCH = 1e-9


class Matcher:
    """Squared distances from any shape to all portions, by overlap-save convolution."""

    def __init__(self, portions: Portions) -> None:
        self.portions = portions
        values = portions.windows.values
        self.energies = np.full(values.shape[1], np.inf)
        for block in portions.blocks():
            self.energies[block] = np.sum(portions.vectors(block) ** 2, axis=1)
        self._size = 1 << (4 * portions.length).bit_length()
        self._step = self._size - portions.length + 1
        padded = np.pad(values, ((0, 0), (0, self._size - 1)), constant_values=np.nan)
        blocks = sliding_window_view(padded, self._size, axis=1)[:, :: self._step]
        # Shapes sum to zero, so each block may be moved to zero, where it keeps its precision.
        levels = np.fmin.reduce(blocks, axis=2, keepdims=True)
        self._spectra = np.fft.rfft(np.nan_to_num(blocks - levels))

    def nearest(
        self, shape: np.ndarray, fewest: int, mean_limit: float, more: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Positions, none an acolyte of another, and their distances relative to the shape's squared norm.

        They are taken nearest first: `fewest`, then until their mean distance passes `mean_limit`, then
        `more`; or until there are none left.
        """
        norm = shape @ shape
        spectrum = np.fft.rfft(shape.reshape(-1, 1, self.portions.length), self._size).conj()
        products = np.fft.irfft((self._spectra * spectrum).sum(axis=0), self._size)
        distances = np.empty(len(self.energies))
        _distances(products, self._step, self.energies, self.portions.windows.gains, norm, distances)
        reach, width = self.portions.length // 2, int(len(distances) ** 0.5)
        lowest = np.minimum.reduceat(distances, np.arange(0, len(distances), width))
        positions = np.empty(len(distances) // (reach + 1) + 1, int)
        picked = np.empty(len(positions))
        count = _pick(distances, lowest, width, reach, (fewest, mean_limit, more), positions, picked)
        return positions[:count], picked[:count]


@kernel
def _distances(
    products: np.ndarray, step: int, energies: np.ndarray, gains: np.ndarray, norm: float, out: np.ndarray
) -> None:
    for block in range(len(products)):
        first, stop = block * step, (block + 1) * step
        part, energy, gain, product = (
            out[first:stop],
            energies[first:stop],
            gains[first:stop],
            products[block],
        )
        for i in range(len(part)):
            part[i] = max(1 + (energy[i] - 2 * gain[i] * product[i]) / norm, EXACT_MATCH)


@kernel
def _pick(
    distances: np.ndarray,
    lowest: np.ndarray,
    width: int,
    reach: int,
    rule: tuple[int, float, int],
    positions: np.ndarray,
    picked: np.ndarray,
) -> int:
    """`lowest` holds the least of each `width` distances, so a pick reads about √n of them."""
    fewest, mean_limit, more = rule
    count, total = 0, 0.0
    while more:
        first = _first_least(lowest) * width
        position = first + _first_least(distances[first : first + width])
        if distances[position] == np.inf:
            break
        positions[count], picked[count] = position, distances[position]
        total += distances[position]
        count += 1
        more -= count > fewest and total > mean_limit * count
        begin, end = max(position - reach, 0), min(position + reach + 1, len(distances))
        distances[begin:end] = np.inf
        for block in range(begin // width, (end - 1) // width + 1):
            part = distances[block * width : (block + 1) * width]
            lowest[block] = part[_first_least(part)]
    return count


@kernel
def _first_least(values: np.ndarray) -> int:
    place, least = 0, np.inf
    for index, value in enumerate(values):
        if value < least:
            place, least = index, value
    return place
