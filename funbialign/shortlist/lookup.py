"""Looking for a known shape in curves."""

import numpy as np

from funbialign.shortlist.completion import RESOLUTIONS, channel_weights, resolution_for
from funbialign.shortlist.matching import Pattern, Quota, distances_of, nearest, pattern_of
from funbialign.shortlist.score import RIVALS, moments
from funbialign.shortlist.track import Track, rebinned

# Distances are squared, and 1 is that of a flat line.
# A new occurrence may lie this many times as far from a motif as one is expected to, within these bounds.
LEEWAY = 2.0
LEAST_TOLERANCE, MOST_TOLERANCE = 0.02, 0.75
# For a shape of one's own, unless the distances leap by this factor before that.
USUAL_TOLERANCE, LEAST_LEAP = 0.25, 3.0


def learn(track: Track, spans: np.ndarray, length: int, stretch: bool) -> tuple[Pattern | None, float]:
    """The pattern of some occurrences, and the distance within which others count."""
    if not len(spans):
        return None, 0.0
    own = moments(track.profiles(spans, min(resolution_for(track, spans), length)))
    pattern = pattern_of(own.shape, channel_weights(own.shape, own.scatter), length, stretch)
    if pattern is None:
        return None, 0.0
    distances = distances_of(track, pattern, spans)
    # Those that made the mean are nearer to it than a new one will be.
    expected = distances.mean() * (len(spans) + 1) / max(len(spans) - 1, 1)
    usual = np.clip(LEEWAY * expected, LEAST_TOLERANCE, MOST_TOLERANCE)
    return pattern, float(max(usual, distances.max()))


def pattern_from(track: Track, values: np.ndarray, stretch: bool) -> Pattern | None:
    """Of a (points, channels) shape in the units of the track's curves."""
    shape = rebinned(((values - values[0]) / track.scales).T, min(len(values), RESOLUTIONS[-1]))
    if track.ignore_amplitude and shape.any():
        shape /= np.sqrt(np.mean(shape**2))
    return pattern_of(shape, np.ones(track.channels), len(values), stretch)


def within(track: Track, pattern: Pattern | None, tolerance: float | None) -> tuple[np.ndarray, np.ndarray]:
    """The spans no farther from the pattern than `tolerance`, in order, and their distances."""
    if pattern is None or track.longest < pattern.shortest:
        return np.zeros((0, 2), int), np.zeros(0)
    quota = Quota(0, USUAL_TOLERANCE if tolerance is None else tolerance, RIVALS)
    # A coarser scan can step over the exact copy of a short pattern.
    spans, distances = nearest(track, pattern, quota, np.zeros(track.size + 1, int), scan_share=1)
    limit = _natural_tolerance(distances) if tolerance is None else tolerance
    near = np.flatnonzero(distances <= limit * (1 + 1e-9))
    near = near[spans[near, 0].argsort()]
    return spans[near], distances[near]


def _natural_tolerance(distances: np.ndarray) -> float:
    """Where rising distances leap. The first is passed over: it may be where the pattern was cut from."""
    raised = np.append(distances, 1) + LEAST_TOLERANCE
    leaps = np.where(distances <= USUAL_TOLERANCE, raised[1:] / raised[:-1], 0)[1:]
    return distances[1 + leaps.argmax()] if leaps.max(initial=0) >= LEAST_LEAP else USUAL_TOLERANCE
