"""The distance of two clusters: that of their farthest members, of which sketches rule out most."""

from typing import Any, NamedTuple

import numpy as np

from funbialign.core.compiled import kernel, summing_kernel
from funbialign.paper.engine.clusters import Clusters, Outlines
from funbialign.paper.engine.lanes import GROUP, load_group, total
from funbialign.paper.portions import Windows

# Bounds are summed in float32, so they are compared with a slightly raised limit.
BOUND_MARGIN = 1.002
# Within the range of float32: more than any bound loses by underflow, and less than infinity.
TINY, HUGE = 1e-30, 1e38
# A distance this far above the limit cannot be rounded down to it.
TIE_MARGIN = 1 + 1e-9


class Ruler(NamedTuple):
    """What measuring takes. `ceiling` is the round's limit, and `reach` the same between sketches."""

    windows: Windows
    clusters: Clusters
    outlines: Outlines
    to_sketch: float
    ceiling: float
    reach: float
    to_centre: np.ndarray  # scratch: for the members of two clusters, the distance from the other's centre


def ruler_for(windows: Windows, clusters: Clusters, outlines: Outlines, scale: float, limit: float) -> Ruler:
    reach: Any = np.float32(min(limit * scale**2 * BOUND_MARGIN + TINY, HUGE))
    scratch = np.empty((2, clusters.largest), np.float32)
    return Ruler(windows, clusters, outlines, scale**2 / BOUND_MARGIN, limit * TIE_MARGIN, reach, scratch)


@kernel
def measure(ruler: Ruler, one: int, other: int) -> float:
    """The squared distance, or anything above the ceiling if it is, or if the clusters hold acolytes."""
    clusters, outlines = ruler.clusters, ruler.outlines
    members, ours, theirs = clusters.members, _measured(clusters, one), _measured(clusters, other)
    slack = outlines.slacks[one] + outlines.slacks[other]
    if _hold_acolytes(clusters, one, other, ruler.windows.length // 2):
        return np.inf
    # Sketches are no help between two portions, or at distances as small as their rounding errors.
    if ours[1] - ours[0] == theirs[1] - theirs[0] == 1 or ruler.reach < slack:
        largest = 0.0
        for i in range(*ours):
            for j in range(*theirs):
                largest = max(largest, _distance(ruler.windows, members[i], members[j]))
                if largest > ruler.ceiling:
                    return largest
        return largest

    a = _farthest_from_centre(ruler, ours, other, ruler.to_centre[0])
    b = _farthest_from_centre(ruler, theirs, one, ruler.to_centre[1]) if a >= 0 else -1
    if b < 0:
        return np.inf
    between = _squares(outlines.centres, one, outlines.centres, other)
    return _farthest_pair(ruler, ours, theirs, a, b, between)


@kernel
def _measured(clusters: Clusters, cluster: int) -> tuple[int, int]:
    """The range of its members, of which one stands for all if they are alike."""
    first = clusters.bounds[cluster]
    return first, first + 1 if clusters.uniform[cluster] else clusters.bounds[cluster + 1]


@kernel
def _hold_acolytes(clusters: Clusters, one: int, other: int, within: int) -> bool:
    members, bounds = clusters.members, clusters.bounds
    i, j, our_stop, their_stop = bounds[one], bounds[other], bounds[one + 1], bounds[other + 1]
    while i < our_stop and j < their_stop:
        gap = members[np.uint64(i)] - members[np.uint64(j)]
        if abs(gap) <= within:
            return True
        i += gap < 0  # advances whichever is behind, without a branch
        j += gap > 0
    return False


@kernel
def _farthest_from_centre(ruler: Ruler, members: tuple[int, int], cluster: int, distances: np.ndarray) -> int:
    """Or -1, once a member's mean distance from those of the cluster is out of reach."""
    outlines, largest, farthest = ruler.outlines, np.float32(-1), -1
    reach = ruler.reach - outlines.spreads[cluster]
    for member in range(*members):
        distance = _squares(outlines.coordinates, member, outlines.centres, cluster)
        if distance > reach:
            return -1
        distances[np.uint64(member - members[0])] = distance
        farthest = member if distance > largest else farthest
        largest = max(largest, distance)
    return farthest


@kernel
def _farthest_pair(
    ruler: Ruler, ours: tuple[int, int], theirs: tuple[int, int], a: int, b: int, between: float
) -> float:
    """Only pairs that two upper bounds leave a chance against a and b are measured on the curves."""
    members, (coordinates, allowances, radii, _, _, _) = ruler.clusters.members, ruler.outlines
    our_distances, their_distances = ruler.to_centre[0], ruler.to_centre[1]
    largest = _distance(ruler.windows, members[a], members[b])
    for i in range(*ours):
        if largest > ruler.ceiling:
            break
        needed = np.float32(largest * ruler.to_sketch - TINY - allowances[i])
        own, twice_radius = our_distances[i - ours[0]] - between, np.float32(2) * radii[i]
        for place in range(theirs[1] - theirs[0]):
            j = np.uint64(theirs[0] + place)
            if own + their_distances[np.uint64(place)] + twice_radius * radii[j] + allowances[j] < needed:
                continue
            other = theirs[0] + place
            may_be_farther = _squares(coordinates, i, coordinates, other) + allowances[j] >= needed
            if may_be_farther and (i, other) != (a, b):
                largest = max(largest, _distance(ruler.windows, members[i], members[j]))
    return largest


@kernel
def _squares(rows: np.ndarray, row: int, other_rows: np.ndarray, other: int) -> np.float32:
    """The squared distance of two sketches."""
    width = rows.shape[1]
    gaps = load_group(rows, row * width) - load_group(other_rows, other * width)
    squares = gaps * gaps
    for axis in range(GROUP, width, GROUP):
        gaps = load_group(rows, row * width + axis) - load_group(other_rows, other * width + axis)
        squares = squares + gaps * gaps
    return total(squares)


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
