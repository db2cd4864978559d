"""Where a search starts: the most promising candidates of funBIalign forests on a ladder of lengths."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import pandas as pd

from funbialign.curves import Curves
from funbialign.discovery.candidates import Candidates, find_candidates
from funbialign.discovery.engine import link
from funbialign.discovery.portions import Portions
from funbialign.shortlist.track import Track, lengths_of

RUNG_FACTOR = 2**0.5
# The curves are averaged down until a window has about this many points.
WINDOW = 16
# Longer curves get a forest for each block of so many points, which keeps the time linear.
BLOCK = 32_768
# Each forest is cut at these multiples of the fewest occurrences.
CUTS = (1, 2, 4)
MOST_PER_CUT = 150
# Tightness beyond this share of a typical window's energy makes a candidate no more promising.
TIGHT_ENOUGH = 0.003
# Channels also get forests of their own, unless there are more values than this in all.
MOST_VALUES_APART = 2 * BLOCK


class Plot(NamedTuple):
    """The part of a track on which one forest grows."""

    length: int
    channels: slice
    first: int


class Seed(NamedTuple):
    promise: float
    spans: np.ndarray


def ladder(shortest: int, longest: int) -> list[int]:
    """Lengths such that any in the range is near one of them."""
    count = max(1, round(np.log(longest / shortest) / np.log(RUNG_FACTOR)))
    return sorted({round(shortest * (longest / shortest) ** ((rung + 0.5) / count)) for rung in range(count)})


def plots(track: Track, length: int) -> Iterator[Plot]:
    values = track.coarse(length, WINDOW).values
    choices = [slice(None)]
    if track.channels > 1 and track.channels * track.size <= MOST_VALUES_APART:
        choices += [slice(channel, channel + 1) for channel in range(track.channels)]
    for channels in choices:
        for first in range(0, values.shape[1], BLOCK):
            yield Plot(length, channels, first)


def grow_seeds(track: Track, plot: Plot, fewest: int) -> list[list[Seed]]:
    """A list for each cut of one forest."""
    coarse = track.coarse(plot.length, WINDOW)
    window = round(plot.length / coarse.step)
    values = coarse.values[plot.channels, plot.first : plot.first + BLOCK + window - 1].T
    curves = Curves((0,), (values,), (pd.RangeIndex(len(values)),), tuple(map(str, range(values.shape[1]))))
    portions = Portions(curves, window, ignore_amplitude=track.ignore_amplitude)
    if len(portions) < 2:
        return [[] for _ in CUTS]
    children, energies = link(portions, 1, CUTS[-1] * fewest).children, _energies(portions)
    places = coarse.positions[plot.first :]
    return [
        _seeds(track, find_candidates(portions, children, cut * fewest, False), energies, places, plot.length)
        for cut in CUTS
    ]


def seeds_among(track: Track, portions: Portions, candidates: Candidates) -> list[Seed]:
    """From a forest of the curves as they are."""
    return _seeds(track, candidates, _energies(portions), np.arange(track.size), portions.length)


def in_turns(lists: list[list[Seed]]) -> list[np.ndarray]:
    """The best of each list, then the second best of each, and so on."""
    ranked = [sorted(seeds, key=lambda seed: -seed.promise)[:MOST_PER_CUT] for seeds in lists]
    return [seed.spans for turn in zip_longest(*ranked) for seed in turn if seed is not None]


def _energies(portions: Portions) -> np.ndarray:
    energies = np.full(portions.raw.shape[1], np.nan)
    for block in portions.blocks():
        energies[block] = np.mean(portions.vectors(block) ** 2, axis=1)
    return energies


def _seeds(
    track: Track, candidates: Candidates, energies: np.ndarray, places: np.ndarray, length: int
) -> list[Seed]:
    energy = np.bincount(candidates.owners, energies[candidates.positions]) / candidates.sizes
    shaped = np.flatnonzero(energy > 0)
    if not len(shaped):
        return []
    scatter = 2 * candidates.scores[shaped] + TIGHT_ENOUGH * np.median(energy[shaped])
    promises = (candidates.sizes[shaped] - 1) * np.log(energy[shaped] / scatter)
    seeds = []
    for index in np.argsort(-promises, kind="stable")[:MOST_PER_CUT]:
        bounds = candidates.bounds[shaped[index] : shaped[index] + 2]
        starts = places[candidates.positions[bounds[0] : bounds[1]]]
        stops = np.minimum(starts + length, track.stops[starts])
        spans = np.column_stack([np.maximum(stops - length, track.firsts[starts]), stops])
        spans = spans[lengths_of(spans) == length]
        if len(spans) >= 2:
            seeds.append(Seed(promises[index], spans))
    return seeds
