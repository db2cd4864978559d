"""The one reader: from any supported files to curves."""

import glob
import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from os import PathLike
from pathlib import Path
from typing import Any

from funbialign.curves import Curves, OptionValue
from funbialign.data import faostat
from funbialign.data.tables.formats import OPENING_OPTIONS, read_content
from funbialign.data.tables.variables import Content
from funbialign.errors import InputError, concerning
from funbialign.files import AnyPath
from funbialign.reading.advice import describe, read, warn_of
from funbialign.reading.assembly import select_curves
from funbialign.reading.cells import Table
from funbialign.reading.draft import Draft, Reading
from funbialign.reading.layouts import natural_order, split_into_curves
from funbialign.reading.objects import draft_of
from funbialign.reading.options import ReadOptions

logger = logging.getLogger(__name__)

# In a folder, these are not data.
BYSTANDER = re.compile(
    r"[.~].*|(readme|licen[sc]e|changelog)\b.*|.*\.(md|pdf|png|jpe?g|html?|docx?|py|r|m|ipynb|json|ya?ml|ini|db)"
)
MOST_NOTES = 8

Opener = Callable[[Path, ReadOptions], Content]


def read_curves(path: AnyPath | Sequence[AnyPath], **options: OptionValue) -> Curves:
    """Read delimited text, a workbook, Parquet, .npy, .mat, .rds, .RData or a FAOSTAT download.

    What the file leaves no doubt about is detected, and logged. The options settle the rest.

    Parameters
    ----------
    path
        A file. A folder, a pattern such as "ecg/*.csv" or a list of paths gives a curve per file.
    **options
        Those under Other Parameters.

    Other Parameters
    ----------------
    sheet : str
        The sheet of a workbook.
    variable : str
        The object in an R or MATLAB file, or the file in a zip archive.
    encoding : str
        The text encoding, such as cp1250.
    delimiter : str
        The character between cells; also tab or space.
    skip : list of str
        Lines to leave out, such as 1-3 7 "250-".
    header : int
        The line of the column names, or 0 if there is none.
    decimal : str
        The decimal mark, "." or ",".
    missing : list of str
        Further spellings of a missing value, such as -999.
    layout : str
        A column per curve; curve, time and value; a row per curve; or rows that continue each other: columns,
        long, rows, wrapped.
    time_column : str
        The column of times, or none to number the rows.
    time_parts : list of str
        The columns of year, month, day, ..., or of what date_format names.
    date_format : str
        How dates are written, such as %d/%m/%Y.
    curve_column : str
        The column of curve names.
    columns : list of str
        The columns of values to read.
    channels : bool
        Read the columns of values as channels of one curve.
    curves : list of str
        The curves to keep; for FAOSTAT, area names or codes.
    item : str
        The FAOSTAT item, by name or code.
    element : str
        The FAOSTAT element, by name or code.
    timezone : str
        The zone of the times, such as Europe/Rome.
    start : str
        The first time to keep.
    end : str
        The last time to keep.
    repeats : str
        What to do with rows of the same time: mean, first, last, spread.
    consecutive : bool
        Let the values follow each other without gaps, and keep their times.
    resample : str
        Interpolate onto this step, such as 0.5, 1h or MS.
    average : bool
        Resample by the mean over each step.
    bridge : int
        Interpolate across gaps of up to so many points.
    unit : str
        What the values are, for axis labels.

    Returns
    -------
    Curves
        On even grids, with NaN at gaps.

    Raises
    ------
    InputError
        If the file cannot be read, or leaves doubt. It ends with options that were found to get further.

    Examples
    --------
    >>> from funbialign.data import read_curves
    >>> import pathlib, tempfile
    >>> folder = pathlib.Path(tempfile.mkdtemp())
    >>> _ = (folder / "rain.csv").write_text("year,mm\\n2001,5\\n2002,-99\\n2003,4")
    >>> read_curves(folder / "rain.csv", missing=-99)
    <Curves: 1 curve, 3 points, from 2001 to 2003, step 1, 1 missing in 1 gap>
    """
    reading, subject = reading_of(path, options), subject_of(path)
    # Anything skipped or assumed is worth a warning, which shows even where logging is not set up.
    level = logging.WARNING if reading.draft.notes else logging.INFO
    understood = [f"{reading.draft.layout} layout", *reading.draft.notes[:MOST_NOTES], describe(reading.grid)]
    logger.log(level, "%s: %s.", subject, "; ".join(understood))
    warn_of(reading.doubts, subject)
    return Curves(*reading.grid)


def reading_of(path: AnyPath | Sequence[AnyPath], options: dict[str, Any]) -> Reading:
    with concerning(subject_of(path)):
        chosen, files = ReadOptions.checked(options), files_of(path)
        if not files:
            is_folder = Path(subject_of(path)).is_dir()
            raise InputError(
                f"{'this folder holds no data' if is_folder else 'there is no such file'}. Check the path."
            )
        is_one = len(files) == 1 and str(files[0]) == subject_of(path)
        drafting = partial(_draft_of_file, files[0]) if is_one else partial(_draft_of_files, files)
        return read(partial(drafting, cache(read_content) if is_one else read_content), chosen)


def subject_of(path: AnyPath | Sequence[AnyPath]) -> str:
    if isinstance(path, str | PathLike):
        return str(Path(path))
    return str(Path(path[0])) if len(path) == 1 else f"{len(path)} files"


def files_of(path: AnyPath | Sequence[AnyPath]) -> list[Path]:
    """The files that exist now, in natural order."""
    if not isinstance(path, str | PathLike):
        return [file for one in path for file in files_of(one) or ([Path(one)] if len(path) > 1 else [])]
    given = Path(path)
    if given.is_file():
        return [given]
    if given.is_dir():
        found = [file for file in given.iterdir() if not BYSTANDER.fullmatch(file.name.lower())]
    else:
        found = [Path(name) for name in glob.glob(str(given), recursive=True)]  # noqa: PTH207, may be absolute
    return sorted(filter(Path.is_file, found), key=natural_order)


def _draft_of_file(file: Path, opener: Opener, options: ReadOptions) -> Draft:
    content = opener(file, options.only(*OPENING_OPTIONS))
    if not isinstance(content, Table):
        draft = replace(draft_of(content, options), layout="list")
    elif faostat.is_faostat(table := content.copy()):
        frames, unit = faostat.split_into_areas(table, options)
        draft = Draft(dict(frames), "FAOSTAT", unit, table.origin, notes=table.notes)
    else:
        draft = split_into_curves(table, options)
        draft.frames = select_curves(draft.frames, options)
    if not any(frame.notna().to_numpy().any() for frame in draft.frames.values()):
        raise InputError("it holds no values. Check the file, and the columns and curves chosen.")
    return draft


def _draft_of_files(files: list[Path], opener: Opener, options: ReadOptions) -> Draft:
    """Each file's curve is named after it. Of several in one file, each has its own name as well."""
    stems = [re.sub(r"\.\w+(\.(gz|bz2|xz))?$", "", file.name) for file in files]
    stems = stems if len(set(stems)) == len(stems) else list(map(str, files))
    drafts = []
    for file in files:
        with concerning(file):
            drafts.append(_draft_of_file(file, opener, replace(options, curves=())))
    frames: dict[Any, Any] = {
        stem if len(draft.frames) == 1 else f"{stem}: {name}": frame
        for stem, draft in zip(stems, drafts, strict=True)
        for name, frame in draft.frames.items()
    }
    return replace(
        drafts[0],
        frames=select_curves(frames, options),
        unit=drafts[0].unit if len({draft.unit for draft in drafts}) == 1 else "",
        origin=[f"{len(files):,} files, of which the first is {files[0]}", *drafts[0].origin],
        notes=list(dict.fromkeys(note for draft in drafts for note in draft.notes)),
    )
