"""Checking what a void or a rerun was told of the past, against the log itself.

The engine takes `recalled` on trust, having forgotten it. So the entries that bear on it are put
aside on disk, and projected only if such a command comes.
"""

import tempfile
from contextlib import ExitStack
from itertools import islice

import sqlalchemy as sa

from events.entry import Entry, decode_entry
from events.market import Intervene, Intervened
from events.records import Refused
from events.rolling import OrderAccepted, OrderAmended, OrderClosed
from events.store.database import transaction
from matching.refusals import Refusal
from matching.state import Market
from projections import bids, contracts, recall, records, series, tables

_NEVER_RECALLED = (OrderAccepted, OrderAmended, OrderClosed, Refused)
_BATCH = 5000


class Witness(ExitStack):
    def __init__(self) -> None:
        super().__init__()
        self._aside = self.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._tables: sa.Connection | None = None

    def confirms(self, market: Market, entry: Entry, stored: bytes) -> bool:
        """Give it every entry in turn, with the market as it was before that entry."""
        command, is_true = entry.command, True
        is_accepted = any(isinstance(event, Intervened) for event in entry.events[:1])
        if isinstance(command, Intervene) and command.recalled is not None and is_accepted:
            try:
                found = recall.read(self._projected(), command, command.recalled.as_of)
                is_true = recall.only_forgotten(market, command, found) == command.recalled
            except Refusal:
                is_true = False
        if not all(isinstance(event, _NEVER_RECALLED) for event in entry.events):
            self._aside.write(stored.rstrip() + b"\n")
        return is_true

    def _projected(self) -> sa.Connection:
        if self._tables is None:
            folder = self.enter_context(tempfile.TemporaryDirectory())
            url = sa.URL.create("sqlite", database=f"{folder}/recall.db")
            engine = sa.create_engine(url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool)
            self._tables = self.enter_context(engine.connect())
            self._tables.exec_driver_sql("PRAGMA synchronous = OFF")
            tables.METADATA.create_all(self._tables)
        self._aside.seek(0)
        with transaction(self._tables):
            while batch := list(map(decode_entry, islice(self._aside, _BATCH))):
                for projection in (contracts, series, bids, records):
                    projection.project(self._tables, batch)
        self._aside.seek(0)
        self._aside.truncate()
        return self._tables
