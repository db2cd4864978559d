"""The compiled inner loops: the distances of a track's spans from a template.

No sum is reordered, so that every processor gives the same bits.
"""

import math
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import kernel
from funbialign.search.spans import MOST_MISSING, is_observed
from funbialign.search.template import Template, centred
from funbialign.search.track import Sums, Track, read_bins, read_profile

BLOCK_COLUMNS = 256  # a block of so many cells stays in the processor's cache
VECTOR_COLUMNS = 16  # that a processor may treat at once
UNROLLED_BINS = 4
MIN_ENERGY = 1e-14
ROUNDING_ERROR = 1e-12  # of a sum of squares, as a share of it
MIN_PRESENT_ENERGY = 0.2  # the share of the shape's that lies in the channels which a span has
INCOMPARABLE = 4.0  # farther than any span that can be compared with the shape


class _Scan(NamedTuple):
    """Shapes of (shapes, channels, bins), their energies, and rising durations with their `firsts` cells.

    A span has so many `bins`, and a shape begins so many `before` it. The first span has this `overhang`.
    """

    shapes: np.ndarray
    energies: np.ndarray
    durations: np.ndarray
    firsts: np.ndarray
    bins: int
    before: int
    overhang: int
    cell: int


class _Work(NamedTuple):
    """Room for one block of a track. `tables` has one for each channel, for energies, and for distances.

    A table has a column for each cell, so that the processor can treat many cells at once. Its row k holds
    what lies k bins after the beginning of each cell.
    """

    bins: np.ndarray
    tables: np.ndarray
    sums: np.ndarray
    minima: np.ndarray


def cell_of(template: Template) -> int:
    """In bins. Of the spans that start within one cell, a scan keeps the nearest."""
    return max(1, template.bins // 2)


def scan(
    track: Track, template: Template, shapes: np.ndarray, duration: int
) -> tuple[np.ndarray, np.ndarray]:
    """For each shape and cell, the start and the rough distance of the nearest span of this duration."""
    return _scanned(track, _typed(template), _grid(track, template, shapes, [duration]))


def rough_matches(
    track: Track, template: Template, durations: list[int], farthest: float
) -> tuple[np.ndarray, np.ndarray]:
    """The spans that a scan finds at these durations, if they are near enough and may be occurrences."""
    typed, grid = _typed(template), _grid(track, template, template.shape[None], durations)
    (starts,), (rough,) = _scanned(track, typed, grid)
    spans, distances = np.empty((len(starts), 2), int), np.empty(len(starts))
    layout = track.bounds, track.n_missing
    count = _keep(*layout, typed, grid, float(farthest), starts, rough, spans, distances)
    return spans[:count], distances[:count]


def _scanned(track: Track, template: Template, grid: _Scan) -> tuple[np.ndarray, np.ndarray]:
    shape = len(grid.shapes), grid.firsts[-1]
    starts, distances = np.empty(shape, int), np.empty(shape, np.float32)
    _scan(track.sums.running, template, grid, _work(grid, int(grid.firsts[1])), starts, distances)
    return starts, distances


def _grid(track: Track, template: Template, shapes: np.ndarray, durations: list[int]) -> _Scan:
    before = template.context
    if template.emphasis and not before:  # the first bin would be filtered with what lies outside the span
        before, shapes = -1, centred(shapes[..., 1:])
    weighted = (shapes * template.weights[:, None]).astype(np.float32)
    energies = ((weighted.astype(float) ** 2).sum(axis=(1, 2)) + MIN_ENERGY).astype(np.float32)
    firsts = np.array([0, *accumulate(cell_count(track, template, one) for one in durations)])
    overhang = int(template.overhang * template.bins)
    return _Scan(
        weighted, energies, np.array(durations), firsts, template.bins, before, overhang, cell_of(template)
    )


def cell_count(track: Track, template: Template, duration: int) -> int:
    bins = (track.size - duration) / (duration / template.bins) + 2 * int(template.overhang * template.bins)
    return max(0, int(bins // cell_of(template))) + 1


def _work(grid: _Scan, cells: int) -> _Work:
    _, channels, bins = grid.shapes.shape
    columns, beyond = min(BLOCK_COLUMNS, _in_whole_vectors(cells + 2)), bins // grid.cell + 1
    shape = channels + 2, grid.cell + bins + UNROLLED_BINS, _in_whole_vectors(columns + beyond)
    room = np.zeros(math.prod(shape) + VECTOR_COLUMNS, np.float32)
    # Rows that begin at a multiple of a vector's size are read twice as fast.
    first = -room.ctypes.data // room.itemsize % VECTOR_COLUMNS
    return _Work(
        np.empty(grid.cell * (columns + beyond) + 1),
        room[first : first + math.prod(shape)].reshape(shape),
        np.empty((3, columns)),
        np.empty((4, columns), np.float32),
    )


def _in_whole_vectors(count: int) -> int:
    return math.ceil(count / VECTOR_COLUMNS) * VECTOR_COLUMNS


def refined(
    track: Track, template: Template, spans: np.ndarray, limit: float
) -> tuple[np.ndarray, np.ndarray]:
    """The spans with exact distances. The ends of those within `limit` move to where they fit best."""
    spans, distances = spans.copy(), np.empty(len(spans))
    weighted = _typed(template._replace(shape=template.shape * template.weights[:, None]))
    profile, energy = (
        np.empty((track.channels, template.shape.shape[1] + 1)),
        (weighted.shape**2).sum() + MIN_ENERGY,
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
    work: _Work,
    starts: np.ndarray,
    distances: np.ndarray,
) -> None:
    per_block = work.sums.shape[1] - 2  # a cell needs its neighbours
    for place, duration in enumerate(grid.durations):
        width, cells = duration / grid.bins, grid.firsts[place + 1] - grid.firsts[place]
        for first in range(0, cells, per_block):
            origin = -grid.overhang * width + (first * grid.cell - grid.before - 2) * width
            _read_block(running, template, grid, origin, width, work)
            low, high = grid.firsts[place] + first, grid.firsts[place] + min(first + per_block, cells)
            for shape in range(len(grid.shapes)):
                _compare(grid, shape, np.float32(template.size_weight), work)
                _interpolate(
                    work.minima, grid, width, first, starts[shape, low:high], distances[shape, low:high]
                )


@kernel
def _read_block(
    running: np.ndarray, template: Template, grid: _Scan, origin: float, width: float, work: _Work
) -> None:
    energies = work.tables[len(running)]
    energies[: grid.cell] = MIN_ENERGY
    for channel in range(len(running)):
        read_bins(running[channel], 0, running.shape[1] - 2, origin, width, work.bins)
        _filter(work.bins, grid.cell, template.emphasis, template.weights[channel], work.tables[channel])
        _add_energies(work.tables[channel], grid.cell, grid.shapes.shape[2], work.sums, energies)


@kernel
def _compare(grid: _Scan, shape: int, size_weight: float, work: _Work) -> None:
    """Find each cell's least distance from one shape."""
    channels, columns, own = grid.shapes.shape[1], work.sums.shape[1], grid.energies[shape]
    energies, distances = work.tables[channels], work.tables[channels + 1]
    for row in range(grid.cell):
        products, energy = distances[row, :columns], energies[row]
        products[:] = 0
        for channel in range(channels):
            _correlate(work.tables[channel, row:], grid.shapes[shape, channel], products)
        for column in range(columns):
            products[column] = _distance(products[column], energy[column], own, size_weight)
    _find_minima(distances[: grid.cell + 2], work.minima)


@kernel
def _filter(bins: np.ndarray, cell: int, emphasis: float, weight: float, table: np.ndarray) -> None:
    level, one = bins[1] - emphasis * bins[0], np.uint64(1)  # unsigned indices need no check of their sign
    for row in range(cell):
        values, at = table[row], np.uint64(row)
        for column in range((len(bins) - 1) // cell):
            values[column] = (bins[at + one] - emphasis * bins[at] - level) * weight
            at += np.uint64(cell)
    _continue_rows(table, cell)


@kernel
def _continue_rows(table: np.ndarray, cell: int) -> None:
    """What lies beyond a cell is the beginning of the next."""
    for row in range(cell, len(table)):
        values, following = table[row], table[row - cell, 1:]
        for column in range(len(following)):
            values[column] = following[column]


@kernel
def _add_energies(table: np.ndarray, cell: int, bins: int, sums: np.ndarray, energies: np.ndarray) -> None:
    """Of the window of so many bins that begins at each bin."""
    totals, squares, passed, share = sums[0], sums[1], sums[2], 1 / bins
    sums[:] = 0
    for last in range(bins + cell - 1):
        entering = table[last]
        for column in range(len(totals)):
            totals[column] += entering[column]
            squares[column] += np.float64(entering[column]) ** 2
        if last >= bins - 1:
            leaving, energy = table[last - bins + 1], energies[last - bins + 1]
            for column in range(len(totals)):
                own = squares[column] - passed[column] - totals[column] ** 2 * share
                energy[column] += max(own, 0.0) + ROUNDING_ERROR * squares[column]
                totals[column] -= leaving[column]
                passed[column] += np.float64(leaving[column]) ** 2


@kernel
def _correlate(table: np.ndarray, shape: np.ndarray, products: np.ndarray) -> None:
    """Four bins at a time, which saves most of the writing."""
    for at in range(0, len(shape), UNROLLED_BINS):
        a, b, c, d = shape[at], _or_zero(shape, at + 1), _or_zero(shape, at + 2), _or_zero(shape, at + 3)
        w, x, y, z = table[at], table[at + 1], table[at + 2], table[at + 3]
        for column in range(len(products)):
            products[column] += (a * w[column] + b * x[column]) + (c * y[column] + d * z[column])


@kernel
def _or_zero(values: np.ndarray, index: int) -> np.float32:
    return values[index] if index < len(values) else np.float32(0)


@kernel
def _find_minima(table: np.ndarray, minima: np.ndarray) -> None:
    """For each cell: the place of the least of its values after the first, that value, and its neighbours."""
    places, lefts, leasts, rights, cell = minima[0], minima[1], minima[2], minima[3], len(table) - 2
    _continue_rows(table, cell)
    places[:], leasts[:] = 0, np.inf
    for place in range(cell):
        values = table[place + 1]
        for column in range(len(places)):
            value, least, before = values[column], leasts[column], places[column]
            places[column] = np.float32(place) if value < least else before
            leasts[column] = value if value < least else least
    for column in range(len(places)):
        best = np.uint32(places[column])
        lefts[column], rights[column] = table[best, column], table[best + np.uint32(2), column]


@kernel
def _interpolate(
    minima: np.ndarray, grid: _Scan, width: float, first: int, starts: np.ndarray, distances: np.ndarray
) -> None:
    """The start and the distance at each minimum, by a parabola through its three values."""
    places, lefts, leasts, rights = minima[0], minima[1], minima[2], minima[3]
    for column in range(len(starts)):
        least = np.float64(leasts[column])
        left, right = lefts[column] - least, rights[column] - least
        shift = (left - right) / (2 * (left + right) + MIN_ENERGY) if min(left, right) >= 0 else 0.0
        distances[column] = max(least - (left - right) * shift / 4, 0.0)
        place = (first + column) * grid.cell + (places[column] + shift)
        starts[column] = np.floor(-grid.overhang * width + place * width + 0.5)


@kernel
def _keep(
    bounds: np.ndarray,
    n_missing: np.ndarray,
    template: Template,
    grid: _Scan,
    farthest: float,
    starts: np.ndarray,
    rough: np.ndarray,
    spans: np.ndarray,
    distances: np.ndarray,
) -> int:
    """A scan runs on from curve to curve. A span that it places at most a bin too far out moves back."""
    count = 0
    for place, duration in enumerate(grid.durations):
        slack, width, cell = int(template.overhang * duration), duration / grid.bins, grid.firsts[place]
        penalty, last = 1 + np.log(duration / template.length) ** 2, grid.firsts[place + 1]
        for curve in range(len(bounds)):
            first, stop = bounds[curve, 0], bounds[curve, 1]
            earliest, latest = first - slack, stop + slack - duration
            has_gaps = n_missing[min(stop + slack, len(n_missing) - 1)] > n_missing[max(earliest, 0)]
            while cell < last and (starts[cell] + duration // 2 < stop or curve == len(bounds) - 1):
                start, distance = min(max(starts[cell], earliest), latest), rough[cell] * penalty
                spans[count, 0], spans[count, 1], distances[count] = start, start + duration, distance
                if not has_gaps or is_observed(n_missing, start, start + duration):
                    count += (
                        (distance < farthest) & (earliest <= latest) & (abs(start - starts[cell]) <= width)
                    )
                cell += 1
    return count


@kernel
def _exact(
    sums: Sums, template: Template, own: float, start: int, stop: int, to_beat: float, profile: np.ndarray
) -> float:
    """The span's distance or, if that is not below `to_beat`, any number that is not either."""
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
        level, total, square, dot = raw[1] - template.emphasis * raw[0], 0.0, 0.0, 0.0
        for index in range(len(shape)):
            value = raw[index + 1] - template.emphasis * raw[index] - level
            total, square, dot = total + value, square + value * value, dot + value * shape[index]
        product += dot * weight
        energy += (square - total * total / len(shape)) * weight**2
    if present < MIN_PRESENT_ENERGY * own:
        return INCOMPARABLE
    distance = max(_distance(product, max(energy, 0.0) + MIN_ENERGY, present, template.size_weight), 0.0)
    return distance * (1 + np.log((stop - start) / template.length) ** 2) if distance < to_beat else distance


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

    A shape without emphasis was given, and may have exact copies, so its spans move on point by point.
    """
    bins = template.shape.shape[1] - 2 * template.context
    for row in range(len(spans)):
        start, stop = spans[row, 0], spans[row, 1]
        centre, slack = (
            min(max((start + stop) // 2, 0), len(sums.firsts) - 1),
            template.overhang * (stop - start),
        )
        first, last = sums.firsts[centre] - slack, sums.stops[centre] + slack
        least = _exact(sums, template, own, start, stop, np.inf, profile)
        step = (stop - start + bins - 1) // (2 * bins) if least < limit else 0
        finest = max(1, step // 4) if template.emphasis else 1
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
                        distance = _exact(sums, template, own, begin, end, least, profile)
                        if distance < least:
                            least, start, stop = distance, begin, end
                            break
            if template.emphasis or least == before:
                step = (step + 1) // 2 if step > 1 else 0
        spans[row, 0], spans[row, 1], distances[row] = start, stop, least
