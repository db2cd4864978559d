"""Finding the spans most like a shape: a coarse scan at many lengths, then an exact fit of the best."""

from typing import NamedTuple

import numpy as np

from funbialign.compiled import kernel, summing_kernel
from funbialign.options import FEWEST_POINTS
from funbialign.shortlist.track import (
    SMALLEST_AMPLITUDE,
    Coarse,
    Sums,
    Track,
    lengths_of,
    read_profile,
    rebinned,
)

# An occurrence is between these multiples of its motif's length.
SHORTEST, LONGEST = 0.5, 1.5
# The scan tries lengths this factor apart.
LENGTH_FACTOR = 1.07
# A span's distance grows by this multiple of its squared log stretch, so that stretching must be worth it.
STRETCH_PENALTY = 1.0
# So much of each end of an occurrence may overlap a better one.
END_SHARE = 0.2
# A span belongs to an earlier motif if that covers more of it than this.
TAKEN_SHARE = 1 / 3
# The scan goes through the track in parts that stay in the processor's cache.
PART = 1024
# The scan reads a span at this share of the pattern's bins, or somewhat more.
SCAN_SHARE = 0.75


class Pattern(NamedTuple):
    """A profile to look for. The weights are scaled so that a flat span lies at a distance of 1."""

    shape: np.ndarray
    weights: np.ndarray
    length: int
    shortest: int
    longest: int


class Quota(NamedTuple):
    """Spans are taken nearest first: `fewest`, then until their mean distance passes `limit`, then `more`."""

    fewest: int
    limit: float
    more: int


def pattern_of(shape: np.ndarray, weights: np.ndarray, length: int, stretch: bool) -> Pattern | None:
    """None for a flat shape, which is like everything and nothing."""
    energies = (shape**2).mean(axis=1)
    if not energies.max() > SMALLEST_AMPLITUDE**2:
        return None
    shortest = min(length, max(FEWEST_POINTS, int(np.ceil(SHORTEST * length)))) if stretch else length
    longest = int(LONGEST * length) if stretch else length
    return Pattern(shape, weights / (weights @ energies), length, shortest, longest)


def nearest(
    track: Track, pattern: Pattern, quota: Quota, taken: np.ndarray, scan_share: float = SCAN_SHARE
) -> tuple[np.ndarray, np.ndarray]:
    """Spans that hardly overlap, and their distances, nearest first.

    `taken` counts the taken points before each position. Taken spans come as well, outside the quota.
    """
    coarse = track.coarse(pattern.length, int(scan_share * pattern.shape.shape[1]))
    distances, lengths = _scan(coarse, pattern, track.ignore_amplitude)
    around = np.concatenate([[np.inf], distances, [np.inf]])
    dips = np.flatnonzero((distances < around[:-2]) & (distances <= around[2:]))
    dips = dips[distances[dips].argsort(kind="stable")]

    starts = coarse.positions[dips]
    stops = np.minimum(starts + lengths[dips], track.stops[starts])
    spans = np.column_stack([np.maximum(stops - lengths[dips], track.firsts[starts]), stops])
    count = _pick(spans, distances[dips], pattern.shortest, quota, taken, np.zeros(track.size, bool))
    spans, exact = spans[:count].copy(), np.empty(count)
    first_step = int(np.ceil(coarse.step / 2))
    _fit(
        track.sums, track.firsts, track.stops, pattern, first_step, np.empty_like(pattern.shape), spans, exact
    )
    order = exact.argsort(kind="stable")
    return spans[order], exact[order]


def distances_of(track: Track, pattern: Pattern, spans: np.ndarray) -> np.ndarray:
    """As `nearest` measures them."""
    squares = (track.profiles(spans, pattern.shape.shape[1]) - pattern.shape) ** 2
    penalties = 1 + STRETCH_PENALTY * np.log(lengths_of(spans) / pattern.length) ** 2
    return squares.mean(axis=2) @ pattern.weights * penalties


def taken_by(motifs: list[np.ndarray], size: int) -> np.ndarray:
    """For each position, how many points before it lie in a span of these motifs."""
    is_covered = np.zeros(size + 1, bool)
    for spans in motifs:
        for start, stop in spans:
            is_covered[start + 1 : stop + 1] = True
    return is_covered.cumsum()


def is_taken(spans: np.ndarray, taken: np.ndarray) -> np.ndarray:
    return taken[spans[:, 1]] - taken[spans[:, 0]] > TAKEN_SHARE * (spans[:, 1] - spans[:, 0])


def _scan(coarse: Coarse, pattern: Pattern, ignore_amplitude: bool) -> tuple[np.ndarray, np.ndarray]:
    """For each coarse point, the least distance of a span that starts there, and that span's length."""
    powers = np.arange(int(np.log(SHORTEST) / np.log(LENGTH_FACTOR)), np.log(LONGEST) / np.log(LENGTH_FACTOR))
    tried = np.clip(pattern.length * LENGTH_FACTOR**powers, pattern.shortest, pattern.longest)
    sizes = np.unique(np.round(tried / coarse.step).astype(int))
    lengths = np.clip(np.round(sizes * coarse.step).astype(int), pattern.shortest, pattern.longest)
    shapes = np.zeros((len(sizes), len(pattern.shape), sizes[-1]))
    for shape, size in zip(shapes, sizes, strict=True):
        shape[:, :size] = rebinned(pattern.shape, size)
    penalties = 1 + STRETCH_PENALTY * np.log(lengths / pattern.length) ** 2
    distances, chosen = np.full(len(coarse.positions), np.inf), np.zeros(len(coarse.positions), int)
    sums, work = np.empty((2, len(pattern.shape), PART)), np.empty((3, PART))
    _slide(
        coarse.values,
        shapes,
        sizes,
        pattern.weights,
        penalties,
        ignore_amplitude,
        sums,
        work,
        distances,
        chosen,
    )
    return distances, lengths[chosen]


@summing_kernel
def _slide(
    values: np.ndarray,
    shapes: np.ndarray,
    sizes: np.ndarray,
    weights: np.ndarray,
    penalties: np.ndarray,
    ignore_amplitude: bool,
    sums: np.ndarray,
    work: np.ndarray,
    distances: np.ndarray,
    chosen: np.ndarray,
) -> None:
    """A window's sums grow with its size, and are taken from its first value to keep their precision."""
    channels, total = values.shape
    products, weighted, plain = work[0], work[1], work[2]
    for first in range(0, total, PART):
        sums[:] = 0.0
        summed = 0
        for choice in range(len(sizes)):
            size = sizes[choice]
            count = min(PART, total - first - size + 1)
            work[:] = 0.0
            own = 0.0
            for channel in range(channels):
                anchors, linear, squares = values[channel, first:], sums[0, channel], sums[1, channel]
                for offset in range(summed, size):
                    later = anchors[offset:]
                    for index in range(count):
                        rise = later[index] - anchors[index]
                        linear[index] += rise
                        squares[index] += rise * rise
                for index in range(count):
                    energy = squares[index] - linear[index] * linear[index] / size
                    plain[index] += energy
                    weighted[index] += weights[channel] * energy
                for offset in range(size):
                    later, factor = anchors[offset:], weights[channel] * shapes[choice, channel, offset]
                    own += factor * shapes[choice, channel, offset]
                    for index in range(count):
                        products[index] += factor * later[index]
            summed = size
            for index in range(count):
                gain = 1.0
                if ignore_amplitude:
                    gain = 1 / np.sqrt(plain[index] / (size * channels) + SMALLEST_AMPLITUDE**2)
                distance = (
                    (gain * (gain * weighted[index] - 2 * products[index]) + own) / size * penalties[choice]
                )
                if distance < distances[first + index]:
                    distances[first + index], chosen[first + index] = distance, choice


@kernel
def _pick(
    spans: np.ndarray, distances: np.ndarray, shortest: int, quota: Quota, taken: np.ndarray, used: np.ndarray
) -> int:
    """Move the chosen spans to the front, and count them."""
    count = free = 0
    total, more, more_taken = 0.0, quota.more, quota.more
    for row in range(len(spans)):
        start, stop = spans[row, 0], spans[row, 1]
        was_taken = taken[stop] - taken[start] > TAKEN_SHARE * (stop - start)
        end = int(END_SHARE * (stop - start))
        fits = stop - start >= shortest and not (was_taken and more_taken == 0)
        for position in range(start + end, stop - end):
            if not fits or used[position]:
                fits = False
                break
        if not fits:
            continue
        used[start:stop] = True
        spans[count, 0], spans[count, 1] = start, stop
        count += 1
        if was_taken:
            more_taken -= 1
            continue
        free += 1
        total += distances[row]
        if free > quota.fewest and total > quota.limit * free:
            more -= 1
            if more == 0:
                break
    return count


@kernel
def _fit(
    sums: Sums,
    firsts: np.ndarray,
    stops: np.ndarray,
    pattern: Pattern,
    first_step: int,
    profile: np.ndarray,
    spans: np.ndarray,
    distances: np.ndarray,
) -> None:
    """Move each span, and each of its ends, in ever smaller steps for as long as that brings it nearer."""
    for row in range(len(spans)):
        start, stop = spans[row, 0], spans[row, 1]
        low, high = firsts[start], stops[start]
        best, step = np.inf, first_step
        while step:
            # The first move is none, and measures the span as it is.
            for move_start, move_stop in (0, 0), (1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1):
                if move_start == move_stop == 0 and best < np.inf:
                    continue
                for _ in range(2):
                    new_start, new_stop = start + move_start * step, stop + move_stop * step
                    if new_start < low or new_stop > high:
                        break
                    if not pattern.shortest <= new_stop - new_start <= pattern.longest:
                        break
                    read_profile(sums, new_start, new_stop, profile)
                    stretch = np.log((new_stop - new_start) / pattern.length)
                    distance = _distance(profile, pattern) * (1 + STRETCH_PENALTY * stretch * stretch)
                    if not distance < best:
                        break
                    start, stop, best = new_start, new_stop, distance
            step //= 2
        spans[row, 0], spans[row, 1], distances[row] = start, stop, best


@summing_kernel
def _distance(profile: np.ndarray, pattern: Pattern) -> float:
    channels, bins = profile.shape
    total = 0.0
    for channel in range(channels):
        for index in range(bins):
            total += pattern.weights[channel] * (profile[channel, index] - pattern.shape[channel, index]) ** 2
    return total / bins
