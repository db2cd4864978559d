"""Telling the table of examples from the label files of other programs, and taking the rows of each."""

import csv
import re
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from funbialign.core.errors import InputError, listing
from funbialign.data.read.cells import Table, is_missing, is_value, with_numbers
from funbialign.data.read.formats.opening import read_rows
from funbialign.data.read.formats.text import Row, decoded
from funbialign.data.read.names import plain, unique_names
from funbialign.data.read.values import values_in
from funbialign.options import ReadOptions

IGNORE = "ignore"
UNNAMED = "event"
COLUMNS = ("name", "start_time", "end_time")
# No label file has a line that begins with a quoted cell, or the heading of our own table.
TABLE_MARK = r'(?im)^("|[^\d\n]*start[\W_]+time)'
# Raven lets users name the column of labels. These come first, in this order.
RAVEN_NAMES = ("annotation", "label", "name", "species", "call_type", "type", "class", "tags", "common_name")


class Marks(NamedTuple):
    """Cells under name, start_time, end_time and perhaps curve. The index says where each row is written.

    The `scale` is "times" for our own table. The others, "seconds", "dates" and "bases", exclude the end.
    Seconds count from the curve's first point, or from the `origin`. Dates are seconds after it too.
    """

    cells: pd.DataFrame
    scale: str = "times"
    origin: pd.Timestamp | None = None


def marks_in_table(table: pd.DataFrame) -> Marks:
    """Rows of our own occurrences may stand as they are, named after their motif."""
    cells = table.set_axis(unique_names([_key(name) for name in table]), axis=1)
    if "motif" in cells:
        names = cells.get("name", pd.Series("", cells.index))
        cells = cells.assign(name=names.where(names != "", "motif " + cells.motif))
    if missing := [name for name in COLUMNS if name not in cells]:
        raise InputError(f"it lacks the column {listing(missing)}. Examples need {listing(COLUMNS)}.")
    # Our tables put an apostrophe before text that a spreadsheet would take for a formula.
    cells = cells.filter([*COLUMNS, "curve"]).replace(r"^'(?=\s*[=+@-])", "", regex=True)
    return Marks(cells[(cells != "").any(axis=1)])


def marks_in_file(path: Path) -> Marks:
    rows = [(line, cells) for line, cells in _rows_in(path) if any(cells)]
    for place, (_, cells) in enumerate(rows):
        keys = set() if any(map(is_value, cells[1:2])) else {_key(cell) for cell in cells}
        if keys & {"start_time", "begin_time_s"} or {"onset", "duration"} <= keys:
            table = _table(rows[place + 1 :], [_key(cell) for cell in cells])
            if "start_time" in keys:
                return marks_in_table(table)
            return _named(_of_raven(table) if "begin_time_s" in keys else _of_mne(table, rows[:place]))
    # Audacity has frequencies after a backslash, and BED has settings, whose second cell is no position.
    rows = [row for row in rows if not re.match(r"\\|(track|browser)\b(?!\S*\t\d)", "\t".join(row[1]))]
    if path.suffix.lower() == ".bed":
        return _named(Marks(_table(rows, ["curve", "start_time", "end_time", "name"]), "bases"))
    if not rows or any(sum(map(is_value, cells[:2])) == 2 for _, cells in rows):
        return _named(Marks(_table(rows, ["start_time", "end_time", "name"]), "seconds"))
    raise InputError(
        f"it is not a table of examples. Give it the columns {listing(COLUMNS)}, or "
        "give a label file of Audacity, Raven or MNE, or a .bed file."
    )


def _rows_in(path: Path) -> list[Row]:
    """The programs write a label on each line, without quoting. Other files are read as any table is."""
    with suppress(OSError, InputError, csv.Error):
        text = decoded(path.read_bytes(), None)[0]
        mark = "," if "# onset, duration" in text else "\t"
        if re.search(rf"\d{mark}", text) and not re.search(TABLE_MARK, text):
            # A spreadsheet that saves such a file quotes the cells that hold a comma or a quotation mark.
            quoted = re.compile(rf'{mark}"[^"]*(,|"")([^"]|"")*"({mark}|$)').search
            lines, read = text.split("\n"), partial(csv.reader, delimiter=mark)
            rows = (next(read([one])) if quoted(one) else one.split(mark) for one in lines)
            return [(line, [cell.strip() for cell in cells]) for line, cells in enumerate(rows, 1)]
    return read_rows(path)


def _named(marks: Marks) -> Marks:
    """Label files allow labels without a text, for which BED has a dot."""
    return marks._replace(cells=marks.cells.replace({"name": {"": UNNAMED, ".": UNNAMED}}))


def numbers_of(cells: pd.DataFrame) -> pd.DataFrame:
    try:
        table = with_numbers(
            Table(dict(cells.items()), cells.index.to_numpy(), is_in_memory=True), ReadOptions()
        )
        return pd.DataFrame(values_in(table, list(table.cells), ReadOptions()), cells.index, cells.columns)
    except InputError as error:  # its remedies are options for reading curves
        raise InputError(
            f"{re.split(r'[.] [A-Z]', error.cause)[0]}. Write times as plain numbers, such as 1250.5."
        ) from None


def _of_raven(table: pd.DataFrame) -> Marks:
    """In a sequence of sound files, times run on from file to file, and the offset is within each."""
    if "end_time_s" not in table:
        raise InputError("it lacks the column 'End Time (s)'. Save the selection table again from Raven.")
    start, stop = numbers_of(table[["begin_time_s", "end_time_s"]]).to_numpy().T
    files = table.get("begin_path", table.get("begin_file"))
    own = numbers_of(table[["file_offset_s"]]).iloc[:, 0] if "file_offset_s" in table else start
    lacks_files = files is None and pd.Series(start - own).std() > 0.01  # beyond the rounding of times
    if lacks_files or (files is not None and files.nunique() > 1 and "file_offset_s" not in table):
        raise InputError(
            "its selections lie in several sound files, and it does not say where. In Raven, add the "
            "measurements Begin File and File Offset (s), and save the table again."
        )
    cells = pd.DataFrame({"name": _raven_names(table), "start_time": own, "end_time": own + stop - start})
    return Marks(cells if files is None else cells.assign(curve=files), "seconds")


def _raven_names(table: pd.DataFrame) -> pd.Series:
    """The first usual column that holds any names, or else the only one with words."""
    own = table.filter(regex="^(?!view$|(begin|end)_)").items()
    words = [key for key, cells in own if not all(is_value(cell) or is_missing(cell) for cell in cells)]
    usual = [key for key in RAVEN_NAMES if key in table and any(table[key])]
    is_filled = table[usual or words] != ""
    if is_filled.shape[1] > 1 and not (usual and is_filled[usual[0]].equals(is_filled.any(axis=1))):
        raise InputError(
            f"the names may be in any of the columns {listing(is_filled)}. Put them all in a column "
            "named Annotation."
        )
    return table[(usual or words)[0]] if usual or words else pd.Series("", table.index)


def _of_mne(table: pd.DataFrame, header: list[Row]) -> Marks:
    """Onsets count from the start of the measurement, even after a crop. Without a date, that is 1970."""
    stated = [re.match(r"# orig_time\s*:(.*)", cells[0]) for _, cells in header]
    scale, origin = "seconds", next((_dates(pd.Series([one[1]])).min() for one in stated if one), None)
    if table.onset.str.match(r"\d{4}-").any():
        dates = _dates(table.onset)
        scale, origin = ("seconds", None) if dates.min().year == 1970 else ("dates", dates.min())
        table = table.assign(onset=(dates - (origin or pd.Timestamp(0, tz="UTC"))).dt.total_seconds())
    start, duration = (numbers_of(table[[key]])[key] for key in ("onset", "duration"))
    names = table.get("description", pd.Series("", table.index))
    names = names.mask(names.str.match("bad", case=False), IGNORE)  # as MNE rejects them
    cells = pd.DataFrame({"name": names, "start_time": start, "end_time": start + duration})
    return Marks(cells, scale, origin)


def _dates(cells: pd.Series) -> pd.Series:
    dates = pd.to_datetime(cells.str.strip(), format="ISO8601", errors="coerce", utc=True)
    for cell in cells[dates.isna()]:
        raise InputError(f"{cell.strip()!r} is no date. Write it like 2024-01-31 09:30:00.5.")
    return dates


def _key(heading: object) -> str:
    return re.sub(r"[\W_]+", "_", plain(heading)).strip("_")


def _table(rows: list[Row], names: list[str]) -> pd.DataFrame:
    body = {line: [*cells, *[""] * len(names)][: len(names)] for line, cells in rows if not _is_remark(cells)}
    return pd.DataFrame(list(body.values()), list(body), unique_names(names), dtype=object)


def _is_remark(cells: list[str]) -> bool:
    """A name may begin with #, but has times beside it."""
    return cells[0].startswith("#") and not any(re.match(r"-?\d", cell) for cell in cells[1:])
