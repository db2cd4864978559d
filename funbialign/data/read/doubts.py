"""What may be wrong with curves that could be read: fill values, unlike steps, scattered gaps, thinning."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves
from funbialign.core.errors import listing
from funbialign.core.gaps import SHORT_GAP, gap_lengths, ways_across_gaps
from funbialign.core.remedies import Doubt, trying
from funbialign.core.times import SAME_STEP, is_axis, round_step, step_label, usual_step
from funbialign.data.read.cells import are_whole, line_runs
from funbialign.data.read.draft import Draft
from funbialign.data.read.judging import MOST_MISSING, missing_share
from funbialign.data.read.names import on_letter_case
from funbialign.options import ReadOptions

# A value is far from the others if it lies this share of their range beyond them. One that does not look like
# a code must lie farther by the second factor.
FAR, VERY_FAR = 0.5, 1000
# Such as 7777, -9900, -200, and the limits of integers.
CODE = re.compile(r"-?([789])\1+0*(\.\1+)?|-\d0*|-?(12[78]|255|3276[678]|65535|214748364[78])")
# So many of the lowest and of the highest values are looked at, if there are many more between them.
EXTREMES, FEWEST_BETWEEN = 2, 8
# So many rows above the values may be settings.
SETTING_ROWS = 5
# Short gaps are scattered if there are so many, and one in every so many points.
FEWEST_GAPS, POINTS_PER_GAP = 3, 150


def doubts_about(curves: Curves, draft: Draft, options: ReadOptions) -> list[Doubt]:
    if draft.is_on_grid and draft.origin:  # a recording's format leaves no doubt
        return []
    return [
        *(_settings_above(curves, draft) or _far_values(curves)),
        *_unlike_steps(curves),
        *(Doubt(note, []) for note in on_letter_case("curves", curves.names)),
        *_thinning(curves, draft, options),
        *(draft.doubts[:1] or _scattered_gaps(curves)),
        *_long_holes(curves),
    ]


def _scattered_gaps(curves: Curves) -> Iterator[Doubt]:
    count = int((gap_lengths(curves.values) <= SHORT_GAP).sum())
    if count >= max(FEWEST_GAPS, sum(map(len, curves.values)) / POINTS_PER_GAP):
        message = f"{count:,} short gaps are scattered over the curves. They stay gaps unless you close them."
        yield Doubt(message, ways_across_gaps(curves.values, curves.times))


def _long_holes(curves: Curves) -> Iterator[Doubt]:
    if (share := missing_share(curves)[0]) > MOST_MISSING:
        yield Doubt(
            f"{share:.0%} of the points lie in gaps. If that is unexpected, look for a mistyped time.", []
        )


def _settings_above(curves: Curves, draft: Draft) -> list[Doubt]:
    """Such as a start time and a rate: first rows that lie far from the rest, or alone are whole numbers."""
    if draft.layout not in ("columns", "single column") or len(draft.lines) < 10 * SETTING_ROWS:
        return []
    frame = next(iter(draft.frames.values()))
    first, rest = np.split(frame.to_numpy(float).reshape(len(frame), -1)[:, 0], [SETTING_ROWS])
    beyond = np.fmax(first - np.nanmax(rest), np.nanmin(rest) - first) / (np.nanmax(rest) - np.nanmin(rest))
    if not isinstance(frame.index, pd.RangeIndex) or not beyond[0] > VERY_FAR:
        return []
    is_setting = (beyond > FAR) | ((first % 1 == 0) & (np.mean(rest % 1 == 0) < 1 / 10))
    if len(draft.frames) > 1:  # the rate comes second, and is the same in every column
        is_setting[1] |= all(one.iloc[1] == first[1] for one in draft.frames.values())
    lines = line_runs(draft.lines[: int(np.append(is_setting, False).argmin())])
    return [Doubt(f"line(s) {', '.join(lines)} look like settings, and not values.", [trying(skip=lines)])]


def _far_values(curves: Curves) -> Iterator[Doubt]:
    # A value that is alone in each curve may be repeated in all together. A zero is taken at its word.
    columns = [column for values in curves.values for column in values.T]
    varied = [values for values in curves.values if len(np.unique(values[:1000])) > FEWEST_BETWEEN]
    columns += list(np.concatenate(varied).T) if len(varied) > 1 else []
    far = {value for column in columns for value in _far_in(column) if value}
    far |= {
        one[0, 0] for one in curves.values if varied and len(one) and _is_nines(one[0, 0]) and not np.ptp(one)
    }
    found = sorted(map(float, far))[:FEWEST_BETWEEN]
    if found:
        spelled = [repr(value).removesuffix(".0") for value in found]
        verb = "lies" if len(found) == 1 else "lie"
        message = f"{' and '.join(spelled)} {verb} far from all other values, and may stand for missing ones."
        yield Doubt(message, [trying(missing=spelled)])


def _far_in(column: np.ndarray) -> Iterator[float]:
    distinct, counts = np.unique(column[np.isfinite(column)], return_counts=True)
    if len(distinct) < 2 * EXTREMES + FEWEST_BETWEEN:
        return
    # Below amounts, -1 is a code. In whole numbers it may be a value, unless it is commoner than 0.
    zeros = counts[distinct == 0].sum() if are_whole(distinct) else 0
    if distinct[0] == -1 and distinct[1] >= 0 and counts[0] > 1 + zeros:
        yield -1.0
    spread = distinct[-EXTREMES - 1] - distinct[EXTREMES]
    for values, repeats in (distinct, counts), (distinct[::-1], counts[::-1]):
        for place in range(EXTREMES):
            value, leap = float(values[place]), abs(values[place + 1] - values[place])
            is_nines = _is_nines(value)
            is_code = is_nines or (repeats[place] > 1 and CODE.fullmatch(f"{value:.10g}"))
            if leap > (FAR if is_code else VERY_FAR) * spread or (is_nines and leap > abs(value) / 2):
                yield value


def _is_nines(value: float) -> bool:
    return set(f"{abs(value):g}") <= set("9.") and abs(value) >= 99


def _unlike_steps(curves: Curves) -> Iterator[Doubt]:
    axes = {
        name: axis
        for name, axis in zip(curves.names, curves.times, strict=True)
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
        f"{step_label(axes[coarsest])} for {listing([coarsest])}. The search brings them "
        "to one step, but smoothing and the paper's method count in points.",
        [*ways, trying(curves=alike)] if len(alike) <= SHORT_GAP else ways,
    )


def _thinning(curves: Curves, draft: Draft, options: ReadOptions) -> Iterator[Doubt]:
    if not options.resample or options.average:
        return
    for frame, axis in zip(draft.frames.values(), curves.times, strict=True):
        if len(axis) > 1 and is_axis(frame.index) and usual_step(axis) >= 2 * usual_step(frame.index):
            message = "resampling to a longer step passes over most values, and keeps their noise."
            yield Doubt(message, [trying("the mean over each step", average=True)])
            return
