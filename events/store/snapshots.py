"""Stored snapshots. Each is checked against its checksum and its log before it is believed."""

import hashlib
import zlib
from collections.abc import AsyncIterator

import sqlalchemy as sa
from sqlalchemy import Connection

from events.store import log as entries
from events.store.database import Runner, transaction

_KEPT = 2

SNAPSHOTS = sa.Table(
    "snapshots",
    sa.MetaData(),
    sa.Column("seq", sa.BigInteger, primary_key=True, autoincrement=False),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("entry_fingerprint", sa.LargeBinary, nullable=False),
    sa.Column("checksum", sa.LargeBinary, nullable=False),
    sa.Column("state", sa.LargeBinary, nullable=False),
)


async def prepare(derived: Runner) -> None:
    await derived.run(lambda connection: SNAPSHOTS.create(connection, checkfirst=True))


async def save(log: Runner, derived: Runner, seq: int, version: int, state: bytes) -> None:
    [entry] = await entries.read(log, seq - 1, 1)
    head = await entries.last_seq(log)
    packed = zlib.compress(state, 1)
    row = {
        "seq": seq,
        "version": version,
        "entry_fingerprint": entries.fingerprint(entry),
        "checksum": hashlib.sha256(packed).digest(),
        "state": packed,
    }

    def replace_oldest(connection: Connection) -> None:
        SNAPSHOTS.create(connection, checkfirst=True)
        column = SNAPSHOTS.c.seq
        with transaction(connection, brief=True):
            # Any beyond the head are from before a restore, and would crowd out the true ones.
            connection.execute(sa.delete(SNAPSHOTS).where((column == seq) | (column > head)))
            connection.execute(sa.insert(SNAPSHOTS), row)
            newest = sa.select(column).order_by(column.desc()).limit(_KEPT)
            connection.execute(sa.delete(SNAPSHOTS).where(column.not_in(newest)))

    await derived.run(replace_oldest)


async def sound(log: Runner, derived: Runner, version: int, until: int) -> AsyncIterator[bytes]:
    """The states of this version that are intact and belong to this log, newest first."""
    query = (
        sa.select(SNAPSHOTS)
        .where(SNAPSHOTS.c.version == version, SNAPSHOTS.c.seq <= until)
        .order_by(SNAPSHOTS.c.seq.desc())
    )
    for row in await derived.run(lambda connection: connection.execute(query).all()):
        intact = hashlib.sha256(row.state).digest() == row.checksum
        if intact and await entries.holds(log, row.seq, row.entry_fingerprint):
            yield zlib.decompress(row.state)
