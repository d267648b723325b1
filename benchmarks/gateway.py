"""Orders through a real server: keys, limits, fsync and projections all on."""

import asyncio
import itertools
import random
import time
from collections.abc import Awaitable, Callable
from functools import partial

import uvloop

from benchmarks import load, report, servers

_numbers = itertools.count()
_PRODUCT = "2027-01-05.H10"


def _orders(side: str, count: int) -> list[str]:
    """One order in five is priced to meet the other side."""
    chance, sign = random.Random(side), 1 if side == "sell" else -1
    prices = (300 if n % 5 == 0 else 300 + sign * chance.randint(1, 40) for n in range(count))
    return [
        f'"product":"{_PRODUCT}","side":"{side}","price":"{price}","quantity":"1",'
        f'"client_order_id":"{next(_numbers)}"'
        for price in prices
    ]


class Desk:
    def __init__(self, server: servers.Running) -> None:
        self._server = server
        self._keys = {
            "sell": server.trader("coal", "generator"),
            "buy": server.trader("works", "consumer"),
        }

    def http(self, count: int = 10_000) -> float:
        sides = [
            [load.http_request("/v1/orders", key, f"{{{o}}}") for o in _orders(side, count // 2)]
            for side, key in self._keys.items()
        ]
        requests = [request for pair in zip(*sides, strict=True) for request in pair]
        return self._rate(count, lambda: load.over_http(self._server.port, requests, 64))

    def websocket(self, in_a_frame: int, count: int = 30_000) -> float:
        frames = {}
        for side, key in self._keys.items():
            sent = [f'{{"id":1,"op":"place",{order}}}' for order in _orders(side, count // 2)]
            if in_a_frame > 1:
                starts = range(0, len(sent), in_a_frame)
                sent = [f"[{','.join(sent[start : start + in_a_frame])}]" for start in starts]
            frames[key] = sent
        port = self._server.port
        return self._rate(
            count,
            lambda: asyncio.gather(
                *(load.over_websocket(port, key, sent, count // 2) for key, sent in frames.items())
            ),
        )

    def _rate(self, count: int, send: Callable[[], Awaitable[object]]) -> float:
        async def timed() -> float:
            started = time.perf_counter()
            await asyncio.wait_for(send(), 300)
            return time.perf_counter() - started

        before = self._trades()
        seconds = uvloop.run(timed())
        # This query also waits for the projections.
        assert self._trades() - before == count // 10, "the run made the wrong number of trades"
        return count / seconds

    def _trades(self) -> int:
        return int(self._server.call("GET", f"/v1/products/{_PRODUCT}/statistics")["trades"])


def main() -> None:
    with (
        servers.postgresql() as database,
        servers.wattbook() as on_sqlite,
        servers.wattbook(database) as on_postgresql,
    ):
        cases: dict[str, Callable[[], float]] = {}
        for store, desk in (("SQLite", Desk(on_sqlite)), ("PostgreSQL", Desk(on_postgresql))):
            cases[f"{store}: HTTP, 64 connections"] = desk.http
            cases[f"{store}: WebSocket, one order a frame"] = partial(desk.websocket, 1)
            cases[f"{store}: WebSocket, arrays of 100"] = partial(desk.websocket, 100)
        report.ratios("Durable orders", "Orders/s", report.medians(cases, rounds=3))
