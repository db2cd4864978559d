"""The score of a set of occurrences. docs/shortlist.md gives the reason for each term.

score = (n - SPENT) * length explained * (features * contrast - CHANCE)
"""

from typing import NamedTuple

import numpy as np

from funbialign.compiled import kernel, summing_kernel
from funbialign.options import FEWEST_POINTS
from funbialign.shortlist.track import SMALLEST_AMPLITUDE, Track, lengths_of

# Occurrences that are spent on estimating the shape and on choosing it among so many.
SPENT = 1.5
RIVALS = 30
# In one channel, rivals count as distinct once their squared distance exceeds the scatter by this multiple.
LEAST_EXCESS = 2.0
# What a search finds in curves without motifs, in features times contrast.
CHANCE = 3.0
# Contrast lost per standard deviation of the occurrences' log lengths.
STRETCH_COST = 2.0
# Differences below this share of a shape's height count as none.
PRECISION = 0.005
OVERLAP_POWER = 4
# A shape's activity is judged over this share of its length.
ACTIVITY_STEP = 1 / 16
# A shape is compared with itself from this share of its length on.
SHORTEST_REPEAT = 1 / 4
# A move of the shape counts by half when it is two standard errors large.
STANDARD_ERRORS = 2.0
# A bend counts by half when it is about three times the least difference that counts.
LEAST_BEND = 10.0


class Moments(NamedTuple):
    """Of some profiles, by channel: their mean, their scatter about it, and the floor under that."""

    shape: np.ndarray
    scatter: np.ndarray
    floor: np.ndarray

    @property
    def weights(self) -> np.ndarray:
        """A channel counts by how closely the occurrences agree in it."""
        return 1 / (self.scatter + self.floor)


def moments(profiles: np.ndarray) -> Moments:
    _, channels, bins = profiles.shape
    found = Moments(np.zeros((channels, bins)), np.zeros(channels), np.zeros(channels))
    _moments(profiles, found)
    return found


def least_ratio(channels: int) -> float:
    """Of the rivals' squared distance to the scatter. Many channels seldom all agree by chance."""
    return 1 + LEAST_EXCESS / channels**0.25


def motif_score(track: Track, spans: np.ndarray, rivals: np.ndarray, resolution: int) -> float:
    """Of two or more spans, given the spans that come next in likeness."""
    bins = max(FEWEST_POINTS, min(2 * resolution, int(lengths_of(spans).sum()) // len(spans)))
    return _score(track.profiles(spans, bins), track.profiles(rivals[:RIVALS], bins), spans)


def _score(profiles: np.ndarray, rivals: np.ndarray, spans: np.ndarray) -> float:
    own = moments(profiles)
    weights = own.weights
    length, stretch, unshared = _extent(spans[spans[:, 0].argsort()])
    distance = _rivals_distance(own.shape, weights, rivals)
    if not distance > 0:
        return -np.inf
    contrast = np.log(distance / (least_ratio(len(weights)) * len(weights))) - STRETCH_COST * stretch
    active = _active_share(profiles, own)
    explained = length * active * (1 - _repeated_share(own.shape, weights)) * unshared**OVERLAP_POWER
    features = _features(profiles, own.floor, np.empty(profiles.shape[2]))  # last: it overwrites the profiles
    return float((len(spans) - SPENT) * explained * (features * contrast - CHANCE))


@summing_kernel
def _moments(profiles: np.ndarray, found: Moments) -> None:
    count, channels, bins = profiles.shape
    for channel in range(channels):
        shape, squares = found.shape[channel], 0.0
        for row in range(count):
            for index in range(bins):
                shape[index] += profiles[row, channel, index] / count
        for row in range(count):
            for index in range(bins):
                squares += (profiles[row, channel, index] - shape[index]) ** 2
        low = high = shape[0]
        for value in shape:
            low, high = min(low, value), max(high, value)
        found.scatter[channel] = squares / (bins * max(count - 1, 1))
        found.floor[channel] = (PRECISION * (high - low)) ** 2 + SMALLEST_AMPLITUDE**2


@kernel
def _extent(spans: np.ndarray) -> tuple[float, float, float]:
    """Of spans in order: the mean length, the spread of log lengths, and the share not in overlaps."""
    count, total, logs, overlap = len(spans), 0.0, 0.0, 0.0
    for row in range(count):
        total += spans[row, 1] - spans[row, 0]
        logs += np.log(float(spans[row, 1] - spans[row, 0]))
        if row:
            overlap += max(0, spans[row - 1, 1] - spans[row, 0])
    squares = 0.0
    for row in range(count):
        squares += (np.log(float(spans[row, 1] - spans[row, 0])) - logs / count) ** 2
    return total / count, np.sqrt(squares / count), 1 - overlap / total


@summing_kernel
def _rivals_distance(shape: np.ndarray, weights: np.ndarray, rivals: np.ndarray) -> float:
    """Their mean distance from the shape. A flat line stands in for those that are farther or missing."""
    channels, bins = shape.shape
    to_line = 0.0
    for channel in range(channels):
        for index in range(bins):
            to_line += weights[channel] * shape[channel, index] ** 2
    total = (RIVALS - len(rivals)) * to_line
    for row in range(len(rivals)):
        distance = 0.0
        for channel in range(channels):
            for index in range(bins):
                distance += weights[channel] * (rivals[row, channel, index] - shape[channel, index]) ** 2
        total += min(distance, to_line)
    return total / (RIVALS * bins)


@summing_kernel
def _features(profiles: np.ndarray, floor: np.ndarray, means: np.ndarray) -> float:
    """How many bends of the shape stand out from the scatter, over all channels and widths 1, 2, 4, ...

    A bend is a second difference of means over that width, scaled so that white noise keeps its variance.
    """
    count, channels, bins = profiles.shape
    total = 0.0
    for channel in range(channels):
        width, features = 1, 0.0
        while 3 * width <= bins:
            places, squares = bins - 3 * width + 1, 0.0
            means[:] = 0.0
            for row in range(count):
                values = profiles[row, channel]
                middle, last = values[width:], values[2 * width :]
                for index in range(places):
                    bend = (values[index] - 2 * middle[index] + last[index]) / np.sqrt(6.0)
                    means[index] += bend / count
                    squares += bend * bend
                for index in range(bins - 2 * width + 1):
                    values[index] = (values[index] + middle[index]) / 2
            for index in range(places):
                squares -= count * means[index] ** 2
            variance, standing_out = squares / ((count - 1) * places), 0.0
            for index in range(places):
                signal = means[index] ** 2
                standing_out += (signal - variance / count) / (
                    signal + variance + LEAST_BEND * floor[channel]
                )
            # Bends are taken at every bin, but count as many as fit side by side.
            features += standing_out / places * (bins / width - 2)
            width *= 2
        total += max(features, 0.0)
    return total


@summing_kernel
def _active_share(profiles: np.ndarray, own: Moments) -> float:
    """The share of the shape along which it moves by more than its own uncertainty."""
    count, channels, bins = profiles.shape
    lag, total = max(1, int(bins * ACTIVITY_STEP)), 0.0
    for index in range(bins - lag):
        signal = noise = floor = 0.0
        for channel in range(channels):
            weight = 1 / (own.scatter[channel] + own.floor[channel])
            move = own.shape[channel, index + lag] - own.shape[channel, index]
            signal += weight * move * move
            floor += weight * own.floor[channel]
            for row in range(count):
                own_move = profiles[row, channel, index + lag] - profiles[row, channel, index]
                noise += weight * (own_move - move) ** 2 / (count * (count - 1))
        total += signal / (signal + STANDARD_ERRORS**2 * noise + floor)
    return total / (bins - lag)


@summing_kernel
def _repeated_share(shape: np.ndarray, weights: np.ndarray) -> float:
    """The largest share of the shape's energy that a shifted copy explains, as when it is two cycles."""
    channels, bins = shape.shape
    energy = best = 0.0
    for channel in range(channels):
        for index in range(bins):
            energy += weights[channel] * shape[channel, index] ** 2
    for lag in range(max(2, int(bins * SHORTEST_REPEAT)), bins - 1):
        explained = 0.0
        for channel in range(channels):
            early, late = shape[channel, : bins - lag], shape[channel, lag:]
            sum_early = sum_late = terms = 0.0
            for index in range(len(early)):
                sum_early += early[index]
                sum_late += late[index]
                terms += _explained(early[index], late[index])
            explained += weights[channel] * (terms - _explained(sum_early, sum_late) / len(early))
        best = max(best, explained / energy)
    return best


@summing_kernel
def _explained(one: float, other: float) -> float:
    return (one * one + other * other) / 2 - (one - other) ** 2
