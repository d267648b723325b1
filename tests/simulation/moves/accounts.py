"""Keys and users. The first key of each role and unit is never taken away, so trading goes on."""

from events.access import (
    CreateKey,
    FreezeAccount,
    FreezeMemberAccounts,
    RegrantKey,
    ReportDenial,
    ResetUser,
    RevokeKey,
    UnfreezeAccount,
    UnfreezeMemberAccounts,
)
from events.records import SYSTEM
from tests.simulation.moves.client import OPERATOR, WHY, move


def _spare(c):
    return c.pick(key for key in c.market.keys if key.startswith("spare"))


def _manager(c, units):
    return c.trader(units[0]) if units and c.sometimes(0.5) else OPERATOR


def _grant(c, units):
    if not units:
        return {"role": c.pick(["auditor", "operator", "grid"])}
    return {"role": c.pick(["trader", "viewer"]), "units": units, "admin": c.sometimes(0.3)}


@move(5)
async def create_key(c):
    units = [c.unit().id] if c.sometimes(0.7) else []
    fields = {"key_id": c.name("spare"), "grant": _grant(c, units), "user": c.sometimes(0.6)}
    await c.send(_manager(c, units), CreateKey, **fields)


@move(5)
async def give_first_key(c):
    keys = c.market.keys
    held = {unit for grant in keys.values() if grant.role == "trader" for unit in grant.units}
    unit = c.pick(each for each in c.units() if each.id not in held and not each.suspended)
    grant = {"role": "trader", "units": [unit.id], "admin": True}
    await c.send(OPERATOR, CreateKey, key_id=f"key-{unit.id}", grant=grant)


@move(2)
async def regrant_key(c):
    key = _spare(c)
    units = c.market.keys[key].units
    await c.send(_manager(c, units), RegrantKey, key_id=key, grant=_grant(c, units))


@move(2)
async def revoke_key(c):
    key = _spare(c)
    await c.send(_manager(c, c.market.keys[key].units), RevokeKey, key_id=key)


@move(2)
async def reset_user(c):
    key = c.pick(c.market.access.users)
    await c.send(_manager(c, c.market.keys[key].units), ResetUser, key_id=key)


@move(2)
async def freeze(c):
    await c.send(c.pick([OPERATOR, SYSTEM]), FreezeAccount, key_id=_spare(c), reason=WHY)


@move(1)
async def freeze_member(c):
    await c.send(OPERATOR, FreezeMemberAccounts, member=c.unit().profile.member, reason=WHY)


@move(6)
async def unfreeze(c):
    await c.send(OPERATOR, UnfreezeAccount, key_id=c.pick(c.market.access.frozen), reason=WHY)


@move(25)
async def unfreeze_member(c):
    market = c.market
    unit = c.pick(unit for key in market.access.frozen for unit in market.keys[key].units)
    member = market.units[unit].profile.member
    await c.send(OPERATOR, UnfreezeMemberAccounts, member=member, reason=WHY)


@move(2)
async def report_denial(c):
    denial = {"key_id": c.anyone().key_id, "route": "GET /v1/log", "cause": "wrong_role"}
    await c.send(SYSTEM, ReportDenial, **denial)
