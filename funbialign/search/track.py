"""The curves as the search sees them: mended, on one scale, end to end, and quick to read in bins."""

from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import kernel
from funbialign.core.curves import Curves, origins_of
from funbialign.core.gaps import bridged
from funbialign.search.repair import is_filled_in, without_fill_values, without_glitches
from funbialign.search.spans import TINY, Layout, centres_of

# More channels are replaced by so many principal components of their changes over these numbers of points.
MOST_CHANNELS, COMPONENT_STEPS = 8, (1, 4, 16, 64)
# For that, no channel's noise is taken to be below this share of its changes.
LEAST_NOISE = 0.05
# A curve is rescaled if its noise and its spread both differ from those of most curves by this factor.
UNLIKE_SCALE = 2.0
# A curve's trend is its median slope over this share of its length.
TREND_SHARE = 0.1


class Scaling(NamedTuple):
    """Turns values into those of a track, in the searched curves and in any others.

    `mixing` has a row per channel of the curves and a column per channel of the track. `usual` is the noise
    and the spread of most curves. Without it, glitches, trends and the curves' scales stay as they are.
    """

    mixing: np.ndarray
    usual: np.ndarray | None = None


class Sums(NamedTuple):
    """Running sums from 0, a row per channel, and for each position where its curve starts and stops."""

    running: np.ndarray
    firsts: np.ndarray
    stops: np.ndarray

    def profiles(self, spans: np.ndarray, bins: int, context: int = 0) -> np.ndarray:
        """An array of (spans, channels, bins), with `context` more bins on each side and yet one before."""
        profiles = np.empty((len(spans), len(self.running), bins + 2 * context + 1))
        _read_profiles(self, np.ascontiguousarray(spans), context, profiles)
        return profiles


class Track(Layout):
    """Curves and channels are put in an order of their own, so that the user's order changes nothing."""

    def __init__(self, curves: Curves, scaling: Scaling | None = None) -> None:
        keys = [(len(values), sorted(_signatures(values))) for values in curves.values]
        order = [index for index in sorted(range(len(keys)), key=keys.__getitem__) if keys[index][0]]
        self.curves = [curves.values[index] for index in order]
        self.times = [curves.times[index] for index in order]
        super().__init__(self.curves)
        self._shifts = origins_of(curves)[order] - self.bounds[:, 0]

        is_plain = scaling is not None and scaling.usual is None
        mended = [np.nan_to_num(bridged(one if is_plain else without_glitches(one))) for one in self.curves]
        self.scaling = scaling or _fitted_scaling(mended)
        parts = [np.einsum("pc,ct->pt", one - one[0], self.scaling.mixing) for one in mended]
        if self.scaling.usual is not None:
            parts = [_without_trend(one) / _factor(one, self.scaling.usual) for one in parts]
        # Levels do not count, so each curve begins where the last one ends.
        values = np.concatenate([np.diff(one, axis=0, prepend=0) for one in parts]).cumsum(axis=0).T
        self.channels = len(values)
        self.sums = Sums(running_sums(values - values.mean(axis=1, keepdims=True)), self.firsts, self.stops)

    @cached_property
    def n_filled(self) -> np.ndarray:
        """How many held or interpolated points lie before each position."""
        return np.append(0, np.concatenate([is_filled_in(one) for one in self.curves]).cumsum())

    def with_sums(self, sums: Sums) -> "Track":
        other = copy(self)
        other.sums = sums
        return other

    def binned(self, width: float) -> np.ndarray:
        """All of it, as (channels, bins)."""
        bins = np.empty((self.channels, max(2, int(self.size / width))))
        for running, row in zip(self.sums.running, bins, strict=True):
            read_bins(running, 0, self.size - 1, 0.0, float(width), row)
        return bins

    def to_curves(self, spans: np.ndarray) -> np.ndarray:
        """Spans of the track as spans of the curves in the user's order, clipped at their ends."""
        curves = self.bounds[:, 0].searchsorted(centres_of(spans).clip(0), "right") - 1
        return self.clipped(spans) + self._shifts[curves, None]

    def from_curves(self, spans: np.ndarray) -> np.ndarray:
        origins = self.bounds[:, 0] + self._shifts
        order = origins.argsort()
        return spans - self._shifts[order[origins[order].searchsorted(spans[:, 0], "right") - 1], None]


def plain_scaling(curves: Curves) -> Scaling:
    """Only divides each channel by its standard deviation."""
    return Scaling(
        np.diag(1 / deviations([np.nan_to_num(bridged(one)) for one in curves.values if len(one)]))
    )


def deviations(curves: list[np.ndarray]) -> np.ndarray:
    """Of each channel around the means of its curves, or 1 if it is constant."""
    spreads = np.concatenate([one - one[0] - (one - one[0]).mean(axis=0) for one in curves]).std(axis=0)
    return np.where(spreads > 0, spreads, 1)


def usual_sizes(curves: list[np.ndarray], mixing: np.ndarray) -> np.ndarray:
    """The noise and the spread of the middle curve."""
    return np.sort([_noise_and_spread(one @ mixing) for one in curves], axis=0)[len(curves) // 2]


def scale_factors(curves: Curves) -> np.ndarray:
    """By how much each curve's units seem to differ from those of most."""
    filled = [
        np.nan_to_num(bridged(one)) for one in without_fill_values(curves, warn=False).values if len(one)
    ]
    mixing = np.diag(1 / deviations(filled))
    usual, factors = usual_sizes(filled, mixing), np.ones(len(curves))
    factors[[len(one) > 0 for one in curves.values]] = [_factor(one @ mixing, usual) for one in filled]
    return factors


def running_sums(values: np.ndarray) -> np.ndarray:
    sums = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=sums[:, 1:])
    return sums


def _signatures(values: np.ndarray) -> np.ndarray:
    """A number for each channel that depends on its shape, and not on its units."""
    changes = np.nan_to_num(np.diff(values, axis=0))
    weighted = changes * np.sqrt(np.arange(1, len(values)))[:, None]
    return (weighted.sum(axis=0) / np.maximum(np.abs(weighted).sum(axis=0), np.finfo(float).tiny)).round(9)


def _fitted_scaling(curves: list[np.ndarray]) -> Scaling:
    values = np.concatenate([one - one[0] for one in curves])
    order, scales = _signatures(values).argsort(kind="stable"), deviations(curves)
    mixing = np.diag(1 / scales)[:, order]
    if len(order) > MOST_CHANNELS:
        covariance, values = np.eye(len(order)), (values / scales)[:, order]
        for step in (step for step in COMPONENT_STEPS if len(values) >= step * COMPONENT_STEPS[2]):
            means = values[: len(values) // step * step].reshape(-1, step, len(order)).mean(axis=1)
            changes = np.diff(means, axis=0)
            changes /= np.median(np.abs(changes), axis=0) + LEAST_NOISE * changes.std(axis=0) + TINY
            covariance += changes.T @ changes / len(changes)
        mixing = mixing @ np.linalg.eigh(covariance)[1][:, -MOST_CHANNELS:]
    return Scaling(mixing, usual_sizes(curves, mixing))


def _noise_and_spread(values: np.ndarray) -> np.ndarray:
    bends = np.abs(np.diff(values, 2, axis=0)).mean(axis=1)
    return np.array([np.median(bends) if len(bends) else 0, values.std(axis=0).mean()])


def _factor(values: np.ndarray, usual: np.ndarray) -> float:
    """Other units change noise and spread alike, whereas more noise or more events change only one."""
    own = _noise_and_spread(values)
    if min(*own, *usual) < TINY:
        return 1.0
    factor = float(np.median([*(own / usual), 1]))
    return 1.0 if 1 / UNLIKE_SCALE < factor < UNLIKE_SCALE else factor


def _without_trend(values: np.ndarray) -> np.ndarray:
    lag = int(TREND_SHARE * len(values))
    slopes = np.median(values[lag:] - values[:-lag], axis=0) / lag if lag else 0
    return values - np.arange(len(values))[:, None] * slopes


@kernel
def read_bins(
    running: np.ndarray, first: int, last: int, origin: float, width: float, bins: np.ndarray
) -> None:
    """Beyond the points `first` and `last`, a curve stays level."""
    one, before, per_point = np.uint64(1), 0.0, 1 / width
    for index in range(len(bins) + 1):
        edge = origin + index * width
        point = min(max(int(edge), first), last)
        at = np.uint64(point)
        after = running[at] + (edge - point) * (running[at + one] - running[at])
        if index:
            bins[index - 1] = (after - before) * per_point
        before = after


@kernel
def read_profile(sums: Sums, start: int, stop: int, context: int, profile: np.ndarray) -> None:
    centre = min(max((start + stop) // 2, 0), len(sums.firsts) - 1)
    width = (stop - start) / (profile.shape[1] - 2 * context - 1)
    first, last, origin = sums.firsts[centre], sums.stops[centre] - 1, start - (context + 1) * width
    if context == 0:  # nothing outside the span counts
        first = min(max(first, start), last)
    for channel in range(len(profile)):
        read_bins(sums.running[channel], first, last, origin, width, profile[channel])


@kernel
def _read_profiles(sums: Sums, spans: np.ndarray, context: int, profiles: np.ndarray) -> None:
    for row in range(len(spans)):
        read_profile(sums, spans[row, 0], spans[row, 1], context, profiles[row])
