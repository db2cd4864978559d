"""Local linear regression with a Gaussian kernel: exact, and binned."""

import numpy as np

from funbialign.core.errors import InputError

# Beyond this many bandwidths a Gaussian weight is below the precision of a float.
KERNEL_REACH = 9
BINS = 401
BINNED_REACH = 4
FEWEST_POINTS = 3


def local_linear(series: list[np.ndarray], *, bandwidth: float = 1.5) -> list[np.ndarray]:
    return [_smoothed(values, bandwidth, 0, KERNEL_REACH * bandwidth + 1) for values in series]


def binned_local_linear(series: list[np.ndarray], *, bandwidth: float = 1.5) -> list[np.ndarray]:
    if bandwidth < 0.5:
        raise InputError(f"binned smoothing needs a bandwidth of at least 0.5 steps, not {bandwidth}.")
    return [_smoothed(values, bandwidth, BINS, BINNED_REACH * bandwidth) for values in series]


def _smoothed(values: np.ndarray, bandwidth: float, fewest_bins: int, cutoff: float) -> np.ndarray:
    """Weights beyond `cutoff` steps count as 0. With a bin for each point, the fit is exact."""
    seen = np.flatnonzero(np.isfinite(values))
    if len(seen) < FEWEST_POINTS:
        return values
    times, count = seen - seen[0], seen[-1] - seen[0] + 1
    level = np.median(values[seen])  # without it, rounding error would make a constant vary
    bins = max(fewest_bins, count)
    step = (count - 1) / (bins - 1)
    left = np.minimum((times / step).astype(int), bins - 2)
    share = times / step - left
    counts, sums = (
        np.bincount(left, mass * (1 - share), bins) + np.bincount(left + 1, mass * share, bins)
        for mass in (1, values[seen] - level)
    )
    reach = min(int(cutoff / step), bins)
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
    is_determined = determinant > 1e-12 * s0 * s2
    fitted[seen] = level + np.divide(
        s2 * t0 - s1 * t1, determinant, values[seen] - level, where=is_determined
    )
    return fitted
