"""Arithmetic on spans, and the curves in which they lie."""

from collections.abc import Sequence

import numpy as np

from funbialign.core.compiled import kernel

MOST_MISSING = 0.2  # of an occurrence's points
TINY = 1e-12  # keeps a division by zero, or its logarithm, finite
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
        answers = np.empty(len(spans), bool)
        _are_observed(self.n_missing, np.ascontiguousarray(spans, int), answers)
        return answers

    def rows_of(self, spans: np.ndarray) -> np.ndarray:
        """The place of the curve that holds each span's centre."""
        return self.bounds[1:, 0].searchsorted(centres_of(spans), "right")

    def curves_of(self, spans: np.ndarray) -> np.ndarray:
        """The start and stop of that curve."""
        return self.bounds.take(self.rows_of(spans), axis=0)

    def clipped(self, spans: np.ndarray) -> np.ndarray:
        """Without what hangs over the ends of their curves."""
        bounds = self.curves_of(spans)
        return spans.clip(bounds[:, :1], bounds[:, 1:])


@kernel
def is_observed(n_missing: np.ndarray, start: int, stop: int) -> bool:
    last = len(n_missing) - 1
    start, stop = min(max(start, 0), last), min(max(stop, 0), last)
    return n_missing[last] == 0 or n_missing[stop] - n_missing[start] <= MOST_MISSING * (stop - start)


@kernel
def _are_observed(n_missing: np.ndarray, spans: np.ndarray, answers: np.ndarray) -> None:
    for row in range(len(spans)):
        answers[row] = is_observed(n_missing, spans[row, 0], spans[row, 1])


def spans_at(starts: np.ndarray, length: int) -> np.ndarray:
    return np.column_stack([starts, starts + length])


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


def order_of(keys: np.ndarray) -> np.ndarray:
    """A stable `argsort` of 32-bit integers. Sorting them with their rows is several times faster."""
    both = keys.astype(np.int64) << 32 | np.arange(len(keys))
    both.sort()
    return both & 0xFFFFFFFF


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
    new = np.empty((len(spans), 2), int)
    new[:, 0] = spans[:, 0] + np.rint(lengths * shares[0])
    new[:, 1] = new[:, 0] + np.rint(lengths * (1 + shares[1] - shares[0]))
    return new


def holders(spans: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each span, the row of the other that holds its centre, or -1. The others are in order."""
    centres = centres_of(spans)
    rows = others[:, 0].searchsorted(centres, "right") - 1
    return np.where(centres < others[rows, 1], rows, -1)
