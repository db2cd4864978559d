"""Finding the table among a sheet's rows: titles and comments above it, its header, notes below it."""

from collections import Counter
from itertools import zip_longest

import numpy as np
import pandas as pd

from funbialign.data.options import ReadOptions
from funbialign.data.tables.cells import Table, is_missing, is_value
from funbialign.errors import InputError

# The line in the file, and its cells without surrounding spaces.
Row = tuple[int, list[str]]
LONGEST_PREAMBLE = 200
LONGEST_TITLE = 10
SAMPLE_ROWS = 100


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "//")) and not is_missing(line.strip().split(",")[0].split(";")[0])


def table_from_rows(rows: list[Row], options: ReadOptions) -> Table:
    filled = _without_comments([row for row in rows if any(row[1])])
    if not filled:
        raise InputError("it is empty. Check that this is the right file.")
    if options.header is None:
        header, body = _split_header(filled)
        header = header or _commented_header(rows, body[0])
    else:
        header = next((row for row in rows if row[0] == options.header), None)
        body = [row for row in filled if row[0] > options.header]
        if not body or (options.header and not header):
            raise InputError(f"header is {options.header}, but no data follow that line. Correct the option.")
    n_rows = len(body)
    while len(body) > 1 and _is_remark(body[-1][1]) and not _is_remark(body[0][1]) and len(body[0][1]) > 1:
        body.pop()
    skipped = sum(row[0] < body[0][0] and row is not header for row in filled[:LONGEST_PREAMBLE])
    skipped += n_rows - len(body)
    notes = [f"{skipped} line(s) around the table skipped (option header)"] if skipped else []

    cells = _cells(body, header[1] if header else None)
    return Table(cells, header is not None, notes=notes, blank_lines=_blank_lines(cells, rows))


def _without_comments(rows: list[Row]) -> list[Row]:
    comments = [row for row in rows if row[1][0].startswith(("#", "/")) and is_comment(row[1][0])]
    lines = {line for line, _ in comments}
    last = next((cells for line, cells in reversed(rows) if line not in lines), [""])
    if len(last) > 1 and not is_value(last[0]):  # rows begin with a curve's name, which may be "#3"
        lines -= {
            line for line, cells in comments if len(cells) == len(last) and any(map(is_value, cells[1:]))
        }
    return [row for row in rows if row[0] not in lines] if lines else rows


def _split_header(rows: list[Row]) -> tuple[Row | None, list[Row]]:
    body = _Body(rows)
    first = next((i for i, (_, cells) in enumerate(rows[:LONGEST_PREAMBLE]) if body.fits(cells)), None)
    if first is None:
        raise InputError("no row of data was found near its top. Set the option header.")
    # A title may begin with a number. Then it stands alone in its row, and the names come further down.
    for later in range(first + 1, min(first + LONGEST_TITLE, len(rows) - 1)):
        if sum(map(bool, rows[later - 1][1])) > 1 or body.width == 1:
            break
        if not body.fits(rows[later][1]) and body.fits(rows[later + 1][1]):
            first = later + 1
            break
    if first == 0 and _numbers_its_columns(rows):
        first = 1
    above = [row for row in rows[:first] if not _is_remark(row[1]) or sum(map(bool, rows[first][1])) == 1]
    if len(above) > 1 and len(above[-2][1]) == len(above[-1][1]) and not any(map(is_value, above[-2][1])):
        last = above[-1][1]
        if body.is_damaged_row(last):  # left in, so that its bad cell is reported
            return above[-2], rows[rows.index(above[-1]) :]
        if _is_row_of_units(last) or (not last[0] and all(above[-2][1])):
            return above[-2], rows[first:]
    return (above[-1] if above else None), rows[first:]


class _Body:
    """What the rows of data look like, judged from all but the first quarter of the file."""

    def __init__(self, rows: list[Row]) -> None:
        lower_rows = rows[-max(1, len(rows) * 3 // 4) :]
        sample = [cells for _, cells in lower_rows[:: max(1, len(rows) // SAMPLE_ROWS)]]
        self.valued = [
            place
            for place, column in enumerate(zip_longest(*sample, fillvalue=""))
            if sum(map(is_value, column)) > sum(not is_missing(cell) for cell in column) / 2
        ]
        if not self.valued:
            raise InputError("it has no column of numbers. Check the file, or set the option delimiter.")
        self.width = Counter(map(len, sample)).most_common(1)[0][0]
        self.leading = self.valued[0]
        # Times are never missing, so a blank above them belongs to a header.
        self.may_be_blank = len(self.valued) == 1 or not all(
            len(cells) > self.leading and cells[self.leading] for cells in sample
        )

    def fits(self, cells: list[str]) -> bool:
        if len(cells) <= self.leading or (len(cells) == 1 and self.width > 1):
            return False
        if any(cells[: self.leading]) and sum(map(bool, cells)) <= 2 < len(self.valued) + self.leading - 1:
            return False  # a line of settings, such as "Rate,100"
        has_words = any(not is_value(cell) and not is_missing(cell) for cell in self._values(cells))
        leading = cells[self.leading]
        return is_value(leading) or (
            is_missing(leading) and (self.may_be_blank or self.leading > 0) and not has_words
        )

    def is_damaged_row(self, cells: list[str]) -> bool:
        if self.width == 1:
            return any(is_value(word) and "." in word for word in cells[0].split())
        return any(map(is_value, self._values(cells)))

    def _values(self, cells: list[str]) -> list[str]:
        return [cells[place] for place in self.valued if place < len(cells)]


def _is_remark(cells: list[str]) -> bool:
    return bool(cells[0]) and not any(cells[1:]) and (not is_value(cells[0]) or len(cells[0].split()) > 3)


def _is_row_of_units(cells: list[str]) -> bool:
    return any(cell[:1] in "[(°%" for cell in cells if cell) or len(set(cells)) < len(cells) - cells.count("")


def _numbers_its_columns(rows: list[Row]) -> bool:
    """pandas names unnamed columns 0, 1, 2, ..."""
    first = rows[0][1]
    fractions_below = len(rows) > 1 and not all(cell.lstrip("-").isdigit() for cell in rows[1][1])
    return len(first) > 1 and first == [str(i) for i in range(len(first))] and fractions_below


def _commented_header(rows: list[Row], first: Row) -> Row | None:
    """NumPy and many instruments write the names in the comment just above the data."""
    for line, cells in rows[:LONGEST_PREAMBLE]:
        if line == first[0] - 1 and cells and is_comment(cells[0]):
            names = [cells[0].lstrip("#/ "), *cells[1:]]
            names = names[1:] if len(names) == len(first[1]) + 1 and not names[0] else names
            return (line, names) if len(names) == len(first[1]) > 1 else None
    return None


def _cells(body: list[Row], names: list[str] | None) -> pd.DataFrame:
    widths = [len(cells) for _, cells in body]
    width = max(max(widths), len(names or []))
    if names is not None and len(names) == min(widths) - 1 == width - 1 and body[0][1][-1]:
        names = ["", *names]  # R leaves out the name of its column of row names
    padded = [cells if len(cells) == width else cells + [""] * (width - len(cells)) for _, cells in body]
    grid = np.array(padded, dtype=object)
    lines = np.array([line for line, _ in body])
    if names is not None and (beyond := (grid[:, len(names) :] != "").any(axis=1)).any():
        raise InputError(
            f"line {lines[beyond][0]} has more cells than the header's {len(names)}. Correct the line, put "
            "numbers with decimal commas in quotation marks, or set the option header or delimiter."
        )
    names = names or []
    names = names + [""] * (width - len(names))
    used = [place for place in range(width) if names[place] or (grid[:, place] != "").any()]
    columns = unique_names([names[place] for place in used])
    return pd.DataFrame(grid[:, used], lines, columns, dtype=object)


def unique_names(names: list[str]) -> list[str]:
    """Columns without a name are called "column 1", "column 2", ..."""
    names = [name or f"column {place + 1}" for place, name in enumerate(names)]
    twice = [name for name, count in Counter(names).items() if count > 1]
    if twice:
        raise InputError(f"two columns are named {twice[0]!r}. Rename one, or set the option header.")
    return names


def _blank_lines(cells: pd.DataFrame, rows: list[Row]) -> list[int]:
    """Lines among the data that could be a row whose every value is missing."""
    first, last, lone = cells.index[0], cells.index[-1], cells.shape[1] == 1
    blank = [line for line, row in rows if not any(row) and first < line < last and (lone or len(row) > 1)]
    double_spaced = len(blank) == len(cells) - 1 and (np.diff(cells.index) == 2).all()
    return [] if double_spaced else blank
