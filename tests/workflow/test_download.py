import gzip
import hashlib
import io
import json
import os
import shutil
import socket
import ssl
import subprocess
import zipfile
from types import SimpleNamespace

import pytest

from funbialign import InputError
from study import download as module
from study.download import download, record_path

buffer = io.BytesIO()
with zipfile.ZipFile(buffer, "w") as archive:
    archive.writestr(zipfile.ZipInfo("data.csv"), "a\n1\n")
ZIP = buffer.getvalue()
CHECKSUM = hashlib.sha256(ZIP).hexdigest()


@pytest.fixture(autouse=True)
def no_pauses(monkeypatch):
    monkeypatch.setattr("pooch.core.time", SimpleNamespace(sleep=lambda seconds: None))


@pytest.fixture(autouse=True)
def no_proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


@pytest.fixture
def closed_port():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{reserved.getsockname()[1]}"


def test_a_download_is_retried_verified_and_recorded(server, tmp_path):
    server.answers += [(503, b"", None), (200, ZIP[:20], len(ZIP)), (200, ZIP, None)]
    download(f"{server.url}/a.zip", tmp_path / "a.zip", checksum=CHECKSUM)
    assert (tmp_path / "a.zip").read_bytes() == ZIP
    record = json.loads(record_path(tmp_path / "a.zip").read_text())
    assert (record["sha256"], record["source"], len(record["date"])) == (CHECKSUM, f"{server.url}/a.zip", 10)
    assert server.requests[0][1].startswith("funbialign/")


@pytest.mark.parametrize(
    ("answer", "checksum", "cause", "tries"),
    [
        ((404, b"", None), None, "404", 3),
        ((429, b"", None), None, "429", 3),
        ((200, ZIP[:20], len(ZIP)), None, "Connection broken", 3),
        ((200, b"\n<!DOCTYPE html><p>Log in", None), None, "web page", 1),
        ((200, ZIP[:20], None), None, "not a whole zip", 1),
        ((200, ZIP, None), "0" * 64, "SHA-256", 1),
    ],
)
def test_a_failure_leaves_nothing_and_says_what_to_do(server, tmp_path, answer, checksum, cause, tries):
    server.answers.append(answer)
    with pytest.raises(InputError, match=f"{server.url}/a.zip: .*{cause}.*save it as .*a.zip"):
        download(f"{server.url}/a.zip", tmp_path / "a.zip", checksum=checksum)
    assert not list(tmp_path.iterdir())
    assert len(server.requests) == tries


def test_an_unreachable_server_is_reported(closed_port, tmp_path):
    with pytest.raises(InputError, match=r"refused.*the network"):
        download(f"{closed_port}/a.zip", tmp_path / "a.zip")


def test_a_file_already_there_is_never_replaced(server, tmp_path):
    (tmp_path / "a.zip").write_text("mine")
    download(f"{server.url}/a.zip", tmp_path / "a.zip")
    with pytest.raises(InputError, match="Move it away"):
        download(f"{server.url}/a.zip", tmp_path / "a.zip", checksum=CHECKSUM)
    assert (tmp_path / "a.zip").read_text() == "mine"
    assert not server.requests


@pytest.mark.parametrize("status", [202, 204, 206, 302])
def test_an_answer_that_is_not_the_file_is_not_saved(server, tmp_path, status):
    server.answers.append((status, b"", None))
    with pytest.raises(InputError, match=f"the server answered {status}"):
        download(f"{server.url}/a.csv", tmp_path / "a.csv")
    assert not list(tmp_path.iterdir())


def test_a_redirect_is_followed(server, tmp_path):
    server.answers += [(302, b"", None, {"Location": "/b.zip"}), (200, ZIP, None)]
    download(f"{server.url}/a.zip", tmp_path / "a.zip", checksum=CHECKSUM)
    assert [path for path, _ in server.requests] == ["/a.zip", "/b.zip"]


@pytest.mark.parametrize("name", ["a.csv.gz", "a.csv"])
def test_only_a_gz_file_stays_compressed_when_the_server_calls_that_an_encoding(server, tmp_path, name):
    table = b"a\n1\n"
    packed = gzip.compress(table)
    wanted = packed if name.endswith(".gz") else table
    server.answers.append((200, packed, None, {"Content-Encoding": "gzip"}))
    download(f"{server.url}/{name}", tmp_path / name, checksum=hashlib.sha256(wanted).hexdigest())
    assert (tmp_path / name).read_bytes() == wanted


def test_a_download_has_the_permissions_of_any_new_file(server, tmp_path):
    server.answers.append((200, ZIP, None))
    download(f"{server.url}/a.zip", tmp_path / "a.zip")
    (tmp_path / "other").touch()
    assert (tmp_path / "a.zip").stat().st_mode == (tmp_path / "other").stat().st_mode


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_an_untrusted_certificate_and_its_remedy(server, tmp_path, monkeypatch):
    make = "req -x509 -newkey rsa:2048 -nodes -keyout key.pem -out cert.pem -subj /CN=test -addext"
    command = ["openssl", *make.split(), "subjectAltName=IP:127.0.0.1"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "cert.pem", tmp_path / "key.pem")
    server.socket = context.wrap_socket(server.socket, server_side=True)
    server.answers.append((200, ZIP, None))
    url = server.url.replace("http:", "https:") + "/a.zip"
    with pytest.raises(InputError, match=r"certificate verify failed.*REQUESTS_CA_BUNDLE"):
        download(url, tmp_path / "a.zip")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "misspelt.pem"))
    with pytest.raises(InputError, match=r"misspelt.pem.*REQUESTS_CA_BUNDLE"):
        download(url, tmp_path / "a.zip")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "cert.pem"))
    download(url, tmp_path / "a.zip")
    assert (tmp_path / "a.zip").read_bytes() == ZIP


def test_proxy_errors_name_the_proxy(server, closed_port, tmp_path, monkeypatch):
    monkeypatch.delenv("no_proxy")
    server.answers.append((407, b"", None))
    # Our server asks for a login over http, and refuses the tunnel that https needs.
    for scheme, proxy in (("http", closed_port), ("http", server.url), ("https", server.url)):
        monkeypatch.setenv(f"{scheme}_proxy", proxy)
        with pytest.raises(InputError, match=r"(refused|407).*https_proxy|Tunnel.*https_proxy"):
            download(closed_port.replace("http", scheme) + "/a.zip", tmp_path / "a.zip")


def test_a_silent_server_times_out(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "TIMEOUT", (5, 0.05))
    with (
        socket.create_server(("127.0.0.1", 0)) as silent,
        pytest.raises(InputError, match="timed out"),
    ):
        download(f"http://127.0.0.1:{silent.getsockname()[1]}/a.zip", tmp_path / "a.zip")


def test_a_target_that_cannot_be_written(tmp_path):
    (tmp_path / "a.zip").write_bytes(ZIP)
    with pytest.raises(InputError, match=r"File exists.*the disk"):
        download(str(tmp_path / "a.zip"), tmp_path / "a.zip" / "b.zip")
