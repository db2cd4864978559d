"""Telling a time zone from the times themselves."""

from datetime import timezone, tzinfo
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

# One zone for each common rule of summer time.
COMMON_ZONES = (
    *("Europe/Berlin", "Europe/London", "Europe/Athens"),
    *("America/New_York", "America/Chicago", "America/Denver", "America/Los_Angeles"),
    *("Australia/Sydney", "Australia/Adelaide", "Pacific/Auckland", "America/Sao_Paulo", "America/Santiago"),
)


def zone_with_offsets(instants: pd.DatetimeIndex, offsets: np.ndarray) -> tzinfo:
    """A zone that has these offsets at these instants or, failing that, the first offset for all."""
    changes = np.flatnonzero(offsets[1:] != offsets[:-1])
    telling = np.concatenate([changes, changes + 1])
    for name in (*COMMON_ZONES, *sorted(available_timezones())) if len(changes) else ():
        if all(_has_offsets(instants[rows], name, offsets[rows]) for rows in (telling[:9], slice(None))):
            return instants[:1].tz_convert(name).tz
    return timezone(pd.Timedelta(offsets[0]).to_pytimedelta())


def zones_that_repeat(times: pd.DatetimeIndex) -> list[str]:
    """Common zones whose clocks show each of these times twice."""
    return [name for name in COMMON_ZONES if times.tz_localize(name, "NaT", "shift_forward").isna().all()]


def _has_offsets(instants: pd.DatetimeIndex, name: str, offsets: np.ndarray) -> bool:
    return bool((instants.tz_convert(name).tz_localize(None) - instants.tz_localize(None) == offsets).all())
