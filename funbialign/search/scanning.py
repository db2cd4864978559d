"""The compiled inner loops: the distances of a track's spans from a template.

No sum is reordered, so that every processor gives the same bits.
"""

from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import kernel
from funbialign.search.spans import MOST_MISSING
from funbialign.search.template import Template, centred
from funbialign.search.track import Sums, Track, read_bins, read_profile

# So many bins are compared at a time, which keeps them in the processor's cache.
BLOCK = 1024
# The energy below which a span is flat: in all, and as a share of the squares whose rounding error it may be.
FLAT, ROUNDING = 1e-14, 1e-12
# The channels that are present in a span must hold this share of the shape's energy.
LEAST_PRESENT = 0.2
# Farther than any span that can be compared with the shape.
UNSEEN = 4.0


class _Scan(NamedTuple):
    """Shapes of (shapes, channels, bins), their energies, and the grid of bins on which they are moved."""

    shapes: np.ndarray
    energies: np.ndarray
    origin: float
    width: float
    cell: int


def cell_of(template: Template) -> int:
    """In bins. Of the spans that start within one cell, a scan keeps the nearest."""
    return max(1, template.bins // 2)


def scan(
    track: Track, template: Template, shapes: np.ndarray, duration: int
) -> tuple[np.ndarray, np.ndarray]:
    """For each shape and cell, the start and the rough distance of the nearest span of this duration."""
    width, cell, lead = duration / template.bins, cell_of(template), int(template.overhang * template.bins)
    cells = max(0, int(((track.size - duration) / width + 2 * lead) // cell)) + 1
    if template.memory and not template.context:  # the first bin would remember what lies outside the span
        template, shapes = template._replace(context=-1), centred(shapes[..., 1:])
    weighted = (shapes * template.weights[:, None]).astype(np.float32)
    energies = ((weighted.astype(float) ** 2).sum(axis=(1, 2)) + FLAT).astype(np.float32)
    grid = _Scan(weighted, energies, -lead * width, width, cell)
    starts, distances = np.empty((len(shapes), cells), int), np.empty((len(shapes), cells), np.float32)
    room = min(BLOCK, cells * cell) + shapes.shape[2] + 2
    work = np.empty((track.channels + 2, room), np.float32)
    _scan(track.sums.running, _typed(template), grid, np.zeros((3, room)), work, starts, distances)
    return starts, distances


def refined(
    track: Track, template: Template, spans: np.ndarray, limit: float
) -> tuple[np.ndarray, np.ndarray]:
    """The spans with exact distances. The ends of those within `limit` move to where they fit best."""
    spans, distances = spans.copy(), np.empty(len(spans))
    weighted = _typed(template._replace(shape=template.shape * template.weights[:, None]))
    profile, energy = (
        np.empty((track.channels, template.shape.shape[1] + 1)),
        (weighted.shape**2).sum() + FLAT,
    )
    _refine(track.sums, weighted, energy, float(limit), profile, spans, distances)
    return spans, distances


def _typed(template: Template) -> Template:
    """Numba would compile anew for every other mix of types."""
    shape, weights, *counts = template[:6]
    arrays = (np.array(one, float, order="C") for one in (shape, weights))
    return Template(*arrays, *map(int, counts), *map(float, template[6:-2]), False)  # type: ignore[arg-type, call-arg]


@kernel
def _distance(product: float, energy: float, own: float, size_weight: float) -> float:
    both = np.sqrt(energy * own)
    return np.float32(2) - (product + product) / (both + size_weight * (energy + own - both - both))


@kernel
def _scan(
    running: np.ndarray,
    template: Template,
    grid: _Scan,
    sums: np.ndarray,
    work: np.ndarray,
    starts: np.ndarray,
    distances: np.ndarray,
) -> None:
    count, channels, bins = grid.shapes.shape
    per_block, size_weight = (work.shape[1] - bins - 2) // grid.cell, np.float32(template.size_weight)
    energies, products = work[channels], work[channels + 1]
    for first in range(0, starts.shape[1], per_block):
        cells = min(per_block, starts.shape[1] - first)
        size = cells * grid.cell + 2  # with a neighbour on each side
        origin = grid.origin + (first * grid.cell - template.context - 2) * grid.width
        energies[:] = FLAT
        for channel in range(channels):
            read_bins(running[channel], 0, running.shape[1] - 2, origin, grid.width, sums[2, : size + bins])
            _filter(template.memory, template.weights[channel], bins, sums, work[channel], energies[:size])
        for shape in range(count):
            products[:size] = 0
            for channel in range(channels):
                _correlate(work[channel], grid.shapes[shape, channel], products[:size])
            own = grid.energies[shape]
            for index in range(size):
                products[index] = _distance(products[index], energies[index], own, size_weight)
            for cell in range(first, first + cells):
                place, distances[shape, cell] = _least(products[(cell - first) * grid.cell :], grid.cell)
                starts[shape, cell] = np.floor(grid.origin + (cell * grid.cell + place) * grid.width + 0.5)


@kernel
def _filter(
    memory: float, weight: float, bins: int, sums: np.ndarray, values: np.ndarray, energies: np.ndarray
) -> None:
    """Filter the last row of `sums` into `values`, and add the energy of each window of these."""
    totals, squares, raw = sums[0], sums[1], sums[2]
    level, total, square = raw[1] - memory * raw[0], 0.0, 0.0
    for index in range(len(energies) + bins - 1):
        values[index] = value = (raw[index + 1] - memory * raw[index] - level) * weight
        total, square = total + value, square + value * value
        totals[index + 1], squares[index + 1] = total, square
    later_totals, later_squares, share = totals[bins:], squares[bins:], 1 / bins
    for index in range(len(energies)):
        energy = later_squares[index] - squares[index] - (later_totals[index] - totals[index]) ** 2 * share
        energies[index] += max(energy, 0.0) + ROUNDING * later_squares[index]


@kernel
def _correlate(values: np.ndarray, shape: np.ndarray, products: np.ndarray) -> None:
    """Four bins at a time, which saves most of the writing."""
    for first in range(0, len(shape) - 3, 4):
        a, b, c, d, x = shape[first], shape[first + 1], shape[first + 2], shape[first + 3], values[first:]
        for index in range(len(products)):
            products[index] += (a * x[index] + b * x[index + 1]) + (c * x[index + 2] + d * x[index + 3])
    for first in range(len(shape) - len(shape) % 4, len(shape)):
        a, x = shape[first], values[first:]
        for index in range(len(products)):
            products[index] += a * x[index]


@kernel
def _least(values: np.ndarray, count: int) -> tuple[float, float]:
    """The place and height of the least of so many values after the first, by a parabola through three."""
    best, least = 1, values[1]
    for index in range(2, count + 1):
        best = index if values[index] < least else best
        least = min(least, values[index])
    left, right = values[best - 1], values[best + 1]
    shift = (left - right) / (2 * (left + right - 2 * least) + FLAT) if least <= min(left, right) else 0.0
    return best - 1 + shift, max(least - (left - right) * shift / 4, 0.0)


@kernel
def _exact(sums: Sums, template: Template, own: float, start: int, stop: int, profile: np.ndarray) -> float:
    read_profile(sums, start, stop, template.context, profile)
    product, energy, present = 0.0, 0.0, own
    for channel in range(len(profile)):
        raw, shape, weight = profile[channel], template.shape[channel], template.weights[channel]
        if len(sums.missing):
            counts = sums.missing[channel]
            if counts[min(stop, len(counts) - 1)] - counts[max(start, 0)] > MOST_MISSING * (stop - start):
                for value in shape:
                    present -= value * value
                continue
        level, total, square, dot = raw[1] - template.memory * raw[0], 0.0, 0.0, 0.0
        for index in range(len(shape)):
            value = raw[index + 1] - template.memory * raw[index] - level
            total, square, dot = total + value, square + value * value, dot + value * shape[index]
        product += dot * weight
        energy += (square - total * total / len(shape)) * weight**2
    if present < LEAST_PRESENT * own:
        return UNSEEN
    distance = max(_distance(product, max(energy, 0.0) + FLAT, present, template.size_weight), 0.0)
    return distance * (1 + np.log((stop - start) / template.length) ** 2)


@kernel
def _refine(
    sums: Sums,
    template: Template,
    own: float,
    limit: float,
    profile: np.ndarray,
    spans: np.ndarray,
    distances: np.ndarray,
) -> None:
    """Each span is shifted and stretched by half a bin, and then by a quarter and an eighth.

    A shape without memory was given, and may have exact copies, so its spans move on point by point.
    """
    bins = template.shape.shape[1] - 2 * template.context
    for row in range(len(spans)):
        start, stop = spans[row, 0], spans[row, 1]
        centre, slack = (
            min(max((start + stop) // 2, 0), len(sums.firsts) - 1),
            template.overhang * (stop - start),
        )
        first, last = sums.firsts[centre] - slack, sums.stops[centre] + slack
        least = _exact(sums, template, own, start, stop, profile)
        step = (stop - start + bins - 1) // (2 * bins) if least < limit else 0
        finest = max(1, step // 4) if template.memory else 1
        while step >= finest:
            before = least
            for way in (1, -1):  # both ends move the same way, or opposite ways
                for move in (step, -step):
                    begin, end = start + way * move, stop + move
                    if (
                        begin >= first
                        and end <= last
                        and template.shortest <= end - begin <= template.longest
                    ):
                        distance = _exact(sums, template, own, begin, end, profile)
                        if distance < least:
                            least, start, stop = distance, begin, end
                            break
            if template.memory or least == before:
                step = (step + 1) // 2 if step > 1 else 0
        spans[row, 0], spans[row, 1], distances[row] = start, stop, least
