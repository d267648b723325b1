"""Load generators. They do as little as they can, since they share the machine with the server."""

import asyncio
import re
import time
from collections import deque
from collections.abc import Callable, Coroutine, Mapping, Sequence
from typing import Any, TypeVar, cast

import uvloop
from websockets.frames import Frame, Opcode

T = TypeVar("T")
P = TypeVar("P", bound=asyncio.Protocol)

CONNECTIONS = 64

_PATIENCE_SECONDS = 600
_LENGTH = re.compile(rb"content-length: ([0-9]+)", re.IGNORECASE)
_UPGRADE = (
    b"GET /v1/ws HTTP/1.1\r\nhost: bench\r\nupgrade: websocket\r\nconnection: upgrade\r\n"
    b"sec-websocket-key: d2F0dGJvb2stYmVuY2htaw==\r\nsec-websocket-version: 13\r\n\r\n"
)


def run(load: Coroutine[Any, Any, T]) -> T:
    return uvloop.run(asyncio.wait_for(load, _PATIENCE_SECONDS))


def http_request(path: str, key: str, body: str) -> bytes:
    head = f"POST {path} HTTP/1.1\r\nhost: bench\r\nauthorization: Bearer {key}\r\n"
    head += f"content-type: application/json\r\ncontent-length: {len(body)}\r\n\r\n"
    return (head + body).encode()


def text_frame(text: str) -> bytes:
    return Frame(Opcode.TEXT, text.encode()).serialize(mask=True)


class _Line(asyncio.Protocol):
    """`outcome` fails as soon as any line that shares it does."""

    def __init__(self, outcome: "asyncio.Future[None]") -> None:
        self._outcome = outcome
        self._unread = b""

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self.transport = cast(asyncio.Transport, transport)

    def connection_lost(self, exc: Exception | None) -> None:
        self.fail(f"the server closed a connection ({exc})")

    def fail(self, why: object) -> None:
        if not self._outcome.done():
            self._outcome.set_exception(AssertionError(why))


class _HttpLine(_Line):
    due = 0.0

    def __init__(
        self, outcome: "asyncio.Future[None]", on_reply: Callable[["_HttpLine", bytes], None]
    ) -> None:
        super().__init__(outcome)
        self._on_reply = on_reply

    def data_received(self, data: bytes) -> None:
        head, _, body = (reply := self._unread + data).partition(b"\r\n\r\n")
        length = _LENGTH.search(head)
        if length is None or len(body) < int(length[1]):
            self._unread = reply
        elif head[9:11] == b"20":
            self._unread = b""
            self._on_reply(self, body)
        else:
            self.fail(reply)


class WebSocketLine(_Line):
    """Signs in, and then hands each text frame to `on_frame`."""

    def __init__(
        self, outcome: "asyncio.Future[None]", key: str, on_frame: Callable[[bytes], None]
    ) -> None:
        super().__init__(outcome)
        self.signed_in = asyncio.Event()
        self._key = key
        self._on_frame = on_frame
        self._is_upgraded = False

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        self.transport.write(_UPGRADE)

    def data_received(self, data: bytes) -> None:
        data, at = self._unread + data, 0
        if not self._is_upgraded and data.endswith(b"\r\n\r\n"):
            self._is_upgraded, at = True, len(data)
            self.transport.write(text_frame(f'{{"op":"auth","key":"{self._key}"}}'))
        while self._is_upgraded and at + 2 <= len(data):
            size, start = data[at + 1], at + 2
            if size >= 126:
                start += 2 if size == 126 else 8
                size = int.from_bytes(data[at + 2 : start])
            if start + size > len(data):
                break
            self._read(data[at] & 0xF, data[start : start + size])
            at = start + size
        self._unread = data[at:]

    def _read(self, opcode: int, payload: bytes) -> None:
        if opcode == Opcode.PING:
            self.transport.write(Frame(Opcode.PONG, payload).serialize(mask=True))
        elif opcode != Opcode.TEXT or b'"error"' in payload:
            self.fail(payload[:500])
        elif self.signed_in.is_set():
            self._on_frame(payload)
        else:
            self.signed_in.set()


async def connect(port: int, line: P) -> P:
    await asyncio.get_running_loop().create_connection(lambda: line, "127.0.0.1", port)
    return line


async def _finish(outcome: "asyncio.Future[None]", lines: Sequence[_Line]) -> None:
    try:
        await outcome
    finally:
        for line in lines:
            line.transport.close()


def over_http(port: int, requests: Sequence[bytes]) -> tuple[float, list[bytes]]:
    """The seconds taken, and the replies. Each connection has one request in flight."""
    waiting, replies = iter(requests), list[bytes]()

    async def send_all() -> float:
        outcome = asyncio.get_running_loop().create_future()

        def on_reply(line: _HttpLine, body: bytes) -> None:
            replies.append(body)
            if request := next(waiting, None):
                line.transport.write(request)
            elif len(replies) == len(requests):
                outcome.set_result(None)

        lines = [await connect(port, _HttpLine(outcome, on_reply)) for _ in range(CONNECTIONS)]
        started = time.perf_counter()
        for line, request in zip(lines, waiting, strict=False):
            line.transport.write(request)
        await _finish(outcome, lines)
        return time.perf_counter() - started

    return run(send_all()), replies


async def steadily(
    port: int, requests: Sequence[bytes], a_second: float
) -> tuple[list[float], list[bytes]]:
    """Each request's wait, and the replies.

    The loop is open: a wait counts from when the request was due, even if no connection was free.
    """
    outcome = asyncio.get_running_loop().create_future()
    waits, replies = list[float](), list[bytes]()
    due: deque[tuple[float, bytes]] = deque()
    idle: deque[_HttpLine] = deque()

    def send_due() -> None:
        while idle and due:
            line = idle.popleft()
            line.due, request = due.popleft()
            line.transport.write(request)

    def on_reply(line: _HttpLine, body: bytes) -> None:
        waits.append(time.perf_counter() - line.due)
        replies.append(body)
        idle.append(line)
        send_due()
        if len(waits) == len(requests):
            outcome.set_result(None)

    lines = [await connect(port, _HttpLine(outcome, on_reply)) for _ in range(CONNECTIONS)]
    idle += lines
    started, count = time.perf_counter(), 0
    while count < len(requests) and not outcome.done():
        # The loop's timers are good to a millisecond, so requests fall due on that beat.
        await asyncio.sleep(0.001)
        now = time.perf_counter()
        while count < len(requests) and (moment := started + count / a_second) <= now:
            due.append((min(now, moment + 0.001), requests[count]))
            count += 1
        send_due()
    await _finish(outcome, lines)
    return waits, replies


def over_websockets(port: int, frames: Mapping[str, bytes], messages: int) -> float:
    """The seconds taken. Each key sends its frames without waiting, and every reply is read."""
    unanswered = messages

    async def send_all() -> float:
        outcome = asyncio.get_running_loop().create_future()

        def on_frame(frame: bytes) -> None:
            nonlocal unanswered
            unanswered -= frame.count(b'"ok":true')
            if not unanswered and not outcome.done():
                outcome.set_result(None)

        lines = [await connect(port, WebSocketLine(outcome, key, on_frame)) for key in frames]
        for line in lines:
            await line.signed_in.wait()
        started = time.perf_counter()
        for line, own in zip(lines, frames.values(), strict=True):
            line.transport.write(own)
        await _finish(outcome, lines)
        return time.perf_counter() - started

    return run(send_all())
