"""A thousand subscribers to `trades`: does each hear of every trade, and do orders wait longer?"""

import asyncio
import multiprocessing
import re
import resource
import statistics
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from multiprocessing.connection import Connection

from benchmarks import load, report, servers
from benchmarks.desk import Desk

_SUBSCRIBERS = 1000
_ORDERS_A_SECOND = 500
_ORDERS = 5000
_TRADES = _ORDERS // 10
_TRADE = re.compile(rb'"trade_id":"T([0-9]+)"')


async def _listen(port: int, key: str, ready: Connection) -> None:
    """Fails if any subscriber is closed, misses a trade, or hears of one twice or out of turn."""
    outcome = asyncio.get_running_loop().create_future()
    heard: list[list[bytes]] = [[] for _ in range(_SUBSCRIBERS)]
    subscribed, unheard = asyncio.Semaphore(0), _SUBSCRIBERS * _TRADES
    first_heard, spreads = dict[bytes, float](), dict[bytes, float]()

    def on_frame(own: list[bytes], frame: bytes) -> None:
        nonlocal unheard
        own += (trades := _TRADE.findall(frame))
        unheard -= len(trades)
        now = time.perf_counter()
        for trade in trades:
            spreads[trade] = now - first_heard.setdefault(trade, now)
        if not trades and b'"ok":true' in frame:
            subscribed.release()
        elif unheard <= 0 and not outcome.done():
            outcome.set_result(None)

    for own in heard:
        line = await load.connect(port, load.WebSocketLine(outcome, key, partial(on_frame, own)))
        await line.signed_in.wait()
        line.transport.write(load.text_frame('{"op":"subscribe","channel":"trades"}'))
        await subscribed.acquire()
    ready.send(None)
    await outcome
    first = int(heard[0][0])
    in_turn = [b"%d" % number for number in range(first, first + _TRADES)]
    assert all(own == in_turn for own in heard), "a subscriber missed a trade"
    ready.send(statistics.median(spreads.values()))


def _run_listeners(port: int, key: str, ready: Connection) -> None:
    load.run(_listen(port, key, ready))


@contextmanager
def _subscribed(desk: Desk, spreads: list[float]) -> Iterator[None]:
    """In a process of their own, so that reading their feeds delays no order's reply."""
    ours, theirs = multiprocessing.Pipe()
    arguments = (desk.server.port, desk.keys["buy"], theirs)
    process = multiprocessing.get_context("spawn").Process(target=_run_listeners, args=arguments)
    process.start()
    theirs.close()
    try:
        ours.recv()
        yield
        process.join()
        assert process.exitcode == 0, "the subscribers did not all hear every trade"
        spreads.append(ours.recv())
        assert not desk.server.metric("subscribers_dropped_total")
    finally:
        process.kill()


def main() -> None:
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (min(most, 4 * _SUBSCRIBERS), most))
    with servers.wattbook() as server:
        desk, spreads = Desk(server), list[float]()

        def alone() -> tuple[float, ...]:
            return report.milliseconds(desk.steady(_ORDERS, _ORDERS_A_SECOND))

        def heard() -> tuple[float, ...]:
            with _subscribed(desk, spreads):
                return alone()

        cases = {"No subscribers": alone, f"{_SUBSCRIBERS:,}, none dropped or missing any": heard}
        waits = report.medians_of_several(cases, rounds=3)
    report.waits("An order's wait at 500 orders and 50 trades a second", waits)
    spread = statistics.median(spreads) * 1000
    print(f"\nThe last subscriber heard of a trade {spread:.0f} ms after the first, at the median")
