"""A folder of results, which holds one analysis whole or says that it does not."""

import fcntl
import json
import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from funbialign.core.errors import InputError, listing
from funbialign.core.files import PARTIAL, sha256, write_text
from funbialign.data.labels.writing import FORMATS

TABLES = (
    "shortlist.csv",
    "shortlist_occurrences.csv",
    "shapes.csv",
    "by_curve.csv",
    "anomalies.csv",
    "by_time.csv",
    "recovery.csv",
)
PAPER_TABLES = ("motifs.csv", "occurrences.csv")
GROUPS = "groups.csv"
STABILITY = "stability.csv"
SAVED = "motifs.npz"
PAGE = "report.html"
METHODS = "methods.md"
SUFFIXES = (".pdf", ".png")
MANIFEST = ".funbialign-manifest.json"
MANIFEST_VERSION = 1
INCOMPLETE = "INCOMPLETE.txt"


def case_study_files(settings: int, suffixes: Sequence[str] = SUFFIXES) -> list[str]:
    """Of the paper's method at so many settings. Only a PDF has pages for several, so they always get one."""
    names = [f"rankings{suffix}" for suffix in suffixes] if settings else []
    several = ["rankings.pdf", STABILITY, *(f"stability{suffix}" for suffix in suffixes)]
    return list(dict.fromkeys(names + several)) if settings > 1 else names


def result_files(settings: int, with_groups: bool, suffixes: Sequence[str] = SUFFIXES) -> list[str]:
    """All that an analysis writes but its labels, if the paper's method is run at so many settings."""
    names = [PAGE, SAVED, METHODS, *case_study_files(settings, suffixes)]
    names += [f"shortlist{suffix}" for suffix in suffixes]
    if with_groups:
        names += [*(f"groups{suffix}" for suffix in suffixes), GROUPS]
    return [*names, *TABLES, *(PAPER_TABLES if settings else ())]


EVERY_RESULT = (*result_files(settings=2, with_groups=True), *FORMATS)


def check_folder(folder: Path, names: Collection[str]) -> None:
    """Refuse now what would fail after the search, when the results of these names are written."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest}: this is a file, not a folder. Choose another folder for the results.")
    try:
        TemporaryFile(dir=nearest).close()
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Choose a place that can be written.") from None
    if folder.exists():
        with _locked(folder):
            _earlier_results(folder, names)


def check_complete(folder: Path) -> None:
    if (folder / INCOMPLETE).exists():
        raise InputError(f"{folder}: its results are incomplete. Run their analysis again.")


@contextmanager
def replacing_results(folder: Path) -> Iterator[Path]:
    """Yield an empty folder. If the block succeeds, its files take the place of all earlier results."""
    folder.mkdir(parents=True, exist_ok=True)
    with _locked(folder):
        for abandoned in folder.glob(f"{PARTIAL}*"):  # a run that is alive would hold the lock
            shutil.rmtree(abandoned, ignore_errors=True)
        with TemporaryDirectory(prefix=PARTIAL, dir=folder) as name:
            yield Path(name)
            _exchange(Path(name), folder)


def _exchange(new: Path, folder: Path) -> None:
    """At every step, the results in the folder are those of its manifest, so a rerun can take over."""
    names = [path.name for path in new.iterdir()]
    earlier, checksums = _earlier_results(folder, names), _checksums(new, names)
    write_text(json.dumps({"version": MANIFEST_VERSION, "files": checksums}, indent=1), new / MANIFEST)
    (folder / INCOMPLETE).write_text("Writing these results was cut short. Run the analysis again.\n")
    for name in sorted(earlier, key=lambda name: name != PAGE):
        (folder / name).unlink()
    for kind in FORMATS.keys() & {Path(name).parent.name for name in earlier}:
        with suppress(OSError):  # it holds hidden files, which are not ours
            (folder / kind).rmdir()
    for name in MANIFEST, *sorted(checksums, key=lambda name: name == PAGE):
        (folder / name).parent.mkdir(exist_ok=True)
        (new / name).replace(folder / name)
    (folder / INCOMPLETE).unlink()


def _earlier_results(folder: Path, names: Collection[str]) -> list[str]:
    """The files that must go for results of these names. Each has to be as the manifest recorded it."""
    recorded = _manifest(folder)
    in_the_way = {*names, *(name.partition("/")[0] for name in recorded)}
    present = _checksums(folder, in_the_way.intersection(EVERY_RESULT))
    foreign = [name for name, checksum in present.items() if recorded.get(name) != checksum]
    if foreign and not recorded and (folder / SAVED).exists():
        raise InputError(
            f"{folder}: funbialign will not replace these results, since it cannot tell whether you have "
            "edited them. Releases before 0.3.0 kept no manifest. Rename this folder, or choose another."
        )
    if foreign:
        raise InputError(
            f"{folder}: funbialign will not replace what you have edited or added: {listing(foreign)}. "
            "Move that elsewhere, or choose another folder."
        )
    return list(present)


def _manifest(folder: Path) -> dict[str, str]:
    """The checksums of what was written, by path. A manifest that is absent or damaged vouches for none."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        version, files = int(manifest["version"]), dict(manifest["files"])
    except (FileNotFoundError, LookupError, TypeError, ValueError):
        return {}
    if version > MANIFEST_VERSION:
        raise InputError(f"{folder}: a later release wrote it. Upgrade funbialign, or choose another folder.")
    return files


def _checksums(folder: Path, names: Iterable[str]) -> dict[str, str]:
    """Of those that exist. A folder of labels stands for what is in it, and any other folder has none."""
    paths: list[Path] = []
    for path in (folder / name for name in sorted(names)):
        paths += sorted(path.glob("[!.]*")) if path.name in FORMATS and path.is_dir() else [path]
    return {
        path.relative_to(folder).as_posix(): sha256(path) if path.is_file() else ""
        for path in paths
        if path.exists()
    }


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """One writer at a time. The system frees the lock of a process that is killed."""
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)
