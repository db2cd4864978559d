"""Family-wise p-values, from the best score that the same search finds on surrogate curves."""

import logging
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from funbialign.core.curves import Curves
from funbialign.core.errors import counted
from funbialign.core.progress import progress_bar
from funbialign.search.surrogates import (
    NullModel,
    Panel,
    panels_of,
    surrogate,
    with_random_phases,
    with_shuffled_swings,
)
from funbialign.search.verdicts import SIGNIFICANT

logger = logging.getLogger(__name__)

NULL_MODELS = (with_random_phases, with_shuffled_swings)
# No search is spent on telling apart p-values above this.
LARGEST_OF_INTEREST = 0.1
# Short curves leave a search's threads idle, so their surrogates run side by side instead.
SIDE_BY_SIDE_BELOW = 30_000


class _Null(NamedTuple):
    """A model, and the groups of curves that it randomises together. `number` picks its random numbers."""

    number: int
    model: NullModel
    panels: list[Panel]


def most_nulls(n_curves: int) -> int:
    """Each model, on curves apart and together."""
    return len(NULL_MODELS) * (2 if n_curves > 1 else 1)


def p_values(
    scores: np.ndarray,
    curves: Curves,
    best_score: Callable[[Curves, int], float],
    count: int,
    seed: int,
    threads: int,
) -> np.ndarray:
    """The largest of the p-values under the null models, each from up to `count` surrogates.

    Each model is applied to every curve apart and, if curves overlap in time, to those together as well.
    Once every p-value exceeds 0.1, the remaining models are skipped.
    """
    largest = np.zeros(len(scores))
    if not len(scores):
        return largest
    if 1 / (count + 1) > SIGNIFICANT:
        logger.warning(
            "With %s, no p-value can be below %.2g, so none can confirm a motif. Use 99.",
            counted(count, "surrogate"),
            1 / (count + 1),
        )
    workers = threads if sum(map(len, curves.values)) < SIDE_BY_SIDE_BELOW else 1
    apart, together = [{index: 0} for index in range(len(curves))], panels_of(curves.times)
    nulls = [_Null(number, model, apart) for number, model in enumerate(NULL_MODELS)]
    if len(together) < len(apart):  # these keep most, so they go first, as the likeliest to end the test
        nulls = [_Null(null.number + len(nulls), null.model, together) for null in nulls] + nulls

    def search(null: _Null, draw: int) -> float:
        random = np.random.default_rng([seed, null.number, draw])
        values = surrogate(curves.values, null.model, null.panels, random)
        return best_score(replace(curves, values=values), threads // workers)

    def best_scores(null: _Null) -> Iterator[float]:
        for first in range(0, count, workers):
            draws = range(first, min(first + workers, count))
            yield from (executor.map if workers > 1 else map)(search, [null] * len(draws), draws)
            bar.update(len(draws))

    with (
        ThreadPoolExecutor(workers) as executor,
        progress_bar("Searching surrogates", count * len(nulls)) as bar,
    ):
        for null in nulls:
            largest = np.maximum(largest, _sequential(scores, best_scores(null), count))
            if (largest > LARGEST_OF_INTEREST).all():
                break
    return largest


def _sequential(scores: np.ndarray, best_scores: Iterator[float], count: int) -> np.ndarray:
    """Besag and Clifford's test, which stops once every p-value is known to exceed 0.1."""
    enough = int(count * LARGEST_OF_INTEREST) + 1
    beaten, settled = np.zeros(len(scores), int), np.full(len(scores), np.nan)
    for drawn, best in enumerate(best_scores, 1):
        beaten += best >= scores
        settled[np.isnan(settled) & (beaten == enough)] = enough / drawn
        if not np.isnan(settled).any():
            break
    return np.where(np.isnan(settled), (beaten + 1) / (count + 1), settled)
