"""Personal details. They can be erased, which nothing in the log can.

The log holds a keyed digest of each, so that a row which was changed is noticed. The key never
leaves this table: an identity number is too short to hide behind a plain hash.
"""

import hmac
import secrets

import sqlalchemy as sa
from sqlalchemy import Connection

from events.store.database import Runner

_DETAILS = sa.table(
    "personal_details",
    sa.column("digest", sa.Text),
    sa.column("member", sa.Text),
    sa.column("details", sa.LargeBinary),
)
# The row that holds the key. No digest is this short, and no member's id is empty.
_KEY_ROW = {"digest": "key", "member": ""}
_KEEP = sa.text(
    "INSERT INTO personal_details (digest, member, details) VALUES (:digest, :member, :details) "
    "ON CONFLICT DO NOTHING"
).bindparams(sa.bindparam("details", type_=sa.LargeBinary))


async def digest_key(log: Runner) -> bytes:
    def made_once(connection: Connection) -> bytes:
        if (key := _read(connection, "key")) is None:
            connection.execute(_KEEP, _KEY_ROW | {"details": secrets.token_bytes(32)})
        return key or _read(connection, "key") or b""

    return await log.run(made_once)


def digest(key: bytes, *parts: bytes) -> str:
    return hmac.digest(key, b"\0".join(parts), "sha256").hex()


async def save(log: Runner, key: bytes, member: str, details: bytes) -> None:
    row = {"digest": digest(key, member.encode(), details), "member": member, "details": details}
    await log.run(lambda connection: connection.execute(_KEEP, row).close())


async def load(log: Runner, member: str, wanted: str) -> bytes | None:
    """None if they were erased, or are not what the log vouches for."""
    key, details = await digest_key(log), await log.run(lambda c: _read(c, wanted))
    return details if details and digest(key, member.encode(), details) == wanted else None


async def erase(log: Runner, member: str, *, but: list[str]) -> int:
    unwanted = sa.delete(_DETAILS).where(_DETAILS.c.member == member, _DETAILS.c.digest.not_in(but))
    return await log.run(lambda connection: connection.execute(unwanted).rowcount)


def _read(connection: Connection, wanted: str) -> bytes | None:
    query = sa.select(_DETAILS.c.details).where(_DETAILS.c.digest == wanted)
    found: bytes | None = connection.execute(query).scalar()
    return found
