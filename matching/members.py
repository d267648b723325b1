"""Enrolling and suspending units, and granting keys."""

from events.members import (
    AssignProvider,
    CreateKey,
    EnrolUnit,
    KeyCreated,
    KeyGrant,
    KeyRevoked,
    ProviderAssigned,
    ReinstateUnit,
    RevokeKey,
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

MEMBER_ROLES = frozenset({"trader", "viewer"})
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
UNITS_NEEDED = Cause(
    "invalid_request", "units_needed", "A {role} key must hold at least one unit", "units"
)
UNITS_UNWANTED = Cause(
    "invalid_request", "units_unwanted", "A key with the role {role} holds no units", "units"
)
NO_SUCH_UNIT = Cause("invalid_request", "no_such_unit", "There is no unit {unit}", "units")
SEVERAL_MEMBERS = Cause(
    "invalid_request",
    "several_members",
    "A key's units must belong to one member; these belong to {members}",
    "units",
)
CANNOT_SERVE = Cause(
    "not_eligible", "cannot_serve", "A {provider_kind} cannot serve a {kind}", "provider"
)
KEY_EXISTS = Cause("already_exists", "key_exists", "There is already a key {key_id}")
NO_SUCH_KEY = Cause("not_found", "no_such_key", "There is no key {key_id} in force")
LAST_OPERATOR = Cause(
    "wrong_state", "last_operator_key", "This is the last operator key; create another first"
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


@decides(CreateKey, "operator", "system")
def create_key(turn: Turn, command: CreateKey) -> None:
    market, role = turn.market, command.grant.role
    units = list(dict.fromkeys(command.grant.units))
    if command.key_id in market.keys:
        raise KEY_EXISTS(key_id=command.key_id)
    if (role in MEMBER_ROLES) != bool(units):
        raise (UNITS_UNWANTED if units else UNITS_NEEDED)(role=role)
    for unit in units:
        if unit not in market.units:
            raise NO_SUCH_UNIT(unit=unit)
    members = sorted({market.units[unit].profile.member for unit in units})
    if len(members) > 1:
        raise SEVERAL_MEMBERS(members=", ".join(members))
    turn.emit(KeyCreated(command.key_id, KeyGrant(role, units, command.grant.label)))


@applies(KeyCreated)
def key_created(market: Market, event: KeyCreated) -> None:
    market.keys[event.key_id] = event.grant


@decides(RevokeKey, "operator")
def revoke_key(turn: Turn, command: RevokeKey) -> None:
    keys = turn.market.keys
    if command.key_id not in keys:
        raise NO_SUCH_KEY(key_id=command.key_id)
    if [key_id for key_id, grant in keys.items() if grant.role == "operator"] == [command.key_id]:
        raise LAST_OPERATOR()
    turn.emit(KeyRevoked(command.key_id))


@applies(KeyRevoked)
def key_revoked(market: Market, event: KeyRevoked) -> None:
    del market.keys[event.key_id]
