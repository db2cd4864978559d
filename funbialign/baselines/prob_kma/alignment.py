"""Kernels that lay a motif along curves. A curve or motif is two rows: values and derivatives."""

from collections.abc import Iterator
from typing import NamedTuple, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from funbialign.core.compiled import kernel, summing_kernel


class Pieces(NamedTuple):
    """Curves of any lengths in one padded array, and the weight of each row in a dissimilarity."""

    data: np.ndarray
    lengths: np.ndarray
    weights: np.ndarray
    energies: np.ndarray  # per curve, the running sum of its weighted squares

    @classmethod
    def of(cls, pieces: list[np.ndarray], weights: np.ndarray) -> Self:
        lengths = np.array([piece.shape[1] for piece in pieces])
        data = np.zeros((len(pieces), len(weights), lengths.max()))
        for padded, piece in zip(data, pieces, strict=True):
            padded[:, : piece.shape[1]] = piece
        energies = np.zeros((len(pieces), lengths.max() + 1))
        np.cumsum(weights @ data**2, axis=1, out=energies[:, 1:])
        return cls(data, lengths, weights, energies)


def centre(curves: Pieces, masses: np.ndarray, shifts: np.ndarray, length: int) -> np.ndarray:
    """The weighted mean of one window per curve. Windows may overhang."""
    motif = np.empty((len(curves.weights), length))
    _centre(curves, masses, shifts, length, motif, np.empty(length))
    return motif


def dissimilarities(curves: Pieces, motif: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """From the motif to each curve, at the given shifts."""
    result = np.empty(len(shifts))
    _dissimilarities(curves, motif, motif.shape[1], shifts, result)
    return result


def profiles(curves: Pieces, motif: np.ndarray) -> Iterator[np.ndarray]:
    """For each curve, the dissimilarities of the motif from all its whole windows."""
    for rows, length in zip(curves.data, curves.lengths, strict=True):
        windows = sliding_window_view(rows[:, :length], motif.shape[1], axis=1)
        yield curves.weights @ np.mean((windows - motif[:, None]) ** 2, axis=2)


def best_elongation(
    curves: Pieces, masses: np.ndarray, shifts: np.ndarray, length: int, most: int, left: int, right: int
) -> tuple[float, int, int]:
    """The cost, and the points added on each side, of the cheapest elongation within the three limits."""
    left, right = min(most, left), min(most, right)
    sums = np.empty((2, len(curves.weights) + 2, length + left + right))
    return _best_elongation(curves, masses, shifts, length, (most, left, right), sums[0], sums[1])


def nearest_shifts(curves: Pieces, motif: np.ndarray) -> np.ndarray:
    """For each curve, where the whole window that is nearest to the motif starts."""
    shifts = np.empty(len(curves.lengths), int)
    _nearest_shifts(curves, motif, np.empty(curves.data.shape[2]), shifts)
    return shifts


def sliding_dissimilarities(pieces: Pieces, overlaps: np.ndarray) -> np.ndarray:
    """Between all pieces, each pair at its best shift with at least overlaps[i, j] points in common."""
    result = np.zeros(overlaps.shape)
    _sliding(pieces, overlaps, result)
    return result


@summing_kernel
def _dissimilarity(curves: Pieces, curve: int, motif: np.ndarray, length: int, shift: int) -> float:
    first, stop = max(0, -shift), min(length, curves.lengths[curve] - shift)
    total = 0.0
    for row in range(len(motif)):
        ours, theirs = motif[row, first:stop], curves.data[curve, row, first + shift : stop + shift]
        squares = 0.0
        for point in range(len(ours)):
            squares += (theirs[point] - ours[point]) * (theirs[point] - ours[point])
        total += curves.weights[row] * squares
    return total / (stop - first)


@kernel
def _dissimilarities(
    curves: Pieces, motif: np.ndarray, length: int, shifts: np.ndarray, out: np.ndarray
) -> None:
    for curve, shift in enumerate(shifts):
        out[curve] = _dissimilarity(curves, curve, motif, length, shift)


@kernel
def _centre(
    curves: Pieces, masses: np.ndarray, shifts: np.ndarray, length: int, motif: np.ndarray, totals: np.ndarray
) -> None:
    motif[:] = 0.0
    totals[:] = 0.0
    for curve, shift in enumerate(shifts):
        first, stop = max(0, -shift), min(length, curves.lengths[curve] - shift)
        weight, covered = masses[curve] / (stop - first), totals[first:stop]
        for point in range(len(covered)):
            covered[point] += weight
        for row in range(len(motif)):
            ours, theirs = motif[row, first:stop], curves.data[curve, row, first + shift : stop + shift]
            for point in range(len(ours)):
                ours[point] += weight * theirs[point]
    for row in range(len(motif)):
        for point in range(length):
            motif[row, point] /= totals[point]


@summing_kernel
def _nearest_shifts(curves: Pieces, motif: np.ndarray, scratch: np.ndarray, shifts: np.ndarray) -> None:
    """By products, which take half the time of differences. The motif's own energy is the same everywhere."""
    length = motif.shape[1]
    for curve in range(len(shifts)):
        profile, energies = scratch[: curves.lengths[curve] - length + 1], curves.energies[curve]
        for shift in range(len(profile)):
            profile[shift] = energies[np.uint64(shift + length)] - energies[shift]
        for row in range(len(motif)):
            weight = -2 * curves.weights[row]
            # Eight points of the motif per pass over the profile, which is otherwise bound by its stores.
            for point in range(0, length - 7, 8):
                v, facing = motif[row, point:], curves.data[curve, row, point:]
                eight = v[0], v[1], v[2], v[3], v[4], v[5], v[6], v[7]
                for shift in range(len(profile)):
                    products = 0.0
                    for ahead in range(8):
                        products += facing[np.uint64(shift + ahead)] * eight[ahead]
                    profile[shift] += weight * products
            for point in range(length - length % 8, length):
                factor, facing = weight * motif[row, point], curves.data[curve, row, point:]
                for shift in range(len(profile)):
                    profile[shift] += factor * facing[shift]
        nearest, least = 0, profile[0]
        for shift in range(len(profile)):
            if profile[shift] < least:
                nearest, least = shift, profile[shift]
        shifts[curve] = nearest


@summing_kernel
def _best_elongation(
    curves: Pieces,
    masses: np.ndarray,
    shifts: np.ndarray,
    length: int,
    limits: tuple[int, int, int],
    inner: np.ndarray,
    sums: np.ndarray,
) -> tuple[float, int, int]:
    """The cost is the weighted scatter about the centre. Windows that never overhang are summed only once."""
    most, most_left, most_right = limits
    inner[:] = 0.0
    for curve, shift in enumerate(shifts):
        if most_left <= shift <= curves.lengths[curve] - length - most_right:
            _add_window(curves, curve, shift - most_left, inner.shape[1], masses[curve], inner)
    best = (np.inf, 0, 0)
    for left in range(most_left + 1):
        for right in range(0 if left else 1, min(most - left, most_right) + 1):
            size, cost = length + left + right, 0.0
            for row in range(len(sums)):
                known = inner[row, most_left - left :]
                for point in range(size):
                    sums[row, point] = known[point] * (inner.shape[1] / size)
            for curve, shift in enumerate(shifts):
                if not most_left <= shift <= curves.lengths[curve] - length - most_right:
                    _add_window(curves, curve, shift - left, size, masses[curve], sums)
            for point in range(size):
                cost += sums[1, point]
            for row in range(len(curves.weights)):
                for point in range(size):
                    cost -= curves.weights[row] * sums[2 + row, point] ** 2 / sums[0, point]
            if cost < best[0]:
                best = (cost, left, right)
    return best


@summing_kernel
def _add_window(curves: Pieces, curve: int, shift: int, length: int, mass: float, sums: np.ndarray) -> None:
    """The rows of `sums` are of the weights, the weighted squares, and each row of weighted values."""
    first, stop = max(0, -shift), min(length, curves.lengths[curve] - shift)
    weight, totals, squares = mass / (stop - first), sums[0, first:stop], sums[1, first:stop]
    for point in range(len(totals)):
        totals[point] += weight
    for row in range(len(curves.weights)):
        values, ours = curves.data[curve, row, first + shift :], sums[2 + row, first:stop]
        for point in range(len(ours)):
            ours[point] += weight * values[point]
            squares[point] += weight * curves.weights[row] * values[point] ** 2


@kernel
def _sliding(pieces: Pieces, overlaps: np.ndarray, out: np.ndarray) -> None:
    for a in range(len(out)):
        for b in range(a):
            least = np.inf
            for shift in range(overlaps[a, b] - pieces.lengths[b], pieces.lengths[a] - overlaps[a, b] + 1):
                least = min(least, _dissimilarity(pieces, a, pieces.data[b], pieces.lengths[b], shift))
            out[a, b] = out[b, a] = least
