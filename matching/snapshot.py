"""The market as bytes, and back. A snapshot only saves time: any doubt about one discards it."""

from datetime import date
from operator import attrgetter

from msgspec import Struct

from events.codec import decode, encode
from events.instants import Instant
from events.members import KeyGrant, UnitEnrolled
from events.products import Product
from events.rolling import OrderState, SessionOpened
from events.rulebook import Rulebook
from events.values import Price
from matching.calendar import Calendar
from matching.rolling.applying import open_session, track
from matching.rolling.book import Order
from matching.state import Exposure, Market, Placement, Unit

# Raise it with any change to the shapes below, or to what an applier does.
VERSION = 1


class _SavedOrder(Struct, array_like=True, gc=False):
    state: OrderState
    connection: str | None
    priority: int


class _SavedUnit(Struct, forbid_unknown_fields=True):
    profile: UnitEnrolled
    suspended: bool
    order_count: int
    orders: list[_SavedOrder]
    placements: dict[str, Placement]
    exposures: list[tuple[Product, Exposure]]


class _SavedMarket(Struct, forbid_unknown_fields=True):
    rulebook: Rulebook
    next_rulebook: Rulebook | None
    seq: int
    now: Instant
    day: date
    calendar: Calendar
    halted: bool
    keys: dict[str, KeyGrant]
    session: SessionOpened | None
    last_session_day: date
    trade_count: int
    priority_count: int
    timers: dict[str, Instant]


class _Snapshot(Struct, forbid_unknown_fields=True):
    market: _SavedMarket
    units: list[_SavedUnit]
    last_prices: list[tuple[Product, Price]]
    committed: list[tuple[Product, dict[str, int]]]


_COPIED = _SavedMarket.__struct_fields__


def dump(market: Market) -> bytes:
    """Equal markets give equal bytes."""
    return encode(
        _Snapshot(
            market=_SavedMarket(*(getattr(market, name) for name in _COPIED)),
            units=[_save_unit(unit) for unit in market.units.values()],
            last_prices=list(market.last_prices.items()),
            committed=[(p, book.committed) for p, book in market.books.items() if book.committed],
        )
    )


def load(data: bytes) -> Market:
    saved = decode(data, _Snapshot)
    market = Market(**{name: getattr(saved.market, name) for name in _COPIED})
    market.last_prices = dict(saved.last_prices)
    if market.session is not None:
        open_session(market, market.session)
    for product, committed in saved.committed:
        market.books[product].committed = committed
    market.units = {unit.profile.unit: _load_unit(unit) for unit in saved.units}
    orders = [order for unit in market.units.values() for order in unit.orders.values()]
    for order in sorted(orders, key=attrgetter("priority")):
        track(market, market.books[order.product], order)
    return market


def _save_unit(unit: Unit) -> _SavedUnit:
    return _SavedUnit(
        profile=unit.profile,
        suspended=unit.suspended,
        order_count=unit.order_count,
        orders=[_SavedOrder(o.state(), o.connection, o.priority) for o in unit.orders.values()],
        placements=unit.placements,
        exposures=list(unit.exposures.items()),
    )


def _load_unit(saved: _SavedUnit) -> Unit:
    unit = Unit(saved.profile)
    unit.suspended, unit.order_count = saved.suspended, saved.order_count
    unit.placements, unit.exposures = saved.placements, dict(saved.exposures)
    for order in saved.orders:
        unit.orders[order.state.order_id] = Order.of(
            order.state, unit.id, order.connection, order.priority
        )
    return unit
