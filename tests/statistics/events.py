"""Curves with a given number of events."""

import numpy as np

from benchmarks.cohorts import EVENT
from funbialign import match


def with_events(count, points=400, size=1.0, level=0.0):
    curve = np.full(points, level, float)
    for start in 10 + 30 * np.arange(count):
        curve[start : start + len(EVENT)] += size * EVENT
    return curve


def counted(counts, **options):
    return match(
        EVENT, {f"S{i}": with_events(count) for i, count in enumerate(counts)}, stretch=False, **options
    )
