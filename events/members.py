"""Commands and events about who takes part: members, their units, and keys."""

from typing import Annotated, Literal

from msgspec import Meta, field

from events.names import Id, IssuedId, Name, Reason, Role, Technology, UnitKind
from events.products import Month
from events.records import Command, Event, Record
from events.values import Kw

VppSide = Literal["generation", "consumption", "hybrid"]


class EnrolUnit(Command):
    """Admit a unit that can trade at once. Without `member`, it is its own member."""

    id: Id
    name: Name
    kind: UnitKind
    capacity_mw: Kw
    technology: Technology | None = None
    member: Id | None = None
    vpp_side: VppSide | None = None

    def __post_init__(self) -> None:
        if self.vpp_side is not None and self.kind != "vpp":
            raise ValueError("`vpp_side` is only for a unit of kind `vpp`")


class UnitEnrolled(Event):
    unit: str
    member: str
    name: str
    kind: UnitKind
    capacity_mw: Kw
    technology: Technology | None = None
    vpp_side: VppSide | None = None


class SuspendUnit(Command):
    unit: Id
    reason: Reason


class UnitSuspended(Event):
    unit: str
    reason: str


class ReinstateUnit(Command):
    unit: Id
    reason: Reason


class UnitReinstated(Event):
    unit: str
    reason: str


class AssignProvider(Command):
    """From `month` on, a retailer or aggregator serves the unit. Null ends that."""

    unit: Id
    provider: Id | None
    month: Month


class ProviderAssigned(Event):
    unit: str
    provider: str | None
    month: Month


class KeyGrant(Record):
    """What a key may do. Traders and viewers hold units of one member; other roles hold none."""

    role: Role
    units: Annotated[list[Id], Meta(max_length=1000)] = field(default_factory=list)
    label: Name | None = None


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


MemberCommand = EnrolUnit | SuspendUnit | ReinstateUnit | AssignProvider | CreateKey | RevokeKey
MemberEvent = (
    UnitEnrolled | UnitSuspended | UnitReinstated | ProviderAssigned | KeyCreated | KeyRevoked
)
