"""Curves for the page: at full resolution as far as a budget allows, and compactly."""

import base64
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.drawing import cut_off
from funbialign.core.tables import evenly
from funbialign.core.times import elapsed, is_axis

# Each takes 5.3 bytes of the page.
MOST_VALUES = 1_100_000
MOST_KNOTS = 100_000


def stride_for(values: int) -> int:
    """So many points are drawn as their lowest and highest, if all would not fit."""
    return 1 if values <= MOST_VALUES else math.ceil(2 * values / MOST_VALUES)


def trace(values: np.ndarray, stride: int = 1) -> dict[str, Any]:
    """One channel as float32, relative to a level and a scale. Only glitches lie farther than that."""
    seen = cut_off(values[np.isfinite(values)])
    level = float(np.median(seen)) if len(seen) else 0.0
    scale = float(np.abs(seen - level).max(initial=0)) or 1.0
    if stride > 1 and len(values):
        edges = np.arange(0, len(values), stride)
        values = np.column_stack([np.fmin.reduceat(values, edges), np.fmax.reduceat(values, edges)]).ravel()
    packed = ((values - level) / scale).clip(-1e38, 1e38).astype("<f4").tobytes()
    return {"level": level, "scale": scale, "values": base64.b64encode(packed).decode()}


def time_axes(axes: Sequence[pd.Index]) -> tuple[list[dict[str, Any]], list[int]]:
    """The distinct ones, and which of them each curve has."""
    keys = [(str(times.dtype), pd.util.hash_pandas_object(times).to_numpy().tobytes()) for times in axes]
    distinct = dict(zip(keys, axes, strict=True))
    places = list(map(list(distinct).index, keys))
    return [_time_axis(times, MOST_KNOTS // len(distinct)) for times in distinct.values()], places


def _time_axis(times: pd.Index, most_knots: int) -> dict[str, Any]:
    """Where the points are drawn, at those where the step changes. Dates are local, in milliseconds.

    Times with a zone also have their `instants` in UTC, and the `offsets` of their clocks in minutes.
    """
    more = {}
    if isinstance(times, pd.DatetimeIndex) and len(times):
        kind, clock = "date", _milliseconds(times.tz_localize(None))
        if times.tz is not None:
            more = {"instants": _milliseconds(times.tz_convert(None))}
            more["offsets"] = np.round((clock - more["instants"]) / 60_000)
            clock = _only_forwards(clock)
    elif isinstance(times, pd.TimedeltaIndex):
        kind, clock = "number", times.total_seconds().to_numpy()
    else:
        kind, clock = "number", times.to_numpy(float) if is_axis(times) else np.arange(float(len(times)))
    steps = np.diff(clock)
    is_change = ~np.isclose(steps[1:], steps[:-1], rtol=1e-3, atol=0)
    if more:
        is_shifted = np.diff(more["offsets"]) != 0
        is_change |= is_shifted[1:] | is_shifted[:-1]
    changes = np.flatnonzero(is_change) + 1
    is_rough, changes = len(changes) > most_knots, changes[evenly(len(changes), most_knots)]
    knots = np.unique([0, *changes, len(clock) - 1]) if len(clock) else np.zeros(0, int)
    axis = {"kind": kind, "isRough": is_rough, "points": knots.tolist(), "times": clock[knots].tolist()}
    labels = {} if is_axis(times) else {"labels": list(map(str, times))}
    return axis | labels | {name: values[knots].tolist() for name, values in more.items()}


def _milliseconds(times: pd.DatetimeIndex) -> np.ndarray:
    return 1000 * ((times[0] - pd.Timestamp(0, unit="s")).total_seconds() + elapsed(times))


def _only_forwards(clock: np.ndarray) -> np.ndarray:
    """When the clocks go back, both passes through the repeated hour share its place."""
    is_once = np.append(True, clock[1:] > np.maximum.accumulate(clock)[:-1])
    is_once &= np.append(clock[:-1] < np.minimum.accumulate(clock[::-1])[::-1][1:], True)
    points = np.arange(len(clock))
    if is_once[[0, -1]].all():
        return np.interp(points, points[is_once], clock[is_once])
    return clock[0] + points * np.median(np.diff(clock))
