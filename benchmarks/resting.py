"""A real server that holds a million resting orders, beside one that holds few."""

import statistics

from benchmarks import desk, load, report, servers
from benchmarks.desk import Desk

_RESTING = 1_000_000
_AT_ONCE = 100_000
_TIMED = 50_000


def _desk_of_all_products(server: servers.Running) -> Desk:
    found = Desk(server)
    found.products = [each["product"] for each in server.call("GET", "/v1/products")["items"]]
    assert len(found.products) == 744
    return found


def _fill(server: servers.Running, products: list[str]) -> list[str]:
    """Twenty units quote 40 prices on each side of each book, and none meet. Gives their keys."""
    keys: list[str] = []
    for start in range(0, _RESTING, _AT_ONCE):
        frames = {}
        for side, key in Desk(server, f"-{start}").keys.items():
            numbers, sign = range(start // 2, (start + _AT_ONCE) // 2), 1 if side == "sell" else -1
            places = (divmod(number, len(products)) for number in numbers)
            orders = [desk.order(products[p], side, 300 + sign * (1 + n % 40)) for n, p in places]
            frames[key] = desk.frames_of(orders, 100)
        load.over_websockets(server.port, frames, _AT_ONCE)
        keys += frames
    server.wait_for_projections()
    server.wait_for_snapshot()
    assert server.metric("open_orders") == _RESTING
    return keys


def _rate(timed: Desk) -> float:
    """Its own orders are then cancelled, so that each run finds the same book."""
    rate = timed.websocket(_TIMED, in_a_frame=100)
    for key in timed.keys.values():
        timed.server.call("DELETE", "/v1/orders", key=key)
    timed.server.wait_for_projections()
    timed.server.wait_for_snapshot()
    return rate


def main() -> None:
    with servers.wattbook() as small, servers.wattbook() as large:
        few, many = _desk_of_all_products(small), _desk_of_all_products(large)
        empty = large.resident_bytes()
        keys = _fill(large, many.products)
        each = (large.resident_bytes() - empty) / _RESTING
        cases = {"None": lambda: _rate(few), f"{_RESTING:,}": lambda: _rate(many)}
        rates = report.medians(cases, rounds=7)
        pause = statistics.median(large.wait_for("DELETE", "/v1/orders", key=k) for k in keys[:5])
    report.ratios("Arrays of 100 over 744 products, by orders resting before", "Orders/s", rates)
    print(f"\nThe server's resident memory grew by {each:,.0f} bytes for each resting order")
    print(f"Cancelling one unit's {_RESTING // len(keys):,} orders at once took {pause:.2f} s")
