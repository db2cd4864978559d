"""Opening each kind of file, as a table or as curves."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from funbialign.core.errors import InputError, concerning, listing
from funbialign.core.remedies import trying
from funbialign.data.read.cells import Table
from funbialign.data.read.draft import Account, Draft
from funbialign.data.read.drafting import draft_of_contents
from funbialign.data.read.folders import data_files, sources_among
from funbialign.data.read.formats import hierarchical, recordings, textual
from funbialign.data.read.formats.body import table_from_text
from funbialign.data.read.formats.rfiles import read_r_objects
from funbialign.data.read.formats.text import Row, decoded, lines_of, rows_of
from funbialign.data.read.formats.variables import Content, content_among, content_of, only
from funbialign.data.read.limits import check_bytes, check_columns, check_shape, chunks_of
from funbialign.data.read.names import pick
from funbialign.options import ReadOptions

Reader = Callable[[Path, ReadOptions], Content]

# The options that can change what `read_content` returns.
OPENING_OPTIONS = ("sheet", "variable", "encoding", "delimiter", "skip", "header", "decimal")
DECOMPRESSORS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
STATA_CHUNK = 10_000  # rows


def read_content(path: Path, options: ReadOptions) -> Content:
    reader = None
    try:
        reader = _reader_of(path)
        return reader(path, options)
    except (InputError, MemoryError):
        raise
    except ModuleNotFoundError as error:
        raise InputError(f"it cannot be read yet: {error}") from None
    except OSError as error:
        missing = f": {error.filename}" if error.filename not in (None, str(path)) else ""
        raise InputError(f"it cannot be read ({error.strerror or error}{missing}). Check the file.") from None
    except Exception as error:
        if reader is _text_or_workbook:
            raise
        # Each format's library has its own exceptions for a damaged file.
        raise InputError(
            f"it is not a readable {path.suffix} file ({error}). Save it again, or as CSV."
        ) from None


def _reader_of(path: Path) -> Reader:
    if path.suffix.lower() in READERS:
        return READERS[path.suffix.lower()]
    if path.suffix.lower() == ".epw":
        raise InputError("it is an EPW weather file, which funbialign does not read. Save its table as CSV.")
    # NetCDF and HDF5 go by many suffixes, so their first bytes count.
    with path.open("rb") as stream:
        return READERS_BY_MARK.get(stream.read(4), _text_or_workbook)


def _text_or_workbook(path: Path, options: ReadOptions) -> Table:
    """Workbooks and text often bear each other's suffixes."""
    data = _bytes_of(path)
    if data.startswith(WORKBOOK_MARKS):
        sheets = _sheets(data)
        name = only("sheet", options.sheet, sheets, "sheet")
        account = Account([f"sheet {name!r}"], recipe={"sheet": name})
        table = table_from_text(sheets[name], replace(options, delimiter="tab"), account)
        del account.recipe["delimiter"]
        return table
    text, encoding = decoded(data, options.encoding)
    notes = ["not UTF-8, so read as cp1252"] if encoding == "cp1252" and not options.encoding else []
    return table_from_text(text, options, Account([encoding], notes, recipe={"encoding": encoding}))


def _bytes_of(path: Path) -> bytes:
    check_bytes(path.stat().st_size)
    with path.open("rb") as stream:
        return b"".join(chunks_of(stream, is_text=not stream.peek(4).startswith(WORKBOOK_MARKS)))


def _compressed(path: Path, options: ReadOptions) -> Content:
    with TemporaryDirectory() as folder:
        inner = Path(folder, path.stem)
        with DECOMPRESSORS[path.suffix.lower()](path) as stream, inner.open("wb") as out:
            out.writelines(chunks_of(stream, is_text=inner.suffix.lower() not in READERS))
        return read_content(inner, options)


def _zip(path: Path, options: ReadOptions) -> Content:
    """Several files give a curve each, as in a folder."""
    with zipfile.ZipFile(path) as archive, TemporaryDirectory() as folder:
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX") and name[-1] != "/"]
        # FAOSTAT puts code lists beside the data, and the data once more without their flags.
        for marker in ("_NOFLAG.csv", "_All_Data"):
            names = [name for name in names if marker in name] or names
        # In an archive of one file, the option may name a variable of that file instead.
        is_inner = len(names) == 1 and options.variable not in names and Path(names[0]).suffix in READERS
        if options.variable and not is_inner:
            names, options = [pick("file", options.variable, names)], replace(options, variable=None)
        members = _extracted(archive, names, folder)
        files = sources_among(data_files(list(members)) or list(members))
        if len(files) == 1:
            return read_content(files[0], options)
        contents = {}
        with _or_one_of([members[file] for file in files]):
            for file in files:
                with concerning(members[file]):
                    contents[Path(members[file])] = read_content(file, options)
    return partial(_draft_of_members, contents)


def _extracted(archive: zipfile.ZipFile, names: list[str], folder: str) -> dict[Path, str]:
    if not names:
        raise InputError("it is empty. Check that this is the right file.")
    check_bytes(sum(archive.getinfo(name).file_size for name in names))
    return {Path(archive.extract(name, folder)): name for name in names}


def _draft_of_members(contents: dict[Path, Content], options: ReadOptions) -> Draft:
    with _or_one_of(list(map(str, contents))):
        return draft_of_contents(list(contents), contents.__getitem__, options)


@contextmanager
def _or_one_of(names: list[str]) -> Iterator[None]:
    """An archive may hold tables of several kinds, of which only one has curves."""
    try:
        yield
    except InputError as error:
        ways = error.remedies + [trying(variable=name) for name in names]
        raise InputError(
            f"{error.cause} Or choose one of the archive's files: {listing(names)}.", ways
        ) from None


def read_rows(path: Path) -> list[Row]:
    """The cells of text or of a workbook's first sheet, whatever they hold."""
    try:
        data = _bytes_of(path)
    except OSError as error:
        raise InputError(f"it cannot be read ({error.strerror}). Check the path.") from None
    if data.startswith(WORKBOOK_MARKS):
        return list(rows_of(lines_of(next(iter(_sheets(data).values()), ""), ReadOptions(delimiter="tab"))))
    return list(rows_of(lines_of(decoded(data, None)[0], ReadOptions())))


def _sheets(data: bytes) -> dict[str, str]:
    """Each that is not empty, as text with tabs, and without the empty columns at its left."""
    from python_calamine import CalamineError

    try:
        if data.startswith(WORKBOOK_MARKS[0]):
            check_bytes(sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist()))
        sheets = pd.read_excel(
            io.BytesIO(data), None, header=None, dtype=object, na_filter=False, engine="calamine"
        )
    except (CalamineError, zipfile.BadZipFile) as error:
        raise InputError(f"it is not a readable workbook ({error}). Save it again, or as CSV.") from None
    texts = {}
    for name, cells in sheets.items():
        if not cells.empty:
            text = cells.map(_as_text)
            text = text.loc[:, (text != "").any().cummax()]
            texts[name] = text.to_csv(sep="\t", header=False, index=False, lineterminator="\n")
    return texts


def _as_text(cell: object) -> str:
    if isinstance(cell, timedelta):  # as the sheet shows it, with hours beyond 24
        minutes, seconds = divmod(round(cell.total_seconds(), 6), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".removesuffix(".000000")
    return cell.isoformat() if isinstance(cell, datetime) else " ".join(str(cell).split())


def _stata(path: Path, options: ReadOptions) -> Content:
    """A column in which only some values have labels holds numbers. Weeks become evenly spaced."""
    check_bytes(path.stat().st_size)
    bare = partial(pd.read_stata, path, convert_categoricals=False, convert_dates=False)
    with bare(chunksize=STATA_CHUNK) as chunks:  # pandas does not tell the number of rows
        for chunk in chunks:
            check_shape([chunk.index[-1] + 1, chunk.shape[1]])
    table, numbers = pd.read_stata(path), bare()
    for name, column in table.items():
        if isinstance(column.dtype, pd.CategoricalDtype) and column.cat.categories.inferred_type != "string":
            table[name] = numbers[name]
        elif column.dtype.kind == "M" and (column.diff()[numbers[name].diff() == 1].dt.days == 7).any():
            # Stata's years have 52 weeks, of which the last has 8 or 9 days.
            table = table.assign(**{name: 1960 + numbers[name] / 52}).rename(columns={name: "year"})
    return content_of(table, options)


def _npz(path: Path, options: ReadOptions) -> Content:
    with zipfile.ZipFile(path) as archive, TemporaryDirectory() as folder:
        members = _extracted(archive, archive.namelist(), folder)
        arrays = {name.removesuffix(".npy"): _array_in(file) for file, name in members.items()}
    return content_among(arrays, options)


def _parquet(path: Path, options: ReadOptions) -> Content:
    from pyarrow import parquet

    about = parquet.read_metadata(path)
    check_columns(about.num_columns)
    check_shape([about.num_rows, about.num_columns])
    check_bytes(sum(about.row_group(place).total_byte_size for place in range(about.num_row_groups)))
    return content_of(pd.read_parquet(path), options)


def _array_in(path: Path) -> np.ndarray:
    check_shape(np.load(path, "r", allow_pickle=False).shape)
    return np.load(path, allow_pickle=False)


def _r_file(path: Path, options: ReadOptions) -> Content:
    return content_among(read_r_objects(path), options)


READERS: dict[str, Reader] = {
    **dict.fromkeys(DECOMPRESSORS, _compressed),
    ".zip": _zip,
    ".parquet": _parquet,
    ".npy": lambda path, options: content_of(_array_in(path), options),
    ".npz": _npz,
    **dict.fromkeys((".rds", ".rdata", ".rda"), _r_file),
    ".mat": hierarchical.read_matlab,
    ".dta": _stata,
    **dict.fromkeys((".json", ".jsonl", ".ndjson"), textual.read_json),
    ".arff": textual.read_arff,
    ".ts": textual.read_ts,
    **dict.fromkeys((".edf", ".bdf"), recordings.read_edf),
    ".hea": recordings.read_wfdb,
    ".wav": recordings.read_wav,
}
READERS_BY_MARK: dict[bytes, Reader] = {
    **dict.fromkeys((b"CDF\x01", b"CDF\x02"), hierarchical.read_netcdf),
    b"\x89HDF": hierarchical.read_hdf5,
}
