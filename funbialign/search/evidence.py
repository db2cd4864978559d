"""The evidence that spans share a shape, in nats: what the shape saves, and what its occurrences cost."""

from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import summing_kernel
from funbialign.search.noise import Noise
from funbialign.search.spans import SAMPLE, lengths_of, median, sample, typical_length
from funbialign.search.track import Sums, Track

# More evidence than this is beyond chance. A search of noise reaches 5 often, and 10 very seldom.
CHANCE = 10.0
# The numbers of bins that are tried. Noise hides less in a few, and detail needs many.
RESOLUTIONS = (8, 12, 16, 24, 32, 48, 64)
# Errors below this share of a span's standard deviation count as none, so exact copies save no infinite sum.
PRECISION = 0.02
# Nor do errors below this share of the span's mean squared error, since three bins give a noisy variance.
STEADYING = 0.25
# Smoother profiles than this have fewer independent values than bins, and their savings are scaled down.
ROUGH_ENOUGH = 0.5


class Savings(NamedTuple):
    """By span, channel and bin; and by span, the squared signal-to-noise ratios of its size and its place."""

    by_bin: np.ndarray
    clarity: np.ndarray

    def by_span(self, members: int = SAMPLE) -> np.ndarray:
        """Over the channels in which the first spans share anything."""
        totals = self.by_bin[:members].sum(axis=(0, 2))
        return self.by_bin.sum(axis=2, dtype=float) @ ((totals > 0) | (totals == totals.max()))


def savings(
    noise: Noise, spans: np.ndarray, bins: int, sums: Sums | None = None, teachers: int = 0
) -> Savings:
    """The log-likelihood ratios of predicting each span with and without the mean of those before it.

    If `teachers` is given, only so many enter that mean. `sums` stand in for the track's own.
    """
    step = typical_length(spans) / bins
    null = noise.predictors(step)
    changes = np.diff((sums or noise.track.sums).profiles(spans, bins))
    changes -= null.drift[:, None] * (lengths_of(spans) / bins)[:, None, None]
    changes = (null.unmixing @ changes).astype(np.float32)
    errors = changes.transpose(1, 0, 2) @ null.matrices[:, :, : bins - 1, : bins - 1]
    rounding = np.abs(null.unmixing * noise.quanta).max() ** 2 / (4 * step) + 1e-12
    floors = PRECISION**2 * changes.cumsum(axis=2).var(axis=2, dtype=float).max(axis=1) + rounding

    ratios, clarity = np.ones_like(changes), np.zeros((len(spans), 2))
    work = np.zeros((3, *errors[:, :, 0].shape), np.float32)
    _predict(errors, floors, teachers or len(spans), work, np.zeros((3, 3, len(errors[0]))), ratios, clarity)
    return Savings(np.log(ratios) / np.float32(2 + 2 * max(0, null.smoothness - ROUGH_ENOUGH)), clarity)


def best_resolution(noise: Noise, spans: np.ndarray) -> int:
    tried = sorted({min(bins, typical_length(spans)) for bins in RESOLUTIONS})
    return max(tried, key=lambda bins: savings(noise, sample(spans), bins).by_span().sum())


def cost_of_values(values: np.ndarray, members: int, error: float) -> np.ndarray:
    """Of naming each value to within its standard error, under a t law that is fitted to the first ones."""
    scores = (values - median(values[:members])) / error
    variance = 1 + (1.48 * median(np.abs(scores[:members]))) ** 2 * members / (members - 1)
    return 0.2 + np.log(variance) / 2 + 1.5 * np.log1p(scores**2 / (3 * variance))


def cost_anywhere(track: Track, count: int | np.ndarray, grain: float) -> np.ndarray:
    """Of naming one of so many places to within `grain` points. This pays for the search over positions."""
    return np.log(track.observed / count / grain) + 1


def cost_of_places(track: Track, spans: np.ndarray, grain: float) -> float:
    """For each span: of naming its place or, if that is cheaper, how long after the last one it starts."""
    anywhere = float(cost_anywhere(track, len(spans), grain))
    if len(spans) < 5:
        return anywhere
    ordered = spans[spans[:, 0].argsort()]
    pauses = ordered[1:, 0] - ordered[:-1, 1]
    pauses = pauses - median(pauses)
    scale = np.hypot(median(np.abs(pauses)), grain / 2)
    cauchy = grain / (np.pi * scale * (1 + (pauses / scale) ** 2))
    # The first place, the usual pause and its scale have to be named too.
    in_turn = -np.log(0.9 * cauchy + 0.1 * np.exp(-anywhere)).sum() + 2 * anywhere + 3
    return min(anywhere, in_turn / len(spans))


def independent(track: Track, spans: np.ndarray) -> np.ndarray:
    """The rows that count. Of spans at the same time only the first does, as curves may share a cause."""
    times = track.clock[spans.sum(axis=1).clip(0, 2 * track.size - 1) // 2]
    order = times.argsort()
    is_new = np.diff(times[order], prepend=-np.inf) > typical_length(spans) / 8
    # A crowd of spans that follow each other closely is cut into groups no longer than half a span.
    since_first = times[order] - times[order][is_new][is_new.cumsum() - 1]
    is_new |= np.diff(2 * since_first // typical_length(spans), prepend=0) > 0
    return np.sort(np.minimum.reduceat(order, np.flatnonzero(is_new)))


@summing_kernel
def _predict(
    errors: np.ndarray,
    floors: np.ndarray,
    teachers: int,
    work: np.ndarray,
    sums: np.ndarray,
    ratios: np.ndarray,
    clarity: np.ndarray,
) -> None:
    """`errors` are by predictor, channel, span and bin. Each bin is judged by the predictor best near it."""
    predictors, channels, count, bins = errors.shape
    shape, without, within = work[0], work[1], work[2]
    scatter, misfit, gains = sums[0], sums[1], sums[2, :, 0]
    for row in range(count):
        for way in range(predictors):
            product = energy = 0.0
            for channel in range(channels):
                weight = 1 / (scatter[way, channel] + 1e-30)
                product += weight * _dot(errors[way, channel, row], shape[way, channel])
                energy += weight * _dot(shape[way, channel], shape[way, channel])
            gains[way] = max(product, 0.0) / energy if energy > 0 else 0.0
            for channel in range(channels):
                for index in range(bins):
                    error = without[way, channel, index] = errors[way, channel, row, index]
                    within[way, channel, index] = error - gains[way] * shape[way, channel, index]
                misfit[way, channel] = _dot(within[way, channel], within[way, channel]) / bins + 1e-30
        for channel in range(channels):
            best = 0
            for way in range(predictors):
                best = way if misfit[way, channel] < misfit[best, channel] else best
            floor, mean = floors[row] + STEADYING * misfit[best, channel], shape[best, channel]
            for index in range(bins):
                before = _least_variance(without, channel, index) + floor
                ratios[row, channel, index] = before / (_least_variance(within, channel, index) + floor)
            energy, factor = _dot(mean, mean), gains[best] ** 2 / (misfit[best, channel] + floors[row])
            slopes = 2 * (energy - _dot(mean[1:], mean)) - mean[0] ** 2 - mean[bins - 1] ** 2
            clarity[row, 0] += factor * energy
            clarity[row, 1] += factor * max(slopes, 0.0)
        if row < teachers:
            # Every span enters the mean with the same size. The first has no misfit to speak of.
            size = 1e-30
            for channel in range(channels):
                size += _dot(errors[2, channel, row], errors[2, channel, row])
            for way in range(predictors):
                for channel in range(channels):
                    scatter[way, channel] += (
                        (misfit[way, channel] + floors[row]) / size * (1 if row else 0.01)
                    )
                    for index in range(bins):
                        shape[way, channel, index] += errors[way, channel, row, index] * size**-0.5


@summing_kernel
def _dot(one: np.ndarray, other: np.ndarray) -> float:
    total = 0.0
    for index in range(len(one)):
        total += one[index] * other[index]
    return total


@summing_kernel
def _least_variance(errors: np.ndarray, channel: int, index: int) -> float:
    """Over a bin and its two neighbours. A variance this local makes jumps and loud stretches no surprise."""
    left, right, least = max(index - 1, 0), min(index + 1, errors.shape[2] - 1), np.inf
    for way in range(len(errors)):
        own = errors[way, channel]
        least = min(least, own[left] ** 2 + own[index] ** 2 + own[right] ** 2)
    return least / 3
