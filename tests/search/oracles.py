"""The savings and the distances of docs/search.md in plain loops. A curve is a list of channels."""

from fractions import Fraction
from itertools import combinations, pairwise
from math import floor, log
from statistics import fmean, pvariance


def means(values, start, stop, bins):
    """Beyond its ends, the curve stays level."""
    width, found = Fraction(stop - start) / int(bins), []
    for index in range(bins):
        low, total = start + index * width, 0
        for point in range(floor(low), floor(low + width) + 1):
            share = min(low + width, point + 1) - max(low, point)
            total += values[min(max(point, 0), len(values) - 1)] * float(share)
        found.append(total / float(width))
    return found


def profile(curve, start, stop, bins):
    channels = [means(values, start, stop, bins) for values in curve]
    return [[value - fmean(values) for value in values] for values in channels]


def distance(one, other, weights):
    return sum(
        weight * fmean((a - b) ** 2 for a, b in zip(first, second, strict=True))
        for weight, first, second in zip(weights, one, other, strict=True)
    )


def match_distance(curve, pattern, start, stop):
    length = len(pattern[0])
    shape, weights = profile(pattern, 0, length, length), [1] * len(curve)
    flat, own = [[0] * length for _ in curve], profile(curve, start, stop, length)
    energies = distance(flat, shape, weights) + distance(flat, own, weights)
    share = distance(own, shape, weights) / (energies / 2)
    return share * (1 + log((stop - start) / length) ** 2)


def dot(one, other):
    return sum(a * b for a, b in zip(one, other, strict=True))


def prediction_errors(bins, matrix):
    """By the spectrum's `matrix`, by the last bin, and by the mean of the earlier ones."""
    changes = [bins[index + 1] - bins[index] for index in range(len(bins) - 1)]
    spectral = [sum(changes[i] * matrix[i][j] for i in range(j + 1)) for j in range(len(changes))]
    return [spectral, changes, [bins[index] - fmean(bins[:index]) for index in range(1, len(bins))]]


def local_variance(ways, index):
    near = max(index - 1, 0), index, min(index + 1, len(ways[0]) - 1)
    return min(fmean(errors[place] ** 2 for place in near) for errors in ways)


def savings(values, spans, bins, drift, matrix, precision, steadying):
    """By span, for one channel whose changes have variance 1."""
    shapes, saved = [[0] * (bins - 1) for _ in range(3)], []
    for start, stop in spans:
        level = [
            v - drift * (stop - start) / bins * i for i, v in enumerate(means(values, start, stop, bins))
        ]
        without, within = prediction_errors(level, matrix), []
        for errors, shape in zip(without, shapes, strict=True):
            gain = max(dot(errors, shape), 0) / dot(shape, shape) if any(shape) else 0
            within.append([error - gain * value for error, value in zip(errors, shape, strict=True)])
        least = precision**2 * pvariance(level[1:]) + steadying * min(dot(left, left) for left in within) / (
            bins - 1
        )
        ratios = [
            (local_variance(without, i) + least) / (local_variance(within, i) + least)
            for i in range(bins - 1)
        ]
        saved.append(sum(map(log, ratios)) / 2)
        size = dot(without[2], without[2]) ** 0.5
        shapes = [
            [v + e / size for v, e in zip(*pair, strict=True)] for pair in zip(shapes, without, strict=True)
        ]
    return saved


def template_distance(curve, template, start, stop):
    """As the docstring of `Template` defines it."""
    count = template.shape.shape[1]
    width = Fraction(stop - start, count - 2 * template.context)
    first = start - (template.context + 1) * width
    span, shape = [], []
    for values, own, weight in zip(curve, template.shape.tolist(), template.weights, strict=True):
        bins = means(values, first, first + (count + 1) * width, count + 1)
        bins[0] = bins[0] if template.context else values[max(start, 0)]
        steps = [after - template.emphasis * before for before, after in pairwise(bins)]
        span += [weight * (step - fmean(steps)) for step in steps]
        shape += [weight * value for value in own]
    size = (dot(span, span) / dot(shape, shape)) ** 0.5
    correlation = dot(span, shape) / (dot(span, span) * dot(shape, shape)) ** 0.5
    similarity = correlation / (1 + template.size_weight * (size + 1 / size - 2))
    return (2 - 2 * similarity) * (1 + log((stop - start) / template.length) ** 2)


def best_gain(spans, gains, overlap):
    """Of all sets of spans whose middle parts are disjoint."""
    middles = [(a + overlap / 2 * (b - a), b - overlap / 2 * (b - a)) for a, b in spans]
    return max(
        sum(gains[row] for row in rows)
        for count in range(len(spans) + 1)
        for rows in combinations(range(len(spans)), count)
        if all(
            middles[a][1] <= middles[b][0] or middles[b][1] <= middles[a][0] for a, b in combinations(rows, 2)
        )
    )
