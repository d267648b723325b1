"""Reading the log.

A row is one commit: the entries from `first_seq` to `last_seq`, as JSON Lines. So a group commit
is one statement and one round trip, whatever its size.
"""

import hashlib
from collections.abc import AsyncIterator

import sqlalchemy as sa
from sqlalchemy import Connection

from events.store.database import Runner, StoreError

LOG = sa.table(
    "log",
    sa.column("last_seq", sa.BigInteger),
    sa.column("first_seq", sa.BigInteger),
    sa.column("epoch", sa.BigInteger),
    sa.column("entries", sa.LargeBinary),
)

PAGE = 1000
_PAGE_BYTES = 4 << 20


async def last_seq(log: Runner) -> int:
    query = sa.select(sa.func.coalesce(sa.func.max(LOG.c.last_seq), 0))
    return int(await log.run(lambda connection: connection.execute(query).scalar_one()))


async def read(log: Runner, after: int, limit: int = PAGE) -> list[bytes]:
    """The stored bytes of the entries that follow `after`: fewer than `limit` if they are large."""
    return await log.run(lambda connection: _read(connection, after, limit))


def _read(connection: Connection, after: int, limit: int) -> list[bytes]:
    # Sizes first, so that a run of large entries is never fetched whole.
    sizes = sa.select(LOG.c.last_seq, sa.func.length(LOG.c.entries)).where(LOG.c.last_seq > after)
    until, total = after, 0
    for seq, size in connection.execute(sizes.order_by(LOG.c.last_seq).limit(limit)).all():
        until, total = seq, total + size
        if until >= after + limit or total >= _PAGE_BYTES:
            break
    rows = connection.execute(
        sa.select(LOG.c.first_seq, LOG.c.last_seq, LOG.c.entries)
        .where(LOG.c.last_seq > after, LOG.c.last_seq <= until)
        .order_by(LOG.c.last_seq)
    ).all()
    entries: list[bytes] = []
    for first, last, commit in rows:
        lines = commit.split(b"\n")
        if len(lines) != last - first + 1 or first > after + len(entries) + 1:
            raise StoreError(f"the log is damaged between entries {first} and {last}")
        entries += lines[max(0, after + 1 - first) :]
    return entries[:limit]


async def pages(log: Runner, after: int, until: int) -> AsyncIterator[list[bytes]]:
    """Every entry in (`after`, `until`], a bounded page at a time."""
    while after < until:
        page = await read(log, after, min(PAGE, until - after))
        if not page:
            raise StoreError(f"the log ends at entry {after}, before entry {until}")
        after += len(page)
        yield page


def fingerprint(entry: bytes) -> bytes:
    """Ties a snapshot or a projection to the log that it came from."""
    return hashlib.sha256(entry).digest()


async def holds(log: Runner, seq: int, entry_fingerprint: bytes) -> bool:
    """False after the log was replaced, or restored from an older backup."""
    return [fingerprint(entry) for entry in await read(log, seq - 1, 1)] == [entry_fingerprint]
