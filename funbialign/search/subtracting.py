"""Taking a motif's occurrences out of a track, and putting others in."""

import numpy as np

from funbialign.core.compiled import kernel
from funbialign.search.spans import TINY, order_of, typical_length
from funbialign.search.template import BINS, EMPHASIS, filtered
from funbialign.search.track import Track, running_sums

MAX_BINS = 256


def subtracted(track: Track, spans: np.ndarray) -> Track:
    """Their mean shape is taken from each span at its own size."""
    if not len(spans):
        return track
    spans = spans[order_of(spans[:, 0])]
    return added(track, spans, mean_profile(track, spans), -gains_of(track, spans))


def mean_profile(track: Track, spans: np.ndarray) -> np.ndarray:
    """As (channels, bins), with one more bin on each side."""
    return track.completed_profiles(spans, min(typical_length(spans), MAX_BINS), 1).mean(axis=0)[:, 1:]


def gains_of(track: Track, spans: np.ndarray) -> np.ndarray:
    """The multiple of their mean shape that each span holds."""
    shapes = filtered(track.completed_profiles(spans, min(typical_length(spans), BINS)), EMPHASIS)
    mean = shapes.mean(axis=0)
    return (shapes * mean).sum(axis=(1, 2)).clip(0) / ((mean**2).sum() + TINY)


def added(track: Track, spans: np.ndarray, profile: np.ndarray, gains: np.ndarray) -> Track:
    """A multiple of the profile in each span. They are in order. Adding changes leaves no jumps."""
    own = np.zeros((track.channels, track.size))
    _draw(np.ascontiguousarray(spans), np.ascontiguousarray(profile), np.asarray(gains, float), own)
    values = track.as_recorded(own)
    values += track.sums.running[:, 1:]
    values -= track.sums.running[:, :-1]
    values -= values.mean(axis=1, keepdims=True)
    return track.with_sums(track.sums._replace(running=running_sums(values)))


@kernel
def _draw(spans: np.ndarray, profile: np.ndarray, gains: np.ndarray, values: np.ndarray) -> None:
    """Each span lasts until the next begins, at most. Between them, the values stay level."""
    for channel in range(len(values)):
        own, shape, level, done = values[channel], profile[channel], 0.0, 0
        for row in range(len(spans)):
            start, stop = spans[row, 0], spans[row, 1]
            first, last = min(max(start, done), len(own)), min(stop, len(own))
            last = max(first, min(last, spans[row + 1, 0]) if row + 1 < len(spans) else last)
            own[done:first] = level
            per_point = (len(shape) - 2) / (stop - start)
            before = level - gains[row] * _height(shape, (first - start - 1 / 2) * per_point + 1 / 2)
            for point in range(first, last):
                level = before + gains[row] * _height(shape, (point - start + 1 / 2) * per_point + 1 / 2)
                own[point] = level
            done = last
        own[done:] = level


@kernel
def _height(shape: np.ndarray, place: float) -> float:
    place = min(max(place, 0.0), len(shape) - 1)
    below = min(int(place), len(shape) - 2)
    return shape[below] + (place - below) * (shape[below + 1] - shape[below])
