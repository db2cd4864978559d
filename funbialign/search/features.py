"""What the ranking knows of each candidate. docs/search.md describes the features and shows their weights."""

import numpy as np

from funbialign.search.cycles import steadiness
from funbialign.search.matches import MAX_DISTANCE, Fit
from funbialign.search.spans import TINY, centres_of, median, sample, typical_length
from funbialign.search.template import (
    BINS,
    CONTEXT,
    EMPHASIS,
    SAMPLE,
    agreement_by_bin,
    centred,
    filtered,
    sizes_of,
)
from funbialign.search.tolerance import DISTANCE_RESOLUTION
from funbialign.search.track import Track

ENOUGH_OCCURRENCES = 10  # more make a motif no more convincing
CROWDED_FILL = 0.45  # the share of their intervals that occurrences fill
NO_PAUSE_FILL = 0.85
MIN_ECHO = 0.8  # the autocorrelation of a shape that repeats within itself
MAX_ECHO_LAG = 0.62  # in lengths
DETAILED_SAMPLE = 12  # occurrences that show what binning loses
DETAILED_BINS = 160
HEIGHT_WEIGHT = 0.3  # a shape's action is its squared changes, plus this multiple of its squared height

# These keep logarithms finite.
MIN_VARIANCE_SHARE = 1e-6
MIN_AGREEMENT = 0.05
MIN_MISFIT = 0.02


def features_of(track: Track, candidate: Fit) -> dict[str, float]:
    return _of_places(candidate) | _of_shapes(track, candidate)


def _of_places(candidate: Fit) -> dict[str, float]:
    spans, distances = candidate.occurrences
    count, length, steady = len(spans), typical_length(spans), steadiness(spans)
    fill = min(1, length / max(1, median(np.diff(centres_of(spans)))))
    rivals = candidate.look_alikes.distances[: max(2, count // 3)]
    # Those that made the shape are nearer to it than a new occurrence would be.
    rival, own = (
        rivals.mean() if len(rivals) else MAX_DISTANCE,
        np.minimum(distances, candidate.template.tolerance).mean(),
    )
    ratio = (DISTANCE_RESOLUTION / 2 + rival) / (DISTANCE_RESOLUTION / 2 + own * count / (count - 1))
    return {
        "is a candidate": 1.0,  # its weight sets one kind of candidate against another
        "occurs often enough": np.log(min(count, ENOUGH_OCCURRENCES)),
        "has few points": 1 / length,
        "has few points and no rhythm": (1 - steady) / length,
        "is long": np.log(length),
        "stands apart from look-alikes": rival - own,
        "is many times nearer than look-alikes": np.log(ratio) * np.sqrt(min(count, ENOUGH_OCCURRENCES) - 1),
        "is a whole cycle": float(candidate.template.odd_turns > 0),
        "is part of a cycle": steady * (1 - fill),
        "fills irregular intervals": fill * (1 - steady),
        "is crowded but no cycle": max(0, fill - CROWDED_FILL) * (1 - steady * (fill > NO_PAUSE_FILL)),
    }


def _of_shapes(track: Track, candidate: Fit) -> dict[str, float]:
    spans, weights = candidate.occurrences.spans, candidate.template.weights[:, None]
    length = typical_length(spans)
    bins = min(BINS, length)
    margin, context = bins // 2, max(1, round(CONTEXT * bins))
    wide = track.sums.profiles(sample(spans, SAMPLE), bins, margin)
    profiles = wide[..., margin : margin + bins + 1]
    plain, shapes = centred(profiles[..., 1:]), filtered(profiles, EMPHASIS) * weights
    outline = _correlations(plain)
    explained = np.mean(outline**2 * (plain**2).mean(axis=(1, 2))) * len(spans) * length / track.size
    mean = (plain / sizes_of(plain)).mean(axis=0)
    main = mean[np.float32((mean**2).sum(axis=1)).argmax()]

    around, inside = (
        filtered(wide, EMPHASIS) * weights / sizes_of(shapes),
        slice(margin - 1, margin + bins),
    )
    agreement = agreement_by_bin(around, inside)
    within = agreement[inside].mean() + MIN_AGREEMENT
    beyond = np.delete(agreement, inside).sum() / max(1, len(agreement) - bins - 1)
    near = around.mean(axis=0)[:, margin - context : margin + bins + context]
    action = (np.diff(near) ** 2 + HEIGHT_WEIGHT * (near - np.median(near, axis=1)[:, None])[:, 1:] ** 2).sum(
        axis=0
    )
    action /= action.sum() + TINY

    coarse, fine = (
        centred(track.sums.profiles(sample(spans, DETAILED_SAMPLE), count)[..., 1:]).var()
        for count in (bins, min(length, DETAILED_BINS))
    )
    return {
        "explains much variance": np.log(explained + MIN_VARIANCE_SHARE),
        "agrees in outline": -np.log(1 + MIN_MISFIT - np.mean(outline**2)),
        "agrees in every bin": np.log(within),
        "agrees beyond its ends": beyond / within,
        "goes on beyond its ends": 1 - action[context - 1 : context + bins].sum(),
        "ends at another level": abs(main[:2].mean() - main[-2:].mean()) / (np.ptp(main) + TINY),
        "repeats within itself": max(0, _echo(mean) - MIN_ECHO),
        "loses little by binning": np.log(coarse / (fine + TINY) + MIN_MISFIT),
    }


def _correlations(shapes: np.ndarray) -> np.ndarray:
    """Of each with the mean of the others, or 0 if that is negative."""
    units = shapes / sizes_of(shapes)
    others = units.sum(axis=0) - units
    return (units * others / sizes_of(others)).sum(axis=(1, 2)).clip(0, 1)


def _echo(shape: np.ndarray) -> float:
    """How far the autocorrelation rises again after it has fallen."""
    bins = shape.shape[1]
    lags = np.arange(int(MAX_ECHO_LAG * bins))
    products = sum(np.correlate(channel, channel, "full")[bins - 1 + lags] for channel in shape) / (
        bins - lags
    )
    return (products - np.minimum.accumulate(products)).max() / (products[0] + TINY)
