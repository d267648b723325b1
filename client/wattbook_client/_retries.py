"""When a request may be sent again, where and how soon. HTTP and the stream both ask here."""

import random
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from ssl import SSLContext
from typing import Literal

from wattbook_client._errors import (
    APIError,
    Forbidden,
    NotLeader,
    OutcomeUnknown,
    Unauthenticated,
    Unreachable,
    WattbookError,
)

# What sending a request twice would do: nothing at all, no more than sending it once, or more.
Effect = Literal["read", "repeatable", "once"]

# The overloads that are known to change nothing. Any other may have struck after the commit.
_TURNED_AWAY = frozenset(
    {"queue_full", "draining", "log_unwritable", "market_stalled", "quarantined"}
)
_PASSING = (429, 502, 503, 504)
_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 2.0


@dataclass(frozen=True)
class Settings:
    key: str | None = field(repr=False)
    timeout: float
    retry_for: float
    ssl: SSLContext | None


class Lost(Unreachable):
    """The request may have left, and no reply came."""


class Addresses:
    """Stays with an address until it fails."""

    def __init__(self, addresses: Sequence[str], first: str | None = None) -> None:
        self.all = addresses
        self.current = first or addresses[0]

    def leave(self, failed: str) -> None:
        # Many requests may fail together, and must move on by only one.
        if failed == self.current:
            self.current = self.all[(self.all.index(failed) + 1) % len(self.all)]


def leaves_doubt(error: WattbookError) -> bool:
    if isinstance(error, APIError):
        turned_away = isinstance(error, NotLeader) or error.cause in _TURNED_AWAY
        return error.status >= 500 and not turned_away
    return type(error) is not Unreachable


def may_pass(error: WattbookError) -> bool:
    return (
        error.status in _PASSING if isinstance(error, APIError) else isinstance(error, Unreachable)
    )


class Attempts:
    """One request's tries."""

    def __init__(
        self, what: str, effect: Effect, seconds: float, client_order_ids: tuple[str, ...] = ()
    ) -> None:
        self.effect = effect
        self.deadline = time.monotonic() + seconds
        self.in_doubt = False
        self._what = what
        self._client_order_ids = client_order_ids
        self._failed_in_round = 0
        self._asked_to_wait = 0.0
        self._pause = _FIRST_PAUSE

    def note(self, error: WattbookError) -> bool:
        """Whether the request may be sent again after this failure."""
        self.in_doubt |= self.effect != "read" and leaves_doubt(error)
        return may_pass(error) and not (self.in_doubt and self.effect == "once")

    def verdict(self, error: WattbookError) -> WattbookError:
        """What the caller is told, if this failure is the last."""
        # Only a refusal that looked at the command says what became of an earlier try.
        judged = (
            isinstance(error, APIError)
            and error.status < 500
            and bool(error.code)
            and not (may_pass(error) or isinstance(error, (Unauthenticated, Forbidden)))
        )
        return error if judged else self.unanswered(error)

    def unanswered(self, error: WattbookError) -> WattbookError:
        """What the caller is told after a failure that says nothing of earlier tries."""
        if not self.in_doubt:
            return error
        message = f"{self._what} may or may not have been carried out: {error}"
        unknown = OutcomeUnknown(message, self._client_order_ids)
        unknown.__cause__ = error
        return unknown

    def pause_after(self, error: WattbookError, addresses: Addresses, tried: str) -> float:
        """The seconds to wait before the next try. Raises if there is to be none."""
        if not self.note(error):
            raise self.verdict(error)
        if isinstance(error, APIError):
            self._asked_to_wait = max(self._asked_to_wait, error.retry_after or 0)
        # A rate limit is waited out. Anything else may be one node's trouble alone.
        if not (isinstance(error, APIError) and error.status == 429):
            addresses.leave(tried)
            self._failed_in_round += 1
            if self._failed_in_round < len(addresses.all):
                return 0
        pause = self._asked_to_wait + random.uniform(self._pause / 2, self._pause)
        if time.monotonic() + pause > self.deadline:
            raise self.verdict(error)
        self._failed_in_round, self._asked_to_wait = 0, 0
        self._pause = min(2 * self._pause, _LONGEST_PAUSE)
        return pause
