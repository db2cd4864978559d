"""From a path, a folder, a pattern or a list of them to one reading of all their curves."""

import glob
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, partial
from os import PathLike
from pathlib import Path
from typing import Any

from funbialign.core.errors import InputError, concerning
from funbialign.core.files import AnyPath
from funbialign.data.read import faostat
from funbialign.data.read.advice import read
from funbialign.data.read.assembly import select_curves
from funbialign.data.read.cells import Table
from funbialign.data.read.draft import Draft, Reading
from funbialign.data.read.formats.opening import OPENING_OPTIONS, read_content
from funbialign.data.read.formats.variables import Content
from funbialign.data.read.layouts import natural_order, split_into_curves
from funbialign.data.read.names import stem_of
from funbialign.data.read.objects import draft_of
from funbialign.options import ReadOptions

# In a folder, these are not data.
BYSTANDER = re.compile(
    r"[.~].*|(readme|licen[sc]e|changelog)\b.*|.*\.(md|pdf|png|jpe?g|html?|docx?|py|r|m|ipynb|json|ya?ml|ini|db)"
)
SAMPLE_SHEET = re.compile(r"(samples|sample.?sheet|participants|metadata)\.\w+")

Opener = Callable[[Path, ReadOptions], Content]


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
    found = [file for file in found if not SAMPLE_SHEET.fullmatch(file.name.lower())] or found
    return sorted(filter(Path.is_file, found), key=natural_order)


def without_sheet(paths: Sequence[AnyPath], sheet: AnyPath | None) -> Sequence[AnyPath]:
    """The paths as they are or, if the sample sheet is among their files, the other files."""
    files = files_of(paths)
    others = [file for file in files if not sheet or file.resolve() != Path(sheet).expanduser().resolve()]
    return others if 0 < len(others) < len(files) else paths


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
    stems = [stem_of(file.name) for file in files]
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
