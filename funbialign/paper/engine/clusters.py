"""The clusters of one round: their members, their centres, and a k-d tree over the centres."""

import math
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from funbialign.core.compiled import kernel, summing_kernel
from funbialign.paper.engine.lanes import GROUP, LEAF
from funbialign.paper.engine.sketch import ROUNDING_SLACK, Sketch

# Centres that differ by less than this share of their size differ only by rounding to float32.
SAME_CENTRE = 1e-6


class Clusters(NamedTuple):
    """Cluster i holds the positions members[bounds[i] : bounds[i + 1]], in increasing order."""

    members: np.ndarray
    bounds: np.ndarray
    firsts: np.ndarray
    lasts: np.ndarray
    uniform: np.ndarray  # all members have the same shape
    largest: int


class Outlines(NamedTuple):
    """The clusters' sketches: first a row per member, in the order of `members`, then a row per cluster."""

    coordinates: np.ndarray
    allowances: np.ndarray
    radii: np.ndarray  # the distance from its cluster's centre
    centres: np.ndarray
    spreads: np.ndarray  # the mean squared distance of the members from their centre, less the slack
    slacks: np.ndarray  # more than rounding to float32 adds to a squared distance from any member


class Tree(NamedTuple):
    """Slot s holds cluster order[s], in column s % LEAF of leaf s // LEAF.

    Node 1 covers all leaves, and node i gives half of its leaves each to nodes 2i and 2i + 1.
    """

    order: np.ndarray
    centres: np.ndarray  # leaf, coordinate, column
    spreads: np.ndarray  # leaf, column
    leaves: np.ndarray  # node: its first leaf, and the one past its last
    boxes: np.ndarray  # node: lowest and highest of the first GROUP coordinates, then of the spread
    periods: np.ndarray  # node: lowest and highest of its clusters' last positions


def gather(positions: np.ndarray, labels: np.ndarray, uniform: np.ndarray) -> Clusters:
    # A sparse matrix sorts by row in linear time, which argsort does not.
    by_cluster = csr_array((positions, (labels, np.arange(len(labels)))))
    members, bounds = by_cluster.data, by_cluster.indptr.astype(int)
    firsts, lasts = members[bounds[:-1]], members[bounds[1:] - 1]
    return Clusters(members, bounds, firsts, lasts, uniform, int(np.diff(bounds).max()))


def outline(sketch: Sketch, clusters: Clusters) -> Outlines:
    members, count, width = clusters.members, len(clusters.lasts), sketch.coordinates.shape[1]
    outlines = Outlines(
        sketch.coordinates.take(members, axis=0),
        sketch.allowances.take(members),
        np.empty(len(members), np.float32),
        np.empty((count, width), np.float32),
        np.empty(count, np.float32),
        np.empty(count, np.float32),
    )
    _summarise(clusters.bounds, outlines, np.empty(width))
    return outlines


def plant(outlines: Outlines, clusters: Clusters) -> Tree:
    centres, spreads, (count, width) = outlines.centres, outlines.spreads, outlines.centres.shape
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
    leading = np.column_stack([centres[:, :GROUP], spreads])
    _split(leading, clusters.lasts, np.empty(count), tree)
    _fill_leaves(centres, spreads, tree)
    return tree


@summing_kernel
def _summarise(bounds: np.ndarray, outlines: Outlines, mean: np.ndarray) -> None:
    for cluster in range(len(outlines.centres)):
        first, stop, centre = bounds[cluster], bounds[cluster + 1], outlines.centres[cluster]
        share, mean[:], largest, spread = 1 / (stop - first), 0.0, 0.0, 0.0
        for member in range(first, stop):
            squares = 0.0
            for axis in range(len(mean)):
                value = np.float64(outlines.coordinates[member, axis])
                mean[axis] += value * share
                squares += value * value
            largest = max(largest, squares)
        for axis in range(len(mean)):
            centre[axis] = mean[axis]
        for member in range(first, stop):
            squares = 0.0
            for axis in range(len(mean)):
                gap = outlines.coordinates[member, axis] - centre[axis]
                squares += gap * gap
            outlines.radii[member] = np.sqrt(squares)
            spread += squares * share
        outlines.slacks[cluster] = ROUNDING_SLACK * largest
        outlines.spreads[cluster] = spread - ROUNDING_SLACK * largest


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
