"""A digest of the code that a job runs. As one of its params, it reruns the job when that code changes."""

import hashlib
import re
import sys
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.util import find_spec
from pathlib import Path

from study import PROJECT
from study.jobs.imports import Imports, imported_packages

LIBRARY = PROJECT / "funbialign"
# These imports serve people at a prompt: to pass any object as curves, groups or examples, and to see a
# picture. Jobs that use the reader, label files or the plots import them themselves, or name them.
NOT_FOR_JOBS = {
    LIBRARY / "data/curves.py": [LIBRARY / "data/read"],
    LIBRARY / "api/motifs.py": [LIBRARY / "plots", LIBRARY / "data/read", LIBRARY / "data/labels"],
    LIBRARY / "api/correcting.py": [LIBRARY / "data/labels"],
    LIBRARY / "api/find.py": [LIBRARY / "data/labels"],
}
IMPORTS = Imports([PROJECT, PROJECT / "workflow"], NOT_FOR_JOBS)
# Files of these kinds count as part of the modules beside them.
ASSET_SUFFIXES = (".css", ".html", ".js", ".json", ".txt", ".yaml")
OPTIONAL_IMPORT = re.compile(rb'import_extra\("(\w+)"')
DISTRIBUTIONS = {"yaml": "PyYAML"}


@cache
def code_digest(script: str, *modules: str) -> str:
    """Covers a script, the modules that it loads by name, all their imports, and packages' versions."""
    files = code_files(script, *modules)
    digest = hashlib.sha256()
    for file in sorted(files):
        digest.update(file.relative_to(PROJECT).as_posix().encode() + b"\0" + file.read_bytes())
    sources = [file for file in files if file.suffix == ".py"]
    extras = {name.decode() for file in sources for name in OPTIONAL_IMPORT.findall(file.read_bytes())}
    extras |= {"bokeh"} if any(file.suffix == ".js" for file in files) else set()  # pages embed its script
    packages = imported_packages(sources) | extras
    for package in sorted(packages - sys.stdlib_module_names - {"funbialign", "study"}):
        digest.update(f"{package} {_version(package)}".encode())
    return digest.hexdigest()[:16]


def code_files(script: str, *modules: str) -> set[Path]:
    starts = [PROJECT / f"workflow/scripts/{script}.py", *map(_file_of, modules)]
    files = set().union(*map(IMPORTS.files_behind, starts))
    for folder in {file.parent for file in files}:
        beside = [*folder.glob("[!.]*"), *folder.glob("templates/[!.]*")]
        files.update(file for file in beside if file.suffix in ASSET_SUFFIXES)
    return files


def _file_of(module: str) -> Path:
    spec = find_spec(module)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(module)
    return Path(spec.origin).resolve()


@cache
def _version(package: str) -> str | None:
    try:
        return version(DISTRIBUTIONS.get(package, package))
    except PackageNotFoundError:
        return None
