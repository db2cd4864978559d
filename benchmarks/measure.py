"""How well reported motifs recover true ones: segment F1 for stitched series, and event F1 for recordings."""

from collections.abc import Sequence
from itertools import product, zip_longest

import numpy as np
from scipy.optimize import linear_sum_assignment

# A motif is an array with a row (start, stop) per occurrence; the stop is excluded.
Motif = np.ndarray

# Intersection over union must exceed this.
LEAST_OVERLAP = 0.5


def segment_f1(
    reported: Sequence[Motif], true: Sequence[Motif], variants: Sequence[Sequence[Motif]] = ()
) -> float:
    """How well the first k reported motifs, best first, recover the k true ones, whole or as `variants`.

    This is the micro-averaged PROM of Van Wesenbeeck and others (arXiv 2412.09346).
    A true occurrence votes for the reported motif that holds its best overlap; of equals, for the first.
    True and reported motifs are paired one to one for the most votes, then for the fewest occurrences
    reported. F1 is twice the pairs' votes, over the paired reported occurrences plus the true ones.
    """
    reported = reported[: len(true)]
    if not len(reported):
        return 0.0
    readings = [
        [[whole], some][: 1 + bool(some)] for whole, some in zip_longest(reported, variants[: len(true)])
    ]
    return max(_prom([one for some in reading for one in some], true) for reading in product(*readings))


def _prom(reported: Sequence[Motif], true: Sequence[Motif]) -> float:
    votes = np.zeros((len(true), len(reported)), int)
    for row, motif in zip(votes, true, strict=True):
        overlaps = np.array([best_overlaps(motif, other) for other in reported])
        np.add.at(row, overlaps.argmax(axis=0)[overlaps.max(axis=0) > LEAST_OVERLAP], 1)
    sizes = np.array([len(motif) for motif in reported])
    # One vote outweighs any number of occurrences.
    rows, columns = linear_sum_assignment(votes * (sizes.sum() + 1) - sizes, maximize=True)
    return float(2 * votes[rows, columns].sum() / (sizes[columns].sum() + sum(map(len, true))))


def event_f1(
    reported: Sequence[Motif],
    true: Sequence[Motif],
    dense: bool,
    spare: int,
    variants: Sequence[Sequence[Motif]] = (),
) -> float:
    """The mean F1 of the k true motifs. The first k + `spare` reported are read whole or as `variants`."""
    count = len(true) + spare
    offered = [*reported[:count], *(one for some in variants[:count] for one in some)]
    return sum(event_f1s(offered, true, dense, len(offered)).values()) / len(true)


def event_f1s(reported: Sequence[Motif], true: Sequence[Motif], dense: bool, spare: int) -> dict[int, float]:
    """By its place, the F1 of each reported motif that is paired. Event F1 is their sum divided by k.

    The first k + `spare` reported motifs are paired one to one with the k true ones, for the largest sum.
    `dense` says that the events tile the recording.
    """
    reported = reported[: len(true) + spare]
    table = np.zeros((len(true), len(reported)))
    for row, column in np.ndindex(table.shape):
        events, found = true[row], reported[column]
        table[row, column] = 2 * hits(found, events, dense) / (len(found) + len(events))
    rows, columns = linear_sum_assignment(table, maximize=True)
    return dict(zip(columns.tolist(), table[rows, columns].tolist(), strict=True))


def hits(found: Motif, events: Motif, dense: bool) -> int:
    """Occurrences centred within a third of an event's length of it, after the best shift of them all.

    There are none if the median length is wrong by a factor of more than 1.5 (dense) or 3.
    """
    sizes = np.diff(events).ravel()
    usual, length = np.median(sizes), np.median(np.diff(found))
    if max(usual / length, length / usual) > (1.5 if dense else 3):
        return 0
    apart = np.subtract.outer(found.mean(axis=1), events.mean(axis=1))
    shifts = np.linspace(-0.5, 0.5, 21) * max(usual, length)
    apart = apart[(np.abs(apart) <= shifts[-1] + np.maximum(sizes, usual) / 3).any(axis=1)]
    nearness = (np.abs(apart + shift) <= np.maximum(sizes, usual) / 3 for shift in shifts)
    return max(min(near.any(axis=0).sum(), near.any(axis=1).sum()) for near in nearness)


def best_overlaps(motif: Motif, other: Motif) -> np.ndarray:
    """For each occurrence of `motif`, its largest intersection over union with one of `other`."""
    starts, stops = motif[:, :1], motif[:, 1:]
    intersections = np.minimum(stops, other[:, 1]) - np.maximum(starts, other[:, 0])
    unions = np.maximum(stops, other[:, 1]) - np.minimum(starts, other[:, 0])
    return (intersections / unions).max(axis=1, initial=0)
