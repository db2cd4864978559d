"""What each column is, besides the time: the curves' names, their values, or something to leave out."""

import re
from dataclasses import replace
from enum import StrEnum

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, listing
from funbialign.core.remedies import Remedy, trying
from funbialign.core.times import elapsed, is_axis
from funbialign.data.read import calendars
from funbialign.data.read.cells import Table, are_whole, is_text, probe, sample_of
from funbialign.data.read.clocks import (
    COLUMNS_SEARCHED,
    FEWEST_TELLING_ROWS,
    FIRST_ROWS,
    is_even,
    is_time_name,
)
from funbialign.data.read.dates import holds_dates
from funbialign.data.read.names import pick_all, pick_joined, plain, tidy
from funbialign.options import ReadOptions


class Role(StrEnum):
    TIME = "time"
    NAME = "curve names"
    VALUES = "values"
    COUNTER = "a counter"
    CLOCK = "another clock"
    CALENDAR = "part of the date"
    LABEL = "a label"
    SETTING = "constant"
    FLAG = "a flag"
    COORDINATE = "a coordinate"
    TEXT = "text"
    EMPTY = "empty"
    ASIDE = "outside the series"
    NOT_CHOSEN = "not chosen"

    @property
    def is_used(self) -> bool:
        return self in (Role.TIME, Role.NAME, Role.VALUES)


CURVE_NAME = re.compile(
    r"(curve|series|name|id|unique|subject|sensor|station|group|variable)([ _.]?(id|name))?"
)
# The first are what programs call row numbers, in any order. The second may be measurements too.
INDEX_NAME = re.compile(r"column 1|unnamed: 0|\.\.\.1|index|rows?([ _.]?(names?|id|no|num|number))?")
COUNTER_NAME = re.compile(r"x|#|nr?\.?|no\.?|id|obs|rec(ord)?|seq(uence)?|sample|frame|scan")
# These counters serve as the time if there is no other.
AXIS_NAME = re.compile(r"x|frame|scan")
LABEL_NAME = re.compile(r"(.*[ _.])?(label|class|target|category|flags?|qc|qa|quality|status|code|id)|qn?_.+")
COORDINATE_NAME = re.compile(r"(lat|latitude|lon|lng|longitude|easting|northing)([ _.(\[].*)?|long_?")
PLACE_NAME = re.compile(r"(elev|elevation|alt|altitude|height|depth)([ _.(\[].*)?")
QUALITY_NAME = re.compile(r".*[ _.](likelihood|confidence)")
TYPE_NAME = re.compile(r"(.*[ _.])?(type|kind)")
MOST_LABELS = 30
LONG_RUN = 30
# Among more columns than this, one of zeros and ones is a curve like the others.
MOST_BESIDE_FLAG = 12
POINTS_JUDGED = 5000
# Rows of several curves share their times at least this often. Fewer repeats are a fault of the clock.
LEAST_SHARED_TIMES = 0.1
# How far, in its own steps, another clock may stray from the time: in a short table, and in a long one.
CLOCK_SLACK = (0.01, 0.5)


def is_row_numbers(table: Table, name: str, options: ReadOptions) -> bool:
    """Of a first column, before the time is known."""
    is_index = INDEX_NAME.fullmatch(plain(name))
    if (
        not table.has_header
        or not (is_index or COUNTER_NAME.fullmatch(plain(name)))
        or AXIS_NAME.fullmatch(plain(name))
    ):
        return False
    numbers = probe(table, table.cells[name], options)
    return numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def name_columns(table: Table, names: list[str], times: pd.Index | None, options: ReadOptions) -> list[str]:
    """The columns that together say which curve a row belongs to."""
    cells = table.cells
    if options.curve_column:
        return pick_joined("column", options.curve_column, cells.columns)
    if options.layout == "columns" or len(names) + len(options.columns) < 2:
        return []
    names = names[:COLUMNS_SEARCHED]
    words = [name for name in names if is_label(cells[name]) and not cells[name].is_unique]
    has_repeats = times is None or not times.is_unique or options.layout == "long"
    named = [name for name in names if CURVE_NAME.fullmatch(plain(name))]
    named = [n for n in named if n in words or (has_repeats and _may_be_ids(table, n, times, options))]
    if times is not None and times.duplicated().mean() >= LEAST_SHARED_TIMES:
        numbered = [
            name for name in names if name not in words and _numbers_groups(table, name, times, options)
        ]
        if found := _telling_apart(cells, list(dict.fromkeys([*named, *words, *numbered])), times):
            return found
    if times is None:
        words = [name for name in words if _comes_in_groups(cells[name])]
    elif not named:
        named = [name for name in words if _has_own_clocks(cells[name], times)][:1]
    found = named or (words if times is None or options.layout == "long" else [])
    if len(found) > 1 or (not found and options.layout == "long"):
        raise InputError(
            f"it is unclear which of {listing(found or names)} names the curves. Choose the curve column.",
            [trying(curve_column=name) for name in found] or other_names(table, names, times),
        )
    return found


def other_names(table: Table, names: list[str], times: pd.Index | None) -> list[Remedy]:
    """What to try if times repeat."""
    cells = table.cells
    few = [name for name in names[:COLUMNS_SEARCHED] if 1 < cells[name].nunique() <= len(cells) / 10]
    few = [name for name in few if not _counts_rows(cells[name], times)]
    few = [name for name in few if not holds_dates(cells[name]) and not calendars.is_part_name(name)]
    return [
        trying(curve_column=name) for name in few if is_label(cells[name]) or _comes_in_groups(cells[name])
    ]


def record_types(table: Table) -> list[Remedy]:
    """Ways to keep the main kind of row, where a column tells it from rows that fill other cells."""
    cells, ways = table.cells.iloc[:POINTS_JUDGED, :COLUMNS_SEARCHED], []
    is_filled = cells.notna() & (cells.astype(object) != "")
    is_usual = (is_filled == (is_filled.mean() > 1 / 2)).all(axis=1)
    for name in cells:
        is_type = TYPE_NAME.fullmatch(plain(name))
        if is_type or (not is_usual.all() and is_label(cells[name])):
            kinds = curve_names(cells[[name]])
            is_main = kinds == (main := kinds.mode()[0])
            if main and 1 / 2 < is_main.mean() < 1 and (is_type or not is_usual[~is_main].any()):
                ways.append(trying("only those rows", where=f"{name}={main}"))
    return ways


def are_ends(table: Table, name: str, starts: pd.Index | None, options: ReadOptions) -> bool:
    """Whether a column holds where each row's interval ends, which is mostly where the next one starts."""
    if starts is None or starts.dtype.kind not in "iuf" or len(starts) < FEWEST_TELLING_ROWS:
        return False
    return bool(np.mean(probe(table, table.cells[name], options)[:-1] == starts[1:]) > 1 / 2)


def is_label(column: pd.Series) -> bool:
    return is_text(column) or (isinstance(column.dtype, pd.CategoricalDtype) and not holds_dates(column))


def other_roles(
    table: Table, names: list[str], times: pd.Index | None, curves: np.ndarray | None, options: ReadOptions
) -> dict[str, Role]:
    """Of the columns that are neither the time nor names. `curves` numbers the curve of each row."""
    if options.columns:
        chosen = set(pick_all("column", options.columns, table.cells.columns))
        return {name: Role.VALUES if name in chosen else Role.NOT_CHOSEN for name in names}
    roles = {name: role_by_kind(table.cells[name]) for name in names}
    if table.is_in_memory and curves is None:  # a program may count on every column
        roles |= {name: Role.VALUES for name in names if roles[name] is Role.EMPTY}
    numeric = [name for name in names if roles[name] is Role.VALUES]
    judged = {name: _role(table, name, times, curves, options) for name in numeric[:COLUMNS_SEARCHED]}
    if len(numeric) > MOST_BESIDE_FLAG or Role.VALUES not in judged.values():
        judged |= {name: Role.VALUES for name in judged if judged[name] is Role.FLAG}
    if Role.VALUES in judged.values() or len(numeric) > len(judged):
        return roles | judged
    # Something must be the curve: all coordinates, or else the last column of numbers.
    kept = [name for name in numeric if judged[name] is Role.COORDINATE] or numeric[-1:]
    return roles | judged | dict.fromkeys(kept, Role.VALUES)


def role_by_kind(column: pd.Series) -> Role:
    if is_label(column):
        return Role.TEXT
    if holds_dates(column):
        return Role.CLOCK
    return Role.VALUES if sample_of(column) else Role.EMPTY


def role_by_name(name: str) -> Role | None:
    """Of a column beside a row of values."""
    word = plain(name)
    if COORDINATE_NAME.fullmatch(word) or PLACE_NAME.fullmatch(word):
        return Role.COORDINATE
    is_label = LABEL_NAME.fullmatch(word) or CURVE_NAME.fullmatch(word) or calendars.is_part_name(name)
    return Role.LABEL if is_label or word in ("date", "time") else None


def curve_names(cells: pd.DataFrame) -> pd.Series:
    """Of each row. Spellings that differ only in spaces or a full stop become the commonest."""
    parts = []
    for _, column in cells.items():
        text = column.astype(object).where(column.notna(), "").astype(str)
        text = text.str.removesuffix(".0") if column.dtype.kind == "f" else text
        spellings = text.value_counts().index
        usual = {tidy(name).rstrip("."): name.strip() for name in reversed(spellings)}
        parts.append(text.map({name: usual[tidy(name).rstrip(".")] for name in spellings}))
    names = parts[0]
    for part in parts[1:]:
        names = (names + ", " + part).where((names != "") & (part != ""), names + part)
    return names


def _telling_apart(cells: pd.DataFrame, candidates: list[str], times: pd.Index) -> list[str]:
    """The fewest columns with which hardly any time repeats within a curve, in the table's order."""
    keys = pd.DataFrame({place: pd.factorize(cells[name])[0] for place, name in enumerate(candidates)})
    keys[-1] = pd.factorize(times)[0]
    chosen, repeats = [-1], times.duplicated().sum()
    while repeats >= LEAST_SHARED_TIMES * len(times) and candidates:
        left = [keys.duplicated([*chosen, place]).sum() for place in range(len(candidates))]
        # Of those that do about as well, the first: the same name may be spelled in two ways.
        best = next(place for place, count in enumerate(left) if count <= min(left) + len(times) // 100)
        if left[best] >= repeats:
            break
        chosen, repeats = [*chosen, best], left[best]
    return [name for name in cells.columns if name in [candidates[place] for place in chosen[1:]]]


def _may_be_ids(table: Table, name: str, times: pd.Index | None, options: ReadOptions) -> bool:
    """Whatever a column is called, measurements neither come in groups nor tell rows of one time apart."""
    column = table.cells[name]
    if column.nunique() > len(column) / 2 or _counts_rows(column, times):
        return False
    is_apart = times is not None and pd.MultiIndex.from_arrays([column, times]).duplicated().mean() < 1 / 2
    return (
        options.layout == "long"
        or _comes_in_groups(column)
        or (is_apart and are_whole(probe(table, column, options)))
    )


def _counts_rows(column: pd.Series, times: pd.Index | None) -> bool:
    """Curves that take turns share their times. A counter has far more values than any time has rows."""
    takes_turns = np.mean(np.diff(pd.factorize(column)[0]) != 0) > 1 / 2
    return bool(times is not None and takes_turns and column.nunique() > 2 * times.value_counts().max())


def _numbers_groups(table: Table, name: str, times: pd.Index, options: ReadOptions) -> bool:
    column = table.cells[name]
    if _counts_rows(column, times):
        return False
    if not are_whole(probe(table, column.iloc[:FIRST_ROWS], options)):
        return False
    # A number within a larger group, such as that of a site's monitor, comes in long runs.
    has_long_runs = np.count_nonzero(np.diff(pd.factorize(column)[0])) < len(column) / LONG_RUN
    return 1 < column.nunique() <= len(column) / 3 and bool(has_long_runs or _comes_in_groups(column))


def _has_own_clocks(column: pd.Series, times: pd.Index) -> bool:
    """Whether its groups span the same period, each at times of its own, as several sensors' do.

    So do the states of one curve, but those come and go, and either have an even clock or are no id.
    """
    codes, distinct = pd.factorize(column)
    is_in_blocks = np.count_nonzero(np.diff(codes)) < len(distinct)
    if not is_axis(times) or not 1 < len(distinct) <= len(column) / FEWEST_TELLING_ROWS:
        return False
    if not is_in_blocks and (not plain(column.name).endswith(("_id", " id")) or is_even(elapsed(times))):
        return False
    periods = pd.Series(elapsed(times)).groupby(codes).agg(np.ptp)
    return bool(periods.sum() > 1.5 * np.ptp(elapsed(times)))


def _comes_in_groups(column: pd.Series) -> bool:
    """One after the other, or in turns. A state that comes and goes names no curve."""
    codes, distinct = pd.factorize(column, use_na_sentinel=False)
    count = len(distinct)
    return bool(np.count_nonzero(np.diff(codes)) < count or (codes[count:] == codes[:-count]).all())


def _role(
    table: Table, name: str, times: pd.Index | None, curves: np.ndarray | None, options: ReadOptions
) -> Role:
    column, word = table.cells[name], plain(name)
    if COORDINATE_NAME.fullmatch(word) and (word != "long" or any("lat" in plain(n) for n in table.cells)):
        return Role.COORDINATE
    if column.dtype.kind == "b":
        return Role.LABEL
    if QUALITY_NAME.fullmatch(word) and not table.is_in_memory:
        return Role.FLAG
    if curves is not None or PLACE_NAME.fullmatch(word):
        groups = np.zeros(len(column)) if curves is None else curves
        if (column.groupby(groups).nunique() <= 1).all():
            return Role.COORDINATE if PLACE_NAME.fullmatch(word) else Role.LABEL
    # Most columns show in their first rows that they are measurements, and need not be read twice.
    first = probe(table, column.iloc[:FIRST_ROWS], options)
    # A code such as 77QQ only begins like a number.
    cells = (
        set(sample_of(column.iloc[:FIRST_ROWS])) - set(options.missing) if np.isnan(first).all() else set()
    )
    if (
        cells
        and all(re.search("[A-Za-z]", cell) for cell in cells)
        and (LABEL_NAME.fullmatch(word) or len(cells) == 1)
    ):
        return Role.TEXT
    if not (
        are_whole(first[np.isfinite(first)])
        or np.mean(np.diff(first) >= 0) > 0.9
        or (np.diff(first) <= 0).all()
        or is_time_name(name)
    ):
        return Role.VALUES
    if are_ends(table, name, times, options) and not table.is_in_memory:
        return Role.CLOCK
    numbers = probe(table, column, options)
    if np.isnan(numbers).all() and not table.is_in_memory:
        as_written = probe(table, column, replace(options, missing=()))
        return Role.EMPTY if np.isfinite(as_written).any() else Role.VALUES  # or reading it names the fault
    role = _role_of_numbers(table, name, numbers, times)
    is_binary = (
        len(numbers) >= FEWEST_TELLING_ROWS
        and set(numbers[np.isfinite(numbers)]) == {0, 1}
        and not table.is_in_memory
    )
    return Role.FLAG if role is Role.VALUES and is_binary else role


def _role_of_numbers(table: Table, name: str, numbers: np.ndarray, times: pd.Index | None) -> Role:
    word, steps, is_whole = plain(name), np.diff(numbers), are_whole(numbers)
    if len(numbers) < 2 or not np.isfinite(numbers).all():
        return Role.VALUES
    if is_whole:
        is_index = table.has_header and INDEX_NAME.fullmatch(word) and len(np.unique(numbers)) == len(numbers)
        is_telling = len(numbers) >= FEWEST_TELLING_ROWS or COUNTER_NAME.fullmatch(word)
        counts = np.mean(steps == 1) >= (0.8 if COUNTER_NAME.fullmatch(word) or not table.is_in_memory else 1)
        if (is_index and (word != "index" or np.median(np.diff(np.sort(numbers))) == 1)) or (
            is_telling and counts
        ):
            return Role.COUNTER
        is_id = CURVE_NAME.fullmatch(word) and _comes_in_groups(table.cells[name])
        if (is_id or LABEL_NAME.fullmatch(word)) and len(np.unique(numbers)) <= MOST_LABELS:
            return Role.LABEL
    most_changes = int(is_whole and len(numbers) >= FIRST_ROWS // 2)  # a long table may see one change
    if (
        len(numbers) >= FEWEST_TELLING_ROWS
        and np.count_nonzero(steps) <= most_changes
        and not table.is_in_memory
    ):
        return Role.SETTING
    # A part of the date runs one way and starts again. A measurement of the same name goes up and down.
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    is_orderly = min(rises, falls) <= (rises + falls) / 3 or calendars.are_years(numbers)
    if calendars.is_part_name(name) and (is_whole or rises > 0.8 * len(steps)) and is_orderly:
        return Role.CALENDAR
    if len(numbers) < FEWEST_TELLING_ROWS:
        return Role.VALUES
    if is_whole and isinstance(times, pd.DatetimeIndex) and calendars.is_part_of(numbers, times):
        return Role.CALENDAR
    if is_time_name(name) and (steps >= 0).all():
        return Role.CLOCK
    if table.is_in_memory:  # where a straight line may well have been made on purpose
        return Role.VALUES
    if isinstance(times, pd.DatetimeIndex) and calendars.are_decimal_years(numbers, times):
        return Role.CLOCK
    clock = np.arange(len(numbers)) if times is None or times.dtype.kind == "O" else elapsed(times)
    is_clock = _follows(numbers, clock) or _follows(numbers, np.arange(len(numbers)))
    return Role.CLOCK if is_clock else Role.VALUES


def _follows(numbers: np.ndarray, clock: np.ndarray) -> bool:
    """Whether the numbers lie on a sloping line over the clock."""
    distinct, shifted = np.unique(clock), numbers - numbers[0]
    if len(distinct) < FEWEST_TELLING_ROWS:
        return False
    slope, level = np.polyfit(clock, shifted, 1)
    slack = CLOCK_SLACK[len(distinct) >= FIRST_ROWS // 2] * abs(slope) * np.median(np.diff(distinct))
    return bool(np.abs(shifted - slope * clock - level).max() < slack)
