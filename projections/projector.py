"""Keeping the projected tables in step with the log.

The position is committed with the rows, so after any failure nothing is skipped or counted twice.
"""

import hashlib

import sqlalchemy as sa
from sqlalchemy import Connection
from sqlalchemy.schema import CreateIndex, CreateTable

from events.entry import decode_entry
from events.store import log as entries
from events.store.database import Runner, StoreError, transaction
from projections import (
    bids,
    contracts,
    inputs,
    interventions,
    orders,
    positions,
    records,
    series,
    statements,
    statistics,
    trades,
    tree,
)
from projections.disclosure import notices
from projections.tables import METADATA, PREFIX, Projection, number, table, text
from projections.watch import Watch

# Raise it when a projection gives different rows in unchanged tables. A change of shape is
# noticed without it.
_REVISION = 1

_PROJECTIONS: list[Projection] = [
    orders.project,
    trades.project,
    contracts.project,
    positions.project,
    statistics.project,
    interventions.project,
    series.project,
    bids.project,
    records.project,
    inputs.project,
    statements.project,
    notices.project,
]

_POSITION = table("position", text("shape"), number("seq"), text("entry_fingerprint"))


class Projector:
    def __init__(self, log: Runner, derived: Runner, seq: int) -> None:
        self._log = log
        self._derived = derived
        self._watch: Watch | None = None
        self.seq = seq

    @classmethod
    async def resume(cls, log: Runner, derived: Runner) -> "Projector":
        """Go on where the tables stand, or start afresh if they are not this release's or log's."""
        seq, fingerprint = await derived.run(_saved_position)
        if not seq or not await entries.holds(log, seq, fingerprint):
            await derived.run(recreate)
            seq = 0
        return cls(log, derived, seq)

    async def step(self, until: int) -> None:
        """Take in one bounded stretch of the entries up to `until`."""
        page = await entries.read(self._log, self.seq, min(until - self.seq, 5000))
        if not page:
            raise StoreError(f"the log ends at entry {self.seq}, before entry {until}")
        # If the page fails, what the watch remembers is ahead of the tables, and is read anew.
        watch, self._watch = self._watch, None
        self._watch = await self._derived.run(lambda c: _project(c, self.seq, page, watch))
        self.seq += len(page)


def recreate(connection: Connection) -> None:
    with transaction(connection):
        for name in sa.inspect(connection).get_table_names():
            if name.startswith(PREFIX):
                sa.Table(name, sa.MetaData()).drop(connection)
        METADATA.create_all(connection, checkfirst=False)
        start = {"shape": _shape(connection), "seq": 0, "entry_fingerprint": ""}
        connection.execute(sa.insert(_POSITION), start)


def _project(
    connection: Connection, after: int, page: list[bytes], watch: Watch | None = None
) -> Watch:
    decoded = [decode_entry(entry) for entry in page]
    advance = (
        sa.update(_POSITION)
        .where(_POSITION.c.seq == after)
        .values(seq=after + len(page), entry_fingerprint=entries.fingerprint(page[-1]).hex())
    )
    with transaction(connection):
        # The projector of a killed server can outlive it by a moment.
        if connection.execute(advance).rowcount != 1:
            raise StoreError("another process has moved the projections")
        tree.extend(connection, after, page)
        for project in _PROJECTIONS:
            project(connection, decoded)
        watch = watch or Watch(connection)
        watch.project(connection, decoded)
    return watch


def _saved_position(connection: Connection) -> tuple[int, bytes]:
    if set(METADATA.tables) <= set(sa.inspect(connection).get_table_names()):
        for row in connection.execute(sa.select(_POSITION)).all():
            if row.shape == _shape(connection):
                return row.seq, bytes.fromhex(row.entry_fingerprint)
    return 0, b""


def _shape(connection: Connection) -> str:
    definitions = [str(_REVISION)]
    for target in METADATA.sorted_tables:
        definitions.append(str(CreateTable(target).compile(connection)))
        definitions += sorted(str(CreateIndex(i).compile(connection)) for i in target.indexes)
    return hashlib.sha256("\n".join(definitions).encode()).hexdigest()
