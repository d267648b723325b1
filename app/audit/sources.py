"""Where an auditor gets a log: from its database, or from a running server."""

import asyncio
from collections.abc import AsyncIterator

import httpx
import msgspec

from events.store import log as entries
from events.store.database import Location, StoreError, closing

_RETRIES = 5


class _Page(msgspec.Struct):
    items: list[msgspec.Raw]
    next: str | None


class _Head(msgspec.Struct):
    seq: int


async def from_database(location: Location) -> AsyncIterator[list[bytes]]:
    """Every entry committed when the read began. It takes no lock, so the server may be running."""
    if location.directory is not None and not (location.directory / "log.sqlite").exists():
        raise StoreError("there is no log there")
    async with closing(location.open_log()) as log:
        async for page in entries.pages(log, 0, await entries.last_seq(log)):
            yield page


async def from_server(url: str, key: str) -> AsyncIterator[list[bytes]]:
    headers = {"authorization": f"Bearer {key}"}
    try:
        async with httpx.AsyncClient(base_url=url, headers=headers, timeout=60) as client:
            head = msgspec.json.decode(await _get(client, "/v1/market"), type=_Head).seq
            after = 0
            while after < head:
                path = f"/v1/log?after={after}&limit={min(entries.PAGE, head - after)}"
                page = msgspec.json.decode(await _get(client, path), type=_Page)
                if not page.items:
                    raise StoreError(f"the log ends at entry {after}, before entry {head}")
                after += len(page.items)
                yield [bytes(item) for item in page.items]
    except (httpx.HTTPError, httpx.InvalidURL, UnicodeError) as error:
        raise StoreError(str(error) or type(error).__name__) from None
    except msgspec.DecodeError:
        raise StoreError("the reply is not a Wattbook server's") from None


async def _get(client: httpx.AsyncClient, path: str) -> bytes:
    reply = await client.get(path)
    for _ in range(_RETRIES):
        if reply.status_code not in (429, 503):
            break
        await asyncio.sleep(1)
        reply = await client.get(path)
    if reply.is_success:
        return reply.content
    is_problem = reply.headers.get("content-type") == "application/problem+json"
    detail = reply.json()["detail"] if is_problem else reply.reason_phrase
    raise StoreError(f"{reply.status_code}: {detail}")
