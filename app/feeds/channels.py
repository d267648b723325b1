"""What each channel says about an entry. Live messages and replayed ones both come from here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from app.feeds.messages import ChannelName
from app.gateway.routes import ANY_KEY, OVERSEERS, OWNERS, Access
from events.entry import Entry
from events.market import (
    ClockMoved,
    DayOverridden,
    DayStarted,
    Intervened,
    RulebookAdopted,
    RulebookScheduled,
)
from events.records import Event
from events.rolling import SessionClosed, SessionOpened
from matching.state import Market
from projections import depth, orders, positions, trades

_PUBLIC_EVENTS = (
    SessionOpened,
    SessionClosed,
    DayStarted,
    DayOverridden,
    ClockMoved,
    Intervened,
    RulebookScheduled,
    RulebookAdopted,
)


@dataclass(frozen=True)
class Channel:
    access: Access
    # Only `book` reads the market, which is why it alone cannot be replayed.
    items: Callable[[Market, Entry], Sequence[Any]]
    # The field of an item that subscriptions select by. "unit" also keeps it to its owner.
    topic: Literal["unit", "product"] | None = None
    # An entry with none of these in its bytes has no items, so a replay need not decode it.
    marks: tuple[bytes, ...] = (b"",)


def _market_news(market: Market, entry: Entry) -> list[Event]:
    return [event for event in entry.events if isinstance(event, _PUBLIC_EVENTS)]


def _marks(*kinds: type[Event]) -> tuple[bytes, ...]:
    return tuple(f'"{kind.__struct_config__.tag}"'.encode() for kind in kinds)


_TRADED = (b'"traded"',)

CHANNELS: dict[ChannelName, Channel] = {
    "fills": Channel(OWNERS, lambda _, entry: trades.fills_of(entry), "unit", _TRADED),
    "orders": Channel(OWNERS, lambda _, e: orders.changed_by(e.seq, e.events), "unit"),
    "positions": Channel(ANY_KEY, lambda _, entry: positions.moved_by(entry), "unit", _TRADED),
    "trades": Channel(ANY_KEY, lambda _, entry: trades.tape_of(entry), "product", _TRADED),
    "book": Channel(ANY_KEY, depth.changes, "product"),
    "market": Channel(ANY_KEY, _market_news, marks=_marks(*_PUBLIC_EVENTS)),
    "log": Channel(OVERSEERS, lambda _, entry: [entry]),
}
