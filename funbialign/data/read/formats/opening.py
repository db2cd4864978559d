"""Opening each kind of file, as a table or as curves."""

import bz2
import gc
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError
from funbialign.data.read.cells import Table
from funbialign.data.read.formats.body import Row
from funbialign.data.read.formats.header import table_from_rows
from funbialign.data.read.formats.rfiles import read_r_objects
from funbialign.data.read.formats.text import rows_of_text, table_from_text
from funbialign.data.read.formats.variables import Content, content_among, content_of, only
from funbialign.options import ReadOptions

# The options that can change what `read_content` returns.
OPENING_OPTIONS = ("sheet", "variable", "encoding", "delimiter", "skip", "header", "decimal")
DECOMPRESSORS: dict[str, Callable[[bytes], bytes]] = {
    ".gz": gzip.decompress,
    ".bz2": bz2.decompress,
    ".xz": lzma.decompress,
}
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
OTHER_FORMATS = {
    b"CDF\x01": "NetCDF. Open it with xarray",
    b"CDF\x02": "NetCDF. Open it with xarray",
    b"\x89HDF": "HDF5 or NetCDF. Open it with h5py or xarray",
    b"RIFF": "sound or video. Open it with scipy.io.wavfile",
    b"SQLite f": "an SQLite database. Query it with pandas",
    b"ARROW1": "Feather. Open it with pandas",
    b"<stata_dta>": "a Stata file. Open it with pandas",
    b"\x80\x04\x95": "a Python pickle. Load it, if you trust it",
    b"\x80\x05\x95": "a Python pickle. Load it, if you trust it",
}


def read_content(path: Path, options: ReadOptions) -> Content:
    reader = READERS.get(path.suffix.lower(), _by_its_bytes)
    collecting = gc.isenabled()
    gc.disable()  # or it would scan a million rows over and over while they are being made
    try:
        return reader(path, options)
    except (InputError, MemoryError):
        raise
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror or error}). Check the file.") from None
    except Exception as error:
        if reader is _by_its_bytes:
            raise
        # Each format's library has its own exceptions for a damaged file.
        raise InputError(f"it is not a readable {path.suffix} file ({error}). Save it again.") from None
    finally:
        if collecting:
            gc.enable()


def _by_its_bytes(path: Path, options: ReadOptions) -> Table:
    return _from_bytes(path.read_bytes(), options)


def _from_bytes(data: bytes, options: ReadOptions) -> Table:
    """Workbooks and text often bear each other's suffixes."""
    for mark, advice in OTHER_FORMATS.items():
        if data.startswith(mark):
            raise InputError(f"it is {advice}, and pass the curves in Python or save them as CSV.")
    return _workbook(data, options) if data.startswith(WORKBOOK_MARKS) else table_from_text(data, options)


def _compressed(path: Path, options: ReadOptions) -> Table:
    return _from_bytes(DECOMPRESSORS[path.suffix.lower()](path.read_bytes()), options)


def _zip(path: Path, options: ReadOptions) -> Table:
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX") and name[-1] != "/"]
        # FAOSTAT puts code lists beside the data, and the data once more without their flags.
        for marker in ("_NOFLAG.csv", "_All_Data"):
            names = [name for name in names if marker in name] or names
        return _from_bytes(archive.read(only("variable", options.variable, names, "file")), options)


def read_rows(path: Path) -> list[Row]:
    """The cells of text or of a workbook's first sheet, whatever they hold."""
    try:
        data = path.read_bytes()
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror}). Check the path.") from None
    if not data.startswith(WORKBOOK_MARKS):
        return rows_of_text(data)
    return next(map(_rows_of_sheet, _sheets(data).values()), [])


def _workbook(data: bytes, options: ReadOptions) -> Table:
    sheets = _sheets(data)
    name = only("sheet", options.sheet, sheets, "sheet")
    table = table_from_rows(_rows_of_sheet(sheets[name]), options)
    table.origin.insert(0, f"sheet {name!r}")
    return table


def _sheets(data: bytes) -> dict[str, pd.DataFrame]:
    from python_calamine import CalamineError

    try:
        sheets = pd.read_excel(
            io.BytesIO(data), None, header=None, dtype=object, na_filter=False, engine="calamine"
        )
    except CalamineError as error:
        raise InputError(f"it is not a readable workbook ({error}). Save it again, or as CSV.") from None
    return {name: cells for name, cells in sheets.items() if not cells.empty}


def _rows_of_sheet(sheet: pd.DataFrame) -> list[Row]:
    """Without the empty columns at its left."""
    rows = [[_as_text(cell) for cell in cells] for cells in sheet.to_numpy()]
    margin = min((next(i for i, cell in enumerate(cells) if cell) for cells in rows if any(cells)), default=0)
    return [(line, cells[margin:]) for line, cells in enumerate(rows, 1)]


def _as_text(cell: object) -> str:
    return cell.isoformat() if isinstance(cell, datetime) else str(cell).strip()


def _parquet(path: Path, options: ReadOptions) -> Content:
    return content_of(pd.read_parquet(path), options)


def _npy(path: Path, options: ReadOptions) -> Content:
    return content_of(np.load(path, allow_pickle=False), options)


def _r_file(path: Path, options: ReadOptions) -> Content:
    return content_among(read_r_objects(path), options)


def _matlab(path: Path, options: ReadOptions) -> Content:
    from scipy.io import loadmat

    try:
        saved = loadmat(path, simplify_cells=True)
    except NotImplementedError:
        raise InputError("it is in MATLAB's format 7.3. Save it again with save(file, '-v7').") from None
    return content_among({name: x for name, x in saved.items() if not name.startswith("__")}, options)


READERS: dict[str, Callable[[Path, ReadOptions], Content]] = {
    **dict.fromkeys(DECOMPRESSORS, _compressed),
    ".zip": _zip,
    ".parquet": _parquet,
    ".npy": _npy,
    ".mat": _matlab,
    **dict.fromkeys((".rds", ".rdata", ".rda"), _r_file),
}
