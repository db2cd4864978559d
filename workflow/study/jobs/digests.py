"""A digest of the code that a job runs. As one of its params, it reruns the job when that code changes."""

import hashlib
from functools import cache
from importlib.metadata import distributions
from pathlib import Path

from study import PROJECT

LIBRARY = PROJECT / "funbialign"
STUDY = PROJECT / "workflow/study"
SUFFIXES = (".css", ".html", ".js", ".json", ".py", ".txt", ".yaml")
# Each rule names the parts that it runs. A file belongs to the part that lists it or its nearest folder, so
# whatever is not listed counts as common to all rules. No result depends on the plumbing.
PARTS = {
    "common": [LIBRARY, STUDY],
    "reader": [LIBRARY / "data/read", LIBRARY / "data/labels", STUDY / "download.py"],
    "search": [LIBRARY / name for name in ("analysis.py", "api", "paper", "search", "statistics")],
    "simulation": [LIBRARY / "simulation", STUDY / "experiments"],
    "methods": [LIBRARY / "baselines", STUDY / "experiments/methods"],
    "published": [STUDY / "published"],
    "plots": [LIBRARY / "plots", STUDY / "figures/panels.py", STUDY / "figures/saving.py"],
    "figures": [STUDY / "figures"],
    "tables": [STUDY / "tables"],
    "pages": [LIBRARY / "report", STUDY / "report"],
    "plumbing": [
        *(LIBRARY / name for name in ("cli.py", "flags.py")),
        *(STUDY / name for name in ("closing.py", "console.py", "jobs", "launch.py", "targets.py")),
    ],
}
PACKAGES = {
    "common": "numba numpy pandas scipy statsmodels",
    "reader": "cftime charset-normalizer edfio h5netcdf h5py pyarrow python-calamine rdata wfdb xarray",
    "plots": "matplotlib",
    "pages": "bokeh jinja2",
}


@cache
def code_digest(script: str, *parts: str) -> str:
    """Covers a script, the common code, these parts, and the versions of their packages."""
    source = (PROJECT / f"workflow/scripts/{script}.py").read_bytes()
    return hashlib.sha256(source + b"".join(map(_part_digest, ["common", *parts]))).hexdigest()[:16]


def files_of(part: str) -> list[Path]:
    owners = {place: name for name, places in PARTS.items() for place in places}
    files = {
        file for place in PARTS[part] for file in (place, *place.rglob("[!.]*")) if file.suffix in SUFFIXES
    }
    return sorted(
        file for file in files if next(filter(None, map(owners.get, [file, *file.parents]))) == part
    )


@cache
def _part_digest(part: str) -> bytes:
    digest = hashlib.sha256()
    for file in files_of(part):
        digest.update(file.relative_to(PROJECT).as_posix().encode() + b"\0" + file.read_bytes())
    for package in PACKAGES.get(part, "").split():
        digest.update(f"{package} {[found.version for found in distributions(name=package)][:1]}".encode())
    return digest.digest()
