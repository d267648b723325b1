"""Reading a log and its proofs from a running server."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import httpx
import msgspec

from events.store import log as entries
from events.store.database import StoreError

_RETRIES = 5


class _Problem(msgspec.Struct):
    cause: str
    detail: str


class DeclinedError(StoreError):
    def __init__(self, status: int, problem: _Problem) -> None:
        super().__init__(f"{status}: {problem.detail}")
        self.status, self.cause = status, problem.cause


class _Page(msgspec.Struct):
    items: list[msgspec.Raw]
    next: str | None


class _Head(msgspec.Struct):
    seq: int


async def from_server(url: str, key: str) -> AsyncIterator[list[bytes]]:
    async with talking_to(url, key) as client:
        head = msgspec.json.decode(await get(client, "/v1/market"), type=_Head).seq
        async for page in pages_of(client, 0, head):
            yield page


async def pages_of(client: httpx.AsyncClient, after: int, until: int) -> AsyncIterator[list[bytes]]:
    while after < until:
        path = f"/v1/log?after={after}&limit={min(entries.PAGE, until - after)}"
        page = msgspec.json.decode(await get(client, path), type=_Page)
        if not page.items:
            raise StoreError(f"the log ends at entry {after}, before entry {until}")
        after += len(page.items)
        yield [bytes(item) for item in page.items]


@asynccontextmanager
async def talking_to(url: str, key: str | None) -> AsyncIterator[httpx.AsyncClient]:
    headers = {"authorization": f"Bearer {key}"} if key else {}
    try:
        async with httpx.AsyncClient(base_url=url, headers=headers, timeout=60) as client:
            yield client
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise StoreError(str(error) or type(error).__name__) from None
    except msgspec.DecodeError:
        raise StoreError("the reply is not a Wattbook server's") from None


async def get(client: httpx.AsyncClient, path: str) -> bytes:
    reply = await client.get(path)
    for _ in range(_RETRIES):
        if reply.status_code not in (429, 503):
            break
        await asyncio.sleep(1)
        reply = await client.get(path)
    if reply.is_success:
        return reply.content
    is_problem = reply.headers.get("content-type") == "application/problem+json"
    problem = msgspec.json.decode(reply.content, type=_Problem) if is_problem else None
    raise DeclinedError(reply.status_code, problem or _Problem("", reply.reason_phrase))
