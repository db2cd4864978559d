"""The places of a curve's points, as label files count them."""

import logging
import re

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.core.times import counts_points, elapsed, usual_step

logger = logging.getLogger(__name__)

# Numeric times are in seconds, unless their heading ends in one of these.
SECONDS_PER_UNIT = {
    "ms|msec|milliseconds?": 1e-3,
    "[uµμ]s|microseconds?": 1e-6,
    "min|minutes?": 60,
    "h|hours?": 3600,
    "days?": 86400,
}


def edges_in_seconds(times: pd.Index) -> np.ndarray:
    """When each point begins, and when the last one ends. The first begins at 0."""
    if counts_points(times):
        return np.arange(len(times) + 1.0)
    since, heading = elapsed(times), str(times.name).casefold()
    units = (size for unit, size in SECONDS_PER_UNIT.items() if re.search(rf"(^|[\W_])({unit})\W*$", heading))
    return np.append(since, since[-1] + usual_step(times)) * (
        1 if times.dtype.kind in "Mm" else next(units, 1)
    )


def seconds_after(origin: pd.Timestamp, times: pd.Index, is_start: bool) -> float:
    """When the first point is. If `origin` is the start of the measurement, later times may count from it."""
    if isinstance(times, pd.DatetimeIndex):
        return times[0].timestamp() - origin.timestamp()  # like MNE, this takes a plain clock as UTC
    if is_start and not counts_points(times) and times[0]:
        return float(edges_in_seconds(times[:1].insert(0, times[0] * 0))[1])  # from 0, in the axis's unit
    raise InputError(
        f"its onsets count from {origin}, but the curve has no dates, and may have been cropped. Give the "
        "curve its dates. Or subtract raw.first_time from the onsets, and save them as .txt without the line "
        "orig_time."
    )


def edges_in_bases(times: pd.Index) -> np.ndarray:
    """Whole-numbered times are taken as positions on a chromosome. Otherwise the points count from 0."""
    if len(times) < 2 or times.dtype.kind not in "iuf" or not np.allclose(times, np.round(times), rtol=0):
        return np.arange(len(times) + 1)
    return np.append(times, times[-1] + usual_step(times)).round().astype(int)


def warn_of_seconds(axes: list[pd.Index]) -> None:
    """Where the seconds of a label file may not be what a reader expects."""
    if any(counts_points(times) for times in axes):
        logger.warning("The curves have no times, so each point counts as one second in label files.")
    elif late := [times[0] for times in axes if times.dtype.kind in "iuf" and times[0]]:
        logger.warning(
            "Label files count seconds from a curve's first point, here from the time %g.", late[0]
        )
