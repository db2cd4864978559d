"""Telling a run of cycles, cut from curves that keep cycling, from a motif."""

import numpy as np

from funbialign.shortlist.score import moments
from funbialign.shortlist.track import Track, lengths_of

MOST_BINS, SAMPLE = 256, 12
# A shape repeats at a lag if its autocorrelation there is so high, and was so much lower before.
LEAST_CORRELATION, LEAST_RISE = 0.3, 0.5
# The cycle beyond an end is like the one within if it is nearer than this share of a flat line.
MOST_DIFFERENCE = 0.75
# As a share of the length.
LONGEST_LAG = 0.8


def is_run_of_cycles(track: Track, spans: np.ndarray, shortest: int) -> bool:
    """Whether the shape repeats within itself, and the curves go on repeating it beyond both ends.

    Cycles shorter than `shortest` do not count, since they could not be listed instead.
    """
    spans = spans[:SAMPLE]
    lengths = lengths_of(spans)
    bins = min(MOST_BINS, int(lengths.min()))
    if lengths.max() < 2 * shortest:
        return False
    own = moments(track.profiles(spans, bins))
    share = _cycle(own.shape, own.weights) / bins
    if share * lengths.min() < shortest:
        return False
    (starts, stops), cycles = spans.T, np.round(share * lengths).astype(int)
    goes_on = []
    for inner, outer in (starts, starts - cycles), (stops - cycles, stops):
        fits = (outer >= track.firsts[starts]) & (outer + cycles <= track.stops[starts])
        if fits.any():
            pair = (np.column_stack([first, first + cycles])[fits] for first in (inner, outer))
            inside, outside = (track.profiles(one, round(share * bins)).mean(axis=0) for one in pair)
            difference, energy = (own.weights @ (one**2).sum(axis=1) for one in (outside - inside, inside))
            goes_on.append(difference < MOST_DIFFERENCE * energy)
    return bool(goes_on) and all(goes_on)


def _cycle(shape: np.ndarray, weights: np.ndarray) -> int:
    """The first lag at which the shape repeats, apart from any slope; or 0."""
    bins = shape.shape[1]
    line = np.arange(bins) - (bins - 1) / 2
    level = shape - np.outer(shape @ line / (line @ line), line)
    sums = weights @ np.fft.irfft(np.abs(np.fft.rfft(level, 2 * bins)) ** 2)[:, : int(LONGEST_LAG * bins)]
    if not sums[0] > 0:
        return 0
    correlations = sums / sums[0] * bins / (bins - np.arange(len(sums)))
    is_high = correlations > np.maximum(np.minimum.accumulate(correlations) + LEAST_RISE, LEAST_CORRELATION)
    peaks = np.flatnonzero(
        is_high[:-1] & (correlations[:-1] >= correlations[1:]) & (np.diff(correlations, prepend=1)[:-1] > 0)
    )
    return int(peaks[0]) if len(peaks) else 0
