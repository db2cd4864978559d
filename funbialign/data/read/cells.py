"""A table of cells, and reading them as numbers or as labels."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from funbialign.core.errors import InputError
from funbialign.core.remedies import trying
from funbialign.data.read.draft import Account
from funbialign.data.read.names import tidy
from funbialign.options import ReadOptions

# Words, spreadsheets' error codes, and runs of signs such as "***", "..." or ":".
MISSING = re.compile(
    r"|na|n/a|n\.a\.?|-?nan|nat|null|none|nil|missing|<na>|nd|n\.d\.|\\n"
    r"|#(n/?a|nv|div/0!|value!|num!)|[-–—.…?*:_/]+|: [a-z]{1,3}",
    re.IGNORECASE,
)
VALUE = re.compile(
    r"[-+−－(]?[$€£]?[.,]?\d|[-+]?inf(inity)?$"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?[ /-]\d"
    r"|q[1-4][ /-]\d|(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? .*\d",
    re.IGNORECASE,
)
# What statistics offices put after a number. The k of 1.5k, and its like, would change the value.
MARK = r"(?:\s*[*#†‡%]+|\s+(?:[A-Za-z]{1,2}|[a-z]{3})|\s*[(\[][A-Za-z]{1,3}[)\]]|[AEPRefprs])"
GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:[{0}]\d{{3}})+"
PLAIN = r"(?i)[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?)"
WHOLE_PART = "|".join([r"\d+", GROUPED.format(",. ’'"), r"(?=[.,]\d)"])
NUMBER = re.compile(
    rf"[-+(]?[$€£]? ?[-+]?({WHOLE_PART})([.,]\d*)?([eE][-+]?\d+)?[-)]?{MARK}?|(?i:[-+]?inf(inity)?)"
)
SAMPLE_CELLS = 30
TEXT = pd.StringDtype("pyarrow")


@dataclass
class Table:
    """Columns under unique names, and each row's line in its file. Cells are text, or have their types.

    `numbers` has the columns that are mostly numbers, once `with_numbers` has read them. In a table that
    `is_one_curve` of a list, each of them is a channel.
    """

    cells: dict[str, pd.Series]
    lines: np.ndarray
    has_header: bool = True
    delimiter: str = ""
    is_in_memory: bool = False
    is_one_curve: bool = False
    blank_lines: Sequence[int] = ()
    units: dict[str, str] = field(default_factory=dict)
    account: Account = field(default_factory=Account)
    numbers: dict[str, "Numbers"] = field(default_factory=dict)

    def only(self, rows: np.ndarray) -> Self:
        cells = {name: column.iloc[rows].reset_index(drop=True) for name, column in self.cells.items()}
        return replace(self, cells=cells, lines=self.lines[rows], numbers={})

    def first_rows(self) -> str:
        shown = pd.DataFrame({name: self.cells[name][:3] for name in list(self.cells)[:8]})
        text = shown.astype(object).to_string(index=False, max_colwidth=28)
        return "\n".join(f"    {line}{' ...' * (len(self.cells) > 8)}" for line in text.splitlines())


class Numbers(NamedTuple):
    """`values` are NaN where a cell is missing, and in the `odd` rows, which hold something else."""

    values: np.ndarray
    odd: Sequence[int] | np.ndarray = ()
    marks: Sequence[str] = ()


def is_missing(cell: str) -> bool:
    return MISSING.fullmatch(cell) is not None


def is_value(cell: str) -> bool:
    """Whether a cell begins like a number or a date."""
    return VALUE.match(cell) is not None


def as_text(cells: pd.Series) -> pd.Series:
    if cells.dtype == TEXT and not pa.array(cells.array).null_count:
        return cells
    text = cells.astype(object).where(cells.notna(), "").astype(str).astype(TEXT).str.strip()
    return text.str.removesuffix(".0") if cells.dtype.kind == "f" else text


def has_character(text: pa.Array, characters: str) -> bool:
    """In any cell, or in the memory around them. It is many times faster than a look at each cell."""
    chunks = text.chunks if isinstance(text, pa.ChunkedArray) else [text]
    memories = (bytes(chunk.buffers()[2] or b"") for chunk in chunks)
    return any(one.encode()[-1:] in memory for memory in memories for one in characters)


def sample_of(cells: pd.Series) -> list[str]:
    """Some cells that are not missing, from top to bottom."""
    text = pa.array(as_text(cells).array)
    some = [text[row].as_py() for row in range(0, len(text), max(1, len(text) // SAMPLE_CELLS))]
    if all(map(is_missing, some)):
        some = text.unique()[:SAMPLE_CELLS].to_pylist()
    return [cell for cell in some if not is_missing(cell)]


def with_numbers(table: Table, options: ReadOptions) -> Table:
    """All columns share one decimal mark."""
    names = [name for name, cells in table.cells.items() if _holds_numbers(cells, options)]
    written = [as_text(table.cells[name]) for name in names if table.cells[name].dtype.kind not in "biuf"]
    decimal = options.decimal or decimal_mark(written, table.delimiter)
    table.account.recipe |= {"decimal": decimal} if written else {}
    return replace(table, numbers={name: numbers_in(table.cells[name], decimal, options) for name in names})


def _holds_numbers(cells: pd.Series, options: ReadOptions) -> bool:
    if isinstance(cells.dtype, pd.CategoricalDtype) or cells.dtype.kind in "biufMm":
        return cells.dtype.kind in "biuf"
    sample = [cell for cell in sample_of(cells) if cell not in (*options.missing, *options.zero)]
    numbers = [
        cell for cell in sample if NUMBER.fullmatch(cell) or NUMBER.fullmatch(tidy(cell).replace("−", "-"))
    ]
    return 2 * len(numbers) >= len(sample)


def numbers_in(cells: pd.Series, decimal: str, options: ReadOptions) -> Numbers:
    if cells.dtype.kind in "biuf":
        return Numbers(cells.to_numpy(float, na_value=np.nan))
    text = as_text(cells)
    if decimal == "." and not options.zero:
        try:
            return Numbers(pc.cast(pa.array(text.array), pa.float64()).to_numpy(zero_copy_only=False))
        except pa.ArrowInvalid:
            pass
    text = text.mask(text.isin(options.zero), "0")
    plain = PLAIN if decimal == "." else PLAIN.replace(r"\.", ",")
    is_plain = text.str.fullmatch(plain).to_numpy(bool)
    values = _floats(text.where(is_plain).str.replace(",", "."))
    codes, others = text[~is_plain].factorize()
    bare, marks = _bare(pd.Series(others), decimal, len(text) / max(len(codes), 1))
    values[~is_plain] = _floats(bare.where(bare.str.fullmatch(PLAIN)))[codes]
    declared = set(map(str.lower, options.missing))
    is_gap = np.array([is_missing(cell) or cell.lower() in declared for cell in others], bool)[codes]
    rows = np.flatnonzero(~is_plain)
    values[rows[is_gap]] = np.nan
    return Numbers(values, rows[~is_gap & np.isnan(values[rows])], marks)


def _floats(text: pd.Series) -> np.ndarray:
    return np.array(pc.cast(pa.array(text.array), pa.float64()).to_numpy(zero_copy_only=False))


def _bare(text: pd.Series, decimal: str, rarity: float) -> tuple[pd.Series, list[str]]:
    """Numbers as Python spells them, and the marks that they lose. One cell in `rarity` was not plain."""
    text = text.str.normalize("NFKC").astype(TEXT).str.replace("−", "-")
    text = text.str.replace(r"^([-+]?)[$€£] ?", r"\1", regex=True)
    text = text.str.replace(r"^\(([\d.,]+)\)$", r"-\1", regex=True)  # as accountants write negatives
    text = text.str.replace(r"^([\d.,]+)-$", r"-\1", regex=True)
    marks = list(text.str.extract(rf"^[^A-Za-z]*\d({MARK})$")[0].str.strip().dropna().unique())
    if len(marks) == 1 or rarity > 2:  # different letters after most numbers are more likely units
        text = text.str.replace(rf"^([^A-Za-z]*\d){MARK}$", r"\1", regex=True)
    groupers = "'’ " + ("," if decimal == "." else ".")
    is_grouped = text.str.fullmatch(GROUPED.format(groupers) + rf"(?:[{decimal}]\d*)?")
    text = text.mask(is_grouped, text.str.replace(f"[{groupers}]", "", regex=True))
    return (text if decimal == "." else text.str.replace(".", "!").str.replace(",", ".")), marks


def decimal_mark(columns: Sequence[pd.Series], delimiter: str) -> str:
    """Judged by the cells that can be read in only one way."""
    usual, unusual = (",", ".") if delimiter == ";" else (".", ",")
    if not any(has_character(pa.array(column.array), unusual) for column in columns):
        return usual
    text, votes = pd.concat(columns), {}
    for mark, other in (".", ","), (",", "."):
        ends_in_fraction = text.str.contains(rf"^[^{mark}]*[{mark}]\d+(?:[eE][-+]?\d+)?$")
        votes[mark] = (ends_in_fraction & ~text.str.fullmatch(GROUPED.format(mark))).sum()
        votes[mark] += text.str.contains(rf"\d[{other}]\d{{3}}[{other}]\d").sum()
    if any(votes.values()):
        return max(votes, key=votes.__getitem__)
    for cell in text[text.str.fullmatch(GROUPED.format(unusual))][:1]:
        raise InputError(
            f"in {cell!r}, the {unusual!r} may be a decimal mark or may group thousands. Say which is the "
            "decimal mark.",
            [trying(f"{mark!r} before fractions", decimal=mark) for mark in (unusual, usual)],
        )
    return usual


def labels_of(columns: Iterable[pd.Series]) -> pd.Series:
    """The name of each row. Spellings that differ only in spaces or a full stop become the commonest."""
    parts = []
    for text in map(as_text, columns):
        counts = text.value_counts(sort=False).sort_values(ascending=False, kind="stable")
        usual: dict[str, str] = {}
        spellings = {name: usual.setdefault(tidy(name).rstrip("."), name) for name in counts.index}
        parts.append(text if len(usual) == len(spellings) else text.map(spellings).astype(TEXT))
    joined = parts[0]
    for part in parts[1:]:
        joined = (joined + ", " + part).where((joined != "") & (part != ""), joined + part)
    return joined


def line_runs(lines: Iterable[int]) -> list[str]:
    """Such as ["1-3", "7"]."""
    ordered = np.unique(np.fromiter(lines, int))
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > 1) + 1) if len(ordered) else []
    return [f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
