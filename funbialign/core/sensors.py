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
    still = [np.nansum(np.abs(np.diff(one, axis=0, append=one[-1:])), axis=1) == 0 for one in raw]
    by_channel = [_dead_points([one[:, row] for one in raw], still) for row in range(len(curves.channels))]
    dead = [np.column_stack(own) for own in zip(*by_channel, strict=True)]
    if warn and (names := [name for name, own in zip(curves.names, dead, strict=True) if own.any()]):
        logger.warning(
            "For %s in %s, the value stays constant much longer than it does elsewhere, as if the sensor "
            "were off. These are taken for gaps, and do not count as observed time.",
            counted(sum(int(own.any(axis=1).sum()) for own in dead), "point"),
            listing(names, 5),
        )
    values = (np.where(own, np.nan, one) for one, own in zip(curves.values, dead, strict=True))
    return replace(curves, values=tuple(values))


def _dead_points(curves: list[np.ndarray], still: list[np.ndarray]) -> list[np.ndarray]:
    """Of one channel. A curve that never changes is dead if the others seldom rest."""
    held, known = np.array([((np.diff(one) == 0).sum(), np.isfinite(np.diff(one)).sum()) for one in curves]).T
    varies = held < known
    seldom_rests = held[varies].sum() < RESTING_TIME * known[varies].sum()
    return [
        np.zeros(len(one), bool)
        if count < DEAD_POINTS
        else _dead_runs(one, is_still)
        if does
        else np.isfinite(one) & seldom_rests
        for one, is_still, count, does in zip(curves, still, held, varies, strict=True)
    ]


def _dead_runs(values: np.ndarray, is_still: np.ndarray) -> np.ndarray:
    """A point `is_still` if no channel changes after it."""
    starts = np.flatnonzero(np.diff(values, prepend=np.nan) != 0)
    sizes, levels = np.diff(starts, append=len(values)), values[starts]
    changes, time = np.diff(levels), len(values) - sizes.max()
    turns = np.sum(changes[1:] * changes[:-1] < 0)
    is_smooth, is_bound = (
        turns < SMOOTH_TURNS * len(changes),
        np.isin(levels, [np.nanmin(levels), np.nanmax(levels)]),
    )
    in_doubt = is_smooth | is_bound | ~is_still[starts + sizes // 2]
    fewest = np.where(in_doubt, max(DEAD_POINTS_IN_DOUBT, DEAD_SHARE_IN_DOUBT * len(values)), DEAD_POINTS)
    is_long = sizes >= np.maximum(fewest, DEAD_FACTOR * np.quantile(sizes, USUAL_RUNS, method="lower"))
    is_long &= sizes > sizes[~is_long].max(initial=0)
    pauses = np.sum(sizes[~is_long] - 1) > PAUSING_TIME * time
    has_no_noise = turns < TURNS_PER_RUN * is_long.sum() or (is_smooth and pauses)
    rests = has_no_noise or sizes[is_long].sum() - sizes.max() >= RESTING_TIME * time
    return (is_long & (not rests)).repeat(sizes)
