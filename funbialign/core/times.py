"""Time axes as numbers and in words. An axis holds dates, durations, numbers or mere labels."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from funbialign.core.units import per_unit, plural_unit, unit_in, with_unit

DAY = 86400
DAYS_PER_MONTH = 30.44
UNIT_SECONDS = {"year": 365.25 * DAY, "month": DAYS_PER_MONTH * DAY, "day": DAY, "hour": 3600, "minute": 60}
# The units that a heading may state, in seconds.
STATED_SECONDS = {"ms|millisec.*": 1e-3, "s|sec.*": 1, "min.*": 60, "h|hours?": 3600}
# From these numbers on, a duration and a whole axis are given in a larger unit than the stated one.
LONG_DURATION = 1000
LONG_AXIS = 100_000
# By what share a step may differ from whole units and still be named in them. Months and years vary.
CALENDAR_SLACK, CLOCK_SLACK = 0.035, 1e-6
# Steps within this factor of each other are the same.
SAME_STEP = 1.15
# Curves whose steps differ by less than this share are searched as they are.
STEP_SLACK = 0.005
# Steps to suggest, as pandas writes them, in seconds.
ROUND_STEPS = {
    f"{count}{unit}": count * size
    for unit, size, counts in [
        ("ms", 1e-3, (1, 2, 4, 5, 8, 10, 20, 25, 40, 50, 100, 200, 250, 500)),
        ("s", 1, (1, 2, 3, 4, 5, 6, 10, 15, 20, 30)),
        ("min", 60, (1, 2, 3, 4, 5, 6, 10, 15, 20, 30)),
        ("h", 3600, (1, 2, 3, 4, 6, 8, 12)),
        ("D", DAY, (1, 2, 3, 4, 5, 7, 10, 14)),
    ]
    for count in counts
} | {"MS": DAYS_PER_MONTH * DAY, "QS": 3 * DAYS_PER_MONTH * DAY, "YS": 12 * DAYS_PER_MONTH * DAY}
# Curves share their time axis if the longest, and the typical one, fill these shares of it.
LONGEST_FILLS, TYPICAL_FILLS = 0.95, 0.25


def is_axis(times: pd.Index) -> bool:
    """Whether the times are dates, durations or numbers, rather than labels."""
    return times.dtype.kind in "iufMm"


def usual_step(times: pd.Index) -> float:
    """In seconds, for dates and durations."""
    return float(np.median(np.diff(np.unique(elapsed(times)))))


def steps_of(axes: Sequence[pd.Index]) -> np.ndarray:
    """The mean of each curve's single steps, since months differ. Times of another kind give none."""
    longest = max(axes, key=len)
    if counts_points(longest):
        return np.ones(len(axes))
    steps = np.full(len(axes), np.nan)
    for place, times in enumerate(axes):
        if not counts_points(times) and (
            (times.dtype.kind in "Mm") == (longest.dtype.kind in "Mm")
            or (_is_in_seconds(times) and _is_in_seconds(longest))
        ):
            single = np.diff(elapsed(times))
            steps[place] = single[single < 1.5 * np.median(single)].mean()
    return steps


def _is_in_seconds(times: pd.Index) -> bool:
    return times.dtype.kind in "Mm" or unit_in(times.name) == "s"


def densities_of(axes: Sequence[pd.Index]) -> np.ndarray:
    """How many points each curve has in the *common step*, which is the middle one of all curves' steps."""
    steps = steps_of(axes)
    densities = np.nanquantile(steps, 1 / 2, method="lower") / steps
    return np.where(np.abs(densities - 1) > STEP_SLACK, densities, 1)


def axis_of_lengths(axes: Sequence[pd.Index]) -> pd.Index:
    """The longest that has the common step. A motif's length counts its points."""
    return max(
        (times for times, density in zip(axes, densities_of(axes), strict=True) if density == 1), key=len
    )


def round_step(times: pd.Index) -> str:
    """A value for `resample` that is near the usual step."""
    step = usual_step(times)
    if times.dtype.kind in "iuf":
        return np.format_float_positional(step, 2, fractional=False, trim="-")
    return min(ROUND_STEPS, key=lambda name: abs(np.log(ROUND_STEPS[name] / step)))


def time_label(time: object) -> str:
    if isinstance(time, pd.Timestamp) and time == time.normalize():
        return time.strftime("%Y-%m-%d")
    return f"{time:.12g}" if isinstance(time, float) else str(time)


def step_label(times: pd.Index) -> str:
    """The step of an even grid, in words."""
    if len(times) < 2 or not is_axis(times):
        return "1"
    step = (times[1:] - times[:-1]).to_series().median()
    if not isinstance(step, pd.Timedelta):
        return f"{step:.6g}"
    seconds = step.total_seconds()
    for unit, size in UNIT_SECONDS.items():
        count = round(seconds / size)
        slack = CALENDAR_SLACK if size > DAY else CLOCK_SLACK
        if count and abs(seconds - count * size) < min(slack * seconds, 3 * DAY):
            return f"{count} {unit}s" if count > 1 else f"{count} {unit}"
    return f"{seconds:.6g} s"


def duration_label(points: int, times: pd.Index) -> str:
    """How long so many points last, in the data's own time."""
    step, unit = _step_in_unit(points, times)
    number = points * step if step % 1 == 0 else float(f"{points * step:.3g}")
    return f"{number:,.12g} {unit}" + f" ({points:,} points)" * unit.startswith("units of")


def offsets_axis(times: pd.Index, points: int) -> tuple[float, str]:
    """For so many points counted from their start: the size of a step on their axis, and its label."""
    step, unit = _step_in_unit(points, times)
    if unit.startswith("units of"):
        return step, f"{times.name or 'Time'} from the start"
    if times.dtype.kind in "Mm" or unit == "points":
        return step, f"{unit.replace('point', 'step').title()} from the start"
    return step, f"Time from the start ({unit})"


def _step_in_unit(points: int, times: pd.Index) -> tuple[float, str]:
    """The step, in a unit that suits so many of them."""
    count, _, calendar = step_label(times[:1000]).partition(" ")
    if counts_points(times) or (times.dtype.kind in "iu" and count == "1" and not unit_in(times.name)):
        return 1, "points"
    if calendar.startswith(("month", "year")):
        return int(count), f"{calendar.removesuffix('s')}s"
    step = usual_step(times[:1000])
    unit, size = span_unit(points * step, times)
    return step / size, unit


def span_unit(span: float, times: pd.Index) -> tuple[str, float]:
    """A unit in which a span of the numbers of `elapsed` reads well, in the plural, and its size in those."""
    stated = unit_in(times.name).casefold()
    own = next((size for form, size in STATED_SECONDS.items() if re.fullmatch(form, stated)), 0)
    own = 1 if times.dtype.kind in "Mm" else own * (span >= LONG_DURATION and is_axis(times))
    if not own:
        return plural_unit(duration_unit([times])[0]), 1
    unit = next(
        (name for name in ("day", "hour", "minute") if span * own >= 2 * UNIT_SECONDS[name]), "second"
    )
    return f"{unit}s", UNIT_SECONDS.get(unit, 1) / own


def axis_label(times: pd.Index) -> str:
    """Of times that are not dates."""
    return "Time (s)" if times.dtype.kind == "m" else with_unit(times.name or "Time")


def scaled_axis(axes: Sequence[pd.Index]) -> tuple[str, float]:
    """The label of the axis on which whole curves are drawn, and the size of its unit. Dates need neither."""
    times = max(axes, key=len)
    if began_apart(axes):
        unit, size = time_unit(axes)
        return f"Time since each curve's start, in {plural_unit(per_unit(unit))}", size
    if times.dtype.kind == "M":
        return "", 1
    span = elapsed(times)[-1] if is_axis(times) else 0
    unit, size = span_unit(span, times) if span >= LONG_AXIS else ("", 1)
    return axis_label(times) if size == 1 else f"Time ({unit})", size


def elapsed(times: pd.Index) -> np.ndarray:
    """Time since the first entry, as plain numbers."""
    if times.dtype.kind in "Mm":
        ticks = times.asi8
        return (ticks - ticks[0]) / (np.timedelta64(1, "s") / np.timedelta64(1, times.unit))
    numbers = times.to_numpy(float if times.dtype.kind == "u" else None)
    return (numbers - numbers[0]).astype(float, copy=False)


def time_unit(axes: Sequence[pd.Index]) -> tuple[str, float]:
    """A unit for long durations, and its size in the numbers of `elapsed`. It follows from the step alone."""
    times = max(axes, key=len)
    if times.dtype.kind in "Mm" and len(times) > 1:
        step = usual_step(times[:1000])
        unit = "minute" if step < 1 else "hour" if step < 60 else "day" if step < 0.9 * DAY else "year"
        return unit, UNIT_SECONDS[unit]
    return ("point" if counts_points(times) else f"unit of {times.name or 'time'}"), 1


def duration_unit(axes: Sequence[pd.Index]) -> tuple[str, float]:
    """As `time_unit`, for the duration of an event."""
    times = max(axes, key=len)
    if times.dtype.kind in "Mm" and len(times) > 1:
        step = usual_step(times[:1000])
        unit = next((name for name in ("day", "hour", "minute") if step > 0.9 * UNIT_SECONDS[name]), "second")
        return unit, UNIT_SECONDS.get(unit, 1)
    unit = time_unit(axes)[0]
    return (unit if unit == "point" else unit_in(times.name) or unit), 1


def counts_points(times: pd.Index) -> bool:
    """Whether an axis says nothing about the step: it has labels, or only numbers its points."""
    return (
        len(times) < 2
        or not is_axis(times)
        or (times.name is None and usual_step(times[:1000]) == 1 and times.dtype.kind in "iu")
    )


def began_apart(axes: Sequence[pd.Index]) -> bool:
    """Whether curves are recordings from different times, which are best drawn from each one's start."""
    axes = [times for times in axes if len(times) > 1]
    if len(axes) < 2 or len({times.dtype.kind for times in axes}) > 1 or not is_axis(axes[0]):
        return False
    whole = max(times[-1] for times in axes) - min(times[0] for times in axes)
    shares = [(times[-1] - times[0]) / whole for times in axes]
    begin_together = len({times[0] for times in axes}) == 1
    return not begin_together and bool(max(shares) < LONGEST_FILLS or np.median(shares) < TYPICAL_FILLS)
