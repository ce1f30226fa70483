import errno
import fcntl
import gzip
import io
import lzma
import os
import socket
import ssl
import subprocess
import sys
import tarfile
import threading
import time
import zipfile
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import pytest

from rrx import __version__, datasets
from rrx.cli import main
from rrx.datasets import download, storage
from rrx.errors import MissingDataError, RrxError
from rrx.readers import limits

TABLE = b"source,target,time\n" + b"".join(b"%d,%d,%d\n" % (i, i + 1, i) for i in range(200))
PAGE = b"<!DOCTYPE html><title>Sign in</title>"


class Handler(BaseHTTPRequestHandler):
    """Plays the server's `script`, one step a request, and then repeats the last."""

    def do_GET(self):
        server = self.server
        step = server.script[min(server.requests, len(server.script) - 1)]
        server.requests += 1
        server.agent = self.headers["User-Agent"]
        if isinstance(step, tuple):
            self.send_response(step[0])
            self.send_header("Retry-After", step[1])
            self.end_headers()
            return
        if isinstance(step, int):
            self.send_error(step)
            return
        if step == "hang up":
            return
        if step == "part":
            part = b"".join(server.body.splitlines(keepends=True)[:9])
            self.send_response(206)
            self.send_header("Content-Range", f"bytes 0-{len(part) - 1}/{len(server.body)}")
            self.send_header("Content-Length", str(len(part)))
            self.end_headers()
            self.wfile.write(part)
            return
        self.send_response(200)
        if "without length" not in step:
            self.send_header("Content-Length", str(len(server.body)))
        self.end_headers()
        time.sleep(1 if step == "slow" else 0)
        self.wfile.write(server.body[: len(server.body) // 2] if "cut" in step else server.body)

    def do_CONNECT(self):
        self.send_error(407)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.delenv("RRX_OFFLINE")
    for name in [name for name in os.environ if name.upper().endswith(("_PROXY", "_CA_BUNDLE"))]:
        monkeypatch.delenv(name)
    monkeypatch.setattr(download, "RETRY_PAUSES", (0, 0))
    monkeypatch.setattr(download, "_failures", {})
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as served:
        served.script, served.body, served.requests = ["whole"], TABLE, 0
        url = f"http://127.0.0.1:{served.server_port}/data"
        served.config = {"name": "mine", "kind": "named", "file": "a/mine.csv", "url": url}
        threading.Thread(target=served.serve_forever, args=(0.01,), daemon=True).start()
        yield served
        served.shutdown()


def saved(folder):
    found = (path for path in folder.rglob("*") if path.is_file() and path.suffix != ".lock")
    return sorted(str(path.relative_to(folder)) for path in found)


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w:bz2") as archive:
        link = tarfile.TarInfo("link/edges.csv")
        link.type, link.linkname = tarfile.SYMTYPE, "../../elsewhere"
        archive.addfile(link)
        for name, content in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return buffer.getvalue()


def test_a_set_is_downloaded_once(server, tmp_path):
    digest = datasets.fingerprint(server.config, tmp_path)
    assert datasets.load(server.config, 0, tmp_path).m == 200
    assert digest == datasets.fingerprint({"kind": "file", "path": tmp_path / "a/mine.csv"})
    assert (server.requests, saved(tmp_path)) == (1, ["a/mine.csv"])
    assert server.agent.startswith(f"rrx/{__version__} ")


@pytest.mark.parametrize("fault", ["cut", "cut without length", "hang up", 503])
def test_a_passing_fault_is_retried(server, tmp_path, fault):
    server.script, server.body = [fault, fault, "whole"], gzip.compress(TABLE)
    assert storage.obtain(server.config, tmp_path).read_bytes() == server.body


@pytest.mark.parametrize(
    ("step", "body", "requests", "reason"),
    [
        ("cut", TABLE, 3, "was cut"),
        ("part", TABLE, 3, "was cut"),
        (404, TABLE, 1, "status 404"),
        ("whole", PAGE, 1, "web page"),
        ("whole", b"\xef\xbb\xbf\n" + PAGE, 1, "web page"),
        ("whole", b"<!-- 1 2 -->\n" + PAGE, 1, "web page"),
        ("whole", b"<p>Moved</p>\n1,2,3\n4,5,6\n", 1, "web page"),
        ("whole", PAGE.decode().encode("utf-16"), 1, "web page"),
        ("whole", b'{"error": {"code": 400, "message": "No such item"}}', 1, "JSON.*No such item"),
        ("whole", b"Service unavailable\n", 1, "of no use"),
        ("whole", b"source,target,time\n", 1, "of no use"),
        ("whole", TABLE[:-6], 1, "of no use: [^/]*mine.csv"),
        ("whole", gzip.compress(TABLE)[:-4], 1, "cut short"),
        ("whole without length", TABLE[:-2], 3, "was cut"),
        ("cut without length", lzma.compress(TABLE), 3, "was cut"),
        ("cut without length", zipped({"edges.csv": TABLE}), 3, "was cut"),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else None,
)
def test_a_lasting_fault_is_met_once_and_leaves_nothing(
    server, tmp_path, step, body, requests, reason
):
    server.script, server.body = [step], body
    for _ in range(2):
        with pytest.raises(MissingDataError, match=reason) as error:
            datasets.fingerprint(server.config, tmp_path)
    assert f"Save {server.config['url']} as {tmp_path / 'a/mine.csv'}" in str(error.value)
    assert (server.requests, saved(tmp_path)) == (requests, [])


@pytest.mark.parametrize("body", [TABLE, zipped({"a.csv": TABLE})], ids=["text", "zip"])
def test_a_whole_file_needs_no_announced_length(server, tmp_path, body):
    server.script, server.body = ["whole without length"], body
    assert storage.obtain(server.config, tmp_path).read_bytes() == body


def test_a_mistaken_key_does_not_spoil_the_download_for_other_cells(server, tmp_path):
    with pytest.raises(MissingDataError, match="when"):
        storage.obtain(server.config | {"time_column": "when"}, tmp_path)
    assert storage.obtain(server.config, tmp_path).read_bytes() == TABLE


@pytest.fixture
def pauses(monkeypatch):
    taken = []
    clock = SimpleNamespace(sleep=taken.append, monotonic=lambda: sum(taken))
    monkeypatch.setattr(download, "time", clock)
    return taken


def test_retry_after_is_obeyed(server, tmp_path, pauses):
    server.script = [(429, "7"), (503, formatdate(time.time() + 100, usegmt=True)), "whole"]
    assert storage.obtain(server.config, tmp_path).read_bytes() == TABLE
    assert pauses == [7, pytest.approx(90, abs=10)]


def test_a_server_that_asks_for_a_long_wait_is_left_alone_that_long(server, tmp_path, pauses):
    server.script = [(429, "3600"), (503, "soon"), "whole"]
    for other in "abc":
        with pytest.raises(MissingDataError, match="status 429, asking to wait 3,600 s"):
            storage.obtain(server.config | {"url": server.config["url"] + other}, tmp_path)
        pauses.append(1200)
    assert (server.requests, sum(pauses)) == (1, 3600)
    assert storage.obtain(server.config, tmp_path).read_bytes() == TABLE


@pytest.fixture
def secure(server, tmp_path):
    """The config of a set on a server whose certificate, cert.pem, is signed by itself."""
    command = "openssl req -x509 -newkey ed25519 -nodes -keyout key.pem -out cert.pem -subj /CN=t"
    command += " -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "cert.pem", tmp_path / "key.pem")
    server.socket = context.wrap_socket(server.socket, server_side=True)
    return server.config | {"url": server.config["url"].replace("http:", "https:")}


@pytest.mark.parametrize(
    ("bundle", "reason"),
    [
        ("", r"the certificate of 127\S+ is not trusted: self.signed"),
        ("absent.pem", r"the CA bundle \S+absent.pem of REQUESTS_CA_BUNDLE .*: No such file"),
        ("key.pem", r"the CA bundle \S+key.pem .*holds no certificate"),
    ],
)
@pytest.mark.needs("openssl")
def test_certificates_and_bundles_have_their_own_cause(
    secure, tmp_path, monkeypatch, bundle, reason
):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", bundle and str(tmp_path / bundle))
    with pytest.raises(MissingDataError, match=reason):
        storage.obtain(secure, tmp_path)
    download._failures.clear()
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "cert.pem"))
    assert storage.obtain(secure, tmp_path).read_bytes() == TABLE


@pytest.mark.parametrize(
    ("scheme", "alive", "reason"),
    [
        ("http", False, "cannot be reached"),
        ("https", False, "cannot be"),
        ("https", True, ".* 407"),
    ],
)
def test_a_proxy_has_its_own_cause(server, tmp_path, monkeypatch, scheme, alive, reason):
    config = server.config | {"url": server.config["url"].replace("http", scheme)}
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        port = server.server_port if alive else closed.getsockname()[1]
        monkeypatch.setenv(f"{scheme}_proxy", f"http://me:secret@127.0.0.1:{port}")
        with pytest.raises(MissingDataError, match=f"the proxy 127.0.0.1:{port} {reason}") as error:
            storage.obtain(config, tmp_path)
    assert "secret" not in str(error.value)


@pytest.mark.slow
def test_a_bad_file_is_fetched_again_and_a_good_one_never_lost(
    server, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    Path("mine.yaml").write_text(str({"defaults": ["base", "_self_"]} | server.config))
    Path("a").mkdir()
    Path("a/mine.csv").write_bytes(PAGE)
    words = ["dataset=mine.yaml", "data_dir=.", "problem.source=0"]
    assert (main(words), "add refetch=true" in capsys.readouterr().err) == (1, True)
    assert (main([*words, "refetch=true", "dry_run=true"]), server.requests) == (0, 0)
    assert (main([*words, "refetch=true"]), server.requests) == (0, 1)
    server.body = PAGE
    assert (main([*words, "refetch=true"]), "web page" in capsys.readouterr().err) == (1, True)
    assert Path("a/mine.csv").read_bytes() == TABLE


def test_an_unreachable_host_is_tried_once_for_all_its_sets(server, tmp_path, monkeypatch):
    attempts, connect = [], socket.socket.connect
    monkeypatch.setattr(socket.socket, "connect", lambda *to: (attempts.append(to), connect(*to)))
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # ours, and not listening
        for name in "abc":
            config = server.config | {"url": f"http://127.0.0.1:{closed.getsockname()[1]}/{name}"}
            with pytest.raises(MissingDataError, match="cannot be reached"):
                storage.obtain(config, tmp_path)
    assert len(attempts) == 1


def test_the_offline_switch_sends_nothing(server, tmp_path, monkeypatch):
    monkeypatch.setenv("RRX_OFFLINE", "1")
    with pytest.raises(MissingDataError, match=r"RRX_OFFLINE.*'edges.csv' from the archive"):
        datasets.load(server.config | {"unpack": "edges.csv"}, 0, tmp_path)
    assert (server.requests, list(tmp_path.iterdir())) == (0, [])


@pytest.mark.slow
def test_two_processes_share_one_download(server, tmp_path):
    server.script = ["slow"]
    code = f"from rrx.datasets import storage; storage.obtain({server.config}, {str(tmp_path)!r})"
    processes = [subprocess.Popen([sys.executable, "-c", code]) for _ in range(2)]
    assert [process.wait(60) for process in processes] == [0, 0]
    assert (server.requests, (tmp_path / "a/mine.csv").read_bytes()) == (1, TABLE)


def test_a_download_needs_no_locks(server, tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(fcntl, "flock", refuse)
    assert storage.obtain(server.config, tmp_path).read_bytes() == TABLE


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_only_the_member_is_written_wherever_the_archive_points(server, tmp_path, pack):
    outside = {"../../escaped": b"x", str(tmp_path / "absolute"): b"x", "my_edges.csv": b"x"}
    server.body = pack(outside | {"../../edges.csv": TABLE})
    config = server.config | {"unpack": "edges.csv", "file": "a/mine.csv.gz"}
    assert gzip.decompress(storage.obtain(config, tmp_path / "data").read_bytes()) == TABLE
    assert saved(tmp_path) == ["data/a/mine.csv.gz"]


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        (zipped({"other.csv": TABLE}), "has no 'edges.csv'"),
        (zipped({"edges.csv": TABLE})[:-30], "damaged"),
        pytest.param(
            b"Rar!\x1a\x07\x00 and no more", "RAR archive", marks=pytest.mark.needs("libarchive")
        ),
        (zipped({"edges.csv": bytes(10**6)}), "limit of 10,000 bytes"),
    ],
    ids=["lacking", "cut", "rar", "huge"],
)
def test_a_bad_archive_is_refused(server, tmp_path, monkeypatch, body, reason):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    server.body = body
    with pytest.raises(MissingDataError, match=reason):
        storage.obtain(server.config | {"unpack": "edges.csv"}, tmp_path)
    assert saved(tmp_path) == []


def test_a_read_only_data_dir_sends_downloads_to_the_cache(server, tmp_path, monkeypatch):
    shared, access = tmp_path / "shared", os.access
    shared.mkdir()
    # Permissions do not bind root, who often runs the tests.
    monkeypatch.setattr(
        os, "access", lambda path, mode: access(path, mode) and (path, mode) != (shared, os.W_OK)
    )
    monkeypatch.setattr(storage, "_cache_dir", lambda: tmp_path / "cache")
    for _ in range(2):
        assert storage.obtain(server.config, shared) == tmp_path / "cache/a/mine.csv"
    assert (server.requests, saved(tmp_path)) == (1, ["cache/a/mine.csv"])


@pytest.mark.parametrize("file", ["../up.csv", Path("/").joinpath("absolute.csv"), None])
def test_the_file_must_lie_inside_data_dir(server, tmp_path, file):
    with pytest.raises(RrxError, match="inside data_dir"):
        storage.location(server.config | {"file": file}, tmp_path)


def test_a_data_dir_may_begin_with_a_tilde_that_names_no_user(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert storage.location({"file": "a.csv"}, "~old data") == tmp_path / "~old data/a.csv"
