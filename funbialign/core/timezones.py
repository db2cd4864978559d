"""Time zones as text that can be saved, whichever library they come from."""

import logging
import re
from datetime import UTC, timedelta, timezone, tzinfo
from pathlib import Path

import pandas as pd

logger = logging.getLogger(__name__)


def zone_name(times: pd.DatetimeIndex) -> str:
    """A name from which `in_zone` restores the same local times."""
    local = times.tz_localize(None)
    offsets = (local - times.tz_convert(None)).unique()
    if not isinstance(times.tz, timezone):  # whose name is free text: its "CET" has no summer time
        name = _usual_name(str(times.tz))
        zone = _zone(name)
        if zone is not None and times.tz_convert(zone).tz_localize(None).equals(local):
            return name
    if len(offsets) > 1:
        logger.warning("The time zone %s has no known name, so the times are saved in UTC.", times.tz)
    return str(timezone(offsets[0].to_pytimedelta())) if len(offsets) == 1 else "UTC"


def in_zone(utc: pd.DatetimeIndex, name: str) -> pd.DatetimeIndex:
    """Times that are in UTC but do not say so, in the named zone."""
    zone = _zone(_usual_name(name))
    if zone is None:
        logger.warning("The time zone %s is not known on this machine, so the times are in UTC.", name)
    return utc.tz_localize(UTC).tz_convert(zone or UTC)


def _usual_name(text: str) -> str:
    """pandas' name for a zone that prints as `text`. Files of release 0.1.0 hold such texts."""
    if text == "tzutc()":
        return "UTC"
    if found := re.fullmatch(r"tzoffset\(.*, (-?\d+)\)", text):
        return str(timezone(timedelta(seconds=int(found[1]))))
    if found := re.fullmatch(r"pytz\.FixedOffset\((-?\d+)\)", text):
        return str(timezone(timedelta(minutes=int(found[1]))))
    if found := re.fullmatch(r"tzstr\('(?:UTC|GMT)([-+][\d:]+)'\)", text):
        return f"UTC{found[1]}"
    if found := re.fullmatch(r"tzfile\('(.+)'\)", text):
        return f"dateutil/{_name_of_file(found[1])}"
    if found := re.fullmatch(r".*ZoneInfo\.from_file\(.* name='(.+)'>\)", text):
        return _name_of_file(found[1])
    return text


def _name_of_file(path: str) -> str:
    if path == "/etc/localtime":  # usually a link to the zone's own file
        path = str(Path(path).resolve())
    return re.sub(r"^.*zoneinfo[^/]*/", "", re.sub(r"\\+", "/", path))


def _zone(name: str) -> tzinfo | None:
    # pandas would drop the seconds of an offset.
    if found := re.fullmatch(r"UTC([-+])(\d\d?)(?::(\d\d))?(?::(\d\d))?", name):
        sign, hours, minutes, seconds = found.groups("0")
        offset = timedelta(hours=int(hours), minutes=int(minutes), seconds=int(seconds))
        return timezone(offset if sign == "+" else -offset)
    try:
        return pd.DatetimeIndex([], tz=name).tz
    except (KeyError, ValueError, TypeError, OSError):
        return None
