"""The savings and the distances of docs/search.md in plain loops. A curve is a list of channels."""

from fractions import Fraction
from itertools import pairwise
from math import log
from statistics import fmean, pvariance


def means(values, start, stop, bins):
    """Each point is a straight piece, as steep as the line through its two neighbours."""
    width, found = Fraction(int(stop - start), int(bins)), []
    for index in range(bins):
        low, total = int(start) + index * width, 0
        for point in range(int(low), min(int(low + width) + 1, stop)):
            left, right = max(low, point), min(low + width, point + 1)
            slope = (values[point + 1] - values[point - 1]) / 2 if 0 < point < len(values) - 1 else 0
            total += (values[point] + slope * (float(left + right) / 2 - point - 0.5)) * float(right - left)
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
    flat = [[0] * length for _ in curve]
    share = distance(profile(curve, start, stop, length), shape, weights) / distance(flat, shape, weights)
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


def savings(values, spans, bins, drift, matrix):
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
        floor = 0.02**2 * pvariance(level[1:]) + min(dot(left, left) for left in within) / (bins - 1) / 4
        ratios = [
            (local_variance(without, i) + floor) / (local_variance(within, i) + floor)
            for i in range(bins - 1)
        ]
        saved.append(sum(map(log, ratios)) / 2)
        size = dot(without[2], without[2]) ** 0.5
        shapes = [
            [v + e / size for v, e in zip(*pair, strict=True)] for pair in zip(shapes, without, strict=True)
        ]
    return saved


def model_distance(curve, model, start, stop):
    def prepared(channels):
        steps = [[b - model.memory * a for a, b in pairwise(one)] for one in channels]
        return [[value - fmean(one) for value in one] for one in (steps if model.memory else channels)]

    span, shape = prepared(profile(curve, start, stop, model.shape.shape[1])), prepared(model.shape.tolist())
    flat = [[0] * len(shape[0]) for _ in shape]
    size = (distance(span, flat, model.weights) / distance(shape, flat, model.weights)) ** 0.5
    scaled = [[value / max(size, model.smallest) for value in one] for one in span]
    share = distance(scaled, shape, model.weights) / distance(flat, shape, model.weights)
    for deviation in log(size) / model.size_spread, log((stop - start) / model.length) / model.stretch_spread:
        share *= (1 + deviation**2) ** model.power
    return share
