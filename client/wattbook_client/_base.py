"""A client's connections, and the general methods on which the typed ones rest."""

from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from functools import partial
from ssl import SSLContext
from typing import Any, Self, TypeVar
from urllib.parse import urlsplit
from weakref import WeakSet

from wattbook_client._errors import NotFound
from wattbook_client._http import Http, Items
from wattbook_client._models import Order
from wattbook_client._retries import Addresses, Attempts, Effect, Settings
from wattbook_client._stream import AsyncStream
from wattbook_client._trading import Trading
from wattbook_client._wire import M, given, plain, read, segment

T = TypeVar("T")

_ROUTES = {
    "place": ("POST", "/v1/orders"),
    "batch": ("POST", "/v1/orders/batch"),
    "amend": ("PATCH", "/v1/orders/{}"),
    "cancel": ("DELETE", "/v1/orders/{}"),
    "cancel_many": ("DELETE", "/v1/orders"),
    "timer": ("PUT", "/v1/orders/timer"),
}


class BaseClient(Trading):
    def __init__(
        self,
        addresses: str | Sequence[str],
        *,
        key: str | None = None,
        timeout: float = 10,
        retry_for: float = 30,
        ssl: SSLContext | None = None,
    ) -> None:
        """`timeout` is the seconds for one try, and `retry_for` those in which more may begin."""
        listed = [addresses] if isinstance(addresses, str) else addresses
        if not listed or not all(map(_is_address, listed)):
            raise ValueError(f"Give addresses such as https://exchange.example, not {addresses!r}")
        # The HTTP library would quote a bad header, key and all, in its exception.
        if key is not None and not (key.isascii() and key.isprintable() and key == key.strip()):
            raise ValueError("A key is printable ASCII, with no space or line break around it")
        self._settings = Settings(key, timeout, retry_for, ssl)
        distinct = list(dict.fromkeys(address.rstrip("/") for address in listed))
        self._http = Http(Addresses(distinct), self._settings)
        self._streams: WeakSet[AsyncStream] = WeakSet()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.aclose()

    async def aclose(self) -> None:
        """Close the connections, and any stream that is still open."""
        for stream in list(self._streams):
            await stream.aclose()
        await self._http.close()

    def stream(self, *, cancel_on_disconnect: bool = False, backlog: int = 100_000) -> AsyncStream:
        """A WebSocket, to open with `async with`. It holds up to `backlog` unread messages."""
        addresses = self._http.addresses
        stream = AsyncStream(
            Addresses(addresses.all, addresses.current),
            self._settings,
            self._look_up,
            cancel_on_disconnect=cancel_on_disconnect,
            backlog=backlog,
        )
        self._streams.add(stream)
        return stream

    async def request(
        self,
        method: str,
        path: str,
        *,
        params: Mapping[str, object] | None = None,
        json: object = None,
        content: bytes | None = None,
    ) -> Any:
        """Call any route. Gives the reply's JSON, or its bytes if it is something else."""
        if json is not None and content is not None:
            raise TypeError("Give `json` or `content`, not both")
        method = method.upper()
        effect: Effect = "read" if method in ("GET", "HEAD") else "once"
        attempts = self._attempts(f"{method} {path}", effect)
        body = plain(json) if content is None else content
        return await self._http.send(attempts, method, path, given(**params or {}), body)

    def items(self, path: str, *, params: Mapping[str, object] | None = None) -> AsyncIterator[Any]:
        """Every item of any list, as JSON."""
        return self._pages(path, given(**params or {}), lambda item: item)

    def _pages(self, path: str, query: dict[str, Any], convert: Callable[[Any], T]) -> Items[T]:
        return Items(
            lambda cursor: self.request("GET", path, params=query | given(cursor=cursor)), convert
        )

    def _list(self, model: type[M], path: str, **query: object) -> Items[M]:
        return self._pages(path, given(**query), partial(read, model))

    async def _get(self, model: type[M], path: str, **query: object) -> M:
        return read(model, await self.request("GET", path, params=query))

    async def _post(self, model: type[M], path: str, **body: object) -> M:
        return read(model, await self.request("POST", path, json=given(**body)))

    async def _command(self, attempts: Attempts, op: str, fields: dict[str, Any]) -> Any:
        method, path = _ROUTES[op]
        if "{}" in path:
            order_id = fields.get("order_id")
            order_id = (await self._look_up(fields)).order_id if order_id is None else order_id
            path = path.format(segment(order_id))
            fields = {name: fields[name] for name in fields if not name.endswith("order_id")}
        if method == "DELETE":
            return await self._http.send(attempts, method, path, query=fields)
        return await self._http.send(attempts, method, path, body=fields)

    async def _look_up(self, names: dict[str, Any]) -> Order:
        unit, name = names.get("unit"), names.get("client_order_id")
        if name is None:
            return await self._get(Order, f"/v1/orders/{segment(names['order_id'])}", unit=unit)
        found = [
            each async for each in self._list(Order, "/v1/orders", unit=unit, client_order_id=name)
        ]
        if len(found) > 1:
            raise ValueError(f"Several units have used the client order id {name}; give `unit`")
        if not found:
            detail = f"No order has the client order id {name}"
            raise NotFound({"status": 404, "cause": "unknown_order", "detail": detail})
        return found[0]


def _is_address(address: str) -> bool:
    parts = urlsplit(address)
    is_bare = not (parts.query or parts.fragment or parts.username)
    return address.startswith(("http://", "https://")) and bool(parts.hostname) and is_bare
