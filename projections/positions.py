"""Net positions by unit, day and period, and the curves that they make (Gansu Arts. 80-82)."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

import sqlalchemy as sa
from msgspec import Struct
from sqlalchemy import Connection

from events.entry import Entry
from events.products import PERIODS, POINTS_IN_PERIOD, Product
from events.values import NetKwh, spread
from matching.guards import signed
from projections import tables
from projections.tables import number, text
from projections.trades import traded_in


class Position(Struct, gc=False):
    unit: str
    product: Product
    net_sold: NetKwh


class Curve(Struct):
    """`net_sold` has the day's 96 points, and `hourly` its 24 periods. Both sum to `total`."""

    unit: str
    day: date
    net_sold: list[NetKwh]
    hourly: list[NetKwh]
    total: NetKwh


def moved_by(entry: Entry) -> list[Position]:
    """Each position that the entry changed, as it left it."""
    latest: dict[tuple[str, Product], NetKwh] = {}
    for _, _, trade in traded_in([entry]):
        latest[trade.maker.unit, trade.maker.product] = trade.maker_net_sold
        latest[trade.taker.unit, trade.taker.product] = trade.taker_net_sold
    return [Position(unit, product, net_sold) for (unit, product), net_sold in latest.items()]


_HOURS = tuple(f"h{period:02d}" for period in PERIODS)
POSITIONS = tables.table(
    "positions", text("unit", key=True), text("day", key=True), *map(number, _HOURS)
)


def project(connection: Connection, entries: Sequence[Entry]) -> None:
    changes: defaultdict[tuple[str, date], list[int]] = defaultdict(lambda: [0] * len(PERIODS))
    for _, _, trade in traded_in(entries):
        for order in (trade.maker, trade.taker):
            hours = changes[order.unit, order.product.first_day]
            hours[order.product.period - 1] += signed(order.side, trade.quantity)
    rows = ((unit, day.isoformat(), *hours) for (unit, day), hours in changes.items())
    tables.write(connection, POSITIONS, rows, adding=_HOURS)


def find(
    connection: Connection,
    limit: int,
    after: Position | None,
    *,
    units: list[str] | None,
    day: date | None,
) -> list[Position]:
    """Positions that are not zero, by unit and then by product."""
    columns = POSITIONS.c
    query = sa.select(POSITIONS).where(
        *tables.matching_all(POSITIONS, unit=units, day=day and day.isoformat()),
        sa.or_(*(columns[hour] != 0 for hour in _HOURS)),
    )
    if after is not None:
        start = (after.unit, after.product.first_day.isoformat())
        query = query.where(sa.tuple_(columns.unit, columns.day) >= start)
    found = []
    # Every row gives at least one position, except perhaps the one that the cursor is in.
    rows = connection.execute(query.order_by(columns.unit, columns.day).limit(limit + 1)).all()
    for unit, row_day, *hours in rows:
        for period, net_sold in zip(PERIODS, hours, strict=True):
            product = Product.on(date.fromisoformat(row_day), period)
            if net_sold and (after is None or (unit, product) > (after.unit, after.product)):
                found.append(Position(unit, product, NetKwh(net_sold)))
        if len(found) >= limit:
            break
    return found[:limit]


def curve(connection: Connection, unit: str, day: date) -> Curve:
    query = sa.select(*(POSITIONS.c[hour] for hour in _HOURS)).where(
        *tables.matching_all(POSITIONS, unit=unit, day=day.isoformat())
    )
    hours: Sequence[int] = connection.execute(query).first() or [0] * len(PERIODS)
    return Curve(
        unit,
        day,
        net_sold=[NetKwh(point) for hour in hours for point in spread(hour, POINTS_IN_PERIOD)],
        hourly=[NetKwh(hour) for hour in hours],
        total=NetKwh(sum(hours)),
    )
