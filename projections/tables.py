"""What the projected tables share: their catalogue, their ordering, and writing in bulk."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any, Generic, TypeVar

import sqlalchemy as sa
from sqlalchemy import Connection
from sqlalchemy.ext.compiler import compiles

from events.entry import Entry
from events.records import Event
from events.rolling import AmendOrder, CancelOrder, PlaceBatch, PlaceOrder

T = TypeVar("T")

METADATA = sa.MetaData()
# Marks a table as disposable, to people and to the rebuild.
PREFIX = "view_"

Projection = Callable[[Connection, Sequence[Entry]], None]

_INDEX_BITS = 24
_ORDER_COMMANDS = frozenset({PlaceOrder, PlaceBatch, AmendOrder, CancelOrder})


class _OrderedText(sa.TypeDecorator[str]):
    """PostgreSQL would otherwise order by the database's language, and differently from SQLite."""

    impl = sa.Text
    cache_ok = True


@compiles(_OrderedText, "postgresql")
def _ordered_on_postgresql(kind: _OrderedText, compiler: Any, **context: Any) -> str:
    # Only in a column's definition: the same words in a cast are not valid everywhere.
    defines_column = isinstance(context.get("type_expression"), sa.Column)
    return 'TEXT COLLATE "C"' if defines_column else "TEXT"


def table(name: str, *parts: sa.schema.SchemaItem) -> sa.Table:
    return sa.Table(PREFIX + name, METADATA, *parts)


def text(name: str, *, key: bool = False, nullable: bool = False) -> sa.Column[str]:
    return sa.Column(name, _OrderedText(), primary_key=key, nullable=nullable)


def number(name: str, *, key: bool = False, nullable: bool = False) -> sa.Column[int]:
    kind = sa.BigInteger().with_variant(sa.Integer(), "sqlite")
    return sa.Column(name, kind, primary_key=key, nullable=nullable, autoincrement=False)


def rank(seq: int, index: int) -> int:
    """One number that orders rows by their entry, then by their place within it."""
    return seq << _INDEX_BITS | index


def within(ranks: sa.ColumnElement[int], after: int, until: int) -> sa.ColumnElement[bool]:
    return ranks.between(rank(after + 1, 0), rank(until + 1, 0) - 1)


def seq_of(rank: int) -> int:
    return rank >> _INDEX_BITS


def events_in(
    entries: Sequence[Entry], *, beside_orders: bool = False
) -> Iterator[tuple[Entry, int, Event]]:
    """Each event with its entry and place. Most entries are orders, which most tables can skip."""
    for entry in entries:
        if not (beside_orders and type(entry.command) in _ORDER_COMMANDS):
            for index, event in enumerate(entry.events):
                yield entry, index, event


def on_day(product: sa.ColumnElement[str], day: date) -> sa.ColumnElement[bool]:
    """The 24 products of one delivery day, as a range that an index can serve."""
    return product.between(f"{day}.H01", f"{day}.H24")


@dataclass(frozen=True)
class Slice:
    """Which page of a list to read. `after` is the `next` of the page before."""

    limit: int
    after: int | None = None
    newest_first: bool = False


EVERYTHING = Slice(2**31)


@dataclass
class Found(Generic[T]):
    items: list[T]
    next: int | None

    @classmethod
    def among(cls, items: list[T], page: Slice) -> "Found[T]":
        """A page of a list that is already in hand."""
        start = page.after or 0
        end = start + page.limit
        return cls(items[start:end], end if end < len(items) else None)


def read_page(
    connection: Connection,
    query: sa.Select[*tuple[Any, ...]],
    order: sa.ColumnElement[int],
    page: Slice,
    view: Callable[[Any], T],
) -> Found[T]:
    if page.after is not None:
        query = query.where(order < page.after if page.newest_first else order > page.after)
    query = query.order_by(order.desc() if page.newest_first else order).limit(page.limit + 1)
    rows = connection.execute(query.add_columns(order.label("cursor"))).all()
    more = len(rows) > page.limit
    return Found([view(r) for r in rows[: page.limit]], rows[-2].cursor if more else None)


def matching_all(target: sa.Table, **wanted: object) -> list[sa.ColumnElement[bool]]:
    """Equality on each column given; a list is any of its items, and None is no filter."""
    return [
        target.c[name].in_(value) if isinstance(value, list) else target.c[name] == value
        for name, value in wanted.items()
        if value is not None
    ]


def write(
    connection: Connection,
    target: sa.Table,
    rows: Iterable[Sequence[object]],
    *,
    replacing: tuple[str, ...] = (),
    adding: tuple[str, ...] = (),
) -> None:
    """Insert rows, given in the table's column order and each with a key of its own.

    Where the key exists already, the columns in `replacing` take the new value and those in
    `adding` grow by it.
    """
    batch = [tuple(row) for row in rows]
    if not batch:
        return
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql(_insert(target, replacing, adding, by_column=False), batch)
    else:
        # One array for each column: PostgreSQL runs that several times faster than row by row.
        columns = tuple(list(column) for column in zip(*batch, strict=True))
        connection.exec_driver_sql(_insert(target, replacing, adding, by_column=True), columns)


@cache
def _insert(
    target: sa.Table, replacing: tuple[str, ...], adding: tuple[str, ...], *, by_column: bool
) -> str:
    if by_column:
        arrays = (
            f"${place}::{'bigint' if isinstance(column.type, sa.Integer) else 'text'}[]"
            for place, column in enumerate(target.columns, 1)
        )
        source = f"SELECT * FROM unnest({', '.join(arrays)})"
    else:
        source = f"VALUES ({', '.join('?' * len(target.columns))})"
    statement = f"INSERT INTO {target.name} {source}"
    changes = [f'"{name}" = excluded."{name}"' for name in replacing]
    changes += [f'"{name}" = {target.name}."{name}" + excluded."{name}"' for name in adding]
    if changes:
        key = ", ".join(f'"{column.name}"' for column in target.primary_key)
        statement += f" ON CONFLICT ({key}) DO UPDATE SET {', '.join(changes)}"
    return statement
