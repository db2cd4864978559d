"""The engine's main loop: choose a limit, list the edges up to it, merge, and repeat."""

import threading
from collections.abc import Callable
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from funbialign.compiled import kernel
from funbialign.discovery.engine.capacity import most_edges
from funbialign.discovery.engine.chain import merge_all
from funbialign.discovery.engine.clusters import LEAF, gather, plant
from funbialign.discovery.engine.search import (
    DISTANCE,
    EARLIER,
    LATER,
    NO_LIMIT,
    SPAN,
    Edge,
    Search,
    find_edges,
)
from funbialign.discovery.engine.sketch import sketch
from funbialign.discovery.portions import Portions
from funbialign.progress import progress_bar

EDGES_PER_CLUSTER = 6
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
LEAST_STRIDE = 24
FEWEST_SAMPLE_EDGES = 4
# Multiples of the last limit, tried in turn until the sample has this share of the edges wanted.
LIMIT_GROWTHS = (1.3, 2, 8)
ENOUGH_EDGES = 0.7
QUANTILE_SAMPLE = 128
_BLAS_LOCK = threading.Lock()


def link(portions: Portions, threads: int) -> tuple[np.ndarray, np.ndarray]:
    """The children and the height of every merge, lowest first."""
    # Idle BLAS threads would spin on the cores that the search needs. The limit is global, hence the lock.
    with _BLAS_LOCK, _blas().limit(limits=1):
        sketched = sketch(portions)
    n = len(portions)
    labels, uniform, cancelled = np.arange(n), np.ones(n, bool), np.zeros(1, bool)
    limit, density, all_merges = (0.0, 0.0, 0.0, 0.0), EDGES_PER_CLUSTER, []
    executor = ThreadPoolExecutor(threads)
    with progress_bar("Clustering portions", 100) as bar, ExitStack() as leaving:
        leaving.callback(executor.shutdown, cancel_futures=True)
        leaving.callback(cancelled.fill, True)  # on Ctrl-C, running kernels return at their next pair
        while limit != NO_LIMIT:
            clusters = gather(portions.positions, labels, uniform)
            search = Search(
                portions.windows, clusters, plant(sketched.coordinates, clusters), sketched, cancelled
            )
            count = len(uniform)
            wanted = min(density * count, most_edges(n) // 2)
            most = min(ROUND_EXCESS * wanted, most_edges(n))
            pool = _EdgePool(_estimate_limit(search, wanted, limit), most)
            _fill(pool, search, executor, threads, lambda: bar.update(0))
            limit = pool.limit
            merges, merged_into = merge_all(clusters, pool.take(), limit)

            labels, uniform = _renumbered(labels, uniform, merges, merged_into)
            # Cluster numbers change with every round; a cluster's last position names it for good.
            merges[:, [LATER, EARLIER]] = clusters.lasts[merges[:, [LATER, EARLIER]].astype(int)]
            all_merges.append(_in_order(merges))
            if len(merges) < POOR_PROGRESS * count:
                density *= 2
            bar.update(_percent_done(portions, len(uniform)) - bar.n)
    merges = np.concatenate(all_merges)
    children = np.searchsorted(portions.positions, merges[:, [EARLIER, LATER]].astype(int, order="C"))
    _number_nodes(children, np.arange(n))
    # The fMSR of two portions is a quarter of their mean squared difference.
    return children, merges[:, DISTANCE] / (4 * portions.width)


def _renumbered(
    labels: np.ndarray, uniform: np.ndarray, merges: np.ndarray, merged_into: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Each portion's cluster in the next round, and which of those clusters hold only one shape."""
    remains = merged_into == np.arange(len(merged_into))
    new_number = (np.cumsum(remains) - 1)[merged_into]
    still_uniform = np.ones(remains.sum(), bool)
    still_uniform[new_number[~uniform]] = False
    of_unlike_shapes = merges[merges[:, DISTANCE] > 0]
    still_uniform[new_number[of_unlike_shapes[:, LATER].astype(int)]] = False
    return new_number[labels], still_uniform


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
                self._lower(_median(self._parts[0]))

    def take(self) -> np.ndarray:
        parts, self._parts = self._parts, []
        return np.concatenate(parts)

    def _lower(self, limit: Edge) -> None:
        self.limit = limit
        self._parts = [_within(part, limit) for part in self._parts]


def _estimate_limit(search: Search, wanted: int, previous: Edge) -> Edge:
    """A limit with about `wanted` edges below it, judged from a sample of the clusters."""
    count = len(search.tree.order)
    if count * (count - 1) // 2 <= wanted:
        return NO_LIMIT
    slots = np.arange(0, count, max(LEAST_STRIDE, count // SAMPLE_CLUSTERS))
    expected = max(FEWEST_SAMPLE_EDGES, wanted * len(slots) // count)
    # The limit seldom doubles in a round, and searching without one is slow.
    growths = LIMIT_GROWTHS if previous[DISTANCE] > 0 else ()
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
        limit = _median(edges)
    return edges, limit


def _median(edges: np.ndarray) -> Edge:
    return _quantile(edges, 0.5)


def _quantile(edges: np.ndarray, share: float) -> Edge:
    sample = _in_order(edges[:: max(1, len(edges) // QUANTILE_SAMPLE)])
    distance, span, later, earlier = sample[int(share * (len(sample) - 1))].tolist()
    return distance, span, later, earlier


def _in_order(edges: np.ndarray) -> np.ndarray:
    # lexsort's last key is its primary one.
    return edges[np.lexsort([edges[:, column] for column in (EARLIER, LATER, SPAN, DISTANCE)])]


def _within(edges: np.ndarray, limit: Edge) -> np.ndarray:
    inside = np.ones(len(edges), bool)
    for column in (EARLIER, LATER, SPAN, DISTANCE):
        inside = (edges[:, column] < limit[column]) | ((edges[:, column] == limit[column]) & inside)
    return edges[inside]


@kernel
def _number_nodes(children: np.ndarray, node_of: np.ndarray) -> None:
    """Replace each cluster's last portion by the cluster's node number."""
    for merge in range(len(children)):
        earlier, later = children[merge, 0], children[merge, 1]
        children[merge, 0], children[merge, 1] = node_of[earlier], node_of[later]
        node_of[later] = len(node_of) + merge


def _percent_done(portions: Portions, n_clusters: int) -> int:
    """An estimate: each round divides the clusters by a like factor, down to about √(n length) / 8."""
    final = np.sqrt(len(portions) * portions.length) / 8
    return min(99, int(100 * np.log(len(portions) / n_clusters) / np.log(max(len(portions) / final, 2))))


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
