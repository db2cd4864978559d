"""Taking a motif's occurrences out of a track, and putting others in."""

import numpy as np

from funbialign.search.spans import TINY, lengths_of, typical_length
from funbialign.search.template import BINS, MEMORY, centred, filtered
from funbialign.search.track import Track, running_sums

MOST_BINS = 256


def subtracted(track: Track, spans: np.ndarray) -> Track:
    """Their mean shape is taken from each span at its own size."""
    if not len(spans):
        return track
    spans = spans[spans[:, 0].argsort(kind="stable")]
    return added(track, spans, mean_profile(track, spans), -gains_of(track, spans))


def mean_profile(track: Track, spans: np.ndarray) -> np.ndarray:
    """As (channels, bins), with one more bin on each side."""
    return track.completed_profiles(spans, min(typical_length(spans), MOST_BINS), 1).mean(axis=0)[:, 1:]


def gains_of(track: Track, spans: np.ndarray) -> np.ndarray:
    """The multiple of their mean shape that each span holds."""
    shapes = filtered(track.completed_profiles(spans, min(typical_length(spans), BINS)), MEMORY)
    mean = shapes.mean(axis=0)
    return (shapes * mean).sum(axis=(1, 2)).clip(0) / ((mean**2).sum() + TINY)


def added(track: Track, spans: np.ndarray, profile: np.ndarray, gains: np.ndarray) -> Track:
    """A multiple of the profile in each span. They are in order. Adding changes leaves no jumps."""
    edges = np.append(spans[:, 0], track.size).clip(0, track.size)
    rows, points = np.arange(len(spans)).repeat(np.diff(edges)), np.arange(edges[0], track.size)
    is_inside = points < spans[:, 1][rows]
    points, rows = points[is_inside], rows[is_inside]
    per_point = ((profile.shape[1] - 2) / lengths_of(spans))[rows]
    places = (points - spans[:, 0][rows] + 1 / 2) * per_point + 1 / 2
    changes, grid = np.zeros((track.channels, track.size)), np.arange(profile.shape[1])
    for own, shape in zip(changes, profile, strict=True):
        own[points] = gains[rows] * (
            np.interp(places, grid, shape) - np.interp(places - per_point, grid, shape)
        )
    values = np.diff(track.sums.running) + track.as_recorded(changes.cumsum(axis=1))
    return track.with_sums(track.sums._replace(running=running_sums(centred(values))))
