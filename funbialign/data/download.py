"""Fetching a file once, whole and verified, with a record of where and when."""

import json
import shutil
import sys
import time
import zipfile
from datetime import UTC, datetime
from pathlib import Path

from funbialign import __version__
from funbialign.errors import InputError, import_extra
from funbialign.files import AnyPath, atomic, sha256, write_text

ATTEMPTS = 3
FIRST_PAUSE = 0.5
# Seconds to connect, and to wait for the next bytes.
TIMEOUT = (5, 60)


def download(source: str, target: AnyPath, *, checksum: str | None = None) -> None:
    """Copy a URL or a path to `target`, unless a file is already there.

    `checksum` is the expected SHA-256. The source, checksum and date go to TARGET.source.json.
    """
    target = Path(target)
    if target.exists():
        verify(target, checksum)
        return
    try:
        with atomic(target) as partial:
            if source.startswith(("http://", "https://")):
                _fetch(source, partial)
            elif Path(source).is_file():
                shutil.copyfile(source, partial)
            else:
                raise InputError("there is no such file")
            found = _verified_checksum(partial, checksum)
    except InputError as error:
        raise InputError(
            f"Could not get {source}: {error}. Try again, or get the file yourself and save it as {target}."
        ) from None
    record = {"version": 1, "source": source, "sha256": found, "date": f"{datetime.now(UTC):%Y-%m-%d}"}
    write_text(json.dumps(record, indent=2) + "\n", record_path(target))


def verify(path: AnyPath, checksum: str | None) -> None:
    if checksum and sha256(path) != checksum.lower():
        raise InputError(
            f"{path}: its SHA-256 is {sha256(path)}, not {checksum}. Move it away to download it again."
        )


def record_path(target: Path) -> Path:
    return target.with_name(f"{target.name}.source.json")


def _fetch(url: str, path: Path) -> None:
    pooch, requests = import_extra("pooch", "workflow"), import_extra("requests", "workflow")
    # FAO answers 403 to a request without a User-Agent.
    headers = {"User-Agent": f"funbialign/{__version__}"}
    downloader = pooch.HTTPDownloader(progressbar=sys.stderr.isatty(), headers=headers, timeout=TIMEOUT)
    for attempt in range(ATTEMPTS):
        time.sleep(FIRST_PAUSE * attempt)
        try:
            downloader(url, str(path), None)
            return
        except requests.HTTPError as error:
            cause = f"the server answered {error.response.status_code} {error.response.reason}"
            if error.response.status_code < 500 and error.response.status_code != 429:
                break
        except requests.exceptions.ChunkedEncodingError:
            cause = "the transfer was cut off"
        except requests.RequestException:
            cause = "the server cannot be reached"
    raise InputError(cause)


def _verified_checksum(path: Path, expected: str | None) -> str:
    with path.open("rb") as stream:
        beginning = stream.read(512).lstrip().lower()
    if beginning.startswith((b"<!doctype html", b"<html")):
        raise InputError("the answer is a web page, not the file")
    if path.suffix == ".zip" and not zipfile.is_zipfile(path):
        raise InputError("the answer is not a whole zip archive")
    found = sha256(path)
    if expected and found != expected.lower():
        raise InputError(f"its SHA-256 is {found}, not {expected}")
    return found
