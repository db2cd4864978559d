"""What is no measurement: fill values, a dead sensor, glitches, and held or interpolated points."""

import logging
from dataclasses import replace

import numpy as np

from funbialign.core.curves import Curves
from funbialign.core.gaps import bridged
from funbialign.core.sensors import rounding_of, without_dead_sensors
from funbialign.core.times import time_label

logger = logging.getLogger(__name__)

# A few values this large, and this many times farther out than all others, are fill values such as 1e20.
WILD, MOST_WILD_VALUES = 1e6, 3
# A glitch is one point that lies beyond so many neighbours on each side, by this multiple of their range.
NEIGHBOURS, GLITCH_FACTOR = 4, 3.0
# A bend is none if it is below this share of the mean bend, or of the value, which may have single precision.
STRAIGHT, SINGLE_PRECISION = 1e-3, 3e-7
# However large the values, a bend of this share of the mean is one.
BENT = 0.01
# Curves rest at a level, such as zero, that has this share of the points which repeat the one before.
RESTING_SHARE = 0.2
# Users are told of straight stretches that end in a bend of more rounding steps than this, if these hold
# such a share and such a number of points. Rounding alone leaves others.
SHARP_BEND, NOTABLE_SHARE, NOTABLE_POINTS = 4, 0.02, 10
STRETCHES_NAMED = 3
# Chance seldom leaves a straight stretch of more points.
BRIEF = 2


def as_measured(curves: Curves, warn: bool = True) -> Curves:
    """With gaps in place of fill values, and of what a dead sensor reported."""
    wild = np.concatenate([_wild_values(channel) for channel in np.concatenate(curves.values).T])
    for value in np.unique(wild) if warn else ():
        logger.warning("%g lies so far from all other values that it is taken for a gap.", value)
    tame = tuple(np.where(np.isin(one, wild), np.nan, one) for one in curves.values)
    return without_dead_sensors(replace(curves, values=tame), warn)


def without_glitches(values: np.ndarray) -> np.ndarray:
    if len(values) <= 2 * NEIGHBOURS:
        return values
    padded = np.pad(bridged(values), ((NEIGHBOURS, NEIGHBOURS), (0, 0)), "reflect")
    others = [padded[shift:][: len(values)] for shift in range(2 * NEIGHBOURS + 1) if shift != NEIGHBOURS]
    low, high = np.minimum.reduce(others), np.maximum.reduce(others)
    return np.where(np.maximum(values - high, low - values) > GLITCH_FACTOR * (high - low), np.nan, values)


def is_filled_in(values: np.ndarray) -> np.ndarray:
    """Which points repeat the one before, or lie on the line between their neighbours, in every channel."""
    if len(values) < 3:
        return np.zeros(len(values), bool)
    changes = np.diff(values, axis=0, prepend=np.nan)
    bends = np.abs(np.diff(changes, axis=0, append=np.nan))
    usual = np.nan_to_num(bends).mean(axis=0)
    slack = np.clip(SINGLE_PRECISION * np.abs(values), STRAIGHT * usual, BENT * usual)
    is_held = (changes == 0).all(axis=1)
    levels, counts = np.unique(values[is_held, 0], return_counts=True)
    is_at_rest = np.isin(values[:, 0], levels[counts > RESTING_SHARE * counts.sum()])
    return (is_held | (bends <= slack).all(axis=1)) & ~is_at_rest


def warn_of_filled_stretches(curves: Curves) -> None:
    stretches = []
    for name, values, times, rounding in zip(
        curves.names, curves.values, curves.times, rounding_of(curves), strict=True
    ):
        is_filled = is_filled_in(values)
        bends = np.abs(np.diff(values, 2, axis=0, prepend=values[:1], append=values[-1:]))
        is_sharp = np.append((bends > SHARP_BEND * rounding).any(axis=1), False)
        runs = np.flatnonzero(np.diff(is_filled, prepend=False, append=False)).reshape(-1, 2)
        runs = runs[is_sharp[runs[:, 0] - 1] & is_sharp[runs[:, 1]]]
        sizes = runs[:, 1] - runs[:, 0]
        # In rounded noise, about one point is straight in as many as the usual bend has rounding steps.
        usual = np.nan_to_num(bends).mean(axis=0)
        if (sizes[sizes <= BRIEF].sum() * usual <= len(values) * rounding).all():
            runs = runs[sizes > BRIEF]
        stretches += [(stop - start, name, times, start) for start, stop in runs]
    filled, points = sum(size for size, *_ in stretches), sum(map(len, curves.values))
    if filled > max(NOTABLE_POINTS, NOTABLE_SHARE * points):
        longest = sorted(stretches, key=lambda stretch: -stretch[0])[:STRETCHES_NAMED]
        places = [
            f"from {time_label(times[start])} to {time_label(times[start + size - 1])}"
            + f" in {name}" * (len(curves) > 1)
            for size, name, times, start in longest
        ]
        logger.warning(
            "%.0f%% of the points look held or interpolated, and are no evidence for a motif. They lie in "
            "%s, the longest %s.",
            100 * filled / points,
            f"{len(stretches):,} straight stretch{'es' * (len(stretches) > 1)}",
            "; ".join(places),
        )


def _wild_values(values: np.ndarray) -> np.ndarray:
    distinct = np.unique(values[~np.isnan(values)]) if (np.abs(values) > WILD).any() else np.zeros(0)
    if len(distinct) <= 2 * MOST_WILD_VALUES:
        return np.zeros(0)
    distances = np.abs(distinct - np.median(distinct))
    farthest = np.argsort(distances, kind="stable")[-MOST_WILD_VALUES - 1 :]
    leaps = np.flatnonzero(distances[farthest[1:]] > WILD * distances[farthest[:-1]])
    wild = distinct[farthest[leaps[0] + 1 :]] if len(leaps) else np.zeros(0)
    return wild[np.abs(wild) > WILD]
