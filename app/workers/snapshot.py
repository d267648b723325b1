"""The worker that takes one snapshot.

It replays the log by itself instead of copying the server's memory. So matching never pauses for
a snapshot, and each one is exactly what recovery would have built.
"""

import asyncio

from app.core.recovery import recover, save_snapshot
from app.workers.launch import work
from events.store.database import Database


async def snapshot(log: Database, derived: Database, lines: asyncio.StreamReader) -> None:
    async def take(until: int) -> None:
        recovered = await recover(log, derived, until)
        await save_snapshot(log, derived, recovered.market)

    taking = asyncio.create_task(take(int(await lines.readline())))
    server_gone = asyncio.create_task(lines.read())
    await asyncio.wait([taking, server_gone], return_when=asyncio.FIRST_COMPLETED)
    if taking.done():
        taking.result()
    taking.cancel()
    server_gone.cancel()


if __name__ == "__main__":
    work(snapshot)
