"""Commands and events about who takes part: members and their units."""

from typing import Literal

from events.names import Id, Name, Reason, Technology, UnitKind
from events.products import Month
from events.records import Command, Event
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


class AffiliationDeclared(Event):
    """Members of one group are under one control. Null leaves any group."""

    member: str
    group: str | None


MemberCommand = EnrolUnit | SuspendUnit | ReinstateUnit | AssignProvider
MemberEvent = UnitEnrolled | UnitSuspended | UnitReinstated | ProviderAssigned | AffiliationDeclared
