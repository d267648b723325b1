"""What a stream has heard: where each channel stands, the books, and unread messages."""

from collections import deque
from dataclasses import dataclass, field
from decimal import Decimal
from heapq import nlargest, nsmallest
from typing import Any

from wattbook_client._errors import SlowConsumer
from wattbook_client._models import Book, Order, Position, PublicTrade, Trade
from wattbook_client._wire import Model, read

_MODELS: dict[str, type[Model]] = {
    "fills": Trade,
    "orders": Order,
    "positions": Position,
    "trades": PublicTrade,
    "book": Book,
}


@dataclass(frozen=True, kw_only=True)
class Message:
    """All of one log entry's items for one channel."""

    channel: str
    seq: int
    data: tuple[Any, ...]
    snapshot: bool = False


@dataclass
class _Subscription:
    fields: dict[str, Any]
    quiet: bool
    # Every message up to this entry has been heard.
    seq: int


@dataclass
class _Levels:
    bids: dict[Decimal, Decimal] = field(default_factory=dict)
    asks: dict[Decimal, Decimal] = field(default_factory=dict)
    last_price: Decimal | None = None

    def apply(self, change: Book) -> None:
        self.last_price = change.last_price
        for side, levels in ((self.bids, change.bids), (self.asks, change.asks)):
            for price, quantity in levels:
                if quantity:
                    side[price] = quantity
                else:
                    side.pop(price, None)


class Feeds:
    """It does no input or output. Where the server must be asked, it gives the requests."""

    def __init__(self, backlog: int) -> None:
        self.unread: deque[Message] = deque()
        self._backlog = backlog
        self._subscriptions: dict[str, _Subscription] = {}
        # None until a snapshot comes, and whenever a change may have been missed.
        self._books: dict[str, _Levels] | None = None
        self._last_book_message = 0

    def add(self, fields: dict[str, Any], seq: int, *, quiet: bool) -> None:
        self._subscriptions[fields["channel"]] = _Subscription(
            fields, quiet, fields.get("after", seq)
        )

    def remove(self, channel: str) -> None:
        self._subscriptions.pop(channel, None)
        if channel == "book":
            self.forget_books()

    def forget_books(self) -> None:
        self._books = None

    def resumptions(self) -> list[dict[str, Any]]:
        return [self._resumption(channel) for channel in self._subscriptions]

    def hear(self, message: dict[str, Any]) -> list[dict[str, Any]]:
        """Take in a feed's message, and give any requests that it calls for."""
        channel = message.get("channel", "")
        if channel == "heartbeat":
            for name in self._subscriptions.keys() & message["channels"]:
                covered = self._subscriptions[name]
                covered.seq = max(covered.seq, message["seq"])
        if (subscription := self._subscriptions.get(channel)) is None:
            return []
        model = _MODELS.get(channel)
        heard = Message(
            channel=channel,
            seq=message["seq"],
            data=tuple(read(model, item) if model else item for item in message["data"]),
            snapshot=message.get("snapshot", False),
        )
        if channel == "book":
            if heard.snapshot:
                self._books = {}
            elif self._books is None:
                return []
            elif message["prev_seq"] != self._last_book_message:
                self.forget_books()
                return [{"op": "unsubscribe", "channel": "book"}, self._resumption("book")]
            self._last_book_message = heard.seq
            for change in heard.data:
                self._books.setdefault(change.product, _Levels()).apply(change)
        if not subscription.quiet:
            self.deliver(heard)
        subscription.seq = heard.seq
        return []

    def deliver(self, message: Message) -> None:
        if len(self.unread) >= self._backlog:
            detail = f"{self._backlog} messages were unread. Subscribe again with `after`"
            raise SlowConsumer({"cause": "client_backlog", "detail": detail})
        self.unread.append(message)

    def book(self, product: str, depth: int) -> Book | None:
        """None while the books are not known to be whole."""
        subscription = self._subscriptions.get("book")
        if subscription is None or product not in subscription.fields.get("products", [product]):
            raise ValueError(f"Subscribe to the book of {product} first")
        if self._books is None:
            return None
        levels = self._books.get(product) or _Levels()
        return Book(
            product=product,
            seq=subscription.seq,
            bids=tuple(nlargest(depth, levels.bids.items())),
            asks=tuple(nsmallest(depth, levels.asks.items())),
            last_price=levels.last_price,
        )

    def _resumption(self, channel: str) -> dict[str, Any]:
        subscription = self._subscriptions[channel]
        return {"op": "subscribe", **subscription.fields, "after": subscription.seq}
