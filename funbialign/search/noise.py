"""The null model: how well each bin of a profile is predicted from those before it, without any motif."""

from copy import copy
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg.lapack import dtrtri

from funbialign.core.sensors import rounding_of
from funbialign.search.spans import TINY, spans_at, typical_length
from funbialign.search.subtracting import subtracted
from funbialign.search.surrogates import panels_of
from funbialign.search.track import Track

MIN_CHANGES = 4
MAX_BINS = 64
SEGMENT_BINS = 128
MAX_SEGMENTS = 2000  # whose spectra are averaged
SPECTRUM_FLOOR = 1e-4  # as a share of the power; it keeps very smooth curves from being singular
N_WINDOWS = 2000  # that show how large the curves' shapes usually are
WINDOW_BINS = 8
LOUD_QUANTILE = 0.75  # of the windows' variances
FAR_ABOVE_NOISE = 15  # times that quantile
DRIFT_NOISE = 0.05  # the noise of a straight line, as a share of its drift


class Predictors(NamedTuple):
    """For the changes from bin to bin at one step. Less their drift, `unmixing` makes them uncorrelated.

    Each of the three `matrices` turns them into the errors of predicting each bin: from the spectrum,
    from the last bin, or from the mean of the earlier ones. `smoothness` is the log of how many times smaller
    the first of these errors becomes along a profile.
    """

    drift: np.ndarray
    unmixing: np.ndarray
    matrices: np.ndarray
    smoothness: float


class Noise:
    """What a track is like at each scale, fitted when it is first needed."""

    def __init__(self, track: Track) -> None:
        self.track = self._background = track
        # Counts and rounded values agree exactly by chance, but only to within their smallest step.
        steps = rounding_of(track.given)[track.order] / track.factors[:, None]
        self.quanta = np.abs(steps[..., None] * track.scaling.mixing).max(axis=1)  # by curve and channel
        # Positions at the same time in different curves have the same clock.
        offsets = np.zeros(len(track.curves), int)
        for number, panel in enumerate(panels_of(track.times)):
            offsets[list(panel)] = (
                2 * track.size * number + list(panel.values()) / track.densities[list(panel)]
            )
        self.clock = np.arange(track.size) - track.firsts + offsets.repeat(np.diff(track.bounds)[:, 0])
        self._predictors: dict[float, Predictors] = {}
        self._sizes: dict[int, np.ndarray] = {}
        self._latest: Noise | None = None

    def of(self, rest: Track) -> "Noise":
        """The same for what is left of the track."""
        if rest is self.track:
            return self
        if self._latest is None or self._latest.track is not rest:  # most candidates meet the same rest
            other = copy(self)
            vars(other).update(track=rest, _background=rest, _predictors={}, _sizes={}, _latest=None)
            self._latest = other
        return self._latest

    def apart_from(self, spans: np.ndarray) -> "Noise | None":
        """With the spectrum of what remains without these occurrences, if they are far above all that."""
        rest, other = subtracted(self.track, spans), copy(self)
        vars(other).update(_background=rest, _predictors={})
        loud = np.quantile(self.of(rest).sizes(typical_length(spans)), LOUD_QUANTILE)
        return other if np.median(self._size(spans)) > FAR_ABOVE_NOISE * loud else None

    def sizes(self, length: int) -> np.ndarray:
        """Of windows of about this length, in rising order."""
        length = round(_rounded(length))
        if length not in self._sizes:
            starts = np.linspace(0, max(0, self.track.size - length), N_WINDOWS).astype(int)
            self._sizes[length] = np.sort(self._size(spans_at(starts, length)))
        return self._sizes[length]

    def predictors(self, step: float) -> Predictors:
        step = _rounded(step)
        if step not in self._predictors:
            changes = np.diff(self._background.binned(step))
            if self.track.n_missing[-1]:
                starts = (np.arange(changes.shape[1]) * step).astype(int)
                changes = changes.compress(self.track.is_observed(spans_at(starts, round(2 * step))), axis=1)
            if changes.shape[1] < MIN_CHANGES:
                changes = np.zeros((len(changes), MIN_CHANGES))
            size = min(SEGMENT_BINS, changes.shape[1])
            hop = max(1, size // 4, changes.shape[1] // MAX_SEGMENTS)
            self._predictors[step] = fitted_predictors(
                sliding_window_view(changes, size, axis=1)[:, ::hop], step
            )
        return self._predictors[step]

    def prominence(self, spans: np.ndarray) -> np.ndarray:
        """How rare a span as large as each is, in nats. Over all spans its mean is 0."""
        length, size = round(_rounded(typical_length(spans))), self.track.size
        larger = 1 - self.sizes(length).searchsorted(self._size(spans)) / N_WINDOWS
        return -np.log(np.minimum(1, larger + 2 * length / size)) - 1

    def _size(self, spans: np.ndarray) -> np.ndarray:
        return np.diff(self.track.sums.profiles(spans, WINDOW_BINS)[..., 1:]).var(axis=2).sum(axis=1)


def _rounded(points: float) -> float:
    """To a power of √2, so that few scales need to be fitted."""
    return 2.0 ** (max(0, round(2 * np.log2(points))) / 2)


def fitted_predictors(segments: np.ndarray, step: float) -> Predictors:
    """From changes, as an array of (channels, segments, bins)."""
    changes = segments.reshape(len(segments), -1)
    drift = changes.mean(axis=1)
    deviations = changes.std(axis=1) + DRIFT_NOISE * np.abs(drift) + np.sqrt(TINY)
    standard = (changes - drift[:, None]) / deviations[:, None]
    components = np.linalg.eigh(standard @ standard.T)[1][:, ::-1].T

    bins = np.arange(1, MAX_BINS + 1)
    matrices = np.empty((3, len(changes), MAX_BINS, MAX_BINS), np.float32)
    matrices[1], matrices[2] = np.eye(MAX_BINS), np.triu(bins[:, None] / bins)
    lags = np.abs(bins[:, None] - bins)
    roots = np.linalg.cholesky(
        [_autocovariance(one)[lags] for one in (components @ standard).reshape(segments.shape)]
    )
    errors = np.diagonal(roots, axis1=1, axis2=2)
    matrices[0] = [dtrtri(one, lower=True)[0].T for one in roots / errors[:, None]]
    return Predictors(drift / step, components / deviations, matrices, np.log(errors[0, 0] / errors[0, -1]))


def _autocovariance(segments: np.ndarray) -> np.ndarray:
    """Under a spectrum of the values that only falls with frequency, lest a cycle be taken for noise."""
    from scipy.optimize import isotonic_regression  # slow to import

    size = segments.shape[1]
    power = (np.abs(np.fft.rfft(segments * np.hanning(size + 2)[1:-1], SEGMENT_BINS)) ** 2).mean(axis=0)[1:]
    frequencies = np.fft.rfftfreq(SEGMENT_BINS)[1:]
    differencing = 4 * np.sin(np.pi * frequencies) ** 2
    of_values = np.log(power / differencing + SPECTRUM_FLOOR * power.mean() + TINY)
    falling = isotonic_regression(of_values, increasing=False).x + np.log(differencing)
    return np.fft.irfft(np.exp(np.interp(np.fft.rfftfreq(8 * SEGMENT_BINS), frequencies, falling)))
