"""Curves for the page: at full resolution as far as a budget allows, and compactly."""

import base64
import math
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.times import elapsed, is_axis

# Each takes 5.3 bytes of the page.
MOST_VALUES = 1_100_000
MOST_KNOTS = 20_000


def stride_for(values: int) -> int:
    """So many points are drawn as their lowest and highest, if all would not fit."""
    return 1 if values <= MOST_VALUES else math.ceil(2 * values / MOST_VALUES)


def trace(values: np.ndarray, stride: int = 1) -> dict[str, Any]:
    """One channel as float32, relative to a level and a scale with which that keeps its precision."""
    if stride > 1 and len(values):
        edges = np.arange(0, len(values), stride)
        values = np.column_stack([np.fmin.reduceat(values, edges), np.fmax.reduceat(values, edges)]).ravel()
    seen = values[np.isfinite(values)]
    level = float(np.median(seen)) if len(seen) else 0.0
    scale = float(np.abs(seen - level).max(initial=0)) or 1.0
    packed = ((values - level) / scale).astype("<f4").tobytes()
    return {"level": level, "scale": scale, "values": base64.b64encode(packed).decode()}


def time_axis(times: pd.Index, curves_drawn: int) -> dict[str, Any]:
    """The times at the points where their step changes. Dates are local, in milliseconds."""
    if isinstance(times, pd.DatetimeIndex) and len(times):
        local = times.tz_localize(None)
        since_1970 = (local[0] - pd.Timestamp(0, unit="s")).total_seconds()
        kind, clock = "date", 1000 * (since_1970 + elapsed(local))
    elif isinstance(times, pd.TimedeltaIndex):
        kind, clock = "number", times.total_seconds().to_numpy()
    else:
        kind, clock = "number", times.to_numpy(float) if is_axis(times) else np.arange(float(len(times)))
    steps = np.diff(clock)
    changes = np.flatnonzero(~np.isclose(steps[1:], steps[:-1], rtol=1e-3, atol=0)) + 1
    changes = changes[:: math.ceil(len(changes) * curves_drawn / MOST_KNOTS) or 1]
    knots = np.unique([0, *changes, len(clock) - 1]) if len(clock) else np.zeros(0, int)
    return {"kind": kind, "points": knots.tolist(), "times": clock[knots].tolist()}
