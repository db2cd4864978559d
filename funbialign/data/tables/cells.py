"""A table of raw cells, and reading them as numbers."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from funbialign.data.options import ReadOptions
from funbialign.errors import InputError

MISSING = frozenset(
    {
        "",
        "na",
        "n/a",
        "n.a.",
        "n.a",
        "nan",
        "-nan",
        "null",
        "none",
        "nil",
        "missing",
        "<na>",
        "nd",
        "n.d.",
        "\\n",
    }
    | {"-", "--", "–", "—", ".", "..", "...", "…", "?", "#n/a", "#na", "#nv", "#div/0!", "#value!", "#num!"}
)
_NUMBER_OR_DATE = re.compile(
    r"[-+−－(]?[$€£]?[.,]?\d|[-+]?inf(inity)?$"
    r"|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?[ /-]\d"
    r"|q[1-4][ /-]\d|(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? .*\d",
    re.IGNORECASE,
)
SAMPLE_CELLS = 200
_GROUPED = r"[-+]?[1-9]\d{{0,2}}(?:{0}\d{{3}})+"


@dataclass
class Table:
    """Cells under unique column names. The index is each row's line in the file, for messages."""

    cells: pd.DataFrame
    has_header: bool = True
    delimiter: str = ""
    notes: list[str] = field(default_factory=list)
    blank_lines: list[int] = field(default_factory=list)


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_value(cell: str) -> bool:
    """Whether a cell begins like a number or a date."""
    return _NUMBER_OR_DATE.match(cell) is not None


def is_text(column: pd.Series) -> bool:
    """Whether a column holds mostly words."""
    if column.dtype.kind in "biufMm":
        return False
    sample = [str(cell) for cell in column.iloc[:: max(1, len(column) // SAMPLE_CELLS)].dropna()]
    present = [cell for cell in sample if not is_missing(cell)]
    return sum(map(is_value, present)) < len(present) / 2


def parse_numbers(table: Table, block: pd.DataFrame, options: ReadOptions) -> pd.DataFrame:
    """Some of the table's cells as floats, NaN where missing. All share one decimal mark."""
    if all(dtype.kind in "biuf" for dtype in block.dtypes):
        numbers = block.to_numpy(dtype=float, na_value=np.nan)
    else:
        text = (
            pd.Series(block.to_numpy(dtype=object, na_value="").ravel()).astype(str).astype("string[pyarrow]")
        )
        present = ~text.str.lower().isin(MISSING | {spelling.lower() for spelling in options.missing})
        spelled = _with_decimal_point(text[present], table.delimiter, options.decimal)
        numbers = np.full(len(text), np.nan)
        try:
            numbers[present.to_numpy(bool)] = spelled.to_numpy(object).astype(float)
        except ValueError:
            bad = next(place for place, cell in spelled.items() if not _is_float(cell))
            row, column = divmod(bad, block.shape[1])
            raise InputError(
                f"line {block.index[row]}, column {block.columns[column]!r}: {text[bad]!r} is not a number. "
                "Correct it, name it in the option missing, or choose other columns with the option columns."
            ) from None
    markers = [float(spelling) for spelling in options.missing if _is_float(spelling)]
    numbers = np.where(np.isin(numbers, markers), np.nan, numbers)
    return pd.DataFrame(numbers.reshape(block.shape), block.index, block.columns)


def _is_float(cell: str) -> bool:
    try:
        float(cell)
    except ValueError:
        return False
    return True


def _with_decimal_point(text: pd.Series, delimiter: str, decimal: str | None) -> pd.Series:
    """Respell numbers as Python does. Anything that does not fit the decimal mark is left unreadable."""
    if text.str.contains(r"[^ -~]").any():  # full-width digits, typographic minus signs and spaces
        text = text.str.normalize("NFKC").str.replace("−", "-")
    if not (decimal == "," or delimiter == ";" or text.str.contains("[,'’ ]").any()):
        return text
    decimal = decimal or _decimal_mark(text, delimiter)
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
            "thousands. Set the option decimal to '.' or ','."
        )
    return usual
