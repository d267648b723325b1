"""Rebuilding the market from a snapshot and the entries after it. Nothing is decided again."""

from dataclasses import dataclass

from app.logs import logger
from events.codec import MalformedError
from events.entry import decode_entry, require_known_format
from events.store import log as entries
from events.store import snapshots
from events.store.database import Runner, StoreError
from matching import snapshot
from matching.engine import apply, market_before
from matching.state import Market


@dataclass
class Recovered:
    market: Market
    snapshot_seq: int


async def recover(log: Runner, derived: Runner, until: int) -> Recovered:
    [first] = await entries.read(log, 0, 1)
    require_known_format(first)
    market = await _from_snapshot(log, derived, until) or market_before(decode_entry(first))
    recovered = Recovered(market, snapshot_seq=market.seq)
    async for page in entries.pages(log, market.seq, until):
        for stored in page:
            try:
                apply(market, decode_entry(stored))
            except MalformedError as error:
                raise MalformedError(f"Entry {market.seq + 1} cannot be read: {error}") from None
    return recovered


async def save_snapshot(log: Runner, derived: Runner, market: Market) -> None:
    """Only for a market that holds nothing uncommitted."""
    await snapshots.save(log, derived, market.seq, snapshot.VERSION, snapshot.dump(market))


async def _from_snapshot(log: Runner, derived: Runner, until: int) -> Market | None:
    try:
        async for state in snapshots.sound(log, derived, snapshot.VERSION, until):
            try:
                return snapshot.load(state)
            except (MalformedError, KeyError) as error:
                logger.warning("snapshot_skipped", cause=str(error))
    except StoreError as error:
        logger.warning("snapshots_unreadable", cause=str(error))
    return None
