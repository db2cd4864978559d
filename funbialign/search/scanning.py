"""Finding the spans nearest to a model: a coarse scan at many lengths, then an exact fit of the best."""

from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import kernel, summing_kernel
from funbialign.search.model import Model, filtered
from funbialign.search.spans import are_apart, centred, lengths_of
from funbialign.search.track import Coarse, Sums, Track, read_profile, rebinned, sums_of

# The scan tries lengths this factor apart, and reads a span in about so many bins.
LENGTH_FACTOR, SCAN_BINS = 1.1, 28
# The scan goes through the track in parts that stay in the processor's cache.
PART = 1024
# A stretchable occurrence may hang over the end of its curve by this share of its motif's length.
OVERHANG = 0.25


class Matches(NamedTuple):
    """Spans that hardly overlap, nearest first. Sizes are relative to the model's shape."""

    spans: np.ndarray
    distances: np.ndarray
    sizes: np.ndarray

    def only(self, rows: np.ndarray | slice) -> "Matches":
        return Matches(self.spans[rows], self.distances[rows], self.sizes[rows])


def nearest(track: Track, model: Model, most: int | None = None) -> Matches:
    coarse = track.coarse(model.length / min(1.19 * model.shape.shape[1], SCAN_BINS))
    distances, lengths = _scan(coarse, model)
    around = np.concatenate([[np.inf], distances, [np.inf]])
    dips = np.flatnonzero((distances < around[:-2]) & (distances <= around[2:]))
    if most and len(dips) > 8 * most:  # few of them overlap a better one, so the rest need no sorting
        dips = np.sort(dips[distances[dips].argpartition(8 * most)[: 8 * most]])
    dips = dips[distances[dips].argsort(kind="stable")]
    starts = coarse.positions[dips]
    stops = np.minimum(starts + lengths[dips], track.sums.stops[starts])
    spans = np.column_stack([np.maximum(stops - lengths[dips], track.sums.firsts[starts]), stops])
    spans = spans[(lengths_of(spans) >= model.shortest) & track.is_observed(spans)]
    spans = spans[are_apart(spans, track.size)][:most]

    overhang = int(OVERHANG * model.length) if model.shortest < model.longest and model.may_overhang else 0
    if overhang:  # the scan keeps within the curves
        firsts, lasts = track.bounds[lengths_of(track.bounds) >= model.length].T
        starts = np.concatenate([firsts - overhang // 2, lasts + overhang // 2 - model.length])
        spans = np.concatenate([spans, np.column_stack([starts, starts + model.length])])
    found = Matches(spans.copy(), np.empty(len(spans)), np.empty(len(spans)))
    target, step = centred(filtered(model.shape, model.memory)), int(np.ceil(coarse.step / 2))
    _fit(track.sums, model, target, step, overhang, np.empty_like(model.shape), found)
    found = found.only(found.distances.argsort(kind="stable"))
    found = found.only(track.is_observed(found.spans))
    return found.only(are_apart(found.spans, track.size))


def _scan(coarse: Coarse, model: Model) -> tuple[np.ndarray, np.ndarray]:
    """For each coarse point, the least distance of a span that starts there, and that span's length."""
    tried = np.clip(model.length * LENGTH_FACTOR ** np.arange(-7, 5), model.shortest, model.longest)
    sizes = np.unique(np.round(tried / coarse.step).astype(int))
    lengths = np.clip(np.round(sizes * coarse.step).astype(int), model.shortest, model.longest)
    memory = model.memory ** (coarse.step * model.shape.shape[1] / model.length)
    whole, shapes = sums_of(model.shape), np.zeros((len(sizes), len(model.shape), sizes[-1]))
    for shape, size in zip(shapes, sizes, strict=True):
        shape[:, : size - (memory > 0)] = centred(filtered(rebinned(whole, size), memory))
    penalties = (1 + (np.log(lengths / model.length) / max(model.stretch_spread, 0.05)) ** 2) ** model.power
    distances, chosen = np.full(len(coarse.positions), np.inf), np.zeros(len(coarse.positions), int)
    values, work = filtered(coarse.values, memory), np.empty((3, max(2, len(model.shape)), PART))
    _slide(values, shapes, sizes - (memory > 0), model, penalties, work, distances, chosen)
    return distances, lengths[chosen]


@summing_kernel
def _slide(
    values: np.ndarray,
    shapes: np.ndarray,
    sizes: np.ndarray,
    model: Model,
    penalties: np.ndarray,
    work: np.ndarray,
    distances: np.ndarray,
    chosen: np.ndarray,
) -> None:
    """A window's sums grow with its size, and are taken from its first value to keep their precision."""
    channels, total = values.shape
    products, energies = work[2, 0], work[2, 1]
    for first in range(0, total, PART):
        work[:2] = 0.0
        summed = 0
        for choice in range(len(sizes)):
            size, own = sizes[choice], 0.0
            count = min(PART, total - first - size + 1)
            work[2, :2] = 0.0
            for channel in range(channels):
                anchors, linear, squares = values[channel, first:], work[0, channel], work[1, channel]
                weight, per_point = model.weights[channel], 1 / size
                for offset in range(summed, size):
                    later = anchors[offset:]
                    for index in range(count):
                        rise = later[index] - anchors[index]
                        linear[index] += rise
                        squares[index] += rise * rise
                for index in range(count):
                    energies[index] += weight * (squares[index] - linear[index] ** 2 * per_point)
                for offset in range(size):
                    later, factor = anchors[offset:], weight * shapes[choice, channel, offset]
                    own += factor * shapes[choice, channel, offset]
                    for index in range(count):
                        products[index] += factor * later[index]
            summed, per_own, penalty = size, 1 / own, penalties[choice]
            least = model.smallest if model.size_spread else 0.0
            for index in range(count):
                products[index] = (
                    _misfit(products[index] * per_own, energies[index] * per_own, least) * penalty
                )
            for index in range(count):
                if products[index] < distances[first + index]:
                    distances[first + index], chosen[first + index] = products[index], choice


@summing_kernel
def _misfit(product: float, energy: float, smallest: float) -> float:
    """From a span's product with the shape, and with itself, as shares of the shape's. At 0, size counts."""
    per_size = 1 / np.sqrt(max(energy, smallest * smallest)) if smallest else 1.0
    return (energy * per_size - 2 * product) * per_size + 1


@kernel
def _fit(
    sums: Sums, model: Model, target: np.ndarray, first_step: int, over: int, work: np.ndarray, found: Matches
) -> None:
    """Move each span, and each of its ends, in ever smaller steps for as long as that brings it nearer."""
    for row in range(len(found.spans)):
        start, stop = found.spans[row, 0], found.spans[row, 1]
        low, high = sums.firsts[(start + stop) // 2] - over, sums.stops[(start + stop) // 2] + over
        best, size = _distance(sums, model, target, start, stop, work)
        step = first_step
        while step:
            for move_start, move_stop in (1, 1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1):
                for _ in range(2):
                    first, last = start + move_start * step, stop + move_stop * step
                    if first < low or last > high or not model.shortest <= last - first <= model.longest:
                        break
                    distance, new_size = _distance(sums, model, target, first, last, work)
                    if not distance < best:
                        break
                    start, stop, best, size = first, last, distance, new_size
            step //= 2
        if model.size_spread:
            best *= (1 + (np.log(size) / model.size_spread) ** 2) ** model.power
        found.spans[row, 0], found.spans[row, 1] = start, stop
        found.distances[row], found.sizes[row] = best, size


@summing_kernel
def _distance(
    sums: Sums, model: Model, target: np.ndarray, start: int, stop: int, profile: np.ndarray
) -> tuple[float, float]:
    """Without the factor for its size, which comes second."""
    read_profile(sums, start, stop, profile)
    channels, bins = target.shape
    product = energy = own = 0.0
    for channel in range(channels):
        before, weight = profile[channel], model.weights[channel]
        now = before[len(before) - bins :]
        anchor, linear = now[0] - model.memory * before[0], 0.0
        for index in range(bins):
            value = now[index] - model.memory * before[index] - anchor
            linear += value
            energy += weight * value * value
            product += weight * value * target[channel, index]
            own += weight * target[channel, index] ** 2
        energy -= weight * linear * linear / bins
    misfit = max(_misfit(product / own, energy / own, model.smallest if model.size_spread else 0.0), 0.0)
    if stop - start != model.length:
        misfit *= (1 + (np.log((stop - start) / model.length) / model.stretch_spread) ** 2) ** model.power
    return misfit, np.sqrt(max(energy, 0.0) / own) + 1e-9
