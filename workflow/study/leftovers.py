"""Results of earlier settings, which no target makes any more."""

from collections.abc import Collection, Iterable
from pathlib import Path

from funbialign.core.files import sha256
from study.jobs.provenance import RESULTS, all_records

INTERMEDIATE_FOLDERS = {"simulation", "comparisons", "work"}


def find_leftovers(wanted: Iterable[str]) -> list[Path]:
    """Only files that the workflow wrote and nobody has changed since: anything else is the user's."""
    kept = {Path(path).resolve() for path in wanted}
    leftovers = set()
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


def _remove(file: Path) -> None:
    file.unlink()
    for folder in file.parents:
        remaining = [path.name for path in folder.iterdir()]
        if folder == RESULTS or remaining not in ([], [".snakemake_timestamp"]):
            return
        (folder / ".snakemake_timestamp").unlink(missing_ok=True)
        folder.rmdir()
