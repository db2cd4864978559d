"""Finding the names of the columns, and their units, above the data."""

import re
from itertools import pairwise, zip_longest
from typing import NamedTuple

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.core.units import PHYSICAL
from funbialign.data.read.cells import NUMBER, is_value
from funbialign.data.read.formats.likeness import Likeness
from funbialign.data.read.formats.text import Lines, is_comment, split
from funbialign.data.read.names import is_time_name

LONGEST_PREAMBLE = 2000
UNIT = re.compile(
    rf"{PHYSICAL.pattern}|[\[(].*[\])]|[°%].*|deg.*|.*(hh:mm|yy[-/]mm|mm[-/]dd).*|yr|sec|\w+/[smh]\w?"
)


class Header(NamedTuple):
    """`lines` are all of the heading's, and `option` says on which of them the names are."""

    names: list[str]
    units: list[str]
    lines: list[int]
    option: str


def header_of(lines: Lines, filled: Lines, remarks: Lines, like: Likeness, given: str | None) -> Header:
    if given is None:
        heads = _heading(filled, remarks, like)
    else:
        first, last = map(int, (given.split("-") * 2)[:2])
        heads = lines.numbers[(lines.numbers >= first) & (lines.numbers <= last)].tolist()
        if last and not heads:
            raise InputError(f"header is {given}, but that line is empty. Correct the option.")
    if not heads:
        return Header([], [], [], "0")
    block = [_uncommented(lines, line, like.width) for line in heads]
    names, named = _names_in(block, like, is_given=given is not None)
    below = [_uncommented(lines, line, like.width) for line in lines.numbers[lines.numbers > heads[0]][:3]]
    units = next((cells for cells in below if _are_units(cells) and not like.is_data(cells)), [])
    return Header(names, units, heads, "-".join(dict.fromkeys(str(heads[place]) for place in named)))


def _heading(filled: Lines, remarks: Lines, like: Likeness) -> list[int]:
    """The lines of names and units. They are the last that may be such before the first full row of data."""
    rows: list[list[str]] = []
    for place in range(min(len(filled.text), LONGEST_PREAMBLE)):
        if like.is_data(cells := filled.cells(place)) or (not place and cells == ["", "0"]):
            if cells != like.typical and _is_sequence(cells, like.typical, like):
                return [int(filled.numbers[place])]
            break
        rows.append(cells)
    lines, first = filled.numbers[: len(rows)].tolist(), filled.numbers[min(len(rows), len(filled.text) - 1)]
    possible = [
        (line, cells)
        for line, cells in zip(lines, rows, strict=True)
        if like.may_be_names(cells, filled.delimiter)
    ]
    wordy = [(line, cells) for line, cells in possible if not like.counts(cells)[0]]
    if possible and (not wordy or _is_sequence(possible[-1][1], like.typical, like)):
        return [possible[-1][0]]
    if not wordy:  # NumPy and many instruments write the names in the comment just above the data
        above = remarks.numbers[(remarks.numbers < first) & (remarks.numbers > max(lines, default=0))][-2:]
        wordy = [(line, _uncommented(remarks, line, like.width)) for line in above.tolist()]
        wordy = [(line, cells) for line, cells in wordy if len(cells) == like.width > 1]
    else:  # a name that spans several columns leaves its row nearly empty
        wordy = [
            row
            for row in zip(lines, rows, strict=True)
            if row[0] <= wordy[-1][0] and not like.counts(row[1])[0]
        ]
    block = wordy[-1:]
    for lower, upper in pairwise(reversed(wordy)):
        if upper[0] != lower[0] - 1 or len(upper[1]) != len(lower[1]) or not any(upper[1][1:]):
            break
        block.insert(0, upper)
    return [line for line, _ in block]


def _is_sequence(cells: list[str], below: list[str], like: Likeness) -> bool:
    """Whether a row's values are headings: dates or evenly rising numbers, over values that are neither."""
    own, under = ([row[place] for place in like.valued if place < len(row)] for row in (cells, below))
    numbered = cells[not cells[0] :]  # as pandas writes them
    if numbered == list(map(str, range(len(numbered)))) and len(cells) > 1:
        return not cells[0] or not all(cell.lstrip("-").isdigit() for cell in below) or len(cells) > 3
    labels = [cell for cell in own if is_value(cell)]
    if len(labels) < 3 or (like.valued[0] == 0 and is_value(cells[0])):
        return False
    if not any(map(NUMBER.fullmatch, labels)):
        return any(map(NUMBER.fullmatch, under)) and len(set(labels)) == len(labels)

    def is_even(row: list[str]) -> bool:
        steps = np.diff(pd.to_numeric(pd.Series(row), errors="coerce").to_numpy(float))
        return (
            len(steps) > 1 and steps[0] != 0 and np.mean(np.isclose(steps, np.median(steps), rtol=0.05)) > 0.8
        )

    return is_even(labels) and not is_even(under[-len(labels) :])


def _uncommented(lines: Lines, line: int, width: int) -> list[str]:
    text = lines.line(int(lines.numbers.searchsorted(line)))
    cells = split(text.lstrip("#/ ") if is_comment(text) else text, lines.delimiter)
    return cells[1:] if is_comment(text) and not cells[0] and len(cells) > width else cells


def _are_units(cells: list[str]) -> bool:
    is_timed = bool(cells) and is_time_name(cells[0]) and not UNIT.fullmatch(cells[0])
    return any(map(UNIT.fullmatch, cells)) and not is_timed


def _names_in(block: list[list[str]], like: Likeness, is_given: bool) -> tuple[list[str], list[int]]:
    """The names, and the first and the last row that they come from.

    Where no one row names every column, the rows together do: "snout" above "x" gives "snout x".
    """
    places = [place for place, cells in enumerate(block) if not (place and _are_units(cells))]
    for place in reversed(places):
        own = [
            block[place][column] for column in like.valued[1:] or like.valued if column < len(block[place])
        ]
        is_named = all(own) and len(set(own)) == len(own) and (block[place][0] or not block[places[0]][0])
        if len(places) == 1 or (is_named and not is_given):
            return block[place], [place]
    # A name that spans several columns stands only above the first. One that spans all says nothing.
    spread = [pd.Series(block[place]).replace("", None).ffill().fillna("").tolist() for place in places[:-1]]
    rows = [*(cells for cells in spread if len(set(cells[1:])) > 1), block[places[-1]]]
    return [" ".join(filter(None, parts)) for parts in zip_longest(*rows)], [places[0], places[-1]]
