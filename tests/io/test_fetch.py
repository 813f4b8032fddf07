"""Downloads, from a server on loopback that these tests start."""

import hashlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import numpy as np
import pytest
import wfdb

import irregularity as ir
from irregularity.io import catalogue

from support import DATA, needs_data

FOLDER = "/mitdb/1.0.0"
SUMS = f"{FOLDER}/SHA256SUMS.txt"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        body = self.server.files.get(self.path)
        if body is None:
            return self.send_error(404)
        self.send_response(200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if self.path in self.server.cut_short else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def record_files(tmp_path):
    wfdb.wrann(
        "100", "atr", np.array([10, 100, 460, 500, 640]), list("+NN~V"),
        aux_note=["(AFIB", "", "", "", ""], write_dir=str(tmp_path),
    )  # fmt: skip
    return {"100.atr": (tmp_path / "100.atr").read_bytes(), "100.hea": b"100 0 360 720\n"}


@pytest.fixture
def mirror(record_files, tmp_path, monkeypatch):
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.files = {f"{FOLDER}/{name}": body for name, body in record_files.items()}
    lines = [f"{hashlib.sha256(body).hexdigest()} {name}\n" for name, body in record_files.items()]
    server.files[SUMS] = "".join(lines).encode()
    server.asked, server.cut_short = [], set()
    server.cached = lambda: {p.name for p in (tmp_path / "cache").rglob("*") if p.is_file()}
    monkeypatch.setenv("IRREGULARITY_MIRROR", f"http://127.0.0.1:{server.server_port}/")
    monkeypatch.setenv("IRREGULARITY_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("IRREGULARITY_DATA", str(tmp_path / "own"))
    monkeypatch.setenv("IRREGULARITY_OFFLINE", "0")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield server
    server.shutdown()
    server.server_close()


@pytest.fixture
def own_folder(record_files, mirror, tmp_path):
    folder = tmp_path / "own/mitdb"
    folder.mkdir(parents=True)
    for name, body in record_files.items():
        (folder / name).write_bytes(body)
    return folder


def test_a_download_is_cached_and_then_works_offline(mirror, monkeypatch):
    assert ir.datasets.records("mitdb", on_disk=True) == []
    rr = ir.datasets.rr("mitdb", 100)
    assert rr.values.tolist() == [1000, 500]
    assert (rr.label.values.tolist(), rr.rhythm.values.tolist()) == (["N", "V"], ["AFIB"] * 2)
    assert {name for name in mirror.cached() if ".npz" not in name} == {"100.hea", "100.atr"}
    monkeypatch.setenv("IRREGULARITY_OFFLINE", "1")
    assert ir.datasets.rhythms("mitdb", 100).stop.values.tolist() == [2]
    assert ir.datasets.records("mitdb", on_disk=True) == ["100"]


def test_the_users_folder_comes_first(own_folder, mirror):
    assert len(ir.datasets.beats("mitdb", 100)) == 3
    assert mirror.asked == []


def test_offline_asks_no_server(mirror, monkeypatch):
    monkeypatch.setenv("IRREGULARITY_OFFLINE", "1")
    with pytest.raises(ir.datasets.UnavailableError, match=r"100\.hea .* IRREGULARITY_OFFLINE"):
        ir.datasets.rr("mitdb", 100)
    assert mirror.asked == []


@pytest.mark.parametrize(
    ("path", "body", "cause"),
    [
        (f"{FOLDER}/100.atr", b"\1\4\0\0", "does not match its published SHA-256"),
        (f"{FOLDER}/100.atr", None, "404"),
        (f"{FOLDER}/100.atr", "cut short", "connection .* failed"),
        (SUMS, b"<html>Sign in to this network</html>", "does not list it"),
        (SUMS, None, "404"),
        (SUMS, "cut short", "connection .* failed"),
    ],
)
def test_a_failed_download_leaves_no_bad_file(mirror, path, body, cause):
    good = mirror.files[path]
    if body == "cut short":
        mirror.cut_short.add(path)
    else:
        mirror.files[path] = body
    with pytest.raises(ir.datasets.UnavailableError, match=cause):
        ir.datasets.rr("mitdb", 100)
    assert mirror.cached() <= {"100.hea"}
    mirror.files[path], mirror.cut_short = good, set()
    assert ir.datasets.rr("mitdb", 100).values.tolist() == [1000, 500]


def test_a_cache_that_cannot_be_written(mirror, tmp_path):
    (tmp_path / "cache").write_text("a file, where a folder should be")
    with pytest.raises(ir.datasets.UnavailableError, match="set IRREGULARITY_CACHE"):
        ir.datasets.rr("mitdb", 100)


@needs_data
def test_real_checksums(mirror):
    for file in ("SHA256SUMS.txt", "chf01.hea", "chf01.ecg"):
        mirror.files[f"/chfdb/1.0.0/{file}"] = (DATA / "chfdb" / file).read_bytes()
    assert ir.datasets.rr("chfdb", 1).title == "chfdb chf01"
    ride = f"/{catalogue.find('rides').path}/{catalogue.RIDE_FILE}"
    mirror.files[ride] = b"not the ride"
    with pytest.raises(ir.datasets.UnavailableError, match="does not match"):
        ir.datasets.indoor_ride()
    mirror.files[ride] = (DATA / "rides" / catalogue.RIDE_FILE).read_bytes()
    assert ir.datasets.indoor_ride().sizes["time"] == 2264


@pytest.mark.parametrize(
    ("file", "body"),
    [("100.atr", b""), ("100.atr", b"\1\4\1"), ("100.atr", b"\1\4"), ("100.hea", b""),
     ("100.hea", b"<html>"), ("100.hea", b"100 0 0 720")],
)  # fmt: skip
def test_a_damaged_file_is_named(own_folder, file, body):
    (own_folder / file).write_bytes(body)
    with pytest.raises(ValueError, match=f"{file} is not a readable WFDB"):
        ir.datasets.beats("mitdb", 100)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ir.datasets.rr("afbd", 735), "Did you mean 'afdb'"),
        (lambda: ir.datasets.rr("afdb", "../735"), "record='../735' is not an option"),
        (lambda: ir.datasets.rr("afdb", 735, annotator="../x"), "no file extension"),
        (lambda: ir.datasets.exercise_test(19), "subject='19' is not an option"),
    ],
)
def test_unknown_names_ask_no_server(mirror, call, message):
    with pytest.raises(ValueError, match=message):
        call()
    assert mirror.asked == []
