"""Times that come in parts: a column of years, one of months, and so on."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from funbialign.data.read.cells import Table, as_text
from funbialign.data.read.names import plain


class Part(NamedTuple):
    names: re.Pattern[str]
    least: int
    most: int


PARTS = {
    part: Part(re.compile(names, re.IGNORECASE), least, most)
    for part, names, least, most in [
        ("year", "years?|yr|y{2}|y{4}|jahr|ann[eé]e|a[nñ]o|anno", 0, 2300),
        ("month", "months?|mon?|mnth|mm|monat|mois|mese?|period|seas|season", 1, 12),
        ("quarter", "quarter|qtr|q|period", 1, 4),
        ("week", "week|wk", 0, 53),
        ("day", "days?|dd|dy|tag|jour|d[ií]a|giorno", 1, 31),
        ("day of year", "doy|jday|yday|day.?of.?year|julian.?day|day", 1, 366),
        ("hour", "hours?|hr|hh|hhmm|stunde|heure|hora", 0, 2400),  # which may be written as 1330
        ("minute", "minutes?|min|mn|mi|mm", 0, 59),
        ("second", "seconds?|sec|ss", 0, 60),
    ]
}
CLOCK = ("hour", "minute", "second")
# Each chain of parts may stop anywhere. Some loggers write both the day of the year and the date.
CHAINS = (
    ("year", "day of year", "month", "day", *CLOCK),
    ("year", "month", "day", *CLOCK),
    ("year", "day of year", *CLOCK),
    ("year", "quarter"),
    ("year", "week"),
    ("month", "day", *CLOCK),
    ("day of year", *CLOCK),
    CLOCK,
)
SECONDS = {"day of year": 86400, "hour": 3600, "minute": 60, "second": 1}
MONTH_NAMES = (
    *("jan|ene|gen", "feb|f[eé]v", "m[aä]r|mrz", "a[pbv]r", "ma[yig]", "jun|juin|giu"),
    *("jul|juil|lug", "aug|ago|ao[uû]", "se[pt]", "o[ckt]t|out", "nov", "d[eé][cz]|dic"),
)
# Three months around each month, as climate indices name them.
SEASONS = tuple("djfmamjjasondj"[month : month + 3] for month in range(12))
FIRST_FULL_YEAR = 1000


def month_number(name: object) -> int | None:
    word = plain(name)
    if word in SEASONS:
        return SEASONS.index(word) + 1
    if not re.fullmatch(r"[^\W\d_]{3,10}\.?", word):
        return None
    return next((number for number, start in enumerate(MONTH_NAMES, 1) if re.match(start, word)), None)


def _number_of(cell: str, part: str) -> int | None:
    """Of a code such as M01 or Q1, or of a month's name."""
    if coded := re.fullmatch(rf"{part[0]}(?:tr)? ?(\d\d?)", plain(cell)):
        return int(coded[1])
    return month_number(cell) if part == "month" else None


def part_in(table: Table, name: str, part: str) -> np.ndarray | None:
    """The column's numbers, if nearly all can be that part of a date."""
    if name in table.numbers:
        numbers = table.numbers[name].values
    elif part in ("month", "quarter", "week"):
        codes, cells = as_text(table.cells[name]).factorize()
        known = [_number_of(cell, part) for cell in cells[:60]]
        numbers = np.array([*known, None], float)[codes.clip(max=len(known))]
    else:
        return None
    seen = numbers[np.isfinite(numbers)]
    if len(seen) <= 0.8 * len(numbers) or seen.min() < PARTS[part].least or seen.max() > PARTS[part].most:
        return None
    is_hour = part != "hour" or seen.max() <= 24 or (seen.max() >= 100 and (seen % 100 < 60).all())
    return numbers if is_hour and (part == "second" or (seen % 1 == 0).all()) else None


def times_from(parts: dict[str, np.ndarray]) -> tuple[pd.Index, str]:
    """Dates, or else numbers in the unit of the first part; and what had to be assumed."""
    if "hour" in parts and np.nanmax(parts["hour"]) >= 100:
        parts = parts | {"hour": parts["hour"] // 100, "minute": parts["hour"] % 100}
    seconds = sum(SECONDS[part] * parts[part] for part in CLOCK if part in parts)
    if "year" in parts:
        years, note = parts["year"], ""
        if (years < FIRST_FULL_YEAR).any():
            years = _in_full(years)
            note = f"the years are taken to be {years.min():.0f} to {years.max():.0f}"
    elif "month" in parts:
        first = 2000 if ((parts["month"] == 2) & (parts["day"] == 29)).any() else 2001
        years = first + np.cumsum(np.diff(parts["month"], prepend=parts["month"][0]) == -11)
        note = f"the dates have no year, and are put in {first}"
    else:
        return pd.Index((seconds + 86400 * parts.get("day of year", 0)) / SECONDS[next(iter(parts))]), ""
    months = parts.get("month", 3 * parts.get("quarter", 1) - 2)
    days = pd.to_datetime(
        pd.DataFrame({"year": years, "month": months, "day": parts.get("day", 1)}), errors="coerce"
    )
    later = parts["day of year"] - 1 if "day of year" in parts and "month" not in parts else 0
    if "week" in parts:  # ISO weeks, of which the first holds 4 January
        later = 3 - (days + pd.Timedelta(days=3)).dt.day_of_week + 7 * (parts["week"] - 1)
    return pd.Index(days + pd.to_timedelta(pd.Series(later * 86400 + seconds, days.index), unit="s")), note


def _in_full(years: np.ndarray) -> np.ndarray:
    """Short years, which may count from 1 or run from 98 to 02, begin after the widest gap among them."""
    is_short = years < FIRST_FULL_YEAR
    short = np.unique(years[is_short])
    cycle = 100 if short[-1] < 100 else FIRST_FULL_YEAR
    gaps = np.diff(short, prepend=short[-1] - cycle) + (short == years[0]) / 2  # a tie goes to the first row
    counted = short[gaps.argmax()] + (years - short[gaps.argmax()]) % cycle
    return np.where(is_short, counted + (2000 if counted[is_short].max() < 50 else 1900), years)


def is_part_of(numbers: np.ndarray, times: pd.DatetimeIndex) -> bool:
    """Whether a column repeats some part of the dates, or all of them as fractions of years."""
    local = times.tz_localize(None)
    fields = [local.year, local.month, local.day, local.hour, local.minute, local.second, local.quarter]
    fields += [local.day_of_year, local.day_of_week, (local.day_of_week + 1) % 7, local.isocalendar().week]
    fields += [local.year % 100, 100 * local.hour + local.minute, 100 * local.year + local.month]
    differences = (numbers - np.asarray(field, float) for field in fields)
    are_years = (np.abs(numbers - np.asarray(local.year + local.day_of_year / 365.25)) < 1 / 4).all()
    return bool(are_years) or any(np.ptp(one) == 0 and abs(one[0]) <= 1 for one in differences)
