"""The record that a job leaves of how it made its outputs: settings, code, and the checksum of every file."""

import hashlib
import json
import platform
import subprocess
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from time import perf_counter
from typing import Any

from funbialign.core.files import sha256, write_text
from study import PROJECT
from study.jobs.digests import PACKAGES

Record = dict[str, Any]
VERSION = 1
RESULTS = Path("results")
RECORDS = RESULTS / "provenance"
CODE = ("Snakefile", "funbialign", "workflow")
HISTORY_START = Path(".snakemake/history_start")


def history_start() -> str:
    """A file as old as Snakemake's memory of earlier runs.

    Without that memory, Snakemake takes any output for current. As an input of the rules that come first,
    this file makes it rebuild whatever is older.
    """
    if not HISTORY_START.exists():
        write_text("Results older than this file are rebuilt.\n", HISTORY_START)
    return HISTORY_START.as_posix()


@cache
def watched(output: str, *files: str) -> dict[str, Any]:
    """The `watched` param of a job that reads files from outside: it changes when their content does.

    Their checksums alone would not do, since a file that is yet to be downloaded has none.
    """
    record, now = read_record(output), checksums(files)
    previous = record.get("watched", {}).get("edition")
    is_as_recorded = previous and now == {file: record["inputs"].get(file) for file in files}
    edition = previous if is_as_recorded else hashlib.sha256(repr((previous, now)).encode()).hexdigest()[:16]
    return {"files": list(files), "edition": edition}


@contextmanager
def recorded(snakemake: Any) -> Iterator[None]:
    """Write the record of a job that succeeds in making results, with any `findings` that its script sets."""
    settings, outputs = dict(snakemake.params.items()), list(snakemake.output)
    if not outputs or not Path(outputs[0]).is_relative_to(RESULTS):
        yield
        return
    record = {
        "version": VERSION,
        "rule": snakemake.rule,
        "wildcards": dict(snakemake.wildcards.items()),
        "date": f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}",
        **_commit(),
        "code": settings.pop("code"),
        "watched": settings.pop("watched", {}),
        "settings": settings,
    }
    files = {*snakemake.input, *record["watched"].get("files", ())} - {HISTORY_START.as_posix()}
    inputs, start = checksums(sorted(files)), perf_counter()
    yield
    record |= getattr(snakemake, "findings", {})
    record["seconds"] = round(perf_counter() - start, 2)
    names = ["funbialign", "snakemake", *" ".join(PACKAGES.values()).split()]
    loaded = {name: getattr(sys.modules[name], "__version__", "") for name in names if name in sys.modules}
    record["packages"] = {"Python": platform.python_version()} | loaded
    fetched = checksums(sorted(files - set(inputs)))
    # What an earlier run made in other formats stays on record, so that it is known for a leftover.
    earlier = {
        path: sha for path, sha in read_record(outputs[0]).get("outputs", {}).items() if Path(path).is_file()
    }
    record |= {"inputs": inputs | fetched, "outputs": earlier | checksums(outputs)}
    write_text(json.dumps(record, indent=1, ensure_ascii=False, default=str) + "\n", record_path(outputs[0]))


def record_path(first_output: str) -> Path:
    return RECORDS / f"{Path(first_output).relative_to(RESULTS)}.json"


def read_record(first_output: str) -> Record:
    """Empty if there is none that can be read."""
    return _read(record_path(first_output))


def source_checksums(first_output: str) -> dict[str, str]:
    """Of the files from outside that a job read, as they were then."""
    record = read_record(first_output)
    return {file: record["inputs"][file] for file in record.get("watched", {}).get("files", ())}


def all_records() -> dict[Path, Record]:
    return {path: record for path in sorted(RECORDS.rglob("*.json")) if (record := _read(path))}


def checksums(paths: Iterable[str]) -> dict[str, str]:
    """Of the files that exist. A folder stands for the files in it."""
    files: list[Path] = []
    for path in map(Path, paths):
        files += sorted(path.glob("[!.]*")) if path.is_dir() else [path]
    return {str(file): sha256(file) for file in files if file.is_file()}


def _read(path: Path) -> Record:
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}
    return record if isinstance(record, dict) and record.get("version") == VERSION else {}


def _commit() -> dict[str, Any]:
    """The project's commit, and whether its code differs from it; both None outside a git checkout."""

    def git(*arguments: str) -> str:
        command = ["git", "--no-optional-locks", "-C", str(PROJECT), *arguments]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()

    try:
        if (PROJECT / ".git").exists():
            return {
                "commit": git("rev-parse", "HEAD"),
                "modified": bool(git("status", "--porcelain", "--", *CODE)),
            }
    except (OSError, subprocess.CalledProcessError):
        pass
    return {"commit": None, "modified": None}
