"""Thirty trading days on one server: do its memory, restart time and query times level off?"""

import shutil
import statistics
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

from benchmarks import report, servers
from benchmarks.desk import Desk

_FIRST = date(2027, 1, 4)
_DAYS = 30
_SHOWN = (5, 10, 15, 20, 25, 30)
_ORDERS_A_DAY = 20_000


def _trade(desk: Desk, day: date) -> None:
    """In the products of the two nearest days on offer."""
    desk.server.call("POST", "/v1/clock", {"now": f"{day}T10:00:00"})
    products = [each["product"] for each in desk.server.call("GET", "/v1/products")["items"]]
    desk.products = products[:48]
    desk.websocket(_ORDERS_A_DAY, in_a_frame=100)


def _query_milliseconds(desk: Desk) -> dict[str, float]:
    """A trader's questions about the nearest delivery day, and its latest business."""
    day = desk.products[0][:10]
    paths = {
        "Open orders": "/v1/orders?status=open&limit=100",
        "A day's orders": f"/v1/orders?day={day}&limit=100",
        "A day's trades": f"/v1/trades?day={day}&limit=100",
        "A day's contracts": f"/v1/contracts?day={day}&limit=100",
        "Latest contracts": "/v1/contracts?newest_first=true&limit=100",
        "A day's positions": f"/v1/positions?day={day}",
    }
    ask, key = desk.server.wait_for, desk.keys["sell"]
    return {
        name: 1000 * statistics.median(ask("GET", path, key=key) for _ in range(21))
        for name, path in paths.items()
    }


def _restart_seconds(server: servers.Running) -> float:
    """On a copy of the idle server's files, which is what a crash would leave."""
    with tempfile.TemporaryDirectory(prefix="wattbook-bench-") as folder:
        copy = Path(shutil.copytree(server.folder, Path(folder, "data")))
        started = time.perf_counter()
        with servers.wattbook(data=copy) as again:
            seconds = time.perf_counter() - started
            assert again.metric("open_orders") == server.metric("open_orders")
    return seconds


def main() -> None:
    columns: list[dict[str, float]] = []
    # A snapshot a day, so that no restart depends on where in the cycle of snapshots it falls.
    with servers.wattbook(start=f"{_FIRST}T09:00:00", snapshot_every=_ORDERS_A_DAY) as server:
        desk = Desk(server)
        for number in range(1, _DAYS + 1):
            _trade(desk, _FIRST + timedelta(days=number - 1))
            if number in _SHOWN:
                queries = {f"{name}, ms": ms for name, ms in _query_milliseconds(desk).items()}
                figures = {
                    "Server's memory, MiB": server.resident_bytes() / 2**20,
                    "Projector's memory, MiB": server.workers_resident_bytes() / 2**20,
                    "Restart from that day's snapshot, s": _restart_seconds(server),
                }
                columns.append(figures | queries)
    early, late = columns[1], columns[-1]
    rows = [
        [name, *(f"{each[name]:.1f}" for each in columns), f"{late[name] / early[name]:.2f}"]
        for name in late
    ]
    header = ["After day", *map(str, _SHOWN), f"Day {_SHOWN[-1]} against day {_SHOWN[1]}"]
    report.table(f"{_ORDERS_A_DAY:,} orders a day", header, rows)
