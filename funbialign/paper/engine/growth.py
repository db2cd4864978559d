"""The forest as it grows, and whether it has grown enough. See docs/engine.md."""

from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import kernel
from funbialign.paper.portions import Portions


class Merges(NamedTuple):
    """The lowest merges of a forest: the two nodes that each joins, and its height."""

    children: np.ndarray
    heights: np.ndarray


NO_MERGES = Merges(np.zeros((0, 2), int), np.zeros(0))


class Growth:
    """Clusters are numbered in the order of their last portions. `labels` gives each portion's."""

    def __init__(self, portions: Portions, known: Merges) -> None:
        self.portions, self.count = portions, len(known.heights)
        n = len(portions)
        self._children, self._heights = np.empty((n, 2), int), np.empty(n)
        self._children[: self.count], self._heights[: self.count] = known

        root_of, last_of = np.arange(n + self.count), np.full(n + self.count, -1)
        _find_roots(known.children, root_of, last_of)
        self._roots = root_of[np.flatnonzero(last_of[root_of[:n]] == np.arange(n))]
        last_of[self._roots] = np.arange(len(self._roots))
        self.labels = last_of[root_of[:n]]

    @property
    def merges(self) -> Merges:
        return Merges(self._children[: self.count], self._heights[: self.count])

    @property
    def uniform(self) -> np.ndarray:
        """Which clusters hold only one shape."""
        merge = self._roots - len(self.portions)
        return (merge < 0) | (self._heights[np.maximum(merge, 0)] == 0)

    def add(self, pairs: np.ndarray, heights: np.ndarray, merged_into: np.ndarray) -> None:
        """A round's merges of an earlier and a later cluster, lowest first, and where each ends up."""
        first, self.count = self.count, self.count + len(heights)
        self._children[first : self.count], self._heights[first : self.count] = pairs, heights
        _number_nodes(self._children, first, self.count, self._roots)
        remains = merged_into == np.arange(len(merged_into))
        self._roots = self._roots[remains]
        self.labels = (np.cumsum(remains) - 1)[merged_into][self.labels]

    def is_settled(self, min_size: int) -> bool:
        """Whether no cluster is so small that a merge could still change a candidate."""
        return bool(np.bincount(self.labels).min() >= min_size)


@kernel
def _number_nodes(children: np.ndarray, first: int, stop: int, node_of: np.ndarray) -> None:
    """Replace clusters by their nodes. A merged cluster takes the number of its later half."""
    for merge in range(first, stop):
        earlier, later = children[merge, 0], children[merge, 1]
        children[merge, 0], children[merge, 1] = node_of[earlier], node_of[later]
        node_of[later] = len(children) + merge


@kernel
def _find_roots(children: np.ndarray, root_of: np.ndarray, last_of: np.ndarray) -> None:
    """Each node's root, and each root's last portion."""
    n = len(root_of) - len(children)
    for merge in range(len(children) - 1, -1, -1):
        root_of[children[merge, 0]] = root_of[children[merge, 1]] = root_of[n + merge]
    for portion in range(n):
        last_of[root_of[portion]] = portion
