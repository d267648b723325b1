"""In one delivery month a unit gives transfers or receives them, never both (Hunan Art. 107)."""

from events.contracts import Contract
from events.deals import Deal
from matching.refusals import Cause
from matching.series.state import Series
from matching.state import Market

ONWARD = Cause(
    "not_allowed", "onward_transfer", "Unit {unit} may not give after receiving that month"
)
INWARD = Cause(
    "not_allowed", "inward_transfer", "Unit {unit} may not receive after giving that month"
)


def check_not_onward(market: Market, series: Series | None, deal: Deal, unit: str) -> None:
    """Asked of each party as it agrees, so that a refusal tells nobody of another's deals."""
    leg = deal.legs[0]
    if series is None or series.rulebook.deals.onward_transfers or leg.method != "transfer":
        return
    others = [market.contracts[each].contract for ids in market.children.values() for each in ids]
    for pending in market.deals.values():
        if pending.deal_id != deal.deal_id and unit not in pending.waiting_for:
            others += pending.legs
    for other in others:
        is_related = other.method == "transfer" and _months(other) & _months(leg)
        if is_related and {_role(leg, unit), _role(other, unit)} == {"give", "receive"}:
            cause = ONWARD if _role(leg, unit) == "give" else INWARD
            raise cause(series.rulebook.articles.transfer, unit=unit)


def _role(transfer: Contract, unit: str) -> str | None:
    """The receiver stands on the side that the giver is relieved of."""
    if unit not in (transfer.seller, transfer.buyer):
        return None
    return "receive" if (unit == transfer.seller) == (transfer.relieves == "sell") else "give"


def _months(transfer: Contract) -> set[str]:
    return {month for line in transfer.lines if line.quantity for month, _, _ in line.product.runs}
