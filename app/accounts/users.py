"""Storing and erasing users."""

from typing import Any

import sqlalchemy as sa
from msgspec.structs import asdict

from app.accounts.tables import PASSKEYS, RECOVERY_CODES, TOKENS, USERS, User, row, rows


def add(connection: sa.Connection, user: User) -> None:
    connection.execute(sa.insert(USERS).values(asdict(user)))


def by_login(connection: sa.Connection, member: str, login: str) -> User | None:
    query = sa.select(USERS).where(USERS.c.member == member, USERS.c.login == login)
    return row(connection, User, query)


def by_ids(connection: sa.Connection, user_ids: list[str]) -> dict[str, User]:
    found = rows(connection, User, sa.select(USERS).where(USERS.c.user_id.in_(user_ids)))
    return {user.user_id: user for user in found}


def lock(connection: sa.Connection, user_id: str) -> User | None:
    """Every change to an account begins here, so that they happen one at a time."""
    return row(
        connection, User, sa.select(USERS).where(USERS.c.user_id == user_id).with_for_update()
    )


def made_before(connection: sa.Connection, seq: int) -> list[str]:
    return list(connection.scalars(sa.select(USERS.c.user_id).where(USERS.c.after_seq < seq)))


def update(connection: sa.Connection, user_id: str, **values: Any) -> None:
    connection.execute(sa.update(USERS).where(USERS.c.user_id == user_id).values(values))


def strip(connection: sa.Connection, user_id: str) -> None:
    """Take away every means of signing in."""
    update(connection, user_id, password_hash=None, totp_seed=None, totp_step=0)
    for table in (TOKENS, PASSKEYS, RECOVERY_CODES):
        connection.execute(sa.delete(table).where(table.c.user_id == user_id))


def erase(connection: sa.Connection, user_id: str) -> None:
    strip(connection, user_id)
    connection.execute(sa.delete(USERS).where(USERS.c.user_id == user_id))
