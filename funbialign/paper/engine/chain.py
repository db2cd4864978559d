"""Complete linkage on the sparse graph of one round, by nearest-neighbour chains."""

from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import kernel
from funbialign.paper.engine.clusters import Clusters
from funbialign.paper.engine.search import DISTANCE, EARLIER, LATER, NO_LIMIT, Edge


class Graph(NamedTuple):
    """Adjacency lists that are brought up to date only when read.

    A merged cluster takes the number of its later half, and `parts` counts the round's original clusters
    in it. Two clusters are neighbours only while the entries between them cover all their parts.
    """

    begin: np.ndarray
    end: np.ndarray
    neighbour: np.ndarray
    distance: np.ndarray
    covered: np.ndarray
    merged_into: np.ndarray
    parts: np.ndarray
    firsts: np.ndarray
    lasts: np.ndarray
    entry_of: np.ndarray  # scratch, -1 between uses


def merge_all(clusters: Clusters, edges: np.ndarray, limit: Edge) -> tuple[np.ndarray, np.ndarray]:
    """Make every merge up to the limit. Returns them as edges, and the cluster that each ends up in."""
    count, entries = len(clusters.lasts), 2 * len(edges)
    graph = Graph(
        begin=np.zeros(count, int),
        end=np.zeros(count, int),
        neighbour=np.empty(entries, int),
        distance=np.empty(entries),
        covered=np.ones(entries, np.int32),
        merged_into=np.arange(count),
        parts=np.ones(count, int),
        firsts=clusters.firsts.copy(),
        lasts=clusters.lasts,
        entry_of=np.full(count, -1),
    )
    _connect(graph, edges)
    merges = np.empty((count, 4))
    n_merges = _follow_chains(graph, limit, np.empty(count, int), merges)
    return merges[:n_merges], graph.merged_into


@kernel
def _connect(graph: Graph, edges: np.ndarray) -> None:
    for row in range(len(edges)):
        graph.end[int(edges[row, LATER])] += 1
        graph.end[int(edges[row, EARLIER])] += 1
    total = 0
    for cluster, degree in enumerate(graph.end):
        graph.begin[cluster] = graph.end[cluster] = total
        total += degree
    for row in range(len(edges)):
        later, earlier = int(edges[row, LATER]), int(edges[row, EARLIER])
        for cluster, other in ((later, earlier), (earlier, later)):
            graph.neighbour[graph.end[cluster]] = other
            graph.distance[graph.end[cluster]] = edges[row, DISTANCE]
            graph.end[cluster] += 1


@kernel
def _follow_chains(graph: Graph, limit: Edge, chain: np.ndarray, merges: np.ndarray) -> int:
    n_merges = 0
    # A merged cluster keeps the higher number, so one upward pass reaches it after its halves.
    for origin in range(len(chain)):
        while graph.merged_into[origin] == origin and graph.end[origin] > graph.begin[origin]:
            chain[0], depth = origin, 1
            while depth:
                tip = chain[depth - 1]
                nearest, edge = _refresh(graph, tip, limit)
                if nearest < 0:
                    depth -= 1
                elif depth > 1 and nearest == chain[depth - 2]:
                    _refresh(graph, nearest, limit)
                    _merge(graph, max(tip, nearest), min(tip, nearest))
                    for column in range(4):
                        merges[n_merges, column] = edge[column]
                    n_merges += 1
                    depth -= 2
                else:
                    chain[depth] = nearest
                    depth += 1
    for cluster in range(len(chain)):
        graph.merged_into[cluster] = _root(graph.merged_into, cluster)
    return n_merges


@kernel
def _root(merged_into: np.ndarray, cluster: int) -> int:
    while merged_into[cluster] != cluster:
        merged_into[cluster] = merged_into[merged_into[cluster]]
        cluster = merged_into[cluster]
    return cluster


@kernel
def _refresh(graph: Graph, cluster: int, limit: Edge) -> tuple[int, Edge]:
    """Rewrite a cluster's list in terms of the present clusters, and return the nearest, or -1."""
    begin = end = graph.begin[cluster]
    for entry in range(begin, graph.end[cluster]):
        other = _root(graph.merged_into, graph.neighbour[entry])
        known = graph.entry_of[other]
        if known < 0:
            graph.entry_of[other] = end
            graph.neighbour[end], graph.distance[end] = other, graph.distance[entry]
            graph.covered[end] = graph.covered[entry]
            end += 1
        else:
            graph.distance[known] = max(graph.distance[known], graph.distance[entry])
            graph.covered[known] += graph.covered[entry]

    nearest, best, kept = -1, NO_LIMIT, begin
    for entry in range(begin, end):
        other = graph.neighbour[entry]
        graph.entry_of[other] = -1
        if graph.covered[entry] < graph.parts[other]:
            continue
        later, earlier = max(cluster, other), min(cluster, other)
        span = graph.lasts[later] - min(graph.firsts[cluster], graph.firsts[other])
        edge = (graph.distance[entry], float(span), float(later), float(earlier))
        if edge <= limit:
            graph.neighbour[kept], graph.distance[kept] = other, edge[DISTANCE]
            graph.covered[kept] = graph.covered[entry]
            kept += 1
            if edge < best:
                nearest, best = other, edge
    graph.end[cluster] = kept
    return nearest, best


@kernel
def _merge(graph: Graph, later: int, earlier: int) -> None:
    """Keep the neighbours that both halves have, each at the larger of its two distances."""
    for entry in range(graph.begin[earlier], graph.end[earlier]):
        graph.entry_of[graph.neighbour[entry]] = entry
    kept = graph.begin[later]
    for entry in range(kept, graph.end[later]):
        shared = graph.entry_of[graph.neighbour[entry]]
        if shared >= 0:
            graph.neighbour[kept], graph.covered[kept] = graph.neighbour[entry], graph.covered[entry]
            graph.distance[kept] = max(graph.distance[entry], graph.distance[shared])
            kept += 1
    graph.end[later] = kept
    for entry in range(graph.begin[earlier], graph.end[earlier]):
        graph.entry_of[graph.neighbour[entry]] = -1
    graph.merged_into[earlier] = later
    graph.parts[later] += graph.parts[earlier]
    graph.firsts[later] = min(graph.firsts[later], graph.firsts[earlier])
