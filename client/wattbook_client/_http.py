"""Requests over HTTP, and lists that fetch their own pages."""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable, Mapping
from typing import Any, Generic, Self, TypeVar

import httpx

from wattbook_client._errors import APIError, BadReply, Unreachable, WattbookError, error_of
from wattbook_client._retries import Addresses, Attempts, Lost, Settings
from wattbook_client._wire import dumps, loads

T = TypeVar("T")

_NEVER_LEFT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.PoolTimeout, httpx.ProxyError)
# Shorter than a server's, so that no command is sent on a connection that is just being closed.
_IDLE_SECONDS = 4


class Http:
    def __init__(self, addresses: Addresses, settings: Settings) -> None:
        self.addresses = addresses
        self._pool = httpx.AsyncClient(
            headers={"authorization": f"Bearer {settings.key}"} if settings.key else {},
            timeout=settings.timeout,
            verify=settings.ssl or True,
            limits=httpx.Limits(max_connections=100, keepalive_expiry=_IDLE_SECONDS),
        )

    async def close(self) -> None:
        await self._pool.aclose()

    async def send(
        self,
        attempts: Attempts,
        method: str,
        path: str,
        query: Mapping[str, Any] | None = None,
        body: Any = None,
    ) -> Any:
        """`body` is JSON, or a file's bytes."""
        # Anything else could change the host that the key is sent to.
        if not path.startswith("/"):
            raise ValueError(f"A path starts with a slash, as in /v1/market, not {path!r}")
        headers = {}
        if body is not None and not isinstance(body, bytes):
            body, headers = dumps(body).encode(), {"content-type": "application/json"}
        while True:
            address = self.addresses.current
            url = httpx.URL(address + path)
            url = url.copy_merge_params(query) if query else url
            try:
                request = self._pool.build_request(method, url, content=body, headers=headers)
                return await self._send_once(request, address)
            except WattbookError as error:
                pause = attempts.pause_after(error, self.addresses, address)
            await asyncio.sleep(pause)

    async def _send_once(self, request: httpx.Request, address: str) -> Any:
        try:
            reply = await self._pool.send(request)
        except _NEVER_LEFT as error:
            raise Unreachable(f"Cannot connect to {address}: {error!r}") from error
        except httpx.RequestError as error:
            raise Lost(f"No reply from {address}: {error!r}") from error
        media_type = reply.headers.get("content-type", "").partition(";")[0]
        if reply.is_success:
            return loads(reply.content) if media_type == "application/json" else reply.content
        raise _refusal(reply, media_type)


def _refusal(reply: httpx.Response, media_type: str) -> APIError:
    """A proxy's error page has a status, and no code."""
    problem = {"status": reply.status_code, "detail": f"{reply.status_code} {reply.reason_phrase}"}
    if media_type == "application/problem+json" and reply.content:
        problem |= loads(reply.content)
    return error_of(problem, reply.headers.get("retry-after"))


class Items(Generic[T]):
    """A page is fetched only when the one before it is used up."""

    def __init__(
        self, fetch: Callable[[str | None], Awaitable[Any]], convert: Callable[[Any], T]
    ) -> None:
        self._fetch = fetch
        self._convert = convert
        self._cursor: str | None = None
        self._has_more = True
        self.ready: deque[T] = deque()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> T:
        if not await self.fill():
            raise StopAsyncIteration
        return self.ready.popleft()

    async def fill(self) -> bool:
        """Whether anything is `ready`, after fetching if need be."""
        while not self.ready and self._has_more:
            page = await self._fetch(self._cursor)
            if not isinstance(page, dict) or "items" not in page:
                raise BadReply("The reply is not a list")
            self.ready.extend([self._convert(item) for item in page["items"]])
            self._cursor = page.get("next")
            self._has_more = self._cursor is not None
        return bool(self.ready)
