"""The trading screen in Chromium with 744 products: idle, and then at 500 trades a second.

The page belongs to a third unit, as a person's does while bots trade. A fifth of the trades are in
the product that it shows. `python -m benchmarks.dashboard 10` runs each case for 10 seconds.
"""

import itertools
import json
import os
import random
import shutil
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from playwright.sync_api import CDPSession, Page, sync_playwright
from websockets.sync.client import connect

from benchmarks import report, servers

_RATE, _FRAMES_A_SECOND, _HEAP_SAMPLES = 500, 10, 6

# A key's delay runs from the press until the next frame has been drawn.
_WATCH = """() => {
  window.tasks = [];
  window.delays = [];
  new PerformanceObserver((list) => tasks.push(...list.getEntries().map((task) => task.duration)))
    .observe({ type: "longtask" });
  addEventListener("keydown", ({ timeStamp }) =>
    requestAnimationFrame(() => setTimeout(() => delays.push(performance.now() - timeStamp))));
}"""


class Bots:
    def __init__(self, server: servers.Running, stack: ExitStack) -> None:
        self.products = [each["product"] for each in server.call("GET", "/v1/products")["items"]]
        self._chance = random.Random(1)
        self._sockets = {}
        for side, unit, kind in (("sell", "coal", "generator"), ("buy", "works", "consumer")):
            socket = stack.enter_context(
                connect(
                    f"ws://127.0.0.1:{server.port}/v1/ws", proxy=None, max_size=None, max_queue=None
                )
            )
            socket.send(json.dumps({"op": "auth", "key": server.trader(unit, kind)}))
            socket.recv(60)
            self._sockets[side] = socket
        for step in range(1, 11):
            self._place("sell", [(product, 350 + step) for product in self.products])
            self._place("buy", [(product, 250 - step) for product in self.products])
        self._cross(self.products)

    def _place(self, side: str, orders: list[tuple[str, int]]) -> int:
        """Gives the number of trades that they made."""
        terms = {"op": "place", "side": side, "quantity": 1}
        socket, answered, trades = self._sockets[side], 0, 0
        socket.send(
            json.dumps([terms | {"product": code, "price": price} for code, price in orders])
        )
        while answered < len(orders):
            frame = socket.recv(60, decode=False)
            assert b'"ok":false' not in frame, frame[:500]
            answered += frame.count(b'"ok":true')
            trades += frame.count(b'"trade_id"')
        return trades

    def _cross(self, products: list[str]) -> int:
        prices = {product: self._chance.randint(251, 349) for product in products}
        orders = [(product, prices[product]) for product in products]
        return self._place("sell", orders) + self._place("buy", orders)

    def trade(self, rate: int, seconds: float) -> float:
        """Gives the rate that was reached."""
        started, trades, count = time.monotonic(), 0, rate // _FRAMES_A_SECOND
        for frame in itertools.count(1):
            if time.monotonic() - started >= seconds:
                break
            if count:
                shown = [self.products[0]] * (count // 5)
                trades += self._cross(
                    shown + self._chance.sample(self.products, count - len(shown))
                )
            time.sleep(max(0, started + frame / _FRAMES_A_SECOND - time.monotonic()))
        return trades / (time.monotonic() - started)


def _type_and_weigh(
    page: Page, tools: CDPSession, seconds: float
) -> Iterator[tuple[list[float], list[float], float]]:
    """For each stretch of typing in the ticket: key delays, long tasks, and the live heap in MB."""
    keys = itertools.cycle(["3", "Backspace"])
    for _ in range(_HEAP_SAMPLES):
        page.evaluate("tasks.length = delays.length = 0")
        until = time.monotonic() + seconds / _HEAP_SAMPLES
        while time.monotonic() < until:
            page.keyboard.press(next(keys))
            time.sleep(0.17)
        delays, tasks = page.evaluate("[delays, tasks]")
        tools.send("HeapProfiler.collectGarbage")
        yield delays, tasks, tools.send("Runtime.getHeapUsage")["usedSize"] / 1e6


def _case(page: Page, bots: Bots, rate: int, seconds: float) -> list[str]:
    tools = page.context.new_cdp_session(page)
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})
    started = time.monotonic()
    with ThreadPoolExecutor(1) as pool:
        trading = pool.submit(bots.trade, rate, seconds)
        stretches = list(_type_and_weigh(page, tools, seconds))
    spent = {
        each["name"]: each["value"] for each in tools.send("Performance.getMetrics")["metrics"]
    }
    busy = spent["TaskDuration"] / (time.monotonic() - started)
    tools.detach()
    delays = sorted(delay for each, _, _ in stretches for delay in each)
    tasks = [task for _, each, _ in stretches for task in each]
    return [
        f"{trading.result():.0f}",
        f"{busy:.0%}",
        *(f"{delays[len(delays) * share // 100]:.0f}" for share in (50, 99)),
        str(len(tasks)),
        f"{max(tasks, default=0):.0f}",
        ", ".join(f"{heap:.1f}" for _, _, heap in stretches),
    ]


def main(seconds: float = 45) -> None:
    with ExitStack() as stack:
        server = stack.enter_context(servers.wattbook())
        bots = Bots(server, stack)
        path = os.environ.get("WATTBOOK_CHROMIUM") or shutil.which("chromium")
        browser = stack.enter_context(sync_playwright()).chromium.launch(
            executable_path=path, args=["--disable-gpu", "--no-proxy-server"]
        )
        page = browser.new_page(viewport={"width": 1440, "height": 900}, locale="en-GB")
        page.set_default_timeout(120_000)
        page.goto(f"{server.url}/#/sign-in")
        page.get_by_role("tab").last.click()
        page.locator("input[id$=_key]").fill(server.trader("person", "storage"))
        page.keyboard.press("Enter")
        page.locator("canvas").nth(1).wait_for()
        page.locator(".ticket input[id$=_price]").focus()
        page.evaluate(_WATCH)
        rows = [_case(page, bots, rate, seconds) for rate in (0, _RATE)]
        assert page.locator(".top .ant-alert").count() == 0, "the page lost its connection"
        report.table(
            f"The trading screen with {len(bots.products)} products, {seconds:.0f} s each",
            [
                "Trades/s",
                "Main thread's CPU",
                "Key to paint, median ms",
                "99th percentile",
                "Tasks over 50 ms",
                "Longest, ms",
                "Heap over the run, MB",
            ],
            rows,
        )


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
