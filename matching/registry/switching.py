"""Moving between agency purchase, retail and wholesale."""

from events.members import Supply
from events.products import Month
from events.retail import (
    ChooseSupply,
)
from matching.authority import acting_unit, known_unit
from matching.refusals import Cause
from matching.registry import supply
from matching.registry.standing import check_active
from matching.state import Market, Unit
from matching.turn import Turn, decides

ALREADY_SERVED = Cause(
    "wrong_state", "already_served", "Unit {unit} already has a retailer or aggregator in {month}"
)
BILL_UNPAID = Cause(
    "wrong_state", "bill_unpaid", "Unit {unit} must first clear its bill for {month}"
)
NO_CHOICE = Cause("not_eligible", "no_supply_choice", "Unit {unit} {obstacle}")


@decides(ChooseSupply, "trader")
def choose_supply(turn: Turn, command: ChooseSupply) -> None:
    """Leaving agency purchase (Gansu Art. 39), or going back to it (Jilin Art. 53)."""
    market, month, article = turn.market, command.month, turn.market.rulebook.articles.retail
    unit = acting_unit(market, turn.actor, command.unit)
    if unit.profile.kind != "consumer":
        raise NO_CHOICE(article, unit=unit.id, obstacle="is not a consumer")
    check_active(market, unit)
    chosen, present = Supply(command.agency), unit.supply_in(month)
    if present.provider == command.agency:
        raise NO_CHOICE(article, unit=unit.id, obstacle=f"already buys that way in {month}")
    if command.agency is None and supply.is_below_wholesale(market, unit):
        raise NO_CHOICE(article, unit=unit.id, obstacle="is connected at too low a voltage")
    if command.agency is not None:
        agency = known_unit(market, command.agency)
        if agency.profile.kind != "grid_agency":
            raise NO_CHOICE(article, unit=agency.id, obstacle="is not a grid agency")
        is_intensive = unit.profile.energy_intensive
        if is_intensive and market.rulebook.retail.energy_intensive_must_stay:
            raise NO_CHOICE(article, unit=unit.id, obstacle="is energy-intensive, and must stay")
        chosen.premium = is_intensive or _has_traded(unit)
    check_free(market, unit, month, None)
    supply.supply_between(turn, unit, chosen, month, None)


def _has_traded(unit: Unit) -> bool:
    return bool(unit.ledger.turnover.months()) or any(s.package for s in unit.supplies.values())


def check_free(market: Market, unit: Unit, first: Month, last: Month | None) -> None:
    """One provider at a time (Gansu Art. 76), once wholesale and bills are cleared (Art. 38)."""
    rulebook, before = market.rulebook, unit.supply_in(first.plus(-1))
    leaves_agency = supply.is_agency(market, unit.supply_in(first))
    last_day = rulebook.retail.last_day_to_leave_agency if leaves_agency else 0
    supply.check_in_time(market, rulebook.articles.retail, first, last_day)
    for month in (first, *(since for since in unit.supplies if first < since <= (last or since))):
        served = unit.supply_in(month)
        if served.provider is not None and not supply.is_agency(market, served):
            raise ALREADY_SERVED(rulebook.articles.retail, unit=unit.id, month=month)
    supply.check_no_wholesale(market, unit, first, last)
    owed = market.accounts.unpaid_by(unit.id)
    if before.provider is None and owed:
        article = rulebook.articles.wholesale_or_retail
        raise BILL_UNPAID(article, unit=unit.id, month=min(owed))
