"""A local HTTP server that imitates PhysioNet, and fails on demand."""

import hashlib
import itertools
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote

from irregularity.datasets import registry

CUT_SHORT, HANG_UP = "cut short", "hang up"


def checksums(files):
    lines = [f"{hashlib.sha256(body).hexdigest()} {name}\n" for name, body in files.items()]
    return "".join(lines).encode()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path = unquote(self.path)
        self.server.asked.append(path)
        body, fault = self.server.files.get(path), self.server.fault(path)
        self.server.failures += fault is not None
        if fault == HANG_UP:
            return
        status = fault if isinstance(fault, int) else 404 if body is None else 200
        body = body if status == 200 else b"<html>An error</html>"
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        if self.server.retry_after and status != 200:
            self.send_header("Retry-After", self.server.retry_after)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault == CUT_SHORT else body)

    def log_message(self, *_):
        pass


class Mirror(ThreadingHTTPServer):
    """Serve ``files`` by path. ``fault(path)`` returns None, a status, CUT_SHORT or HANG_UP."""

    def __init__(self, files):
        super().__init__(("127.0.0.1", 0), Handler)
        self.files, self.asked, self.failures = files, [], 0
        self.fault, self.retry_after = lambda _: None, None
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def fail_one_in_five(self):
        """Fail the second request from now and every fifth after it, with three faults in turn."""
        turns = itertools.cycle(
            turn for fault in (503, HANG_UP, CUT_SHORT) for turn in (None, fault, None, None, None)
        )
        self.fault, self.failures, self.asked = lambda _: next(turns), 0, []

    def variables(self, home):
        """Return the environment of a user who has no recordings yet, and uses this mirror."""
        return {
            "IRREGULARITY_MIRROR": f"http://127.0.0.1:{self.server_port}/",
            "IRREGULARITY_CACHE": str(home / "cache"),
            "IRREGULARITY_DATA": str(home / "own"),
            "IRREGULARITY_OFFLINE": "0",
            "no_proxy": "127.0.0.1,localhost",
        }


def published(folder):
    """Map the publishers' URL paths to the recordings in ``folder`` and to their checksums."""
    served = {}
    for database in registry.DATABASES.values():
        names = {name for record in database.records for name in database.files(record)}
        paths = {name: folder / database.name / name for name in names}
        files = {name: path.read_bytes() for name, path in paths.items() if path.is_file()}
        files["SHA256SUMS.txt"] = checksums(files)
        served |= {f"/{database.folder(name)}/{name}": body for name, body in files.items()}
    return served
