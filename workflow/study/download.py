"""Fetching files once, whole and verified, each with a record of where and when."""

import json
import shutil
import zipfile
from datetime import UTC, datetime
from http import HTTPStatus
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import quote

from funbialign import __version__
from funbialign.core.errors import InputError, import_extra
from funbialign.core.files import AnyPath, atomic, sha256, write_text

RETRIES = 2
TIMEOUT = (5, 60)  # seconds to connect, and to wait for the next bytes
# FAO answers 403 to a request without a User-Agent.
HEADERS = {"User-Agent": f"funbialign/{__version__}", "Accept-Encoding": "identity"}
CHECKS = (
    "Check the address, the disk, the network, any proxy (https_proxy) and certificates (REQUESTS_CA_BUNDLE)"
)


def mirrored(url: str, path: str, mirror: str | None) -> str:
    """Where to get a file under resources/. A data set's own URL is never mirrored."""
    inner = path.removeprefix("resources/")
    if not mirror or inner.startswith("urls/"):
        return url
    return f"{mirror.rstrip('/')}/{quote(inner) if '://' in mirror else inner}"


def download(source: str, target: AnyPath, *, checksum: str | None = None) -> None:
    """Copy a URL or a path to `target`, unless a file is already there.

    `checksum` is the expected SHA-256. The source, checksum and date go to TARGET.source.json.
    """
    if Path(target).exists():
        verify(target, checksum)
        return
    try:
        with TemporaryDirectory() as folder, atomic(target) as partial:
            is_url = source.startswith(("http://", "https://"))
            shutil.copyfile(_fetch(source, folder, Path(target).name) if is_url else source, partial)
            found = _verified_checksum(partial, checksum)
        record = {"version": 1, "source": source, "sha256": found, "date": f"{datetime.now(UTC):%Y-%m-%d}"}
        write_text(json.dumps(record, indent=2) + "\n", record_path(Path(target)))
    except (OSError, ValueError) as error:  # the errors of requests are among these
        remedy = f"{CHECKS}, or get the file yourself and save it as {target}"
        raise InputError(f"Could not get {source}: {error}. {remedy}.") from None


def verify(path: AnyPath, checksum: str | None) -> None:
    if checksum and sha256(path) != checksum.lower():
        raise InputError(
            f"{path}: its SHA-256 is {sha256(path)}, not {checksum}. Move it away to download it again."
        )


def record_path(target: Path) -> Path:
    return target.with_name(f"{target.name}.source.json")


def download_date(path: Path, checksum: str) -> str:
    """Empty unless the file with this checksum is the one that was downloaded."""
    note = record_path(path)
    download = json.loads(note.read_text(encoding="utf-8")) if note.exists() else {}
    return download["date"] if download.get("sha256") == checksum else ""


def _fetch(url: str, folder: str, name: str) -> str:
    def accept(response: Any, **_: Any) -> None:
        if response.status_code != HTTPStatus.OK and not response.is_redirect:
            raise ValueError(f"the server answered {response.status_code} {response.reason}")
        if name.lower().endswith((".gz", ".tgz")):  # its compression is part of the file, and of its checksum
            response.raw.headers.discard("Content-Encoding")

    pooch = import_extra("pooch", "workflow")
    downloader = pooch.HTTPDownloader(headers=HEADERS, timeout=TIMEOUT, hooks={"response": accept})
    files = pooch.Pooch(Path(folder), "", {name: None}, {name: url}, retry_if_failed=RETRIES)
    return files.fetch(name, downloader=downloader)


def _verified_checksum(path: Path, expected: str | None) -> str:
    with path.open("rb") as stream:
        beginning = stream.read(512).lstrip().lower()
    if beginning.startswith((b"<!doctype html", b"<html")):
        raise ValueError("the answer is a web page, such as a network's login, and not the file")
    if path.suffix == ".zip" and not zipfile.is_zipfile(path):
        raise ValueError("the answer is not a whole zip archive")
    found = sha256(path)
    if expected and found != expected.lower():
        raise ValueError(f"its SHA-256 is {found}, not {expected}")
    return found
