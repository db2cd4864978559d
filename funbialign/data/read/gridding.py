"""Putting observations on an even time grid: missing rows become gaps, uneven times are refused."""

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.core.remedies import Remedy, trying
from funbialign.core.times import DAYS_PER_MONTH, elapsed, is_axis, round_step, time_label, usual_step
from funbialign.core.units import unit_in

MOST_POINTS = 50_000_000
# How far, in steps, a time may lie from its grid point: room for rounded times and clock jitter.
TOLERANCE = 0.15
# Rounded times stray by half a unit each way, and so do the two from which the step is worked out.
ROUNDED_ENDS = 2
# Resampling interpolates across at most this many usual intervals between observations.
LONGEST_BRIDGE = 3
# An interval within this share of the usual one is a single step, with no row missing.
SINGLE_STEP = 0.4
# Monthly times keep their day of the month to within this many days, as the ends of months do.
MONTH_DAY_RANGE = 4
SHORTEST_MONTH = pd.Timedelta(days=27)
# Summer time moves clocks by an hour, so a step must be longer than this, in seconds, to follow them.
SHORTEST_LOCAL_STEP = 5400


def on_even_grid(times: pd.Index, values: np.ndarray) -> tuple[pd.Index, np.ndarray]:
    """Sort the rows by time, and insert a row of NaN for each missing one. Labels are left as they are."""
    if len(times) < 2 or not is_axis(times):
        return times, values
    times, values = in_order(times, values)
    if _follows_local_clock(times):
        return _on_local_grid(times, values)
    slots = slots_of(times)
    if slots is None:
        clock = elapsed(times)
        steps = np.diff(clock)
        odd = int(np.argmax(np.abs(np.log(steps / np.median(steps)))))
        raise InputError(
            f"the times are unevenly spaced: see the step from {time_label(times[odd])} to "
            f"{time_label(times[odd + 1])}. Resample them, or take the rows as consecutive.",
            _ways_to_even(times),
        )
    if _are_rounded(times, slots):
        span = times[-1] - times[0]
        if times.dtype.kind == "f":  # the last time is rounded too, and a round step may explain it
            round_span = float(f"{span / slots[-1]:.2g}") * slots[-1]
            span = round_span if abs(round_span - span) < _rounding(elapsed(times)) else span
        times = (times[0] + pd.Index([span]).repeat(len(slots)) * (slots / slots[-1])).rename(times.name)
    if slots[-1] + 1 == len(times):
        return times, values
    check_size(slots[-1] + 1, times)
    filled = np.full((slots[-1] + 1, *values.shape[1:]), np.nan)
    filled[slots] = values
    return _fill_times(times, slots), filled


def slots_of(times: pd.Index) -> np.ndarray | None:
    """The grid point of each of some rising times, or None if there is no even grid."""
    if len(times) < 2:
        return np.arange(len(times))
    times = times.tz_localize(None) if _follows_local_clock(times) else times
    clock = elapsed(times)
    if np.ptp(steps := np.diff(clock)) < 1e-3 * steps[0]:
        return np.arange(len(times))
    slots = _calendar_slots(times) if isinstance(times, pd.DatetimeIndex) else None
    return _slots(clock) if slots is None else slots


def _are_rounded(times: pd.Index, slots: np.ndarray) -> bool:
    """Whether they stray too far from their grid to be kept. Months and working days do so by nature."""
    clock = elapsed(times)
    is_astray = np.ptp(clock / (clock[-1] / slots[-1]) - slots) > 2 * TOLERANCE
    return is_astray and not (isinstance(times, pd.DatetimeIndex) and _calendar_slots(times) is not None)


def resampled(series: pd.Series, step: float | str, bridge: int = 0) -> pd.Series:
    """Interpolate linearly at every `step`. Long gaps stay gaps, unless they span at most `bridge` points."""
    times, values = in_order(series.index, series.to_numpy(float))
    grid = _grid(times, step)
    both = elapsed(times.append(grid))
    seen = np.isfinite(values)
    known, wanted = both[: len(times)][seen], both[len(times) :]
    if len(known) < 2:
        return pd.Series(np.nan, index=grid)
    after = np.clip(np.searchsorted(known, wanted), 1, len(known) - 1)
    bridged = known[after] - known[after - 1] <= LONGEST_BRIDGE * np.median(np.diff(known))
    bridged |= np.bincount(after)[after] <= bridge
    observed = np.isclose(wanted, [known[after - 1], known[after]], rtol=1e-12, atol=0).any(axis=0)
    inside = (wanted >= known[0]) & (wanted <= known[-1])
    estimate = np.interp(wanted, known, values[seen])
    return pd.Series(np.where(observed | (bridged & inside), estimate, np.nan), index=grid)


def averaged(series: pd.Series, step: float | str) -> pd.Series:
    """The mean over each `step`, at the time of its start. One without observations is a gap."""
    series = series.sort_index()
    grid = _grid(series.index, step)
    if isinstance(grid, pd.DatetimeIndex):
        return series.resample(step).mean()
    bins = np.searchsorted(elapsed(grid), elapsed(series.index) * (1 + 1e-12), side="right") - 1
    return series.groupby(bins).mean().reindex(range(len(grid))).set_axis(grid)


def _ways_to_even(times: pd.Index) -> list[Remedy]:
    """If no step is far longer than the usual one, only the clock is uneven."""
    ways = [
        trying("interpolated", resample=round_step(times)),
        trying("the rows as they come", consecutive=True),
    ]
    return ways[::-1] if np.diff(elapsed(times)).max() < 1.9 * usual_step(times) else ways


def in_order(times: pd.Index, values: np.ndarray) -> tuple[pd.Index, np.ndarray]:
    if times.hasnans or (times.dtype.kind == "f" and np.isinf(times).any()):
        raise InputError("some values have no time. Give them one, or remove them.")
    if times.is_monotonic_increasing and times.is_unique:
        return times, values
    order = times.argsort()
    times, values = times[order], values[order]
    repeated = np.flatnonzero(times[1:] == times[:-1])
    if len(repeated):
        raise InputError(
            f"the time {time_label(times[repeated[0]])} occurs more than once. Say what to do with repeats "
            "or, if the rows belong to different curves, which column names those."
        )
    return times, values


def _follows_local_clock(times: pd.Index) -> bool:
    """Whether the steps are even on the wall clock, as from midnight to midnight, rather than in UTC."""
    if getattr(times, "tz", None) is None or (step := usual_step(times)) < SHORTEST_LOCAL_STEP:
        return False

    def unevenness(clock: pd.Index) -> float:
        steps = np.diff(elapsed(clock)) / step
        return np.abs(steps - steps.round()).sum()

    local = times.tz_localize(None)
    return local.is_unique and unevenness(local) <= unevenness(times)


def _on_local_grid(times: pd.DatetimeIndex, values: np.ndarray) -> tuple[pd.Index, np.ndarray]:
    local = times.tz_localize(None)
    grid, values = on_even_grid(local, values)
    zoned = pd.Series(grid.tz_localize(times.tz, np.ones(len(grid), bool), "shift_forward"))
    zoned.iloc[grid.get_indexer(local)] = times  # they know in which of a repeated hour they lie
    return pd.Index(zoned, name=times.name), values


def _rounding(clock: np.ndarray) -> float:
    """The times' last decimal place, if it is well below a step, as a millisecond is at 360 Hz."""
    place = 10 ** np.floor(np.log10(np.median(np.diff(clock)) / 2) + 1e-6)
    last = (clock[-100:] - clock[-1]) / place  # which have the fewest decimals, if the digits are limited
    steps = np.diff(np.rint(last))
    return (
        place
        if np.allclose(last, np.rint(last), rtol=0, atol=1e-3) and (steps == steps.min() + 1).any()
        else 0
    )


def _slots(clock: np.ndarray) -> np.ndarray | None:
    steps = np.diff(clock)
    usual = np.quantile(steps, 0.5, method="lower")
    counts = np.rint(steps / steps[np.abs(steps / usual - 1) < SINGLE_STEP].mean())
    if not counts.min() >= 1:
        return None
    slots = np.concatenate([[0], np.cumsum(counts)])
    drift = clock / (clock[-1] / slots[-1]) - slots
    slack = max(2 * TOLERANCE, ROUNDED_ENDS * _rounding(clock) * slots[-1] / clock[-1])
    return slots.astype(np.int64) if np.ptp(drift) <= slack else None


def _calendar_slots(times: pd.DatetimeIndex) -> np.ndarray | None:
    """Grid points for months and working days, whose lengths vary."""
    local = times.tz_localize(None)
    shortest = (local[1:] - local[:-1]).min()
    if _is_monthly(local):
        months = local.to_numpy().astype("M8[M]").astype(float)
        return _slots(months - months[0])
    if _is_working_days(local) and shortest == pd.Timedelta(days=1):
        days = local.to_numpy().astype("M8[D]")
        return np.busday_count(days[0], days)
    return None


def _is_monthly(times: pd.DatetimeIndex) -> bool:
    shortest = (times[1:] - times[:-1]).min()
    return shortest >= SHORTEST_MONTH and np.ptp(times.day.to_numpy()) <= MONTH_DAY_RANGE


def _is_working_days(times: pd.DatetimeIndex) -> bool:
    daily = (times[1:] - times[:-1]).min().round("2h") >= pd.Timedelta(hours=22)
    return daily and times[-1] - times[0] > pd.Timedelta(days=14) and set(times.day_of_week) == set(range(5))


def _fill_times(times: pd.Index, slots: np.ndarray) -> pd.Index:
    """The user's own times, with those of the missing rows put in."""
    every = np.arange(slots[-1] + 1)
    before = np.searchsorted(slots, every, side="right") - 1
    beyond = every - slots[before]
    step = (times[-1] - times[0]) / slots[-1]
    if isinstance(times, pd.DatetimeIndex) and _is_monthly(times):
        months = round(step / pd.Timedelta(days=DAYS_PER_MONTH))
        dates = [
            times[i] + pd.DateOffset(months=int(k) * months) for i, k in zip(before, beyond, strict=True)
        ]
        filled = pd.DatetimeIndex(dates, name=times.name)
        return filled + pd.offsets.MonthEnd(0) if times.is_month_end.all() else filled
    if isinstance(times, pd.DatetimeIndex) and _is_working_days(times) and step < pd.Timedelta(days=2):
        days = times[before].tz_localize(None).to_numpy().astype("M8[D]")
        return times[before] + (np.busday_offset(days, beyond) - days)
    if times.dtype.kind in "iu":
        step = round(step)
    return (times[before] + pd.Index(beyond) * step).rename(times.name)


def _grid(times: pd.Index, step: float | str) -> pd.Index:
    dated = times.dtype.kind in "Mm"
    try:
        if not dated and unit_in(times.name) == "s" and str(step)[-1].isalpha():
            step = pd.Timedelta(step).total_seconds()
        size = pd.tseries.frequencies.to_offset(step) if dated else float(step)
        on_grid = times[0] + size  # a calendar step, such as MS, first moves to its own next date
        whole_step = (on_grid + size) - on_grid
        count = (times[-1] - times[0]) / whole_step
    except (ValueError, TypeError, ZeroDivisionError):
        count = np.nan
    if not 1 <= count < np.inf:
        example = "a frequency such as '15min', '1D' or 'MS'" if dated else "a positive number"
        ways = [trying(resample=round_step(times))] if is_axis(times) else []
        raise InputError(f"resample must be {example}, shorter than the time span, not {step!r}.", ways)
    check_size(count, times)
    if dated:
        make = pd.date_range if times.dtype.kind == "M" else pd.timedelta_range
        return make(times[0], times[-1], freq=size, name=times.name)
    return pd.Index(times[0] + size * np.arange(int(count + 1e-9) + 1), name=times.name)


def check_size(points: float, times: pd.Index) -> None:
    if points > MOST_POINTS:
        raise InputError(
            f"an even grid from {time_label(times[0])} to {time_label(times[-1])} would have {points:,.0f} "
            "points. Check for a mistyped time, choose a period, or resample with a longer step.",
            [trying("the rows as they come", consecutive=True)],
        )
