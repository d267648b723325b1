"""Granting and revoking keys."""

from msgspec.structs import replace

from events.access import CreateKey, KeyCreated, KeyRegranted, KeyRevoked, RevokeKey
from matching.authority import MEMBER_ROLES
from matching.refusals import Cause
from matching.state import Market
from matching.turn import Turn, applies, decides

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
KEY_EXISTS = Cause("already_exists", "key_exists", "There is already a key {key_id}")
NO_SUCH_KEY = Cause("not_found", "no_such_key", "There is no key {key_id} in force")
LAST_OPERATOR = Cause(
    "wrong_state", "last_operator_key", "This is the last operator key; create another first"
)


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
    turn.emit(KeyCreated(command.key_id, replace(command.grant, units=units)))


@applies(KeyCreated)
def key_created(market: Market, event: KeyCreated) -> None:
    market.keys[event.key_id] = event.grant


@applies(KeyRegranted)
def key_regranted(market: Market, event: KeyRegranted) -> None:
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
