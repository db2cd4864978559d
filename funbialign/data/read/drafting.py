"""From what one file holds, or several, to one draft of all their curves."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from funbialign.core.errors import InputError, concerning, listing
from funbialign.core.times import step_label
from funbialign.data.read import faostat
from funbialign.data.read.account import Loss
from funbialign.data.read.assembly import select_curves
from funbialign.data.read.cells import Table
from funbialign.data.read.draft import Draft, Frames
from funbialign.data.read.formats.variables import Content
from funbialign.data.read.layouts import split_into_curves
from funbialign.data.read.names import stem_of
from funbialign.data.read.recipe import common_to
from funbialign.data.read.units import in_one_unit
from funbialign.options import ReadOptions


def draft_of_content(content: Content, options: ReadOptions) -> Draft:
    if content is None:
        raise InputError("it holds only annotations. Give the file of the signals.")
    if not isinstance(content, Table):
        draft = content(options)
    elif faostat.is_faostat(table := content.copy()):
        frames, unit = faostat.split_into_areas(table, options)
        draft = Draft(
            dict(frames),
            "FAOSTAT",
            unit,
            table.origin,
            notes=table.notes,
            account=table.account,
            recipe=table.recipe,
        )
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
    drafts, empty = [], []
    for file, stem in zip(files, stems, strict=True):
        with concerning(file):
            content = content_of(file)
            if content is None:
                empty.append(stem)
            else:
                drafts.append(draft_of_content(content, replace(options, curves=(), exclude=())))
    stems = [stem for stem in stems if stem not in empty]
    if not drafts:
        raise InputError("these files hold only annotations. Give the files of the signals.")
    drafts = in_one_unit(drafts, stems, options)
    drafts[0].notes += [f"{listing(empty)} left out (only annotations)"] * bool(empty)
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
        account=_account_of_files(drafts, stems),
        recipe=common_to([draft.recipe for draft in drafts]),
        doubts=list({doubt.message: doubt for draft in drafts for doubt in draft.doubts}.values())[:1],
        is_on_grid=all(draft.is_on_grid for draft in drafts) and len({_step(draft) for draft in drafts}) == 1,
    )


def _account_of_files(drafts: list[Draft], names: list[str]) -> list[Loss]:
    """A loss that all files have alike is said once. Others are said with their files."""
    files_with, losses = defaultdict(list), {}
    for name, draft in zip(names, drafts, strict=True):
        for loss in draft.account:
            files_with[loss.text].append(name)
            losses[loss.text] = loss
    return [
        losses[text]._replace(text=f"{text} in {'each file' if len(own) == len(names) else listing(own, 3)}")
        for text, own in files_with.items()
    ]


def _step(draft: Draft) -> str:
    return step_label(next(iter(draft.frames.values())).index[:3])
