"""A wind farm that trades until its contracts match its forecast.

    WATTBOOK_URL=... WATTBOOK_KEY=... python wind_farm.py 2026-12-23 forecast.txt

The file holds 24 numbers: the MWh expected in each hour of that day.
"""

import os
import sys
from decimal import Decimal
from pathlib import Path

from wattbook_client import APIError, Client, NewOrder

SELL_ABOVE, BUY_BELOW = Decimal(200), Decimal(350)


def close_the_gap(client: Client, day: str, forecast: list[Decimal]) -> None:
    sold = client.curve(day).hourly
    headroom = {room.product: room for room in client.headroom(day=day)}
    orders = []
    for product in client.products(day=day):
        if product.first_day != product.last_day:
            continue
        gap, room = (
            forecast[product.period - 1] - sold[product.period - 1],
            headroom[product.product],
        )
        quantity = min(abs(gap), room.may_sell if gap > 0 else room.may_buy)
        quantity -= quantity % product.quantity_step
        if quantity:
            # Nothing rests in the book, so the next run starts from the contracts alone.
            order = NewOrder(
                product=product.product,
                side="sell" if gap > 0 else "buy",
                quantity=quantity,
                price=SELL_ABOVE if gap > 0 else BUY_BELOW,
                time_in_force="ioc",
            )
            orders.append(order)
    for order, result in zip(orders, client.place_batch(orders), strict=True):
        outcome = result if isinstance(result, APIError) else f"{result.filled} filled"
        print(order["product"], order["side"], order["quantity"], outcome)


if __name__ == "__main__":
    forecast = [Decimal(word) for word in Path(sys.argv[2]).read_text().split()]
    if len(forecast) != 24:
        sys.exit(f"The forecast needs 24 numbers, and has {len(forecast)}")
    with Client(os.environ["WATTBOOK_URL"].split(","), key=os.environ["WATTBOOK_KEY"]) as client:
        close_the_gap(client, sys.argv[1], forecast)
