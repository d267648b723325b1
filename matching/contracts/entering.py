"""Contracts concluded elsewhere: at a government price, between provinces, or before this log."""

from msgspec.structs import replace

from events.contracts import Contract, ContractMade, EnterContract, Line
from matching.authority import known_unit
from matching.contracts.claims import difference, stakes_of
from matching.contracts.green import NOT_GREEN, green_between
from matching.contracts.register import change_contracts, make_contracts
from matching.refusals import Cause
from matching.series.admission import check_apart
from matching.series.stakes import check_stakes
from matching.state import Market
from matching.turn import Turn, decides

NOT_CORRECTABLE = Cause(
    "already_exists", "not_correctable", "Contract {contract} exists, and {obstacle}"
)


@decides(EnterContract, "operator")
def enter_contract(turn: Turn, command: EnterContract) -> None:
    """Gansu Art. 3. No step or price range applies, but the position limits do."""
    market, terms = turn.market, command.terms
    for unit in filter(None, (terms.seller, terms.buyer)):
        known_unit(market, unit)
    products = [line.product for line in terms.lines]
    check_apart(products)
    green = None
    if terms.green is not None:
        if terms.seller is None or terms.buyer is None:
            raise NOT_GREEN(field="green, with both parties in this market,")
        green = green_between(
            market, market.rulebook, terms.seller, terms.buyer, terms.green, products
        )
    contract = Contract(
        contract_id=f"E-{command.reference}",
        method=terms.method,
        origin=command.reference,
        seller=terms.seller,
        buyer=terms.buyer,
        lines=terms.lines,
        reference_point=terms.reference_point,
        floating=terms.floating,
        green=green,
        outside_party=terms.outside_party,
    )
    if contract.contract_id not in market.entered_ids:
        _check_limits(market, contract, [])
        make_contracts(turn, [ContractMade(contract)])
    elif (earlier := _correctable(market, contract)).lines != contract.lines:
        _check_limits(market, contract, earlier.lines)
        change_contracts(turn, [(earlier, contract.lines)], "corrected")


def _correctable(market: Market, contract: Contract) -> Contract:
    name = contract.contract_id
    if name not in market.contracts:
        raise NOT_CORRECTABLE(contract=name, obstacle="has been delivered")
    earlier = market.contracts[name].contract
    if replace(earlier, lines=contract.lines) != contract:
        raise NOT_CORRECTABLE(contract=name, obstacle="only its lines can be corrected")
    legs = (leg for deal in market.deals.values() for leg in deal.legs)
    if earlier.lines != contract.lines and (
        name in market.children or any(leg.parent == name for leg in legs)
    ):
        raise NOT_CORRECTABLE(contract=name, obstacle="other deals depend on it")
    return earlier


def _check_limits(market: Market, contract: Contract, before: list[Line]) -> None:
    legs = difference(contract, before, contract.lines, from_day=market.day)
    check_stakes(market, None, [stake for leg in legs for stake in stakes_of(leg)])
