"""From a few similar spans to a whole motif: all its occurrences, and its two ends."""

from itertools import product
from typing import NamedTuple

import numpy as np

from funbialign.discovery.engine.capacity import MOST_POINTS
from funbialign.options import FEWEST_POINTS
from funbialign.shortlist.matching import Quota, is_taken, nearest, pattern_of
from funbialign.shortlist.score import RIVALS, SPENT, least_ratio, moments, motif_score
from funbialign.shortlist.track import Track, lengths_of

# Bins in a profile: the fewest that keep this share of what the occurrences have in common.
RESOLUTIONS = (32, 64, 128, 256)
KEPT_SHARE = 0.75
# Numbers of occurrences that get a full score.
COUNTS_TRIED = 4
MOST_ROUNDS = 3
# The ends are moved in steps from the first of these shares of the length down to the second.
END_STEPS = (1 / 4, 1 / 32)
END_MOVES = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1)])
MOST_MOVES_PER_STEP = 3
# So many occurrences are enough to judge the ends and the resolution by.
SAMPLE = 48
# An occurrence may lose this share of its length at a gap or at the end of its curve.
MOST_CUT_OFF = 0.1
# In matching, no channel's scatter counts as less than these shares of the mean scatter and mean energy.
LEAST_SCATTER = (0.1, 0.01)
# Up to so many occurrences, each pulls the mean towards itself, and so is fitted to it too readily.
FEW = 6


class Limits(NamedTuple):
    """A motif's length and number of occurrences. With one length, its occurrences are not stretched."""

    shortest: int
    longest: int
    fewest: int
    stretch: bool
    most: int = MOST_POINTS


class Motif(NamedTuple):
    score: float
    spans: np.ndarray
    rivals: np.ndarray
    resolution: int

    @property
    def length(self) -> int:
        return typical_length(self.spans)


def typical_length(spans: np.ndarray) -> int:
    return int(np.sort(lengths_of(spans))[len(spans) // 2])


def scored(track: Track, spans: np.ndarray, rivals: np.ndarray, resolution: int) -> Motif:
    return Motif(motif_score(track, spans, rivals, resolution), spans, rivals[:RIVALS], resolution)


def resolution_for(track: Track, spans: np.ndarray) -> int:
    length, sample = typical_length(spans), spans[:SAMPLE]
    if length <= RESOLUTIONS[0]:
        return RESOLUTIONS[0]
    common = []
    for bins in RESOLUTIONS:
        own = moments(track.profiles(sample, min(bins, length)))
        common.append(np.mean(own.shape**2) - own.scatter.mean() / len(sample))
    enough = np.flatnonzero(np.array(common) >= KEPT_SHARE * max(common))
    return RESOLUTIONS[enough[0] if len(enough) else 0]


def channel_weights(shape: np.ndarray, scatter: np.ndarray) -> np.ndarray:
    least = LEAST_SCATTER[0] * scatter.mean() + LEAST_SCATTER[1] * np.mean(shape**2)
    return 1 / (scatter + least + np.finfo(float).eps)


def completed(
    track: Track, members: np.ndarray, limits: Limits, taken: np.ndarray, stretch: bool
) -> Motif | None:
    """The spans nearest to the members' mean, as many of them as score best."""
    length = int(np.clip(typical_length(members), limits.shortest, limits.longest))
    resolution = resolution_for(track, members)
    own = moments(track.profiles(members, min(resolution, length)))
    pattern = pattern_of(own.shape, channel_weights(own.shape, own.scatter), length, stretch)
    if pattern is None:
        return None
    ratio = least_ratio(track.channels)
    spans, distances = nearest(track, pattern, Quota(limits.fewest, 1 / ratio, RIVALS), taken)
    is_free = ~is_taken(spans, taken)
    free, motifs = np.flatnonzero(is_free), []
    for count in _promising_counts(distances[is_free], limits, ratio):
        others = np.ones(len(spans), bool)
        others[free[:count]] = False
        if limits.shortest <= typical_length(spans[~others]) <= limits.longest:
            motifs.append(scored(track, spans[~others], spans[others], resolution))
    return best_of(motifs)


def improved(track: Track, motif: Motif, limits: Limits, taken: np.ndarray) -> Motif:
    """Alternate between moving the ends and choosing the occurrences anew."""
    for _ in range(MOST_ROUNDS):
        motif = _with_best_ends(track, motif, limits, taken)
        # Stretching adds freedom to fit noise, so unstretched occurrences get their chance too.
        ways = (True, False) if limits.stretch else (limits.stretch,)
        better = best_of([completed(track, motif.spans, limits, taken, stretch) for stretch in ways])
        if better is None or better.score <= motif.score:
            break
        motif = better
    return _nudged(track, motif) if len(motif.spans) <= FEW else motif


def _nudged(track: Track, motif: Motif) -> Motif:
    """Shift each occurrence on its own, by a little, if the score gains by it."""
    step = max(1, motif.length // (4 * motif.resolution))
    for row, shift in product(range(len(motif.spans)), (step, -step)):
        spans = motif.spans.copy()
        start, stop = spans[row]
        if track.firsts[start] <= start + shift and stop + shift <= track.stops[start]:
            spans[row] += shift
            motif = best_of([motif, scored(track, spans, motif.rivals, motif.resolution)]) or motif
    return motif


def best_of(motifs: list[Motif] | list[Motif | None]) -> Motif | None:
    usable = [motif for motif in motifs if motif is not None and motif.score > -np.inf]
    return max(usable, key=lambda motif: motif.score, default=None)


def _promising_counts(distances: np.ndarray, limits: Limits, ratio: float) -> list[int]:
    """Where a rough score peaks, and where the distances leap."""
    if len(distances) < limits.fewest:
        return []
    distances = np.append(distances, 1) + 1e-4
    counts = np.arange(len(distances))[limits.fewest : limits.most + 1]
    scatter = np.cumsum(distances)[counts - 1] / (counts - 1)
    contrast = -np.log(ratio * scatter)
    rough = (counts - SPENT) * contrast
    leaps = np.where(contrast > 0, distances[counts] / distances[counts - 1], 0)
    chosen = [
        rough.argmax(),
        (rough * np.abs(contrast)).argmax(),
        *np.argsort(-leaps, kind="stable")[:COUNTS_TRIED],
    ]
    return sorted({int(count) for count in counts[chosen]})


def _with_best_ends(track: Track, motif: Motif, limits: Limits, taken: np.ndarray) -> Motif:
    """Every occurrence's ends move by the same shares of its length."""
    in_order = motif.spans[motif.spans[:, 0].argsort()]
    first = max(0, (len(in_order) - SAMPLE) // 2)
    sample = scored(track, in_order[first : first + SAMPLE], motif.rivals, motif.resolution)
    lenient = limits._replace(fewest=min(limits.fewest, len(sample.spans)))
    length, offsets, best = motif.length, np.zeros(2, int), sample.score
    tried = {(0, 0)}
    step = max(1, int(END_STEPS[0] * length))
    while step >= max(1, int(END_STEPS[1] * length)):
        for _ in range(MOST_MOVES_PER_STEP):
            before = best
            for moved in offsets + step * END_MOVES:
                if (
                    tuple(moved) not in tried
                    and limits.shortest <= length + moved[1] - moved[0] <= limits.longest
                ):
                    tried.add(tuple(moved))
                    other = _moved(track, sample, moved / length, lenient, taken)
                    if other is not None and other.score > best:
                        best, offsets = other.score, moved
            if best == before:
                break
        step //= 2
    return best_of([motif, _moved(track, motif, offsets / length, limits, taken)]) or motif


def _moved(track: Track, motif: Motif, shares: np.ndarray, limits: Limits, taken: np.ndarray) -> Motif | None:
    old = np.concatenate([motif.spans, motif.rivals])
    wanted = old + np.round(lengths_of(old)[:, None] * shares).astype(int)
    inside = np.clip(wanted, track.firsts[old[:, :1]], track.stops[old[:, :1]])
    lengths = lengths_of(inside)
    fits = lengths >= (1 - MOST_CUT_OFF if limits.stretch else 1) * lengths_of(wanted)
    fits &= lengths >= min(FEWEST_POINTS, limits.shortest)
    is_member = np.arange(len(old)) < len(motif.spans)
    spans = inside[fits & is_member & ~is_taken(inside, taken)]
    if len(spans) < limits.fewest or not limits.shortest <= typical_length(spans) <= limits.longest:
        return None
    return scored(track, spans, inside[fits & ~is_member], motif.resolution)
