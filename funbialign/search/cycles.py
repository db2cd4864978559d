"""Rhythms and cycles. All spans here are in order.

Events have a *rhythm* if most of their intervals are steady. They are the turns of a *cycle* if most follow
each other at once.
"""

import numpy as np

from funbialign.search.spans import lengths_of, median

MOST_INTERVALS = 0.55
MAX_CHANGE = 0.25  # of a steady interval, from the one before
MAX_DEVIATION = 0.15  # of a steady interval, from the period


def has_rhythm(spans: np.ndarray) -> bool:
    return steadiness(spans) > MOST_INTERVALS


def is_cycle(spans: np.ndarray) -> bool:
    return _share_near(intervals_of(spans), 1) > MOST_INTERVALS


def intervals_of(spans: np.ndarray) -> np.ndarray:
    """From each span's centre to the next one's, in units of their lengths."""
    lengths = lengths_of(spans)
    return _double_steps(spans) / (lengths[1:] + lengths[:-1])


def steadiness(spans: np.ndarray) -> float:
    """The share of the intervals that are much like the one before, or like most."""
    steps, intervals = _double_steps(spans), intervals_of(spans)
    in_turn = np.count_nonzero(np.abs(steps[1:] - steps[:-1]) < MAX_CHANGE * steps[1:]) / len(spans)
    return max(in_turn, _share_near(intervals, median(intervals)))


def are_followed(spans: np.ndarray) -> np.ndarray:
    """For each turn but the last, whether the next follows it closely."""
    return np.abs(intervals_of(spans) - 1) < MAX_CHANGE


def whole_turns(spans: np.ndarray) -> np.ndarray:
    """The turns of a cycle, with the mean gap between those that follow each other closed."""
    if not is_cycle(spans):
        return spans
    gap = round((spans[1:, 0] - spans[:-1, 1])[are_followed(spans)].mean())
    return spans + np.array([-(gap // 2), gap - gap // 2])


def _double_steps(spans: np.ndarray) -> np.ndarray:
    sums = spans[:, 0] + spans[:, 1]
    return sums[1:] - sums[:-1]


def _share_near(intervals: np.ndarray, period: float) -> float:
    """It is lowered as if there were two more intervals, since a few agree by chance."""
    return np.count_nonzero(np.abs(intervals / period - 1) < MAX_DEVIATION) / (len(intervals) + 2)
