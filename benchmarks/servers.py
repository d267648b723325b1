"""Real servers on loopback for the benchmarks to load. Each ends with its `with` block."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from unittest.mock import patch

import httpx
import psutil

from benchmarks.market import START
from benchmarks.postgres import Postgres

OPERATOR_KEY = "an-operator-key-for-benchmarks"

_PATIENCE_SECONDS = 600
_POLL_SECONDS = 0.05
# A server takes up to a quarter of a second to notice that a snapshot is due.
_SNAPSHOT_NOTICE_SECONDS = 0.3


def until_patience_ends() -> Iterator[None]:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while time.monotonic() < deadline:
        yield
    raise TimeoutError


class Running:
    def __init__(self, url: str, pid: int, folder: Path) -> None:
        self.url, self.pid, self.folder = url, pid, folder
        self.port = int(url.rpartition(":")[2])
        self._http = httpx.Client(base_url=url, timeout=_PATIENCE_SECONDS, trust_env=False)

    def call(self, method: str, path: str, body: object = None, key: str = OPERATOR_KEY) -> Any:
        headers = {"authorization": f"Bearer {key}"}
        sent: dict[str, Any] = {"content" if isinstance(body, bytes) else "json": body}
        reply = self._http.request(method, path, headers=headers, **sent)
        return reply.raise_for_status().json()

    def wait_for(
        self, method: str, path: str, body: object = None, key: str = OPERATOR_KEY
    ) -> float:
        started = time.perf_counter()
        self.call(method, path, body, key)
        return time.perf_counter() - started

    def trader(self, unit: str, kind: str) -> str:
        enrolment = {"id": unit, "name": unit, "kind": kind, "capacity_mw": 10**9}
        self.call("POST", "/v1/units", enrolment)
        return str(self.call("POST", "/v1/keys", {"role": "trader", "units": [unit]})["key"])

    def metric(self, name: str) -> float:
        found = re.search(rf"^wattbook_{name} (\S+)", self._http.get("/metrics").text, re.MULTILINE)
        assert found is not None
        return float(found[1])

    def wait_for_projections(self) -> float:
        started, needed = time.perf_counter(), self.metric("seq")
        for _ in until_patience_ends():
            if self.metric("projected_seq") >= needed:
                break
            time.sleep(_POLL_SECONDS)
        assert not self.metric("projections_failed")
        return time.perf_counter() - started

    def wait_for_snapshot(self) -> None:
        """One that is under way would compete for a core with the next case."""
        time.sleep(_SNAPSHOT_NOTICE_SECONDS)
        for _ in until_patience_ends():
            if not self.metric("snapshot_running"):
                break
            time.sleep(_POLL_SECONDS)

    def resident_bytes(self) -> int:
        return psutil.Process(self.pid).memory_info().rss

    def workers_resident_bytes(self) -> int:
        return sum(each.memory_info().rss for each in psutil.Process(self.pid).children())


@contextmanager
def wattbook(
    database: str | None = None, start: str = START, data: Path | None = None, **settings: object
) -> Iterator[Running]:
    """Everything on but the rate limit."""
    settings = {"operator_key": OPERATOR_KEY, "log_level": "warning"} | settings
    env = os.environ | {f"WATTBOOK_{name.upper()}": str(value) for name, value in settings.items()}
    with tempfile.TemporaryDirectory(prefix="wattbook-bench-") as scratch:
        folder = data or Path(scratch)
        command = [str(Path(sys.executable).with_name("wattbook")), "serve", "--port", "0"]
        command += ["--clock", start, "--rate-limit", "0"]
        command += ["--database", database] if database else ["--data", str(folder)]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as process:
            try:
                assert process.stdout is not None
                address = re.search(r"http://\S+", process.stdout.readline())
                assert address is not None, "the server did not start"
                yield Running(address[0], process.pid, folder)
            finally:
                _kill_with_workers(process.pid)


def _kill_with_workers(pid: int) -> None:
    """They would end by themselves, but only after complaining that their folder had gone."""
    server = psutil.Process(pid)
    for each in (server, *server.children()):
        with suppress(psutil.NoSuchProcess):
            each.kill()


@contextmanager
def postgresql() -> Iterator[str]:
    with (
        Postgres() as server,
        tempfile.TemporaryDirectory(prefix="wattbook-bench-") as state,
        # Servers on PostgreSQL keep their signing keys there, which must not be the user's own.
        patch.dict(os.environ, XDG_STATE_HOME=state),
    ):
        yield server.create().url()
