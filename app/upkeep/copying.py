"""Copying all that lasts of a market from one database to an empty one, of either kind.

The tables are whichever the migrations create, so a new one is carried with no change here.
"""

import hashlib
from collections.abc import AsyncIterator, Callable, Sequence
from contextlib import AsyncExitStack
from functools import partial
from itertools import groupby
from operator import itemgetter
from typing import Any

import sqlalchemy as sa
from msgspec import Struct
from sqlalchemy import Connection

import migrations
from app.audit.notes import Checkpoint, origin_of
from events import merkle
from events.store.database import Database, Runner, StoreError, begin
from events.store.log import LOG

Rows = Sequence[dict[str, Any]]

# Few, because a row of the log may hold megabytes.
_ROWS_AT_ONCE = 100


class Contents(Struct):
    """The tree's head, and a digest of each table that no order of its rows changes."""

    head: Checkpoint
    digests: dict[str, str]


async def copy(
    source: Database,
    target: Database,
    *,
    on_progress: Callable[[int], None],
    finish: Callable[[Connection, Contents], None],
) -> Contents:
    """One moment of the source, which may be in use. The target gets all of it or nothing.

    `finish` runs last in the target's transaction.
    """
    async with AsyncExitStack() as stack:
        stack.push_async_callback((reading := await source.reserve()).close)
        await reading.run(partial(begin, writes=False))
        revision = await reading.run(migrations.revision_of)
        if revision is None:
            raise StoreError("there is no market to copy")
        stack.push_async_callback((writing := await target.reserve()).close)
        await writing.run(begin)
        tables = await writing.run(partial(_create_tables, revision=revision))

        copied = _Tally()
        for table in tables:
            async for rows in _pages(reading, table.name):
                copied.add(table.name, rows)
                await writing.run(partial(_insert, table=table, rows=rows))
                on_progress(copied.tree.size)
            await writing.run(partial(_continue_serials, table=table))
        contents = copied.contents()

        stored = _Tally()
        for table in tables:
            async for rows in _pages(writing, table.name):
                stored.add(table.name, rows)
        if stored.contents() != contents:
            raise StoreError("the copy does not read back as it was written")
        await writing.run(lambda connection: finish(connection, contents))
        await writing.run(lambda connection: connection.exec_driver_sql("COMMIT"))
        return contents


class _Tally:
    def __init__(self) -> None:
        self.tree = merkle.Frontier()
        self._origin = ""
        self._sums: dict[str, int] = {}

    def add(self, table: str, rows: Rows) -> None:
        for row in rows:
            digest = hashlib.sha256()
            for name, value in sorted(row.items()):
                spelled = value if isinstance(value, bytes) else repr(value).encode()
                digest.update(f"{name} {len(spelled)} ".encode() + spelled)
            self._sums[table] = self._sums.get(table, 0) + int.from_bytes(digest.digest())
            if table == LOG.name:
                self._add_commit(row)

    def _add_commit(self, row: dict[str, Any]) -> None:
        leaves, first = [*map(merkle.leaf_hash, row["entries"].split(b"\n"))], self.tree.size + 1
        if (row["first_seq"], row["last_seq"]) != (first, first + len(leaves) - 1):
            raise StoreError(f"the log is damaged at entry {first}")
        self._origin = self._origin or origin_of(leaves[0])
        self.tree.extend(leaves)

    def contents(self) -> Contents:
        if not self.tree.size:
            raise StoreError("there is no market to copy")
        head = Checkpoint(self._origin, self.tree.size, self.tree.root())
        return Contents(head, {name: f"{total:x}" for name, total in self._sums.items()})


def _create_tables(connection: Connection, revision: str) -> list[sa.Table]:
    """As the source's release made them. The next start of a server brings them up to date."""
    if migrations.revision_of(connection) is not None:
        raise StoreError("the target holds a market already, and nothing is ever overwritten")
    others = {*sa.inspect(connection).get_table_names(), migrations.VERSION_TABLE}
    migrations.upgrade(connection, revision)
    catalogue = sa.MetaData()
    catalogue.reflect(connection, only=lambda name, _: name not in others)
    tables = sorted(catalogue.sorted_tables, key=lambda table: table.name != LOG.name)
    for table in reversed(tables[1:]):
        connection.execute(sa.delete(table))
    return tables


async def _pages(database: Runner, name: str) -> AsyncIterator[Rows]:
    table = await database.run(lambda c: sa.Table(name, sa.MetaData(), autoload_with=c))
    key = list(table.primary_key)
    first = query = sa.select(table).order_by(*key).limit(_ROWS_AT_ONCE if key else None)
    while rows := await database.run(partial(_select, query=query)):
        yield rows
        if not key:
            return
        query = first.where(sa.tuple_(*key) > tuple(rows[-1][column.name] for column in key))


def _select(connection: Connection, query: sa.Executable) -> Rows:
    return [dict(row) for row in connection.execute(query).mappings()]


def _insert(connection: Connection, table: sa.Table, rows: Rows) -> None:
    if table.name != LOG.name:
        connection.execute(sa.insert(table), rows)
        return
    # The log's guards stay on, and admit only the writer of each commit.
    for epoch, commits in groupby(rows, itemgetter("epoch")):
        connection.execute(sa.text("INSERT INTO writer (epoch) VALUES (:epoch)"), {"epoch": epoch})
        connection.execute(sa.insert(table), list(commits))
        connection.execute(sa.text("DELETE FROM writer"))


def _continue_serials(connection: Connection, table: sa.Table) -> None:
    """PostgreSQL would otherwise hand out numbers that the copied rows already have."""
    column = table.autoincrement_column
    if connection.dialect.name == "postgresql" and column is not None:
        serial = sa.func.pg_get_serial_sequence(table.name, column.name)
        connection.execute(sa.select(sa.func.setval(serial, sa.func.max(column))))
