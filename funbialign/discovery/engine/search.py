"""Listing the pairs of clusters that could merge at or below a limit.

An *edge* is a row (distance, span, later, earlier). The distance is the largest squared distance between
members; span is the stretch from the pair's first position to its last; later and earlier number the
two clusters, in the order of their last positions. Edges compare as tuples, which settles every tie.
"""

from typing import NamedTuple

import numpy as np

from funbialign.compiled import kernel, summing_kernel
from funbialign.discovery.engine.clusters import LEAF, Clusters, Tree
from funbialign.discovery.engine.sketch import GROUP, Sketch
from funbialign.discovery.portions import TIE_SPLITTER, Windows

Edge = tuple[float, float, float, float]
DISTANCE, SPAN, LATER, EARLIER = range(4)
NO_LIMIT: Edge = (np.inf, np.inf, np.inf, np.inf)
# Bounds are summed in float32, so they are compared with a slightly raised limit.
BOUND_MARGIN = 1.002
# Within the range of float32: more than any bound loses by underflow, and less than infinity.
TINY, HUGE = 1e-30, 1e38
# A distance this far above the limit cannot be rounded down to it.
TIE_MARGIN = 1 + 1e-9
# Up to so many pairs of members, measuring them all costs less than seeking the farthest first.
FEW_PAIRS = 9
STACK_SIZE = 128


class Scratch(NamedTuple):
    """Working arrays for one batch of LEAF queries."""

    centres: np.ndarray
    spreads: np.ndarray
    to_box: np.ndarray
    to_leaf: np.ndarray
    stack: np.ndarray


class Search(NamedTuple):
    windows: Windows
    clusters: Clusters
    tree: Tree
    sketch: Sketch
    cancelled: np.ndarray  # one flag, which another thread may raise


def find_edges(search: Search, slots: np.ndarray, limit: Edge, most: int) -> np.ndarray:
    """The edges from each of `slots` to later slots. If `most` come back, there may be more."""
    scratch = Scratch(
        centres=np.zeros((search.tree.centres.shape[1], LEAF), np.float32),
        spreads=np.empty(LEAF, np.float32),
        to_box=np.empty(LEAF, np.float32),
        to_leaf=np.empty(LEAF, np.float32),
        stack=np.empty(STACK_SIZE, int),
    )
    reach = np.float32(min(limit[DISTANCE] * search.sketch.scale**2 * BOUND_MARGIN + TINY, HUGE))
    edges = np.empty((most, 4))
    count = _find_edges(search, slots, limit, reach, scratch, edges)
    return edges[:count].copy()


@kernel
def _find_edges(
    search: Search, slots: np.ndarray, limit: Edge, reach: float, scratch: Scratch, edges: np.ndarray
) -> int:
    _, clusters, tree, _, cancelled = search
    count = 0
    for begin in range(0, len(slots), LEAF):
        batch = slots[begin : begin + LEAF]
        earliest, latest = _load_batch(tree, clusters.lasts, batch, scratch)
        scratch.stack[0], depth = 1, 1
        while depth:
            depth -= 1
            node = scratch.stack[depth]
            leaf, stop = tree.leaves[node, 0], tree.leaves[node, 1]
            apart = max(tree.periods[node, 0] - latest, earliest - tree.periods[node, 1])
            if stop * LEAF <= batch[0] or (limit[DISTANCE] == 0 and apart > limit[SPAN]):
                continue
            if not _near_box(scratch, tree.boxes[node], reach):
                continue
            if stop - leaf > 1:
                scratch.stack[depth], scratch.stack[depth + 1] = 2 * node + 1, 2 * node
                depth += 2
                continue
            for query, slot in enumerate(batch):
                if scratch.to_box[query] > reach or slot >= stop * LEAF:
                    continue
                if not _near_leaf(scratch, query, tree.centres[leaf], tree.spreads[leaf], reach):
                    continue
                for column in range(max(0, slot + 1 - leaf * LEAF), LEAF):
                    if scratch.to_leaf[column] <= reach:
                        if count == len(edges) or cancelled[0]:
                            return count
                        a, b = tree.order[slot], tree.order[leaf * LEAF + column]
                        count += _record(search, max(a, b), min(a, b), limit, edges[count])
    return count


@kernel
def _load_batch(tree: Tree, lasts: np.ndarray, batch: np.ndarray, scratch: Scratch) -> tuple[int, int]:
    """Copy the queries side by side, and return the range of their last positions."""
    scratch.spreads[:] = np.nan
    earliest = latest = lasts[tree.order[batch[0]]]
    for query, slot in enumerate(batch):
        last = lasts[tree.order[slot]]
        earliest, latest = min(earliest, last), max(latest, last)
        scratch.spreads[query] = tree.spreads[slot // LEAF, slot % LEAF]
        for axis in range(len(scratch.centres)):
            scratch.centres[axis, query] = tree.centres[slot // LEAF, axis, slot % LEAF]
    return earliest, latest


@summing_kernel
def _near_box(scratch: Scratch, box: np.ndarray, reach: float) -> bool:
    """Bound each query's distance to anything in the box; say whether any is within reach."""
    centres, spreads, bounds = scratch.centres, scratch.spreads, scratch.to_box
    low, high = _group(box[0]), _group(box[1])
    least_spread, near = box[0, GROUP], np.int32(0)
    for query in range(len(bounds)):
        total = spreads[query] + least_spread
        for axis in range(GROUP):
            value = centres[axis, query]
            gap = value - min(max(value, low[axis]), high[axis])
            total += gap * gap
        bounds[query] = total
        near = np.int32(near + (total <= reach))
    return bool(near > 0)


@summing_kernel
def _near_leaf(scratch: Scratch, query: int, centres: np.ndarray, spreads: np.ndarray, reach: float) -> bool:
    """Bound one query's distance to each cluster of a leaf by the mean over their pairs of sketches."""
    bounds, own_spread = scratch.to_leaf, scratch.spreads[query]
    for column in range(len(bounds)):
        bounds[column] = spreads[column] + own_spread
    for start in range(0, len(centres), GROUP):
        own, others = _group(scratch.centres[start:, query]), centres[start:]
        near = np.int32(0)
        for column in range(len(bounds)):
            total = bounds[column]
            for axis in range(GROUP):
                gap = others[axis, column] - own[axis]
                total += gap * gap
            bounds[column] = total
            near = np.int32(near + (total <= reach))
        if not near:
            return False
    return True


@kernel
def _group(values: np.ndarray) -> tuple[float, ...]:
    """GROUP values as a tuple, which stays in registers."""
    return values[0], values[1], values[2], values[3], values[4], values[5], values[6], values[7]


@kernel
def _record(search: Search, later: int, earlier: int, limit: Edge, edge: np.ndarray) -> bool:
    """Write the edge between two clusters, if they may merge within the limit."""
    windows, clusters, _, sketch, _ = search
    span = clusters.lasts[later] - min(clusters.firsts[later], clusters.firsts[earlier])
    if limit[DISTANCE] == 0 and span > limit[SPAN]:
        return False
    ours = clusters.members[clusters.bounds[later] : clusters.bounds[later + 1]]
    theirs = clusters.members[clusters.bounds[earlier] : clusters.bounds[earlier + 1]]
    if _hold_acolytes(ours, theirs, windows.length // 2):
        return False
    ours = ours[:1] if clusters.uniform[later] else ours
    theirs = theirs[:1] if clusters.uniform[earlier] else theirs
    distance = _farthest_pair(windows, sketch, ours, theirs, limit[DISTANCE] * TIE_MARGIN)
    distance = distance * TIE_SPLITTER - (distance * TIE_SPLITTER - distance)  # drops the last bits
    edge[0], edge[1], edge[2], edge[3] = distance, span, later, earlier
    return bool((edge[0], edge[1], edge[2], edge[3]) <= limit)


@kernel
def _hold_acolytes(ours: np.ndarray, theirs: np.ndarray, reach: int) -> bool:
    i = j = 0
    while i < len(ours) and j < len(theirs):
        gap = ours[i] - theirs[j]
        if abs(gap) <= reach:
            return True
        i += gap < 0  # advances whichever is behind, without a branch
        j += gap > 0
    return False


@kernel
def _farthest_pair(
    windows: Windows, sketch: Sketch, ours: np.ndarray, theirs: np.ndarray, ceiling: float
) -> float:
    """The largest distance between members, or any one above the ceiling."""
    # Hopping to the farthest member and back finds a nearly farthest pair; sketches then rule out most.
    a, b = ours[0], theirs[0]
    if len(ours) * len(theirs) > FEW_PAIRS:
        b = _farthest_sketch(sketch.coordinates, a, theirs)
        a = _farthest_sketch(sketch.coordinates, b, ours)
        b = _farthest_sketch(sketch.coordinates, a, theirs)
    largest, to_sketch = _distance(windows, a, b), sketch.scale**2 / BOUND_MARGIN
    for i in ours:
        for j in theirs:
            if largest > ceiling:
                return largest
            at_most = _sketch_distance(sketch.coordinates, i, j) + sketch.allowances[i] + sketch.allowances[j]
            if at_most + TINY >= largest * to_sketch and (i != a or j != b):
                largest = max(largest, _distance(windows, i, j))
    return largest


@kernel
def _farthest_sketch(coordinates: np.ndarray, position: int, others: np.ndarray) -> int:
    largest, farthest = np.float32(0), others[0]
    for other in others:
        distance = _sketch_distance(coordinates, position, other)
        if distance > largest:
            largest, farthest = distance, other
    return farthest


@summing_kernel
def _sketch_distance(coordinates: np.ndarray, a: int, b: int) -> np.float32:
    x, y, total = coordinates[np.uint64(a)], coordinates[np.uint64(b)], np.float32(0)
    for axis in range(GROUP):  # unrolled: often there are no more
        total += (x[axis] - y[axis]) * (x[axis] - y[axis])
    x, y = x[GROUP:], y[GROUP:]
    for axis in range(len(x)):
        total += (x[axis] - y[axis]) * (x[axis] - y[axis])
    return total


@kernel
def _difference(x: float, y: float, of_x: tuple[float, ...], of_y: tuple[float, ...]) -> float:
    """Kept from reordering, so that equal shapes differ by exactly 0."""
    return ((x - of_x[0]) - of_x[1]) * of_x[2] - ((y - of_y[0]) - of_y[1]) * of_y[2]


@summing_kernel
def _distance(windows: Windows, a: int, b: int) -> float:
    values, offsets, gains, length = windows
    total = 0.0
    for channel in range(len(values)):
        x, y = values[channel, a : a + length], values[channel, b : b + length]
        of_x, of_y = (x[0], offsets[channel, a], gains[a]), (y[0], offsets[channel, b], gains[b])
        for point in range(length):
            difference = _difference(x[point], y[point], of_x, of_y)
            total += difference * difference
    return total
