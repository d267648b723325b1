"""Where an auditor gets a log: from its database, or from a running server."""

import asyncio
from bisect import bisect_right
from collections.abc import AsyncIterator, Coroutine, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, asynccontextmanager
from typing import Any, TypeVar

import httpx
import msgspec

from app.audit.notes import origin_of
from app.core.recovery import recover
from events.entry import decode_entry
from events.merkle import leaf_hash
from events.store import log as entries
from events.store.database import Database, Location, StoreError, closing
from matching.state import Market

T = TypeVar("T")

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


def existing_log(location: Location) -> Database:
    if location.directory is not None and not (location.directory / "log.sqlite").exists():
        raise StoreError("there is no log there")
    return location.open_log()


async def origin_at(location: Location) -> str:
    async with closing(existing_log(location)) as log:
        for first in await entries.read(log, 0, 1):
            return origin_of(leaf_hash(first))
    raise StoreError("the log is empty")


async def from_database(location: Location) -> AsyncIterator[list[bytes]]:
    """Every entry committed when the read began. It takes no lock, so the server may be running."""
    async with closing(existing_log(location)) as log:
        async for page in entries.pages(log, 0, await entries.last_seq(log)):
            yield page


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


class StoredLog(ExitStack):
    """A database's log for code that does not await, such as a job."""

    def __init__(self, location: Location) -> None:
        super().__init__()
        # A thread of its own, because a job is called from inside its worker's loop.
        self._thread = self.enter_context(ThreadPoolExecutor(1))
        self._runner = asyncio.Runner()
        self.callback(lambda: self._thread.submit(self._runner.close).result())
        self._log, self._derived = location.open_log(), location.open_derived()
        self.callback(lambda: self._wait(self._log.close()))
        self.callback(lambda: self._wait(self._derived.close()))

    def lines(self, after: int, until: int) -> Iterator[bytes]:
        while after < until:
            page = self._wait(entries.read(self._log, after, min(entries.PAGE, until - after)))
            if not page:
                raise StoreError(f"the log ends at entry {after}, before entry {until}")
            after += len(page)
            yield from page

    def last_by(self, at: int, head: int) -> int:
        """The last entry that is no later than a time, or 0."""

        def time_of(index: int) -> int:
            return decode_entry(next(self.lines(index, index + 1))).at

        return bisect_right(range(head), at, key=time_of)

    def market_after(self, seq: int) -> Market:
        return self._wait(recover(self._log, self._derived, seq)).market

    def _wait(self, work: Coroutine[Any, Any, T]) -> T:
        return self._thread.submit(self._runner.run, work).result()
