"""What earlier runs left: results that no target makes any more, and results that a user has edited."""

import shutil
from collections.abc import Collection, Iterable
from datetime import datetime
from pathlib import Path

from funbialign.core.files import PARTIAL, sha256
from study.jobs.provenance import RESULTS, all_records, checksums

INTERMEDIATE_FOLDERS = {"simulation", "comparisons", "work"}
EDITED = RESULTS / "edited"


def find_leftovers(wanted: Iterable[str]) -> list[Path]:
    """Only files that the workflow wrote and nobody has changed since: anything else is the user's."""
    kept = {Path(path).resolve() for path in wanted}
    leftovers = {path for path in RESULTS.rglob(f"{PARTIAL}*") if path.is_file()}  # of jobs that were killed
    for record in all_records().values():
        for name, checksum in record["outputs"].items():
            path = Path(name)
            place = path.resolve()
            if place in kept or place.parent in kept or not place.is_relative_to(RESULTS.resolve()):
                continue
            if path.is_file() and sha256(path) == checksum:
                leftovers.add(path)
    return sorted(leftovers)


def remove_leftovers(leftovers: Collection[Path]) -> None:
    """With the records and the folders that they leave empty."""
    for path in leftovers:
        _remove(path)
    for path, record in all_records().items():
        if not any(Path(name).exists() for name in record["outputs"]):
            _remove(path)


def leftover_names(leftovers: Collection[Path], wanted: Iterable[str]) -> list[str]:
    """A folder that holds nothing wanted stands for its files. Results come before intermediate files."""
    in_use = {folder for path in wanted for folder in Path(path).parents}
    names = set()
    for path in leftovers:
        names.add(next(part for part in (*reversed(path.parents), path) if part not in in_use))
    results = {name for name in names if INTERMEDIATE_FOLDERS.isdisjoint(name.parts)}
    return [name.as_posix() for name in (*sorted(results), *sorted(names - results))]


def keep_edited(outputs: Iterable[str]) -> list[str]:
    """Copy those that are not as a job left them, before Snakemake deletes them. Returns a note on each."""
    results = [name for name in outputs if Path(name).is_relative_to(RESULTS)]
    present = checksums(name for name in results if not name.endswith(".npz"))
    written = {pair for record in all_records().values() for pair in record["outputs"].items()}
    folder, notes = EDITED / f"{datetime.now():%Y-%m-%d_%H%M%S}", []
    for name, _ in sorted(present.items() - written):
        copy = folder / Path(name).relative_to(RESULTS)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(name, copy)
        notes.append(f"{name} was edited, and will be replaced. Your version is kept as {copy}.")
    return notes


def _remove(file: Path) -> None:
    file.unlink()
    for folder in file.parents:
        remaining = [path.name for path in folder.iterdir()]
        if folder == RESULTS or remaining not in ([], [".snakemake_timestamp"]):
            return
        (folder / ".snakemake_timestamp").unlink(missing_ok=True)
        folder.rmdir()
