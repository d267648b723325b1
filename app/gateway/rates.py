"""Rate limits for each key."""

import math
import time

from matching.refusals import Cause

RATE_LIMITED = Cause(
    "rate_limited", "rate_limited", "This key may send {rate} {what} a second; wait {retry_after} s"
)

_OTHER_REQUESTS = 5000


class Bucket:
    """Tokens refill at `rate` a second, up to one second's worth. A rate of zero is no limit."""

    def __init__(self, rate: int, what: str) -> None:
        self._rate = rate
        self._what = what
        self._levels: dict[str | None, tuple[float, float]] = {}

    def take(self, key_id: str | None, count: int = 1) -> None:
        rate = self._rate
        if not rate:
            return
        now = time.monotonic()
        tokens, then = self._levels.get(key_id, (rate, now))
        tokens = min(rate, tokens + (now - then) * rate)
        # A batch larger than the bucket would never fit, so a full bucket may go into debt for it.
        short = min(count, rate) - tokens
        if short > 0:
            raise RATE_LIMITED(rate=rate, what=self._what, retry_after=math.ceil(short / rate))
        self._levels[key_id] = (tokens - count, now)


class Rates:
    """Cancelling is counted apart from ordering, so a throttled bot can still pull its orders."""

    def __init__(self, orders_a_second: int) -> None:
        self.orders = Bucket(orders_a_second, "orders")
        others = max(_OTHER_REQUESTS, 2 * orders_a_second) if orders_a_second else 0
        self._requests = Bucket(others, "requests")
        self._cancels = Bucket(others, "cancellations")

    def count(self, key_id: str | None, *, cancels: bool) -> None:
        (self._cancels if cancels else self._requests).take(key_id)
