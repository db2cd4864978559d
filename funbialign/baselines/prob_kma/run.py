"""One run of probKMA, and its silhouettes. Matrices have a row per curve and a column per cluster."""

from typing import NamedTuple

import numpy as np

from funbialign.baselines.prob_kma.alignment import (
    Pieces,
    best_elongation,
    centre,
    dissimilarities,
    nearest_shifts,
    sliding_dissimilarities,
)

TOLERANCE = 1e-8
MOST_ITERATIONS = 1000
ELONGATE_BELOW = 1e-3
ELONGATION_COST = 0.05
# The closest windows, this share of all, may not be elongated past the ends of their curves.
CORE_SHARE = 0.25
CLEAN_BELOW = 1e-4
CLEAN_EVERY = 50


class Run(NamedTuple):
    """A converged run after cleaning: `members` marks the windows whose plain mean is each motif."""

    iterations: int
    shifts: np.ndarray
    members: np.ndarray
    motifs: list[np.ndarray]
    distances: np.ndarray
    silhouettes: np.ndarray


def run_from(
    curves: Pieces, memberships: np.ndarray, shifts: np.ndarray, min_length: int, max_length: int
) -> Run | None:
    """Iterate with fuzzifier 2 until the memberships settle. None if they never do."""
    n_clusters = memberships.shape[1]
    shifts, lengths = shifts.T.copy(), [min_length] * n_clusters
    distances, change = np.zeros_like(memberships), np.inf
    for iteration in range(1, MOST_ITERATIONS):
        previous = memberships
        if iteration % CLEAN_EVERY == 0 and change < CLEAN_BELOW:
            memberships = _closest(distances, 1 / n_clusters).astype(float)
        masses = np.ascontiguousarray(memberships.T**2)
        motifs = [centre(curves, *cluster) for cluster in zip(masses, shifts, lengths, strict=True)]
        if change < ELONGATE_BELOW:
            core = _closest(distances, CORE_SHARE).T
            motifs = [
                _elongated(curves, max_length, *cluster)
                for cluster in zip(motifs, masses, shifts, core, strict=True)
            ]
            lengths = [motif.shape[1] for motif in motifs]
        for cluster, motif in enumerate(motifs):
            shifts[cluster] = nearest_shifts(curves, motif)
            distances[:, cluster] = dissimilarities(curves, motif, shifts[cluster])
        memberships = _memberships(distances)
        with np.errstate(divide="ignore"):
            change = -np.log(np.sqrt(previous * memberships).sum(axis=1).min())  # Bhattacharyya
        if change <= TOLERANCE:
            return _cleaned(
                curves, iteration, shifts, lengths, _closest(distances, 1 / n_clusters), min_length
            )
    return None


def _closest(distances: np.ndarray, share: float) -> np.ndarray:
    ordered = np.sort(distances, axis=None)  # np.quantile takes four times as long
    quantile = np.interp(share * (len(ordered) - 1), np.arange(len(ordered)), ordered)
    return _without_empty_clusters(distances < quantile, distances)


def _without_empty_clusters(memberships: np.ndarray, distances: np.ndarray) -> np.ndarray:
    for cluster, is_filled in enumerate(np.ravel(memberships.any(axis=0)).tolist()):
        if not is_filled:
            memberships[distances[:, cluster].argmin(), cluster] = 1
    return memberships


def _memberships(distances: np.ndarray) -> np.ndarray:
    nearest = distances.min(axis=1, keepdims=True)
    # A curve that a motif fits exactly belongs to it alone.
    closeness = np.eye(distances.shape[1])[distances.argmin(axis=1)]
    np.divide(nearest, distances, out=closeness, where=nearest > 0)
    return _without_empty_clusters(closeness / closeness.sum(axis=1, keepdims=True), distances)


def _elongated(
    curves: Pieces,
    max_length: int,
    motif: np.ndarray,
    masses: np.ndarray,
    shifts: np.ndarray,
    core: np.ndarray,
) -> np.ndarray:
    """The motif grown on either side, if that costs little. Windows of the core curves may not overhang."""
    length = motif.shape[1]
    most = min(length // 2, max_length - length)
    room = int(shifts[core].min()), int((curves.lengths - shifts - length)[core].min())
    cost, left, right = best_elongation(curves, masses, shifts, length, most, *room)
    present = masses @ dissimilarities(curves, motif, shifts)
    if cost - present < ELONGATION_COST * present:
        return centre(curves, masses, shifts - left, length + left + right)
    return motif


def _cleaned(
    curves: Pieces, iterations: int, shifts: np.ndarray, lengths: list[int], members: np.ndarray, overlap: int
) -> Run:
    masses = np.ascontiguousarray(members.T, dtype=float)
    motifs = [centre(curves, *cluster) for cluster in zip(masses, shifts, lengths, strict=True)]
    distances = np.column_stack([dissimilarities(curves, *pair) for pair in zip(motifs, shifts, strict=True)])
    clusters, sources = np.nonzero(members.T)
    windows = [
        curves.data[i, :, shifts[k, i] :][:, : lengths[k]] for k, i in zip(clusters, sources, strict=True)
    ]
    between = sliding_dissimilarities(
        Pieces.of(windows, curves.weights), np.full((len(windows), len(windows)), overlap)
    )
    return Run(iterations, shifts.T, members, motifs, distances, _silhouettes(between, clusters))


def _silhouettes(between: np.ndarray, clusters: np.ndarray) -> np.ndarray:
    """The mean silhouette of each cluster."""
    sizes = np.bincount(clusters)
    own = clusters[:, None] == np.arange(len(sizes))
    totals = between @ own
    with np.errstate(divide="ignore", invalid="ignore"):
        within = totals[own] / (sizes[clusters] - 1)
        # The reference divides by the size of the next cluster, whichever is nearest. The published
        # numbers need this; it differs from the usual silhouette only with three clusters or more.
        outside = np.where(own, np.inf, totals).min(axis=1) / np.roll(sizes, -1)[clusters]
        widths = np.nan_to_num((outside - within) / np.maximum(within, outside))
    return np.bincount(clusters, widths) / sizes
