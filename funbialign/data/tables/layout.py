"""Deciding which columns of a table are times, names and values, and splitting it into curves."""

import re
from collections.abc import Hashable
from dataclasses import replace

import numpy as np
import pandas as pd

from funbialign.data.options import ReadOptions, pick, plain
from funbialign.data.tables.cells import Table, is_text, is_value, parse_numbers
from funbialign.data.tables.times import holds_dates, parse_times
from funbialign.errors import InputError, listing

Frames = dict[Hashable, pd.Series | pd.DataFrame]

TIME_NAME = re.compile(
    r"(time|date|datetime|timestamp|year|month|week|day|period|epoch|seconds?)([ _.(\[].*)?"
)
CURVE_NAME = re.compile(
    r"(curve|series|name|id|unique|subject|sensor|station|group|variable)([ _.]?(id|name))?"
)
ROW_NUMBER_NAME = re.compile(r"column 1|unnamed: 0|\.\.\.1|x|#|nr?\.?|no\.?|id|index|rows?([ _.]?\w+)?")
CALENDAR_PARTS = ("year", "month", "day", "hour", "minute", "second")
# How many of the first columns are searched for times and curve names; for times beside row numbers;
# and for the names of rows.
COLUMNS_SEARCHED, TIME_SEARCH, LABEL_SEARCH = 50, 20, 10
# Numbers count evenly if most of their steps lie this close to the median step.
MOST_STEPS, STEP_SLACK = 0.8, 0.05


def split_into_curves(table: Table, options: ReadOptions) -> tuple[str, Frames]:
    """The table's layout, and its curves by name."""
    if table.cells.shape[1] == 1 and options.layout != "rows":
        name = pick("column", (options.columns or table.cells.columns)[0], table.cells.columns)
        values = _numbered(table, parse_numbers(table, table.cells, options))[name]
        return "single column", {name if table.has_header else 0: values}
    table = _without_row_numbers(table, options)
    if options.layout == "rows" or (options.layout is None and _has_a_row_per_curve(table, options)):
        return "rows", _from_rows(table, options)

    times, rest = _take_times(table, options)
    curve_column = _curve_column(rest, times, options)
    if curve_column is None:
        if times is None and options.layout is None and not (options.time_column or options.columns):
            _check_orientation(table)
        values = _values(table, rest, options)
        values = _numbered(table, values) if times is None else values.set_axis(times)
        if not table.has_header:
            values = values.set_axis(range(values.shape[1]), axis=1)
        return "columns", {0: values} if options.channels else dict(values.items())
    return "long", _from_long(table, rest, curve_column, times, options)


def _numbered(table: Table, values: pd.DataFrame) -> pd.DataFrame:
    """Without times to show otherwise, an empty row is a gap: dropping it would shorten the curves."""
    if table.blank_lines:
        table.notes.append(f"{len(table.blank_lines)} empty row(s) read as missing values")
        values = values.reindex(values.index.union(table.blank_lines))
    return values.reset_index(drop=True)


def _without_row_numbers(table: Table, options: ReadOptions) -> Table:
    first = table.cells.columns[0]
    asked_for = {plain(name) for name in (options.time_column, options.curve_column, *options.columns)}
    if not table.has_header or plain(first) in asked_for or not ROW_NUMBER_NAME.fullmatch(plain(first)):
        return table
    column = table.cells[first]
    if not str(column.iloc[0]).isdigit():
        return table
    numbers, rest = pd.to_numeric(column, errors="coerce"), table.cells.drop(columns=first)
    counts_rows = numbers.iloc[0] in (0, 1) and (numbers.diff().iloc[1:] == 1).all() and plain(first) != "x"
    if counts_rows or (numbers.is_unique and _time_columns(rest.iloc[:, :TIME_SEARCH])):
        table.notes.append("row numbers left out")
        return replace(table, cells=rest)
    return table


def _has_a_row_per_curve(table: Table, options: ReadOptions) -> bool:
    """Only times across the top, with names down the side, leave no doubt."""
    cells = table.cells
    if options.time_column or cells.shape[1] < 4 or not is_text(cells.iloc[:, 0]):
        return False
    return _times_across(table, list(cells.columns[1:]), options) is not None


def _times_across(table: Table, columns: list[str], options: ReadOptions) -> pd.Index | None:
    """The times that the header, or else the first row, gives to some columns."""
    if table.has_header:
        labels = [re.sub(r"^[XY](?=\d{4})", "", name) for name in columns]  # R and FAO put a letter first
    elif is_text(table.cells.iloc[:, 0]):
        labels = [str(cell) for cell in table.cells.iloc[0][columns]]
    else:
        return None
    if not all(map(is_value, labels)):
        return None
    cells = pd.Series(labels, name="time", dtype=object)
    if table.has_header or holds_dates(cells):
        return parse_times(table, cells, options)
    numbers = parse_numbers(table, cells.to_frame(), options).time
    is_axis = numbers.notna().all() and _is_even(numbers) and numbers.is_monotonic_increasing
    return parse_times(table, cells, options) if is_axis else None


def _from_rows(table: Table, options: ReadOptions) -> Frames:
    cells = table.cells
    labels = [name for name in cells.columns[:LABEL_SEARCH] if is_text(cells[name])]
    if options.curve_column:
        labels.insert(0, pick("column", options.curve_column, cells.columns))
    columns = [name for name in cells.columns if name not in labels]
    times = _times_across(table, columns, options)
    if times is not None and not table.has_header:
        cells = cells.iloc[1:]
    names = _names(cells[labels[0]]) if labels else pd.Series(range(len(cells)))
    if not names.is_unique:
        raise InputError(
            f"two rows are named {listing(names[names.duplicated()][:1])}. Give each its own name."
        )
    values = parse_numbers(table, cells[columns], options).to_numpy()
    curves = pd.DataFrame(values.T, times, names.tolist())
    return {0: curves} if options.channels else dict(curves.items())


def _time_columns(cells: pd.DataFrame) -> list[str]:
    """Columns that hold dates or, failing that, are named as times."""
    dated = [name for name, column in cells.items() if not is_text(column) and holds_dates(column)]
    named = [name for name in cells.columns if TIME_NAME.fullmatch(plain(name))]
    # A lone T is as often a temperature.
    return dated or named or [name for name in cells.columns[:2] if name == "t"]


def _take_times(table: Table, options: ReadOptions) -> tuple[pd.Index | None, pd.DataFrame]:
    """The time of each row, if the table has one, and the other columns."""
    cells = table.cells
    if options.time_column:
        if plain(options.time_column) == "none":
            return None, cells
        found = [pick("column", options.time_column, cells.columns)]
    else:
        free = cells.drop(columns=[pick("column", name, cells.columns) for name in options.columns])
        found = _time_columns(free.iloc[:, :COLUMNS_SEARCHED]) or _unnamed_time_column(table, free, options)
    if not found:
        return None, cells
    parts = {plain(name): name for name in cells.columns if plain(name) in CALENDAR_PARTS}
    column = cells[found[0]]
    if (
        len(found) > 1
        and set(parts) == set(CALENDAR_PARTS[: len(parts)])
        and set(found) <= set(parts.values())
    ):
        found = [parts[part] for part in CALENDAR_PARTS[: len(parts)]]
        fields = [cells[name].astype(str) for name in found]
        column = fields[0].str.cat(fields[1:], sep=" ").rename("date")
        month_name = "%b" if fields[1].str.len().max() == len("Jan") else "%B"
        month = "%m" if fields[1].iloc[0].isdigit() else month_name
        options = replace(options, date_format=" ".join(["%Y", month, "%d", "%H", "%M", "%S"][: len(found)]))
    elif len(found) == 2 and re.fullmatch(r"\d+:\d\d\S*( [AP]M)?", str(cells[found[1]].iloc[0])):
        column = column.astype(str).str.removesuffix("T00:00:00") + " " + cells[found[1]].astype(str)
    elif len(found) > 1:
        raise InputError(f"{listing(found)} could each be the time. Set the option time_column to one.")
    return parse_times(table, column, options), cells.drop(columns=found)


def _unnamed_time_column(table: Table, cells: pd.DataFrame, options: ReadOptions) -> list[str]:
    """The first column of numbers is the time if it counts in even steps."""
    numeric = [name for name in cells.columns[:COLUMNS_SEARCHED] if not is_text(cells[name])]
    numeric = [name for name in numeric if not CURVE_NAME.fullmatch(plain(name))]
    if len(numeric) + len(options.columns) < 2 or not numeric:
        return []
    numbers = parse_numbers(table, cells[numeric[:1]], options).iloc[:, 0]
    if numbers.isna().any() or numbers.nunique() < 3:
        return []
    grouped = len(numeric) < cells.shape[1]
    steps = numbers.diff().iloc[1:]
    in_order = (steps >= 0).all() or (steps <= 0).all()
    mostly_rising = (steps > 0).mean() > MOST_STEPS
    if _is_even(numbers) and (numbers.is_unique or (grouped and (in_order or mostly_rising))):
        return numeric[:1]
    if in_order:
        raise InputError(
            f"the column {numeric[0]!r} is in order, so it may be the time or a curve. Set the option "
            "time_column to its name, or to none."
        )
    return []


def _is_even(numbers: pd.Series) -> bool:
    steps = np.diff(np.unique(numbers))
    return len(steps) > 1 and bool(np.mean(np.abs(steps / np.median(steps) - 1) < STEP_SLACK) > MOST_STEPS)


def _curve_column(cells: pd.DataFrame, times: pd.Index | None, options: ReadOptions) -> str | None:
    if options.curve_column:
        return str(pick("column", options.curve_column, cells.columns))
    if options.layout == "columns" or cells.shape[1] < 2:
        return None
    repeats = times is None or not times.is_unique or options.layout == "long"
    searched = cells.columns[:COLUMNS_SEARCHED]
    words = [name for name in searched if is_text(cells[name]) and not cells[name].is_unique]
    named = [name for name in searched if CURVE_NAME.fullmatch(plain(name))]
    named = [name for name in named if name in words or (repeats and cells[name].nunique() <= len(cells) / 2)]
    found = named or (words if repeats else [])
    if len(found) > 1 or (not found and options.layout == "long"):
        raise InputError(
            f"it is unclear which column names the curves. Set the option curve_column to one of "
            f"{listing(found or cells.columns)}."
        )
    return found[0] if found else None


def _check_orientation(table: Table) -> None:
    cells = table.cells
    numbered = all(re.fullmatch(r"[VX]?\d+", name) for name in cells.columns)
    unnamed = not table.has_header or numbered
    if cells.shape[1] > 1 and (unnamed or cells.shape[1] > len(cells) or is_text(cells.iloc[:, 0])):
        raise InputError(
            f"its {len(cells):,} rows and {cells.shape[1]:,} columns have no times to show which way the "
            "curves run. Set the option layout to columns or rows."
        )


def _values(table: Table, cells: pd.DataFrame, options: ReadOptions) -> pd.DataFrame:
    names = list(dict.fromkeys(pick("column", name, cells.columns) for name in options.columns))
    if not names:
        words = [name for name, column in cells.items() if is_text(column) or holds_dates(column)]
        names = [name for name in cells.columns if name not in words]
        if words:
            table.notes.append(f"text in {listing(words)} left out")
    if not names:
        raise InputError(
            "it has no column of values beside the times. Set the option time_column or columns."
        )
    return parse_numbers(table, cells[names], options)


def _from_long(
    table: Table, cells: pd.DataFrame, curve_column: str, times: pd.Index | None, options: ReadOptions
) -> Frames:
    values = _values(table, cells.drop(columns=curve_column), options)
    if not options.channels:
        chosen = [name for name in values.columns if plain(name) == "value"] or list(values.columns)
        if len(chosen) > 1:
            raise InputError(
                f"{listing(chosen)} all hold values. Choose one with the option columns, or set channels."
            )
        values = values[chosen[0]]
    groups = values.set_axis(values.index if times is None else times).groupby(
        _names(cells[curve_column]).to_numpy(), sort=False
    )
    frames = {name: group.reset_index(drop=True) if times is None else group for name, group in groups}
    # Row order says nothing in this layout, so the order of the curves must not depend on it.
    return {name: frames[name] for name in sorted(frames, key=_natural_order)}


def _natural_order(name: str) -> list[str | int]:
    return [int(part) if place % 2 else part for place, part in enumerate(re.split(r"(\d+)", plain(name)))]


def _names(column: pd.Series) -> pd.Series:
    """Curve names. Spellings that differ only in case or spaces become the most frequent of them."""
    names = column.astype(object).where(column.notna(), "").astype(str)
    if (names == "").any():
        raise InputError(f"line {(names == '').idxmax()} has no curve name in {column.name!r}. Fill it in.")
    spellings = names.value_counts().index
    usual = {plain(name): name.strip() for name in reversed(spellings)}
    return names.map({name: usual[plain(name)] for name in spellings})
