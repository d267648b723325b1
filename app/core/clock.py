"""The source of the time that each command carries."""

import time

from events.instants import Instant


class Clock:
    """The host's time."""

    is_rehearsal = False

    def now(self) -> int:
        return time.time_ns() // 1_000_000

    def reach(self, instant: int) -> None:
        """Hear that the log has got as far as `instant`. Real time cannot be hurried."""


class RehearsalClock(Clock):
    """Starts where it is told, runs at normal speed, and follows the log when that jumps ahead."""

    is_rehearsal = True

    def __init__(self, start: Instant) -> None:
        self._offset = start - self._elapsed()

    def now(self) -> int:
        return self._elapsed() + self._offset

    def reach(self, instant: int) -> None:
        self._offset = max(self._offset, instant - self._elapsed())

    @staticmethod
    def _elapsed() -> int:
        return time.monotonic_ns() // 1_000_000
