"""A plain exchange that is easy to believe: one list of orders, and every figure counted afresh."""

import copy
from dataclasses import dataclass, field

SIGN = {"sell": 1, "buy": -1}


@dataclass
class Order:
    id: str
    unit: str
    product: str
    side: str
    price: int
    quantity: int
    expires_at: int | None
    filled: int = 0
    open: bool = True

    @property
    def remaining(self):
        return self.quantity - self.filled if self.open else 0


@dataclass
class Reference:
    mean_price: bool
    # unit -> (identity, least net sold, most net sold)
    units: dict
    # Today's, in time priority.
    orders: list = field(default_factory=list)
    earlier: list = field(default_factory=list)

    def of(self, unit, product, orders):
        return [order for order in orders if (order.unit, order.product) == (unit, product)]

    def net_sold(self, unit, product):
        mine = self.of(unit, product, self.earlier + self.orders)
        return sum(SIGN[order.side] * order.filled for order in mine)

    def headroom(self, unit, product, side):
        _, least, most = self.units[unit]
        net = self.net_sold(unit, product)
        waiting = sum(o.remaining for o in self.of(unit, product, self.orders) if o.side == side)
        return (most - net if side == "sell" else net - least) - waiting

    def refusal(self, order):
        for other in self.orders:
            same = self.units[other.unit][0] == self.units[order.unit][0]
            opposed = other.product == order.product and other.side != order.side
            if same and opposed and (other.open or other.filled):
                return "direction_locked"
        if order.quantity > self.headroom(order.unit, order.product, order.side):
            return "limit_exceeded"
        return None

    def enter(self, terms, time_in_force):
        """Gives the trades, as (maker, taker, price, quantity)."""
        order = Order(self._next_id(terms["unit"]), **terms)
        self.orders.append(order)
        enough = sum(maker.remaining for maker in self._makers(order)) >= order.quantity
        trades = self._cross(order) if enough or time_in_force in ("day", "ioc") else []
        if time_in_force != "day":
            order.open = False
        return trades

    def place(self, terms, time_in_force):
        refusal = self.refusal(Order("", **terms))
        return (refusal, []) if refusal else (None, self.enter(terms, time_in_force))

    def place_together(self, mode, batch):
        trial = copy.deepcopy(self)
        for terms, _ in batch:
            if refusal := trial.refusal(Order("", **terms)):
                return refusal, []
            trial.orders.append(Order("", **terms))
        if mode == "all_filled":
            trial = copy.deepcopy(self)
            traded = sum(trade[3] for terms, _ in batch for trade in trial.enter(terms, "ioc"))
            if traded < sum(terms["quantity"] for terms, _ in batch):
                for terms, _ in batch:
                    self.orders.append(Order(self._next_id(terms["unit"]), **terms, open=False))
                return None, []
        return None, [trade for terms, lasts in batch for trade in self.enter(terms, lasts)]

    def amend(self, order, price, quantity):
        if not order.open:
            return "order_not_open", []
        if quantity - order.quantity > max(0, self.headroom(order.unit, order.product, order.side)):
            return "limit_exceeded", []
        if quantity <= order.filled:
            order.open = False
            return None, []
        if price != order.price or quantity > order.quantity:
            self.orders.remove(order)
            self.orders.append(order)
        order.price, order.quantity = price, quantity
        return None, self._cross(order)

    def cancel(self, order):
        was_open, order.open = order.open, False
        return None if was_open else "order_not_open"

    def expire(self, now):
        for order in self.orders:
            if order.expires_at is not None and order.expires_at <= now:
                order.open = False

    def close_session(self):
        for order in self.orders:
            order.open = False
        self.earlier += self.orders
        self.orders = []

    def levels(self, product, side):
        resting = [o for o in self.orders if o.open and (o.product, o.side) == (product, side)]
        prices = sorted({order.price for order in resting}, reverse=side == "buy")
        return [(p, sum(o.remaining for o in resting if o.price == p)) for p in prices]

    def _next_id(self, unit):
        return f"{unit}-{1 + sum(order.unit == unit for order in self.earlier + self.orders)}"

    def _makers(self, taker):
        sign = SIGN[taker.side]
        makers = [
            order
            for order in self.orders
            if order.open
            and order.product == taker.product
            and order.side != taker.side
            and sign * order.price >= sign * taker.price
        ]
        return sorted(makers, key=lambda order: -sign * order.price)

    def _cross(self, taker):
        trades = []
        for maker in self._makers(taker):
            if quantity := min(maker.remaining, taker.remaining):
                price = (maker.price + taker.price) // 2 if self.mean_price else maker.price
                trades.append((maker.id, taker.id, price, quantity))
                for order in (maker, taker):
                    order.filled += quantity
                    order.open = order.filled < order.quantity
        return trades
