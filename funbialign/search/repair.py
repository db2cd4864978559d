"""What is no measurement: fill values, a dead sensor, glitches, and held or interpolated points."""

import logging
from dataclasses import replace
from functools import reduce

import numpy as np

from funbialign.core.curves import Curves
from funbialign.core.gaps import bridged
from funbialign.core.sensors import rounding_of, without_dead_sensors
from funbialign.core.times import time_label

logger = logging.getLogger(__name__)

FILL_SIZE = 1e6  # a fill value such as 1e20 is this large, and so many times farther out than all others
MAX_FILL_VALUES = 3
GLITCH_NEIGHBOURS = 4  # on each side
GLITCH_HEIGHT = 3.0  # beyond the neighbours, as a multiple of their range

# A point lies on a straight line if its bend is small beside the mean bend, or beside its value.
ALWAYS_STRAIGHT = 1e-3
NEVER_STRAIGHT = 0.01
SINGLE_PRECISION = 3e-7
RESTING_SHARE = 0.2  # of the repeated points, at a level such as zero

# Straight stretches of which users are told.
MIN_END_BEND = 4  # in rounding steps
NOTABLE_SHARE = 0.02  # of all points
NOTABLE_POINTS = 10
MAX_CHANCE_POINTS = 2  # in a stretch that rounding alone leaves
STRETCHES_NAMED = 3


def as_measured(curves: Curves, warn: bool = True) -> Curves:
    """With gaps in place of fill values, and of what a dead sensor reported."""
    wild = np.concatenate([_wild_values(channel) for channel in np.concatenate(curves.values).T])
    for value in np.unique(wild) if warn else ():
        logger.warning("%g lies so far from all other values that it is taken for a gap.", value)
    tame = tuple(np.where(np.isin(one, wild), np.nan, one) for one in curves.values)
    return without_dead_sensors(replace(curves, values=tame), warn)


def without_glitches(values: np.ndarray) -> np.ndarray:
    if len(values) <= 2 * GLITCH_NEIGHBOURS:
        return values
    padded = np.pad(bridged(values), ((GLITCH_NEIGHBOURS, GLITCH_NEIGHBOURS), (0, 0)), "reflect")
    others = [
        padded[shift:][: len(values)]
        for shift in range(2 * GLITCH_NEIGHBOURS + 1)
        if shift != GLITCH_NEIGHBOURS
    ]
    low, high = reduce(np.minimum, others), reduce(np.maximum, others)
    return np.where(np.maximum(values - high, low - values) > GLITCH_HEIGHT * (high - low), np.nan, values)


def is_filled_in(values: np.ndarray) -> np.ndarray:
    """Which points repeat the one before, or lie on the line between their neighbours, in every channel."""
    if len(values) < 3:
        return np.zeros(len(values), bool)
    changes = np.diff(values, axis=0, prepend=np.nan)
    bends = np.abs(np.diff(changes, axis=0, append=np.nan))
    usual = np.nan_to_num(bends).mean(axis=0)
    slack = np.clip(SINGLE_PRECISION * np.abs(values), ALWAYS_STRAIGHT * usual, NEVER_STRAIGHT * usual)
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
        is_sharp = np.append((bends > MIN_END_BEND * rounding).any(axis=1), False)
        runs = np.flatnonzero(np.diff(is_filled, prepend=False, append=False)).reshape(-1, 2)
        runs = runs[is_sharp[runs[:, 0] - 1] & is_sharp[runs[:, 1]]]
        sizes = runs[:, 1] - runs[:, 0]
        # In rounded noise, about one point is straight in as many as the usual bend has rounding steps.
        usual = np.nan_to_num(bends).mean(axis=0)
        if (sizes[sizes <= MAX_CHANCE_POINTS].sum() * usual <= len(values) * rounding).all():
            runs = runs[sizes > MAX_CHANCE_POINTS]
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
    distinct = np.unique(values[~np.isnan(values)]) if (np.abs(values) > FILL_SIZE).any() else np.zeros(0)
    if len(distinct) <= 2 * MAX_FILL_VALUES:
        return np.zeros(0)
    distances = np.abs(distinct - np.median(distinct))
    farthest = np.argsort(distances, kind="stable")[-MAX_FILL_VALUES - 1 :]
    leaps = np.flatnonzero(distances[farthest[1:]] > FILL_SIZE * distances[farthest[:-1]])
    wild = distinct[farthest[leaps[0] + 1 :]] if len(leaps) else np.zeros(0)
    return wild[np.abs(wild) > FILL_SIZE]
