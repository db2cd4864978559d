"""Splitting the rows of data into columns of text."""

import re
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from funbialign.core.errors import InputError
from funbialign.core.remedies import trying
from funbialign.data.read.cells import has_character, is_value
from funbialign.data.read.formats.likeness import Likeness
from funbialign.data.read.formats.text import Lines, memory_of
from funbialign.data.read.limits import check_shape

PADDING = " \t\xa0'\""
BLOCK = 1 << 20  # bytes that are parsed at a time, beside the longest line


def columns_of(body: Lines, like: Likeness, names: list[str]) -> list[pa.Array]:
    """Rows that have another number of cells than most are rewritten first."""
    mark, text = body.delimiter, body.text
    if mark == " ":
        space, nothing, line_break = (pa.scalar(one, text.type) for one in (" ", "", "\n"))
        words = pc.utf8_split_whitespace(pc.utf8_trim(text, " \t|\n"))
        text = pc.binary_join_element_wise(pc.binary_join(words, space), line_break, nothing)
    if (
        mark == ","
        and len(names) == like.width - 1 > 0
        and re.fullmatch(r'[^"]*\D[^"]*,-?\d+,\d+', body.line(0))
    ):
        raise _too_many_cells(body.numbers[0])
    if len(names) <= like.width:
        with suppress(pa.ArrowInvalid):
            return _split(text, mark, like.width)
    bare = pc.replace_substring_regex(text, '"[^"]*"', "")
    is_odd = pc.count_substring(bare, mark).to_numpy() != like.width - 1
    widest = max((len(body.cells(place)) for place in np.flatnonzero(is_odd).tolist()), default=0)
    width = max(like.width, widest if like.is_ragged or not names else min(widest, len(names)))
    check_shape([len(text), width])
    is_odd |= width > like.width
    rows = [body.cells(place) for place in np.flatnonzero(is_odd).tolist()]
    for line, row in zip(body.numbers[is_odd], rows, strict=True):
        if any(map(is_value, row[width:])):  # words there, such as "provisional", are remarks
            raise _too_many_cells(line)
    rows = _aligned(body, is_odd, rows, like) if mark == " " and not like.is_ragged else rows
    escaped = ([cell.replace('"', '""') for cell in [*row, *[""] * width][:width]] for row in rows)
    rewritten = pa.array(['"' + f'"{mark}"'.join(row) + '"\n' for row in escaped], text.type)
    try:
        return _split(pc.replace_with_mask(text, is_odd, rewritten), mark, width)
    except pa.ArrowInvalid as error:
        raise InputError(f"it cannot be split into cells ({error}). Check its quotation marks.") from None


def _split(text: pa.Array, mark: str, width: int) -> list[pa.Array]:
    bounds, data = memory_of(text)
    keys = list(map(str, range(width)))
    table = csv.read_csv(
        pa.BufferReader(data[bounds[0] : bounds[-1]]),
        csv.ReadOptions(column_names=keys, block_size=BLOCK + int(np.diff(bounds).max())),
        csv.ParseOptions(delimiter=mark, ignore_empty_lines=False),
        csv.ConvertOptions(column_types=dict.fromkeys(keys, pa.large_string()), check_utf8=False),
    )
    if table.num_rows != len(text):
        raise pa.ArrowInvalid("a quotation mark is never closed")
    return [pc.utf8_trim(one, PADDING) if has_character(one, PADDING) else one for one in table.columns]


def _too_many_cells(line: int) -> InputError:
    return InputError(
        f"line {line} has more cells than there are names. Correct the line, or put numbers with decimal "
        "commas in quotation marks.",
        [trying("without that line", skip=[str(line)])],
    )


def _aligned(body: Lines, is_odd: np.ndarray, rows: list[list[str]], like: Likeness) -> list[list[str]]:
    """Between spaces, only the places at which other rows' cells end show which cell a short row lacks."""
    ends = [cell.end() for cell in re.finditer(r"\S+", body.line(int(is_odd.argmin())))]
    for row, place in zip(rows, np.flatnonzero(is_odd).tolist(), strict=True):
        line = body.line(place)
        cells = [line[first:stop].strip() for first, stop in pairwise([0, *ends])]
        if len(row) < like.width and like.counts(row)[0] and len(row) <= like.valued[-1]:
            if [cell for cell in cells if re.search(r"\d", cell)] != re.findall(r"[^\s*]*\d[^\s*]*", line):
                raise InputError(
                    f"line {body.numbers[place]} lacks cells, and it is unclear which. Write NA for them.",
                    [trying("without that line", skip=[str(body.numbers[place])])],
                )
            row[:] = cells
    return rows
