"""Load generators. They do as little as they can, since they share the machine with the server."""

import asyncio
import re
from collections.abc import Sequence

from websockets.asyncio.client import connect

_LENGTH = re.compile(rb"content-length: ([0-9]+)", re.IGNORECASE)


def http_request(path: str, key: str, body: str) -> bytes:
    head = f"POST {path} HTTP/1.1\r\nhost: bench\r\nauthorization: Bearer {key}\r\n"
    head += f"content-type: application/json\r\ncontent-length: {len(body)}\r\n\r\n"
    return (head + body).encode()


async def over_http(port: int, requests: Sequence[bytes], connections: int) -> None:
    """Each connection has one request in flight."""
    waiting = iter(requests)

    async def one_connection() -> None:
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        for request in waiting:
            writer.write(request)
            head = await reader.readuntil(b"\r\n\r\n")
            length = _LENGTH.search(head)
            body = await reader.readexactly(int(length[1]) if length else 0)
            assert head[9:11] == b"20", head + body
        writer.close()

    await asyncio.gather(*(one_connection() for _ in range(connections)))


async def over_websocket(port: int, key: str, frames: Sequence[str], messages: int) -> None:
    """Every frame is sent without waiting, and every reply is read."""
    url = f"ws://127.0.0.1:{port}/v1/ws"
    async with connect(url, proxy=None, compression=None, max_queue=None) as socket:

        async def send() -> None:
            await socket.send(f'{{"op":"auth","key":"{key}"}}')
            for frame in frames:
                await socket.send(frame)

        sending = asyncio.create_task(send())
        answered = -1
        while answered < messages:
            frame = await socket.recv(decode=False)
            assert b'"ok":false' not in frame, frame[:500]
            answered += frame.count(b'"ok":true')
        await sending
