"""The engine's main loop: choose a limit, list the edges up to it, merge, and repeat."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from funbialign.core.progress import progress_bar
from funbialign.paper.engine.capacity import most_edges
from funbialign.paper.engine.chain import merge_all
from funbialign.paper.engine.clusters import gather
from funbialign.paper.engine.growth import NO_MERGES, Growth, Merges
from funbialign.paper.engine.lanes import LEAF
from funbialign.paper.engine.search import (
    DISTANCE,
    EARLIER,
    LATER,
    NO_LIMIT,
    SPAN,
    Edge,
    Search,
    find_edges,
    search_among,
)
from funbialign.paper.engine.sketch import sketch
from funbialign.paper.portions import Portions

EDGES_PER_CLUSTER = 4
# A round that removes a smaller share of the clusters doubles the next one's edges.
POOR_PROGRESS = 0.2
MOST_EDGES_PER_TASK = 1_000_000
MOST_SLOTS_PER_TASK = 32 * LEAF
TASKS_PER_THREAD = 4
# A round, and the sample that sets its limit, may find this many times the edges that were wanted.
ROUND_EXCESS = 4
SAMPLE_EXCESS = 3
# The sample: about so many clusters, but at most one in LEAST_STRIDE.
SAMPLE_CLUSTERS = 512
LEAST_STRIDE = 48
FEWEST_SAMPLE_EDGES = 4
# Multiples of the last limit, tried after the last rise until the sample has this share of the edges wanted.
LIMIT_GROWTHS = (1.3, 2, 8)
ENOUGH_EDGES = 0.7
QUANTILE_SAMPLE = 128
_BLAS_LOCK = threading.Lock()


def link(portions: Portions, threads: int, min_size: int | None = None, known: Merges = NO_MERGES) -> Merges:
    """Every merge, lowest first, going on from those that are `known`.

    With `min_size`, they stop once no later one can change the candidates for that or any lower minimum.
    """
    growth = Growth(portions, known)
    if min_size and growth.is_settled(min_size):
        return known
    # Idle BLAS threads would spin on the cores that the search needs. The limit is global, hence the lock.
    with _BLAS_LOCK, _blas().limit(limits=1):
        sketched = sketch(portions)
    # The fMSR of two portions is a quarter of their mean squared difference.
    to_distance = 4 * portions.width
    limit, density = (known.heights.max(initial=0) * to_distance, 0.0, 0.0, 0.0), EDGES_PER_CLUSTER
    rise = np.inf
    cancelled, executor = np.zeros(1, bool), ThreadPoolExecutor(threads)
    with progress_bar("Clustering portions", 100) as bar, ExitStack() as leaving:
        leaving.callback(executor.shutdown, cancel_futures=True)
        leaving.callback(cancelled.fill, True)  # on Ctrl-C, running kernels return at their next pair
        while limit != NO_LIMIT and not (min_size and growth.is_settled(min_size)):
            clusters = gather(portions.positions, growth.labels, growth.uniform)
            count = len(clusters.lasts)
            wanted = min(density * count, most_edges(len(portions)) // 2)
            search = search_among(portions.windows, sketched, clusters, cancelled)
            most = min(ROUND_EXCESS * wanted, most_edges(len(portions)))
            pool = _EdgePool(_estimate_limit(search, wanted, limit, rise), most)
            _fill(pool, search, executor, threads, lambda: bar.update(0))
            del search  # to make room for the graph
            rise, limit = pool.limit[DISTANCE] / limit[DISTANCE] if limit[DISTANCE] else np.inf, pool.limit
            merges, merged_into = merge_all(clusters, pool.take(), limit)
            merges = _in_order(merges)
            growth.add(merges[:, [EARLIER, LATER]], merges[:, DISTANCE] / to_distance, merged_into)
            if len(merges) < POOR_PROGRESS * count:
                density *= 2
            bar.update(max(0, _percent_done(growth, min_size) - bar.n))
    return growth.merges


class _EdgePool:
    """Collects edges from all threads, lowering the limit whenever there are too many."""

    def __init__(self, limit: Edge, most: int) -> None:
        self.limit = limit
        self.most = most
        self._parts: list[np.ndarray] = []
        self._lock = threading.Lock()

    def add(self, edges: np.ndarray, complete_to: Edge) -> None:
        with self._lock:
            if complete_to < self.limit:
                self._lower(complete_to)
            self._parts.append(edges if complete_to == self.limit else _within(edges, self.limit))
            while sum(map(len, self._parts)) > self.most:
                self._parts = [np.concatenate(self._parts)]
                self._lower(_quantile(self._parts[0], 0.5))

    def take(self) -> np.ndarray:
        parts, self._parts = self._parts, []
        return np.concatenate(parts)

    def _lower(self, limit: Edge) -> None:
        self.limit = limit
        self._parts = [_within(part, limit) for part in self._parts]


def _estimate_limit(search: Search, wanted: int, previous: Edge, rise: float) -> Edge:
    """A limit with about `wanted` edges below it, judged from a sample. `rise` is the last round's."""
    count = len(search.tree.order)
    if count * (count - 1) // 2 <= wanted:
        return NO_LIMIT
    slots = np.arange(0, count, max(LEAST_STRIDE, count // SAMPLE_CLUSTERS))
    expected = max(FEWEST_SAMPLE_EDGES, wanted * len(slots) // count)
    # The limit seldom doubles in a round, and searching without one is slow.
    likely = min(rise, LIMIT_GROWTHS[1])
    growths = [likely, *(more for more in LIMIT_GROWTHS if more > likely)] if previous[DISTANCE] > 0 else []
    guesses = [(previous[DISTANCE] * growth, np.inf, np.inf, np.inf) for growth in growths]
    for guess in [*guesses, NO_LIMIT]:
        edges, limit = _edges_that_fit(search, slots, guess, SAMPLE_EXCESS * expected)
        if len(edges) >= ENOUGH_EDGES * expected:
            break
    return limit if len(edges) <= expected else _quantile(edges, expected / len(edges))


def _fill(
    pool: _EdgePool, search: Search, executor: Executor, threads: int, tick: Callable[[], object]
) -> None:
    count = len(search.tree.order)
    step = min(MOST_SLOTS_PER_TASK, LEAF * max(1, count // (LEAF * TASKS_PER_THREAD * threads)))

    def task(first: int) -> None:
        slots = np.arange(first, min(first + step, count))
        pool.add(*_edges_that_fit(search, slots, pool.limit, min(pool.most, MOST_EDGES_PER_TASK)))

    for _ in executor.map(task, range(0, count, step)):
        tick()


def _edges_that_fit(search: Search, slots: np.ndarray, limit: Edge, most: int) -> tuple[np.ndarray, Edge]:
    """All the edges of some slots, and their limit: lowered until they are fewer than `most`."""
    while len(edges := find_edges(search, slots, limit, most)) == most:
        limit = _quantile(edges, 0.5)
    return edges, limit


def _quantile(edges: np.ndarray, share: float) -> Edge:
    sample = _in_order(edges[:: max(1, len(edges) // QUANTILE_SAMPLE)])
    distance, span, later, earlier = sample[int(share * (len(sample) - 1))].tolist()
    return distance, span, later, earlier


def _in_order(edges: np.ndarray) -> np.ndarray:
    by_distance = edges[edges[:, DISTANCE].argsort()]
    if np.diff(by_distance[:, DISTANCE]).all():
        return by_distance
    # lexsort's last key is its primary one.
    return edges[np.lexsort([edges[:, column] for column in (EARLIER, LATER, SPAN, DISTANCE)])]


def _within(edges: np.ndarray, limit: Edge) -> np.ndarray:
    inside = np.ones(len(edges), bool)
    for column in (EARLIER, LATER, SPAN, DISTANCE):
        inside = (edges[:, column] < limit[column]) | ((edges[:, column] == limit[column]) & inside)
    return edges[inside]


def _percent_done(growth: Growth, min_size: int | None) -> int:
    """An estimate: each round divides the clusters by a like factor, down to about √(n length) / 8."""
    n = len(growth.portions)
    final = n / (6 * min_size) if min_size else np.sqrt(n * growth.portions.length) / 8
    return min(99, int(100 * np.log(n / (n - growth.count)) / np.log(max(n / final, 2))))


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
