"""A market maker that quotes both sides of one product, and leans against its position.

    WATTBOOK_URL=... WATTBOOK_KEY=... python market_maker.py 2026-12-23.H10 300 SELLER BUYER

The rules hold a unit to one direction, so the key needs two units of different kinds, such as a
generator that sells and a retailer that buys. The quotes end with the connection.
"""

import asyncio
import os
import sys
from contextlib import suppress
from decimal import Decimal

from wattbook_client import APIError, AsyncClient, NewOrder, OutcomeUnknown, Unreachable

SIZE, HALF_SPREAD, LEAN_PER_MWH = Decimal(5), Decimal(4), Decimal("0.2")


async def main(product: str, fair_price: str, seller: str, buyer: str) -> None:
    client = AsyncClient(os.environ["WATTBOOK_URL"].split(","), key=os.environ["WATTBOOK_KEY"])
    async with client, client.stream(cancel_on_disconnect=True) as stream:
        await stream.subscribe("fills")
        while True:
            try:
                await stream.cancel_all(product=product)
                sold = sum([p.net_sold async for p in client.positions() if p.product == product])
                middle = round(Decimal(fair_price) + sold * LEAN_PER_MWH)
                bid, ask = middle - HALF_SPREAD, middle + HALF_SPREAD
                quotes = [
                    NewOrder(product=product, unit=buyer, side="buy", quantity=SIZE, price=bid),
                    NewOrder(product=product, unit=seller, side="sell", quantity=SIZE, price=ask),
                ]
                for result in await stream.place_batch(quotes):
                    print(
                        result if isinstance(result, APIError) else f"{result.side} {result.price}"
                    )
            except (OutcomeUnknown, Unreachable) as error:
                print(error)
            # A fill or a reconnection calls for new quotes. So does a quiet minute.
            await stream.receive(wait=60)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        asyncio.run(main(*sys.argv[1:]))
