"""Commands and events about who may sign in, and as what."""

from typing import Annotated

from msgspec import Meta, field

from events.names import Id, IssuedId, Name, Reason, Role
from events.records import Command, Event, Record


class KeyGrant(Record):
    """What a key may do. Traders and viewers hold units of one member; other roles hold none.

    An `admin` also manages its member's registration, users and keys.
    """

    role: Role
    units: Annotated[list[Id], Meta(max_length=1000)] = field(default_factory=list)
    label: Name | None = None
    admin: bool = False


class CreateKey(Command):
    """Neither the key nor its digest is logged."""

    key_id: IssuedId
    grant: KeyGrant


class KeyCreated(Event):
    key_id: str
    grant: KeyGrant


class RevokeKey(Command):
    key_id: IssuedId


class KeyRevoked(Event):
    key_id: str


class KeyRegranted(Event):
    """The key stays, and may now do this instead."""

    key_id: str
    grant: KeyGrant


class FreezeAccount(Command):
    key_id: IssuedId
    reason: Reason


class AccountFrozen(Event):
    key_id: str
    reason: str


class ReportDenial(Command):
    """The gateway turned a known key away before the engine saw its request."""

    key_id: str
    route: str
    cause: str


class AccessDenied(Event):
    key_id: str
    route: str
    cause: str


AccessCommand = CreateKey | RevokeKey | FreezeAccount | ReportDenial
AccessEvent = KeyCreated | KeyRevoked | KeyRegranted | AccountFrozen | AccessDenied
