"""Step 4: the evidence that spans share a shape, in nats. It is what the shape saves, less what they cost."""

from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import summing_kernel
from funbialign.search.cycles import intervals_of
from funbialign.search.matches import Fit
from funbialign.search.noise import Noise, fitted_predictors
from funbialign.search.spans import TINY, centres_of, lengths_of, median, moved, sample, typical_length

CHANCE = 10.0  # more evidence is beyond chance; this pays for the search over lengths, bins and shapes
FEW_OCCURRENCES = 12  # may show nothing in a spectrum that they dominate
RESOLUTIONS = (8, 12, 16, 24, 32, 48, 64)  # in bins; noise hides less in a few, and detail needs many
RESOLUTION_SAMPLE = 32  # occurrences that choose among those
JUDGED_SAMPLE = 300  # occurrences that stand for all
MARGIN = 0.2  # in lengths; events fade beyond their ends

# Smaller errors count as none, so that exact copies save no infinite sum.
MIN_ERROR = 0.02  # as a share of a span's standard deviation
MIN_LOCAL_VARIANCE = 0.25  # as a share of its mean squared error, since three bins give a noisy variance

MAX_SMOOTHNESS = 0.5  # smoother profiles have fewer independent values than bins, and save less
MEASURED_PER_BIN = 2  # points, with which a bin counts in full beside held or interpolated ones
FITTING_COST = 0.3  # of each occurrence's size and duration
LATER_FITTING_COST = 1.0  # a later motif was also chosen for what the earlier ones left
CHANCE_SHORTFALL = 3.0  # by which chance look-alikes fail to pay for themselves
MIN_LOOK_ALIKES = 4
STRAY_SHARE = 0.1  # of occurrences that may lie anywhere, where each follows from the last
SAME_TIME = 1 / 8  # between centres, in lengths
MIN_VARIANCE = 1e-30


class Verdict(NamedTuple):
    """`common_cause` says that most occurrences coincide with others, and would else be beyond chance."""

    evidence: float
    common_cause: bool


class Savings(NamedTuple):
    """By span: the log-likelihood ratio, and the squared signal-to-noise ratio of its place."""

    nats: np.ndarray
    clarity: np.ndarray


def verdict(noise: Noise, motif: Fit, is_first: bool) -> Verdict:
    """Of occurrences at the same time only one counts, as their curves may share a cause.

    What earlier motifs leave is seldom the same throughout, so a later motif must also hold under a null
    model that is fitted to its own stretches.
    """
    if len(motif.occurrences.spans) < 2:
        return Verdict(-np.log(noise.track.size / motif.template.length), False)
    room = (np.quantile(intervals_of(motif.occurrences.spans), 1 / 4) - 1) / 2
    margins = np.clip(room, 0, MARGIN) * np.array([-1, 1])
    spans, rivals = (
        moved(one.spans, tuple(margins)) for one in (motif.occurrences.nearest_first(), motif.look_alikes)
    )

    def evidence(spans: np.ndarray) -> float:
        overall = _evidence(noise, spans, rivals, is_local=False)
        if overall <= CHANCE and len(spans) <= FEW_OCCURRENCES and (quiet := noise.apart_from(spans)):
            return max(overall, _evidence(quiet, spans, rivals, is_local=False))
        if is_first or overall <= CHANCE:
            return overall
        return min(overall, _evidence(noise, spans, rivals, is_local=True))

    apart = _at_different_times(noise, spans)
    own = evidence(spans[apart])
    return Verdict(own, bool(2 * len(apart) <= len(spans) and own <= CHANCE < evidence(spans)))


def savings(noise: Noise, spans: np.ndarray, bins: int, n_training: int, is_local: bool) -> Savings:
    """Of predicting each span with the mean of those before it, of which the first `n_training` count."""
    step, changes = typical_length(spans) / bins, np.diff(noise.track.sums.profiles(spans, bins)[..., 1:])
    null = fitted_predictors(changes.transpose(1, 0, 2), step) if is_local else noise.predictors(step)
    changes -= null.drift[:, None] * (lengths_of(spans) / bins)[:, None, None]
    changes = (null.unmixing @ changes).astype(np.float32)
    errors = changes.transpose(1, 0, 2) @ null.matrices[:, :, : bins - 1, : bins - 1]
    quanta = noise.quanta[noise.track.rows_of(spans)] * np.abs(null.unmixing).max(axis=0)
    rounding = quanta.max(axis=1) ** 2 / (4 * step) + TINY
    floors = MIN_ERROR**2 * changes.cumsum(axis=2).var(axis=2, dtype=float).max(axis=1) + rounding

    ratios, clarity = np.ones_like(changes), np.zeros(len(spans))
    work = np.zeros((3, *errors[:, :, 0].shape), np.float32)
    _predict(errors, floors, n_training, work, np.zeros((3, 3, len(errors[0]))), ratios, clarity)
    by_channel = (np.log(ratios) * _credit(noise, spans, bins)[:, None]).sum(axis=2)
    totals = by_channel[:n_training].sum(axis=0)  # only the channels count in which the spans share anything
    nats = by_channel[:, (totals > 0) | (totals == totals.max())].sum(axis=1)
    return Savings(nats / (2 + 2 * max(0, null.smoothness - MAX_SMOOTHNESS)), clarity)


def _evidence(noise: Noise, spans: np.ndarray, rivals: np.ndarray, is_local: bool) -> float:
    """That of as many of the nearest spans as give most. The first only shows the shape."""
    length, points = typical_length(spans), noise.track.size - noise.track.n_missing[-1]
    first_place = np.log(points / length)
    if len(spans) < 2:
        return -first_place
    few, tried = sample(spans, RESOLUTION_SAMPLE), sorted({min(bins, length) for bins in RESOLUTIONS})
    bins = max(tried, key=lambda bins: savings(noise, few, bins, len(few), is_local).nats.sum())
    judged = sample(spans, JUDGED_SAMPLE)
    count, each = len(judged), len(spans) / len(judged)
    every = np.concatenate([judged, sample(rivals[: max(len(spans), MIN_LOOK_ALIKES)], JUDGED_SAMPLE)])
    saved = savings(noise, every, bins, count, is_local)

    # To so many points can an occurrence be placed.
    grain = max(1, length / bins * np.sqrt(2 * np.pi / (1 + median(saved.clarity[1:count]))))
    prominence = noise.prominence(every)
    gains = saved.nats + prominence - (LATER_FITTING_COST if is_local else FITTING_COST)

    counts = np.arange(1, count + 1)
    anywhere = np.log(points / (each * counts) / grain) + 1
    # Spans that crowd into a loud stretch are both prominent and near each other, which counts only once.
    rebate = anywhere[-1] - _cost_in_turn(spans, grain, anywhere[-1]) - max(0, prominence[:count].mean())
    places = anywhere - max(0, rebate)
    # A shape that fades into its look-alikes is a habit of the noise, so each occurrence pays their excess.
    excess = np.maximum(gains[count:] - anywhere[-1] + CHANCE_SHORTFALL, 0).sum() / max(
        count, MIN_LOOK_ALIKES
    )
    totals = gains[1:count].cumsum() - counts[:-1] * (places[1:] + excess)
    return float(each * totals.max() - first_place)


def _cost_in_turn(spans: np.ndarray, grain: float, anywhere: float) -> float:
    """For each span, of naming how long after the last one it starts, under a Cauchy law."""
    ordered = spans[spans[:, 0].argsort(kind="stable")]
    pauses = ordered[1:, 0] - ordered[:-1, 1]
    pauses = pauses - median(pauses)
    scale = np.hypot(median(np.abs(pauses)), grain / 2)
    cauchy = grain / (np.pi * scale * (1 + (pauses / scale) ** 2))
    costs = -np.log((1 - STRAY_SHARE) * cauchy + STRAY_SHARE * np.exp(-anywhere))
    # The first place, the usual pause and its scale have to be named too.
    return (costs.sum() + 3 * anywhere) / len(spans)


def _credit(noise: Noise, spans: np.ndarray, bins: int) -> np.ndarray:
    """For each span and each change from bin to bin, from 0 if it is all filled in to 1 if it is measured."""
    edges = np.linspace(spans[:, 0], spans[:, 1], bins + 1, axis=1)
    first, stop = (
        one.astype(int).clip(0, noise.track.size) for one in (edges[:, :-2], np.ceil(edges[:, 2:]))
    )
    measured = stop - first - (noise.track.n_filled[stop] - noise.track.n_filled[first])
    return np.minimum(1, measured / np.clip(stop - first, 1, 2 * MEASURED_PER_BIN)) ** 2


def _at_different_times(noise: Noise, spans: np.ndarray) -> np.ndarray:
    """The first row of each group of spans at the same time. No group is longer than half a span."""
    times, length = noise.clock[centres_of(spans).clip(0, noise.track.size - 1)], typical_length(spans)
    order = times.argsort(kind="stable")
    is_new = np.diff(times[order], prepend=-np.inf) > SAME_TIME * length
    since_first = times[order] - times[order][is_new][is_new.cumsum() - 1]
    is_new |= np.diff(2 * since_first // length, prepend=0) > 0
    return np.sort(np.minimum.reduceat(order, np.flatnonzero(is_new)))


@summing_kernel
def _predict(
    errors: np.ndarray,
    floors: np.ndarray,
    n_training: int,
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
                weight = 1 / (scatter[way, channel] + MIN_VARIANCE)
                product += weight * _dot(errors[way, channel, row], shape[way, channel])
                energy += weight * _dot(shape[way, channel], shape[way, channel])
            gains[way] = max(product, 0.0) / energy if energy > 0 else 0.0
            for channel in range(channels):
                for index in range(bins):
                    error = without[way, channel, index] = errors[way, channel, row, index]
                    within[way, channel, index] = error - gains[way] * shape[way, channel, index]
                misfit[way, channel] = _dot(within[way, channel], within[way, channel]) / bins + MIN_VARIANCE
        for channel in range(channels):
            best = 0
            for way in range(predictors):
                best = way if misfit[way, channel] < misfit[best, channel] else best
            floor, mean = floors[row] + MIN_LOCAL_VARIANCE * misfit[best, channel], shape[best, channel]
            for index in range(bins):
                before = _least_variance(without, channel, index) + floor
                ratios[row, channel, index] = before / (_least_variance(within, channel, index) + floor)
            energy, factor = _dot(mean, mean), gains[best] ** 2 / (misfit[best, channel] + floors[row])
            slopes = 2 * (energy - _dot(mean[1:], mean)) - mean[0] ** 2 - mean[bins - 1] ** 2
            clarity[row] += factor * max(slopes, 0.0)
        if row < n_training:
            # Every span enters the mean with the same size. The first has no misfit to speak of.
            size = MIN_VARIANCE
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
