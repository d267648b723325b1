"""Durable orders through a real server, beside `matching-engine`, whose HTTP rate is P."""

from collections.abc import Callable
from functools import partial

from benchmarks import report, servers
from benchmarks.desk import Desk
from benchmarks.peers.gateway import matching_engine

_PEER = "matching-engine: HTTP, 64 connections"
_ROUNDS = 5
_STEADY_ORDERS = 25_000
_STEADY_SNAPSHOTS = 2


def _ways(desk: Desk) -> dict[str, tuple[int, Callable[[int], float]]]:
    return {
        "HTTP, 64 connections": (20_000, desk.http),
        "WebSocket, one order a frame": (60_000, partial(desk.websocket, in_a_frame=1)),
        "WebSocket, arrays of 100": (60_000, partial(desk.websocket, in_a_frame=100)),
    }


def _until_projected(desk: Desk, count: int, send: Callable[[int], float]) -> tuple[float, float]:
    rate = send(count)
    return rate, count / (count / rate + desk.lags[-1])


def throughput() -> float:
    with (
        matching_engine() as peer,
        servers.postgresql() as database,
        servers.wattbook() as on_sqlite,
        servers.wattbook(database) as on_postgresql,
    ):
        cases: dict[str, Callable[[], tuple[float, ...]]] = {
            _PEER: lambda: (peer.http(20_000),) * 2
        }
        for store, desk in (("SQLite", Desk(on_sqlite)), ("PostgreSQL", Desk(on_postgresql))):
            for way, (count, send) in _ways(desk).items():
                cases[f"{store}: {way}"] = partial(_until_projected, desk, count, send)
        rates = report.medians_of_several(cases, _ROUNDS)
    p = rates[_PEER][0]
    rows = []
    for name, (rate, projected) in rates.items():
        on_sqlite_too = rates[name.replace("PostgreSQL", "SQLite")][0]
        of_sqlite = f"{rate / on_sqlite_too:.2f}" if "PostgreSQL" in name else ""
        rows.append([name, f"{rate:,.0f}", f"{rate / p:.2f}", of_sqlite, f"{projected / p:.2f}"])
    header = ["Case", "Orders/s", "× P", "Of SQLite's", "× P, until queries show all"]
    report.table("Durable orders", header, rows)
    return p


def latency(a_second: float) -> None:
    """Fresh servers for each run, so that each takes the same snapshots of the same book."""
    every = int(_STEADY_ORDERS / (_STEADY_SNAPSHOTS + 0.5))

    def of_peer() -> tuple[float, ...]:
        with matching_engine(snapshot_every=every) as peer:
            return report.milliseconds(peer.steady(_STEADY_ORDERS, a_second))

    def of_wattbook() -> tuple[float, ...]:
        with servers.wattbook(snapshot_every=every) as server:
            desk = Desk(server)
            server.wait_for_projections()
            waits = desk.steady(_STEADY_ORDERS, a_second)
            assert server.metric("snapshot_seq") >= _STEADY_SNAPSHOTS * every
            return report.milliseconds(waits)

    cases = {"matching-engine": of_peer, "Wattbook on SQLite": of_wattbook}
    report.waits(
        f"At a steady {a_second:,.0f} orders a second", report.medians_of_several(cases, 3)
    )


def main() -> None:
    latency(throughput() / 2)
