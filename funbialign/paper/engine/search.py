"""Listing the pairs of clusters that could merge at or below a limit.

An *edge* is a row (distance, span, later, earlier). The distance is the largest squared distance between
members; span is the stretch from the pair's first position to its last; later and earlier number the
two clusters, in the order of their last positions. Edges compare as tuples, which settles every tie.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from funbialign.core.compiled import kernel
from funbialign.paper.engine.clusters import Clusters, Outlines, Tree, outline, plant
from funbialign.paper.engine.distances import Ruler, measure, ruler_for
from funbialign.paper.engine.lanes import GROUP, LEAF, at_least, at_most, load_leaf, mask_within
from funbialign.paper.engine.sketch import Sketch
from funbialign.paper.portions import TIE_SPLITTER, Windows

Edge = tuple[float, float, float, float]
DISTANCE, SPAN, LATER, EARLIER = range(4)
NO_LIMIT: Edge = (np.inf, np.inf, np.inf, np.inf)
STACK_SIZE = 128


class Batch(NamedTuple):
    """Up to LEAF queries side by side, which go down the tree together."""

    centres: np.ndarray
    spreads: np.ndarray
    stack: np.ndarray


class Search(NamedTuple):
    windows: Windows
    clusters: Clusters
    outlines: Outlines
    tree: Tree
    scale: float
    cancelled: np.ndarray  # one flag, which another thread may raise


def search_among(windows: Windows, sketch: Sketch, clusters: Clusters, cancelled: np.ndarray) -> Search:
    outlines = outline(sketch, clusters)
    return Search(windows, clusters, outlines, plant(outlines, clusters), sketch.scale, cancelled)


def find_edges(search: Search, slots: np.ndarray, limit: Edge, most: int) -> np.ndarray:
    """The edges from each of `slots` to later slots. If `most` come back, there may be more."""
    batch = Batch(np.zeros((GROUP, LEAF), np.float32), np.empty(LEAF, np.float32), np.empty(STACK_SIZE, int))
    ruler = ruler_for(search.windows, search.clusters, search.outlines, search.scale, limit[DISTANCE])
    edges = np.empty((most, 4))
    count = _find_edges(ruler, search.tree, slots, limit, search.cancelled, batch, edges)
    return edges[:count].copy()


@kernel
def _find_edges(
    ruler: Ruler,
    tree: Tree,
    slots: np.ndarray,
    limit: Edge,
    cancelled: np.ndarray,
    batch: Batch,
    edges: np.ndarray,
) -> int:
    count = 0
    for begin in range(0, len(slots), LEAF):
        earliest, latest = _load_batch(ruler, tree.order, slots[begin : begin + LEAF], batch)
        batch.stack[0], depth = 1, 1
        while depth:
            depth -= 1
            node = batch.stack[depth]
            leaf, stop = tree.leaves[node, 0], tree.leaves[node, 1]
            apart = max(tree.periods[node, 0] - latest, earliest - tree.periods[node, 1])
            if stop * LEAF <= slots[begin] or (limit[DISTANCE] == 0 and apart > limit[SPAN]):
                continue
            queries = _near_box(batch, tree.boxes[node], ruler.reach)
            if queries and stop - leaf > 1:
                batch.stack[depth], batch.stack[depth + 1] = 2 * node + 1, 2 * node
                depth += 2
                continue
            while queries:
                slot = slots[begin + trailing_zeros(queries)]  # type: ignore[call-arg]
                queries &= queries - 1
                if slot + 1 >= stop * LEAF:
                    break
                one = tree.order[slot]
                columns = _near_leaf(ruler, one, tree, leaf) & (-1 << max(0, slot + 1 - leaf * LEAF))
                while columns:
                    if count == len(edges) or cancelled[0]:
                        return count
                    other = tree.order[leaf * LEAF + trailing_zeros(columns)]
                    columns &= columns - 1
                    count += _record(ruler, one, other, limit, edges[count])
    return count


@kernel
def _load_batch(ruler: Ruler, order: np.ndarray, slots: np.ndarray, batch: Batch) -> tuple[int, int]:
    """Copy the queries side by side, and return the range of their last positions."""
    lasts = ruler.clusters.lasts
    batch.spreads[:] = np.nan
    earliest = latest = lasts[order[slots[0]]]
    for query, slot in enumerate(slots):
        cluster = order[slot]
        earliest, latest = min(earliest, lasts[cluster]), max(latest, lasts[cluster])
        batch.spreads[query] = ruler.outlines.spreads[cluster]
        for axis in range(GROUP):
            batch.centres[axis, query] = ruler.outlines.centres[cluster, axis]
    return earliest, latest


@kernel
def _near_box(batch: Batch, box: np.ndarray, reach: float) -> int:
    """A bit for each query that may be within reach of anything in the box."""
    bounds = load_leaf(batch.spreads, 0) + box[0, GROUP]
    for axis in range(GROUP):
        values = load_leaf(batch.centres, axis * LEAF)
        gaps = values - at_most(at_least(values, box[0, axis]), box[1, axis])
        bounds = bounds + gaps * gaps
    return mask_within(bounds, reach)


@kernel
def _near_leaf(ruler: Ruler, cluster: int, tree: Tree, leaf: int) -> int:
    """A bit for each cluster of a leaf whose mean sketch distance from this one is within reach."""
    centre, near = ruler.outlines.centres[cluster], 0
    bounds = load_leaf(tree.spreads, leaf * LEAF) + ruler.outlines.spreads[cluster]
    for start in range(0, len(centre), GROUP):
        for offset in range(GROUP):
            axis = start + offset
            gaps = load_leaf(tree.centres, (leaf * len(centre) + axis) * LEAF) - centre[np.uint64(axis)]
            bounds = bounds + gaps * gaps
        near = mask_within(bounds, ruler.reach)
        if not near:
            break
    return near


@kernel
def _record(ruler: Ruler, one: int, other: int, limit: Edge, edge: np.ndarray) -> bool:
    """Write the edge between two clusters, if they may merge within the limit."""
    clusters, later, earlier = ruler.clusters, max(one, other), min(one, other)
    if limit[DISTANCE] == 0 and _span(clusters, later, earlier) > limit[SPAN]:
        return False
    distance = measure(ruler, one, other)
    if distance > ruler.ceiling or distance == np.inf:
        return False
    distance = distance * TIE_SPLITTER - (distance * TIE_SPLITTER - distance)  # drops the last bits
    edge[0], edge[1], edge[2], edge[3] = distance, _span(clusters, later, earlier), later, earlier
    return bool((edge[0], edge[1], edge[2], edge[3]) <= limit)


@kernel
def _span(clusters: Clusters, later: int, earlier: int) -> int:
    return clusters.lasts[later] - min(clusters.firsts[later], clusters.firsts[earlier])
