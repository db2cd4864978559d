"""Step 3: cut the forest into candidate motifs, one per family."""

from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import kernel, summing_kernel
from funbialign.paper.portions import TIE_SPLITTER, Portions, Windows


class Candidates(NamedTuple):
    """Disjoint sets of portions, by increasing score. Set i is positions[bounds[i] : bounds[i + 1]]."""

    positions: np.ndarray
    bounds: np.ndarray
    scores: np.ndarray

    @property
    def sizes(self) -> np.ndarray:
        return np.diff(self.bounds)

    @property
    def owners(self) -> np.ndarray:
        """The candidate that each entry of `positions` belongs to."""
        return np.repeat(np.arange(len(self.scores)), self.sizes)


class Nodes(NamedTuple):
    """The forest with its leaves in drawing order: a node holds leaves[first : first + size]."""

    parent: np.ndarray
    size: np.ndarray
    first: np.ndarray
    leaves: np.ndarray


def lay_out(positions: np.ndarray, children: np.ndarray) -> Nodes:
    count = len(positions) + len(children)
    nodes = Nodes(np.full(count, -1), np.ones(count, int), np.zeros(count, int), np.empty_like(positions))
    _lay_out(positions, children, nodes)
    return nodes


def find_candidates(portions: Portions, children: np.ndarray, min_size: int, elbow: bool) -> Candidates:
    n = len(portions)
    nodes = lay_out(portions.positions, children)
    seeds = n + np.flatnonzero((nodes.size[n:] >= min_size) & (nodes.size[children].max(axis=1) < min_size))
    chosen, scores = np.empty_like(seeds), np.empty(len(seeds))
    mean = np.empty((len(portions.curves.channels), portions.length))
    _choose(portions.windows, nodes, children, seeds, min_size, elbow, mean, chosen, scores)

    members, bounds = _ranges(nodes.first[chosen], nodes.size[chosen])
    earliest = np.minimum.reduceat(nodes.leaves[members], bounds[:-1])
    order = np.lexsort((earliest, -nodes.size[chosen], scores))
    members, bounds = _ranges(nodes.first[chosen[order]], nodes.size[chosen[order]])
    unsorted = Candidates(nodes.leaves[members], bounds, scores[order])
    by_position = np.lexsort((unsorted.positions, unsorted.owners))
    return unsorted._replace(positions=unsorted.positions[by_position])


def _ranges(firsts: np.ndarray, sizes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The concatenation of range(first, first + size), and where each range begins in it."""
    bounds = np.concatenate([[0], np.cumsum(sizes)])
    return np.arange(bounds[-1]) + np.repeat(firsts - bounds[:-1], sizes), bounds


@kernel
def _lay_out(positions: np.ndarray, children: np.ndarray, nodes: Nodes) -> None:
    n = len(positions)
    for merge in range(len(children)):
        left, right = children[merge, 0], children[merge, 1]
        nodes.parent[left] = nodes.parent[right] = n + merge
        nodes.size[n + merge] = nodes.size[left] + nodes.size[right]
    placed = 0
    for node in range(len(nodes.size) - 1, -1, -1):
        if nodes.parent[node] < 0:
            nodes.first[node] = placed
            placed += nodes.size[node]
        if node < n:
            nodes.leaves[nodes.first[node]] = positions[node]
        else:
            left, right = children[node - n, 0], children[node - n, 1]
            nodes.first[left] = nodes.first[node]
            nodes.first[right] = nodes.first[node] + nodes.size[left]


@kernel
def _choose(
    windows: Windows,
    nodes: Nodes,
    children: np.ndarray,
    seeds: np.ndarray,
    min_size: int,
    elbow: bool,
    mean: np.ndarray,
    chosen: np.ndarray,
    scores: np.ndarray,
) -> None:
    """Walk up each family, adding portions to a running mean, so that each portion is read once."""
    for family, seed in enumerate(seeds):
        mean[:] = 0.0
        node = joining = below = lowest = before_rise = seed
        count, squares, always_rising = 0, 0.0, True
        lowest_score, previous, largest_rise, score_before_rise = np.inf, 0.0, 0.0, 0.0
        while True:
            for leaf in range(nodes.first[joining], nodes.first[joining] + nodes.size[joining]):
                count += 1
                squares += _add_portion(windows, nodes.leaves[leaf], count, mean)
            score = squares / (2 * (count - 1) * mean.size)
            score = score * TIE_SPLITTER - (score * TIE_SPLITTER - score)
            if score <= lowest_score:
                lowest, lowest_score = node, score
            if node != seed:
                always_rising = always_rising and score > previous
                if score - previous > largest_rise:
                    largest_rise, before_rise, score_before_rise = score - previous, below, previous
            parent = nodes.parent[node]
            if parent < 0:
                break
            merge = parent - len(nodes.leaves)
            joining = children[merge, 0] + children[merge, 1] - node
            if nodes.size[joining] >= min_size:  # it holds another seed
                break
            below, node, previous = node, parent, score
        if elbow and always_rising and node != seed:
            chosen[family], scores[family] = before_rise, score_before_rise
        else:
            chosen[family], scores[family] = lowest, lowest_score


@kernel
def _deviation(value: float, anchor: float, offset: float, gain: float, mean: float) -> float:
    return ((value - anchor) - offset) * gain - mean


@summing_kernel
def _add_portion(windows: Windows, position: int, count: int, mean: np.ndarray) -> float:
    """Welford's update: move the mean, and return what the sum of squares about it gains."""
    gain, weight, total = windows.gains[position], 1 / count, 0.0
    for channel in range(len(mean)):
        values = windows.values[channel, position : position + windows.length]
        anchor, offset, centre = values[0], windows.offsets[channel, position], mean[channel]
        for point in range(len(values)):
            deviation = _deviation(values[point], anchor, offset, gain, centre[point])
            centre[point] += deviation * weight
            total += deviation * deviation
    return total * (1 - weight)
