"""From a path, a folder, a pattern or a list of them to one reading of all their curves."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from os import PathLike
from pathlib import Path
from typing import Any

from funbialign.core.errors import InputError, concerning
from funbialign.core.files import AnyPath
from funbialign.data.read.advice import read
from funbialign.data.read.cells import Table
from funbialign.data.read.draft import Draft, Reading
from funbialign.data.read.drafting import draft_of_content, draft_of_contents
from funbialign.data.read.faostat import is_faostat
from funbialign.data.read.folders import files_of, sources_among
from funbialign.data.read.formats.opening import OPENING_OPTIONS, Reader, read_content
from funbialign.options import ReadOptions

# Advice is tried on so many columns and cells of a large table, and on so many files of a folder.
SAMPLE_COLUMNS, SAMPLE_CELLS, SAMPLE_FILES = 400, 200_000, 5


class _FirstPart(ReadOptions):
    most_bytes = 300_000


def reading_of(path: AnyPath | Sequence[AnyPath], options: dict[str, Any]) -> Reading:
    with concerning(subject_of(path)):
        chosen, files = ReadOptions.checked(options), sources_among(files_of(path))
        if not files:
            is_folder = Path(subject_of(path)).is_dir()
            raise InputError(
                f"{'this folder holds no data' if is_folder else 'there is no such file'}. Check the path."
            )
        if len(files) == 1 and Path(subject_of(path)).is_file():
            opener = cache(read_content)
            return read(partial(_draft_of_file, files[0], opener), chosen, partial(_sample, files[0], opener))
        return read(
            partial(_draft_of_files, files, len(files)), chosen, partial(_draft_of_files, files, SAMPLE_FILES)
        )


def subject_of(path: AnyPath | Sequence[AnyPath]) -> str:
    if isinstance(path, str | PathLike):
        return str(Path(path))
    return str(Path(path[0])) if len(path) == 1 else f"{len(path)} files"


def _draft_of_file(file: Path, opener: Reader, options: ReadOptions) -> Draft:
    return draft_of_content(opener(file, options.only(*OPENING_OPTIONS)), options)


def _draft_of_files(files: list[Path], most: int, options: ReadOptions) -> Draft:
    most = len(files) if options.curves or options.exclude else most
    draft = draft_of_contents(
        files[:most], partial(read_content, options=options.only(*OPENING_OPTIONS)), options
    )
    return replace(draft, is_sample=most < len(files))


def _sample(file: Path, opener: Reader, options: ReadOptions) -> Draft:
    """Of a table's upper left corner. What the options ask for by name may lie anywhere, and needs it all."""
    content = opener(file, _FirstPart(**vars(options.only(*OPENING_OPTIONS))))
    if not isinstance(content, Table):
        return draft_of_content(content, options)
    if options.curves or options.exclude or options.start or is_faostat(content):
        return _draft_of_file(file, opener, options)
    cells = content.cells if options.columns else content.cells.iloc[:, :SAMPLE_COLUMNS]
    cells = cells.iloc[: SAMPLE_CELLS // cells.shape[1]]
    is_part = cells.shape != content.cells.shape or content.is_part
    return replace(draft_of_content(replace(content, cells=cells), options), is_sample=is_part)
