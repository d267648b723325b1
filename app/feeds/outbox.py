"""One connection's outgoing messages: in order, bounded, and each held until it is durable."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable

from app.core.term import Term
from app.feeds.messages import LARGEST_FRAME

# Well below the 1 MiB at which common clients refuse a frame.
_FRAME_BYTES = 256 << 10
_REPLY_BYTES = 16 << 20


class Outbox:
    def __init__(self, sequencer: Term, backlog: int, on_overflow: Callable[[], None]) -> None:
        self._sequencer = sequencer
        self._backlog = backlog
        self._on_overflow = on_overflow
        # (the entry that must be durable first, the message, whether it is a feed's)
        self._queue: deque[tuple[int, bytes, bool]] = deque()
        self._feed_bytes = 0
        self._reply_bytes = 0
        self._sending = False
        self._finishing = self._abandoned = False
        self._farewell = b""
        self._filled = asyncio.Event()
        self._sent = asyncio.Event()

    def reply(self, message: bytes) -> None:
        if not self._abandoned:
            self._queue.append((self._sequencer.market.seq, message, False))
            self._reply_bytes += len(message)
            self._filled.set()

    def publish(self, seq: int, message: bytes) -> None:
        self.check_backlog(self._feed_bytes)
        if not self._finishing:
            self._queue.append((seq, message, True))
            self._feed_bytes += len(message)
            self._filled.set()

    def check_backlog(self, unsent_bytes: int) -> None:
        # A backlog that waits for the log is our doing. Only one behind a full socket is theirs.
        if self._sending and unsent_bytes > self._backlog:
            self._on_overflow()

    def finish(self, farewell: bytes, *, with_feeds: bool) -> None:
        """Take no more of the feeds. Replies that are owed still go out, and then the farewell."""
        if not with_feeds:
            self._queue = deque(item for item in self._queue if not item[2])
            self._feed_bytes = 0
        self._farewell, self._finishing = farewell, True
        self._filled.set()

    def abandon(self) -> None:
        self._finishing = self._abandoned = True
        self._queue.clear()
        self._feed_bytes = self._reply_bytes = 0
        self._sent.set()

    async def room_for_replies(self) -> None:
        while self._reply_bytes > _REPLY_BYTES:
            await self._next_send()

    async def room_for_replay(self) -> None:
        while self._feed_bytes > min(_FRAME_BYTES, self._backlog // 2):
            await self._next_send()

    async def pump(self, send: Callable[[bytes], Awaitable[None]]) -> None:
        """Send until finished. Whatever is ready together shares a frame."""
        while self._queue or not self._finishing:
            if not self._queue:
                self._filled.clear()
                await self._filled.wait()
            elif self._queue[0][0] > self._sequencer.committed:
                await self._sequencer.durable(self._queue[0][0])
            else:
                self._sending = True
                await send(self._next_frame())
                self._sending = False
                self._sent.set()
        await self._sequencer.durable(self._sequencer.market.seq)
        await send(self._farewell)

    def _next_frame(self) -> bytes:
        queue, committed = self._queue, self._sequencer.committed
        messages: list[bytes] = []
        size = 0
        while queue and queue[0][0] <= committed and len(messages) < LARGEST_FRAME:
            if messages and size + len(queue[0][1]) > _FRAME_BYTES:
                break
            _, message, is_feed = queue.popleft()
            messages.append(message)
            size += len(message)
            if is_feed:
                self._feed_bytes -= len(message)
            else:
                self._reply_bytes -= len(message)
        return messages[0] if len(messages) == 1 else b"[%b]" % b",".join(messages)

    async def _next_send(self) -> None:
        self._sent.clear()
        await self._sent.wait()
