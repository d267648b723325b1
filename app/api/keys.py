"""Keys."""

from msgspec import Struct

from app.core.keyring import new_secret
from app.gateway.calls import Call, accepted, event_of
from app.gateway.paging import Page, Paged, page_by_key
from app.gateway.routes import ANY_KEY, APPLICANT, OPERATOR, OVERSEERS, Routes
from events.access import KeyCreated, KeyGrant, RevokeKey
from events.names import IssuedId, Name, Role

routes = Routes("Keys")


class Key(Struct):
    key_id: str
    role: Role
    units: list[str]
    label: Name | None


class NewKey(Key):
    """`key` is shown only this once."""

    key: str


@routes.add("POST /v1/keys", OPERATOR, statuses={201: "Created"})
async def create_key(call: Call, body: KeyGrant) -> NewKey:
    """Create a key. Only its digest is stored."""
    secret = new_secret()
    entry = await call.exchange.keyring.create(call.sequencer, call.actor, body, secret)
    created = event_of(accepted(entry), KeyCreated)
    grant = created.grant
    return NewKey(created.key_id, grant.role, grant.units, grant.label, secret)


@routes.add("GET /v1/keys", OVERSEERS)
async def list_keys(call: Call, query: Paged) -> Page[Key]:
    """List the keys in force."""
    keys = (_describe_key(*item) for item in sorted(call.market.keys.items()))
    return page_by_key(keys, query, lambda key: key.key_id)


@routes.add("GET /v1/keys/current", ANY_KEY | APPLICANT)
async def get_own_key(call: Call) -> Key:
    """Read the caller's own role and units."""
    key_id = call.actor.key_id or ""
    return _describe_key(key_id, call.market.keys[key_id])


@routes.add("DELETE /v1/keys/{key_id}", OPERATOR)
async def revoke_key(call: Call, key_id: IssuedId) -> Key:
    """Revoke a key and end its WebSockets. Its resting orders stay."""
    grant = call.market.keys.get(key_id)
    await call.submit(RevokeKey(key_id))
    assert grant is not None
    return _describe_key(key_id, grant)


def _describe_key(key_id: str, grant: KeyGrant) -> Key:
    return Key(key_id, grant.role, grant.units, grant.label)
