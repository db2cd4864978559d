"""What may be wrong with curves that could be read: fill values, unlike steps, scattered gaps, thinning."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from funbialign.errors import listing
from funbialign.reading.assembly import gaps_of
from funbialign.reading.draft import Doubt, Draft, Grid
from funbialign.reading.options import ReadOptions
from funbialign.remedies import Remedy, trying
from funbialign.timegrid import DAY, is_axis, round_step, step_label, usual_step

# A value is far from the others if it lies this share of their range beyond them. One that occurs only once
# must be all nines, or lie farther by the second factor.
FAR, FAR_IF_ALONE = 0.5, 1000
# So many of the lowest and of the highest values are looked at, if there are many more between them.
EXTREMES, FEWEST_BETWEEN = 2, 8
# Steps within this factor of each other are the same.
SAME_STEP = 1.15
# Gaps are scattered if they are at most this long, and more than so many come within the given points.
SHORT_GAP, FEWEST_GAPS, POINTS_PER_GAP = 12, 3, 150
LONGEST_HOLIDAY = 5


def doubts_about(grid: Grid, draft: Draft, options: ReadOptions) -> list[Doubt]:
    return [
        *_far_values(grid),
        *_unlike_steps(grid),
        *_thinning(grid, draft, options),
        *_scattered_gaps(grid),
    ]


def ways_across_gaps(values: Sequence[np.ndarray], times: Sequence[pd.Index]) -> list[Remedy]:
    lengths = _gap_lengths(values)
    short = lengths[lengths <= SHORT_GAP]
    if not len(short):
        return []
    longest = int(short.max())
    ways = [trying(f"interpolates across {len(short):,} of {len(lengths):,} gaps", bridge=longest)]
    if lengths.max() <= LONGEST_HOLIDAY and all(map(_has_weekends, values, times)):
        ways.insert(0, trying("as trading days, whose dates are kept", consecutive=True))
    return ways


def _gap_lengths(values: Sequence[np.ndarray]) -> np.ndarray:
    return np.concatenate([np.diff(gaps_of(np.isnan(curve).any(axis=1))).ravel() for curve in values])


def _has_weekends(values: np.ndarray, times: pd.Index) -> bool:
    if not isinstance(times, pd.DatetimeIndex) or len(times) < 2 or round(usual_step(times) / DAY, 1) != 1:
        return False
    return times[np.isfinite(values).any(axis=1)].day_of_week.nunique() < 7


def _scattered_gaps(grid: Grid) -> Iterator[Doubt]:
    count = int((_gap_lengths(grid.values) <= SHORT_GAP).sum())
    if count >= max(FEWEST_GAPS, sum(map(len, grid.values)) / POINTS_PER_GAP):
        message = f"{count:,} short gaps cut the curves into pieces, and the paper's method cannot span one."
        yield Doubt(message, ways_across_gaps(grid.values, grid.times))


def _far_values(grid: Grid) -> Iterator[Doubt]:
    # A value that is alone in each curve may be repeated in all together.
    columns = [column for values in grid.values for column in values.T]
    varied = [values for values in grid.values if len(np.unique(values[:1000])) > FEWEST_BETWEEN]
    columns += list(np.concatenate(varied).T) if len(varied) > 1 else []
    found = sorted({value for column in columns for value in _far_in(column)})[:FEWEST_BETWEEN]
    if found:
        spelled = [repr(value).removesuffix(".0") for value in found]
        verb = "lies" if len(found) == 1 else "lie"
        message = f"{' and '.join(spelled)} {verb} far from all other values, and may stand for missing ones."
        yield Doubt(message, [trying(missing=spelled)])


def _far_in(column: np.ndarray) -> Iterator[float]:
    distinct, counts = np.unique(column[np.isfinite(column)], return_counts=True)
    if len(distinct) < 2 * EXTREMES + FEWEST_BETWEEN:
        return
    spread = distinct[-EXTREMES - 1] - distinct[EXTREMES]
    for values, repeats in (distinct, counts), (distinct[::-1], counts[::-1]):
        for place in range(EXTREMES):
            value, leap = float(values[place]), abs(values[place + 1] - values[place])
            is_nines = set(f"{abs(value):g}") <= set("9.") and abs(value) >= 99
            is_far = leap > (FAR if repeats[place] > 1 or is_nines else FAR_IF_ALONE) * spread
            if is_far or (is_nines and leap > abs(value) / 2):
                yield value


def _unlike_steps(grid: Grid) -> Iterator[Doubt]:
    axes = {
        name: axis
        for name, axis in zip(grid.names, grid.times, strict=True)
        if is_axis(axis) and len(axis) > 1
    }
    steps = {name: usual_step(axis[:1000]) for name, axis in axes.items()}
    if not steps or max(steps.values()) < SAME_STEP * min(steps.values()):
        return
    finest, coarsest = min(steps, key=steps.__getitem__), max(steps, key=steps.__getitem__)
    alike = [str(name) for name in steps if steps[name] < SAME_STEP * steps[finest]]
    ways = [trying(resample=round_step(axes[coarsest]), average=True)]
    yield Doubt(
        f"the curves have different steps: {step_label(axes[finest])} for {listing([finest])}, and "
        f"{step_label(axes[coarsest])} for {listing([coarsest])}. They are compared point by point.",
        [*ways, trying(curves=alike)] if len(alike) <= SHORT_GAP else ways,
    )


def _thinning(grid: Grid, draft: Draft, options: ReadOptions) -> Iterator[Doubt]:
    if not options.resample or options.average:
        return
    for frame, axis in zip(draft.frames.values(), grid.times, strict=True):
        if len(axis) > 1 and is_axis(frame.index) and usual_step(axis) >= 2 * usual_step(frame.index):
            message = "resampling to a longer step passes over most values, and keeps their noise."
            yield Doubt(message, [trying("the mean over each step", average=True)])
            return
