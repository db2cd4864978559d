"""Removing trend and season with STL, as a step of its own before discovery. Gaps stay gaps."""

import logging
import math
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.curves import Curves, CurvesLike
from funbialign.core.errors import InputError, concerning, unknown
from funbialign.core.gaps import bridged
from funbialign.core.sensors import rounding_of, without_dead_sensors
from funbialign.core.times import CALENDAR_SLACK, DAY, UNIT_SECONDS, usual_step
from funbialign.data.curves import as_curves

logger = logging.getLogger(__name__)

PARTS = ("trend", "season")
YEAR, MONTH, WEEK = UNIT_SECONDS["year"], UNIT_SECONDS["month"], 7 * DAY
# Plain numbers in this range are taken for years.
FIRST_YEAR, LAST_YEAR = 1500, 2200
SHORTEST_PERIOD = 2
# With two cycles, what is left of one is the mirror image of the other.
FEWEST_CYCLES = 3
# The season is averaged over about as many cycles as a climate normal, so that no single event shapes it.
SEASON_CYCLES = 31
# The trend's span, in periods: events that last a period or two stay out of it.
TREND_CYCLES = 10
# The trend's span without a period, as a share of the longest curve.
TREND_SHARE = 0.25
# A local line through fewer points follows every wiggle.
SHORTEST_TREND = 11
# STL fits each smoother at this many points per span, and interpolates between them.
FITS_PER_SPAN = 5
ROBUST_ROUNDS = 2
# How often gaps are filled again, with the season found so far.
REFILLS = 4


def remove(curves: CurvesLike, parts: str | Iterable[str], *, period: float | None = None) -> Curves:
    """Subtract the trend, the season or both from every curve and channel, with STL.

    Parameters
    ----------
    curves
        Arrays, lists, tables or `Curves`: anything that `Curves.of` takes.
    parts
        "trend", "season", or a list of them. The level goes with the trend, a local line over 10 periods or,
        without a period, over a quarter of the longest curve.
    period
        The season's length in points, which need not be whole. By default it comes from the times.

    Returns
    -------
    Curves
        On the same grids, with the same gaps.

    Raises
    ------
    InputError
        If the times show no period, or a curve has fewer than three cycles.

    Examples
    --------
    >>> from funbialign.data import remove
    >>> remove([1, 5, 3] * 4, "season", period=3).values[0].ravel().round(6)
    array([3., 3., 3., 3., 3., 3., 3., 3., 3., 3., 3., 3.])
    """
    chosen = checked_parts(parts, period)
    data = as_curves(curves)
    if not chosen:
        return data
    data = without_dead_sensors(data)  # whose constants would turn into the inverse of the season
    longest = max(map(len, data.values))
    periods = [float(period)] * len(data) if period else _periods(data)
    results, notes = [], []
    for name, values, cycle in zip(data.names, data.values, periods, strict=True):
        if cycle and not period and "season" not in chosen and longest < FEWEST_CYCLES * cycle:
            cycle = None  # the times suggest a season that these curves are too short to have
        span = _odd(TREND_CYCLES * cycle if cycle else max(TREND_SHARE * longest, SHORTEST_TREND))
        with concerning(f"curve {name!r}"):
            results.append(np.column_stack([_without(series, chosen, cycle, span) for series in values.T]))
        note = f"a period of {cycle:.5g} points" if cycle else "no period"
        notes.append(f"{note} and a trend over {span:,} points" if "trend" in chosen else note)
    removed = " and ".join(chosen)
    for note in dict.fromkeys(notes):
        logger.info("Removed the %s, with %s.", removed, note)
    unit = f"{data.unit or 'Value'}, {removed} removed"
    done = "remove", {"parts": chosen, "period": period and float(period)}
    raw = tuple(one - old + new for one, old, new in zip(data.unsmoothed, data.values, results, strict=False))
    return replace(
        data,
        values=tuple(results),
        unit=unit,
        preparation=(*data.preparation, done),
        unsmoothed=raw,
        rounding=tuple(rounding_of(data).max(axis=0).tolist()),
    )


def checked_parts(parts: str | Iterable[str], period: float | None) -> list[str]:
    """The parts, each once and in a fixed order."""
    named = list(parts) if isinstance(parts, Iterable) and not isinstance(parts, str) else [parts]
    for part in named:
        if part not in PARTS:
            raise unknown("part to remove called", part, PARTS)
    if period is not None and not (isinstance(period, Real) and SHORTEST_PERIOD <= float(period) < np.inf):
        raise InputError(f"period must be a number of points, at least {SHORTEST_PERIOD}, not {period!r}.")
    return [part for part in PARTS if part in named]


def _periods(curves: Curves) -> list[float | None]:
    """The period that each curve's times suggest. The longest curve chooses between week and year for all."""
    dated = [times for times in curves.times if times.dtype.kind == "M" and len(times)]
    duration = max(((times[-1] - times[0]).total_seconds() for times in dated), default=0)
    several_years = duration + DAY >= FEWEST_CYCLES * 365 * DAY
    periods = [_period(times, several_years) for times in curves.times]
    return [period if period and period >= SHORTEST_PERIOD else None for period in periods]


def _period(times: pd.Index, several_years: bool) -> float | None:
    if len(times) < 2 or times.dtype.kind not in "fMm":
        return None
    step = (times[-1] - times[0]) / (len(times) - 1)
    if times.dtype.kind == "f":
        in_years = times[0] >= FIRST_YEAR and times[-1] <= LAST_YEAR
        return _whole_if_near(1 / step, len(times)) if in_years else None
    seconds = step.total_seconds()
    if not seconds:  # a step below a microsecond
        return None
    if round(DAY / seconds) >= SHORTEST_PERIOD:
        return _whole_if_near(DAY / seconds, len(times))
    if times.dtype.kind == "m":  # durations have no calendar
        return None
    if abs(usual_step(times) / DAY - 1) < CALENDAR_SLACK:
        week = times.day_of_week.nunique() if len(times) > 7 else 7  # 5 for working days
        return week * YEAR / WEEK if several_years else week
    months = round(seconds / MONTH)
    if months and abs(seconds / MONTH / months - 1) < CALENDAR_SLACK and np.ptp(times.day.to_numpy()) < 7:
        return 12 / months
    return YEAR / seconds


def _whole_if_near(period: float, points: int) -> float:
    """Rounded, if that moves the last cycle by less than half a point: times are often rounded themselves."""
    return round(period) if abs(period - round(period)) * points / period < 0.5 else period


def _without(series: np.ndarray, parts: list[str], period: float | None, span: int) -> np.ndarray:
    seen = np.flatnonzero(np.isfinite(series))
    result = series.copy()
    if not len(seen):
        return result
    inner = result[seen[0] : seen[-1] + 1]
    season = np.zeros(len(inner))
    if period and len(inner) >= int(FEWEST_CYCLES * period):
        season = _season(inner, period)
    elif "season" in parts and period:
        raise InputError(
            f"it spans {len(inner):,} points, and a season of {period:.5g} needs {FEWEST_CYCLES} cycles, or "
            f"{int(FEWEST_CYCLES * period):,} points. Give a shorter period, or leave the curve out."
        )
    elif "season" in parts:
        raise InputError(
            "its times do not show how long a season is. Give period, in points: 12 for months in a year."
        )
    if "trend" in parts:
        inner -= _trend(inner - season, span)
    if "season" in parts:
        inner -= season
    return result


def _season(series: np.ndarray, period: float) -> np.ndarray:
    # STL needs a whole period, so it runs on a slightly finer grid that has one.
    whole = math.ceil(period)
    points = np.arange(len(series))
    finer = np.arange(math.ceil(points[-1] * whole / period) + 1) * period / whole
    # The usual short trend takes up slow events, which could otherwise leak into the season.
    span = _odd(1.5 * whole / (1 - 1.5 / SEASON_CYCLES))
    season = np.zeros(len(series))
    refills = REFILLS if np.isnan(series).any() else 0
    for robust in [False] * refills + [True]:
        filled = bridged((series - season)[:, None])[:, 0] + season
        fit = _stl(_resampled(filled, points, finer), whole, span, robust)
        season = _resampled(fit.seasonal, finer, points)
    return season


def _trend(series: np.ndarray, span: int) -> np.ndarray:
    """STL's trend. The season is gone already, so the shortest period stands in for it."""
    filled = bridged(series[:, None])[:, 0]
    if len(series) < SHORTEST_TREND:
        points = np.arange(len(series))
        return np.polyval(np.polyfit(points, filled, min(1, len(series) - 1)), points)
    return _stl(filled, SHORTEST_PERIOD, span, robust=False).trend


def _stl(series: np.ndarray, period: int, trend_span: int, robust: bool) -> Any:
    from statsmodels.tsa.seasonal import STL

    spans = {"seasonal": SEASON_CYCLES, "trend": trend_span, "low_pass": _odd(period + 1)}
    jumps = {f"{name}_jump": math.ceil(span / FITS_PER_SPAN) for name, span in spans.items()}
    model = STL(series, period, seasonal_deg=0, **spans, **jumps)
    inner, outer = (1, ROBUST_ROUNDS) if robust else (2, 0)
    return model.fit(inner_iter=inner, outer_iter=outer)


def _resampled(series: np.ndarray, old: np.ndarray, new: np.ndarray) -> np.ndarray:
    """By a cubic spline, since straight lines would blunt the season's peaks."""
    from scipy.interpolate import CubicSpline

    return series if np.array_equal(old, new) else CubicSpline(old, series)(new)


def _odd(span: float) -> int:
    """The next odd number, as STL asks of a span."""
    return math.ceil(span) // 2 * 2 + 1
