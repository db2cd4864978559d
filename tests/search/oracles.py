"""The score and the distances of docs/shortlist.md in plain loops. A curve is a list of channels."""

from fractions import Fraction
from math import log, sqrt
from statistics import fmean, pstdev, variance


def profile(curve, start, stop, bins, ignore_amplitude=False):
    width, channels = Fraction(int(stop - start), int(bins)), []
    for values in curve:
        means = []
        for index in range(bins):
            low, high = int(start) + index * width, int(start) + (index + 1) * width
            shares = {p: min(high, p + 1) - max(low, p) for p in range(int(low), min(int(high) + 1, stop))}
            means.append(sum(values[p] * float(share / width) for p, share in shares.items()))
        channels.append([value - fmean(means) for value in means])
    size = sqrt(fmean(value**2 for values in channels for value in values)) if ignore_amplitude else 1
    return [[value / size for value in values] for values in channels]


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


def score(curve, spans, rivals, bins, ignore_amplitude):
    n, channels = len(spans), range(len(curve))
    profiles = [profile(curve, *span, bins, ignore_amplitude) for span in spans]
    # By channel and bin, the values of all occurrences.
    columns = [[[one[c][i] for one in profiles] for i in range(bins)] for c in channels]
    shape = [[fmean(column) for column in columns[c]] for c in channels]
    floors = [(0.005 * (max(values) - min(values))) ** 2 + 1e-14 for values in shape]
    weights = [1 / (fmean(variance(column) for column in columns[c]) + floors[c]) for c in channels]

    to_flat = distance([[0] * bins for _ in channels], shape, weights)
    near = [distance(profile(curve, *span, bins, ignore_amplitude), shape, weights) for span in rivals]
    rival = fmean([min(one, to_flat) for one in near] + [to_flat] * (30 - len(near)))
    lengths = [stop - start for start, stop in spans]
    contrast = log(rival / ((1 + 2 / sqrt(sqrt(len(curve)))) * len(curve))) - 2 * pstdev(
        log(length) for length in lengths
    )

    features = sum(max(0, _features([one[c] for one in profiles], floors[c])) for c in channels)
    ordered = sorted(spans)
    overlap = sum(max(0, ordered[k][1] - ordered[k + 1][0]) for k in range(n - 1))
    explained = fmean(lengths) * (1 - overlap / sum(lengths)) ** 4
    explained *= _active_share(profiles, weights, floors) * (1 - _repeated_share(shape, weights))
    return (n - 1.5) * explained * (features * contrast - 3)


def _features(rows, floor):
    bins, width, total = len(rows[0]), 1, 0

    def bend(row, at):
        first, middle, last = (fmean(row[at + k * width : at + (k + 1) * width]) for k in range(3))
        return (first - 2 * middle + last) / sqrt(6)

    while 3 * width <= bins:
        bends = [[bend(row, at) for row in rows] for at in range(bins - 3 * width + 1)]
        noise = fmean(variance(column) for column in bends)
        signals = [fmean(column) ** 2 for column in bends]
        shares = [(signal - noise / len(rows)) / (signal + noise + 10 * floor) for signal in signals]
        total += fmean(shares) * (bins / width - 2)
        width *= 2
    return total


def _active_share(profiles, weights, floors):
    bins, shares = len(profiles[0][0]), []
    lag = max(1, bins // 16)
    for index in range(bins - lag):
        signal = doubt = 0
        for c, weight in enumerate(weights):
            moves = [one[c][index + lag] - one[c][index] for one in profiles]
            signal += weight * fmean(moves) ** 2
            doubt += weight * (4 * variance(moves) / len(moves) + floors[c])
        shares.append(signal / (signal + doubt))
    return fmean(shares)


def _repeated_share(shape, weights):
    bins, shares = len(shape[0]), [0]
    energy = sum(weight * value**2 for weight, values in zip(weights, shape, strict=True) for value in values)
    for lag in range(max(2, bins // 4), bins - 1):
        explained = 0
        for weight, values in zip(weights, shape, strict=True):
            early, late = values[: bins - lag], values[lag:]
            for a, b in zip(early, late, strict=True):
                a, b = a - fmean(early), b - fmean(late)
                explained += weight * ((a * a + b * b) / 2 - (a - b) ** 2)
        shares.append(explained / energy)
    return max(shares)
