"""Feeds and pipelined orders on a WebSocket that reconnects by itself."""

import asyncio
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from typing import Any, Self

from wattbook_client._errors import StreamClosed, Unreachable
from wattbook_client._feeds import Feeds, Message
from wattbook_client._link import Link
from wattbook_client._models import Book, Order
from wattbook_client._retries import Addresses, Attempts, Settings
from wattbook_client._trading import Trading
from wattbook_client._wire import given


class AsyncStream(Trading):
    """Made by `AsyncClient.stream`. Iterate over it for the messages of all its channels."""

    def __init__(
        self,
        addresses: Addresses,
        settings: Settings,
        look_up: Callable[[dict[str, Any]], Awaitable[Order]],
        *,
        cancel_on_disconnect: bool,
        backlog: int,
    ) -> None:
        self._settings = settings
        self._read_order = look_up
        self._channels: set[str] = set()
        self._feeds = Feeds(backlog)
        self._link = Link(
            addresses, settings, self._feeds, cancel_on_disconnect=cancel_on_disconnect
        )

    async def __aenter__(self) -> Self:
        await self._link.open()
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    async def aclose(self) -> None:
        await self._link.close()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Message:
        try:
            return await self._next_message()
        except StreamClosed:
            raise StopAsyncIteration from None

    async def subscribe(
        self,
        channel: str,
        *,
        after: int | None = None,
        products: Iterable[str] | None = None,
        units: Iterable[str] | None = None,
        quiet: bool = False,
    ) -> int:
        """Hear a channel from now, or from the entry that follows `after`. Gives the latest `seq`.

        A `quiet` channel's messages are not kept for reading, which suits a bot that wants `book`.
        """
        fields = given(channel=channel, after=after, products=products, units=units)
        # A wider subscription would have no one entry to resume from.
        if channel in self._channels:
            raise ValueError(f"Unsubscribe from {channel} first, or open another stream")
        self._channels.add(channel)
        try:
            result = await self._link.ask(
                self._attempts("Subscribing", "read"),
                "subscribe",
                fields,
                lambda result: self._feeds.add(fields, result["seq"], quiet=quiet),
            )
        except BaseException:
            self._channels.discard(channel)
            raise
        return int(result["seq"])

    async def unsubscribe(self, channel: str) -> None:
        """Stop a channel. Messages that have arrived can still be read."""
        self._channels.discard(channel)
        await self._link.ask(
            self._attempts("Unsubscribing", "read"),
            "unsubscribe",
            {"channel": channel},
            lambda _: self._feeds.remove(channel),
        )

    async def receive(self, *, wait: float | None = None) -> Message | None:
        """The next message, or None if there is none within `wait` seconds."""
        with suppress(TimeoutError):
            async with asyncio.timeout(wait):
                return await self._next_message()
        return None

    async def book(self, product: str, *, depth: int = 20) -> Book:
        """The book as kept from the feed. After a break, this waits for the new snapshot."""
        with suppress(TimeoutError):
            async with asyncio.timeout(self._settings.retry_for + self._settings.timeout):
                while (book := self._feeds.book(product, depth)) is None:
                    await self._link.wait_for_news()
                return book
        raise Unreachable(f"No snapshot of {product} came in time")

    async def _next_message(self) -> Message:
        while not self._feeds.unread:
            await self._link.wait_for_news()
        return self._feeds.unread.popleft()

    async def _command(self, attempts: Attempts, op: str, fields: dict[str, Any]) -> Any:
        return await self._link.ask(attempts, op, fields)

    async def _look_up(self, names: dict[str, Any]) -> Order:
        return await self._read_order(names)
