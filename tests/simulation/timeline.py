"""Time that passes only when nothing else can happen."""

import asyncio
import selectors

from app.core.clock import Clock


class _Skipping(selectors.SelectSelector):
    """Where the loop would wait, it moves the time on instead."""

    elapsed = 0.0

    def select(self, timeout=None):
        assert timeout is not None, "every task waits for another"
        self.elapsed += timeout
        return []


class VirtualLoop(asyncio.SelectorEventLoop):
    def __init__(self, chance):
        self._chance, self._waits = chance, _Skipping()
        super().__init__(self._waits)

    def time(self):
        return self._waits.elapsed

    def run_in_executor(self, executor, job, *arguments):
        """No thread runs it. A crash can come before the job, or between it and its result."""

        async def in_a_while():
            await asyncio.sleep(self._chance.uniform(0, 0.002))
            result = job(*arguments)
            await asyncio.sleep(self._chance.uniform(0, 0.002))
            return result

        return self.create_task(in_a_while())


class VirtualClock(Clock):
    """A host's clock, which can be set either way."""

    def __init__(self, start):
        self._loop, self._offset = asyncio.get_running_loop(), 0
        self.set(start)

    def now(self):
        return int(self._loop.time() * 1000) + self._offset

    def set(self, instant):
        self._offset += instant - self.now()
