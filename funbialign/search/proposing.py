"""Step 1: on a ladder of lengths, a few windows serve as first shapes for the fitter."""

import math
from typing import NamedTuple

import numpy as np
from scipy.ndimage import correlate1d, maximum_filter1d, uniform_filter1d

from funbialign.core.compiled import kernel
from funbialign.options import FEWEST_POINTS
from funbialign.search.scanning import cell_count, cell_of, scan
from funbialign.search.spans import TINY, best_first, sample, spans_at
from funbialign.search.template import BINS, CONTEXT, EMPHASIS, Limits, Template, least_emphasis, sizes_of
from funbialign.search.tolerance import DISTANCE_RESOLUTION
from funbialign.search.track import Track

RUNG_RATIO = 1.5  # of neighbouring lengths on the ladder
MIN_PROPOSALS_PER_LENGTH = 6
MIN_PROPOSALS = 60
LOOSE_SHARE = 1 / 3  # of the proposals

# Windows that are compared with the whole track.
N_LARGEST = 24  # swings at each length, beside as many smaller ones
N_EVENLY_SPACED = 2400  # for all lengths together
MAX_DISTANCES_HELD = 500_000

# A template before anything is learned.
FIRST_STRETCH = 1.5
LOOSE_SIZE_WEIGHT = 0.08
TIGHT_SIZE_WEIGHT = 0.35
MAX_OVERHANG = 0.25  # beyond the end of a curve, in lengths

MIN_SEPARATION = 0.75  # of look-alikes, in lengths
N_NEIGHBOURS = 3  # that show how closely a window recurs
ENERGY_POWER = 0.75  # by which a look-alike counts

# A window is isolated if a later look-alike is many times farther than its neighbours.
LATER_RANKS = 16
MIN_CONTRAST = 5.0
MAX_LATER_DISTANCE = 0.5  # beyond it, the other proposals find the motif
ISOLATED_PER_LENGTH = 4

# A window is a duplicate if it lies on a close look-alike of a better one.
DUPLICATE_SIMILARITY = 0.8  # if loose, as a share of the similarity of that one's neighbours
DUPLICATE_MARGIN = 0.02  # if tight, beyond twice the distance of its neighbours
DUPLICATE_SHIFT = 0.4  # in lengths


class Proposal(NamedTuple):
    template: Template
    tight: bool


class _Windows(NamedTuple):
    """`bulk` is how much looks like each, and `nearness` the mean distance of its nearest neighbours.

    `farther` is the distance of a much later look-alike. In smooth curves, a plain shape has close neighbours
    by chance, and then that one is close too.
    """

    starts: np.ndarray
    shapes: np.ndarray
    bulk: np.ndarray
    nearness: np.ndarray
    farther: np.ndarray


def ladder(limits: Limits) -> list[int]:
    """Lengths such that any in the range is near one."""
    rungs = max(1, round(np.log(limits.longest / limits.shortest) / np.log(RUNG_RATIO)))
    middles = np.geomspace(limits.shortest, limits.longest, 2 * rungs + 1)[1::2]
    return np.unique(middles.round().astype(int)).tolist()


def proposals(track: Track, limits: Limits, length: int, effort: float) -> list[Proposal]:
    """Windows with many large look-alikes, to fit loosely, and with a few close ones, to fit tightly.

    Isolated windows are fitted tightly too, but at their own length, as the paper's method would.
    """
    rungs, bins = len(ladder(limits)), min(length, BINS)
    count, width = round(effort * max(MIN_PROPOSALS_PER_LENGTH, MIN_PROPOSALS // rungs)), length / bins
    values, weights = local_changes(track, length)
    loose = first_template(weights, length, limits, tight=False)
    tight = first_template(weights, length, limits, tight=True)

    swings, energies = _swings(values, loose.shape.shape[1], bins)
    largest = round(effort * N_LARGEST)
    centres = np.append(swings[:largest], sample(swings[largest:], largest))
    starts = np.round((centres + 1 - bins / 2) * width).astype(int)
    cell = cell_of(loose)
    cells = (np.arange(track.size / width / cell + 2) + 3 / 2) * cell - loose.overhang * bins
    bulk = energies[cells.astype(int).clip(0, len(energies) - 1)] ** ENERGY_POWER

    windows = _compared(track, loose, starts, bulk, limits.fewest)
    chosen = _distinct(track, loose, windows, windows.bulk, math.ceil(count * LOOSE_SHARE), tight=False)

    even = sample(np.arange(0, track.size, max(1, round(2 * width))), round(effort * N_EVENLY_SPACED / rungs))
    windows = _compared(track, tight, np.append(starts, even), bulk[:0], limits.fewest)
    chosen += _distinct(track, tight, windows, -windows.nearness, count - len(chosen), tight=True)
    if not limits.stretch or effort < 1:
        return chosen
    # Stretching, and moving the ends, would let chance look-alikes crowd in on a rare motif.
    rigid = tight._replace(shortest=length, longest=length, overhang=0)
    contrast = (windows.farther + DISTANCE_RESOLUTION) / (windows.nearness + DISTANCE_RESOLUTION)
    is_isolated = (contrast > MIN_CONTRAST) & (windows.farther < MAX_LATER_DISTANCE)
    isolated, merits = _Windows(*(part[is_isolated] for part in windows)), contrast[is_isolated]
    return chosen + _distinct(track, rigid, isolated, merits, ISOLATED_PER_LENGTH, tight=True)


def local_changes(track: Track, length: float) -> tuple[np.ndarray, np.ndarray]:
    """The filtered track at this length's width of bin, and the weights that gave it unit local variance."""
    bins = min(round(length), BINS)
    raw = track.binned(length / bins)
    changes = raw[:, 1:] - EMPHASIS * raw[:, :-1]
    weights = 1 / ((changes - uniform_filter1d(changes, 2 * bins, axis=1)).std(axis=1) + np.sqrt(TINY))
    return changes * weights[:, None], weights


def first_template(weights: np.ndarray, length: int, limits: Limits, tight: bool) -> Template:
    """Its shape is yet to be set. A loose one also compares the surroundings, as its ends are rough."""
    bins, reach = min(length, BINS), FIRST_STRETCH if limits.stretch else 1
    context = max(1, round(CONTEXT * bins)) if limits.stretch and not tight else 0
    return Template(
        shape=np.zeros((len(weights), bins + 2 * context)),
        weights=weights,
        length=length,
        shortest=min(length, max(FEWEST_POINTS, round(length / reach))),
        longest=round(length * reach),
        context=context,
        emphasis=least_emphasis(limits, tight),
        size_weight=0 if limits.ignore_amplitude else TIGHT_SIZE_WEIGHT if tight else LOOSE_SIZE_WEIGHT,
        overhang=MAX_OVERHANG if limits.stretch else 0,
    )


def _swings(values: np.ndarray, window: int, bins: int) -> tuple[np.ndarray, np.ndarray]:
    """The bins on which the most variation is centred, largest first; and the energy around every bin."""
    taper, levels = np.hanning(window + 2)[1:-1], uniform_filter1d(values, window, axis=1)
    squares = (np.diff(values, prepend=values[:, :1]) ** 2 + values**2).sum(axis=0)
    of_levels = 2 * levels * correlate1d(values, taper, axis=1) - levels**2 * taper.sum()
    central = (correlate1d(squares, taper) - of_levels.sum(axis=0)).astype(np.float32)
    peaks = np.flatnonzero(central == maximum_filter1d(central, bins | 1))
    energies = (uniform_filter1d(values**2, window, axis=1) - levels**2).sum(axis=0)
    return peaks[best_first(central[peaks])], energies.clip(0)


def _compared(
    track: Track, template: Template, starts: np.ndarray, bulk: np.ndarray, fewest: int
) -> _Windows:
    """The windows that start here, or as near as their curves allow. Flat ones are left out.

    `bulk` says how much a look-alike counts in each cell. If it is empty, only the nearest are sought.
    """
    length = template.length
    first, stop = track.curves_of(spans_at(starts, length)).T
    starts = np.unique(np.minimum(np.maximum(starts, first), stop - length)[stop - first >= length])
    spans = spans_at(starts, length)
    shapes = template.shapes_at(track, spans)
    is_usable = track.has_shape(spans) & (sizes_of(shapes).ravel() > np.sqrt(TINY))
    starts, shapes = starts[is_usable], shapes[is_usable]

    neighbours = max(fewest - 1, min(N_NEIGHBOURS, track.size // length - 1))
    bulks, least = np.zeros(len(starts)), np.full((len(starts), neighbours + LATER_RANKS), 2.0)
    batch = max(1, MAX_DISTANCES_HELD // cell_count(track, template, length))
    for rows in (slice(row, row + batch) for row in range(0, len(starts), batch)):
        places, distances = scan(track, template, shapes[rows], length)
        _tally(places, distances, starts[rows], MIN_SEPARATION * length, bulk, bulks[rows], least[rows])
    return _Windows(starts, shapes, bulks, least[:, :neighbours].mean(axis=1), least[:, -1])


def _distinct(
    track: Track, template: Template, windows: _Windows, merits: np.ndarray, count: int, tight: bool
) -> list[Proposal]:
    """The best windows that are no look-alike of a better one."""
    chosen: list[Proposal] = []
    rows, length = best_first(merits), template.length
    while len(rows) and len(chosen) < count:
        best, rows = rows[0], rows[1:]
        chosen.append(Proposal(template._replace(shape=windows.shapes[best]), tight))
        (places,), (distances,) = scan(track, template, windows.shapes[best][None], length)
        nearness = windows.nearness[best]
        alike = 2 * nearness + DUPLICATE_MARGIN if tight else 2 - DUPLICATE_SIMILARITY * (2 - nearness)
        taken = np.sort([*places[distances < alike], windows.starts[best]])
        first, last = taken.searchsorted(
            windows.starts[rows] + [[-DUPLICATE_SHIFT * length], [DUPLICATE_SHIFT * length]]
        )
        rows = rows[first == last]
    return chosen


@kernel
def _tally(
    places: np.ndarray,
    distances: np.ndarray,
    starts: np.ndarray,
    apart: float,
    bulk: np.ndarray,
    bulks: np.ndarray,
    least: np.ndarray,
) -> None:
    """Over each window's look-alikes: the sum of their `bulk`, by similarity, and their least distances."""
    last, farthest = places.shape[1] - 1, 1.0 if len(bulk) else 0.0
    for window in range(len(starts)):
        place, own, nearest = places[window], distances[window], least[window]
        for cell in range(last + 1):
            distance = own[cell]
            if distance >= max(farthest, nearest[-1]) or abs(place[cell] - starts[window]) < apart:
                continue
            if cell > 0 and own[cell - 1] <= distance and place[cell] - place[cell - 1] < apart:
                continue
            if cell < last and own[cell + 1] < distance and place[cell + 1] - place[cell] < apart:
                continue
            if distance < farthest:
                bulks[window] += (1 - distance) * bulk[cell]
            if distance < nearest[-1]:
                for rank in range(len(nearest)):
                    nearest[rank], distance = min(nearest[rank], distance), max(nearest[rank], distance)
