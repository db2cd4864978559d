import hashlib
import io
import json
import zipfile

import pytest

from funbialign import InputError
from funbialign.data import download as module
from funbialign.data.download import download, record_path

buffer = io.BytesIO()
with zipfile.ZipFile(buffer, "w") as archive:
    archive.writestr(zipfile.ZipInfo("data.csv"), "a\n1\n")
ZIP = buffer.getvalue()
CHECKSUM = hashlib.sha256(ZIP).hexdigest()


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr(module, "FIRST_PAUSE", 0)


def test_a_download_is_retried_verified_and_recorded(server, tmp_path):
    server.answers += [(503, b"", None), (200, ZIP[:20], len(ZIP)), (200, ZIP, None)]
    download(f"{server.url}/a.zip", tmp_path / "a.zip", checksum=CHECKSUM)
    assert (tmp_path / "a.zip").read_bytes() == ZIP
    record = json.loads(record_path(tmp_path / "a.zip").read_text())
    assert (record["sha256"], record["source"], len(record["date"])) == (CHECKSUM, f"{server.url}/a.zip", 10)
    assert server.requests[0][1].startswith("funbialign/")


@pytest.mark.parametrize(
    ("answer", "checksum", "cause", "requests"),
    [
        ((403, b"", None), None, "403", 1),
        ((404, b"", None), None, "404", 1),
        ((200, ZIP[:20], len(ZIP)), None, "cut off", 3),
        ((200, b"\n<!DOCTYPE html><p>Log in", None), None, "web page", 1),
        ((200, ZIP[:20], None), None, "not a whole zip", 1),
        ((200, ZIP, None), "0" * 64, "SHA-256", 1),
    ],
)
def test_a_failure_leaves_nothing_and_says_what_to_do(server, tmp_path, answer, checksum, cause, requests):
    server.answers.append(answer)
    with pytest.raises(InputError, match=f"{server.url}/a.zip: .*{cause}.*save it as .*a.zip"):
        download(f"{server.url}/a.zip", tmp_path / "a.zip", checksum=checksum)
    assert not list(tmp_path.iterdir())
    assert len(server.requests) == requests


def test_an_unreachable_server(server, tmp_path):
    server.shutdown()
    server.server_close()
    with pytest.raises(InputError, match="cannot be reached"):
        download(f"{server.url}/a.zip", tmp_path / "a.zip")


def test_a_file_already_there_is_never_replaced(server, tmp_path):
    (tmp_path / "a.zip").write_text("mine")
    download(f"{server.url}/a.zip", tmp_path / "a.zip")
    with pytest.raises(InputError, match="Move it away"):
        download(f"{server.url}/a.zip", tmp_path / "a.zip", checksum=CHECKSUM)
    assert (tmp_path / "a.zip").read_text() == "mine"
    assert not server.requests
