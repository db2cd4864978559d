"""Making a table of a sheet's rows: its names and units, and the comments and notes to leave out."""

import re
from collections.abc import Iterable
from itertools import compress, pairwise

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, counted, listing
from funbialign.core.remedies import Remedy, trying
from funbialign.data.read.account import Kind, Loss
from funbialign.data.read.calendars import is_part_name
from funbialign.data.read.cells import (
    MOST_SETTINGS,
    Table,
    is_missing,
    is_text,
    is_value,
    line_runs,
    skipping,
    unique_names,
)
from funbialign.data.read.clocks import is_time_name
from funbialign.data.read.formats.body import LONGEST_PREAMBLE, Body, Row, is_remark
from funbialign.data.read.names import plain
from funbialign.options import ReadOptions

UNIT = re.compile(
    r"[\[(].*[\])]|[°%].*|deg(rees?)?[ _]?[a-z]?|[mkµunh]?(m|s|g|l|v|a|w|wh|pa|hz|bar|mol)(/.*)?|pp[mbt]"
    r"|.*(hh:mm|yy[-/]mm|mm[-/]dd).*|#?(yr|ts|rn|avg|smp|tot)"
)
SETTING = re.compile(
    r".*:|title|code|remarks?|notes?|comments?|source|units?|description|author|version|licen[sc]e|frequency"
    r"|(time )?zone|.*(created|updated|release.*|notes?)|(pre)?unit|(source )?dataset( id)?"
)
# Among settings, the one that names the columns.
NAMES_KEY = re.compile(r"(channel|signal) ?(title|name|label)s?[:=]")
_DATE = re.compile(r"\d[-/: MQW]+\d|\d\.\d+\.\d|[A-Za-z]{3}")
_NUMBER = re.compile(r"[-+−]?[\d.,]+([eE][-+]?\d+)?")
MOST_RUNS_NAMED = 6


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "//")) and not (
        line.strip()[1:2].isalpha() and is_missing(line.strip().split(",")[0].split(";")[0])
    )


def table_from_rows(rows: list[Row], options: ReadOptions, delimiter: str = "") -> Table:
    everything = rows
    if options.skip:
        rows = list(compress(rows, ~options.is_skipped(np.array([line for line, _ in rows]))))
    filled = _without_comments([row for row in rows if any(row[1])])
    if not filled:
        raise InputError("it is empty. Check that this is the right file.")
    units = None
    if options.header is None:
        block, body = _split_header(filled, delimiter)
        if not block or len(block[-1][1]) < len(body[0][1]) - 1:
            block = _comments_above(rows, body[0], delimiter) or block
    else:
        first, last = (int(line) for line in (options.header.split("-") * 2)[:2])
        body = [row for row in filled if row[0] > last]
        block = [row for row in rows[: last + 1] if first <= row[0] <= last and row[1]]
        if not body or (last and not block):
            raise InputError(f"header is {options.header}, but no data follow that line. Correct the option.")
        block = [_uncommented(row, len(body[0][1]), delimiter) for row in block]
    header, lines = _names_in(block, body)
    if header:
        units = next((row for row in block if row[0] == header[0] + 1 and _is_row_of_units(row[1])), None)
    if any(is_value(cell) for _, cells in body[:LONGEST_PREAMBLE] for cell in cells):
        body = body[: Body(body).stop(body)]
    if header:
        body = [row for row in body if row[1] != header[1]] or body  # printouts repeat their names

    table = Table(_cells(body, header[1] if header else None), header is not None, delimiter)
    if settings := _settings_beside(table.cells):
        table.notes.append(f"{listing(settings)} left out (settings beside the values)")
        table.cells = table.cells.drop(columns=settings)
    table.blank_lines = _blank_lines(table.cells, rows)
    if header and units and len(units[1]) == len(header[1]):
        table.units = {name: unit.strip("[]()") for name, unit in zip(header[1], units[1], strict=True)}
    table.recipe["header"] = int(lines) if lines.isdigit() else lines
    _say_where(table, lines, everything, filled, options)
    return table


def _say_where(
    table: Table, header: str, everything: list[Row], filled: list[Row], options: ReadOptions
) -> None:
    """Which lines were used, and which were left out, for the user and for the recipe."""
    lines, heads = table.cells.index.to_numpy(), [int(line) for line in header.split("-")]
    names = f"names on line {header}" if heads[0] else "no names"
    table.origin.append(f"lines {lines[0]:,} to {lines[-1]:,}, with {names}")
    if len(everything) == len(lines) + bool(heads[0]):
        return
    used = {*lines.tolist(), *range(heads[0], heads[-1] + 1)}
    others = [row for row in everything if row[0] not in used and any(row[1])]
    # Comments, and lines that the user skipped, are no surprise.
    assumed = {line for line, _ in filled} - used
    outside = [line for line in assumed if heads[-1] < line < lines[0] or line > lines[-1]]
    table.recipe["skip"] = [*options.skip, *line_runs(outside)]

    fewest = max(sum(map(is_value, map(str, table.cells.iloc[len(lines) // 2]))) / 2, 1)
    numbered = {
        line: cells for line, cells in others if _count_of_numbers(cells, table.cells.shape[1]) >= fewest
    }
    if runs := _some_runs(line for line, _ in others if line not in numbered):
        is_assumed = bool(assumed - numbered.keys())
        (table.notes if is_assumed else table.origin).append(
            f"line(s) {runs} left out{' (no data)' * is_assumed}"
        )
    if numbered:
        text = f"{counted(len(numbered), 'row')} of numbers left out, in line(s) {_some_runs(numbered)}"
        table.account.append(Loss(Kind.DROPPED if assumed & numbered.keys() else Kind.NOT_CHOSEN, text))
    dated = (line for line, cells in numbered.items() if line < lines[0] and _are_dates(cells[1:]))
    table.line_of_times = next(dated, None)


def _count_of_numbers(cells: list[str], width: int) -> int:
    """A sentence that fell into many cells is no row of the table."""
    return sum(is_value(cell.lstrip("#")) for cell in cells) if len(cells) <= width + 1 else 0


def _are_dates(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) > 2 and all(is_value(cell) and _DATE.search(cell) for cell in cells)


def _some_runs(lines: Iterable[int]) -> str:
    runs = line_runs(lines)
    return ", ".join(runs[:MOST_RUNS_NAMED]) + " and more" * (len(runs) > MOST_RUNS_NAMED)


def _without_comments(rows: list[Row]) -> list[Row]:
    comments = [row for row in rows if row[1][0].startswith(("#", "/")) and is_comment(row[1][0])]
    lines = {line for line, _ in comments}
    last = next((cells for line, cells in reversed(rows) if line not in lines), [""])
    if len(last) > 1 and not is_value(last[0]):  # rows begin with a curve's name, which may be "#3"
        lines -= {
            line for line, cells in comments if len(cells) == len(last) and any(map(is_value, cells[1:]))
        }
    return [row for row in rows if row[0] not in lines] if lines else rows


def _split_header(rows: list[Row], delimiter: str) -> tuple[list[Row], list[Row]]:
    """The lines among which the names are, and the rows of data."""
    body = Body(rows)
    first = body.first(rows)
    # Below a row of times, a line may give a unit or a heading.
    second = next(
        (i for i in range(first + 1, min(first + 3, len(rows))) if not body.is_sparse(rows[i][1])), first + 1
    )
    if _names_its_columns_by_numbers(rows[first : first + 1] + rows[second : second + 1], body):
        is_heading = not any(
            _NUMBER.fullmatch(cell) for _, cells in rows[first + 1 : second] for cell in cells
        )
        return [rows[first]], rows[second if is_heading else first + 1 :]
    for row in rows[:first]:
        if len(row[1]) == body.width and NAMES_KEY.fullmatch(plain(row[1][0])):
            return [row], rows[first:]
    is_lone = sum(map(bool, rows[first][1])) == 1
    above = [row for row in rows[:first] if is_lone or not is_remark(row[1])]
    has_two = len(above) > 1 and len(above[-2][1]) == len(above[-1][1])
    if has_two and not any(map(is_value, above[-2][1])) and body.is_damaged_row(above[-1][1]):
        return [above[-2]], rows[rows.index(above[-1]) :]  # left in, so that its bad cell is reported
    if delimiter == " ":  # any sentence falls into cells
        above = [row for row in above if body.width - 1 <= len(row[1]) <= len(rows[first][1])][-3:]
        above = [row for row in above if not any(map(is_value, row[1][:1]))]
        above = above if above and rows.index(above[-1]) >= first - 3 else []
    if not above or _are_settings(above, body):
        return [], rows[first:]
    block = [above[-1]]
    for lower, upper in pairwise(reversed(above)):
        if len(upper[1]) != len(lower[1]) or upper[0] != lower[0] - 1 or any(map(is_value, upper[1])):
            break
        block.insert(0, upper)
    return block, rows[first:]


def _names_in(block: list[Row], body: list[Row]) -> tuple[Row | None, str]:
    """The names, and their lines as the option header gives them."""
    if not block:
        return None, "0"
    if len(block) > 1 and (joined := _joined_names(block, Body(body))):
        return joined, f"{block[0][0]}-{block[-1][0]}"
    line, names = _names_among(block)
    return (line, ["", *names[1:]] if NAMES_KEY.fullmatch(plain(names[0])) else names), str(line)


def _are_settings(above: list[Row], body: Body) -> bool:
    """Pairs of a key and its value, over a table of two columns or more."""
    last = above[-1][1]
    is_pair = body.width > 1 and sum(map(bool, last)) <= 2
    return (
        is_pair
        and not is_time_name(last[0])
        and SETTING.fullmatch(plain(last[0])) is not None
        and (len(above) > 1 or len(last) < body.width)
    )


def _joined_names(block: list[Row], body: Body) -> Row | None:
    """Where no one line names every column, the lines together may: "snout" above "x" gives "snout x"."""
    lines = [cells for _, cells in block if not _has_units(cells) and not SETTING.fullmatch(plain(cells[0]))]
    names = [[cells[place] for place in body.valued if place < len(cells)] for cells in lines]
    if len(lines) < 2 or any(all(own) and len(set(own)) == len(own) for own in names):
        return None
    # A name that spans several columns stands only above the first. One that spans all says nothing.
    spread = [pd.Series(cells).replace("", None).ffill().fillna("").tolist() for cells in lines[:-1]]
    spread = [cells for cells in spread if len(set(cells[1:])) > 1]
    return block[-1][0], [" ".join(filter(None, parts)) for parts in zip(*spread, lines[-1], strict=True)]


def _names_among(block: list[Row]) -> Row:
    """Of lines that follow each other, the lowest that is not of units; best, one that names the time."""
    lower_first = [row for row in reversed(block) if not SETTING.fullmatch(plain(row[1][0]))] or block[-1:]
    plausible = [row for row in lower_first if not _is_row_of_units(row[1])]
    named = [row for row in plausible if row[1][0] or not all(block[0][1])]
    timed = [row for row in lower_first if all(row[1]) and any(map(_names_a_time, row[1]))]
    timed = [row for row in timed if row in plausible] or timed[-1:]
    return (timed or named or plausible or lower_first[-1:])[0]


def _names_a_time(name: str) -> bool:
    return is_time_name(name) or is_part_name(name)


def _has_units(cells: list[str]) -> bool:
    filled = [plain(cell) for cell in cells if cell]
    return sum(UNIT.fullmatch(cell) is not None for cell in filled) >= len(filled) / 2


def _is_row_of_units(cells: list[str]) -> bool:
    """Units that are not known show by repeating."""
    filled = [plain(cell) for cell in cells if cell]
    return _has_units(cells) or len(set(filled)) <= len(filled) * 2 / 3


def _names_its_columns_by_numbers(rows: list[Row], body: Body) -> bool:
    """As pandas does, with 0, 1, 2, ...; or with times, beside a column of the curves' names."""
    if len(rows) < 2:
        return False
    first, second = rows[0][1], rows[1][1]
    if len(first) > 1 and first == [str(i) for i in range(len(first))]:
        return not all(cell.lstrip("-").isdigit() for cell in second)
    labels, below = ([cell for cell in cells[max(body.leading, 1) :] if cell] for cells in (first, second))
    if len(labels) < 3 or not all(map(is_value, labels)):
        return False
    numbers, next_numbers = (pd.to_numeric(pd.Series(cells), errors="coerce") for cells in (labels, below))
    if numbers.isna().all():  # dates
        return bool(next_numbers.notna().any() and all(map(_DATE.search, labels)))
    if first[0] and not body.leading:
        return False
    steps, next_steps = numbers.diff().iloc[1:], next_numbers.diff().iloc[1:]
    is_even = (steps > 0).all() and np.mean(np.isclose(steps, steps.median(), rtol=0.05)) > 0.8
    return bool(
        is_even and not (len(steps) == len(next_steps) and np.allclose(next_steps, next_steps.median()))
    )


def _comments_above(rows: list[Row], first: Row, delimiter: str) -> list[Row]:
    """NumPy and many instruments write the names in the comment just above the data."""
    above = [row for row in rows[:LONGEST_PREAMBLE] if row[0] < first[0] and any(row[1])][-2:]
    comments = [row for row in above if is_comment(row[1][0]) and row[0] >= above[-1][0] - 1]
    block = [_uncommented(row, len(first[1]), delimiter) for row in comments]
    if not block or block[-1][0] != above[-1][0] or not len(block[-1][1]) == len(first[1]) > 1:
        return []
    return [_names_among([row for row in block if len(row[1]) == len(first[1])])]


def _uncommented(row: Row, width: int, delimiter: str) -> Row:
    line, cells = row
    if not is_comment(cells[0]):
        return row
    names = [cells[0].lstrip("#/ "), *cells[1:]]
    is_sign_apart = not names[0] and len(names) > 1 and (delimiter == " " or len(names) == width + 1)
    return line, names[1:] if is_sign_apart else names


def _cells(body: list[Row], names: list[str] | None) -> pd.DataFrame:
    widths = [len(cells) for _, cells in body]
    width = max(max(widths), len(names or []))
    if names is not None and len(names) == min(widths) - 1 == width - 1 and body[0][1][-1]:
        names = ["", *names]  # R leaves out the name of its column of row names
    padded = [cells if len(cells) == width else cells + [""] * (width - len(cells)) for _, cells in body]
    grid = np.array(padded, dtype=object)
    lines = np.array([line for line, _ in body])
    if names is not None:
        # Words after the last column, such as "provisional", are remarks.
        longer = np.flatnonzero((grid[:, len(names) :] != "").any(axis=1))
        if beyond := [lines[row] for row in longer if any(map(is_value, grid[row, len(names) :]))]:
            raise InputError(
                f"line {beyond[0]} has more cells than the header's {len(names)}. Correct the line, or put "
                "numbers with decimal commas in quotation marks.",
                [*skipping(beyond, pd.Index(lines)), *_without_names(lines, len(beyond))],
            )
    names = names or []
    names = names + [""] * (width - len(names))
    used = [place for place in range(width) if names[place] or (grid[:, place] != "").any()]
    columns = unique_names([names[place] for place in used])
    return pd.DataFrame(grid[:, used], lines, columns, dtype=object)


def _settings_beside(cells: pd.DataFrame) -> list[str]:
    """Unnamed columns that are filled only near the top, if there are words among them."""
    top = min(len(cells) // 4, MOST_SETTINGS)
    unnamed = cells.columns[cells.columns.str.fullmatch(r"column \d+")][:MOST_SETTINGS]
    short = [name for name in unnamed if top and not cells[name].iloc[top:].any()]
    return short if any(is_text(cells[name]) for name in short) else []


def _without_names(lines: np.ndarray, longer: int) -> list[Remedy]:
    return [trying("without names", header=0, skip=[f"1-{lines[0] - 1}"])] if longer >= len(lines) / 2 else []


def _blank_lines(cells: pd.DataFrame, rows: list[Row]) -> list[int]:
    """Lines among the data that could be a row whose every value is missing."""
    first, last, lone = cells.index[0], cells.index[-1], cells.shape[1] == 1
    blank = [line for line, row in rows if not any(row) and first < line < last and (lone or len(row) > 1)]
    double_spaced = len(blank) == len(cells) - 1 and (np.diff(cells.index) == 2).all()
    return [] if double_spaced else blank
