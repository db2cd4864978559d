"""Gaps in curves, whose values are arrays of (points, channels) with NaN where one is missing."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from funbialign.core.remedies import Remedy, trying
from funbialign.core.times import DAY, usual_step

# In points: the longest gap that we suggest to bridge, and the longest break in trading days.
SHORT_GAP, LONGEST_HOLIDAY = 12, 5
# An occurrence may have this share of its points in a stretch that is ruled out.
MOST_COVERED = 1 / 3


def gaps_of(is_missing: np.ndarray) -> np.ndarray:
    """The start and stop of each run of missing points that has values on both sides."""
    runs = np.flatnonzero(np.diff(is_missing, prepend=False, append=False)).reshape(-1, 2)
    return runs[(runs[:, 0] > 0) & (runs[:, 1] < len(is_missing))]


def bridged(values: np.ndarray, longest: int | None = None) -> np.ndarray:
    """With straight lines across all gaps, and level ends; or only across gaps of up to `longest` points."""
    filled, every = values.copy(), np.arange(len(values))
    for channel in filled.T:
        is_missing = np.isnan(channel)
        wanted = every[is_missing]
        if longest is not None:
            short = [every[start:stop] for start, stop in gaps_of(is_missing) if stop - start <= longest]
            wanted = np.concatenate([every[:0], *short])
        if len(wanted) and not is_missing.all():
            channel[wanted] = np.interp(wanted, every[~is_missing], channel[~is_missing])
    return filled


def ways_across_gaps(values: Sequence[np.ndarray], times: Sequence[pd.Index]) -> list[Remedy]:
    lengths = gap_lengths(values)
    short = lengths[lengths <= SHORT_GAP]
    if not len(short):
        return []
    longest = int(short.max())
    ways = [trying(f"interpolates across {len(short):,} of {len(lengths):,} gaps", bridge=longest)]
    if lengths.max() <= LONGEST_HOLIDAY and all(map(_has_weekends, values, times)):
        ways.insert(0, trying("as trading days, whose dates are kept", consecutive=True))
    return ways


def gap_lengths(values: Sequence[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.diff(gaps_of(np.isnan(curve).any(axis=1))).ravel() for curve in values])


def _has_weekends(values: np.ndarray, times: pd.Index) -> bool:
    if not isinstance(times, pd.DatetimeIndex) or len(times) < 2 or round(usual_step(times) / DAY, 1) != 1:
        return False
    return times[np.isfinite(values).any(axis=1)].day_of_week.nunique() < 7


def share_covered(spans: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each span of start and stop, the share of its points that lie in any of the others."""
    edges = np.unique(np.concatenate([spans, others]).clip(0))
    starts, stops = np.sort(others, axis=0).T
    is_inside = starts.searchsorted(edges[:-1], "right") > stops.searchsorted(edges[:-1], "right")
    covered = np.append(0, (np.diff(edges) * is_inside).cumsum())
    return np.diff(covered[edges.searchsorted(spans.clip(0))])[:, 0] / np.diff(spans)[:, 0]
