"""Reading a column as times: numbers, or dates in their common spellings."""

import re
from contextlib import suppress
from datetime import datetime
from itertools import product

import pandas as pd

from funbialign.data.options import ReadOptions, plain
from funbialign.data.tables.cells import Table, parse_numbers
from funbialign.errors import InputError

_DAYS = (
    [f"%d{s}%m{s}%Y" for s in "/-."] + [f"%m{s}%d{s}%Y" for s in "/-"] + ["%Y/%m/%d", "%Y.%m.%d", "%Y-%m-%d"]
)
_NAMED = ["%d %b %Y", "%d-%b-%Y", "%d%b%Y", "%d. %b %Y", "%b %d, %Y", "%b %d %Y", "%b %Y", "%b-%Y", "%Y %b"]
_NAMED += ["%Y-%b", "%a, %d %b %Y", "%A, %b %d, %Y"]
_MONTHS = ["%m/%Y", "%m-%Y", "%Y/%m", "%YM%m", "%Y-M%m"]
_FULL_YEARS = [*_DAYS, *_NAMED, *(form.replace("%b", "%B") for form in _NAMED), *_MONTHS]
DATE_FORMS = _FULL_YEARS + [form.replace("%Y", "%y") for form in _FULL_YEARS if form.endswith("%Y")]
CLOCK_FORMS = ["", " %H:%M", " %H:%M:%S", " %H:%M:%S.%f", " %I:%M %p", " %I:%M:%S %p", " %H:%M:%S %Z"]
# 1927 to 2119: too large to be years, too small to be dates written as 200101.
EXCEL_DAYS = (10_000, 80_000)
_NUMBER = re.compile(r"[-+−]?(\d[\d ,.']*|[.,]\d+)([eE][-+]?\d+)?")
_OFFSET = r":\d\d(?:\.\d+)? ?(Z|[-+]\d\d:?\d*)$"
_DOTTED_DATE = re.compile(r"\d{1,2}\.\d{1,2}\.(\d\d|\d{4})|\d{4}\.\d\d\.\d\d")
_DATE = re.compile(r"\d+[-/:]\d|\d+[- ]?[qmw]\d|q[1-4].\d|.*\b\d*[a-z]{3,9}\.?[-/ ,]*\d", re.IGNORECASE)


def holds_dates(column: pd.Series) -> bool:
    if column.dtype.kind in "biuf":
        return False
    middle = str(column.iloc[len(column) // 2])
    return column.dtype.kind in "Mm" or bool(_DOTTED_DATE.match(middle) or _DATE.match(middle))


def parse_times(table: Table, column: pd.Series, options: ReadOptions) -> pd.Index:
    if isinstance(column.dtype, pd.PeriodDtype):
        times = column.dt.to_timestamp()
    elif column.dtype.kind in "Mm":
        times = column
    else:
        form = options.date_format or _compact_form(column)
        if form or not _is_numeric(column):
            times = _dates(column.astype(str), form)
        else:
            times = parse_numbers(table, column.to_frame(), options).iloc[:, 0]
            if plain(column.name) in ("date", "datetime") and times.between(*EXCEL_DAYS).all():
                table.notes.append("dates read as Excel's day numbers")
                times = pd.to_datetime(times, unit="D", origin="1899-12-30").dt.round("ms")
            elif ((times % 1 == 0) & (times.abs() < 2**62)).all():
                times = times.astype(int)
    if times.isna().any():
        line = times.isna().idxmax()
        raise InputError(
            f"line {line}, column {column.name!r}: {str(column[line])!r} is not a time like the others. "
            "Correct or remove the line, or set the option date_format or time_column."
        )
    return pd.Index(times, name=column.name)


def _is_numeric(column: pd.Series) -> bool:
    middle = str(column.iloc[len(column) // 2])
    return column.dtype.kind in "iuf" or bool(_NUMBER.fullmatch(middle) and not _DOTTED_DATE.match(middle))


def _compact_form(column: pd.Series) -> str | None:
    """20010131 and 200101 are dates in a column whose name says so."""
    if re.search("date|day|month|period", plain(column.name)):
        cells = column.iloc[:: max(1, len(column) // 100)].astype(str)
        for form, pattern in (("%Y%m", ""), ("%Y%m%d", r"[0-3]\d")):
            if cells.str.fullmatch(r"(1[6-9]|2[01])\d\d(0[1-9]|1[0-2])" + pattern).all():
                return form
    return None


def _dates(text: pd.Series, form: str | None) -> pd.Series:
    """NaT where a cell does not follow the spelling that fits most."""
    if form:
        try:
            return _read_as(text, form)
        except (ValueError, re.error) as error:
            raise InputError(
                f"date_format {form!r} cannot be used ({error}). Write it like %d/%m/%Y."
            ) from None
    example = text.iloc[len(text) // 2]
    if re.fullmatch(r"\d+:\d\d(:[\d.]+)?", example):
        clock = text if example.count(":") == 2 else text + ":00"
        return pd.to_timedelta(clock, errors="coerce").dt.total_seconds()
    if re.fullmatch(r"\d{4}-?W\d\d", example):
        return _read_as(text.str.replace("-", "") + "1", "%GW%V%u")
    if re.fullmatch(r"\d{4}[- ]?Q[1-4]|Q[1-4][- /]\d{4}", example, re.IGNORECASE):
        month = pd.to_numeric(text.str.extract(r"[Qq]([1-4])")[0]).astype("Int64") * 3 - 2
        return _read_as(text.str.extract(r"(\d{4})")[0] + "-" + month.astype(str), "%Y-%m")
    if re.match(r"\d{4}-\d\d?($|-)", example):
        return _read_as(text.str.removesuffix(" UTC"), "ISO8601")

    readings = {form: _read_as(text, form) for form in _forms_of(example)}
    if not readings:
        return pd.Series(pd.NaT, text.index[len(text) // 2 :])
    best = max(readings, key=lambda form: readings[form].count())
    for form, dates in readings.items():
        if dates.count() == readings[best].count() and not dates.equals(readings[best]):
            line = (dates != readings[best]).idxmax()
            raise InputError(
                f"line {line}: the date {text[line]!r} may have the day or the month first. "
                f"Set the option date_format to {best!r} or {form!r}."
            )
    if "%y" in best and readings[best].max() > pd.Timestamp.now():
        raise InputError(
            f"the century of the date {text[readings[best].idxmax()]!r} is unclear. Write years with four "
            f"digits, or set the option date_format to {best!r} to read them as 1969 to 2068."
        )
    return readings[best]


def _forms_of(example: str) -> list[str]:
    forms = []
    for date, clock in product(DATE_FORMS, CLOCK_FORMS):
        with suppress(ValueError):
            datetime.strptime(example, date + clock)
            forms.append(date + clock)
    return forms


def _read_as(text: pd.Series, form: str) -> pd.Series:
    # Offsets that vary, as with summer time, fit no single zone but UTC.
    utc = re.search(_OFFSET, text.iloc[0]) and text.str.extract(_OFFSET)[0].nunique(dropna=False) > 1
    return pd.to_datetime(text, format=form, errors="coerce", utc=bool(utc))
