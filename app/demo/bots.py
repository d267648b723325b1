"""The demo's traders. They use the public API and nothing else."""

import random
from decimal import Decimal
from typing import Any

import httpx

from app.demo.cast import PRICES, Part

Json = dict[str, Any]


class Client:
    def __init__(self, http: httpx.AsyncClient, key: str) -> None:
        self.key = key
        self._http = http

    async def send(self, method: str, path: str, body: object = None, **query: object) -> Json:
        reply = await self._http.request(
            method,
            path,
            json=body,
            params={name: str(value) for name, value in query.items()},
            headers={"authorization": f"Bearer {self.key}"},
        )
        result: Json = reply.raise_for_status().json()
        return result

    async def items(self, path: str, **query: object) -> list[Json]:
        found: list[Json] = (await self.send("GET", path, **query))["items"]
        return found


def valid_price(product: Json, side: str, wanted: int | Decimal) -> str:
    step = Decimal(product["price_step"])
    low, high = map(Decimal, product[f"{side}_range"])
    price = max(low, min(high, Decimal(wanted))) // step * step
    return str(price if price >= low else price + step)


class Bot:
    """Works towards its wanted curve in small clips, quoting around the day's fair price."""

    def __init__(self, part: Part, client: Client) -> None:
        self._part = part
        self._client = client
        self._chance = random.Random(part.id)

    async def quote(self, day: str) -> None:
        client = self._client
        await client.send("DELETE", "/v1/orders", day=day)
        products = {p["product"]: p for p in await client.items("/v1/products", day=day)}
        orders = []
        for room in await client.items("/v1/headroom", day=day):
            if room["product"] in products:
                orders += self._orders(products[room["product"]], room)
        if orders:
            await client.send("POST", "/v1/orders/batch", {"mode": "each", "orders": orders})

    def _orders(self, product: Json, room: Json) -> list[Json]:
        part, chance, period = self._part, self._chance, product["period"]
        side = part.side(period)
        sign = 1 if side == "sell" else -1
        wanted = part.capacity_mw * part.wants[period - 1] // 100
        gap = min(sign * (wanted - Decimal(room["net_sold"])), Decimal(room[f"may_{side}"]))
        # Every bot draws the same weather for a day, so days differ but bots agree.
        fair = PRICES[period - 1] * random.Random(product["first_day"]).randint(92, 108) // 100
        step = Decimal(product["quantity_step"])
        orders = []
        # The first quote may cross; the others give the book some depth.
        for margin in (chance.randint(-700, 500), chance.randint(800, 1500), 2500):
            quantity = min(gap, chance.randint(1, 4 if margin < 800 else 20)) // step * step
            if quantity > 0:
                gap -= quantity
                price = valid_price(product, side, fair + sign * Decimal(margin) / 100)
                order = {"side": side, "price": price, "quantity": str(quantity)}
                orders.append({"product": product["product"], **order})
        return orders
