"""`matching-engine`'s server, given the same orders as a `Desk` sends."""

import os
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from benchmarks import desk, load, servers
from benchmarks.peers import environment


class PeerDesk:
    def __init__(self, port: int) -> None:
        self._port = port

    def http(self, count: int) -> float:
        seconds, replies = load.over_http(self._port, _requests(count))
        _check(replies)
        return count / seconds

    def steady(self, count: int, a_second: float) -> list[float]:
        waits, replies = load.run(load.steadily(self._port, _requests(count), a_second))
        _check(replies)
        return waits


def _requests(count: int) -> list[bytes]:
    return desk.in_turn(
        [
            [_request(account, side, price) for price in desk.prices(side, count // 2)]
            for account, side in enumerate(desk.SIDES, 1)
        ]
    )


def _request(account: int, side: str, price: int) -> bytes:
    body = f'{{"account":{account},"side":"{side}","price":"{price}","quantity":"1"}}'
    return load.http_request("/markets/POWER/orders", "none", body)


def _check(replies: list[bytes]) -> None:
    trades = sum(reply.count(b'"type":"trade"') for reply in replies)
    assert trades == len(replies) // 10, "the peer made the wrong number of trades"


@contextmanager
def matching_engine(**settings: object) -> Iterator[PeerDesk]:
    """With its defaults: fsync on, uvloop and httptools, and no access log."""
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [str(environment.python()), "-m", "matching_engine", "serve", "--port", str(port)]
    with tempfile.TemporaryDirectory(prefix="wattbook-bench-") as folder:
        settings = {"data_dir": folder, "markets": "POWER:0.01:0.001"} | settings
        env = os.environ | {f"ME_{name.upper()}": str(value) for name, value in settings.items()}
        with subprocess.Popen(command, env=env, stderr=subprocess.DEVNULL) as process:
            try:
                _wait_until_listening(process, port)
                yield PeerDesk(port)
            finally:
                process.kill()


def _wait_until_listening(process: "subprocess.Popen[bytes]", port: int) -> None:
    for _ in servers.until_patience_ends():
        assert process.poll() is None, "the peer did not start"
        with suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)):
            return
        time.sleep(0.05)
