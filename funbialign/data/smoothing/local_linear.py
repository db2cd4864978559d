"""Local linear regression with a Gaussian kernel: exact, and binned."""

import warnings

import numpy as np

from funbialign.core.errors import InputError

# Beyond this many bandwidths a Gaussian weight is below the precision of a float.
KERNEL_REACH = 9
BINS = 401
BINNED_REACH = 4
FEWEST_POINTS = 3
# KernelReg takes quadratic time, so it gets stretches of at most this many reaches.
REACHES_PER_FIT = 8


def local_linear(series: list[np.ndarray], *, bandwidth: float = 1.5) -> list[np.ndarray]:
    return [_exact(values, bandwidth) for values in series]


def binned_local_linear(series: list[np.ndarray], *, bandwidth: float = 1.5) -> list[np.ndarray]:
    if bandwidth < 0.5:
        raise InputError(f"binned smoothing needs a bandwidth of at least 0.5 steps, not {bandwidth}.")
    return [_binned(values, bandwidth) for values in series]


def _exact(values: np.ndarray, bandwidth: float) -> np.ndarray:
    from statsmodels.nonparametric.kernel_regression import KernelReg

    seen = np.isfinite(values)
    if seen.sum() < FEWEST_POINTS:
        return values
    reach = min(int(np.ceil(KERNEL_REACH * bandwidth)), len(values))
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / bandwidth) ** 2)
    # With a full window on both sides the line's slope drops out, and the fit is a weighted mean.
    fitted = np.convolve(np.pad(values, reach, constant_values=np.nan), weights / weights.sum(), "valid")
    lopsided = np.flatnonzero(seen & np.isnan(fitted))
    for run in np.split(lopsided, np.flatnonzero(np.diff(lopsided // (REACHES_PER_FIT * reach))) + 1):
        first = max(run[0] - reach, 0)
        nearby = first + np.flatnonzero(seen[first : run[-1] + reach + 1])
        level = values[nearby].mean()
        # statsmodels warns of a change to its random numbers, which a given bandwidth does not use.
        with warnings.catch_warnings(action="ignore", category=FutureWarning):
            model = KernelReg(values[nearby] - level, nearby - first, "c", reg_type="ll", bw=[bandwidth])
        fitted[run] = model.fit(run - first)[0] + level
    return fitted


def _binned(values: np.ndarray, bandwidth: float) -> np.ndarray:
    seen = np.flatnonzero(np.isfinite(values))
    if len(seen) < FEWEST_POINTS:
        return values
    times, count = seen - seen[0], seen[-1] - seen[0] + 1
    # A curve with more points than the usual bins gets a bin per point, which loses nothing.
    bins = max(BINS, count)
    step = (count - 1) / (bins - 1)
    left = np.minimum((times / step).astype(int), bins - 2)
    share = times / step - left
    counts, sums = (
        np.bincount(left, mass * (1 - share), bins) + np.bincount(left + 1, mass * share, bins)
        for mass in (1, values[seen])
    )
    reach = min(int(BINNED_REACH * bandwidth / step), bins)
    lags = np.arange(-reach, reach + 1) * step
    weights = np.exp(-0.5 * (lags / bandwidth) ** 2)
    read_at = (times * (bins - 1)) // (count - 1)

    def moment(binned: np.ndarray, power: int) -> np.ndarray:
        return np.correlate(np.pad(binned, reach), weights * lags**power, "valid")[read_at]

    s0, s1, s2 = moment(counts, 0), moment(counts, 1), moment(counts, 2)
    t0, t1 = moment(sums, 0), moment(sums, 1)
    determinant = s0 * s2 - s1 * s1
    fitted = np.full_like(values, np.nan)
    # A point alone between gaps determines no line, and keeps its value.
    fitted[seen] = np.divide(
        s2 * t0 - s1 * t1, determinant, values[seen], where=determinant > 1e-12 * s0 * s2
    )
    return fitted
