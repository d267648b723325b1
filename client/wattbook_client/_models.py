"""What the exchange says about the market, orders and holdings.

Statuses and the like are plain strings, so that a value newer than this client still reads.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from wattbook_client._wire import Model


@dataclass(frozen=True, kw_only=True)
class Session(Model):
    """Today's session of daily rolling matching, and the delivery days that it trades."""

    trading_day: date
    first_day: date
    last_day: date
    closes_at: datetime


@dataclass(frozen=True, kw_only=True)
class Market(Model):
    market: str
    now: datetime
    seq: int
    status: str
    rehearsal: bool
    session: Session | None = None


@dataclass(frozen=True, kw_only=True)
class Product(Model):
    """A range is `(lowest, highest)`."""

    product: str
    series: str
    closes_at: datetime
    first_day: date
    last_day: date
    period: int
    quantity_step: Decimal
    price_step: Decimal
    buy_range: tuple[Decimal, Decimal]
    sell_range: tuple[Decimal, Decimal]
    halted: bool
    best_bid: Decimal | None = None
    best_ask: Decimal | None = None
    last_price: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Book(Model):
    """Levels are `(price, quantity)`, best first, as of entry `seq`."""

    product: str
    seq: int
    bids: tuple[tuple[Decimal, Decimal], ...]
    asks: tuple[tuple[Decimal, Decimal], ...]
    last_price: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Headroom(Model):
    """What the limits leave. While `locked_to` is set, the other side is refused too."""

    unit: str
    product: str
    open: bool
    may_buy: Decimal
    may_sell: Decimal
    buy_bound_by: str
    sell_bound_by: str
    net_sold: Decimal
    open_buys: Decimal
    open_sells: Decimal
    locked_to: str | None = None


@dataclass(frozen=True, kw_only=True)
class Limit(Model):
    """Over its `scope` it allows `most`. `left` is None while it does not bind."""

    name: str
    side: str
    month: str
    scope: str
    most: Decimal
    used: Decimal
    binds: bool
    inputs: Mapping[str, Any]
    left: Decimal | None = None
    rule: str | None = None


@dataclass(frozen=True, kw_only=True)
class OrderTrade(Model):
    trade_id: str
    price: Decimal
    quantity: Decimal


@dataclass(frozen=True, kw_only=True)
class Order(Model):
    """The order as of entry `seq`. `trades` are those of that request or entry alone.

    `at` is when it was placed. Only `order` and `orders` give it.
    """

    order_id: str
    unit: str
    product: str
    side: str
    price: Decimal
    quantity: Decimal
    filled: Decimal
    remaining: Decimal
    status: str
    seq: int
    trades: tuple[OrderTrade, ...]
    time_in_force: str
    client_order_id: str | None = None
    expires_at: datetime | None = None
    reason: str | None = None
    at: datetime | None = None


@dataclass(frozen=True, kw_only=True)
class Timer(Model):
    unit: str
    fires_at: datetime | None = None


@dataclass(frozen=True, kw_only=True)
class Trade(Model):
    """One's own side of a trade. One that is `voided` counts nowhere."""

    trade_id: str
    seq: int
    at: datetime
    unit: str
    product: str
    side: str
    price: Decimal
    quantity: Decimal
    order_id: str
    role: str
    client_order_id: str | None = None
    voided: bool = False


@dataclass(frozen=True, kw_only=True)
class PublicTrade(Model):
    trade_id: str
    seq: int
    at: datetime
    product: str
    price: Decimal
    quantity: Decimal
    taker_side: str
    voided: bool = False


@dataclass(frozen=True, kw_only=True)
class Position(Model):
    unit: str
    product: str
    net_sold: Decimal


@dataclass(frozen=True, kw_only=True)
class Curve(Model):
    """`net_sold` has the day's 96 points, and `hourly` its 24 periods."""

    unit: str
    day: date
    net_sold: tuple[Decimal, ...]
    hourly: tuple[Decimal, ...]
    total: Decimal
