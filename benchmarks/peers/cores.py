"""Run by the peers' interpreter: `cores.py NAME FLOW.csv TRADES.csv` prints the seconds taken.

A first, untimed pass turns the rows into the peer's own calls and checks their trades. So the timed
pass holds the peer's work and none of ours.
"""

import csv
import sys
import time
from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any, Protocol

import matching_engine.domain as commands
import matching_engine.engine
import matching_engine.events
import nanobook

# (the maker's id, the price, the quantity)
Fill = tuple[int, int, int]


class Peer(Protocol):
    def place(
        self, side: str, price: int, quantity: int, lasts: bool
    ) -> tuple[int, list[Fill]]: ...

    def cancel(self, side: str, order_id: int) -> None: ...

    def amend(self, side: str, order_id: int, price: int, quantity: int) -> tuple[int, list[Fill]]:
        """No amendment in this flow keeps its place, so the order may get a new id."""

    def again(self) -> float:
        """The seconds that a new book takes over the same calls."""


class MatchingEngine:
    def __init__(self) -> None:
        self._engine = matching_engine.engine.MatchingEngine()
        self._sent: list[Any] = []

    def place(self, side: str, price: int, quantity: int, lasts: bool) -> tuple[int, list[Fill]]:
        order_id = len(self._sent) + 1
        terms = (commands.Side(side), price, quantity)
        lasting = commands.TimeInForce("gtc" if lasts else "ioc")
        events = self._send(commands.NewOrder(order_id, _account(side), *terms, tif=lasting))
        trades = (each for each in events if isinstance(each, matching_engine.events.Trade))
        return order_id, [(each.maker_order_id, each.price, each.qty) for each in trades]

    def cancel(self, side: str, order_id: int) -> None:
        self._send(commands.CancelOrder(order_id, _account(side)))

    def amend(self, side: str, order_id: int, price: int, quantity: int) -> tuple[int, list[Fill]]:
        self.cancel(side, order_id)
        return self.place(side, price, quantity, lasts=True)

    def again(self) -> float:
        process = matching_engine.engine.MatchingEngine().process
        started = time.perf_counter()
        for command in self._sent:
            process(command)
        return time.perf_counter() - started

    def _send(self, command: object) -> Any:
        self._sent.append(commands.SequencedCommand(len(self._sent) + 1, 0, command))
        return self._engine.process(self._sent[-1])


class Nanobook:
    def __init__(self) -> None:
        self._exchange = nanobook.Exchange()
        self._calls: list[tuple[str, tuple[object, ...]]] = []

    def place(self, side: str, price: int, quantity: int, lasts: bool) -> tuple[int, list[Fill]]:
        result = self._call("submit_limit", side, price, quantity, "gtc" if lasts else "ioc")
        return result.order_id, self._fills(result)

    def cancel(self, side: str, order_id: int) -> None:
        self._call("cancel", order_id)

    def amend(self, side: str, order_id: int, price: int, quantity: int) -> tuple[int, list[Fill]]:
        result = self._call("modify", order_id, price, quantity)
        return result.new_order_id, self._fills(result)

    @staticmethod
    def _fills(result: Any) -> list[Fill]:
        return [(each.passive_order_id, each.price, each.quantity) for each in result.trades]

    def again(self) -> float:
        exchange = nanobook.Exchange()
        calls = [(getattr(exchange, name), arguments) for name, arguments in self._calls]
        started = time.perf_counter()
        for method, arguments in calls:
            method(*arguments)
        return time.perf_counter() - started

    def _call(self, name: str, *arguments: object) -> Any:
        self._calls.append((name, arguments))
        return getattr(self._exchange, name)(*arguments)


PEERS: dict[str, Callable[[], Peer]] = {"matching-engine": MatchingEngine, "nanobook": Nanobook}


def _account(side: str) -> int:
    return 1 if side == "buy" else 2


def _rows(path: str) -> list[dict[str, str]]:
    return list(csv.DictReader(Path(path).read_text().splitlines()))


def _thousandths(text: str) -> int:
    return int(Decimal(text) * 1000)


def _trades_of(peer: Peer, flow: list[dict[str, str]]) -> list[tuple[str, str, int, int]]:
    trades, names = [], dict[int, str]()
    ids, totals, filled = dict[str, int](), dict[str, int](), Counter[str]()
    for row in flow:
        name, action = row["order"], row["action"]
        side = "buy" if row["unit"] == "buyer" else "sell"
        price, total = (_thousandths(row[column] or "0") for column in ("price", "quantity"))
        lasts, rest = row["time_in_force"] != "ioc", total - filled[name]
        if action == "place":
            ids[name], fills = peer.place(side, price, total, lasts)
        elif action == "amend" and rest > 0 and totals.get(name, 0) > filled[name]:
            ids[name], fills = peer.amend(side, ids[name], price, rest)
        else:
            # What comes too late is refused, which a cancellation stands for.
            peer.cancel(side, ids.get(name, 2**62))
            totals[name] = 0
            continue
        names[ids[name]], totals[name] = name, total if lasts else 0
        for maker, price, quantity in fills:
            trades.append((names[maker], name, price, quantity))
            filled[name] += quantity
            filled[names[maker]] += quantity
    return trades


def main(name: str, flow: str, right: str) -> None:
    peer = PEERS[name]()
    expected = [
        (row["maker"], row["taker"], _thousandths(row["price"]), _thousandths(row["quantity"]))
        for row in _rows(right)
    ]
    assert _trades_of(peer, _rows(flow)) == expected, f"{name} made other trades"
    print(peer.again())


if __name__ == "__main__":
    main(*sys.argv[1:])
