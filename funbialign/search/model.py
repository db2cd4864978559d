"""The model of an occurrence, and how it is learned from some spans."""

from typing import NamedTuple

import numpy as np

from funbialign.options import FEWEST_POINTS
from funbialign.search.spans import centred, lengths_of, median, sample
from funbialign.search.track import Track

# An occurrence is between these multiples of its motif's length.
SHORTEST, LONGEST = 0.5, 1.5
# In standard deviations. Less than this is rounding error of the running sums.
SMALLEST_AMPLITUDE = 1e-7
# With fewer bins, a shape says too little about its ends.
FEWEST_BINS = 16
# At 1, nothing but the changes from bin to bin would count.
MOST_MEMORY = 0.9
# The spreads of log size and log length: what is assumed before any is seen, and the least of a loose model.
PRIOR_SIZE_SPREAD, PRIOR_STRETCH_SPREAD = 0.15, 0.05
LOOSE_SIZE_SPREAD, LOOSE_STRETCH_SPREAD = 0.5, 0.2


class Limits(NamedTuple):
    """A motif's length and fewest occurrences, and whether these may differ in length and at will in size.

    Curves are `crowded` if even their most striking shape has many look-alikes.
    """

    shortest: int
    longest: int
    fewest: int
    stretch: bool
    ignore_amplitude: bool
    crowded: bool = False

    @property
    def is_strict(self) -> bool:
        """Whether close agreement means much. A free search finds it in some pair or triple by chance."""
        return not self.stretch or self.fewest >= 6

    @property
    def by_agreement(self) -> bool:
        """Whether motifs rank by how closely they agree: there is no scale to choose, or no shape is rare."""
        return not self.stretch or self.crowded


class Model(NamedTuple):
    """A shape, and how occurrences may differ from it.

    The *distance* of a span is its squared difference from the shape, as a share of the shape's own squares.
    Before that, `memory` times the previous bin is subtracted from each bin, as the misfit drifts so much,
    and both are centred. The span is scaled to the shape's size, but as if it were at least `smallest` times
    as large; a `size_spread` of 0 turns that off. For its log size, and for its log length, the distance is
    then multiplied by (1 + (deviation / spread)²) ** power.
    """

    shape: np.ndarray
    weights: np.ndarray
    length: int
    shortest: int
    longest: int
    size_spread: float
    smallest: float = SMALLEST_AMPLITUDE
    stretch_spread: float = 1.0
    power: float = 1.0
    memory: float = 0.0
    may_overhang: bool = False


def stretch_limits(length: int, reach: float) -> tuple[int, int]:
    """The shortest and the longest occurrence, at most `reach` times shorter or longer."""
    shortest = max(FEWEST_POINTS, int(np.ceil(max(SHORTEST, 1 / reach) * length)))
    longest = int(LONGEST * length) if reach >= LONGEST else int(reach * length + 0.5)
    return min(length, shortest), longest


def filtered(values: np.ndarray, memory: float) -> np.ndarray:
    return values[..., 1:] - memory * values[..., :-1] if memory else values


def channel_weights(shape: np.ndarray, misfits: np.ndarray) -> np.ndarray:
    """A channel counts by how closely the occurrences agree in it, within bounds."""
    scatter = (misfits**2).mean(axis=(0, 2))
    return 1 / (scatter + 0.1 * scatter.mean() + 0.01 * np.mean(shape**2) + 1e-30)


def learn(
    track: Track, spans: np.ndarray, length: int, bins: int, limits: Limits, loose: bool
) -> Model | None:
    """None if they are flat. A `loose` model allows for more than a few alike spans show."""
    spans, stretch, any_size = sample(spans, 300), limits.stretch, limits.ignore_amplitude
    profiles = centred(track.sums.profiles(spans, min(length, max(bins, FEWEST_BINS))))
    sizes = np.sqrt((profiles**2).mean(axis=(1, 2)))
    units = profiles / np.maximum(sizes, SMALLEST_AMPLITUDE)[:, None, None]
    shape = units.mean(axis=0)
    misfits = units - shape
    lagged = (misfits[..., 1:] * misfits[..., :-1]).sum(axis=(0, 2)) / ((misfits**2).sum(axis=(0, 2)) + 1e-6)
    memory = float(np.clip(lagged.mean(), 0, MOST_MEMORY)) if length > FEWEST_POINTS else 0.0
    target = centred(filtered(shape, memory))
    weights = channel_weights(target, centred(filtered(misfits, memory)))
    energy = weights @ (target**2).sum(axis=1)
    if median(sizes) <= SMALLEST_AMPLITUDE or np.mean(target**2) < 1e-9:
        return None

    logs = np.log((centred(filtered(profiles, memory)) ** 2).sum(axis=2) @ weights / energy + 1e-30) / 2
    size_spread = _spread(logs, PRIOR_SIZE_SPREAD)
    stretch_spread = _spread(np.log(lengths_of(spans)), PRIOR_STRETCH_SPREAD)
    if loose:
        size_spread = max(size_spread, LOOSE_SIZE_SPREAD)
        stretch_spread = max(stretch_spread, LOOSE_STRETCH_SPREAD)
    # Sizes that differ by no more than the misfit explains are one size. Then size and slope count in full.
    doubt = 2.5 * (np.sqrt(np.mean(misfits**2) / np.mean(shape**2)) + 0.02)
    if (
        limits.is_strict
        and not (loose or any_size)
        and np.abs(np.log(sizes / sizes.mean() + 1e-30)).max() < doubt
    ):
        size_spread, memory, logs, weights = 0.0, 0.0, np.log(sizes), channel_weights(shape, misfits)
    # Noise has small look-alikes of any shape, so none may be under half of the small occurrences' size.
    smallest = np.exp(np.sort(logs)[len(logs) // 20] - median(logs)) / 2
    return Model(
        shape * np.exp(median(logs)),
        weights,
        length,
        *stretch_limits(length, np.exp(5 * stretch_spread) if stretch else 1),
        size_spread=np.inf if any_size else float(size_spread),
        smallest=SMALLEST_AMPLITUDE if any_size else max(float(smallest), SMALLEST_AMPLITUDE),
        stretch_spread=float(stretch_spread),
        power=3 / min(bins, FEWEST_BINS),  # as a t law with two degrees of freedom weighs against the bins
        memory=memory,
        may_overhang=True,
    )


def _spread(values: np.ndarray, prior: float) -> float:
    """The scale of a t law: half again the robust standard deviation, with the prior as one more value."""
    robust = 1.48 * median(np.abs(values - median(values)))
    return 1.5 * np.sqrt(((len(values) - 1) * robust**2 + prior**2) / len(values))
