"""Finding the table among a text's lines: from the first row that is like most rows to the last."""

from itertools import zip_longest

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from funbialign.core.errors import InputError, counted
from funbialign.data.read.cells import Table, line_runs
from funbialign.data.read.draft import Account
from funbialign.data.read.formats.header import Header, header_of
from funbialign.data.read.formats.likeness import Likeness
from funbialign.data.read.formats.splitting import columns_of
from funbialign.data.read.formats.text import Lines, is_comment, lines_of
from funbialign.data.read.names import unique_names
from funbialign.options import ReadOptions

MOST_RUNS_NAMED = 6


def table_from_text(text: str, options: ReadOptions, account: Account) -> Table:
    lines = lines_of(text, options)
    padding, initials = f' "{lines.delimiter}', lines.initials()
    is_filled = ~np.isin(initials, list(padding.encode()))
    is_filled[~is_filled] = (
        pc.binary_length(pc.ascii_ltrim(lines.text.filter(~is_filled), padding)).to_numpy() > 1
    )
    is_remark = (initials == ord("#")) | (initials == ord("/"))
    if not (is_filled & ~is_remark).any():
        raise InputError("it is empty. Check that this is the right file.")
    like = Likeness(lines.only(is_filled & ~is_remark))
    for place in np.flatnonzero(is_remark).tolist():  # a curve may be named "#3"
        cells = lines.cells(place)
        is_row = len(cells) == like.width and like.is_data(cells) and cells[0][:2] != "# "
        is_remark[place] = is_comment(lines.line(place)) and not is_row
    filled = lines.only(is_filled & ~is_remark)
    header = header_of(lines, filled, lines.only(is_remark), like, options.header)
    body = _body(filled, header, like, has_start=bool(header.lines or options.header))
    for place in lines.numbers.searchsorted(header.lines).tolist():  # printouts repeat their names
        body = body.only(np.asarray(pc.not_equal(body.text, lines.text[place])))
    columns = _named(columns_of(body, like, header.names), header.names)
    _say_where(account, filled, body, header, like, options)
    return Table(
        columns,
        body.numbers,
        bool(header.lines),
        lines.delimiter,
        blank_lines=_blank_lines(lines, is_filled, body, len(columns), options),
        units={name: unit.strip("[]()") for name, unit in zip(header.names, header.units, strict=False)},
        account=account,
    )


def _body(filled: Lines, header: Header, like: Likeness, has_start: bool) -> Lines:
    """Unless something says where they start, the data begin with a row that has no words among them."""
    first, stop = int(filled.numbers.searchsorted(max(header.lines, default=0), "right")), len(filled.text)
    while first < stop and not (
        like.may_start(cells := filled.cells(first)) and (has_start or not like.counts(cells)[1])
    ):
        first += 1
    while first < stop and not like.may_end(filled.cells(stop - 1)):
        stop -= 1
    if first == stop:
        raise InputError("no rows of numbers follow its names. Check the file, and the line of the names.")
    return Lines(filled.text[first:stop], filled.numbers[first:stop], filled.delimiter)


def _named(columns: list[pa.Array], names: list[str]) -> dict[str, pd.Series]:
    """Without the columns that have neither a name nor any cell."""

    def is_used(column: pa.Array) -> bool:
        return bool(pc.max(pc.binary_length(column)).as_py())

    if len(names) == len(columns) - 1 > 0 and is_used(columns[-1]):
        names = ["", *names]  # R leaves out the name of its column of row names
    pairs = zip_longest(names[: len(columns)], columns, fillvalue="")
    used = [(name, column) for name, column in pairs if name or is_used(column)]
    series = (pd.Series(pd.arrays.ArrowStringArray(column)) for _, column in used)
    return dict(zip(unique_names([name for name, _ in used]), series, strict=True))


def _say_where(
    account: Account, filled: Lines, body: Lines, header: Header, like: Likeness, options: ReadOptions
) -> None:
    """Which lines were used, and which were left out. Comments are no surprise."""
    first, last = body.numbers[[0, -1]]
    names = f"names on line {header.option}" if header.lines else "no names"
    account.origin.append(f"lines {first:,} to {last:,}, with {names}")
    outside = np.flatnonzero((filled.numbers < first) | (filled.numbers > last)).tolist()
    left = {int(filled.numbers[place]): filled.cells(place) for place in outside}
    dropped = [line for line in left if line not in header.lines]
    numbered = [line for line in dropped if 2 * like.counts(left[line])[0] >= len(like.valued)]
    if others := line_runs(set(dropped) - set(numbered)):
        account.notes.append(f"line(s) {', '.join(others[:MOST_RUNS_NAMED])} left out (no data)")
    if numbered:
        runs = ", ".join(line_runs(numbered)[:MOST_RUNS_NAMED])
        account.lose(f"{counted(len(numbered), 'row')} with numbers left out, in line(s) {runs}")
    if options.skip:
        account.lose(f"line(s) {', '.join(options.skip)} left out (skipped)", is_chosen=True)
    below = (line for line in left if line > int(header.option.split("-")[-1]))
    account.recipe |= {
        "delimiter": {"\t": "tab", " ": "space"}.get(body.delimiter, body.delimiter),
        "header": int(header.option) if header.option.isdigit() else header.option,
        "skip": [*options.skip, *line_runs(below)],
    }


def _blank_lines(
    lines: Lines, is_filled: np.ndarray, body: Lines, width: int, options: ReadOptions
) -> list[int]:
    """Those that could be a row without values: mere delimiters or, in a table of one column, nothing."""
    if body.numbers[-1] - body.numbers[0] < len(body.numbers):
        return []
    between = np.arange(body.numbers[0], body.numbers[-1])
    is_blank = np.isin(between, lines.numbers[~is_filled])
    if width == 1 and (np.diff(body.numbers) != 2).any():  # or else it is double-spaced
        is_blank |= ~np.isin(between, lines.numbers)
    return between[is_blank & ~options.is_skipped(between)].tolist()
