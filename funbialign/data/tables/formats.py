"""Opening each kind of file as a table."""

import gc
import gzip
import zipfile
from collections.abc import Callable, Iterable
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from funbialign.data.options import ReadOptions, pick
from funbialign.data.rfiles import read_r_objects
from funbialign.data.tables.cells import Table
from funbialign.data.tables.header import table_from_rows, unique_names
from funbialign.data.tables.text import table_from_text
from funbialign.errors import InputError, listing


def read_table(path: Path, options: ReadOptions) -> Table:
    reader = READERS.get(path.suffix.lower(), _text)
    collecting = gc.isenabled()
    gc.disable()  # or it would scan a million rows over and over while they are being made
    try:
        return reader(path, options)
    except (InputError, MemoryError):
        raise
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror or error}). Check the file.") from None
    except Exception as error:
        if reader is _text:
            raise
        # Each format's library has its own exceptions for a damaged file.
        raise InputError(f"it is not a readable {path.suffix} file ({error}). Save it again.") from None
    finally:
        if collecting:
            gc.enable()


def _text(path: Path, options: ReadOptions) -> Table:
    data = path.read_bytes()
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(
            "it is a workbook or an archive that cannot be read by this name. Save it as .xlsx or CSV."
        )
    return table_from_text(data, options)


def _gzip(path: Path, options: ReadOptions) -> Table:
    return table_from_text(gzip.decompress(path.read_bytes()), options)


def _zip(path: Path, options: ReadOptions) -> Table:
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX") and name[-1] != "/"]
        # FAOSTAT puts code lists beside the data, and the data once more without their flags.
        for marker in ("_NOFLAG.csv", "_All_Data"):
            names = [name for name in names if marker in name] or names
        if len(names) != 1:
            raise InputError(
                f"the archive holds {listing(names) or 'nothing'}. Unpack it and choose one file."
            )
        return table_from_text(archive.read(names[0]), options)


def _workbook(path: Path, options: ReadOptions) -> Table:
    sheets = pd.read_excel(path, None, header=None, dtype=object, na_filter=False, engine="openpyxl")
    sheet = sheets[_only("sheet", options.sheet, [name for name, cells in sheets.items() if not cells.empty])]
    rows = [(line, [_as_text(cell) for cell in cells]) for line, cells in enumerate(sheet.to_numpy(), 1)]
    margin = min(
        (next(i for i, cell in enumerate(cells) if cell) for _, cells in rows if any(cells)), default=0
    )
    return table_from_rows([(line, cells[margin:]) for line, cells in rows], options)


def _as_text(cell: object) -> str:
    return cell.isoformat() if isinstance(cell, datetime) else str(cell).strip()


def _parquet(path: Path, options: ReadOptions) -> Table:
    return _table_of(pd.read_parquet(path))


def _npy(path: Path, options: ReadOptions) -> Table:
    return _table_of(np.load(path, allow_pickle=False))


def _r_file(path: Path, options: ReadOptions) -> Table:
    objects = read_r_objects(path)
    return _table_of(objects[_only("variable", options.variable, objects)])


def _only(option: str, wanted: str | None, held: Iterable[str]) -> str:
    names = list(held)
    if wanted is not None:
        return pick(option, wanted, names)
    if not names:
        raise InputError("it is empty. Check that this is the right file.")
    if len(names) > 1:
        raise InputError(f"it holds several {option}s. Set the option {option} to one of {listing(names)}.")
    return names[0]


def _table_of(data: Any) -> Table:
    """A table from values that already have types."""
    if getattr(data, "ndim", 0) not in (1, 2) or not len(data):
        raise InputError("it must hold a vector, a matrix or a table with values. Save the curves as one.")
    frame = pd.DataFrame(data.to_pandas() if hasattr(data, "to_pandas") else data)
    if any(dtype.kind == "c" for dtype in frame.dtypes):
        raise InputError("it holds complex numbers. Save their real part or their modulus.")
    has_header = not frame.columns.equals(pd.RangeIndex(frame.shape[1]))
    names = [str(name).strip() if has_header else "" for name in frame.columns]
    named_index = not isinstance(frame.index, pd.RangeIndex) or frame.index.name not in (None, "dim_0")
    if named_index or frame.index.start > 1:
        names = ["" if name in (None, "dim_0") else str(name) for name in frame.index.names] + names
        frame = frame.set_axis(range(frame.shape[1]), axis=1).reset_index(allow_duplicates=True)
    frame = frame.set_axis(unique_names(names), axis=1).set_axis(range(1, len(frame) + 1))
    return Table(frame, has_header)


READERS: dict[str, Callable[[Path, ReadOptions], Table]] = {
    ".gz": _gzip,
    ".zip": _zip,
    ".xlsx": _workbook,
    ".xlsm": _workbook,
    ".parquet": _parquet,
    ".npy": _npy,
    ".rds": _r_file,
    ".rdata": _r_file,
    ".rda": _r_file,
}
