"""The public log of interventions (Gansu Art. 173)."""

from collections.abc import Sequence

import sqlalchemy as sa
from msgspec import Struct
from sqlalchemy import Connection

from events.entry import Entry
from events.instants import Instant
from events.market import Action, Intervened
from projections import tables
from projections.tables import Found, Slice, number, text


class Intervention(Struct):
    seq: int
    at: Instant
    action: Action
    reason: str


INTERVENTIONS = tables.table(
    "interventions", number("seq", key=True), number("at"), text("action"), text("reason")
)


def project(connection: Connection, entries: Sequence[Entry]) -> None:
    rows = (
        (entry.seq, entry.at, event.action, event.reason)
        for entry in entries
        for event in entry.events
        if isinstance(event, Intervened)
    )
    tables.write(connection, INTERVENTIONS, rows)


def find(connection: Connection, page: Slice) -> Found[Intervention]:
    return tables.read_page(
        connection,
        sa.select(INTERVENTIONS),
        INTERVENTIONS.c.seq,
        page,
        lambda row: Intervention(row.seq, Instant(row.at), row.action, row.reason),
    )
