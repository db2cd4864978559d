"""The curves laid end to end, in a form from which any span's profile is quick to read."""

import logging
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from funbialign.compiled import kernel
from funbialign.curves import Curves

logger = logging.getLogger(__name__)

# In standard deviations. Less than this is rounding error of the running sums.
SMALLEST_AMPLITUDE = 1e-7
# A few values this large, and this many times farther out than all others, are fill values such as 1e20.
WILD = 1e6
MOST_WILD_VALUES = 3


class Sums(NamedTuple):
    """What kernels need to read a profile: a row of running sums per channel, starting at 0."""

    running: np.ndarray
    ignore_amplitude: bool


class Coarse(NamedTuple):
    """The track averaged over about `step` points at a time, with NaN between its stretches."""

    step: float
    values: np.ndarray
    positions: np.ndarray


class Track:
    """Channels are divided by `scales`, by default their standard deviations.

    A *stretch* is a run of points of one curve without a gap. Position p lies in the stretch from
    firsts[p] to stops[p]; at a gap both are p.
    """

    def __init__(self, curves: Curves, ignore_amplitude: bool, scales: np.ndarray | None = None) -> None:
        values = np.concatenate(curves.values).T.copy()
        self.wild = np.concatenate([_wild_values(channel) for channel in values])
        values[np.isin(values, self.wild)] = np.nan
        self.is_seen = ~np.isnan(values).any(axis=0)
        self.size, self.channels = len(self.is_seen), len(values)
        self.ignore_amplitude = ignore_amplitude

        ends = np.cumsum([len(curve) for curve in curves.values])
        edges = np.union1d([0, *ends], np.flatnonzero(np.diff(self.is_seen)) + 1)
        sizes, every = np.diff(edges), np.arange(self.size)
        self.stretches = np.column_stack([edges[:-1], edges[1:]])[self.is_seen[edges[:-1]]]
        self.firsts = np.where(self.is_seen, np.repeat(edges[:-1], sizes), every)
        self.stops = np.where(self.is_seen, np.repeat(edges[1:], sizes), every)

        # Levels do not count, so each stretch is moved to zero, where the sums keep their precision.
        values = np.where(self.is_seen, values - values[:, self.firsts], 0)
        if self.size:
            values -= np.repeat(np.add.reduceat(values, edges[:-1], axis=1) / sizes, sizes, axis=1)
        if scales is None:
            deviations = np.sqrt((values**2).sum(axis=1) / max(1, self.is_seen.sum()))
            scales = np.where(deviations > 0, deviations, 1)
        self.scales = scales
        self.sums = Sums(running_sums(values / scales[:, None]), ignore_amplitude)
        self._coarse: dict[float, Coarse] = {}

    @property
    def longest(self) -> int:
        return int(lengths_of(self.stretches).max(initial=0))

    def warn_of_wild_values(self) -> None:
        for value in np.unique(self.wild):
            logger.warning("%g lies so far from all other values that it is taken for a gap.", value)

    def without_wild_values(self, curves: Curves) -> Curves:
        tame = (np.where(np.isin(values, self.wild), np.nan, values) for values in curves.values)
        return replace(curves, values=tuple(tame))

    def profiles(self, spans: np.ndarray, bins: int) -> np.ndarray:
        """An array of (spans, channels, bins)."""
        profiles = np.empty((len(spans), self.channels, bins))
        _read_profiles(self.sums, spans, profiles)
        return profiles

    def coarse(self, length: int, bins: int) -> Coarse:
        """At a step, a power of √2, with which a span of this length has `bins` points or somewhat more."""
        step = 2.0 ** (max(0, int(2 * np.log2(length / bins))) / 2)
        if step not in self._coarse:
            self._coarse[step] = self._averaged(step)
        return self._coarse[step]

    def _averaged(self, step: float) -> Coarse:
        counts = np.round(lengths_of(self.stretches) / step).astype(int)
        stretches, counts = self.stretches[counts > 0], counts[counts > 0]
        owner = np.repeat(np.arange(len(counts)), counts + 1)
        place = np.arange(len(owner)) - (np.cumsum(counts + 1) - counts - 1)[owner]
        width = (lengths_of(stretches) / counts)[owner]
        edges = stretches[owner, 0] + place * width
        sums = np.array([np.interp(edges, np.arange(self.size + 1), row) for row in self.sums.running])
        values = np.diff(sums, append=0) / width
        values[:, place == counts[owner]] = np.nan
        return Coarse(step, values, np.round(edges).astype(int))


def lengths_of(spans: np.ndarray) -> np.ndarray:
    return spans[:, 1] - spans[:, 0]


def running_sums(values: np.ndarray) -> np.ndarray:
    sums = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=sums[:, 1:])
    return sums


def rebinned(shape: np.ndarray, bins: int) -> np.ndarray:
    """The profile of a whole (channels, points) shape."""
    profile = np.empty((1, len(shape), bins))
    _read_profiles(Sums(running_sums(shape), False), np.array([[0, shape.shape[1]]]), profile)
    return profile[0]


def _wild_values(values: np.ndarray) -> np.ndarray:
    if not (np.abs(values) > WILD).any():
        return np.zeros(0)
    distinct = np.unique(values[~np.isnan(values)])
    if len(distinct) <= 2 * MOST_WILD_VALUES:
        return np.zeros(0)
    distances = np.abs(distinct - np.median(distinct))
    farthest = np.argsort(distances)[-MOST_WILD_VALUES - 1 :]
    leaps = np.flatnonzero(distances[farthest[1:]] > WILD * distances[farthest[:-1]])
    wild = distinct[farthest[leaps[0] + 1 :]] if len(leaps) else np.zeros(0)
    return wild[np.abs(wild) > WILD]


@kernel
def _read_profiles(sums: Sums, spans: np.ndarray, profiles: np.ndarray) -> None:
    for row in range(len(spans)):
        read_profile(sums, spans[row, 0], spans[row, 1], profiles[row])


@kernel
def read_profile(sums: Sums, start: int, stop: int, profile: np.ndarray) -> None:
    """A bin's edge may cut a point, which then counts in part."""
    channels, bins = profile.shape
    width, per_point, squares = (stop - start) / bins, bins / (stop - start), 0.0
    for channel in range(channels):
        running, out = sums.running[channel, start : stop + 1], profile[channel]
        mean, before = (running[stop - start] - running[0]) / (stop - start), running[0]
        for index in range(bins):
            edge = (index + 1) * width
            point = np.uint64(min(int(edge), stop - start - 1))
            after = running[point] + (edge - point) * (running[point + np.uint64(1)] - running[point])
            out[index] = (after - before) * per_point - mean
            squares += out[index] * out[index]
            before = after
    if sums.ignore_amplitude:
        amplitude = np.sqrt(squares / profile.size)
        gain = 1 / amplitude if amplitude > SMALLEST_AMPLITUDE else 0.0
        for channel in range(channels):
            for index in range(bins):
                profile[channel, index] *= gain
