"""Splitting a table into curves, whichever way they run through it."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, counted, listing
from funbialign.core.remedies import Remedy, trying
from funbialign.core.units import PHYSICAL, unit_in
from funbialign.data.read import clocks, roles
from funbialign.data.read.account import Kind, Loss, times_lost
from funbialign.data.read.cells import Table, are_whole, parse_numbers, probe, skipping, unique_names
from funbialign.data.read.dates import holds_dates
from funbialign.data.read.draft import Draft, Frames
from funbialign.data.read.gridding import check_size
from funbialign.data.read.headings import Wrapping, times_across, wrapping_of
from funbialign.data.read.names import in_runs, natural_order, pick, pick_all, pick_joined, plain
from funbialign.data.read.roles import Role
from funbialign.options import ReadOptions

# Labels of rows are sought in so many columns.
LABEL_SEARCH = 10


def split_into_curves(table: Table, options: ReadOptions) -> Draft:
    if options.where:
        rows, table.cells = len(table.cells), _rows_where(table.cells, options.where)
        if rows > len(table.cells):
            text = f"{counted(rows - len(table.cells), 'row')} of other kinds left out"
            table.account.append(Loss(Kind.NOT_CHOSEN, text))
    cells = table.cells
    if cells.shape[1] == 1 and options.layout != "rows":
        name = pick("column", (options.columns or cells.columns)[0], cells.columns)
        values = _numbered(table, parse_numbers(table, cells, options))[name]
        return _draft(table, "single column", {name if table.has_header else 0: values}, {name: Role.VALUES})
    asked = [options.time_column, options.curve_column, *options.columns, *options.time_parts]
    spoken_for = {plain(name) for name in asked if name and plain(name) != "none"}
    free = [name for name in cells.columns if plain(name) not in spoken_for]
    known = {}
    if free[:1] == [cells.columns[0]] and roles.is_row_numbers(table, free[0], options):
        known[free.pop(0)] = Role.COUNTER
    if options.layout in (None, "wrapped") and (wrapping := wrapping_of(table, known, options)):
        return _from_wrapped(table, wrapping, known, options)
    if options.layout in (None, "rows"):
        across = times_across(table, known, options)
        if across or options.layout:
            return _from_rows(table, across, known, options)
    return _from_columns(table, free, known, options)


def _rows_where(cells: pd.DataFrame, condition: str) -> pd.DataFrame:
    name, is_equation, wanted = condition.partition("=")
    if not is_equation:
        raise InputError(f"where must be a column and its value, such as Type=Reading, not {condition!r}.")
    kinds = roles.curve_names(cells[[pick("column", name, cells.columns)]])
    return cells[kinds == pick("value", wanted, kinds.unique())]


def _draft(table: Table, layout: str, frames: Frames, found: dict[str, Role]) -> Draft:
    found = {name: found[name] for name in table.cells.columns}
    named = {role: [name for name in found if found[name] is role] for role in Role}
    for role, names in named.items():
        if names and role in (Role.TEXT, Role.EMPTY):
            table.notes.append(f"{listing(names)} left out ({role})")
        elif names and not role.is_used:
            kind = Kind.NOT_CHOSEN if role is Role.NOT_CHOSEN else Kind.DROPPED
            table.account.append(Loss(kind, f"{listing(names)} left out ({role})"))
    if isinstance(next(iter(frames.values())).index, pd.RangeIndex) and not table.is_in_memory:
        unused = [name for name in list(found)[: clocks.COLUMNS_SEARCHED] if not found[name].is_used]
        timed = [name for name in unused if clocks.is_time_name(name) or holds_dates(table.cells[name])]
        if table.line_of_times or (timed and layout != "rows" and not named[Role.TIME]):
            table.account.append(
                times_lost(f"line {table.line_of_times}" if table.line_of_times else listing(timed))
            )

    headings = {name: unit_in(name) for name in named[Role.VALUES] if PHYSICAL.fullmatch(unit_in(name))}
    units = {(table.units.get(name) or headings.get(name, "")) for name in named[Role.VALUES]}
    unit = units.pop() if len(units) == 1 else ""
    recipe = table.recipe | {"layout": "columns" if layout == "single column" else layout}
    recipe.setdefault("columns", in_runs(named[Role.VALUES], found))
    recipe |= {"curve_column": ", ".join(named[Role.NAME])} if named[Role.NAME] else {}
    return Draft(
        frames,
        layout,
        unit,
        table.origin,
        found,
        table.notes,
        lines=table.cells.index,
        account=table.account,
        recipe=recipe,
        doubts=table.doubts,
        units=table.units,
    )


def _from_columns(table: Table, free: list[str], known: dict[str, Role], options: ReadOptions) -> Draft:
    """The layouts columns and long."""
    cells = table.cells
    searched = [
        name for name in free if not roles.CURVE_NAME.fullmatch(plain(name)) or holds_dates(cells[name])
    ]
    try:
        time_columns, times = clocks.find_clock(table, searched, options)
    except InputError as error:
        ways = roles.record_types(table) + (error.remedies or clocks.other_clocks(table, []))
        raise InputError(error.cause, ways) from None
    free = [name for name in free if name not in time_columns]
    name_columns = roles.name_columns(table, free, times, options)
    if times is None and not name_columns and not (options.layout or options.time_column or options.columns):
        _check_orientation(table, free)
    names = _required_names(table, name_columns) if name_columns else None

    known = known | dict.fromkeys(time_columns, Role.TIME) | dict.fromkeys(name_columns, Role.NAME)
    rest = [name for name in cells.columns if name not in known]
    known |= roles.other_roles(table, rest, times, None if names is None else pd.factorize(names)[0], options)
    chosen = pick_all("column", options.columns, cells.columns)
    chosen = chosen or [name for name in rest if known[name] is Role.VALUES]
    other_ways = clocks.other_clocks(table, time_columns) if time_columns else []
    if names is None:  # without its time, a column of states would be taken for names
        other_ways = [way._replace(options=way.options | {"layout": "columns"}) for way in other_ways]
    if not table.has_header and cells.shape[1] > len(cells):  # a column of classes can look like times
        other_ways.insert(0, trying("a curve per row", layout="rows"))
    if not chosen:
        raise InputError("it has no column of values beside the times. Check the file.", other_ways)
    if names is not None and not options.channels:
        known |= dict.fromkeys(chosen, Role.NOT_CHOSEN)
        chosen = [_one_column(chosen)]
        known[chosen[0]] = Role.VALUES

    table.recipe["columns"] = in_runs(chosen, cells.columns)
    values = parse_numbers(table, cells[chosen], options)
    is_numbered = (
        not table.has_header and names is None and _are_all_values(table, chosen, rest, times, options)
    )
    ends = [name for name in rest[:LABEL_SEARCH] if not known[name].is_used]
    ends = [name for name in ends if not table.is_in_memory and roles.are_ends(table, name, times, options)]
    if ends and times is not None:
        rows, times = _over_intervals(times, probe(table, cells[ends[0]], options))
        values, names = values.iloc[rows], None if names is None else names.iloc[rows]
    if names is not None:
        frames = _by_name(values if options.channels else values[chosen[0]], names, times)
    else:
        values = _numbered(table, values) if times is None else values.set_axis(times)
        values = values.set_axis(range(values.shape[1]), axis=1) if is_numbered else values
        frames = {0: values} if options.channels else dict(values.items())
    draft = _draft(table, "columns" if names is None else "long", frames, known)
    if times is not None and not times.is_unique:
        other_ways = (
            roles.other_names(table, [name for name in free if name not in name_columns], times) + other_ways
        )
    draft.other_ways = (roles.record_types(table) if time_columns else []) + other_ways
    return draft


def _are_all_values(
    table: Table, chosen: list[str], names: list[str], times: pd.Index | None, options: ReadOptions
) -> bool:
    """Unnamed curves are numbered from 0. A choice among them keeps the numbers of its columns."""
    if not options.columns:
        return True
    found = roles.other_roles(table, names, times, None, replace(options, columns=()))
    return chosen == [name for name in names if found[name] is Role.VALUES]


def _over_intervals(starts: pd.Index, ends: np.ndarray) -> tuple[np.ndarray, pd.Index]:
    """A value holds from its start to its end. For each point of the common grid: its row, and its time."""
    lengths = ends - starts.to_numpy()
    if not are_whole(lengths) or lengths.min() <= 0:
        return np.arange(len(starts)), starts
    step = np.gcd.reduce(lengths.astype(int))
    counts = lengths.astype(int) // step
    check_size(counts.sum(), starts)
    rows = np.arange(len(starts)).repeat(counts)
    return rows, starts[rows] + step * (np.arange(len(rows)) - (counts.cumsum() - counts)[rows])


def _numbered(table: Table, values: pd.DataFrame) -> pd.DataFrame:
    """Without times to show otherwise, an empty row is a gap: dropping it would shorten the curves."""
    if table.blank_lines:
        table.notes.append(f"{len(table.blank_lines)} empty row(s) read as missing values")
        values = values.reindex(values.index.union(table.blank_lines))
    return values.reset_index(drop=True)


def _check_orientation(table: Table, names: list[str]) -> None:
    cells = table.cells[names]
    if table.is_in_memory or len(names) < 2:
        return
    is_unnamed = not table.has_header or all(re.fullmatch(r"[VX]?\d+", name) for name in names)
    has_row_names = roles.is_label(cells.iloc[:, 0]) and cells.iloc[:, 0].is_unique
    if is_unnamed or len(names) > len(cells) or has_row_names:
        ways = [trying("a curve per column", layout="columns"), trying("a curve per row", layout="rows")]
        raise InputError(
            f"its {len(cells):,} rows and {len(names):,} columns have no times to show which way the curves "
            "run. Choose the layout.",
            ways[::-1] if len(names) > len(cells) or _label_column(table, names, ReadOptions()) else ways,
        )


def _required_names(table: Table, columns: list[str]) -> pd.Series:
    names = roles.curve_names(table.cells[columns])
    if len(blank := names.index[names == ""]):
        message = f"line {blank[0]} has no curve name in {listing(columns)}. Fill it in."
        raise InputError(message, skipping(blank, names.index))
    return names


def _one_column(names: list[str]) -> str:
    chosen = [name for name in names if re.fullmatch("(obs_)?value", plain(name))] or names
    if len(chosen) > 1:
        ways: list[Remedy] = [
            trying("all, as channels", channels=True),
            *(trying(columns=[n]) for n in chosen),
        ]
        raise InputError(f"{listing(chosen)} all hold values. Choose one, or read them as channels.", ways)
    return chosen[0]


def _by_name(values: pd.Series | pd.DataFrame, names: pd.Series, times: pd.Index | None) -> Frames:
    groups = values.set_axis(values.index if times is None else times).groupby(names.to_numpy(), sort=False)
    frames = {name: group.reset_index(drop=True) if times is None else group for name, group in groups}
    # Row order says nothing in this layout, so the order of the curves must not depend on it.
    return {name: frames[name] for name in sorted(frames, key=natural_order)}


def _from_rows(
    table: Table, across: tuple[list[str], pd.Index] | None, known: dict[str, Role], options: ReadOptions
) -> Draft:
    cells = table.cells
    names = [name for name in cells.columns if name not in known]
    given = pick_joined("column", options.curve_column, cells.columns) if options.curve_column else []
    if across:
        columns, times = across
    else:
        edges = [*names[:LABEL_SEARCH], names[-1]]
        labels = [
            n
            for n in edges
            if roles.role_by_kind(cells[n]) in (Role.TEXT, Role.CLOCK) or roles.role_by_name(n)
        ]
        columns = list(pd.Index(names).difference(labels + given, sort=False))
        chosen = pick_all("column", options.columns, cells.columns)
        label = _label_column(table, columns, options)
        columns, times = chosen or [name for name in columns if name != label], None
    if not columns:
        raise InputError("it has no column of values. Check the file, and the layout.")
    known = known | dict.fromkeys(columns, Role.VALUES)
    aside = [name for name in names if name not in known]
    known |= {
        n: Role.TEXT if roles.is_label(cells[n]) else roles.role_by_name(n) or Role.LABEL for n in aside
    }
    naming = given or _naming_rows(cells, [name for name in aside if known[name] is not Role.COORDINATE])
    known |= dict.fromkeys(naming, Role.NAME)
    row_names: list[str] | range = range(len(cells))
    if naming:
        row_names = unique_names([name or "unnamed" for name in roles.curve_names(cells[naming])])
    curves = pd.DataFrame(parse_numbers(table, cells[columns], options).to_numpy().T, times, row_names)
    if not options.time_column:
        curves = _with_row_of_times(table, curves)
    return _draft(table, "rows", {0: curves} if options.channels else dict(curves.items()), known)


def _with_row_of_times(table: Table, curves: pd.DataFrame) -> pd.DataFrame:
    """Plate readers write the time in a row of its own, below the number of the cycle."""
    timed = list(filter(clocks.is_time_name, curves))  # several are curves, such as "day 1" and "day 2"
    if len(timed) == 1 < curves.shape[1] and (np.diff(curves[timed[0]]) > 0).all():
        table.notes.append(f"the row {timed[0]!r} taken as the time")
        curves = curves.set_index(timed[0])
        if counters := [name for name in curves if (np.diff(curves[name]) == 1).all()]:
            table.account.append(Loss(Kind.DROPPED, f"{listing(counters)} left out ({Role.COUNTER})"))
            curves = curves.drop(columns=counters)
    return curves


def _label_column(table: Table, names: list[str], options: ReadOptions) -> str | None:
    """A first or last column of whole numbers, beside fractions, holds a class or an id."""
    if len(names) < 4:
        return None
    inner = np.concatenate([probe(table, table.cells[name], options) for name in names[1:-1][:LABEL_SEARCH]])
    if np.mean(inner == np.round(inner)) > 1 / 2:
        return None
    for name in names[0], names[-1]:
        numbers = probe(table, table.cells[name], options)
        if are_whole(numbers) and np.ptp(numbers) > 0:
            return name
    return None


def _naming_rows(cells: pd.DataFrame, names: list[str]) -> list[str]:
    """The first text that tells the rows apart; or the texts that together do; or a number that does."""
    words = [name for name in names if roles.is_label(cells[name])]
    for name in words:
        if cells[name].is_unique and (roles.curve_names(cells[[name]]) != "").all():
            return [name]
    helping: list[str] = []
    told_apart = 1
    for name in words:
        if (count := len(cells[[*helping, name]].drop_duplicates())) > told_apart:
            helping, told_apart = [*helping, name], count
    if helping and told_apart == len(cells):
        return helping
    return [name for name in names if name not in words and cells[name].is_unique][:1] or helping


def _from_wrapped(table: Table, wrapping: Wrapping, known: dict[str, Role], options: ReadOptions) -> Draft:
    """Rows that continue each other, such as a row per year and a column per month."""
    cells, (time_columns, starts, columns, times) = table.cells, wrapping
    aside = [name for name in cells.columns if name not in (*known, *time_columns, *columns)]
    name_columns = roles.name_columns(table, aside, starts, replace(options, columns=tuple(columns)))
    known = known | dict.fromkeys(aside, Role.ASIDE) | dict.fromkeys(name_columns, Role.NAME)
    known |= dict.fromkeys(time_columns, Role.TIME) | dict.fromkeys(columns, Role.VALUES)
    values = pd.Series(parse_numbers(table, cells[columns], options).to_numpy().ravel())
    exists = times.notna()  # tables have a column for 29 February in every year
    values, times = values[exists], times[exists]
    frames: Frames = {"value": values.set_axis(times)}
    if name_columns:
        frames = _by_name(values, _required_names(table, name_columns).repeat(len(columns))[exists], times)
    table.notes.append(f"each row continues the one before, with {len(columns)} points")
    if time_columns:
        table.recipe |= {"time_column": time_columns[0]}
    draft = _draft(table, "wrapped", frames, known)
    if not starts.is_unique:  # as when a second table follows the first
        draft.other_ways = skipping(cells.index[starts.duplicated().argmax() :], cells.index)
    return draft
