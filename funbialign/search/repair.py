"""Mending what would hide a shape: fill values and glitches. Values are (points, channels)."""

import logging
from dataclasses import replace

import numpy as np

from funbialign.core.curves import Curves
from funbialign.core.gaps import bridged

logger = logging.getLogger(__name__)

# A few values this large, and this many times farther out than all others, are fill values such as 1e20.
WILD, MOST_WILD_VALUES = 1e6, 3
# A glitch is one point that lies beyond so many neighbours on each side, by this multiple of their range.
NEIGHBOURS, GLITCH_FACTOR = 4, 3.0


def without_fill_values(curves: Curves, warn: bool = True) -> Curves:
    wild = np.concatenate([_wild_values(channel) for channel in np.concatenate(curves.values).T])
    for value in np.unique(wild) if warn else ():
        logger.warning("%g lies so far from all other values that it is taken for a gap.", value)
    return replace(curves, values=tuple(np.where(np.isin(one, wild), np.nan, one) for one in curves.values))


def without_glitches(values: np.ndarray) -> np.ndarray:
    if len(values) <= 2 * NEIGHBOURS:
        return values
    padded = np.pad(bridged(values), ((NEIGHBOURS, NEIGHBOURS), (0, 0)), "reflect")
    others = [padded[shift:][: len(values)] for shift in range(2 * NEIGHBOURS + 1) if shift != NEIGHBOURS]
    low, high = np.minimum.reduce(others), np.maximum.reduce(others)
    return np.where(np.maximum(values - high, low - values) > GLITCH_FACTOR * (high - low), np.nan, values)


def _wild_values(values: np.ndarray) -> np.ndarray:
    distinct = np.unique(values[~np.isnan(values)]) if (np.abs(values) > WILD).any() else np.zeros(0)
    if len(distinct) <= 2 * MOST_WILD_VALUES:
        return np.zeros(0)
    distances = np.abs(distinct - np.median(distinct))
    farthest = np.argsort(distances)[-MOST_WILD_VALUES - 1 :]
    leaps = np.flatnonzero(distances[farthest[1:]] > WILD * distances[farthest[:-1]])
    wild = distinct[farthest[leaps[0] + 1 :]] if len(leaps) else np.zeros(0)
    return wild[np.abs(wild) > WILD]
