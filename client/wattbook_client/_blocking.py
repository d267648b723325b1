"""The sync client: the async one, run on a thread of its own.

So both have one logic, and a stream is read and kept alive while the program is busy.
"""

import asyncio
import functools
import os
import threading
import weakref
from collections.abc import (
    AsyncIterator,
    Callable,
    Coroutine,
    Iterable,
    Iterator,
    Mapping,
    Sequence,
)
from concurrent.futures import Future
from ssl import SSLContext
from typing import Any, Concatenate, ParamSpec, Self, TypeVar, cast

from wattbook_client._client import AsyncClient
from wattbook_client._errors import StreamClosed
from wattbook_client._feeds import Message
from wattbook_client._http import Items
from wattbook_client._stream import AsyncStream

P = ParamSpec("P")
T = TypeVar("T")


class _Loop:
    def __init__(self) -> None:
        self._process = os.getpid()
        self._loop = asyncio.new_event_loop()
        self._stopping = asyncio.Event()
        self.is_stopped = False
        self.thread = threading.Thread(target=self._run, name="wattbook-client", daemon=True)
        self.thread.start()

    def _run(self) -> None:
        with asyncio.Runner(loop_factory=lambda: self._loop) as runner:
            runner.run(self._stopping.wait())

    def stop(self) -> None:
        self.is_stopped = True
        self._loop.call_soon_threadsafe(self._stopping.set)

    def start(self, call: Coroutine[Any, Any, T]) -> Future[T]:
        # A thread does not survive a fork, so the call would wait for ever.
        if self.is_stopped or os.getpid() != self._process:
            call.close()
            raise RuntimeError("The client is closed, or was made in another process")
        return asyncio.run_coroutine_threadsafe(call, self._loop)

    def finish(self, call: Coroutine[Any, Any, T]) -> T:
        if threading.current_thread() is self.thread:
            call.close()
            raise RuntimeError("A future's callback runs on the client's thread, and cannot wait")
        future = self.start(call)
        try:
            return future.result()
        finally:
            # After Ctrl-C, an order must not go on being retried.
            future.cancel()


class _Facade:
    _loop: _Loop
    _inner: Any


def _bound(method: Callable[..., T], owner: _Facade, args: object, kwargs: object) -> T:
    return method(owner._inner, *_copied(args), **_copied(kwargs))


def _copied(value: object) -> Any:
    """Taken on the caller's thread: a list may change later, and a generator may use the client."""
    if isinstance(value, Mapping):
        return {name: _copied(item) for name, item in value.items()}
    if isinstance(value, Iterable) and not isinstance(value, (str, bytes, bytearray)):
        return [_copied(item) for item in value]
    return value


def _blocking(
    method: Callable[Concatenate[Any, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate[_Facade, P], T]:
    @functools.wraps(method)
    def call(self: _Facade, /, *args: P.args, **kwargs: P.kwargs) -> T:
        return self._loop.finish(_bound(method, self, args, kwargs))

    return call


def _pipelined(
    method: Callable[Concatenate[Any, P], Coroutine[Any, Any, T]],
) -> Callable[Concatenate[_Facade, P], Future[T]]:
    @functools.wraps(method)
    def call(self: _Facade, /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        return self._loop.start(_bound(method, self, args, kwargs))

    return call


def _paging(
    method: Callable[Concatenate[Any, P], AsyncIterator[T]],
) -> Callable[Concatenate[_Facade, P], Iterator[T]]:
    @functools.wraps(method)
    def call(self: _Facade, /, *args: P.args, **kwargs: P.kwargs) -> Iterator[T]:
        return _each(self, cast(Items[T], method(self._inner, *args, **kwargs)))

    return call


def _each(owner: _Facade, items: Items[T]) -> Iterator[T]:
    while owner._loop.finish(items.fill()):
        while items.ready:
            yield items.ready.popleft()


class Stream(_Facade):
    """Made by `Client.stream`. Iterate over it for the messages of all its channels.

    An order command returns a future at once, and commands are decided in the order of the calls.
    """

    _inner: AsyncStream

    def __init__(self, client: "Client", inner: AsyncStream) -> None:
        # Held, because the loop ends with its client.
        self._client = client
        self._loop, self._inner = client._loop, inner

    def __enter__(self) -> Self:
        self._loop.finish(self._inner.__aenter__())
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if not self._loop.is_stopped:
            self._loop.finish(self._inner.aclose())

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Message:
        try:
            return cast(Message, self.receive())
        except StreamClosed:
            raise StopIteration from None

    subscribe = _blocking(AsyncStream.subscribe)
    unsubscribe = _blocking(AsyncStream.unsubscribe)
    receive = _blocking(AsyncStream.receive)
    book = _blocking(AsyncStream.book)

    place = _pipelined(AsyncStream.place)
    place_batch = _pipelined(AsyncStream.place_batch)
    amend = _pipelined(AsyncStream.amend)
    cancel = _pipelined(AsyncStream.cancel)
    cancel_all = _pipelined(AsyncStream.cancel_all)
    set_timer = _pipelined(AsyncStream.set_timer)


class Client(_Facade):
    """The exchange at one address, or at whichever of several answers. Threads may share it."""

    _inner: AsyncClient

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
        self._inner = AsyncClient(addresses, key=key, timeout=timeout, retry_for=retry_for, ssl=ssl)
        self._loop = _Loop()
        self._stop = weakref.finalize(self, self._loop.stop)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connections, and any stream that is still open."""
        if not self._loop.is_stopped:
            self._loop.finish(self._inner.aclose())
            self._stop()
            self._loop.thread.join()

    def stream(self, *, cancel_on_disconnect: bool = False, backlog: int = 100_000) -> Stream:
        """A WebSocket, to open in a `with` block. It holds up to `backlog` unread messages."""
        inner = self._inner.stream(cancel_on_disconnect=cancel_on_disconnect, backlog=backlog)
        return Stream(self, inner)

    request = _blocking(AsyncClient.request)
    items = _paging(AsyncClient.items)

    place = _blocking(AsyncClient.place)
    place_batch = _blocking(AsyncClient.place_batch)
    amend = _blocking(AsyncClient.amend)
    cancel = _blocking(AsyncClient.cancel)
    cancel_all = _blocking(AsyncClient.cancel_all)
    set_timer = _blocking(AsyncClient.set_timer)

    market = _blocking(AsyncClient.market)
    products = _paging(AsyncClient.products)
    book = _blocking(AsyncClient.book)
    tape = _paging(AsyncClient.tape)
    headroom = _paging(AsyncClient.headroom)
    limits = _blocking(AsyncClient.limits)
    order = _blocking(AsyncClient.order)
    orders = _paging(AsyncClient.orders)
    trades = _paging(AsyncClient.trades)
    positions = _paging(AsyncClient.positions)
    curve = _blocking(AsyncClient.curve)
    contract = _blocking(AsyncClient.contract)
    contracts = _paging(AsyncClient.contracts)
    series = _blocking(AsyncClient.series)
    all_series = _paging(AsyncClient.all_series)
    results = _paging(AsyncClient.results)
    bid = _blocking(AsyncClient.bid)
    bids = _paging(AsyncClient.bids)
    withdraw_bids = _blocking(AsyncClient.withdraw_bids)
    post_listing = _blocking(AsyncClient.post_listing)
    listings = _paging(AsyncClient.listings)
    withdraw_listing = _blocking(AsyncClient.withdraw_listing)
    propose_deal = _blocking(AsyncClient.propose_deal)
    deals = _paging(AsyncClient.deals)
    confirm_deal = _blocking(AsyncClient.confirm_deal)
    reject_deal = _blocking(AsyncClient.reject_deal)
    statements = _paging(AsyncClient.statements)
    verifier_key = _blocking(AsyncClient.verifier_key)
    receipt = _blocking(AsyncClient.receipt)
