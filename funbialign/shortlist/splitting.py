"""Telling whether a motif lumps together several kinds, which would explain more apart."""

from collections.abc import Callable

import numpy as np

from funbialign.shortlist.completion import SAMPLE, Limits, Motif, scored
from funbialign.shortlist.matching import is_taken, taken_by
from funbialign.shortlist.track import Track, lengths_of

# A kind has at least this share of the motif's length, and of its own occurrences within the motif's.
LEAST_SHARE = 0.6
# Kinds may share up to this part of their occurrences.
MOST_SHARED = 0.2
# Finding the best set is a knapsack problem. It is filled greedily, in each of these orders.
MERITS: tuple[Callable[[Motif], float], ...] = (
    lambda motif: motif.score,
    lambda motif: motif.score / len(motif.spans),
    lambda motif: motif.score / lengths_of(motif.spans).sum(),
)


def branches_of(track: Track, whole: Motif, limits: Limits) -> list[Motif]:
    """The clusters among its occurrences, by complete linkage. The other occurrences become their rivals."""
    from scipy.cluster.hierarchy import linkage  # slow to import

    count = len(whole.spans)
    if not 2 * limits.fewest <= count <= SAMPLE:
        return []
    profiles = track.profiles(whole.spans, min(whole.resolution, whole.length)).reshape(count, -1)
    nodes, branches = [[row] for row in range(count)], []
    for left, right in linkage(profiles, "complete")[:-1, :2].astype(int):
        nodes.append(members := nodes[left] + nodes[right])
        if len(members) >= limits.fewest:
            nearest = ((profiles - profiles[members].mean(axis=0)) ** 2).sum(axis=1).argsort(kind="stable")
            rivals = np.concatenate([whole.spans[nearest[~np.isin(nearest, members)]], whole.rivals])
            branches.append(scored(track, whole.spans[members], rivals, whole.resolution))
    return [one for one in branches if one.score > 0 and limits.shortest <= one.length <= limits.longest]


def kinds_within(whole: Motif, others: list[Motif], size: int) -> list[Motif]:
    """The best set of distinct motifs that `whole` would displace, on a track of `size` points."""
    taken = taken_by([whole.spans], size)
    displaced = [
        motif
        for motif in others
        if motif.score > 0
        and len(motif.spans) < len(whole.spans)
        and motif.length > LEAST_SHARE * whole.length
        and is_taken(motif.spans, taken).mean() > LEAST_SHARE
    ]
    return max(
        (_packed(sorted(displaced, key=merit, reverse=True), size) for merit in MERITS), key=total_score
    )


def total_score(motifs: list[Motif]) -> float:
    return sum(motif.score for motif in motifs)


def _packed(motifs: list[Motif], size: int) -> list[Motif]:
    packed: list[Motif] = []
    taken = taken_by([], size)
    for motif in motifs:
        if is_taken(motif.spans, taken).mean() < MOST_SHARED:
            packed.append(motif)
            taken = taken_by([one.spans for one in packed], size)
    return packed
