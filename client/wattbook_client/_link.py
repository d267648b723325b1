"""One WebSocket after another, made to look like one that never breaks."""

import asyncio
import itertools
import math
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import WebSocketException

from wattbook_client._errors import (
    BadReply,
    NotLeader,
    StreamClosed,
    Unreachable,
    WattbookError,
    error_of,
)
from wattbook_client._feeds import Feeds, Message
from wattbook_client._retries import Addresses, Attempts, Lost, Settings, leaves_doubt
from wattbook_client._wire import dumps, loads

# The server takes 1000 messages and 1 MiB in a frame.
_FRAME_MESSAGES, _FRAME_BYTES = 1000, (1 << 20) - 2
# The id of what the link asks for itself.
_OWN = "link"
# A connection that lasted this long was sound, so the pauses start again from the shortest.
_STEADY_SECONDS = 5


@dataclass
class _Request:
    op: str
    text: str
    attempts: Attempts
    reply: asyncio.Future[Any]
    # Called before the next message is read, which a waiting task could not promise.
    on_result: Callable[[Any], None] | None


class Link:
    def __init__(
        self, addresses: Addresses, settings: Settings, feeds: Feeds, *, cancel_on_disconnect: bool
    ) -> None:
        self.ended: WattbookError | None = None
        # Set whenever the feeds have heard something, and at the end.
        self.news = asyncio.Event()
        self._addresses = addresses
        self._settings = settings
        self._feeds = feeds
        self._auth = {"key": settings.key or "", "cancel_on_disconnect": cancel_on_disconnect}
        self._ids = itertools.count(1)
        self._requests: dict[int, _Request] = {}
        self._unsent: deque[int | str] = deque()
        self._in_flight: set[int] = set()
        self._has_unsent = asyncio.Event()
        self._has_opened = False
        self._leaving: WattbookError | None = None
        self._last_failure: WattbookError = Unreachable("No connection was made in time")
        self._task: asyncio.Task[None] | None = None

    async def open(self) -> None:
        if self._task is not None:
            raise RuntimeError("A stream is opened only once")
        self._task = asyncio.create_task(self._run())
        try:
            while not self._has_opened:
                await self.wait_for_news()
        except BaseException:
            await self.close()
            raise

    async def close(self) -> None:
        if self._task is not None:
            self._task.cancel()
            await asyncio.wait([self._task])
        self._end(StreamClosed("The stream is closed"))

    async def wait_for_news(self) -> None:
        self._require_open()
        self.news.clear()
        await self.news.wait()

    async def ask(
        self,
        attempts: Attempts,
        op: str,
        fields: dict[str, Any],
        on_result: Callable[[Any], None] | None = None,
    ) -> Any:
        self._require_open()
        number = next(self._ids)
        text = dumps({"id": number, "op": op, **fields})
        if len(text) > _FRAME_BYTES:
            raise ValueError("A request on a stream may hold at most 1 MiB")
        loop = asyncio.get_running_loop()
        reply = loop.create_future()
        self._requests[number] = _Request(op, text, attempts, reply, on_result)
        self._queue(number)
        patience = self._settings.retry_for + self._settings.timeout
        expiry = loop.call_later(patience, self._expire, number)
        try:
            return await reply
        finally:
            expiry.cancel()
            # What nobody waits for any more must not be sent later.
            self._requests.pop(number, None)

    def _require_open(self) -> None:
        if self.ended is not None:
            raise self.ended
        if self._task is None:
            raise RuntimeError("Open the stream first, in a `with` block")

    async def _run(self) -> None:
        attempts = Attempts("Connecting", "read", self._settings.retry_for)
        try:
            while True:
                address, began = self._addresses.current, time.monotonic()
                failure = self._last_failure = await self._connect(address)
                if self._has_opened:
                    attempts.deadline = math.inf
                    if time.monotonic() - began > _STEADY_SECONDS:
                        attempts = Attempts("Connecting", "read", math.inf)
                await asyncio.sleep(attempts.pause_after(failure, self._addresses, address))
        except WattbookError as error:
            self._end(error)
        except Exception as error:
            unreadable = BadReply(f"The stream cannot be read: {error!r}")
            unreadable.__cause__ = error
            self._end(unreadable)

    async def _connect(self, address: str) -> WattbookError:
        """Serve one connection, and say why it ended."""
        settings, url = self._settings, f"ws{address.removeprefix('http')}/v1/ws"
        tls: dict[str, Any] = {"ssl": settings.ssl} if settings.ssl and url[2] == "s" else {}
        try:
            async with connect(
                url,
                open_timeout=settings.timeout,
                close_timeout=1,
                ping_interval=None,
                max_size=None,
                **tls,
            ) as socket:
                try:
                    return await self._converse(socket)
                finally:
                    self._feeds.forget_books()
                    self._doubt_what_is_in_flight()
        except (OSError, EOFError, WebSocketException) as error:
            return Unreachable(f"No connection to {address}: {error!r}")

    async def _converse(self, socket: ClientConnection) -> WattbookError:
        await socket.send(dumps({"id": _OWN, "op": "auth", **self._auth}))
        greeting, *_ = await self._receive(socket, self._settings.timeout)
        if "error" in greeting:
            return error_of(greeting["error"])
        if self._has_opened:
            self._feeds.deliver(Message(channel="reconnected", seq=0, data=()))
        self._has_opened, self._leaving = True, None
        self._unsent.clear()
        self._queue(*self._feeds.resumptions(), *self._requests)
        writer = asyncio.create_task(self._write(socket))
        try:
            # Replies that are owed are waited for, so that leaving puts nothing in doubt.
            while self._leaving is None or self._in_flight:
                self.news.set()
                for message in await self._listen(socket):
                    if message.get("id") in self._in_flight:
                        self._answer(message)
                    elif message.get("channel") == "error" or message.get("ok") is False:
                        error = error_of(message["error"])
                        # The key still stands, and signing in again takes up its new rights.
                        return Unreachable(str(error)) if error.cause == "grant_changed" else error
                    else:
                        self._queue(*self._feeds.hear(message))
            return self._leaving
        finally:
            writer.cancel()
            self.news.set()

    async def _listen(self, socket: ClientConnection) -> list[dict[str, Any]]:
        """A server that is silent is asked once before it is given up."""
        with suppress(TimeoutError):
            return await self._receive(socket, self._settings.timeout / 2)
        self._queue({"op": "ping"})
        return await self._receive(socket, self._settings.timeout / 2)

    async def _receive(self, socket: ClientConnection, seconds: float) -> list[dict[str, Any]]:
        async with asyncio.timeout(seconds):
            frame = loads(await socket.recv())
        return frame if isinstance(frame, list) else [frame]

    def _queue(self, *requests: int | dict[str, Any]) -> None:
        for each in requests:
            self._unsent.append(each if isinstance(each, int) else dumps({"id": _OWN, **each}))
            self._has_unsent.set()

    async def _write(self, socket: ClientConnection) -> None:
        # The reader meets the same failure, and reports it.
        with suppress(OSError, WebSocketException):
            while self._leaving is None:
                if texts := self._next_frame():
                    await socket.send(f"[{','.join(texts)}]")
                else:
                    self._has_unsent.clear()
                    await self._has_unsent.wait()

    def _next_frame(self) -> list[str]:
        texts: list[str] = []
        size = 0
        while self._unsent and len(texts) < _FRAME_MESSAGES:
            each = self._unsent[0]
            if isinstance(each, str) or each in self._requests:
                text = each if isinstance(each, str) else self._requests[each].text
                size += len(text) + 1
                if texts and size > _FRAME_BYTES:
                    break
                texts.append(text)
                if isinstance(each, int):
                    self._in_flight.add(each)
            self._unsent.popleft()
        return texts

    def _answer(self, message: dict[str, Any]) -> None:
        number = message["id"]
        self._in_flight.remove(number)
        if (request := self._requests.get(number)) is None:
            return
        if message["ok"]:
            del self._requests[number]
            if not request.reply.done():
                if request.on_result:
                    request.on_result(message["result"])
                request.reply.set_result(message.get("result"))
            return
        error = error_of(message["error"])
        # Only what a node turns down wholesale is sent again. Anything else, such as a throttled
        # order, would land behind requests that were made after it.
        wholesale = isinstance(error, NotLeader) or error.cause == "draining" or leaves_doubt(error)
        if request.attempts.note(error) and wholesale:
            self._leaving = error
        else:
            self._fail(number, error, is_reply=True)

    def _doubt_what_is_in_flight(self) -> None:
        lost, orders_follow = Lost("The connection ended before the reply"), False
        for number in sorted(self._in_flight & self._requests.keys(), reverse=True):
            request = self._requests[number]
            # Sent again, it would also cancel the orders that were placed after it.
            overtakes = orders_follow and request.op == "cancel_many"
            orders_follow |= request.op in ("place", "batch")
            if not request.attempts.note(lost) or overtakes:
                self._fail(number, lost)
        self._in_flight.clear()

    def _expire(self, number: int) -> None:
        if request := self._requests.get(number):
            error = Lost("No reply came in time") if number in self._in_flight else None
            if error:
                request.attempts.note(error)
            self._fail(number, error or self._last_failure)

    def _fail(self, number: int, error: WattbookError, *, is_reply: bool = False) -> None:
        request = self._requests.pop(number)
        told = request.attempts.verdict if is_reply else request.attempts.unanswered
        if not request.reply.done():
            request.reply.set_exception(told(error))

    def _end(self, error: WattbookError) -> None:
        self.ended = self.ended or error
        for number in list(self._requests):
            self._fail(number, self.ended)
        self.news.set()
