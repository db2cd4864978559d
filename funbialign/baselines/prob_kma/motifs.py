"""From many runs to motifs: candidates, their groups and radii, and the search for occurrences."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform
from scipy.stats import rankdata

from funbialign.baselines.prob_kma.alignment import Pieces, profiles, sliding_dissimilarities
from funbialign.baselines.prob_kma.run import Run
from funbialign.core.errors import InputError

SILHOUETTE_QUANTILE = 0.9
FEWEST_MEMBERS = 5
OVERLAP = 0.6
NEIGHBOURS = 3
RADIUS_STEPS = 10_000
# The steps are tried in batches, since the first that is outvoted settles the radius.
RADIUS_BATCHES = 50
# Neighbours this close to the last voter are tied with it, and vote too.
VOTER_MARGIN = 1 + 1e-4
# The radius is often a member's own dissimilarity, which was summed in another order.
RADIUS_MARGIN = 1 + 1e-12


class Candidate(NamedTuple):
    motif: np.ndarray
    members: np.ndarray
    distances: np.ndarray


def motifs_from_runs(curves: Pieces, runs: list[Run]) -> pd.DataFrame:
    """A row per occurrence: motif (from 1, best first), curve, start, stop, dissimilarity and radius."""
    tables = []
    for group in _groups(select_candidates(runs), curves.weights):
        limit = radius(group)
        tables.append(_occurrences(curves, _representative(group, limit), limit))
    found = [table for table in tables if len(table)]
    order = _rank_order([len(table) for table in found], [table.dissimilarity.mean() for table in found])
    numbered = [found[index].assign(motif=number) for number, index in enumerate(order, 1)]
    return pd.concat(numbered or tables, ignore_index=True)


def select_candidates(runs: list[Run]) -> list[Candidate]:
    """Well separated clusters with enough members, longest first."""
    threshold = np.quantile([run.silhouettes.mean() for run in runs], SILHOUETTE_QUANTILE)
    candidates = [
        Candidate(motif, run.members[:, cluster], run.distances[:, cluster])
        for run in runs
        for cluster, motif in enumerate(run.motifs)
        if run.silhouettes[cluster] >= threshold and run.members[:, cluster].sum() >= FEWEST_MEMBERS
    ]
    if not candidates:
        raise InputError(
            f"probKMA found no cluster of {FEWEST_MEMBERS} curves. Use more curves or more starts."
        )
    return sorted(candidates, key=lambda candidate: -candidate.motif.shape[1])


def radius(candidates: list[Candidate]) -> float:
    """The dissimilarity at which members give way to other curves, by a vote of the nearest neighbours."""
    distances = np.concatenate([candidate.distances for candidate in candidates])
    is_member = np.concatenate([candidate.members for candidate in candidates])
    if distances[is_member].max() <= distances[~is_member].min(initial=np.inf):
        return float(distances[is_member].max())
    for values in np.array_split(np.linspace(0, distances.max(), RADIUS_STEPS), RADIUS_BATCHES):
        gaps = (values[:, None] - distances) ** 2
        voters = gaps <= np.partition(gaps, NEIGHBOURS - 1, axis=1)[:, [NEIGHBOURS - 1]] * VOTER_MARGIN
        outvoted = 2 * (voters & is_member).sum(axis=1) <= voters.sum(axis=1)
        if outvoted.any():
            return float(values[outvoted.argmax()])
    return float(distances.max())


def _groups(candidates: list[Candidate], weights: np.ndarray) -> list[list[Candidate]]:
    if len(candidates) == 1:
        return [candidates]
    motifs = Pieces.of([candidate.motif for candidate in candidates], weights)
    overlaps = (OVERLAP * np.minimum.outer(motifs.lengths, motifs.lengths)).astype(int)
    tree = linkage(squareform(sliding_dissimilarities(motifs, overlaps)), "average")
    labels = fcluster(tree, 2 * radius(candidates), "distance")
    return [[candidates[i] for i in np.flatnonzero(labels == label)] for label in pd.unique(labels)]


def _representative(group: list[Candidate], limit: float) -> np.ndarray:
    close = [candidate.distances[candidate.distances <= limit] for candidate in group]
    means = [distances.mean() if len(distances) else np.inf for distances in close]
    return group[_rank_order([len(distances) for distances in close], means)[0]].motif


def _rank_order(counts: list[int], means: list[float]) -> np.ndarray:
    return np.argsort(rankdata(-np.array(counts)) + rankdata(means), kind="stable")


def _occurrences(curves: Pieces, motif: np.ndarray, limit: float) -> pd.DataFrame:
    """The best window of each stretch of windows within the radius."""
    rows = []
    for curve, profile in enumerate(profiles(curves, motif)):
        inside = np.flatnonzero(profile <= limit * RADIUS_MARGIN)
        if not len(inside):
            continue
        for stretch in np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1):
            start = stretch[profile[stretch].argmin()]
            rows.append((0, curve, start, start + motif.shape[1], profile[start], limit))
    return pd.DataFrame(rows, columns=["motif", "curve", "start", "stop", "dissimilarity", "radius"])
