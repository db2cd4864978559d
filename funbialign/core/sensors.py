"""What the values show of their sensor: its rounding, and whether it was off or the signal was at rest."""

import logging
from dataclasses import replace
from typing import TypeVar

import numpy as np

from funbialign.core.curves import Curves
from funbialign.core.errors import counted, listing

logger = logging.getLogger(__name__)
AnyCurves = TypeVar("AnyCurves", bound=Curves)

# A sensor is dead if it repeats one value for so many points, and so many times longer than it does
# in this share of its runs.
DEAD_POINTS = 20
DEAD_FACTOR = 12
USUAL_RUNS = 0.99
# A signal can rest at its lowest or highest value, in one channel, or anywhere if it is smooth. Such a run
# needs more points, and a share of its curve.
DEAD_POINTS_IN_DOUBT = 100
DEAD_SHARE_IN_DOUBT = 0.05
# A signal rests if its long runs, but for the longest, fill this share of the time.
RESTING_TIME = 0.25
# So do events without noise. They turn less often than this for each long run, or are smooth and pause for
# that share of the time.
TURNS_PER_RUN = 20
PAUSING_TIME = 0.1
SMOOTH_TURNS = 0.3  # a smooth signal turns at less than this share of its changes


def rounding_of(curves: Curves) -> np.ndarray:
    """By curve and channel, the least difference between two values. It is tiny unless they are rounded."""
    gaps = (np.diff(np.sort(one, axis=0), axis=0) for one in curves.unsmoothed or curves.values)
    steps = np.array([np.min(one, axis=0, where=one > 0, initial=np.inf) for one in gaps])
    return np.maximum(np.where(np.isinf(steps), 0, steps), curves.rounding or 0)


def without_dead_sensors(curves: AnyCurves, warn: bool = True) -> AnyCurves:
    """With gaps in place of their constants."""
    raw = curves.unsmoothed or curves.values
    changes = [np.diff(one, axis=0) for one in raw]
    held = np.array([(one == 0).sum(axis=0) for one in changes])  # by curve and channel
    known = np.array([np.isfinite(one).sum(axis=0) for one in changes])
    varies = held < known
    seldom_rests = held.sum(axis=0, where=varies) < RESTING_TIME * known.sum(axis=0, where=varies)
    dead = [np.zeros(one.shape, bool) for one in raw]
    for place, channel in np.argwhere(held >= DEAD_POINTS):
        if varies[place, channel]:
            dead[place][:, channel] = _dead_runs(raw[place][:, channel], changes[place])
        elif seldom_rests[channel]:  # a curve that never changes is dead, unless the others often rest too
            dead[place][:, channel] = np.isfinite(raw[place][:, channel])
    if warn and (names := [name for name, own in zip(curves.names, dead, strict=True) if own.any()]):
        logger.warning(
            "For %s in %s, the value stays constant much longer than it does elsewhere, as if the sensor "
            "were off. These are taken for gaps, and do not count as observed time.",
            counted(sum(int(own.any(axis=1).sum()) for own in dead), "point"),
            listing(names, 5),
        )
    values = (np.where(own, np.nan, one) for one, own in zip(curves.values, dead, strict=True))
    return replace(curves, values=tuple(values))


def _dead_runs(values: np.ndarray, all_changes: np.ndarray) -> np.ndarray:
    """Of one channel's values, given the changes in all channels of its curve."""
    starts = np.flatnonzero(np.append(True, values[1:] != values[:-1]))
    sizes, levels = np.diff(starts, append=len(values)), values[starts]
    if sizes.max() < DEAD_POINTS:
        return np.zeros(len(values), bool)
    others_move = np.append((np.abs(all_changes) > 0).any(axis=1), False)
    changes, time = np.diff(levels), len(values) - sizes.max()
    turns = np.sum(changes[1:] * changes[:-1] < 0)
    is_smooth = turns < SMOOTH_TURNS * len(changes)
    is_bound = np.isin(levels, [np.nanmin(levels), np.nanmax(levels)])
    in_doubt = is_smooth | is_bound | others_move[starts + sizes // 2]
    fewest = np.where(in_doubt, max(DEAD_POINTS_IN_DOUBT, DEAD_SHARE_IN_DOUBT * len(values)), DEAD_POINTS)
    is_long = sizes >= np.maximum(fewest, DEAD_FACTOR * np.sort(sizes)[int(USUAL_RUNS * (len(sizes) - 1))])
    is_long &= sizes > sizes[~is_long].max(initial=0)
    pauses = np.sum(sizes[~is_long] - 1) > PAUSING_TIME * time
    has_no_noise = turns < TURNS_PER_RUN * is_long.sum() or (is_smooth and pauses)
    rests = has_no_noise or sizes[is_long].sum() - sizes.max() >= RESTING_TIME * time
    return (is_long & (not rests)).repeat(sizes)
