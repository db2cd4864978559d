"""The method in plain loops, straight from its definitions. Shares no code with the package."""

import math
from itertools import combinations, product
from statistics import fmean, variance

import numpy as np
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import pdist, squareform


def windows(curves, length):
    """The raw values of each complete window, by (curve, start)."""
    return {
        (curve, start): [float(value) for value in values[start : start + length]]
        for curve, values in enumerate(curves)
        for start in range(len(values) - length + 1)
        if all(math.isfinite(value) for value in values[start : start + length])
    }


def mean_squared_residue(rows):
    row_means, column_means = (
        [fmean(row) for row in rows],
        [fmean(column) for column in zip(*rows, strict=True)],
    )
    overall = fmean(row_means)
    return fmean(
        (value - row_means[i] - column_means[t] + overall) ** 2
        for i, row in enumerate(rows)
        for t, value in enumerate(row)
    )


def adjusted_score(rows):
    return mean_squared_residue(rows) / math.prod(r * r / (r * r - 1) for r in range(2, len(rows)))


def are_acolytes(a, b, length):
    return a[0] == b[0] and abs(a[1] - b[1]) <= length // 2


def dissimilarities(portions, length):
    return {
        (a, b): math.inf if are_acolytes(a, b, length) else mean_squared_residue([portions[a], portions[b]])
        for a, b in product(portions, repeat=2)
    }


def forest(portions, length):
    """Each merged set of portions, with its two halves."""
    between, clusters, halves = dissimilarities(portions, length), [frozenset([key]) for key in portions], {}
    while len(clusters) > 1:
        heights = {(a, b): max(between[pair] for pair in product(a, b)) for a, b in combinations(clusters, 2)}
        a, b = min(heights, key=heights.get)
        if heights[a, b] == math.inf:
            break
        clusters = [cluster for cluster in clusters if cluster not in (a, b)] + [a | b]
        halves[a | b] = a, b
    return halves


def candidates(portions, halves, min_size, elbow=False):
    """The score of each candidate, by its set of portions."""
    seeds = [node for node, parts in halves.items() if len(node) >= min_size > max(map(len, parts))]
    found = {}
    for seed in seeds:
        family = sorted((n for n in halves if seed <= n and sum(other <= n for other in seeds) == 1), key=len)
        scores = [adjusted_score([portions[key] for key in node]) for node in family]
        rises = [later - earlier for earlier, later in zip(scores, scores[1:], strict=False)]  # noqa: RUF007
        chosen = rises.index(max(rises)) if elbow and rises and min(rises) > 0 else scores.index(min(scores))
        found[family[chosen]] = scores[chosen]
    return found


def survivors(scores, length):
    def removes(y, x):
        covers = all(any(are_acolytes(a, b, length) for b in y) for a in x)
        return len(y) >= len(x) and scores[y] < scores[x] and covers

    return sorted((x for x in scores if not any(removes(y, x) for y in scores)), key=scores.get)


def rank_sum(node, scores):
    def mean_rank(value, values):
        return sum(other < value for other in values) + (sum(other == value for other in values) + 1) / 2

    return mean_rank(scores[node], scores.values()) + mean_rank(-len(node), [-len(other) for other in scores])


def pooled_variance(portions, node):
    return variance(value for key in node for value in portions[key])


def dense_forest(keys, vectors, length):
    """The paper's route: SciPy on the whole matrix, acolytes penalised, then cut. Merges as SciPy's rows."""
    distances = squareform(pdist(vectors, "sqeuclidean")) / (4 * np.shape(vectors)[1])
    curve, start = np.array(keys).T
    penalty = 2 * distances.max() + 1
    distances[(curve[:, None] == curve) & (abs(start[:, None] - start) <= length // 2)] = penalty
    merges = linkage(squareform(distances, checks=False), "complete")
    return merges[merges[:, 2] < penalty]


def sobolev(curve, motif, shift, weights):
    common = [u for u in range(len(motif[0])) if 0 <= shift + u < len(curve[0])]
    return fmean(
        sum(w * (curve[r][shift + u] - motif[r][u]) ** 2 for r, w in enumerate(weights)) for u in common
    )
