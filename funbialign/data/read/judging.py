"""The signs that a reading is wrong. They decide which advice is offered, and warn of what was asked for."""

import re
from collections.abc import Iterator
from itertools import islice, takewhile

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.errors import listing
from funbialign.core.remedies import Doubt, trying
from funbialign.core.times import counts_points, elapsed, is_axis
from funbialign.data.read.clocks import FEWEST_TELLING_ROWS, STEP_SLACK
from funbialign.data.read.draft import Draft
from funbialign.data.read.roles import Role

MOST_MISSING = 0.4
# A curve with fewer points than this is very short.
VERY_SHORT = 16
# A step of so many usual ones is a leap.
LEAP = 10
# So many curves, and so many points of each, are looked at.
CURVES_SEEN, POINTS_SEEN = 200, 5000
# Values follow on from each other along an axis that has at least this continuity.
CONTINUOUS = 0.6
COUNTS = "counts in even steps, like a counter or a clock"


def signs_against(curves: Curves, draft: Draft) -> list[Doubt]:
    """Each with the options that might remove it. Objects in Python are taken to be as their maker meant."""
    if not draft.origin or draft.is_on_grid:
        return []
    times = [Doubt(sign, draft.other_ways) for sign in (*_holes(curves), *_disorder(draft))]
    return [*times, *_transposition(curves, draft), *_no_measurements(curves, draft), *_same_names(curves)]


def continuity(values: np.ndarray, axis: int) -> float:
    """Near 1 if neighbours along an axis are much more alike than other pairs, and near 0 if they are not."""
    values = np.moveaxis(values, axis, 0)
    if len(values) < FEWEST_TELLING_ROWS / 2:
        return 0
    return np.nan_to_num(
        1 - np.nanmean(np.diff(values, axis=0) ** 2) / (2 * np.nanmean(np.nanvar(values, axis=0)))
    )


def _holes(curves: Curves) -> Iterator[str]:
    """Misread times scatter the values over their grid. Long stretches between long holes are real."""
    share, stretches = missing_share(curves)
    if share > MOST_MISSING and np.median(stretches) < VERY_SHORT:
        yield f"{share:.0%} of the points are missing"


def missing_share(curves: Curves) -> tuple[float, np.ndarray]:
    """With the lengths of the stretches of values. Gaps at the curves' ends do not count."""
    seen = [np.flatnonzero(np.isfinite(values).all(axis=1)) for values in curves.values[:CURVES_SEEN]]
    spanned = sum(np.ptp(places) + 1 for places in seen if len(places))
    stretches = [np.diff(np.flatnonzero(np.diff(places, prepend=-2, append=-2) != 1)) for places in seen]
    return 1 - sum(map(len, seen)) / spanned if spanned else 0, np.concatenate(stretches)


def _disorder(draft: Draft) -> Iterator[str]:
    """Rows may come in any order, but times that leap to and fro are misread, or are of several curves."""
    times = max((frame.dropna(how="all").index for frame in islice(draft.frames.values(), 3)), key=len)
    if not is_axis(times) or len(times) < FEWEST_TELLING_ROWS:
        return
    clock = elapsed(times)
    steps, in_order = np.diff(clock), np.diff(np.unique(clock))
    is_reversal = min(steps < 0, steps > 0, key=np.count_nonzero)
    if not 0 < is_reversal.sum() < len(steps) / 4:
        return
    passes = np.append(0, is_reversal.cumsum())[clock.argsort(kind="stable")]
    if is_reversal.sum() > 1 and np.count_nonzero(in_order > LEAP * np.median(in_order)) > 1:
        yield "the time runs backwards and leaps"
    elif np.mean(np.diff(passes) != 0) > 1 / 3:
        yield "the time starts again, as if for another curve"


def _transposition(curves: Curves, draft: Draft) -> Iterator[Doubt]:
    ways = [trying(layout=layout) for layout in ("rows", "columns") if draft.layout not in (layout, "long")]
    lengths = [len(values) for values in curves.values]
    if draft.layout == "FAOSTAT":
        return
    if max(lengths) < min(VERY_SHORT, len(curves)):
        yield Doubt(f"there are {len(curves):,} curves of at most {max(lengths)} points", ways)
    elif len(set(lengths)) == 1 and (
        counts_points(curves.times[0]) or (len(curves) > lengths[0] and draft.layout != "list")
    ):
        block = np.array([values[:POINTS_SEEN, 0] for values in curves.values[:CURVES_SEEN]])
        if draft.layout == "columns" and counts_points(curves.times[0]) and _is_wrapped(block):
            message = "each row goes on where the one before ends, as in the layout 'wrapped'"
            yield Doubt(message, [trying(layout="wrapped")])
        elif continuity(block, 0) > max(CONTINUOUS, 2 * continuity(block, 1)):
            yield Doubt("the values follow on from curve to curve, and not along the curves", ways)


def _is_wrapped(block: np.ndarray) -> bool:
    """Whether the steps within a row, and from its end to the next, are small beside those of a column."""
    within, onwards = np.diff(block, axis=0), block[0, 1:] - block[-1, :-1]
    largest = max(np.nanmean(within**2), np.nanmean(onwards**2))
    return (
        len(block) > 2
        and block.shape[1] >= FEWEST_TELLING_ROWS
        and 2 * largest < np.nanmean(np.diff(block) ** 2)
    )


def _no_measurements(curves: Curves, draft: Draft) -> Iterator[Doubt]:
    """Of columns. Among the many curves of other layouts, one may well be flat or empty."""
    if len(curves.channels) > 1:
        columns = dict(zip(curves.channels, np.concatenate(curves.values[:CURVES_SEEN]).T, strict=True))
    elif draft.layout in ("columns", "single column") and len(curves) <= FEWEST_TELLING_ROWS:
        columns = {str(name): values[:, 0] for name, values in zip(curves.names, curves.values, strict=True)}
    elif draft.layout == "long" and all(
        _fault_of(one[:, 0]) == COUNTS for one in curves.values[:CURVES_SEEN]
    ):
        columns = {
            next(name for name, role in draft.roles.items() if role is Role.VALUES): curves.values[0][:, 0]
        }
    else:
        return
    faults = {name: fault for name, values in columns.items() if (fault := _fault_of(values))}
    # A clock that ends before the table does is the time of the columns after it, which ours would distort.
    timed = takewhile(lambda name: faults.get(name) != COUNTS or np.isfinite(columns[name][-1]), columns)
    sound = [name for name in timed if name not in faults]
    for fault in dict.fromkeys(faults.values()):
        names = [name for name in faults if faults[name] == fault]
        yield Doubt(f"{listing(names)} {fault}", [trying(columns=sound)] if sound else [])


def _fault_of(values: np.ndarray) -> str:
    seen = values[np.isfinite(values)]
    if len(values) < FEWEST_TELLING_ROWS:
        return ""
    if len(seen) < max(2, len(values) / 20):
        return "has hardly any values"
    if not np.ptp(seen):
        return "never changes, like a setting"
    steps = np.diff(seen[:POINTS_SEEN])
    usual = np.median(steps)
    # A counter that starts again, as the milliseconds of a clock do, holds whole numbers.
    least, slack = (0.9, 1e-3) if (steps == steps.round()).all() else (0.99, STEP_SLACK)
    is_counter = usual and np.mean(np.isclose(steps, usual, rtol=slack, atol=0)) > least
    return COUNTS if is_counter else ""


def _same_names(curves: Curves) -> Iterator[Doubt]:
    names = pd.Series([re.sub(r" \(\d+\)$", "", str(name)) for name in curves.names])
    if len(names) > 2 and names.nunique() == 1:
        yield Doubt(f"all curves are named {names[0]!r}", [])
