"""The worker that keeps the projections.

It reads the committed position from the server, a number a line, and answers with how far it has
got. It ends when that pipe closes, however the server went.
"""

import asyncio
import gc

from app.workers.launch import work
from events.store.database import Database
from projections.projector import Projector


async def project(log: Database, derived: Database, lines: asyncio.StreamReader) -> None:
    target = 0
    told = asyncio.Event()

    async def listen() -> None:
        nonlocal target
        async for line in lines:
            target = int(line)
            told.set()
        told.set()

    listening = asyncio.create_task(listen())
    projector = await Projector.resume(log, derived)
    print(projector.seq, flush=True)
    while not listening.done():
        if projector.seq < target:
            await projector.step(target)
            print(projector.seq, flush=True)
        else:
            await told.wait()
            told.clear()


if __name__ == "__main__":
    # A page is many short-lived objects and hardly a cycle. Searching as often as Python does by
    # default would walk all that surveillance remembers, again and again.
    gc.freeze()
    gc.set_threshold(100_000)
    work(project)
