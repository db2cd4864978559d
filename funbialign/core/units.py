"""The units that headings state, such as those of time_s, Time (ms) and power_W."""

import re

TIME_WORDS = ("point", "millisecond", "second", "minute", "hour", "day", "week", "month", "year")
BRACKETED = re.compile(r".*[(\[]\s*([^()\[\]]+?)\s*[)\]]\s*")
PHYSICAL = re.compile(
    r"(?:[kMmuµμnp]?(?:s|m|g|V|A|W|Wh|N|Pa|Hz|bar|mol)|h|cm|hPa|mmHg|bp|bpm|dB|ppm|°[CF]|%)(?:/\w+)?"
)
SUFFIXED = re.compile(
    r"(?:.*[\s_./])?((?i:(?:milli|micro)?sec(?:ond)?s?|min(?:ute)?s?|(?:hour|day|week|month|year)s?))"
    rf"|.+?[\s_./]({PHYSICAL.pattern})"
)


def unit_in(heading: object) -> str:
    """Empty if it states none."""
    found = BRACKETED.fullmatch(str(heading)) or SUFFIXED.fullmatch(str(heading))
    return found[found.lastindex or 0] if found else ""


def per_unit(unit: str) -> str:
    """What follows "per": s for a "unit of time_s"."""
    stated = unit_in(unit.removeprefix("unit of ")) if unit.startswith("unit of ") else ""
    return stated.removesuffix("s") if stated[:-1].casefold() in TIME_WORDS else stated or unit


def plural_unit(unit: str) -> str:
    return f"{unit}s" if unit.casefold() in TIME_WORDS else unit.replace("unit of", "units of")


def with_unit(heading: object) -> str:
    """time_s becomes "time (s)"."""
    text, unit = str(heading), unit_in(heading)
    if not unit or text == unit or BRACKETED.fullmatch(text):
        return text
    return f"{text.removesuffix(unit)[:-1].replace('_', ' ')} ({unit})"
