"""Reading an order and writing its reply: msgspec against Pydantic, which FastAPI would use."""

import timeit
from collections.abc import Callable
from decimal import Decimal
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from benchmarks import report
from events.codec import decoder, encode
from events.rolling import PlaceOrder

_BODY = (
    b'{"product":"2026-12-23.H10","side":"buy","price":"320.5","quantity":"10",'
    b'"client_order_id":"a1"}'
)


class _Order(BaseModel):
    model_config = ConfigDict(extra="forbid")

    product: str = Field(pattern=r"^[0-9_-]+\.H[0-9]{2}$")
    side: Literal["buy", "sell"]
    price: Decimal = Field(max_digits=12, decimal_places=3)
    quantity: Decimal = Field(gt=0, max_digits=13, decimal_places=3)
    client_order_id: str | None = Field(None, max_length=64)


def main() -> None:
    def rate(work: Callable[[], object]) -> Callable[[], float]:
        return lambda: 20_000 / timeit.timeit(work, number=20_000)

    def with_pydantic() -> object:
        order = _Order.model_validate_json(_BODY)
        # The engine needs integers, which our own types already are.
        return int(order.price * 1000), int(order.quantity * 1000), order.model_dump_json()

    read = decoder(PlaceOrder)
    cases = {"Pydantic": rate(with_pydantic), "msgspec": rate(lambda: encode(read(_BODY)))}
    report.ratios("Validating and encoding one order", "Orders/s", report.medians(cases))
