"""Kernels that lay a motif along curves. A curve or motif is two rows: values and derivatives."""

from typing import NamedTuple, Self

import numpy as np

from funbialign.compiled import kernel, summing_kernel


class Pieces(NamedTuple):
    """Curves of any lengths in one padded array, and the weight of each row in a dissimilarity."""

    data: np.ndarray
    lengths: np.ndarray
    weights: np.ndarray

    @classmethod
    def of(cls, pieces: list[np.ndarray], weights: np.ndarray) -> Self:
        lengths = np.array([piece.shape[1] for piece in pieces])
        data = np.zeros((len(pieces), len(weights), lengths.max()))
        for padded, piece in zip(data, pieces, strict=True):
            padded[:, : piece.shape[1]] = piece
        return cls(data, lengths, weights)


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


def profiles(curves: Pieces, motif: np.ndarray) -> np.ndarray:
    """From the motif to every whole window: a row per curve, infinite past its last window."""
    result = np.full((len(curves.lengths), curves.data.shape[2] - motif.shape[1] + 1), np.inf)
    _profiles(curves, motif, result)
    return result


def best_elongation(
    curves: Pieces, masses: np.ndarray, shifts: np.ndarray, length: int, most: int, left: int, right: int
) -> tuple[float, int, int]:
    """The cost, and the points added on each side, of the cheapest elongation within the three limits."""
    scratch = np.empty((len(curves.weights), length + most)), np.empty(length + most), np.empty(len(shifts))
    return _best_elongation(curves, masses, shifts.copy(), length, (most, left, right), *scratch)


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
def _profiles(curves: Pieces, motif: np.ndarray, out: np.ndarray) -> None:
    length = motif.shape[1]
    for curve in range(len(out)):
        profile = out[curve, : curves.lengths[curve] - length + 1]
        profile[:] = 0.0
        for row in range(len(motif)):
            weight = curves.weights[row] / length
            # Four points of the motif per pass over the profile, which is otherwise bound by its stores.
            for point in range(0, length - 3, 4):
                values, facing = motif[row, point:], curves.data[curve, row, point:]
                four = values[0], values[1], values[2], values[3]
                for shift in range(len(profile)):
                    squares = 0.0
                    for ahead in range(4):
                        squares += (facing[np.uint64(shift + ahead)] - four[ahead]) ** 2
                    profile[shift] += weight * squares
            for point in range(length - length % 4, length):
                value, facing = motif[row, point], curves.data[curve, row, point:]
                for shift in range(len(profile)):
                    profile[shift] += weight * (facing[shift] - value) ** 2


@kernel
def _best_elongation(
    curves: Pieces,
    masses: np.ndarray,
    shifts: np.ndarray,
    length: int,
    limits: tuple[int, int, int],
    motif: np.ndarray,
    totals: np.ndarray,
    distances: np.ndarray,
) -> tuple[float, int, int]:
    most, most_left, most_right = limits
    best = (np.inf, 0, 0)
    for left in range(min(most, most_left) + 1):
        for right in range(0 if left else 1, min(most - left, most_right) + 1):
            _centre(curves, masses, shifts, length + left + right, motif, totals)
            _dissimilarities(curves, motif, length + left + right, shifts, distances)
            cost = 0.0
            for curve in range(len(shifts)):
                cost += masses[curve] * distances[curve]
            if cost < best[0]:
                best = (cost, left, right)
        for curve in range(len(shifts)):
            shifts[curve] -= 1
    return best


@kernel
def _sliding(pieces: Pieces, overlaps: np.ndarray, out: np.ndarray) -> None:
    for a in range(len(out)):
        for b in range(a):
            least = np.inf
            for shift in range(overlaps[a, b] - pieces.lengths[b], pieces.lengths[a] - overlaps[a, b] + 1):
                least = min(least, _dissimilarity(pieces, a, pieces.data[b], pieces.lengths[b], shift))
            out[a, b] = out[b, a] = least
