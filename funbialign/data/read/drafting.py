"""From what one file holds, or several, to one draft of all their curves."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from funbialign.core.errors import InputError, concerning
from funbialign.core.times import step_label
from funbialign.data.read import faostat
from funbialign.data.read.assembly import select_curves
from funbialign.data.read.cells import Table
from funbialign.data.read.draft import Draft, Frames
from funbialign.data.read.formats.variables import Content
from funbialign.data.read.layouts import split_into_curves
from funbialign.data.read.names import stem_of
from funbialign.options import ReadOptions


def draft_of_content(content: Content, options: ReadOptions) -> Draft:
    if not isinstance(content, Table):
        draft = content(options)
    elif faostat.is_faostat(table := content.copy()):
        frames, unit = faostat.split_into_areas(table, options)
        draft = Draft(dict(frames), "FAOSTAT", unit, table.origin, notes=table.notes)
    else:
        draft = split_into_curves(table, options)
        draft.frames = select_curves(draft.frames, options)
    if not draft.frames and options.exclude:
        raise InputError("all its curves are excluded. Keep at least one.")
    if not any(frame.notna().to_numpy().any() for frame in draft.frames.values()):
        raise InputError("it holds no values. Check the file, and the columns and curves chosen.")
    return draft


def draft_of_contents(
    files: list[Path], content_of: Callable[[Path], Content], options: ReadOptions
) -> Draft:
    """Each file's curve is named after it. Of several in one file, each has its own name as well."""
    stems = [stem_of(file.name) for file in files]
    stems = stems if len(set(stems)) == len(stems) else list(map(str, files))
    drafts = []
    for file in files:
        with concerning(file):
            drafts.append(draft_of_content(content_of(file), replace(options, curves=(), exclude=())))
    frames: Frames = {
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
        is_on_grid=all(draft.is_on_grid for draft in drafts) and len({_step(draft) for draft in drafts}) == 1,
    )


def _step(draft: Draft) -> str:
    return step_label(next(iter(draft.frames.values())).index[:3])
