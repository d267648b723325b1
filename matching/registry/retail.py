"""Published packages, and the retail and aggregation contracts that both sides confirm."""

from msgspec.structs import replace

from events.inputs import Package
from events.members import Supply
from events.products import Month
from events.retail import (
    ChooseSupply,
    ConfirmRetail,
    DeclineRetail,
    Offer,
    PackageUpdated,
    ProposeRetail,
    PublishPackage,
    RetailContract,
    RetailTerms,
    RetailUpdated,
    ReviseRetail,
    Revision,
    WithdrawPackage,
)
from matching.authority import UNIT_NOT_HELD, acting_unit, held_units, known_unit
from matching.ceilings.backing import PROVIDER_KINDS
from matching.ceilings.recording import cancel_what_no_longer_fits
from matching.refusals import Cause
from matching.registry import supply
from matching.registry.standing import check_active
from matching.state import Market, Unit
from matching.turn import Turn, applies, decides

_MOST_PACKAGES = 100
_MOST_OPEN_CONTRACTS = 24

NOT_A_PROVIDER = Cause("not_eligible", "not_a_provider", "A {kind} has no packages to publish")
TOO_MANY = Cause("too_large", "too_many_open", "Unit {unit} may have {most} {what} at a time")
NO_PACKAGE = Cause(
    "not_found", "unknown_package", "{provider} publishes no package {package_id}", "package_id"
)
OUTSIDE_OFFER = Cause(
    "not_allowed", "outside_package", "Package {package_id} is for {first} to {last}", "last_month"
)
PRICES_NEEDED = Cause(
    "invalid_request", "package_lacks_prices", "A {kind}'s package needs `{field}`", "package"
)
NO_CONTRACT = Cause(
    "not_found", "unknown_retail_contract", "This key has no open retail contract {contract}"
)
ALREADY_SERVED = Cause(
    "wrong_state", "already_served", "Unit {unit} already has a retailer or aggregator in {month}"
)
NOT_AWAITED = Cause(
    "wrong_state", "retail_not_awaited", "Contract {contract} awaits nothing from this key"
)
OTHER_VERSION = Cause(
    "terms_changed", "retail_changed", "Contract {contract} is at version {version}", "version"
)
NOT_REVISABLE = Cause(
    "wrong_state",
    "retail_not_revisable",
    "Only a signed contract can be revised, from one of its own months ({first} to {last})",
)
BILL_UNPAID = Cause(
    "wrong_state", "bill_unpaid", "Unit {unit} must first clear its bill for {month}"
)
NO_CHOICE = Cause("not_eligible", "no_supply_choice", "Unit {unit} {obstacle}")


@decides(PublishPackage, "trader")
def publish_package(turn: Turn, command: PublishPackage) -> None:
    market = turn.market
    unit = acting_unit(market, turn.actor, command.terms.unit)
    if unit.profile.kind not in PROVIDER_KINDS:
        raise NOT_A_PROVIDER(market.rulebook.articles.retail, kind=unit.profile.kind)
    check_active(market, unit)
    supply.check_in_time(market, market.rulebook.articles.retail, command.terms.last_month)
    if sum(each.provider == unit.id for each in market.registry.offers.values()) >= _MOST_PACKAGES:
        raise TOO_MANY(unit=unit.id, most=_MOST_PACKAGES, what="packages")
    turn.emit(PackageUpdated(Offer(f"P{market.seq}", unit.id, command.terms, "published")))


@decides(WithdrawPackage, "trader")
def withdraw_package(turn: Turn, command: WithdrawPackage) -> None:
    """Contracts that name it keep their own copy."""
    offer = turn.market.registry.offers.get(command.package_id)
    if offer is None or offer.provider not in held_units(turn.market, turn.actor):
        raise NO_PACKAGE(provider="This key", package_id=command.package_id)
    turn.emit(PackageUpdated(replace(offer, status="withdrawn")))


@applies(PackageUpdated)
def package_updated(market: Market, event: PackageUpdated) -> None:
    if event.offer.status == "published":
        market.registry.offers[event.offer.package_id] = event.offer
    else:
        del market.registry.offers[event.offer.package_id]


@decides(ProposeRetail, "trader")
def propose_retail(turn: Turn, command: ProposeRetail) -> None:
    market, terms = turn.market, command.terms
    held = held_units(market, turn.actor)
    if terms.customer not in held and terms.provider not in held:
        raise UNIT_NOT_HELD(unit=f"{terms.customer} or {terms.provider}")
    customer, provider = known_unit(market, terms.customer), known_unit(market, terms.provider)
    if provider.profile.kind not in PROVIDER_KINDS:
        raise NOT_A_PROVIDER(market.rulebook.articles.retail, kind=provider.profile.kind)
    supply.check_may_serve(market, provider, customer)
    package = terms.package or _published(market, terms)
    _check_prices(customer, package)
    is_customer = customer.id in held
    check_active(market, customer if is_customer else provider)
    supply.check_in_time(market, market.rulebook.articles.retail, terms.first_month)
    # A customer's positions, bills and other contracts are not for a would-be provider to learn.
    if is_customer:
        _check_free(market, customer, terms.first_month, terms.last_month)
    others = (
        market.registry.retail[each] for each in market.registry.retail_of.get(customer.id, ())
    )
    if sum(each.provider == provider.id for each in others) >= _MOST_OPEN_CONTRACTS:
        raise TOO_MANY(
            unit=customer.id, most=_MOST_OPEN_CONTRACTS, what="contracts with a provider"
        )
    contract = RetailContract(
        contract_id=f"RC{market.seq}",
        version=1,
        customer=customer.id,
        provider=provider.id,
        first_month=terms.first_month,
        last_month=terms.last_month,
        packages={terms.first_month: package},
        package_id=terms.package_id,
        status="proposed",
        waiting_for=provider.id if is_customer else customer.id,
        revision=None,
        proposed_at=market.now,
    )
    turn.emit(RetailUpdated(contract))


@decides(ReviseRetail, "trader")
def revise_retail(turn: Turn, command: ReviseRetail) -> None:
    market, revision = turn.market, command.revision
    contract = _own_contract(turn, command.contract_id)
    if (
        contract.status != "signed"
        or not contract.first_month <= revision.month <= contract.last_month
    ):
        raise NOT_REVISABLE(first=contract.first_month, last=contract.last_month)
    _check_revision(market, contract, revision)
    is_customer = contract.customer in held_units(market, turn.actor)
    other = contract.provider if is_customer else contract.customer
    _update(turn, contract, revision=revision, waiting_for=other)


@decides(ConfirmRetail, "trader")
def confirm_retail(turn: Turn, command: ConfirmRetail) -> None:
    market, contract = turn.market, _own_contract(turn, command.contract_id)
    if contract.waiting_for not in held_units(market, turn.actor):
        raise NOT_AWAITED(contract=contract.contract_id)
    if contract.version != command.version:
        raise OTHER_VERSION(contract=contract.contract_id, version=contract.version)
    customer, provider = market.units[contract.customer], market.units[contract.provider]
    if contract.revision is None:
        check_active(market, customer)
        check_active(market, provider)
        _check_free(market, customer, contract.first_month, contract.last_month)
        _update(turn, contract, status="signed")
        served = Supply(provider.id, contract.packages[contract.first_month])
        supply.supply_between(turn, customer, served, contract.first_month, contract.last_month)
    else:
        _check_revision(market, contract, contract.revision)
        _revise(turn, contract, contract.revision)
    cancel_what_no_longer_fits(turn, [provider.id] if contract.revision else [])


@decides(DeclineRetail, "trader")
def decline_retail(turn: Turn, command: DeclineRetail) -> None:
    contract = _own_contract(turn, command.contract_id)
    if contract.waiting_for is None:
        raise NOT_AWAITED(contract=contract.contract_id)
    _update(turn, contract, status="signed" if contract.revision else "declined")


def override(turn: Turn, unit: Unit, month: Month) -> None:
    """The operator has assigned another provider from `month`, so contracts stop short of it."""
    registry = turn.market.registry
    for contract in [registry.retail[each] for each in registry.retail_of.get(unit.id, ())]:
        if contract.status == "signed" and contract.last_month >= month:
            _end_before(turn, contract, month)


def retire_overdue(turn: Turn) -> None:
    """As a month starts, what was meant for it and not confirmed lapses, and what has run ends."""
    registry, now = turn.market.registry, Month.holding(turn.market.day)
    for offer in [each for each in registry.offers.values() if each.terms.last_month <= now]:
        turn.emit(PackageUpdated(replace(offer, status="withdrawn")))
    for contract in list(registry.retail.values()):
        if contract.status == "proposed" and contract.first_month <= now:
            _update(turn, contract, status="lapsed")
        elif contract.last_month < now:
            _update(turn, contract, status="ended")
        elif contract.revision is not None and contract.revision.month <= now:
            _update(turn, contract)


def retire_unit(turn: Turn, unit: str) -> None:
    registry = turn.market.registry
    for offer in [each for each in registry.offers.values() if each.provider == unit]:
        turn.emit(PackageUpdated(replace(offer, status="withdrawn")))
    for contract in list(registry.retail.values()):
        if contract.status == "proposed" and unit in (contract.customer, contract.provider):
            _update(turn, contract, status="lapsed")


@applies(RetailUpdated)
def retail_updated(market: Market, event: RetailUpdated) -> None:
    registry, contract = market.registry, event.contract
    if contract.contract_id not in registry.retail:
        registry.retail_of.setdefault(contract.customer, []).append(contract.contract_id)
    registry.retail[contract.contract_id] = contract
    if contract.status not in ("proposed", "signed"):
        del registry.retail[contract.contract_id]
        registry.retail_of[contract.customer].remove(contract.contract_id)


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
    _check_free(market, unit, month, None)
    supply.supply_between(turn, unit, chosen, month, None)


def _has_traded(unit: Unit) -> bool:
    return bool(unit.ledger.turnover.months()) or any(s.package for s in unit.supplies.values())


def _check_free(market: Market, unit: Unit, first: Month, last: Month | None) -> None:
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


def _check_revision(market: Market, contract: RetailContract, revision: Revision) -> None:
    """Jilin Art. 80."""
    rulebook = market.rulebook
    last_day = rulebook.retail.last_day_to_revise
    supply.check_in_time(market, rulebook.articles.retail, revision.month, last_day)
    if revision.package is not None:
        _check_prices(market.units[contract.customer], revision.package)


def _revise(turn: Turn, contract: RetailContract, revision: Revision) -> None:
    customer, month = turn.market.units[contract.customer], revision.month
    if revision.package is not None:
        _update(turn, contract, packages=_before(contract, month) | {month: revision.package})
        served = Supply(contract.provider, revision.package)
    else:
        _end_before(turn, contract, month)
        # It goes back to buying as it would have after the contract, short of another contract.
        served = customer.supply_in(contract.last_month.plus(1))
        served = served if supply.is_agency(turn.market, served) else Supply(None)
    supply.supply_between(turn, customer, served, month, contract.last_month)


def _before(contract: RetailContract, month: Month) -> dict[Month, Package]:
    return {since: each for since, each in contract.packages.items() if since < month}


def _end_before(turn: Turn, contract: RetailContract, month: Month) -> None:
    if packages := _before(contract, month):
        _update(turn, contract, packages=packages, last_month=month.plus(-1))
    else:
        _update(turn, contract, status="ended")


def _update(turn: Turn, contract: RetailContract, **changes: object) -> None:
    settled = {"version": contract.version + 1, "waiting_for": None, "revision": None}
    turn.emit(RetailUpdated(replace(contract, **settled | changes)))


def _own_contract(turn: Turn, contract_id: str) -> RetailContract:
    contract, held = (
        turn.market.registry.retail.get(contract_id),
        held_units(turn.market, turn.actor),
    )
    if contract is None or (contract.customer not in held and contract.provider not in held):
        raise NO_CONTRACT(contract=contract_id)
    return contract


def _published(market: Market, terms: RetailTerms) -> Package:
    offer = market.registry.offers.get(terms.package_id or "")
    if offer is None or offer.provider != terms.provider:
        raise NO_PACKAGE(provider=terms.provider, package_id=terms.package_id)
    first, last = offer.terms.first_month, offer.terms.last_month
    if terms.first_month < first or terms.last_month > last:
        raise OUTSIDE_OFFER(package_id=offer.package_id, first=first, last=last)
    return offer.terms.package


def _check_prices(customer: Unit, package: Package) -> None:
    if customer.grows_by("buy") and not package.prices:
        raise PRICES_NEEDED(kind=customer.profile.kind, field="prices")
    if customer.grows_by("sell") and not package.export_prices:
        raise PRICES_NEEDED(kind=customer.profile.kind, field="export_prices")
