"""The two things that can happen to an open order: it trades, or it closes."""

from events.rolling import Closure, OrderClosed, Traded
from events.values import Kwh, NetKwh, Price, divide
from matching.guards import signed
from matching.rolling.book import Book, Order
from matching.state import Market
from matching.turn import Turn


def cross(turn: Turn, book: Book, taker: Order) -> None:
    """Trade against the other side, by price and then by time, for as long as quotes meet."""
    market, others = turn.market, book.opposite[taker.side]
    while taker.filled < taker.quantity and (maker := others.first_within(taker.price)):
        quantity = Kwh(min(taker.remaining, maker.remaining))
        turn.emit(
            Traded(
                trade_id=f"T{market.trade_count + 1}",
                price=_trade_price(market, maker, taker),
                quantity=quantity,
                maker=maker.state(quantity),
                taker=taker.state(quantity),
                maker_net_sold=_net_sold_after(market, maker, quantity),
                taker_net_sold=_net_sold_after(market, taker, quantity),
            )
        )


def close(turn: Turn, order: Order, reason: Closure) -> None:
    turn.emit(OrderClosed(order.state(), reason))


def _trade_price(market: Market, maker: Order, taker: Order) -> Price:
    """The mean of the two quotes (Gansu Art. 60), or the earlier one (Jilin Art. 94)."""
    if market.rulebook.rolling.trade_price == "mean":
        return Price(divide(maker.price + taker.price, 2))
    return maker.price


def _net_sold_after(market: Market, order: Order, quantity: int) -> NetKwh:
    exposure = market.units[order.unit].exposures[order.product]
    return NetKwh(exposure.net_sold + signed(order.side, quantity))
