"""Telling whether a motif lumps together several kinds, which would explain more apart."""

from collections.abc import Callable

from funbialign.shortlist.completion import Motif
from funbialign.shortlist.matching import is_taken, taken_by
from funbialign.shortlist.track import lengths_of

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
