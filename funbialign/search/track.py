"""The curves laid end to end, in a form from which any span's profile is quick to read."""

from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import kernel
from funbialign.core.curves import Curves
from funbialign.core.gaps import bridged
from funbialign.search.repair import without_glitches
from funbialign.search.spans import lengths_of
from funbialign.search.surrogates import panels_of

# An occurrence may lack this share of its points.
MOST_MISSING = 0.2
# A gap of so many averaged points is left out of the averaged track, and a shorter one stays bridged.
LONG_GAP = 5


class Sums(NamedTuple):
    """Running sums from 0, a row per channel, and for each position where its curve starts and stops."""

    running: np.ndarray
    firsts: np.ndarray
    stops: np.ndarray

    def profiles(self, spans: np.ndarray, bins: int) -> np.ndarray:
        """An array of (spans, channels, bins)."""
        profiles = np.empty((len(spans), len(self.running), bins))
        _read_profiles(self, np.ascontiguousarray(spans), profiles)
        return profiles


class Coarse(NamedTuple):
    """The track averaged over about `step` points at a time, with NaN between curves and in long gaps."""

    step: float
    values: np.ndarray
    positions: np.ndarray


class Track:
    """Gaps are bridged, and channels are divided by `scales`, by default their standard deviations."""

    def __init__(self, curves: Curves, scales: np.ndarray | None = None, *, mend_glitches: bool) -> None:
        sizes = np.array([len(values) for values in curves.values])
        self.bounds = np.column_stack([sizes.cumsum() - sizes, sizes.cumsum()])
        self.given = given = np.concatenate(curves.values)
        self.size, self.channels = given.shape
        self._missing = running_sums(np.isnan(given).any(axis=1)[None])[0]
        self.observed = self.size - int(self._missing[-1])

        mended = [
            bridged(without_glitches(one) if mend_glitches else one) for one in curves.values if len(one)
        ]
        self.mended = np.concatenate([given[:0], *mended])
        # Levels do not count, so each curve is moved to zero, where the sums keep their precision.
        values = np.nan_to_num(np.concatenate([given[:0], *(one - one.mean(axis=0) for one in mended)]).T)
        deviations = np.sqrt((values**2).sum(axis=1) / max(1, self.size))
        self.scales = np.where(deviations > 0, deviations, 1) if scales is None else scales
        self.values = np.ascontiguousarray(values / self.scales[:, None])
        self.sums = Sums(running_sums(self.values), *self.bounds.repeat(sizes, axis=0).T.copy())

        # Positions at the same time in different curves have the same clock.
        offsets = np.zeros(len(sizes), int)
        for number, panel in enumerate(panels_of(curves.times)):
            offsets[list(panel)] = 2 * self.size * number + np.array(list(panel.values()))
        self.clock = np.arange(self.size) + (offsets - self.bounds[:, 0]).repeat(sizes)
        self._coarse: dict[float, Coarse] = {}

    def is_observed(self, spans: np.ndarray) -> np.ndarray:
        starts, stops = spans.clip(0, self.size).T
        return self._missing[stops] - self._missing[starts] <= MOST_MISSING * (stops - starts)

    def clipped(self, spans: np.ndarray) -> np.ndarray:
        """Without what hangs over the ends of their curves."""
        middles = spans.sum(axis=1, keepdims=True).clip(0, 2 * self.size - 1) // 2
        return spans.clip(self.sums.firsts[middles], self.sums.stops[middles])

    def coarse(self, step: float) -> Coarse:
        """At the nearest step that is a power of √2."""
        step = 2.0 ** (max(0, round(2 * np.log2(step))) / 2)
        if step not in self._coarse:
            self._coarse[step] = self._averaged(step)
        return self._coarse[step]

    def _averaged(self, step: float) -> Coarse:
        values, edges = [], []
        for bounds, size in zip(self.bounds, lengths_of(self.bounds), strict=True):
            count = round(size / step)
            values += [self.sums.profiles(bounds[None], count)[0]] if count else []
            values.append(np.full((self.channels, 1), np.nan))
            edges.append(np.linspace(bounds[0], bounds[1], count + 1).round().astype(int))
        means, positions = np.concatenate(values, axis=1), np.concatenate(edges)
        is_empty = np.diff(self._missing[positions], append=0) == np.diff(positions, append=0)
        runs = np.cumsum(~is_empty)
        means[:, is_empty & (np.bincount(runs, is_empty)[runs] >= LONG_GAP)] = np.nan
        return Coarse(step, means, positions)


def running_sums(values: np.ndarray) -> np.ndarray:
    sums = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=sums[:, 1:])
    return sums


def sums_of(shape: np.ndarray) -> Sums:
    """Of one (channels, points) shape, to read it with another number of bins."""
    points = shape.shape[1]
    return Sums(running_sums(shape), np.zeros(points, int), np.full(points, points))


def rebinned(shape: Sums, bins: int) -> np.ndarray:
    return shape.profiles(np.array([[0, len(shape.firsts)]]), bins)[0]


@kernel
def _read_profiles(sums: Sums, spans: np.ndarray, profiles: np.ndarray) -> None:
    for row in range(len(spans)):
        read_profile(sums, spans[row, 0], spans[row, 1], profiles[row])


@kernel
def read_profile(sums: Sums, start: int, stop: int, profile: np.ndarray) -> None:
    """Beyond its ends, a curve stays level. A point that a bin's edge cuts is shared out along its slope.

    If it were shared evenly, all spans of one length would show the same ripple, and pass for a motif.
    """
    channels, bins = profile.shape
    middle = min(max((start + stop) // 2, 0), len(sums.firsts) - 1)
    first, last, one = sums.firsts[middle], sums.stops[middle] - 1, np.uint64(1)
    width, per_point = (stop - start) / bins, bins / (stop - start)
    for channel in range(channels):
        running, before = sums.running[channel], 0.0
        for index in range(bins + 1):
            edge = start + index * width
            point = min(max(int(edge), first), last)
            at, part = np.uint64(point), edge - point
            after = running[at] + part * (running[at + one] - running[at])
            if first < point < last:
                rise = running[at + one + one] - running[at + one] - running[at] + running[at - one]
                after += rise * part * (part - 1) / 4
            if index:
                profile[channel, index - 1] = (after - before) * per_point
            before = after
