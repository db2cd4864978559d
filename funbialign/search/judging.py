"""Judging spans against the noise of their own curves, frequency by frequency.

The *signal* of a span is the size of the shape in it, in standard deviations of that noise.
"""

from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.fft import dct

from funbialign.search.matches import Matches
from funbialign.search.spans import TINY, batches, lengths_of, moved
from funbialign.search.template import Template, sizes_of
from funbialign.search.track import Track

# Windows show the noise. They have so many of the durations that an occurrence may have, in turn.
DURATIONS = 10
WINDOWS_PER_CURVE = (10, 120)
MOST_WINDOWS = 100_000
# A window holds an event, and not noise, if it has so many times the energy of this quantile of its curve's.
LOUDEST_NOISE = 5
QUIET_QUANTILE = 0.25
LEAST_NOISE = 0.01  # as a share of an event's energy
SHAPE_SHARE = 0.25  # of the tolerance, for differences in shape that no noise excuses
MOVES = (1 / 5, 1 / 10, 1 / 20, 1 / 40)  # of the ends of a span in turn, in lengths


class Judge(NamedTuple):
    """By curve: its events' usual size, and its noise by channel and frequency as shares of their energy."""

    track: Track
    template: Template
    size: np.ndarray
    noise: np.ndarray

    def fitted(self, spans: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each span: the multiple of the usual size that it holds, its signal, and what is left of it."""
        rows, is_present = self.track.rows_of(spans), self.track.channels_in(spans)[..., None]
        values = _spectra(self.template, self.template.shapes_at(self.track, spans))
        values, unit = values / self.size[rows, None, None], is_present * _unit(self.template)
        weights = unit / self.noise[rows]
        precision = (weights * unit).sum(axis=(1, 2)) + TINY
        sizes = (weights * values).sum(axis=(1, 2)) / precision
        left = (is_present * values - sizes[:, None, None] * unit) / sizes_of(unit)
        return sizes, sizes * np.sqrt(precision), left

    def signals(self, spans: np.ndarray) -> np.ndarray:
        return np.concatenate([self.fitted(some)[1] for some in batches(spans)])

    def refined(self, spans: np.ndarray, usual_noise: np.ndarray) -> Matches:
        """Each misfit is scaled down by how much noisier than usual its curve is at that frequency."""
        allowed = usual_noise + SHAPE_SHARE * self.template.tolerance / self.template.shape.size
        discounts = allowed / (allowed + np.maximum(self.noise - usual_noise, 0))
        return Matches.joining([self._refined(some, discounts) for some in batches(spans)])

    def _refined(self, spans: np.ndarray, discounts: np.ndarray) -> Matches:
        template = self.template
        for moves in ((0, -share, share) for share in MOVES):
            tried = np.concatenate([moved(spans, ways) for ways in product(moves, moves)])
            lengths, distances = lengths_of(tried), self._distances(tried, discounts)
            is_valid = lengths == lengths.clip(template.shortest, template.longest)
            is_valid &= lengths_of(self.track.clipped(tried)) >= (1 - template.overhang) * lengths
            ways = (
                np.float32(np.where(is_valid, distances, np.inf)).reshape(len(moves) ** 2, -1).argmin(axis=0)
            )
            best = ways * len(spans) + np.arange(len(spans))
            spans = tried[best]
        return Matches(spans, distances[best])

    def _distances(self, spans: np.ndarray, discounts: np.ndarray) -> np.ndarray:
        sizes, _, left = self.fitted(spans)
        misfits, sizes = (discounts[self.track.rows_of(spans)] * left**2).sum(axis=(1, 2)), sizes.clip(TINY)
        resizing = 1 + self.template.size_weight * (sizes + 1 / sizes - 2)
        stretching = 1 + np.log(lengths_of(spans) / self.template.length) ** 2
        return (2 - 2 * sizes / np.sqrt(sizes**2 + misfits) / resizing) * stretching


def judge_of(track: Track, rest: Track, template: Template, spans: np.ndarray) -> Judge:
    """The `rest` of the track shows the noise, and the `spans` show the size of each curve's events."""
    variances, floor = _variances(rest, template), LEAST_NOISE / template.shape.size

    def at_size(size: np.ndarray) -> Judge:
        return Judge(track, template, size, variances / size[:, None, None] ** 2 + floor)

    first = at_size(np.full(len(variances), sizes_of(_spectra(template, template.shape)).item()))
    sizes = pd.Series(np.concatenate([first.fitted(some)[0] for some in batches(spans)]))
    sizes = sizes.groupby(track.rows_of(spans)).median()
    return at_size(first.size * sizes[sizes > 0].reindex(range(len(variances)), fill_value=1).to_numpy())


def usual_signal(template: Template, noise: np.ndarray) -> np.ndarray:
    """That of an event of the usual size."""
    return np.sqrt((_unit(template) ** 2 / noise).sum(axis=(-2, -1)))


def _variances(track: Track, template: Template) -> np.ndarray:
    """By curve, channel and frequency."""
    (firsts, stops), count = track.bounds.T, np.clip(MOST_WINDOWS // len(track.bounds), *WINDOWS_PER_CURVE)
    starts = np.linspace(firsts, np.maximum(firsts, stops - template.length), count, axis=1).astype(int)
    lengths = np.resize(
        np.geomspace(template.shortest, template.longest, DURATIONS).round().astype(int), count
    )
    windows = np.stack([starts, np.minimum(starts + lengths, stops[:, None])], axis=2).reshape(-1, 2)
    squares = _spectra(template, template.shapes_at(track, windows)) ** 2
    squares = squares.reshape(*starts.shape, *template.shape.shape)
    is_present = track.channels_in(windows).reshape(*starts.shape, -1, 1)

    energies = np.where(is_present, squares.sum(axis=3, keepdims=True), np.inf)
    ranks = (QUIET_QUANTILE * is_present.sum(axis=1, keepdims=True)).astype(int)
    is_noise = is_present & (
        energies <= LOUDEST_NOISE * np.take_along_axis(np.sort(energies, axis=1), ranks, 1)
    )
    return (squares * is_noise).sum(axis=1) / is_noise.sum(axis=1).clip(1)


def _spectra(template: Template, shapes: np.ndarray) -> np.ndarray:
    return dct(shapes * template.weights[:, None], norm="ortho")


def _unit(template: Template) -> np.ndarray:
    shape = _spectra(template, template.shape)
    return shape / sizes_of(shape)
