"""One tree of exceptions, with a class for each of the exchange's error codes."""

from collections.abc import Mapping
from typing import Any


class WattbookError(Exception):
    """The root of the tree."""


class Unreachable(WattbookError):
    """No address answered. Nothing was changed."""


class OutcomeUnknown(WattbookError):
    """A command may or may not have been carried out, so look before sending another.

    Orders can be looked up, or safely sent again, under their `client_order_ids`.
    """

    def __init__(self, message: str, client_order_ids: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.client_order_ids = client_order_ids


class BadReply(WattbookError):
    """What answered does not speak the exchange's protocol."""


class StreamClosed(WattbookError):
    """The stream has ended. Nothing was sent."""


class ProofFailed(WattbookError):
    """A receipt does not prove what it claims."""


class APIError(WattbookError):
    """The exchange refused. A code that is newer than this client raises this class itself."""

    code = ""

    def __init__(self, problem: Mapping[str, Any], retry_after: float | None = None) -> None:
        super().__init__(problem, retry_after)
        self.problem = problem
        self.retry_after = retry_after
        self.code = problem.get("code", self.code)
        self.status: int = problem.get("status", 0)
        self.cause: str = problem.get("cause", self.code)
        self.detail: str = problem.get("detail", "")
        self.facts: Mapping[str, str] = problem.get("facts", {})
        self.rule: str | None = problem.get("rule")
        self.field: str | None = problem.get("field")
        self.index: int | None = problem.get("index")

    def __str__(self) -> str:
        return f"{self.detail} ({self.rule})" if self.rule else self.detail


class Unauthenticated(APIError):
    """The key is missing, unknown or revoked."""

    code = "unauthenticated"


class Forbidden(APIError):
    """The key's role or units do not allow this."""

    code = "forbidden"


class NotFound(APIError):
    """There is no such thing, or it is another member's."""

    code = "not_found"


class MethodNotAllowed(APIError):
    """The route does not take this method."""

    code = "method_not_allowed"


class InvalidRequest(APIError):
    """The request is malformed."""

    code = "invalid_request"


class TooLarge(APIError):
    """The request is over a size limit."""

    code = "too_large"


class DuplicateClientOrderId(APIError):
    """The id was used before, with other terms."""

    code = "duplicate_client_order_id"


class OrderNotOpen(APIError):
    """The order has filled, expired or been cancelled."""

    code = "order_not_open"


class MarketHalted(APIError):
    """Trading is halted. Cancelling still works."""

    code = "market_halted"


class UnitSuspended(APIError):
    """The unit may not trade at present."""

    code = "unit_suspended"


class ProductNotOpen(APIError):
    """The product does not trade at present."""

    code = "product_not_open"


class PriceOutOfRange(APIError):
    """The price is outside the product's range."""

    code = "price_out_of_range"


class OffStep(APIError):
    """The price or quantity is not a whole number of steps."""

    code = "off_step"


class DirectionLocked(APIError):
    """The unit is held to the other side of this product."""

    code = "direction_locked"


class LimitExceeded(APIError):
    """A position or credit limit leaves too little."""

    code = "limit_exceeded"


class SeriesNotOpen(APIError):
    """The series does not take this at present."""

    code = "series_not_open"


class NotEligible(APIError):
    """The unit may not take part in this."""

    code = "not_eligible"


class NotAllowed(APIError):
    """The market's rules do not allow this."""

    code = "not_allowed"


class NoticeTooShort(APIError):
    """The rules ask for longer notice."""

    code = "notice_too_short"


class TermsChanged(APIError):
    """The version that was read is no longer the current one."""

    code = "terms_changed"


class AlreadyExists(APIError):
    """The id is taken."""

    code = "already_exists"


class MissingInput(APIError):
    """Data that this needs has not been recorded."""

    code = "missing_input"


class TooMany(APIError):
    """There are as many of these as there may be."""

    code = "too_many"


class WrongState(APIError):
    """The step is out of order."""

    code = "wrong_state"


class RateLimited(APIError):
    """The key has used up its allowance."""

    code = "rate_limited"


class Overloaded(APIError):
    """The server cannot take this at present."""

    code = "overloaded"


class NotLeader(APIError):
    """The node does not take commands."""

    code = "not_leader"


class SlowConsumer(APIError):
    """Feed messages were not read fast enough."""

    code = "slow_consumer"


class InternalError(APIError):
    """The server failed."""

    code = "internal"


_BY_CODE = {kind.code: kind for kind in APIError.__subclasses__()}


def error_of(problem: Mapping[str, Any], retry_after: str | None = None) -> APIError:
    """A WebSocket has no `Retry-After` header, so there the facts give the wait."""
    wait = retry_after or str(problem.get("facts", {}).get("retry_after", ""))
    kind = _BY_CODE.get(problem.get("code", ""), APIError)
    return kind(problem, float(wait) if wait.isdecimal() else None)
