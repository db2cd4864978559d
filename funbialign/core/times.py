"""Time axes as numbers and in words. An axis holds dates, durations, numbers or mere labels."""

import numpy as np
import pandas as pd

DAY = 86400
DAYS_PER_MONTH = 30.44
UNIT_SECONDS = {"year": 365.25 * DAY, "month": DAYS_PER_MONTH * DAY, "day": DAY, "hour": 3600, "minute": 60}
# By what share a step may differ from whole units and still be named in them. Months and years vary.
CALENDAR_SLACK, CLOCK_SLACK = 0.035, 1e-6


def is_axis(times: pd.Index) -> bool:
    """Whether the times are dates, durations or numbers, rather than labels."""
    return times.dtype.kind in "iufMm"


def usual_step(times: pd.Index) -> float:
    """In seconds, for dates and durations."""
    return float(np.median(np.diff(np.unique(elapsed(times)))))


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
        if count and abs(seconds / size / count - 1) < slack:
            return f"{count} {unit}s" if count > 1 else f"{count} {unit}"
    return f"{seconds:.6g} s"


def duration_label(points: int, times: pd.Index) -> str:
    """How long so many points last, in the data's own time."""
    if len(times) < 2 or not is_axis(times) or (times.dtype.kind in "iu" and times[1] - times[0] == 1):
        return f"{points:,} {'years' if str(times.name).casefold() == 'year' else 'points'}"
    step = usual_step(times[:1000])
    if times.dtype.kind in "iuf":
        return f"{points * step:,.4g} in {times.name or 'time'} ({points:,} points)"
    count, _, unit = step_label(times[:1000]).partition(" ")
    if unit.startswith(("month", "year")):
        return f"{points * int(count):,} {unit.removesuffix('s')}s"
    seconds = points * step
    for name in "day", "hour", "minute":
        if seconds >= 2 * UNIT_SECONDS[name]:
            return f"{round(seconds / UNIT_SECONDS[name], 1):,g} {name}s"
    return f"{round(seconds, 3):g} seconds"


def steps_label(times: pd.Index) -> str:
    """The label of an axis that counts steps from the start of a portion."""
    step = step_label(times)
    number, _, unit = step.partition(" ")
    if number != "1":
        return f"Steps of {step} from the start"
    noun = {"s": "second", "": "step"}.get(unit, unit)
    return f"{noun.title()}s from the start"


def elapsed(times: pd.Index) -> np.ndarray:
    """Time since the first entry, as plain numbers."""
    since = (times.astype(float) if times.dtype.kind == "u" else times) - times[0]
    if isinstance(since, pd.TimedeltaIndex):
        since = since / pd.Timedelta(seconds=1)
    return since.to_numpy(float)
