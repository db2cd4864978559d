"""Arithmetic on spans, and the curves in which they lie."""

from collections.abc import Sequence

import numpy as np

# An occurrence may lack this share of its points.
MOST_MISSING = 0.2
# Keeps a division by zero, or its logarithm, finite.
TINY = 1e-12
# An interval is steady if it is within the first share of the one before, or the second of a period.
STEADY, NEAR = 0.25, 0.15
# Spans are the turns of a cycle if this share of them follow each other at once.
TILED = 0.55
BATCH = 5000  # spans whose shapes are held at a time


class Layout:
    """Curves of (points, channels) laid end to end. `firsts` and `stops` give each position's own curve.

    A point is missing if all its channels are.
    """

    def __init__(self, curves: Sequence[np.ndarray]) -> None:
        sizes = np.array([len(values) for values in curves])
        self.size = int(sizes.sum())
        self.bounds = np.column_stack([sizes.cumsum() - sizes, sizes.cumsum()])
        self.firsts, self.stops = self.bounds.repeat(sizes, axis=0).T.copy()
        self.n_missing = np.append(0, np.isnan(np.concatenate(curves)).all(axis=1).cumsum())

    def is_observed(self, spans: np.ndarray) -> np.ndarray:
        starts, stops = spans.clip(0, self.size).T
        return self.n_missing[stops] - self.n_missing[starts] <= MOST_MISSING * (stops - starts)

    def curves_of(self, spans: np.ndarray) -> np.ndarray:
        """The start and stop of the curve that holds each span's centre."""
        centres = centres_of(spans).clip(0, self.size - 1)
        return np.column_stack([self.firsts[centres], self.stops[centres]])

    def clipped(self, spans: np.ndarray) -> np.ndarray:
        """Without what hangs over the ends of their curves."""
        bounds = self.curves_of(spans)
        return spans.clip(bounds[:, :1], bounds[:, 1:])


def lengths_of(spans: np.ndarray) -> np.ndarray:
    return spans[:, 1] - spans[:, 0]


def centres_of(spans: np.ndarray) -> np.ndarray:
    return (spans[:, 0] + spans[:, 1]) // 2


def typical_length(spans: np.ndarray) -> int:
    return int(median(lengths_of(spans)))


def median(values: np.ndarray) -> float:
    """Ten times as fast as NumPy's on a few values."""
    ordered = np.sort(values)
    return (ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) / 2


def best_first(scores: np.ndarray) -> np.ndarray:
    """Scores that differ only by rounding error, which depends on the processor, stay in their order."""
    return np.argsort(-np.float32(scores), kind="stable")


def sample(rows: np.ndarray, most: int) -> np.ndarray:
    """Evenly spaced ones."""
    return rows[np.arange(most) * len(rows) // most] if len(rows) > most else rows


def batches(rows: np.ndarray) -> list[np.ndarray]:
    return np.array_split(rows, len(rows) // BATCH + 1)


def moved(spans: np.ndarray, shares: tuple[float, float]) -> np.ndarray:
    """Move every start and every stop by these two shares of the span's length."""
    lengths = lengths_of(spans)
    starts = spans[:, 0] + np.round(lengths * shares[0]).astype(int)
    return np.column_stack([starts, starts + np.round(lengths * (1 + shares[1] - shares[0])).astype(int)])


def holders(spans: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each span, the row of the other that holds its centre, or -1. The others are in order."""
    centres = centres_of(spans)
    rows = others[:, 0].searchsorted(centres, "right") - 1
    return np.where(centres < others[rows, 1], rows, -1)


def steadiness(spans: np.ndarray) -> float:
    """The share of the intervals that are much like the one before, or like most. The spans are in order."""
    steps, intervals = np.diff(spans.sum(axis=1)), intervals_of(spans)
    in_turn = np.count_nonzero(np.abs(np.diff(steps)) < STEADY * steps[1:]) / len(spans)
    return max(in_turn, share_near(intervals, median(intervals)))


def intervals_of(spans: np.ndarray) -> np.ndarray:
    """From each span's centre to the next one's, in units of their lengths. The spans are in order."""
    lengths = lengths_of(spans)
    return np.diff(spans.sum(axis=1)) / (lengths[1:] + lengths[:-1])


def share_near(intervals: np.ndarray, period: float) -> float:
    """Of the intervals. It is lowered as if there were two more, since a few agree by chance."""
    return np.count_nonzero(np.abs(intervals / period - 1) < NEAR) / (len(intervals) + 2)


def are_tiled(spans: np.ndarray) -> bool:
    return share_near(intervals_of(spans), 1) > TILED


def whole_turns(spans: np.ndarray) -> np.ndarray:
    """The turns of a cycle, with the mean gap between those that follow each other closed."""
    if not are_tiled(spans):
        return spans
    gap = round((spans[1:, 0] - spans[:-1, 1])[np.abs(intervals_of(spans) - 1) < STEADY].mean())
    return spans + np.array([-(gap // 2), gap - gap // 2])
