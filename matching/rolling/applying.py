"""How each event of rolling matching changes the market."""

from events.instants import days_between
from events.products import PERIODS, Product
from events.rolling import (
    OrderAccepted,
    OrderAmended,
    OrderClosed,
    OrderRepeated,
    SessionClosed,
    SessionOpened,
    TimerFired,
    TimerSet,
    Traded,
)
from matching.guards import signed
from matching.rolling.book import Book, Order
from matching.state import Fill, Market, Placement, Unit
from matching.turn import applies, leaves_no_state

leaves_no_state(OrderRepeated)


@applies(SessionOpened)
def open_session(market: Market, event: SessionOpened) -> None:
    market.session, market.last_session_day = event, event.trading_day
    for day in days_between(event.first_day, event.last_day):
        for period in PERIODS:
            market.books[Product.on(day, period)] = Book(market.rulebook.quotes, event.trading_day)


@applies(SessionClosed)
def close_session(market: Market, event: SessionClosed) -> None:
    market.session = None
    market.books.clear()


@applies(OrderAccepted)
def accept_order(market: Market, event: OrderAccepted) -> None:
    new = event.order
    unit, book = market.units[new.unit], market.books[new.product]
    unit.order_count += 1
    market.priority_count += 1
    order = Order.of(new, unit.id, event.connection, market.priority_count)
    unit.orders[order.order_id] = order
    track(market, book, order)
    _commit(book, unit, order, new.quantity)
    if new.client_order_id is not None:
        unit.placements[new.client_order_id] = Placement(
            new.order_id,
            market.seq,
            book.trading_day,
            new.product,
            new.side,
            new.price,
            new.quantity,
            new.time_in_force,
            new.expires_at,
        )


@applies(OrderAmended)
def amend_order(market: Market, event: OrderAmended) -> None:
    amended = event.order
    unit, book = market.units[amended.unit], market.books[amended.product]
    order = unit.orders[amended.order_id]
    _commit(book, unit, order, amended.quantity - order.quantity)
    if event.keeps_place:
        book.ladders[order.side].shrink(order.price, order.quantity - amended.quantity)
        order.quantity = amended.quantity
        return
    _untrack(market, book, order)
    market.priority_count += 1
    order.price, order.quantity = amended.price, amended.quantity
    order.priority = market.priority_count
    track(market, book, order)


@applies(OrderClosed)
def close_order(market: Market, event: OrderClosed) -> None:
    closed = event.order
    unit, book = market.units[closed.unit], market.books[closed.product]
    order = unit.orders.pop(closed.order_id)
    _commit(book, unit, order, order.filled - order.quantity)
    _untrack(market, book, order)
    if event.reason == "unfilled" and (placement := _placed_just_now(market, unit, order)):
        placement.cancelled = True


@applies(Traded)
def trade(market: Market, event: Traded) -> None:
    product = event.maker.product
    book = market.books[product]
    market.trade_count += 1
    market.last_prices[product] = event.price
    for party in (event.maker, event.taker):
        unit = market.units[party.unit]
        order, exposure = unit.orders[party.order_id], unit.exposures[product]
        exposure.net_sold += signed(order.side, event.quantity)
        if order.side == "sell":
            exposure.open_sells -= event.quantity
        else:
            exposure.open_buys -= event.quantity
        order.filled = party.filled
        if order.time_in_force == "day":
            book.ladders[order.side].shrink(order.price, event.quantity)
        if order.filled == order.quantity:
            del unit.orders[order.order_id]
            _untrack(market, book, order)
        if party is event.taker and (placement := _placed_just_now(market, unit, order)):
            if placement.fills is None:
                placement.fills = []
            placement.fills.append(Fill(event.trade_id, event.price, event.quantity))


@applies(TimerSet)
def set_timer(market: Market, event: TimerSet) -> None:
    if event.fires_at is None:
        market.timers.pop(event.unit, None)
    else:
        market.timers[event.unit] = event.fires_at
        market.quiet_until = min(market.quiet_until, event.fires_at)


@applies(TimerFired)
def fire_timer(market: Market, event: TimerFired) -> None:
    del market.timers[event.unit]


def track(market: Market, book: Book, order: Order) -> None:
    """Enter an open order in its queue and in the indexes that can end it."""
    # Other orders end within their own entry, so they never join a queue.
    if order.time_in_force != "day":
        return
    book.ladders[order.side].add(order)
    if order.expires_at is not None:
        market.expiries.add((order.expires_at, order.priority, order.unit, order.order_id))
        market.quiet_until = min(market.quiet_until, order.expires_at)
    if order.connection is not None:
        market.connections[order.connection] = market.connections.get(order.connection, 0) + 1


def _untrack(market: Market, book: Book, order: Order) -> None:
    if order.time_in_force != "day":
        return
    book.ladders[order.side].remove(order)
    if order.expires_at is not None:
        market.expiries.remove((order.expires_at, order.priority, order.unit, order.order_id))
    if order.connection is not None:
        market.connections[order.connection] -= 1
        if not market.connections[order.connection]:
            del market.connections[order.connection]


def _commit(book: Book, unit: Unit, order: Order, quantity: int) -> None:
    """Count more, or less, of an order against its unit's limits and direction."""
    exposure = unit.exposure(order.product)
    if order.side == "sell":
        exposure.open_sells += quantity
    else:
        exposure.open_buys += quantity
        quantity = -quantity
    book.committed[unit.identity] = book.committed.get(unit.identity, 0) + quantity


def _placed_just_now(market: Market, unit: Unit, order: Order) -> Placement | None:
    placement = unit.placements.get(order.client_order_id or "")
    return placement if placement is not None and placement.seq == market.seq else None
