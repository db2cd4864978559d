"""Step 3: which candidates would a person call the events? A weighted sum of features decides."""

import json
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from funbialign.search.matches import Fit
from funbialign.search.spans import holders, sample, typical_length
from funbialign.search.template import SAMPLE

# `python -m benchmarks.weights` writes it, with weights for a search of any length and of one given length.
WEIGHTS_FILE = Path(__file__).with_name("weights.json")
ANY_LENGTH = "any length"
ONE_LENGTH = "one length"
ISOLATED = "isolated"

VOTE_POWER = 4  # of the likeness of two candidates
VOTE_SHARE = 0.5  # of a score
MIN_ISOLATED_LEAD = 1.5  # of the best isolated candidate over all others, without which none is kept
MIN_ISOLATED_SCORE = 1.5  # weaker ones would only fill the list with chance

Weights = Mapping[str, float]


class Candidate(NamedTuple):
    """`kind` names the weights by which it is ranked."""

    fit: Fit
    features: dict[str, float]
    kind: str


@cache
def fitted_weights() -> dict[str, Weights]:
    return json.loads(WEIGHTS_FILE.read_text(encoding="utf-8"))["weights"]


def ranked(candidates: Sequence[Candidate]) -> tuple[list[Fit], np.ndarray]:
    """The fits that may be listed, and their scores."""
    weights = fitted_weights()
    sums = [
        sum(weights[one.kind][name] * value for name, value in one.features.items()) for one in candidates
    ]
    # Where a usual motif leads, isolated groups are mostly runs or subsets of it.
    is_isolated = np.array([one.kind == ISOLATED for one in candidates], bool)
    isolated, usual = (max(np.compress(kind, sums), default=-np.inf) for kind in (is_isolated, ~is_isolated))
    is_wanted = isolated > usual + MIN_ISOLATED_LEAD
    rows = np.flatnonzero(~is_isolated | (is_wanted & (np.array(sums) > MIN_ISOLATED_SCORE))).tolist()
    fits = [candidates[row].fit for row in rows]
    return fits, _pooled(fits, np.take(sums, rows))


def _pooled(fits: Sequence[Fit], sums: np.ndarray) -> np.ndarray:
    """Each sum is pooled with those of the candidates that found much the same, as one may be luck."""
    if not len(sums):
        return sums
    votes = _likeness([one.occurrences.spans for one in fits]) ** VOTE_POWER
    np.fill_diagonal(votes, 1)
    pooled = sums.max() + np.log((votes * np.exp(sums - sums.max())).sum(axis=1))
    return (1 - VOTE_SHARE) * sums + VOTE_SHARE * pooled


def _likeness(motifs: list[np.ndarray]) -> np.ndarray:
    """For each pair, the share of their events that both have, lowered if their lengths differ."""
    counts, lengths = np.array([(len(spans), typical_length(spans)) for spans in motifs]).T
    samples = [sample(spans, SAMPLE) for spans in motifs]
    every, owners = np.concatenate(samples), np.arange(len(motifs)).repeat([len(one) for one in samples])
    held = np.array([np.bincount(owners, holders(every, spans) >= 0) for spans in motifs])
    held *= counts / np.bincount(owners)  # so many of the column's events lie within the row's
    ratios = lengths[:, None] / lengths
    common = np.minimum(np.where(ratios > 1, held, held.T), np.minimum.outer(counts, counts))
    return 2 * common / np.add.outer(counts, counts) * np.exp(-(np.log(ratios) ** 2))
