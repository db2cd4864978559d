"""What a motif looks like, how its occurrences may differ, and how both are learned from some of them."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from funbialign.options import FEWEST_POINTS
from funbialign.search.cycles import has_rhythm, intervals_of
from funbialign.search.spans import TINY, lengths_of, median, moved, order_of, sample, typical_length
from funbialign.search.track import Track

BINS = 20  # at most, in a span
CONTEXT = 0.15  # in lengths, on each side of a span
SAMPLE = 100  # occurrences are enough to learn from

# With more pre-emphasis, drift matters less, ends are sharper, and noise matters more.
EMPHASIS = 0.5
MIN_EMPHASIS = 0.2  # where ends need no placing
MAX_EMPHASIS = 0.95

SIZE_WEIGHT_RANGE = (0.03, 0.5)
MISFIT_DEGREES_OF_FREEDOM = 2
FULL_SIZE_WEIGHT = 0.5  # the distance is then the squared difference, over the mean of the two energies
MIN_SCATTER = 0.2  # of a channel, as a share of the mean of all
PRIOR_OCCURRENCES = 3  # whose scatter is taken to be that mean
STRETCH_MARGIN = 1.3  # beyond the durations of most known occurrences
MAX_STRETCH = 3

# For placing the ends.
SMOOTHING_BINS = 3  # noise would hide where a shape fades
FLAT_SHARE = 0.03  # of the mean squared change
CHANCE_AGREEMENT = 2.5  # divided by the number of occurrences
FAINT_IF_LOOSE = 0.07  # of the highest agreement
FAINT_IF_TIGHT = 0.15
TAIL_SHARE = 0.015  # of all agreement, on each side
MIN_PERIOD_FILL = 0.45  # events with a rhythm that fill so much of its period become the turns of a cycle
MAX_INTERVAL_QUANTILE = 0.4  # other events are no longer than this quantile of their intervals


class Limits(NamedTuple):
    """A motif's length and fewest occurrences, and whether these may differ in length and at will in size."""

    shortest: int
    longest: int
    fewest: int
    stretch: bool
    ignore_amplitude: bool


class Usual(NamedTuple):
    """A motif in the curves that show it most clearly.

    Their `noise` is by channel and frequency, as shares of the energy of an event of this `size`. The
    `outline` is the shape with half a length on each side. It and its look-alikes `cover` this share of
    the curves that they fill most.
    """

    size: float
    noise: np.ndarray
    outline: np.ndarray
    cover: float


class Template(NamedTuple):
    """A shape of (channels, bins), as `filtered` gives it, with `context` bins beyond each end of the event.

    With the channels multiplied by their `weights`, let r be a span's correlation with the shape, and s the
    ratio of their sizes. The span's *distance* is 2 - 2r / (1 + `size_weight` (s + 1/s - 2)), times
    1 + log²(duration / `length`). Occurrences are the spans that lie within the `tolerance`.
    """

    shape: np.ndarray
    weights: np.ndarray
    length: int
    shortest: int
    longest: int
    context: int = 0
    emphasis: float = 0.0
    size_weight: float = FULL_SIZE_WEIGHT
    tolerance: float = 1.0
    overhang: float = 0.0  # the share of an occurrence that may lie beyond the end of its curve
    odd_turns: float = 0  # in a cycle, so many turns in a row may lie beyond the tolerance
    is_beneath: bool = False  # it is sought in what the first motif leaves
    usual: Usual | None = None  # without it, no allowance is made for the noise of any curve

    @property
    def bins(self) -> int:
        return self.shape.shape[-1] - 2 * self.context

    def shapes_at(self, track: Track, spans: np.ndarray) -> np.ndarray:
        return filtered(track.sums.profiles(spans, self.bins, self.context), self.emphasis)


def centred(values: np.ndarray) -> np.ndarray:
    return values - values.sum(axis=-1, keepdims=True) / values.shape[-1]


def filtered(profiles: np.ndarray, emphasis: float) -> np.ndarray:
    """With pre-emphasis, which takes a multiple of each bin from the next, and without their level."""
    return centred(profiles[..., 1:] - emphasis * profiles[..., :-1])


def sizes_of(shapes: np.ndarray) -> np.ndarray:
    """Their norms, in a form by which they can be divided."""
    return np.sqrt((shapes**2).sum(axis=(-2, -1), keepdims=True)) + TINY


def least_emphasis(limits: Limits, tight: bool) -> float:
    return MIN_EMPHASIS if tight and not limits.stretch else EMPHASIS


def learned(
    track: Track, template: Template, spans: np.ndarray, n_training: int, limits: Limits, tight: bool
) -> Template:
    """With the shape of the first spans. Its pre-emphasis and its weights follow from how they deviate."""
    length = int(np.clip(typical_length(spans), limits.shortest, limits.longest))
    bins = min(BINS, length)
    context = template.context and max(1, round(CONTEXT * bins))
    some, weights = sample(spans[:n_training], SAMPLE), template.weights[:, None]
    profiles = track.completed_profiles(some, bins, context)

    units = centred(profiles) * weights / sizes_of(filtered(profiles, template.emphasis) * weights)
    misfits = units - units.mean(axis=0)
    correlation = (misfits[..., 1:] * misfits[..., :-1]).sum() / ((misfits**2).sum() + TINY)
    emphasis = float(np.clip(correlation, least_emphasis(limits, tight), MAX_EMPHASIS))
    scatter = (filtered(misfits, emphasis) ** 2).mean(axis=(0, 2))[:, None]
    weights = weights / np.sqrt(
        scatter / (scatter.mean() + TINY) + MIN_SCATTER + PRIOR_OCCURRENCES / len(units)
    )
    weights /= weights.mean()

    shapes = filtered(profiles, emphasis)
    sizes = sizes_of(shapes * weights)
    mean = (shapes / sizes).mean(axis=0)
    shape = mean * median(sizes.ravel()) / sizes_of(mean * weights)
    return template._replace(
        shape=shape, weights=weights[:, 0], length=length, context=context, emphasis=emphasis
    )


def with_size_weight(track: Track, template: Template, spans: np.ndarray) -> Template:
    """Size counts for more, the less these spans vary in size compared with shape."""
    shapes = template.shapes_at(track, sample(spans, SAMPLE)) * template.weights[:, None]
    sizes = sizes_of(shapes)
    misfit = (shapes / sizes).var(axis=0).sum() / 2 / MISFIT_DEGREES_OF_FREEDOM
    return template._replace(
        size_weight=float(np.clip(misfit / (np.log(sizes).var() + TINY), *SIZE_WEIGHT_RANGE))
    )


def with_durations(template: Template, spans: np.ndarray) -> Template:
    """A little beyond those of these spans, so that the range can grow from round to round."""
    lengths, length = np.sort(lengths_of(spans)), template.length
    low, high = min(length, lengths[len(spans) // 10]), max(length, lengths[-1 - len(spans) // 10])
    shortest = max(round(low / STRETCH_MARGIN), length // MAX_STRETCH, min(length, FEWEST_POINTS))
    return template._replace(
        shortest=shortest, longest=min(round(high * STRETCH_MARGIN), MAX_STRETCH * length)
    )


def agreement_by_bin(profiles: np.ndarray, inside: slice) -> np.ndarray:
    """For each change from bin to bin, the log of how much of it the profiles share. They have one size."""
    changes, count = np.diff(profiles), len(profiles)
    scatter = changes.var(axis=0, ddof=1).sum(axis=0)
    shared = np.maximum((changes.mean(axis=0) ** 2).sum(axis=0) - scatter / count, 0)
    return np.log1p(shared / (scatter + FLAT_SHARE * shared[inside].mean() + TINY))


def with_fitted_ends(
    track: Track, template: Template, spans: np.ndarray, n_training: int, limits: Limits, tight: bool
) -> np.ndarray:
    """The spans, moved to enclose the bins in which the first of them agree, or one turn of their cycle."""
    faint = FAINT_IF_TIGHT if tight else FAINT_IF_LOOSE
    bins, margin = template.bins, template.bins // 2
    profiles = (
        track.sums.profiles(sample(spans[:n_training], SAMPLE), bins, margin) * template.weights[:, None]
    )
    sizes = sizes_of(filtered(profiles[..., margin : margin + bins + 1], template.emphasis))
    agreement = agreement_by_bin(
        uniform_filter1d(profiles / sizes, SMOOTHING_BINS, mode="nearest"), slice(margin, margin + bins)
    )
    totals = np.maximum(agreement - CHANCE_AGREEMENT / len(profiles) - faint * agreement.max(), 0).cumsum()
    if not totals[-1] > 0:
        return spans
    # In shares of the present length. A change lies between two bins, and half of each is enclosed.
    first, last = totals.searchsorted([TAIL_SHARE * totals[-1], (1 - TAIL_SHARE) * totals[-1]])
    start, stop = (first - margin - 1 / 2) / bins, (last - margin + 1 / 2) / bins

    ordered = spans.take(order_of(spans[:, 0]), axis=0)
    intervals = np.sort(intervals_of(ordered))
    period, length = intervals[len(intervals) // 2], typical_length(spans)
    if stop - start > MIN_PERIOD_FILL * period and period * length <= limits.longest and has_rhythm(ordered):
        wanted = period
    else:
        wanted = min(stop - start, intervals[int(MAX_INTERVAL_QUANTILE * len(intervals))])
    wanted = min(max(wanted, limits.shortest / length), limits.longest / length)
    is_cut = wanted < stop - start  # then it stays as near to where it was as it can
    centre = np.clip(1 / 2, start + wanted / 2, stop - wanted / 2) if is_cut else (start + stop) / 2
    return moved(spans, (centre - wanted / 2, centre + wanted / 2 - 1))
