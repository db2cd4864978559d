"""Family-wise p-values, from the best score that the same search finds on surrogate curves."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from funbialign.curves import Curves
from funbialign.progress import progress_bar
from funbialign.shortlist.surrogates import with_random_phases, with_shuffled_swings

NULL_MODELS = (with_random_phases, with_shuffled_swings)
# Short curves leave a search's threads idle, so their surrogates run side by side instead.
SIDE_BY_SIDE_BELOW = 30_000


def p_values(
    scores: np.ndarray,
    curves: Curves,
    best_score: Callable[[Curves, int], float],
    count: int,
    seed: int,
    threads: int,
) -> np.ndarray:
    """The larger of the p-values under the two null models, each from up to `count` surrogates."""
    workers = threads if sum(map(len, curves.values)) < SIDE_BY_SIDE_BELOW else 1

    def search(model: int, draw: int) -> float:
        random = np.random.default_rng([seed, model, draw])
        values = tuple(NULL_MODELS[model](curve, random) for curve in curves.values)
        return best_score(replace(curves, values=values), threads // workers)

    def best_scores(model: int) -> Iterator[float]:
        for first in range(0, count, workers):
            draws = range(first, min(first + workers, count))
            yield from (executor.map if workers > 1 else map)(search, [model] * len(draws), draws)
            bar.update(len(draws))

    with (
        ThreadPoolExecutor(workers) as executor,
        progress_bar("Searching surrogates", count * len(NULL_MODELS)) as bar,
    ):
        return np.max(
            [_sequential(scores, best_scores(model), count) for model in range(len(NULL_MODELS))], axis=0
        )


def _sequential(scores: np.ndarray, best_scores: Iterator[float], count: int) -> np.ndarray:
    """Besag and Clifford's test, which stops once every p-value is known to exceed 0.1."""
    enough = (count + 1) // 10 + 1
    beaten, settled = np.zeros(len(scores), int), np.full(len(scores), np.nan)
    for drawn, best in enumerate(best_scores, 1):
        beaten += best >= scores
        settled[np.isnan(settled) & (beaten == enough)] = enough / drawn
        if not np.isnan(settled).any():
            break
    return np.where(np.isnan(settled), (beaten + 1) / (count + 1), settled)
