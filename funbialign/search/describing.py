"""Plain descriptions of spans, by which a user's marks carry over to others, and how far apart two are."""

import numpy as np
from scipy.spatial.distance import cdist

from funbialign.search.scanning import refined
from funbialign.search.spans import TINY, centres_of, lengths_of, moved
from funbialign.search.template import MIN_EMPHASIS, Template, filtered, sizes_of
from funbialign.search.track import Track

NEAR_ZERO = 0.05  # smaller distances are all much alike
SMOOTHEST = 1e-4  # likewise for roughness, in standard deviations of the channel
CONTEXT = 0.3  # in lengths, on each side of the shape
QUIET = 0.25  # this quantile of the changes around a span is no movement
FRINGE = 0.25  # the share of the movement that places each of its ends
FARTHEST = 4  # in standard deviations of a trait
# A description has three columns on where the movement lies, then the traits, and then the shape.
PLACE = slice(3)
SIZE = 3
TRAITS_OF_A_SPAN = 5
TRAITS_OF_A_CHANNEL = 6


def described(track: Track, template: Template, spans: np.ndarray) -> np.ndarray:
    """A row for each span. Levels count from the mean of its curve, so an offset changes nothing."""
    context, lengths = max(1, round(CONTEXT * template.bins)), lengths_of(spans) / template.length
    profiles = track.completed_profiles(spans, template.bins, context)
    shapes = filtered(profiles, MIN_EMPHASIS) * template.weights[:, None]
    means = track.sums.profiles(track.curves_of(spans), 1)[..., 1:]
    levels = profiles[..., context + 1 : -context] - means
    sides = [track.sums.profiles(moved(spans, (way, way)), template.bins) - means for way in (-1, 1)]
    details = track.sums.profiles(spans, min(template.length, 3 * template.bins))
    columns = [
        (_movement(track, template, spans) - spans) / template.length,
        lengths,
        np.log(sizes_of(shapes).ravel()),
        np.log(refined(track, template, spans, 0)[1] + NEAR_ZERO),
        np.log(lengths),
        *(np.log(np.abs(np.diff(side)).mean(axis=(1, 2)) + SMOOTHEST) for side in sides),
        np.log(np.abs(np.diff(details)).mean(axis=2) + SMOOTHEST),
        *(one.mean(axis=2) for one in (levels, *sides)),
        levels.min(axis=2),
        levels.max(axis=2),
        (shapes / sizes_of(shapes)).reshape(-1, np.prod(shapes.shape[1:])),
    ]
    return np.column_stack(columns)


def first_of_shape(channels: int) -> int:
    return SIZE + TRAITS_OF_A_SPAN + TRAITS_OF_A_CHANNEL * channels


def squared_distances(rows: np.ndarray, others: np.ndarray, channels: int) -> tuple[np.ndarray, np.ndarray]:
    """Of each pair of scaled descriptions, in traits and in shape. Each kind of trait counts the same."""
    shape = first_of_shape(channels)
    weights = np.repeat([1, 1 / channels], [TRAITS_OF_A_SPAN, TRAITS_OF_A_CHANNEL * channels])
    traits = (one[:, SIZE:shape].clip(-FARTHEST, FARTHEST) for one in (rows, others))
    return (
        cdist(*traits, "sqeuclidean", w=weights / weights.sum()),
        cdist(rows[:, shape:], others[:, shape:], "sqeuclidean"),
    )


def _movement(track: Track, template: Template, spans: np.ndarray) -> np.ndarray:
    """Where it begins and ends around each span. Unlike a shape, this tells how long a step takes."""
    windows = centres_of(spans)[:, None] + [-template.length, template.length]
    changes = np.linalg.norm(np.diff(track.sums.profiles(windows, 4 * template.bins)), axis=1)
    totals = ((changes - np.quantile(changes, QUIET, axis=1, keepdims=True)).clip(0) + TINY).cumsum(axis=1)
    shares = totals / totals[:, -1:]
    done = [((shares - first) / FRINGE).clip(0, 1).mean(axis=1) for first in (0, 1 - FRINGE)]
    return windows[:, 1:] - 2 * template.length * np.column_stack(done)
