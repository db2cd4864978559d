"""Where a search starts: the most promising candidates of funBIalign forests on a ladder of lengths."""

from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves
from funbialign.paper.candidates import find_candidates
from funbialign.paper.engine import link
from funbialign.paper.portions import Portions
from funbialign.search.evidence import independent, savings
from funbialign.search.fitting import Scene
from funbialign.search.model import filtered
from funbialign.search.spans import lengths_of, sample

RUNG_FACTOR = 2**0.5
# The curves are averaged down until a window has about this many points.
WINDOW = 16
# Longer curves get a forest for each block of so many points, which keeps the time linear.
BLOCK = 8_192
# So much of the previous point is subtracted from each, so that drift does not decide what is alike.
MOST_MEMORY = 0.55
# Each forest is cut at these numbers of occurrences, and so many candidates of each cut are judged.
CUTS, MOST_PER_CUT = (2, 4, 8), 20
# Channels also get forests of their own, unless there are more values than this in all.
MOST_VALUES_APART = 32_768


def ladder(shortest: int, longest: int, points: int) -> list[int]:
    """Lengths such that any in the range is near one. Where forests are costly, every other will do."""
    count = max(1, round(np.log(longest / shortest) / np.log(RUNG_FACTOR)))
    lengths = sorted(
        {round(shortest * (longest / shortest) ** ((rung + 0.5) / count)) for rung in range(count)}
    )
    return [
        one for rung, one in enumerate(lengths) if rung % 2 == 0 or points * min(1, WINDOW / one) < 3 * BLOCK
    ]


def seeds_of(scene: Scene, length: int) -> list[np.ndarray]:
    """Sets of similar spans of this length, the most promising first."""
    track = scene.track
    # With one length, no shorter rung would catch a shape that is all fine detail.
    coarse = track.coarse(length / WINDOW if scene.limits.stretch or length > 2 * WINDOW else 1)
    now, before = coarse.values[:, 1:], coarse.values[:, :-1]
    # In crowded curves only close agreement tells, and the subtraction would amplify their noise.
    most_memory = MOST_MEMORY if length > 4 and not scene.limits.crowded else 0
    memory = np.clip(np.nansum(now * before) / (np.nansum(before**2) + 1e-30), 0, most_memory)
    values, window = filtered(coarse.values, memory), round(length / coarse.step) - int(memory > 0)
    values = values / (np.sqrt(np.nansum(np.diff(values) ** 2, axis=1, keepdims=True)) + 1e-12)
    choices = [(values, MOST_PER_CUT)]
    if track.channels > 1 and track.channels * track.size <= MOST_VALUES_APART:
        choices += [(channel[None], 2) for channel in values]
    seeds = [
        spans
        for rows, most in choices
        for first in range(0, values.shape[1], BLOCK)
        for cut in _cuts(scene, rows[:, first : first + BLOCK + window - 1], window)
        for spans in islice(_distinct(scene, coarse.positions[first:], cut, length), most)
    ]

    def promise(spans: np.ndarray) -> float:
        spans, bins = spans[independent(track, spans)], min(length, WINDOW)
        # Places cost less than in full, as the spans are not yet fitted.
        cost = 0.7 * (len(spans) - 1) * np.log(track.size / length * bins / len(spans))
        return (savings(scene.noise, spans, bins).by_span().sum() - cost) / np.sqrt(max(1, len(spans) - 1))

    return seeds if scene.limits.crowded else sorted(seeds, key=promise, reverse=True)


def _cuts(scene: Scene, values: np.ndarray, window: int) -> Iterator[list[np.ndarray]]:
    """For each cut of one forest, its candidates' starts: those first that are tight for their energy."""
    curves = Curves((0,), (values.T,), (pd.RangeIndex(values.shape[1]),), tuple(map(str, range(len(values)))))
    portions = Portions(curves, window, ignore_amplitude=scene.limits.ignore_amplitude)
    if len(portions) < 2:
        return
    cuts = sorted({max(cut, scene.limits.fewest) for cut in CUTS})
    children, energies = link(portions, 1, cuts[-1]).children, np.zeros(values.shape[1])
    for block in portions.blocks():
        energies[block] = np.mean(portions.vectors(block) ** 2, axis=1)
    for cut in cuts:
        found = find_candidates(portions, children, cut, False)
        if len(found.scores):
            energy = np.bincount(found.owners, energies[found.positions]) / found.sizes + 1e-30
            usual = energy.mean()
            if scene.limits.crowded:  # large shapes are then as common as small ones
                energy[:] = usual
            promises = np.log(energy / (2 * found.scores + 0.003 * usual)) * np.sqrt(found.sizes - 1)
            best = np.argsort(-promises, kind="stable")[: 20 * MOST_PER_CUT]
            yield [found.positions[found.bounds[index] : found.bounds[index + 1]] for index in best]


def _distinct(scene: Scene, places: np.ndarray, cut: list[np.ndarray], length: int) -> Iterator[np.ndarray]:
    """The spans of those candidates that are no shifted copy of an earlier one."""
    sums, is_used = scene.track.sums, np.zeros(scene.track.size + length, bool)
    for positions in cut:
        starts = places[sample(positions, 24)]
        if 2 * np.count_nonzero(is_used[starts + length // 2]) > len(starts):
            continue
        stops = np.minimum(starts + length, sums.stops[starts])
        spans = np.column_stack([np.maximum(stops - length, sums.firsts[starts]), stops])
        spans = spans[lengths_of(spans) == length]
        if len(spans) >= 2:
            for start, stop in spans:
                is_used[start + length // 4 : stop - length // 4] = True
            yield spans
