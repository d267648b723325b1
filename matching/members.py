"""Enrolling and suspending units."""

from events.members import (
    AssignProvider,
    EnrolUnit,
    ProviderAssigned,
    ReinstateUnit,
    SuspendUnit,
    UnitEnrolled,
    UnitReinstated,
    UnitSuspended,
)
from matching.authority import known_unit
from matching.refusals import Cause
from matching.rolling.changing import close_all
from matching.series.lifecycle import withdraw_unit
from matching.state import Market, Unit
from matching.turn import Turn, applies, decides

# (the kind served, its provider's kind)
_MAY_SERVE = (
    ("consumer", "retailer"),
    ("consumer", "grid_agency"),
    ("consumer", "vpp"),
    ("generator", "vpp"),
    ("storage", "vpp"),
)

UNIT_EXISTS = Cause("already_exists", "unit_exists", "There is already a unit {unit}", "id")
MEMBER_EXISTS = Cause(
    "already_exists",
    "member_exists",
    "There is already a member {member}; name it in `member` if this unit belongs to it",
    "id",
)
ALREADY_SUSPENDED = Cause("wrong_state", "already_suspended", "Unit {unit} is already suspended")
NOT_SUSPENDED = Cause("wrong_state", "not_suspended", "Unit {unit} is not suspended")
CANNOT_SERVE = Cause(
    "not_eligible", "cannot_serve", "A {provider_kind} cannot serve a {kind}", "provider"
)


@decides(EnrolUnit, "operator")
def enrol_unit(turn: Turn, command: EnrolUnit) -> None:
    units = turn.market.units
    if command.id in units:
        raise UNIT_EXISTS(unit=command.id)
    # A unit that is its own member must not join a stranger's company by sharing its id.
    if command.member is None and any(u.profile.member == command.id for u in units.values()):
        raise MEMBER_EXISTS(member=command.id)
    turn.emit(
        UnitEnrolled(
            unit=command.id,
            member=command.member or command.id,
            name=command.name,
            kind=command.kind,
            capacity_mw=command.capacity_mw,
            technology=command.technology,
            vpp_side=(command.vpp_side or "hybrid") if command.kind == "vpp" else None,
        )
    )


@applies(UnitEnrolled)
def unit_enrolled(market: Market, event: UnitEnrolled) -> None:
    market.units[event.unit] = Unit(event)


@decides(SuspendUnit, "operator")
def suspend_unit(turn: Turn, command: SuspendUnit) -> None:
    """Gansu Art. 28, Jilin Art. 46."""
    unit = known_unit(turn.market, command.unit)
    if unit.suspended:
        raise ALREADY_SUSPENDED(unit=unit.id)
    turn.emit(UnitSuspended(unit.id, command.reason))
    close_all(turn, unit, "suspended")
    withdraw_unit(turn, unit.id)


@applies(UnitSuspended)
def unit_suspended(market: Market, event: UnitSuspended) -> None:
    market.units[event.unit].suspended = True


@decides(ReinstateUnit, "operator")
def reinstate_unit(turn: Turn, command: ReinstateUnit) -> None:
    unit = known_unit(turn.market, command.unit)
    if not unit.suspended:
        raise NOT_SUSPENDED(unit=unit.id)
    turn.emit(UnitReinstated(unit.id, command.reason))


@applies(UnitReinstated)
def unit_reinstated(market: Market, event: UnitReinstated) -> None:
    market.units[event.unit].suspended = False


@decides(AssignProvider, "operator")
def assign_provider(turn: Turn, command: AssignProvider) -> None:
    """One retailer or aggregator at a time (Gansu Art. 76)."""
    unit = known_unit(turn.market, command.unit)
    if command.provider is not None:
        kinds = unit.profile.kind, known_unit(turn.market, command.provider).profile.kind
        if kinds not in _MAY_SERVE:
            raise CANNOT_SERVE(kind=kinds[0], provider_kind=kinds[1])
    turn.emit(ProviderAssigned(unit.id, command.provider, command.month))


@applies(ProviderAssigned)
def provider_assigned(market: Market, event: ProviderAssigned) -> None:
    unit = market.units[event.unit]
    unit.providers = {since: who for since, who in unit.providers.items() if since < event.month}
    unit.providers[str(event.month)] = event.provider
