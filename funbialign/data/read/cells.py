"""A table of raw cells, and reading them as numbers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, listing
from funbialign.core.remedies import Doubt, Remedy, trying
from funbialign.data.read.account import Loss
from funbialign.data.read.recipe import Recipe
from funbialign.options import ReadOptions

# Words, spreadsheets' error codes, and runs of signs such as "***", "..." or ":".
_MISSING = re.compile(
    r"|na|n/a|n\.a\.?|-?nan|nat|null|none|nil|missing|<na>|nd|n\.d\.|\\n"
    r"|#(n/?a|nv|div/0!|value!|num!)|[-–—.…?*:_/]+|: [a-z]{1,3}"
)
_NUMBER_OR_DATE = re.compile(
    r"[-+−－(]?[$€£]?[.,]?\d|[-+]?inf(inity)?$"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?[ /-]\d"
    r"|q[1-4][ /-]\d|(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? .*\d",
    re.IGNORECASE,
)
# What statistics offices put after a number. The k of 1.5k, and its like, would change the value.
_MARK = r"\s*[*#†‡%]+|\s+[A-Za-z]{1,3}|\s*[(\[][A-Za-z]{1,3}[)\]]|[AEPRefprs]"
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:{0}\d{{3}})+"
SAMPLE_CELLS = 200
# So many lines at the top of a file may be settings.
MOST_SETTINGS = 50
# Advice lists at most so many spellings, or runs of lines.
MOST_LISTED = 6


@dataclass
class Table:
    """Cells under unique column names. The index is each row's line in the file, for messages.

    `origin` says where the table was found, and `notes` what was assumed or left out. A table that
    `is_in_memory` came from Python, where columns are curves unless they show otherwise. Each guess goes into
    the `recipe`, and each loss into the `account`. A `line_of_times` was left out above the cells.
    """

    cells: pd.DataFrame
    has_header: bool = True
    delimiter: str = ""
    origin: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    blank_lines: list[int] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    is_in_memory: bool = False
    account: list[Loss] = field(default_factory=list)
    recipe: Recipe = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)
    line_of_times: int | None = None
    is_part: bool = False

    def copy(self) -> Self:
        """One with notes of its own, for another attempt at reading it."""
        return replace(self, notes=[*self.notes], account=[*self.account], recipe={**self.recipe}, doubts=[])


def unique_names(names: list[str]) -> list[str]:
    """Columns without a name are called "column 1", "column 2", ..., and a second "Land" is "Land (2)"."""
    unique: dict[str, None] = {}
    for place, given in enumerate(names):
        name, count = given or f"column {place + 1}", 1
        while name in unique:
            count += 1
            name = f"{given or 'column'} ({count})"
        unique[name] = None
    return list(unique)


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell.lower()) is not None


def is_value(cell: str) -> bool:
    """Whether a cell begins like a number or a date."""
    return _NUMBER_OR_DATE.match(cell) is not None


def sample_of(column: pd.Series) -> list[str]:
    """Some cells that are not missing, from top to bottom."""
    for step in max(1, len(column) // SAMPLE_CELLS), 1:
        cells = column.iloc[::step].dropna()
        cells = cells[cells != ""] if cells.dtype == object else cells
        if present := [cell for cell in map(str, cells.iloc[: 2 * SAMPLE_CELLS]) if not is_missing(cell)]:
            return present
    return []


def is_text(column: pd.Series) -> bool:
    """Whether a column holds mostly words."""
    if column.dtype.kind in "biufMm":
        return False
    present = sample_of(column)
    return sum(map(is_value, present)) < len(present) / 2


def probe(table: Table, column: pd.Series, options: ReadOptions) -> np.ndarray:
    """A column as numbers, to judge it by. All are NaN if any cannot be read."""
    try:
        return parse_numbers(table.copy(), column.to_frame(), options).to_numpy()[:, 0]
    except InputError:
        return np.full(len(column), np.nan)


def are_whole(numbers: np.ndarray) -> bool:
    return bool(np.isfinite(numbers).all() and (numbers == np.round(numbers)).all())


def parse_numbers(table: Table, block: pd.DataFrame, options: ReadOptions) -> pd.DataFrame:
    """Some of the table's cells as floats, NaN where missing. All share one decimal mark."""
    if any(dtype.kind in "Mm" for dtype in block.dtypes):
        raise InputError("it has times where values should be. Times belong in the index, or beside values.")
    if all(dtype.kind in "biuf" for dtype in block.dtypes):
        numbers = block.to_numpy(dtype=float, na_value=np.nan)
    else:
        text = (
            pd.Series(block.to_numpy(dtype=object, na_value="").ravel()).astype(str).astype("string[pyarrow]")
        )
        text = text.mask(text.isin(options.zero), "0") if options.zero else text
        lower = text.str.lower()
        is_absent = lower.str.fullmatch(f"(?:{_MISSING.pattern})") | lower.isin(
            map(str.lower, options.missing)
        )
        present, numbers = text[~is_absent], np.full(len(text), np.nan)
        spelled = with_decimal_point(present, table, options.decimal)
        try:
            numbers[present.index] = spelled.to_numpy(object).astype(float)
        except ValueError:
            numbers[present.index] = _floats_without_marks(present, table, block, options)
        table.doubts += _dashes(text.mask(text.isin(options.missing), ""), numbers.reshape(block.shape))
    markers = [float(spelling) for spelling in options.missing if _is_float(spelling)]
    numbers = np.where(np.isin(numbers, markers), np.nan, numbers)
    return pd.DataFrame(numbers.reshape(block.shape), block.index, block.columns)


def line_runs(lines: Iterable[int]) -> list[str]:
    """Such as ["1-3", "7"]."""
    ordered = np.unique(np.fromiter(lines, int))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1) if len(ordered) else []
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]


def skipping(bad: Iterable[int], lines: pd.Index) -> list[Remedy]:
    """Ways to leave out some of a table's lines: just those, or all from the first on, or up to the last."""
    ordered = np.unique(np.fromiter(bad, int))
    runs, middle = line_runs(ordered), lines[len(lines) // 2]
    is_few = len(runs) <= MOST_LISTED and len(ordered) < len(lines) / 2
    remedies = [trying("without those lines", skip=runs)] if is_few else []
    if ordered[0] >= middle and ordered[0] != lines[-1]:
        remedies.append(trying("without the lines from there on", skip=[f"{ordered[0]}-"]))
    if ordered[-1] < middle and ordered[-1] != lines[0] and not is_few:
        remedies.append(trying("without the lines up to there", skip=[f"1-{ordered[-1]}"]))
    return remedies


def _dashes(text: pd.Series, numbers: np.ndarray) -> list[Doubt]:
    """Statistics offices write zero as a dash. That is likely where zero is near, but never written."""
    is_dash = text.isin(["-", "–", "—"]).to_numpy(bool).reshape(numbers.shape)
    beside = numbers[:, is_dash.any(axis=0)]
    beside = beside[np.isfinite(beside)]
    if not len(beside) or not beside.all() or np.abs(beside).min() > np.median(np.abs(beside)) / 2:
        return []
    dashes = list(text[is_dash.ravel()].unique())
    ways = [trying("as zeros", zero=dashes), trying("as gaps", missing=dashes)]
    return [
        Doubt(
            f"{is_dash.sum():,} cell(s) of {listing(dashes)} are read as gaps, but may stand for zero.", ways
        )
    ]


def _floats_without_marks(
    text: pd.Series, table: Table, block: pd.DataFrame, options: ReadOptions
) -> np.ndarray:
    # Whole numbers and plain fractions need no second look, unless commas leave the decimal mark in doubt.
    has_points = options.decimal != "," and table.delimiter != ";" and not text.str.contains(",").any()
    is_plain = text.str.fullmatch(r"-?\d+(\.\d+)?").to_numpy(bool) & has_points
    numbers, is_odd = text.where(is_plain, "nan").to_numpy(object).astype(float), ~is_plain
    text = text[is_odd]
    marks = text.str.extract(rf"^[^A-Za-z]*\d({_MARK})$")[0].str.strip().dropna()
    bare = text.str.replace(r"^([-+]?)[$€£] ?", r"\1", regex=True)
    bare = bare.str.replace(r"^\(([\d.,]+)\)$", r"-\1", regex=True)  # as accountants write negatives
    bare = bare.str.replace(r"^([\d.,]+)-$", r"-\1", regex=True)
    # Different letters after most numbers are more likely units than flags.
    if marks.nunique() == 1 or len(marks) < len(numbers) / 2:
        bare = bare.str.replace(rf"^([^A-Za-z]*\d)(?:{_MARK})$", r"\1", regex=True)
    spelled = with_decimal_point(bare, table, options.decimal)
    bad = text[spelled.isin([cell for cell in spelled.unique() if not _is_float(cell)])]
    if len(bad):
        raise _not_numbers(bad, block)
    if len(marks):
        table.notes.append(f"the marks {listing(marks.unique())} after {len(marks):,} number(s) dropped")
    numbers[is_odd] = spelled.to_numpy(object).astype(float)
    return numbers


def _not_numbers(bad: pd.Series, block: pd.DataFrame) -> InputError:
    rows, columns = np.divmod(bad.index.to_numpy(), block.shape[1])
    spellings, sound = list(bad.unique()), list(block.columns.delete(np.unique(columns)))
    remedies = [trying("those cells as gaps", missing=spellings)] if len(spellings) <= MOST_LISTED else []
    remedies += skipping(block.index[rows], block.index)
    if len(spellings) > 2 and rows[-1] < min(MOST_SETTINGS, len(block) / 10):  # the numbers among them go too
        remedies = [trying("without these settings", skip=[f"{block.index[0]}-{block.index[rows[-1]]}"])]
    if 0 < len(sound) <= 4 * MOST_LISTED:
        remedies.append(trying(columns=sound))
    return InputError(
        f"line {block.index[rows[0]]}, column {block.columns[columns[0]]!r}: {bad.iloc[0]!r} is not a "
        "number. Correct it, declare it missing, or leave out its line or its column.",
        remedies,
    )


def _is_float(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return False
    return True


def with_decimal_point(text: pd.Series, table: Table, decimal: str | None) -> pd.Series:
    """Respell numbers as Python does. Anything that does not fit the decimal mark is left unreadable."""
    if text.str.contains(r"[^ -~]").any():  # full-width digits, typographic minus signs and spaces
        text = text.str.normalize("NFKC").str.replace("−", "-")
    if not (decimal == "," or table.delimiter == ";" or text.str.contains("[,'’ ]").any()):
        return text
    decimal = table.recipe["decimal"] = decimal or _decimal_mark(text, table.delimiter)
    separator = "[{}'’ ]".format("," if decimal == "." else ".")
    grouped = text.str.fullmatch(_GROUPED.format(separator) + rf"(?:[{decimal}]\d*)?")
    text = text.mask(grouped, text.str.replace(separator, "", regex=True))
    return text if decimal == "." else text.str.replace(".", "!", regex=False).str.replace(",", ".")


def _decimal_mark(text: pd.Series, delimiter: str) -> str:
    """Judged by the cells that can be read in only one way."""
    votes, doubtful = {}, {}
    for mark, other in ((".", ","), (",", ".")):
        could_group = text.str.fullmatch(_GROUPED.format(f"[{mark}]"))
        ends_in_fraction = text.str.contains(rf"^[^{mark}]*[{mark}]\d+(?:[eE][-+]?\d+)?$")
        twice_grouped = text.str.contains(rf"\d[{other}]\d{{3}}[{other}]\d")
        votes[mark] = int((ends_in_fraction & ~could_group).sum() + twice_grouped.sum())
        doubtful[mark] = text[could_group]
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    usual, unusual = (",", ".") if delimiter == ";" else (".", ",")
    if len(doubtful[unusual]):
        raise InputError(
            f"in {doubtful[unusual].iloc[0]!r}, the {unusual!r} may be a decimal mark or may group "
            "thousands. Say which is the decimal mark.",
            [trying(f"{mark!r} before fractions", decimal=mark) for mark in (unusual, usual)],
        )
    return usual
