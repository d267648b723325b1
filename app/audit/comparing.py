"""Comparing a server's projections with ones built afresh from its log, row by row."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import sqlalchemy as sa
from sqlalchemy import Connection

from app.audit.stored import existing_log
from app.audit.witness import scratch_tables
from events.store.database import Location, StoreError, closing, transaction
from projections.projector import Projector, position_if_any
from projections.tables import METADATA, PREFIX

_ROWS = 2000
# The projector's own bookmark, which differs between the two databases.
_TABLES = [each for each in METADATA.sorted_tables if each.name != f"{PREFIX}position"]


@dataclass
class Difference:
    """Rows that only one side has. A changed row is on both sides."""

    table: str
    side: str
    rows: int
    first: dict[str, object]


async def compare(location: Location) -> tuple[int, list[Difference]]:
    """The entry that the live tables had reached, and how they differ. A server may be running."""
    with ExitStack() as resources:
        live = scratch_tables(resources)
        folder = Path(resources.enter_context(TemporaryDirectory(prefix="wattbook-audit-")))
        async with (
            closing(existing_log(location)) as log,
            closing(location.open_derived()) as derived,
            closing(Location(folder).open_derived()) as rebuilt,
        ):
            seq = await derived.run(lambda connection: _copy(connection, live))
            projector = await Projector.resume(log, rebuilt)
            while projector.seq < seq:
                await projector.step(seq)
        live.exec_driver_sql("ATTACH ? AS rebuilt", (str(folder / "derived.sqlite"),))
        return seq, [found for table in _TABLES for found in _differences(live, table)]


def _copy(source: Connection, target: Connection) -> int:
    with transaction(source, writes=False), transaction(target):
        if not (seq := position_if_any(source).seq):
            raise StoreError("it has no projections of this release; start its server first")
        for table in _TABLES:
            key = list(table.primary_key)
            query = first = sa.select(table).order_by(*key).limit(_ROWS if key else None)
            while rows := source.execute(query).mappings().all():
                target.execute(sa.insert(table), list(map(dict, rows)))
                if not key:
                    break
                last = (sa.literal(rows[-1][column.name], column.type) for column in key)
                query = first.where(sa.tuple_(*key) > sa.tuple_(*last))
        return seq


def _differences(connection: Connection, table: sa.Table) -> list[Difference]:
    found = []
    for side, one, other in (("live", "main", "rebuilt"), ("rebuilt", "rebuilt", "main")):
        only = f"SELECT * FROM {one}.{table.name} EXCEPT SELECT * FROM {other}.{table.name}"
        if rows := connection.exec_driver_sql(f"SELECT count(*) FROM ({only})").scalar_one():
            first = connection.exec_driver_sql(f"{only} LIMIT 1").mappings().one()
            found.append(Difference(table.name, side, rows, dict(first)))
    return found
