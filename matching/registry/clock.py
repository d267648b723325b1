"""What the clock does to the registry."""

from events.products import Month
from matching.registry import applications, credit, retail
from matching.state import Market
from matching.turn import Turn


def begin_day(turn: Turn) -> None:
    applications.lapse_idle(turn)
    retail.retire_overdue(turn)
    credit.review_all(turn)


def forget_the_past(market: Market) -> None:
    """A guarantee looks back 12 months, and an exit to the first month that is not settled."""
    now = Month.holding(market.day)
    forgotten = min(now.plus(-13), market.accounts.last_issued)
    market.ceilings.forget_all()
    market.limit_inputs.forget_before(now.plus(-2).first_day)
    for unit in market.units.values():
        unit.ledger.turnover.keep_after(forgotten)
