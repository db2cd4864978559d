"""Spans that overlap: which are the same event, and which set of them covers the curves best."""

import numpy as np

from funbialign.core.compiled import kernel
from funbialign.search.spans import centres_of, lengths_of, order_of

MAX_OVERLAP = 0.25  # of two occurrences of one motif, in lengths
CONTESTED_OVERLAP = 1 / 3  # as a share of the shorter span
SAME_SCALE = 2.0  # a ratio of lengths


def are_of_one_scale(length: np.ndarray | float, other: np.ndarray | float) -> np.ndarray:
    return np.maximum(length, other) < SAME_SCALE * np.minimum(length, other)


def neighbours(spans: np.ndarray, others: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of the others before and after each span, and whether those contest its place."""
    after = centres_of(others).searchsorted(centres_of(spans))
    rows = np.array([after - 1, after]).clip(0, len(others) - 1)
    starts, stops = others[:, 0][rows], others[:, 1][rows]
    common = np.minimum(stops, spans[:, 1]) - np.maximum(starts, spans[:, 0])
    return rows, common > CONTESTED_OVERLAP * np.minimum(stops - starts, lengths_of(spans))


def are_found(spans: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Whether one of the others is the same event as each span: of its scale, and largely in its place."""
    if not len(others):
        return np.zeros(len(spans), bool)
    others = others[order_of(centres_of(others))]
    rows, is_contested = neighbours(spans, others)
    return (is_contested & are_of_one_scale(lengths_of(others)[rows], lengths_of(spans))).any(axis=0)


def overlapping(spans: np.ndarray, others: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each span, the row of the neighbour with the highest intersection over union, and that share."""
    if not len(others):
        return np.zeros(len(spans), int), np.zeros(len(spans))
    order = np.lexsort([others[:, 0], centres_of(others)])
    rows, every = order[neighbours(spans, others[order])[0]], np.arange(len(spans))
    starts, stops = (np.array([others[rows, end], [spans[:, end]] * 2]) for end in (0, 1))
    parts = (stops.min(axis=0) - starts.max(axis=0)).clip(0) / (stops.max(axis=0) - starts.min(axis=0))
    return rows[parts.argmax(axis=0), every], parts.max(axis=0)


def best_cover(spans: np.ndarray, gains: np.ndarray) -> np.ndarray:
    """The rows of the spans that hardly overlap and gain most together, by dynamic programming."""
    parts = round(2 / MAX_OVERLAP)  # of a point, in which a span's core has whole ends
    lengths = lengths_of(spans)
    starts, stops = parts * spans[:, 0] + lengths, parts * spans[:, 1] - lengths
    order, is_chosen = order_of(stops), np.zeros(len(spans), bool)
    _cover(starts[order], stops[order], gains[order], np.zeros(len(spans) + 1), is_chosen)
    return order[is_chosen]


@kernel
def _cover(
    starts: np.ndarray, stops: np.ndarray, gains: np.ndarray, best: np.ndarray, is_chosen: np.ndarray
) -> None:
    """`best` is the most that the first so many spans can gain. `starts` become the numbers before each."""
    for row in range(len(gains)):
        before = row
        while before > 0 and stops[before - 1] > starts[row]:
            before -= 1
        starts[row] = before
        best[row + 1] = max(best[row], best[before] + gains[row])
    row = len(gains) - 1
    while row >= 0:
        is_chosen[row] = best[row + 1] > best[row]
        row = (starts[row] if is_chosen[row] else row) - 1
