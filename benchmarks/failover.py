"""How long orders wait: for a standby to take over, and while a snapshot is taken."""

import os
import signal
import statistics
import time
from contextlib import ExitStack

import httpx

from benchmarks import load, report, servers

_ORDER = {"product": "2027-01-05.H10", "side": "sell", "price": "300", "quantity": "1"}
_ROUNDS = 5
_FAILOVER_HISTORY = 50_000
_SNAPSHOT_HISTORIES = (50_000, 500_000)


def _make_history(node: servers.Running, key: str, orders: int) -> None:
    """Every order rests, so the market's state grows with its history."""
    terms = ",".join(f'"{name}":"{value}"' for name, value in _ORDER.items())
    frame = ",".join([f'{{"id":1,"op":"place",{terms}}}'] * 100)
    frames = load.text_frame(f"[{frame}]") * (orders // 100)
    load.over_websockets(node.port, {key: frames}, orders)
    # The projector would otherwise compete for a core with what is measured.
    node.wait_for_projections()


def _failover(leader: servers.Running, standby: servers.Running, key: str, how: int) -> float:
    """From the signal until the standby has acknowledged an order."""
    leader.call("POST", "/v1/orders", _ORDER, key)
    started = time.perf_counter()
    os.kill(leader.pid, how)
    for _ in servers.until_patience_ends():
        try:
            standby.call("POST", "/v1/orders", _ORDER, key)
            break
        except httpx.HTTPStatusError as refused:
            assert refused.response.status_code == 503, refused.response.text
            time.sleep(0.005)
    seconds = time.perf_counter() - started
    os.kill(leader.pid, signal.SIGKILL)
    return seconds


def failovers() -> None:
    faults = {"Leader killed": signal.SIGKILL, "Leader paused": signal.SIGSTOP}
    seconds: dict[str, list[float]] = {name: [] for name in faults}
    with servers.postgresql() as database, ExitStack() as nodes:
        leader = nodes.enter_context(servers.wattbook(database, role="leader"))
        key = leader.trader("coal", "generator")
        _make_history(leader, key, _FAILOVER_HISTORY)
        for name, how in [*faults.items()] * _ROUNDS:
            standby = nodes.enter_context(servers.wattbook(database, role="standby"))
            seconds[name].append(_failover(leader, standby, key, how))
            leader = standby
    rows = [[n, f"{statistics.median(s):.2f}", f"{max(s):.2f}"] for n, s in seconds.items()]
    title = f"Failover with {_FAILOVER_HISTORY:,} open orders and the default lease"
    report.table(title, ["Fault", "Median, s", "Longest, s"], rows)


def _around_a_snapshot(history: int) -> list[str]:
    """One order after another while the snapshot is taken, and then for as long again."""
    margin = 100
    with servers.wattbook(snapshot_every=history + margin) as node:
        key = node.trader("coal", "generator")
        _make_history(node, key, history)

        def waits(count: int) -> list[float]:
            return [node.wait_for("POST", "/v1/orders", _ORDER, key) for _ in range(count)]

        waits(margin)
        started, during, after = time.perf_counter(), [], []
        for _ in servers.until_patience_ends():
            during += waits(100)
            if node.metric("snapshot_seq"):
                break
        seconds = time.perf_counter() - started
        while time.perf_counter() < started + 2 * seconds:
            after += waits(100)
    figures = (statistics.median(during), max(during), statistics.median(after), max(after))
    return [f"{history:,}", f"{seconds:.1f}", *(f"{each * 1000:.1f}" for each in figures)]


def snapshots() -> None:
    header = ["Entries", "Snapshot, s", "Median, ms", "Longest, ms"]
    header += ["Median afterwards, ms", "Longest afterwards, ms"]
    rows = [_around_a_snapshot(history) for history in _SNAPSHOT_HISTORIES]
    report.table("An order's wait while a snapshot is taken, on SQLite", header, rows)


def main() -> None:
    failovers()
    snapshots()
