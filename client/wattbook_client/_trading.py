"""Order commands, which read the same over HTTP and on a stream."""

import uuid
from abc import ABC, abstractmethod
from collections.abc import Iterable
from datetime import datetime
from typing import Any, Literal, NotRequired, TypedDict

from wattbook_client._errors import APIError, OrderNotOpen, error_of
from wattbook_client._models import Order, Timer
from wattbook_client._retries import Attempts, Effect, Settings
from wattbook_client._wire import Day, Number, given, read

Side = Literal["buy", "sell"]


class NewOrder(TypedDict):
    product: str
    side: Side
    quantity: Number
    price: Number
    time_in_force: NotRequired[str]
    expires_at: NotRequired[datetime | str]
    client_order_id: NotRequired[str]
    unit: NotRequired[str]


class Trading(ABC):
    """No method waits before it calls `_command`, so a stream sends in the order of the calls."""

    _settings: Settings

    @abstractmethod
    async def _command(self, attempts: Attempts, op: str, fields: dict[str, Any]) -> Any:
        """Send what the WebSocket calls `op`."""

    @abstractmethod
    async def _look_up(self, names: dict[str, Any]) -> Order:
        """Read the order that a command names."""

    def _attempts(self, what: str, effect: Effect, *orders: dict[str, Any]) -> Attempts:
        ids = tuple(order["client_order_id"] for order in orders)
        return Attempts(what, effect, self._settings.retry_for, ids)

    async def place(
        self,
        product: str,
        side: Side,
        *,
        quantity: Number,
        price: Number,
        time_in_force: str | None = None,
        expires_at: datetime | str | None = None,
        client_order_id: str | None = None,
        unit: str | None = None,
    ) -> Order:
        """Place an order, once however often it has to be sent."""
        order = _with_id(
            product=product,
            side=side,
            quantity=quantity,
            price=price,
            time_in_force=time_in_force,
            expires_at=expires_at,
            client_order_id=client_order_id,
            unit=unit,
        )
        attempts = self._attempts("The order", "repeatable", order)
        return read(Order, await self._command(attempts, "place", order))

    async def place_batch(
        self, orders: Iterable[NewOrder], *, mode: str = "each"
    ) -> list[Order | APIError]:
        """Place orders as one command, and give a result for each in turn.

        Under `each` a refusal takes its order's place. Under `all_valid` and `all_filled` it is
        raised, with its `index`.
        """
        named = [_with_id(**order) for order in orders]
        if not named:
            return []
        attempts = self._attempts("The batch", "repeatable", *named)
        reply = await self._command(attempts, "batch", {"mode": mode, "orders": named})
        return [
            read(Order, item["result"]) if item["ok"] else error_of(item["error"])
            for item in reply["items"]
        ]

    async def amend(
        self,
        order_id: str | None = None,
        *,
        client_order_id: str | None = None,
        quantity: Number | None = None,
        price: Number | None = None,
        unit: str | None = None,
    ) -> Order:
        """Change an order. `quantity` is the new total, fills included."""
        fields = _naming(order_id, client_order_id, unit) | given(quantity=quantity, price=price)
        # A second copy could undo a later amendment, and its reply would leave out the trades.
        attempts = self._attempts("The amendment", "once")
        return read(Order, await self._command(attempts, "amend", fields))

    async def cancel(
        self,
        order_id: str | None = None,
        *,
        client_order_id: str | None = None,
        unit: str | None = None,
    ) -> Order:
        """Cancel an order. `OrderNotOpen` means that it ended in some other way, or earlier."""
        names = _naming(order_id, client_order_id, unit)
        attempts = self._attempts("The cancellation", "repeatable")
        try:
            return read(Order, await self._command(attempts, "cancel", names))
        except OrderNotOpen:
            # The try whose reply was lost may be what closed it.
            if attempts.in_doubt and (order := await self._look_up(names)).status == "cancelled":
                return order
            raise

    async def cancel_all(
        self,
        *,
        product: str | None = None,
        day: Day | None = None,
        side: Side | None = None,
        unit: str | None = None,
    ) -> list[str]:
        """Cancel every open order that fits, and give the ids that the last try cancelled."""
        fields = given(product=product, day=day, side=side, unit=unit)
        attempts = self._attempts("The cancellation", "repeatable")
        return list((await self._command(attempts, "cancel_many", fields))["order_ids"])

    async def set_timer(self, seconds: int, *, unit: str | None = None) -> list[Timer]:
        """Have all orders cancelled unless this is called again in time. Zero stops the timer."""
        attempts = self._attempts("The timer's setting", "repeatable")
        reply = await self._command(attempts, "timer", given(seconds=seconds, unit=unit))
        return [read(Timer, item) for item in reply["items"]]


def new_id() -> str:
    return uuid.uuid4().hex


def _with_id(**terms: object) -> dict[str, Any]:
    return {"client_order_id": new_id()} | given(**terms)


def _naming(order_id: str | None, client_order_id: str | None, unit: str | None) -> dict[str, Any]:
    if (order_id is None) == (client_order_id is None):
        raise TypeError("Give either `order_id` or `client_order_id`")
    return given(order_id=order_id, client_order_id=client_order_id, unit=unit)
