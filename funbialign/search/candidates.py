"""How motifs rank, and how one relates to another: as a repeat of it, or as one of its kinds."""

from dataclasses import dataclass

import numpy as np

from funbialign.search.evidence import CHANCE
from funbialign.search.fitting import Motif, Scene
from funbialign.search.spans import (
    centred,
    count_within,
    is_regular,
    median,
    moved,
    overlaps,
    sample,
    spacings,
    steady_spacing,
)
from funbialign.search.track import Sums, Track

# The worth of a motif grows with its evidence, and with these powers of its energy and its count.
ENERGY_POWER, COUNT_POWER = 0.8, 0.3
# So much of the cost is given back, since weak evidence is a small difference of large sums.
REFUND = 0.6
# Among motifs that may be chance, so many nats weigh as much as a factor of e in worth.
GUESS_NATS = 12
# Occurrences are clustered with this share of their length on each side.
CONTEXT = 0.15
# A run of cycles keeps this share of its worth.
RUN_SHARE = 0.05
# Energy is multiplied by this power of the share of it that is no slope.
SLOPE_POWER = 0.7


@dataclass(eq=False)
class Candidate:
    """A motif that may be listed. Its `evidence` is what it adds to the listed ones.

    `energy` is the sum of squares that one occurrence shares with the others, apart from any slope. `share`
    is how much of its worth it keeps.
    """

    motif: Motif
    evidence: float
    energy: float
    is_run: bool
    share: float
    by_agreement: bool
    is_polished: bool = False

    @classmethod
    def of(cls, scene: Scene, motif: Motif, residual: Sums) -> "Candidate":
        bins = min(motif.length, 64)
        profiles, line = centred(residual.profiles(sample(motif.spans), bins)), centred(np.arange(bins))
        slopes = profiles @ line / (line @ line)
        profiles -= slopes[..., None] * line
        shared = (profiles.mean(axis=0) ** 2).sum() - profiles.var(axis=0, ddof=1).sum() / len(profiles)
        shared = max(shared, 1e-12)
        # A step or a ramp is more often one side of an event than all of it.
        rise = slopes.mean(axis=0) - scene.noise.predictors(motif.length / bins).drift * motif.length / bins
        shared *= (shared / (shared + (rise @ rise) * (line @ line))) ** SLOPE_POWER
        by_agreement = scene.limits.by_agreement
        is_run = not by_agreement and _is_run(scene.track, motif)
        share = RUN_SHARE if is_run else 1
        return cls(motif, motif.evidence, shared * motif.length / bins, is_run, share, by_agreement)

    @property
    def worth(self) -> float:
        """Evidence alone would prefer an event's sharpest turn to the large, distinct whole."""
        count, contrast = len(self.motif.spans), self.motif.contrast
        if self.by_agreement:  # places cost all motifs much the same
            return max(self.evidence + self.motif.cost, 0) * contrast / count ** (1 / 3)
        support = max(self.evidence + REFUND * self.motif.cost, 0) * (count - 1.5) / (count - 1)
        return support * self.energy**ENERGY_POWER * (count - 1.5) ** COUNT_POWER * contrast * self.share

    @property
    def rank(self) -> tuple[bool, float]:
        """Greater is better."""
        if self.evidence > CHANCE or self.by_agreement:
            return self.evidence > CHANCE, self.worth
        # A guess is seldom distinct, but a short, common shape is a better guess than a long, rare one.
        prior = (min(len(self.motif.spans), 8) - 1.5) ** 2 / np.sqrt(self.motif.length) / self.motif.contrast
        return False, np.log(self.worth * prior + 1e-30) + self.evidence / GUESS_NATS


def is_repeat_of(whole: Candidate, part: Candidate) -> bool:
    """Whether `whole` is only what comes of `part` occurring often, so that `part` is the unit."""
    one, many = whole.motif, part.motif
    # Of the same events, longer ends are no gain if they lose most of the evidence.
    if part.evidence > 2.5 * whole.evidence and 0.8 < len(many.spans) / len(one.spans) < 1.25:
        return many.length < one.length and count_within(many.spans, one.spans) > 0.8 * len(many.spans)
    each = np.diff(np.sort(many.spans.mean(axis=1)).searchsorted(one.spans)).mean()
    # Pairs that overlap count each event twice, so their evidence says nothing here.
    if 1.6 <= each <= 2.4 and _must_come_in_pairs(many, median(spacings(one.spans))):
        return each * part.energy >= 0.6 * whole.energy
    # Different shapes may share a turn. That is no unit: it has less evidence, or fades into its look-alikes.
    is_lesser = part.evidence < whole.evidence or many.contrast < 0.6 * one.contrast
    if is_lesser or len(many.spans) <= len(one.spans):
        return False
    # A burst stays whole: its turns occur nowhere else, and a pause follows it.
    is_only_there = count_within(many.spans, one.spans) >= 0.9 * len(many.spans)
    if is_only_there and each * (median(spacings(one.spans)) / one.length - 1) > 0.1:
        return False
    if is_cycle(many) and many.length < 1.2 * one.length and len(many.spans) > 1.3 * len(one.spans):
        return bool(np.mean(overlaps(one.spans, many.spans)[1] > 0.4) > 0.7)
    return many.length < 0.7 * one.length and each >= 1.6 and each * part.energy >= 0.8 * whole.energy


def _must_come_in_pairs(motif: Motif, pair_spacing: float) -> bool:
    """Whether it is a brief event with a strict period, so that any two in a row look like any other two."""
    shortest, period = np.quantile(spacings(motif.spans), [0.05, 0.5])
    is_strict = is_regular(motif.spans) and shortest > 0.8 * period
    return bool(is_strict and motif.length < 0.6 * period and pair_spacing < 2.3 * period)


def is_piece_of(motif: Motif, whole: Motif, is_weak: bool) -> bool:
    """Whether it lies in most occurrences of a longer motif or, being weak, at one place in some of them."""
    if whole.length < 1.3 * motif.length or 2 * count_within(motif.spans, whole.spans) <= len(motif.spans):
        return False
    places = motif.spans.mean(axis=1) - whole.spans[overlaps(motif.spans, whole.spans)[0]].mean(axis=1)
    is_locked = 10 * median(np.abs(places - median(places))) < whole.length
    return len(motif.spans) > 0.6 * len(whole.spans) or (is_weak and is_locked)


def is_feature_of(motif: Motif, whole: Motif) -> bool:
    """Whether most occurrences of a longer motif hold it, wherever else it may occur."""
    if whole.length <= 1.3 * motif.length:
        return False
    return count_within(whole.spans, motif.spans) > 0.6 * len(whole.spans)


def is_cycle(motif: Motif) -> bool:
    period = median(spacings(motif.spans)) if is_regular(motif.spans) else steady_spacing(motif.spans)
    return motif.length > period / 2 > 0


def kinds_within(lump: Candidate, pool: list[Candidate]) -> list[Candidate]:
    """The best set of distinct motifs, about as long as `lump` or somewhat longer, that it would displace."""
    spans, length = lump.motif.spans, lump.motif.length
    kinds = [
        one
        for one in pool
        if one.motif.contrast > 0.5
        and one.evidence > 0
        and not one.is_run
        and 0.6 * length < one.motif.length < 4 * length
        and len(one.motif.spans) < 0.8 * len(spans)
        and count_within(one.motif.spans, spans) > 0.6 * len(one.motif.spans)
        and count_within(spans, one.motif.spans) < 3 * len(one.motif.spans)
    ]
    # Finding the best set is a knapsack problem. It is filled greedily, by worth and by worth per point.
    by_worth = sorted(kinds, key=lambda one: -one.worth)
    by_density = sorted(kinds, key=lambda one: -one.worth / len(one.motif.spans) / one.motif.length)
    return max(_packed(by_worth), _packed(by_density), key=total_worth)


def total_worth(candidates: list[Candidate]) -> float:
    return sum(one.worth for one in candidates)


def branches(track: Track, motif: Motif, fewest: int) -> list[np.ndarray]:
    """The best separated clusters among a motif's occurrences."""
    from scipy.cluster.hierarchy import linkage  # slow to import

    spans = sample(motif.spans, 150)
    tree = linkage(
        centred(track.sums.profiles(moved(spans, (-CONTEXT, CONTEXT)), 32)).reshape(len(spans), -1), "average"
    )
    nodes, heights, found = [[row] for row in range(len(spans))], [0.0] * len(spans), []
    for left, right, height, _ in tree:
        for node in int(left), int(right):
            if len(nodes[node]) >= fewest and height > 1.3 * heights[node]:
                separation = np.log(height / (heights[node] + 0.02 * tree[-1, 2]))
                found.append((separation * np.sqrt(len(nodes[node]) - 1), nodes[node]))
        nodes.append(nodes[int(left)] + nodes[int(right)])
        heights.append(height)
    return [spans[rows] for _, rows in sorted(found, reverse=True)[:8]]


def _packed(candidates: list[Candidate]) -> list[Candidate]:
    packed = candidates[:1]
    for one in candidates[1:]:
        taken = np.concatenate([kept.motif.spans for kept in packed])
        if np.mean(overlaps(one.motif.spans, taken)[1] > 0.4) < 0.2:
            packed.append(one)
    return packed


def _is_run(track: Track, motif: Motif) -> bool:
    """Whether the shape repeats within itself, and the curves go on repeating it beyond both ends."""
    bins = min(motif.length, 256) // 2 * 2
    wide = track.sums.profiles(moved(sample(motif.spans, 16), (-0.5, 0.5)), 2 * bins)
    first, stop = bins // 2, bins // 2 + bins
    from scipy.ndimage import uniform_filter1d  # slow to import

    own = wide[..., first:stop] - uniform_filter1d(wide[..., first:stop], first + 1)
    sums = np.fft.irfft((np.abs(np.fft.rfft(own, 2 * bins)) ** 2).sum(axis=(0, 1)))[: 2 * bins // 3 + 1]
    correlations = sums / (sums[0] + 1e-30) * bins / (bins - np.arange(len(sums)))
    is_high = correlations > np.maximum(np.minimum.accumulate(correlations) + 0.5, 0.3)
    rises = np.diff(correlations)
    lags = np.flatnonzero(is_high[1:-1] & (rises[:-1] >= 0) & (rises[1:] <= 0)) + 1
    if not len(lags) or lags[0] * motif.length < 5 * bins:
        return False

    def goes_on(outer: int, inner: int) -> bool:
        one, other = (centred(wide[..., at : at + min(lags[0], first)]) for at in (outer, inner))
        return bool(2 * (one * other).sum() > 0.4 * (one**2 + other**2).sum())

    before = first - min(lags[0], first)
    return goes_on(before, before + lags[0]) and goes_on(stop, stop - lags[0])
