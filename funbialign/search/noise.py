"""The null model: how well each bin of a profile is predicted from those before it, without any motif."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from funbialign.search.spans import typical_length
from funbialign.search.track import Track

# The most bins in a profile, and the length of the segments whose spectra are averaged.
MOST_BINS = 128
MOST_SEGMENTS = 2000
# White noise of this share of the power is assumed, which keeps very smooth curves from being singular.
SPECTRUM_FLOOR = 1e-4
# So many windows show how large the curves' shapes usually are.
WINDOWS = 2000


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
        self.track = track
        # Counts and rounded values agree exactly by chance, but only to within their smallest step.
        self.quanta = np.array([_quantum(channel) for channel in track.given.T]) / track.scales
        self._predictors: dict[float, Predictors] = {}
        self._sizes: dict[int, np.ndarray] = {}

    def predictors(self, step: float) -> Predictors:
        coarse = self.track.coarse(step)
        if coarse.step not in self._predictors:
            self._predictors[coarse.step] = _fitted(np.diff(coarse.values), coarse.step)
        return self._predictors[coarse.step]

    def prominence(self, spans: np.ndarray) -> np.ndarray:
        """How rare a span as large as each is, in nats. Over all spans its mean is 0."""
        length, size = round(2 ** (round(2 * np.log2(typical_length(spans))) / 2)), self.track.size
        if length not in self._sizes:
            starts = np.linspace(0, max(0, size - length), WINDOWS).astype(int)
            self._sizes[length] = np.sort(self._size(np.column_stack([starts, starts + length])))
        larger = 1 - self._sizes[length].searchsorted(self._size(spans)) / WINDOWS
        return -np.log(np.minimum(1, larger + 2 * length / size)) - 1

    def _size(self, spans: np.ndarray) -> np.ndarray:
        return np.diff(self.track.sums.profiles(spans, 8)).var(axis=2).sum(axis=1)


def _quantum(values: np.ndarray) -> float:
    distinct = np.unique(values[~np.isnan(values)])
    return np.diff(distinct).min() if 1 < len(distinct) < len(values) / 10 else 0.0


def _fitted(changes: np.ndarray, step: float) -> Predictors:
    changes = changes[:, ~np.isnan(changes[0])]
    changes = changes if changes.shape[1] >= 4 else np.zeros((len(changes), 4))
    drift = changes.mean(axis=1)
    deviations = changes.std(axis=1) + 0.05 * np.abs(drift) + 1e-9  # a straight line has no noise to scale by
    standard = (changes - drift[:, None]) / deviations[:, None]
    components = np.linalg.eigh(standard @ standard.T)[1][:, ::-1].T

    bins = np.arange(1, MOST_BINS + 1)
    matrices = np.empty((3, len(changes), MOST_BINS, MOST_BINS), np.float32)
    matrices[1], matrices[2] = np.eye(MOST_BINS), np.triu(bins[:, None] / bins)
    lags = np.abs(bins[:, None] - bins)
    roots = np.linalg.cholesky([_autocovariance(one)[lags] for one in components @ standard])
    errors = np.diagonal(roots, axis1=1, axis2=2)
    matrices[0] = np.linalg.inv(roots / errors[:, None]).transpose(0, 2, 1)
    return Predictors(drift / step, components / deviations, matrices, np.log(errors[0, 0] / errors[0, -1]))


def _autocovariance(changes: np.ndarray) -> np.ndarray:
    """Under a spectrum of the values that only falls with frequency, lest a cycle be taken for noise."""
    from scipy.optimize import isotonic_regression  # slow to import

    size = min(MOST_BINS, len(changes))
    segments = sliding_window_view(changes, size)[:: max(1, size // 4, len(changes) // MOST_SEGMENTS)]
    power = (np.abs(np.fft.rfft(segments * np.hanning(size + 2)[1:-1], MOST_BINS)) ** 2).mean(axis=0)[1:]
    frequencies = np.fft.rfftfreq(MOST_BINS)[1:]
    differencing = 4 * np.sin(np.pi * frequencies) ** 2
    of_values = np.log(power / differencing + SPECTRUM_FLOOR * power.mean() + 1e-30)
    falling = isotonic_regression(of_values, increasing=False).x + np.log(differencing)
    return np.fft.irfft(np.exp(np.interp(np.fft.rfftfreq(8 * MOST_BINS), frequencies, falling)))
