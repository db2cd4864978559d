"""The clusters of one round: their members, their centres, and a k-d tree over the centres."""

import math
from typing import NamedTuple

import numpy as np

from funbialign.compiled import kernel, summing_kernel
from funbialign.discovery.engine.sketch import GROUP, ROUNDING_SLACK

# Clusters per leaf of the tree: a multiple of every processor's vector width.
LEAF = 64
# Centres that differ by less than this share of their size differ only by rounding to float32.
SAME_CENTRE = 1e-6


class Clusters(NamedTuple):
    """Cluster i holds the positions members[bounds[i] : bounds[i + 1]], in increasing order."""

    members: np.ndarray
    bounds: np.ndarray
    firsts: np.ndarray
    lasts: np.ndarray
    uniform: np.ndarray  # all members have the same shape


class Tree(NamedTuple):
    """Slot s holds cluster order[s], in column s % LEAF of leaf s // LEAF.

    Node 1 covers all leaves, and node i gives half of its leaves each to nodes 2i and 2i + 1.
    """

    order: np.ndarray
    centres: np.ndarray  # leaf, coordinate, column
    spreads: np.ndarray  # leaf, column: the mean squared distance of the members from their centre
    leaves: np.ndarray  # node: its first leaf, and the one past its last
    boxes: np.ndarray  # node: lowest and highest of the first GROUP coordinates, then of the spread
    periods: np.ndarray  # node: lowest and highest of its clusters' last positions


def gather(positions: np.ndarray, labels: np.ndarray, uniform: np.ndarray) -> Clusters:
    bounds = np.concatenate([[0], np.cumsum(np.bincount(labels))])
    members = np.empty_like(positions)
    _distribute(positions, labels, bounds[:-1].copy(), members)
    return Clusters(members, bounds, members[bounds[:-1]], members[bounds[1:] - 1], uniform)


def plant(coordinates: np.ndarray, clusters: Clusters) -> Tree:
    count, width = len(clusters.lasts), coordinates.shape[1]
    centres, spreads = np.zeros((count, width)), np.zeros(count)
    _summarise(coordinates, clusters, centres, spreads)
    n_leaves = math.ceil(count / LEAF)
    depth = (n_leaves - 1).bit_length()
    n_nodes = 2 ** (depth + 1)
    tree = Tree(
        np.arange(count),
        np.zeros((n_leaves, width, LEAF), np.float32),
        np.full((n_leaves, LEAF), np.nan, np.float32),  # an empty slot is near nothing
        np.zeros((n_nodes, 2), int),
        np.empty((n_nodes, 2, GROUP + 1), np.float32),
        np.empty((n_nodes, 2), int),
    )
    leading = np.column_stack([centres[:, :GROUP], spreads]).astype(np.float32)
    _split(leading, clusters.lasts, np.empty(count), tree)
    _fill_leaves(centres, spreads, tree)
    return tree


@kernel
def _distribute(positions: np.ndarray, labels: np.ndarray, cursors: np.ndarray, members: np.ndarray) -> None:
    for portion, label in enumerate(labels):
        members[cursors[label]] = positions[portion]
        cursors[label] += 1


@summing_kernel
def _summarise(coordinates: np.ndarray, clusters: Clusters, centres: np.ndarray, spreads: np.ndarray) -> None:
    for cluster in range(len(centres)):
        members = clusters.members[clusters.bounds[cluster] : clusters.bounds[cluster + 1]]
        centre, share, squares = centres[cluster], 1 / len(members), 0.0
        for position in members:
            for axis in range(len(centre)):
                value = np.float64(coordinates[position, axis])
                centre[axis] += value * share
                squares += value * value
        spreads[cluster] = squares * share * (1 - ROUNDING_SLACK)
        for value in centre:
            spreads[cluster] -= value * value


@kernel
def _split(leading: np.ndarray, lasts: np.ndarray, keys: np.ndarray, tree: Tree) -> None:
    tree.leaves[1, 1] = len(tree.centres)
    for node in range(1, len(tree.leaves)):
        first, stop = tree.leaves[node, 0], tree.leaves[node, 1]
        if first == stop:
            continue
        inside = tree.order[first * LEAF : stop * LEAF]
        low, high, period = tree.boxes[node, 0], tree.boxes[node, 1], tree.periods[node]
        low[:], high[:], period[:] = np.inf, -np.inf, lasts[inside[0]]
        for cluster in inside:
            period[0], period[1] = min(period[0], lasts[cluster]), max(period[1], lasts[cluster])
            for axis in range(GROUP + 1):
                low[axis] = min(low[axis], leading[cluster, axis])
                high[axis] = max(high[axis], leading[cluster, axis])
        if stop - first == 1:
            continue
        widest, magnitude = 0, 0.0
        for axis in range(GROUP):
            magnitude = max(magnitude, abs(high[axis]))
            if high[axis] - low[axis] > high[widest] - low[widest]:
                widest = axis
        # Identical shapes are told apart by time, as the rule for ties does.
        identical = high[widest] - low[widest] <= SAME_CENTRE * magnitude
        for entry, cluster in enumerate(inside):
            keys[entry] = lasts[cluster] if identical else leading[cluster, widest]
        middle = (first + stop) // 2
        _partition(keys, inside, (middle - first) * LEAF)
        tree.leaves[2 * node, 0], tree.leaves[2 * node, 1] = first, middle
        tree.leaves[2 * node + 1, 0], tree.leaves[2 * node + 1, 1] = middle, stop


@kernel
def _partition(keys: np.ndarray, items: np.ndarray, rank: int) -> None:
    """Hoare's selection: move the `rank` items of lowest key to the front."""
    low, high = 0, len(items) - 1
    while low < high:
        pivot, left, right = keys[rank], low, high
        while left <= right:
            while keys[left] < pivot:
                left += 1
            while keys[right] > pivot:
                right -= 1
            if left <= right:
                keys[left], keys[right] = keys[right], keys[left]
                items[left], items[right] = items[right], items[left]
                left, right = left + 1, right - 1
        if right < rank:
            low = left
        if rank < left:
            high = right


@kernel
def _fill_leaves(centres: np.ndarray, spreads: np.ndarray, tree: Tree) -> None:
    for slot, cluster in enumerate(tree.order):
        tree.spreads[slot // LEAF, slot % LEAF] = spreads[cluster]
        for axis in range(centres.shape[1]):
            tree.centres[slot // LEAF, axis, slot % LEAF] = centres[cluster, axis]
