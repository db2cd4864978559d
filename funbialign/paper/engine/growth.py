"""The forest as it grows, and whether it has grown enough. See docs/engine.md."""

from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import kernel
from funbialign.paper.portions import Portions

# Whether small clusters can still merge is asked once they have no more than this many portions in all.
FEW_STRAGGLERS = 256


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
        # By node: its portions, and the most that both sides had in any merge within it.
        self._sizes, self._joined = np.ones(2 * n, np.int32), np.zeros(2 * n, np.int32)
        _count_portions(self._children, 0, self.count, self._sizes, self._joined)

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
        _count_portions(self._children, first, self.count, self._sizes, self._joined)
        remains = merged_into == np.arange(len(merged_into))
        self._roots = self._roots[remains]
        self.labels = (np.cumsum(remains) - 1)[merged_into][self.labels]

    def is_settled(self, min_size: int) -> bool:
        """Whether no small cluster can still merge with another, or with one whose family is open."""
        sizes = self._sizes[self._roots]
        small = np.flatnonzero(sizes < min_size)
        if not len(small) or sizes[small].sum() > FEW_STRAGGLERS:
            return not len(small)
        is_open = self._joined[self._roots] < min_size
        positions, reach = self.portions.positions, self.portions.length // 2
        for cluster in small:
            may_join = is_open.copy()
            for position in positions[self.labels == cluster]:
                first, stop = positions.searchsorted([position - reach, position + reach + 1])
                may_join[self.labels[first:stop]] = False
            if may_join.any():
                return False
        return True


@kernel
def _number_nodes(children: np.ndarray, first: int, stop: int, node_of: np.ndarray) -> None:
    """Replace clusters by their nodes. A merged cluster takes the number of its later half."""
    for merge in range(first, stop):
        earlier, later = children[merge, 0], children[merge, 1]
        children[merge, 0], children[merge, 1] = node_of[earlier], node_of[later]
        node_of[later] = len(children) + merge


@kernel
def _count_portions(
    children: np.ndarray, first: int, stop: int, sizes: np.ndarray, joined: np.ndarray
) -> None:
    for merge in range(first, stop):
        left, right, node = children[merge, 0], children[merge, 1], len(children) + merge
        sizes[node] = sizes[left] + sizes[right]
        joined[node] = max(joined[left], joined[right], min(sizes[left], sizes[right]))


@kernel
def _find_roots(children: np.ndarray, root_of: np.ndarray, last_of: np.ndarray) -> None:
    """Each node's root, and each root's last portion."""
    n = len(root_of) - len(children)
    for merge in range(len(children) - 1, -1, -1):
        root_of[children[merge, 0]] = root_of[children[merge, 1]] = root_of[n + merge]
    for portion in range(n):
        last_of[root_of[portion]] = portion
