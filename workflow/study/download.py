"""Fetching files once, whole and verified, each with a record of where and when."""

import json
import logging
import shutil
import ssl
import sys
import time
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from pathlib import Path
from typing import Any

from funbialign import __version__
from funbialign.core.errors import InputError, import_extra
from funbialign.core.files import AnyPath, atomic, sha256, write_text

logger = logging.getLogger(__name__)

ATTEMPTS = 3
# In seconds: before the second attempt, and the most that a server may ask for.
FIRST_PAUSE = 0.5
LONGEST_PAUSE = 60
# Seconds to connect, and to wait for the next bytes.
TIMEOUT = (5, 60)
# A server that is in trouble over so many files in a row is not asked for more.
MOST_TROUBLE = 3
MOST_CAUSES_SHOWN = 5
SECONDS_PER_YEAR = 365 * 86400


@dataclass
class _Failure(Exception):
    cause: str
    remedy: str = "Try again"
    retry: bool = False  # another attempt may work
    pause: float | None = None  # as the server asked
    trouble: bool = False  # the server may be failing for all files
    whole_server: bool = False  # it certainly is

    def message(self, source: str, target: AnyPath) -> str:
        return (
            f"Could not get {source}: {self.cause}. {self.remedy}, or get the file yourself and save it as "
            f"{target}."
        )


def download(source: str, target: AnyPath, *, checksum: str | None = None) -> None:
    """Copy a URL or a path to `target`, unless a file is already there.

    `checksum` is the expected SHA-256. The source, checksum and date go to TARGET.source.json.
    """
    if Path(target).exists():
        verify(target, checksum)
        return
    try:
        _get(source, Path(target), checksum)
    except _Failure as failure:
        raise InputError(failure.message(source, target)) from None


def download_all(files: Iterable[tuple[str, AnyPath, str | None]]) -> None:
    """Download each (source, target, checksum) that can be had, then raise one error for the rest."""
    wanted, servers = list(files), _Servers()
    messages: dict[str, list[str]] = {}  # by cause
    for source, target, checksum in wanted:
        try:
            if Path(target).exists():
                verify(target, checksum)
            else:
                servers.get(source, Path(target), checksum)
        except _Failure as failure:
            messages.setdefault(failure.cause, []).append(failure.message(source, target))
        except InputError as error:
            messages.setdefault("another file is in its place", []).append(str(error))
    if messages:
        raise InputError(_summary(list(messages.values()), len(wanted)))


def verify(path: AnyPath, checksum: str | None) -> None:
    if checksum and sha256(path) != checksum.lower():
        raise InputError(
            f"{path}: its SHA-256 is {sha256(path)}, not {checksum}. Move it away to download it again."
        )


def record_path(target: Path) -> Path:
    return target.with_name(f"{target.name}.source.json")


class _Servers:
    """Gets files, and remembers which servers are not worth asking again."""

    def __init__(self) -> None:
        self._given_up: dict[str, _Failure] = {}
        self._trouble: Counter[str] = Counter()

    def get(self, source: str, target: Path, checksum: str | None) -> None:
        server = "/".join(source.split("/")[:3])  # scheme://host:port
        if server in self._given_up:
            raise self._given_up[server]
        earlier_trouble = self._trouble.pop(server, 0)
        try:
            _get(source, target, checksum)
        except _Failure as failure:
            if failure.trouble:
                self._trouble[server] = earlier_trouble + 1
            if failure.whole_server or self._trouble[server] == MOST_TROUBLE:
                self._given_up[server] = failure
            raise


def _summary(groups: list[list[str]], total: int) -> str:
    missing = sum(map(len, groups))
    if total == 1:
        return groups[0][0]
    verb = "is" if missing == 1 else "are"
    lines = [f"{missing} of {total} files {verb} missing. Files that are whole are kept for the next try."]
    for first, *others in groups[:MOST_CAUSES_SHOWN]:
        lines.append(f"- {first} Likewise {len(others)} more." if others else f"- {first}")
    if not_shown := sum(map(len, groups[MOST_CAUSES_SHOWN:])):
        lines.append(f"- {not_shown} more for other reasons.")
    return "\n".join(lines)


def _get(source: str, target: Path, checksum: str | None) -> None:
    try:
        with atomic(target) as partial:
            if source.startswith(("http://", "https://")):
                _fetch(source, partial)
            elif Path(source).is_file():
                shutil.copyfile(source, partial)
            else:
                raise _Failure("there is no such file", "Check the path")
            found = _verified_checksum(partial, checksum)
        record = {"version": 1, "source": source, "sha256": found, "date": f"{datetime.now(UTC):%Y-%m-%d}"}
        write_text(json.dumps(record, indent=2) + "\n", record_path(target))
    except OSError as error:
        cause = f"it cannot be copied to the disk ({error.strerror or error})"
        raise _Failure(cause, "Check the permissions and the free space") from None


def _fetch(url: str, path: Path) -> None:
    for attempt in range(1, ATTEMPTS + 1):
        try:
            _fetch_once(url, path)
            return
        except _Failure as failure:
            if not failure.retry or attempt == ATTEMPTS:
                raise
            if failure.pause:
                logger.warning("%s: waiting %.0f s, as the server asks.", url, failure.pause)
            time.sleep(max(failure.pause or 0, FIRST_PAUSE * attempt))


def _fetch_once(url: str, path: Path) -> None:
    pooch, requests = import_extra("pooch", "workflow"), import_extra("requests", "workflow")
    # FAO answers 403 to a request without a User-Agent.
    headers = {"User-Agent": f"funbialign/{__version__}"}
    downloader = pooch.HTTPDownloader(progressbar=sys.stderr.isatty(), headers=headers, timeout=TIMEOUT)
    try:
        downloader(url, str(path), None)
    except requests.HTTPError as error:
        raise _refusal(error.response) from None
    except (requests.RequestException, ValueError) as error:
        raise _breakdown(error, requests.exceptions) from None
    except OSError as error:
        if "CA certificate bundle" not in str(error):  # requests has no exception of its own for this
            raise
        remedy = "Correct REQUESTS_CA_BUNDLE or CURL_CA_BUNDLE"
        raise _Failure("the file of trusted certificates is missing", remedy, whole_server=True) from None


def _refusal(response: Any) -> _Failure:
    """What an HTTP error status means."""
    status, pause = response.status_code, _pause_asked(response.headers)
    cause = f"the server answered {status} {response.reason}"
    if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        remedy = "Add your user name and password to https_proxy and http_proxy"
        return _Failure("the proxy asks for a login", remedy, whole_server=True)
    if pause is not None:
        when = datetime.now(UTC) + timedelta(seconds=pause)
        cause, remedy = f"{cause} and asks to wait", f"Try again after {when:%Y-%m-%d %H:%M:%S} UTC"
        return _Failure(cause, remedy, retry=pause <= LONGEST_PAUSE, pause=pause, whole_server=True)
    if status == HTTPStatus.TOO_MANY_REQUESTS:
        return _Failure(cause, "Try again in some minutes", retry=True, whole_server=True)
    if status >= HTTPStatus.INTERNAL_SERVER_ERROR or status == HTTPStatus.REQUEST_TIMEOUT:
        return _Failure(cause, "Try again later", retry=True, trouble=True)
    return _Failure(cause, "Check the address")


def _pause_asked(headers: Mapping[str, str]) -> float | None:
    """Retry-After, in seconds. A date counts from the server's own clock, which may differ from ours."""
    text = headers.get("Retry-After", "").strip()
    if text.isdecimal():
        seconds = float(text)
    elif date := _http_date(text):
        seconds = (date - (_http_date(headers.get("Date", "")) or datetime.now(UTC))).total_seconds()
    else:
        return None
    return min(max(seconds, 0), SECONDS_PER_YEAR)


def _http_date(text: str) -> datetime | None:
    try:
        date = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return date if date.tzinfo else date.replace(tzinfo=UTC)


def _breakdown(error: Exception, kinds: Any) -> _Failure:
    """Why no whole answer came. Only a broken transfer is tried again, so that the rest is soon reported."""
    causes = list(_causes(error))
    if isinstance(error, kinds.ProxyError | kinds.InvalidProxyURL) or "for SOCKS support" in str(error):
        remedy = "Check https_proxy, http_proxy and no_proxy"
        return _Failure("the proxy is out of reach or refuses to connect", remedy, whole_server=True)
    for cause in causes:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return _Failure(
                f"the server's certificate is not trusted ({cause.verify_message})",
                "Check this machine's date, set REQUESTS_CA_BUNDLE to your organisation's certificates",
                whole_server=True,
            )
    if isinstance(error, kinds.ConnectTimeout):
        return _Failure("connecting timed out", "Check the network and any firewall", whole_server=True)
    if any(isinstance(cause, TimeoutError) for cause in causes):
        return _Failure("the server's answer timed out", "Try again later", trouble=True)
    cut_off = kinds.ChunkedEncodingError | ConnectionResetError | ConnectionAbortedError | ssl.SSLEOFError
    if any(isinstance(cause, cut_off) for cause in causes):
        return _Failure("the transfer was cut off", retry=True, trouble=True)
    if isinstance(error, kinds.SSLError):
        remedy = "Check that the server offers https, and that no firewall is in the way"
        return _Failure("no secure connection can be made", remedy, whole_server=True)
    if isinstance(error, kinds.ConnectionError):
        remedy = "Check the network and the address"
        return _Failure("the server cannot be reached", remedy, whole_server=True)
    return _Failure(f"the request failed ({error})", "Check the address")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__


def _verified_checksum(path: Path, expected: str | None) -> str:
    with path.open("rb") as stream:
        beginning = stream.read(512).lstrip().lower()
    if beginning.startswith((b"<!doctype html", b"<html")):
        raise _Failure("the answer is a web page, not the file", "Check the address and the network's login")
    if path.suffix == ".zip" and not zipfile.is_zipfile(path):
        raise _Failure("the answer is not a whole zip archive")
    found = sha256(path)
    if expected and found != expected.lower():
        raise _Failure(f"its SHA-256 is {found}, not {expected}")
    return found


def download_date(path: Path, checksum: str) -> str:
    """Empty unless the file with this checksum is the one that was downloaded."""
    note = record_path(path)
    download = json.loads(note.read_text(encoding="utf-8")) if note.exists() else {}
    return download["date"] if download.get("sha256") == checksum else ""
