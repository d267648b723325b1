"""Net positions by unit, day and period, and the curves that they make (Gansu Arts. 80-82)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import groupby, islice
from operator import add

import sqlalchemy as sa
from msgspec import Struct
from sqlalchemy import Connection

from events.contracts import ContractChanged, Line, Position, PositionsMoved
from events.entry import Entry
from events.products import PERIODS, POINTS_IN_PERIOD, Product
from events.rolling import Traded
from events.values import NetKwh, spread
from projections import tables
from projections.contracts import written_by
from projections.tables import number, text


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
    for event in entry.events:
        if isinstance(event, Traded):
            latest[event.maker.unit, event.maker.product] = event.maker_net_sold
            latest[event.taker.unit, event.taker.product] = event.taker_net_sold
        elif isinstance(event, PositionsMoved):
            latest.update({(each.unit, each.product): each.net_sold for each in event.positions})
    return [Position(unit, product, net_sold) for (unit, product), net_sold in latest.items()]


# A row is one period through one month, so a month's contract is one write, like a day's.
_DAYS = tuple(f"d{day:02d}" for day in range(1, 32))
POSITIONS = tables.table(
    "positions",
    text("unit", key=True),
    text("month", key=True),
    number("period", key=True),
    *map(number, _DAYS),
    sa.Index("view_positions_by_month", "month", "unit"),
)


def project(connection: Connection, entries: Sequence[Entry]) -> None:
    changes: defaultdict[tuple[str, str, int], list[int]] = defaultdict(lambda: [0] * len(_DAYS))

    def move(unit: str | None, lines: list[Line], sign: int) -> None:
        for line in lines if unit is not None else ():
            shares = iter(spread(sign * line.quantity, line.product.days))
            for month, first, count in line.product.runs:
                days = changes[unit or "", month, line.product.period]
                days[first : first + count] = map(add, days[first : first + count], shares)

    for _, _, event in tables.events_in(entries):
        if written := written_by(event):
            contract = written[0]
            previous = event.previous if isinstance(event, ContractChanged) else []
            for unit, sign in ((contract.seller, 1), (contract.buyer, -1)):
                move(unit, contract.lines, sign)
                move(unit, previous, -sign)
    rows = ((*key, *days) for key, days in changes.items())
    tables.write(connection, POSITIONS, rows, adding=_DAYS)


def find(
    connection: Connection,
    limit: int,
    after: Position | None,
    *,
    units: list[str] | None,
    day: date | None,
) -> list[Position]:
    """Positions that are not zero, by unit and then by product."""
    start = (after.unit, after.product) if after else ("", "")
    found = _positions(connection, (start[0], start[1][:7]), units, day)
    return list(islice((each for each in found if (each.unit, each.product) > start), limit))


def _positions(
    connection: Connection, start: tuple[str, str], units: list[str] | None, day: date | None
) -> Iterator[Position]:
    columns = POSITIONS.c
    key = sa.tuple_(columns.unit, columns.month)
    wanted = tables.matching_all(POSITIONS, unit=units, month=day and day.isoformat()[:7])
    months = sa.select(columns.unit, columns.month).where(*wanted).distinct()
    beyond = key >= start
    while chunk := connection.execute(months.where(beyond).order_by(*key.clauses).limit(20)).all():
        last = (chunk[-1].unit, chunk[-1].month)
        query = sa.select(POSITIONS).where(*wanted, beyond, key <= last)
        rows = connection.execute(query.order_by(*POSITIONS.primary_key)).all()
        for (unit, month), group in groupby(rows, key=lambda row: tuple(row[:2])):
            periods = list(group)
            for number_of_day in [day.day] if day else range(1, len(_DAYS) + 1):
                for row in periods:
                    if net_sold := row[2 + number_of_day]:
                        on = date.fromisoformat(f"{month}-{number_of_day:02d}")
                        yield Position(unit, Product.on(on, row.period), NetKwh(net_sold))
        beyond = key > last


def curves(connection: Connection, units: list[str], day: date) -> list[Curve]:
    columns = POSITIONS.c
    query = sa.select(columns.unit, columns.period, columns[_DAYS[day.day - 1]]).where(
        *tables.matching_all(POSITIONS, unit=units, month=day.isoformat()[:7])
    )
    hours = {unit: [0] * len(PERIODS) for unit in units}
    for unit, period, net_sold in connection.execute(query).all():
        hours[unit][period - 1] = net_sold
    return [
        Curve(
            unit,
            day,
            net_sold=[NetKwh(point) for hour in each for point in spread(hour, POINTS_IN_PERIOD)],
            hourly=[NetKwh(hour) for hour in each],
            total=NetKwh(sum(each)),
        )
        for unit, each in hours.items()
    ]
