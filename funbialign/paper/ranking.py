"""Step 4: drop candidates that echo a better one, and rank those that are left."""

import numpy as np
import pandas as pd

from funbialign.core.compiled import kernel
from funbialign.paper.candidates import Candidates
from funbialign.paper.portions import Portions


def survivors(portions: Portions, candidates: Candidates) -> np.ndarray:
    """Which candidates no other covers with at least as many portions and a strictly lower score."""
    owner_at = np.full(portions.raw.shape[1], -1)
    owner_at[candidates.positions] = candidates.owners
    kept = np.ones(len(candidates.scores), bool)
    _drop_covered(candidates, owner_at, portions.length // 2, np.full(len(kept), -1), kept)
    return kept


def motif_table(portions: Portions, candidates: Candidates, kept: np.ndarray) -> pd.DataFrame:
    """A row per survivor, numbered from 1 by increasing fMSR. Ties in a ranking keep that order."""
    rank_sum = pd.Series(candidates.scores).rank() + pd.Series(-candidates.sizes).rank()
    variance = pooled_variance(portions, candidates)
    numbers = np.arange(1, kept.sum() + 1)
    return pd.DataFrame(
        {
            "motif": numbers,
            "n_occurrences": candidates.sizes[kept],
            "fmsr": candidates.scores[kept],
            "variance": variance[kept],
            "rank_fmsr": numbers,
            "rank_sum": _places(rank_sum.to_numpy()[kept]),
            "rank_variance": _places(-variance[kept]),
        }
    )


def pooled_variance(portions: Portions, candidates: Candidates) -> np.ndarray:
    """The sample variance of all of each candidate's raw values, averaged over channels."""
    variance = np.zeros(len(candidates.scores))
    _pooled_variance(portions.raw, portions.length, candidates, variance)
    return variance


def _places(keys: np.ndarray) -> np.ndarray:
    return np.argsort(np.argsort(keys, kind="stable")) + 1


@kernel
def _drop_covered(
    candidates: Candidates, owner_at: np.ndarray, reach: int, covered_to: np.ndarray, kept: np.ndarray
) -> None:
    """covered_to[y] is the last entry of the present candidate up to which y has covered them all."""
    positions, bounds, scores = candidates
    for x in range(len(scores)):
        begin, end = bounds[x], bounds[x + 1]
        for entry in range(begin, end):
            for y in owner_at[max(positions[entry] - reach, 0) : positions[entry] + reach + 1]:
                if y >= 0 and (entry == begin or covered_to[y] == entry - 1):
                    covered_to[y] = entry
                    if (
                        entry == end - 1
                        and scores[y] < scores[x]
                        and bounds[y + 1] - bounds[y] >= end - begin
                    ):
                        kept[x] = False


@kernel
def _pooled_variance(raw: np.ndarray, length: int, candidates: Candidates, variance: np.ndarray) -> None:
    for candidate in range(len(variance)):
        positions = candidates.positions[candidates.bounds[candidate] : candidates.bounds[candidate + 1]]
        count = len(positions) * length
        for channel in range(len(raw)):
            anchor, total, squares = raw[channel, positions[0]], 0.0, 0.0
            for position in positions:
                for value in raw[channel, position : position + length]:
                    total += value - anchor
                    squares += (value - anchor) * (value - anchor)
            variance[candidate] += (squares - total * total / count) / ((count - 1) * len(raw))
