"""The engine alone: does a long queue slow it, and what does a resting order weigh?"""

import random
import time
import tracemalloc
from collections.abc import Callable

from benchmarks import report
from benchmarks.market import Bench
from events.codec import decode
from events.rolling import CancelOrder, PlaceOrder

_TURNS = 10_000


def _offer(product: str, price: str, number: int) -> PlaceOrder:
    # Decoded as the gateway does it, so that what is shared there is shared here.
    body = f'"product":"{product}","side":"sell","price":"{price}","quantity":"{1 + number % 50}"'
    return decode(f'{{{body},"client_order_id":"bot-7-{number:012d}"}}', PlaceOrder)


def _churn(depth: int) -> Callable[[], float]:
    """Cancel from anywhere in one level's queue, and place a new order at its end."""
    bench, chance = Bench(), random.Random(1)
    seller = bench.trader("coal", "generator")
    product = next(iter(bench.market.books))
    resting = list(range(depth))
    for number in resting:
        bench.run(seller, _offer(product, "300", number))

    def measure() -> float:
        commands: list[PlaceOrder | CancelOrder] = []
        for turn in range(_TURNS):
            place = chance.randrange(depth)
            commands.append(CancelOrder(client_order_id=f"bot-7-{resting[place]:012d}"))
            resting[place] = bench.market.seq + turn
            commands.append(_offer(product, "300", resting[place]))
        started = time.perf_counter()
        for command in commands:
            bench.run(seller, command)
        return len(commands) / (time.perf_counter() - started)

    return measure


def _bytes_for_an_order(orders: int, levels: int) -> float:
    bench = Bench()
    sellers = [bench.trader(f"plant-{number}", "generator") for number in range(10)]
    products = list(bench.market.books)
    tracemalloc.start()
    for number in range(orders):
        level = number // len(products) % levels
        offer = _offer(products[number % len(products)], f"{100 + level}.25", number)
        bench.run(sellers[number // len(products) % len(sellers)], offer)
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return held / orders


def main() -> None:
    depths = {f"{depth:,} orders in the level": _churn(depth) for depth in (100, 10_000, 100_000)}
    report.ratios("Placing and cancelling in one level", "Commands/s", report.medians(depths))
    weights = {
        "20 levels in each book": _bytes_for_an_order(200_000, 20),
        "Every order alone in its level": _bytes_for_an_order(200_000, 500),
    }
    report.ratios("200,000 resting orders with client ids, 744 products", "Bytes/order", weights)
