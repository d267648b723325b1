"""One market's server: it takes over the log, serves a term as its writer, and starts over."""

import asyncio
import secrets
from collections.abc import Callable
from contextlib import AsyncExitStack, suppress

import migrations
from app.accounts.people import People
from app.audit.notary import Notary
from app.core.clock import Clock
from app.core.followers import Projections, Snapshots
from app.core.jobs import Jobs
from app.core.keyring import Keyring
from app.core.metrics import Metrics
from app.core.recovery import recover, save_snapshot
from app.core.sequencer import RELOADING, Sequencer
from app.logs import logger
from app.settings import Settings
from events.market import OpenMarket
from events.records import FORMAT, SYSTEM, Actor
from events.rolling import Disconnect
from events.rulebook import Rulebook
from events.store import log as entries
from events.store import snapshots
from events.store.database import Location, StoreError
from events.store.writer import LogInUseError, Writer
from matching import rulebooks
from matching.refusals import Cause, Refusal
from matching.state import Market

NOT_LEADER = Cause("not_leader", "not_leader", "Another server is writing to this market's log")

_CONFIRM_SECONDS = 1
_RETRY_SECONDS = (0.05, 0.2, 0.5, 1)


class WrongMarketError(Exception):
    pass


class Exchange:
    def __init__(
        self, location: Location, clock: Clock, settings: Settings, rulebook: Rulebook | None
    ) -> None:
        """`rulebook` opens a new log. An existing log holds its own."""
        self.clock = clock
        self.settings = settings
        self.log = location.open_log(create=True)
        self.keyring = Keyring(self.log)
        self.people = People(self.log, settings)
        self.metrics = Metrics()
        self.jobs = Jobs(location)
        self.notary = Notary(location)
        self.on_term: Callable[[Sequencer], None] = lambda sequencer: None
        self.location = location
        self._rulebook = rulebook
        self._derived = location.open_derived()
        self.projections = Projections(location, self._derived)
        self._snapshots = Snapshots(location, settings.snapshot_every)
        self._sequencer: Sequencer | None = None
        self._writer: Writer | None = None
        self._absence = RELOADING
        self._tasks: list[asyncio.Task[None]] = []
        self._add_gauges()

    @property
    def sequencer(self) -> Sequencer:
        """This term's. Hold on to it for a whole request: the next has other uncommitted state."""
        if self._sequencer is None or self._sequencer.ended.is_set():
            raise self._absence()
        return self._sequencer

    async def start(self) -> None:
        await self._begin_term()
        sweep = self.people.sweep(lambda: self.sequencer)
        jobs = (self._supervise(), self.projections.run(), self._snapshots.run(), sweep)
        self._tasks = [asyncio.create_task(job) for job in jobs]

    def refuse_commands(self) -> None:
        if self._sequencer is not None:
            self._sequencer.draining = True

    async def stop(self) -> None:
        """Commit what was decided, leave a snapshot, and let go of the log."""
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        async with AsyncExitStack() as leaving:
            for release in (self.log.close, self._derived.close, self._end_term, self.jobs.close):
                leaving.push_async_callback(release)
            leaving.push_async_callback(self.people.close)
            with suppress(Refusal, StoreError):
                sequencer = self.sequencer
                while sequencer.waiting:
                    await sequencer.durable(sequencer.market.seq)
                    await asyncio.sleep(0)
                sequencer.end()
                if self._tasks and sequencer.committed > self._snapshots.seq:
                    await save_snapshot(self.log, self._derived, sequencer.market)

    async def _begin_term(self) -> None:
        self._writer = await Writer.take_over(self.location, self.log, migrations.upgrade)
        await self._prepare_derived()
        await self.keyring.load()
        market = await self._load_market()
        sequencer = Sequencer(
            market,
            self._writer,
            self.clock,
            queue_limit=self.settings.queue_limit,
            timeout=self.settings.commit_timeout_seconds,
        )
        try:
            await self._catch_up(sequencer)
        except BaseException as error:
            sequencer.end()
            raise sequencer.failure or error from None
        sequencer.on_committed = self._committed
        self.projections.committed = self._snapshots.committed = sequencer.committed
        self._sequencer = sequencer
        self.on_term(sequencer)
        sequencer.keep_time()
        logger.info("leading", market=market.rulebook.market, seq=market.seq, now=str(market.now))

    async def _prepare_derived(self) -> None:
        try:
            await snapshots.prepare(self._derived)
        except StoreError as error:
            if self.location.directory is None or self._tasks:
                raise
            logger.warning("derived_store_discarded", cause=str(error))
            for path in self.location.directory.glob("derived.sqlite*"):
                path.unlink()
            await snapshots.prepare(self._derived)

    async def _load_market(self) -> Market:
        head = await entries.last_seq(self.log)
        if not head:
            return Market(self._rulebook or rulebooks.built_in(rulebooks.DEFAULT))
        recovered = await recover(self.log, self._derived, head)
        market, asked = recovered.market, self._rulebook
        self._snapshots.seq = recovered.snapshot_seq
        logger.info("recovered", seq=head, snapshot_seq=recovered.snapshot_seq)
        if asked is not None and asked.market != market.rulebook.market:
            raise WrongMarketError(
                f"this log is the market {market.rulebook.market}, not {asked.market}"
            )
        if asked not in (None, market.next_rulebook or market.rulebook):
            logger.warning("rulebook_differs", note="the log's stands; see PUT /v1/rulebook")
        if market.now > self.clock.now() and not self.clock.is_rehearsal:
            logger.warning("clock_behind_log", note="time stands still", until=str(market.now))
        return market

    async def _catch_up(self, sequencer: Sequencer) -> None:
        """Make up for the time that nobody led, before any order is taken."""
        market = sequencer.market
        if not market.seq:
            # Checkpoints name a log by its first entry, so no two logs may begin alike.
            founder = Actor("system", f"log_{secrets.token_hex(16)}")
            sequencer.decide(founder, OpenMarket(FORMAT, market.rulebook), sequencer.now())
        sequencer.publish_calendar(sequencer.now())
        await sequencer.catch_up()
        # No connection outlives the term in which it was made.
        for connection in sorted(market.connections):
            if connection in market.connections:
                await sequencer.submit(SYSTEM, Disconnect(connection))
        while sequencer.waiting:
            await sequencer.durable(market.seq)

    async def _end_term(self) -> None:
        if self._sequencer is not None:
            self._sequencer.end()
            await self._sequencer.finished()
        writer, self._writer = self._writer, None
        if writer is not None:
            await writer.close()

    async def _supervise(self) -> None:
        while True:
            assert self._sequencer is not None
            await self._confirm_until_ended(self._sequencer)
            failure = self._sequencer.failure
            expected = isinstance(failure, StoreError | TimeoutError)
            logger.error("term_ended", cause=repr(failure), exc_info=None if expected else failure)
            self.metrics.reloads.inc()
            await self._lead_again()

    async def _confirm_until_ended(self, sequencer: Sequencer) -> None:
        assert self._writer is not None
        while not sequencer.ended.is_set():
            committed = sequencer.committed
            with suppress(TimeoutError):
                await asyncio.wait_for(sequencer.ended.wait(), _CONFIRM_SECONDS)
            if not sequencer.ended.is_set() and sequencer.market.seq == committed:
                try:
                    async with asyncio.timeout(self.settings.commit_timeout_seconds):
                        await self._writer.confirm()
                except (StoreError, TimeoutError) as error:
                    sequencer.end(error)

    async def _lead_again(self) -> None:
        pauses = iter(_RETRY_SECONDS)
        self._absence = RELOADING
        while True:
            await self._end_term()
            await asyncio.sleep(next(pauses, _RETRY_SECONDS[-1]))
            try:
                await self._begin_term()
            except LogInUseError:
                self._absence = NOT_LEADER
            except Exception as error:
                self._absence = RELOADING
                logger.error("reload_failed", cause=repr(error))
            else:
                self._absence = RELOADING
                return

    def _committed(self, count: int, seconds: float) -> None:
        assert self._sequencer is not None
        self.projections.committed = self._snapshots.committed = self._sequencer.committed
        self.metrics.entries.inc(count)
        self.metrics.commit_seconds.observe(seconds)

    def _add_gauges(self) -> None:
        def of_term(name: str, meaning: str, read: Callable[[Sequencer], int]) -> None:
            def reading() -> int:
                term = self._sequencer
                return 0 if term is None or term.ended.is_set() else read(term)

            self.metrics.gauge(name, meaning, reading)

        of_term("leader", "1 while this server writes the log", lambda term: 1)
        of_term("queue_depth", "Commands that are not yet durable", lambda term: term.waiting)
        of_term("halted", "1 while the market is halted", lambda term: term.market.halted)
        of_term(
            "open_orders",
            "Orders in the books",
            lambda term: sum(len(unit.orders) for unit in term.market.units.values()),
        )
        gauge, projections = self.metrics.gauge, self.projections
        gauge("seq", "The last committed entry", lambda: projections.committed)
        gauge("projected_seq", "The last entry that queries show", lambda: projections.seq)
        gauge("snapshot_seq", "The entry of the last snapshot", lambda: self._snapshots.seq)
