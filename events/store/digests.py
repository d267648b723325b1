"""Digests of keys. They stay out of the log, which auditors hold and nobody can erase."""

import sqlalchemy as sa

from events.store.database import Runner

_DIGESTS = sa.table(
    "key_digests", sa.column("digest", sa.LargeBinary), sa.column("key_id", sa.Text)
)


async def load(log: Runner) -> dict[bytes, str]:
    rows = await log.run(lambda connection: connection.execute(sa.select(_DIGESTS)).all())
    return {row.digest: row.key_id for row in rows}


async def save(log: Runner, digest: bytes, key_id: str) -> None:
    insert = sa.insert(_DIGESTS).values(digest=digest, key_id=key_id)
    await log.run(lambda connection: connection.execute(insert).close())
