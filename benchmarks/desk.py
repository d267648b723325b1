"""A seller and a buyer who send orders to a real server, and check the trades that they made."""

import itertools
import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from benchmarks import load, servers

PRODUCT = "2027-01-05.H10"
SIDES = ("sell", "buy")

_numbers = itertools.count()


def prices(side: str, count: int) -> list[int]:
    """One in five meets the other side's, so there is a trade for every ten orders."""
    chance, sign = random.Random(side), 1 if side == "sell" else -1
    return [300 if n % 5 == 0 else 300 + sign * chance.randint(1, 40) for n in range(count)]


def in_turn(sides: Sequence[Sequence[bytes]]) -> list[bytes]:
    return [request for pair in zip(*sides, strict=True) for request in pair]


def order(product: str, side: str, price: int) -> str:
    """An order's fields, with no braces round them."""
    terms = f'"product":"{product}","side":"{side}","price":"{price}","quantity":"1"'
    return f'{terms},"client_order_id":"{next(_numbers)}"'


def frames_of(orders: Sequence[str], in_a_frame: int) -> bytes:
    sent = [f'{{"id":1,"op":"place",{each}}}' for each in orders]
    if in_a_frame > 1:
        starts = range(0, len(sent), in_a_frame)
        sent = [f"[{','.join(sent[start : start + in_a_frame])}]" for start in starts]
    return b"".join(map(load.text_frame, sent))


class Desk:
    def __init__(self, server: servers.Running, name: str = "") -> None:
        self.server = server
        self.products = [PRODUCT]
        self.keys = {
            "sell": server.trader(f"coal{name}", "generator"),
            "buy": server.trader(f"works{name}", "consumer"),
        }
        # For each run, the seconds from its last reply until queries showed all of it.
        self.lags: list[float] = []

    def http(self, count: int) -> float:
        """Orders a second."""
        with self.expecting(count // 10):
            seconds, _ = load.over_http(self.server.port, self.requests(count))
        return count / seconds

    def websocket(self, count: int, in_a_frame: int) -> float:
        """Orders a second."""
        frames = {
            key: frames_of(self._orders(side, count // 2), in_a_frame)
            for side, key in self.keys.items()
        }
        with self.expecting(count // 10):
            return count / load.over_websockets(self.server.port, frames, count)

    def steady(self, count: int, a_second: float) -> list[float]:
        """Each order's wait."""
        with self.expecting(count // 10):
            return load.run(load.steadily(self.server.port, self.requests(count), a_second))[0]

    def requests(self, count: int) -> list[bytes]:
        return in_turn(
            [
                [load.http_request("/v1/orders", key, f"{{{each}}}") for each in orders]
                for side, key in self.keys.items()
                if (orders := self._orders(side, count // 2))
            ]
        )

    @contextmanager
    def expecting(self, trades: int) -> Iterator[None]:
        before = self._trades()
        yield
        self.lags.append(self.server.wait_for_projections())
        assert self._trades() - before == trades, "the run made the wrong number of trades"
        self.server.wait_for_snapshot()

    def _orders(self, side: str, count: int) -> list[str]:
        # Five at a time, so that both sides bring their meeting price to the same product.
        products = (product for product in itertools.cycle(self.products) for _ in range(5))
        return [
            order(p, side, price) for p, price in zip(products, prices(side, count), strict=False)
        ]

    def _trades(self) -> int:
        days = sorted({product[:10] for product in self.products})
        pages = (self.server.call("GET", f"/v1/statistics?day={day}") for day in days)
        return sum(each["trades"] for page in pages for each in page["items"])
