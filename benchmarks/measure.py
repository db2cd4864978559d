"""Segment F1: the micro-averaged PROM of Van Wesenbeeck and others (arXiv 2412.09346)."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

# A motif is an array with a row (start, stop) per occurrence; the stop is excluded.
Motif = np.ndarray

# Intersection over union must exceed this.
LEAST_OVERLAP = 0.5


def segment_f1(reported: Sequence[Motif], true: Sequence[Motif]) -> float:
    """How well the first k reported motifs, best first, recover the k true ones.

    A true occurrence votes for the reported motif that holds its best overlap; of equals, for the first.
    True and reported motifs are paired one to one for the most votes, then for the fewest occurrences
    reported. F1 is twice the pairs' votes, over the paired reported occurrences plus the true ones.
    """
    reported = reported[: len(true)]
    if not len(reported):
        return 0.0
    votes = np.zeros((len(true), len(reported)), int)
    for row, motif in zip(votes, true, strict=True):
        overlaps = np.array([_best_overlaps(motif, other) for other in reported])
        np.add.at(row, overlaps.argmax(axis=0)[overlaps.max(axis=0) > LEAST_OVERLAP], 1)
    sizes = np.array([len(motif) for motif in reported])
    # One vote outweighs any number of occurrences.
    rows, columns = linear_sum_assignment(votes * (sizes.sum() + 1) - sizes, maximize=True)
    return float(2 * votes[rows, columns].sum() / (sizes[columns].sum() + sum(map(len, true))))


def _best_overlaps(motif: Motif, other: Motif) -> np.ndarray:
    """For each occurrence of `motif`, its largest intersection over union with one of `other`."""
    starts, stops = motif[:, :1], motif[:, 1:]
    intersections = np.minimum(stops, other[:, 1]) - np.maximum(starts, other[:, 0])
    unions = np.maximum(stops, other[:, 1]) - np.minimum(starts, other[:, 0])
    return (intersections / unions).max(axis=1, initial=0)
