"""The curves as the search sees them: mended, at one step and scale, end to end, and easily binned."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import cycle
from typing import NamedTuple

import numpy as np

from funbialign.core.compiled import kernel
from funbialign.core.curves import Curves, origins_of
from funbialign.core.gaps import bridged
from funbialign.core.times import densities_of
from funbialign.search.repair import as_measured, is_filled_in, without_glitches
from funbialign.search.spans import MOST_MISSING, TINY, Layout, lengths_of, moved

MAX_CHANNELS = 8  # more are replaced by the principal components of their changes
COMPONENT_LAGS = (1, 4, 16, 64)  # in points, for those changes
MIN_COMPONENT_CHANGES = 16  # at each lag
MIN_NOISE_SHARE = 0.05  # of a channel's changes
RESCALING_RATIO = 2.0  # by which both the noise and the spread of a curve must differ from the usual ones
RESAMPLING_RIPPLE = 0.1  # as a share of a change
TREND_LAG = 0.1  # as a share of a curve; its median slope over this lag is its trend


class Scaling(NamedTuple):
    """Turns values into those of a track, in the searched curves and in any others.

    `mixing` has a row per channel of the curves and a column per channel of the track. `usual` is the noise
    and the spread of most curves. Without it, glitches, trends and the curves' scales stay as they are.
    """

    mixing: np.ndarray
    usual: np.ndarray | None = None


class Sums(NamedTuple):
    """Running sums from 0, a row per channel, and for each position where its curve starts and stops.

    `missing` counts each channel's missing points likewise. It has no rows if they miss the same points.
    """

    running: np.ndarray
    firsts: np.ndarray
    stops: np.ndarray
    missing: np.ndarray

    def profiles(self, spans: np.ndarray, bins: int, context: int = 0) -> np.ndarray:
        """An array of (spans, channels, bins), with `context` more bins on each side and yet one before."""
        profiles = np.empty((len(spans), len(self.running), bins + 2 * context + 1))
        _read_profiles(self, np.ascontiguousarray(spans), context, profiles)
        return profiles


class Track(Layout):
    """Curves and channels are put in an order of their own, so that the user's order changes nothing."""

    def __init__(self, curves: Curves, scaling: Scaling | None = None, order: Sequence[int] = ()) -> None:
        keys = [(len(values), sorted(_signatures(values))) for values in curves.values]
        order = list(order) or [
            index for index in sorted(range(len(keys)), key=keys.__getitem__) if keys[index][0]
        ]
        self.given = curves
        self.order, self._origins = np.array(order), origins_of(curves)[order]
        self.curves = [curves.values[index] for index in order]
        self.times = [curves.times[index] for index in order]
        own_sizes = np.array([len(one) for one in self.curves])
        self._sizes = np.round(own_sizes / densities_of(curves.times)[order]).astype(int).clip(1)
        self.densities = own_sizes / self._sizes
        gaps = [one > 1 / 2 for one in self._at_one_step([np.isnan(one) for one in self.curves])]
        super().__init__([np.where(one, np.nan, 0) for one in gaps])

        is_plain = scaling is not None and scaling.usual is None
        mended = [np.nan_to_num(bridged(one if is_plain else without_glitches(one))) for one in self.curves]
        mended = self._at_one_step(mended)
        self.scaling = scaling or _fitted_scaling(mended)
        parts = [np.einsum("pc,ct->pt", one - one[0], self.scaling.mixing) for one in mended]
        self.factors = np.ones(len(parts))
        if self.scaling.usual is not None:
            self.factors = np.array([_factor(one, self.scaling.usual) for one in parts])
            parts = [_without_trend(one) / factor for one, factor in zip(parts, self.factors, strict=True)]
        # Levels do not count, so each curve begins where the last one ends.
        values = np.concatenate([np.diff(one, axis=0, prepend=0) for one in parts]).cumsum(axis=0).T
        self.channels = len(values)
        running = running_sums(values - values.mean(axis=1, keepdims=True))
        self.sums = Sums(
            running, self.firsts, self.stops, _missing(np.concatenate(gaps), self.scaling.mixing)
        )
        self._n_missing = self.sums.missing if len(self.sums.missing) else self.n_missing[None]  # by channel
        self._gaps = [np.flatnonzero(np.diff(one)) for one in self._n_missing]

    def _at_one_step(self, curves: list[np.ndarray]) -> list[np.ndarray]:
        return [resampled(one, size) for one, size in zip(curves, self._sizes, strict=True)]

    def unsmoothed(self) -> "Track":
        """Smoothing makes noise look alike, so evidence is sought without it."""
        if not self.given.unsmoothed:
            return self
        raw = as_measured(replace(self.given, values=self.given.unsmoothed, unsmoothed=()), warn=False)
        return Track(raw, self.scaling, self.order.tolist())

    @cached_property
    def n_filled(self) -> np.ndarray:
        """How many held or interpolated points lie before each position."""
        measured = self._at_one_step([~is_filled_in(one)[:, None] for one in self.curves])
        return np.append(
            0, (1 - np.concatenate(measured)[:, 0] * self.densities.repeat(self._sizes)).clip(0, 1).cumsum()
        )

    @cached_property
    def n_changes(self) -> np.ndarray:
        changes = [
            (np.diff(one, axis=0, prepend=one[:1]) != 0).any(axis=1, keepdims=True) for one in self.curves
        ]
        return (np.concatenate(self._at_one_step(changes)) > RESAMPLING_RIPPLE).cumsum()

    def has_shape(self, spans: np.ndarray, margin: float = 0) -> np.ndarray:
        """Whether each span is observed, and is no flat line with this share more on each side."""
        starts, stops = self.clipped(moved(spans, (-margin, margin)) if margin else spans).T
        is_varied = self.n_changes[stops - 1] > self.n_changes[starts]
        return is_varied & self.is_observed(spans)

    def channels_in(self, spans: np.ndarray) -> np.ndarray:
        """For each span, which channels are observed."""
        counts = np.diff(self._n_missing[:, spans.clip(0, self.size)])[..., 0]
        return (counts <= MOST_MISSING * lengths_of(spans)).T

    def completed_profiles(self, spans: np.ndarray, bins: int, context: int = 0) -> np.ndarray:
        """A missing channel would seem to disagree, so it gets the other spans' mean, at this one's size."""
        profiles = self.sums.profiles(spans, bins, context)
        if not len(self.sums.missing):
            return profiles
        is_present = self.channels_in(spans)[..., None]
        known = (profiles - profiles.mean(axis=2, keepdims=True)) * is_present
        mean = known.sum(axis=0) / is_present.sum(axis=0).clip(1)
        gains = (known * mean).sum(axis=(1, 2)) / ((mean**2 * is_present).sum(axis=(1, 2)) + TINY)
        return np.where(is_present, profiles, gains[:, None, None] * mean)

    def with_sums(self, sums: Sums) -> "Track":
        other = copy(self)
        other.sums = sums
        return other

    def with_no_flat_lines(self) -> "Track":
        """For planting, which gives a shape to stretches that were flat."""
        other = copy(self)
        other.n_changes = np.arange(self.size)
        return other

    def as_recorded(self, values: np.ndarray) -> np.ndarray:
        """Values of (channels, size) as the curves would show them: at their steps, and with their gaps."""
        for row in np.flatnonzero(self.densities < 1):
            own = values[:, slice(*self.bounds[row])].T
            own[:] = resampled(resampled(own, len(self.curves[row])), len(own))
        for channel, gaps in zip(values, cycle(self._gaps), strict=False):
            if 0 < len(gaps) < self.size:
                known = np.setdiff1d(np.append(gaps - 1, gaps + 1).clip(0, self.size - 1), gaps)
                channel[gaps] = np.interp(gaps, known, channel[known])
        return values

    def only(self, is_kept: np.ndarray) -> "Track":
        """With a gap in place of each of the other curves."""
        other = copy(self)
        other.n_missing = np.append(0, (np.diff(self.n_missing) | ~is_kept.repeat(self._sizes)).cumsum())
        return other

    def binned(self, width: float) -> np.ndarray:
        """All of it, as (channels, bins)."""
        bins = np.empty((self.channels, max(2, int(self.size / width))))
        for running, row in zip(self.sums.running, bins, strict=True):
            read_bins(running, 0, self.size - 1, 0.0, float(width), row)
        return bins

    def to_curves(self, spans: np.ndarray) -> np.ndarray:
        """Spans of the track as spans of the curves in the user's order, clipped at their ends."""
        rows = self.rows_of(spans)[:, None]
        own = np.round((self.clipped(spans) - self.bounds[rows, 0]) * self.densities[rows]).astype(int)
        own[:, 0] = np.minimum(own[:, 0], own[:, 1] - 1).clip(0)  # a coarse curve may have no point in it
        return own.clip([0, 1]) + self._origins[rows]

    def from_curves(self, spans: np.ndarray) -> np.ndarray:
        order = self._origins.argsort()
        rows = order[self._origins[order].searchsorted(spans[:, 0], "right") - 1, None]
        return (
            np.round((spans - self._origins[rows]) / self.densities[rows]).astype(int) + self.bounds[rows, 0]
        )


def resampled(values: np.ndarray, size: int) -> np.ndarray:
    """The means of (points, channels) over so many equal parts. A spline gives those finer than a point."""
    if size == len(values):
        return values
    from scipy.interpolate import CubicSpline  # slow to import

    level = values.mean(axis=0)
    sums = CubicSpline(np.arange(len(values) + 1), running_sums((values - level).T).T)
    return np.diff(sums(np.linspace(0, len(values), size + 1)), axis=0) * size / len(values) + level


def _missing(gaps: np.ndarray, mixing: np.ndarray) -> np.ndarray:
    """A channel of the track is missing where most of what it is mixed from is."""
    if (gaps == gaps[:, :1]).all():
        return np.zeros((0, 0))
    shares = (mixing / np.abs(mixing).max(axis=1, keepdims=True).clip(np.finfo(float).tiny)) ** 2
    return running_sums((gaps @ shares > shares.sum(axis=0) / 2).T)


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
    filled = [np.nan_to_num(bridged(one)) for one in as_measured(curves, warn=False).values if len(one)]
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
    if len(order) > MAX_CHANNELS:
        covariance, values = np.eye(len(order)), (values / scales)[:, order]
        for step in (step for step in COMPONENT_LAGS if len(values) >= step * MIN_COMPONENT_CHANGES):
            means = values[: len(values) // step * step].reshape(-1, step, len(order)).mean(axis=1)
            changes = np.diff(means, axis=0)
            changes /= np.median(np.abs(changes), axis=0) + MIN_NOISE_SHARE * changes.std(axis=0) + TINY
            covariance += changes.T @ changes / len(changes)
        mixing = mixing @ np.linalg.eigh(covariance)[1][:, -MAX_CHANNELS:]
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
    return 1.0 if 1 / RESCALING_RATIO < factor < RESCALING_RATIO else factor


def _without_trend(values: np.ndarray) -> np.ndarray:
    lag = int(TREND_LAG * len(values))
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
