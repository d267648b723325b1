"""The server's side of its two workers: projections and snapshots."""

import asyncio
from asyncio.subprocess import Process
from typing import TypeVar

from sqlalchemy import Connection

from app.logs import logger
from app.workers.launch import dismiss, launch, tell
from events.store.database import Location, Runner, Work, transaction
from matching.refusals import Cause

T = TypeVar("T")

BEHIND = Cause(
    "overloaded", "projections_behind", "Queries have reached entry {seq} of {needed}; try again"
)

_QUERY_PATIENCE_SECONDS = 20
# With no query waiting, entries are handed over in bulk, which costs far less for each.
_IDLE_HANDOVER_SECONDS = 0.25
_RESTART_SECONDS = 1


class Projections:
    def __init__(self, location: Location, derived: Runner) -> None:
        self.seq = 0
        self.committed = 0
        self._location = location
        self._derived = derived
        self._process: Process | None = None
        self._told = 0
        self._progress = asyncio.Event()

    async def catch_up(self) -> int:
        """Wait until the tables hold every write acknowledged so far, and say how far that is."""
        needed = self.committed
        self._hand_over()
        try:
            async with asyncio.timeout(_QUERY_PATIENCE_SECONDS):
                while self.seq < needed:
                    await self._progress.wait()
        except TimeoutError:
            raise BEHIND(seq=self.seq, needed=needed) from None
        return needed

    async def query(self, work: Work[T]) -> T:
        await self.catch_up()

        def in_one_view(connection: Connection) -> T:
            with transaction(connection, writes=False):
                return work(connection)

        return await self._derived.run(in_one_view)

    async def run(self) -> None:
        while True:
            try:
                await self._follow()
            except OSError as error:
                logger.error("worker_not_started", cause=str(error))
            logger.error("projections_stopped", seq=self.seq)
            await asyncio.sleep(_RESTART_SECONDS)

    async def _follow(self) -> None:
        self._process, self._told = await launch("app.workers.project", self._location), 0
        pacing = asyncio.create_task(self._pace())
        try:
            assert self._process.stdout is not None
            async for line in self._process.stdout:
                self.seq = int(line)
                self._progress.set()
                self._progress = asyncio.Event()
        finally:
            pacing.cancel()
            await dismiss(self._process)

    async def _pace(self) -> None:
        while True:
            self._hand_over()
            await asyncio.sleep(_IDLE_HANDOVER_SECONDS)

    def _hand_over(self) -> None:
        if self._process is not None and self._told < self.committed:
            self._told = self.committed
            tell(self._process, self._told)


class Snapshots:
    def __init__(self, location: Location, every: int) -> None:
        self.seq = 0
        self.committed = 0
        self._location = location
        self._every = every

    async def run(self) -> None:
        tried = 0
        while True:
            await asyncio.sleep(_IDLE_HANDOVER_SECONDS)
            if self.committed - max(self.seq, tried) >= self._every:
                tried = self.committed
                try:
                    await self._take(tried)
                except OSError as error:
                    logger.error("worker_not_started", cause=str(error))

    async def _take(self, seq: int) -> None:
        process = await launch("app.workers.snapshot", self._location)
        try:
            tell(process, seq)
            if await process.wait() == 0:
                self.seq = seq
                logger.info("snapshot_saved", seq=seq)
        finally:
            await dismiss(process)
