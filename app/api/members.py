"""Trading units."""

from typing import Literal

from msgspec import Struct

from app.gateway.calls import Call
from app.gateway.paging import Page, Paged, page_by_key
from app.gateway.routes import ANY_KEY, OPERATOR, Routes
from events.members import (
    AssignProvider,
    EnrolUnit,
    ReinstateUnit,
    SuspendUnit,
    VppSide,
)
from events.names import Id, Reason, Technology, UnitKind
from events.products import Month
from events.records import Record
from events.values import Kw
from matching.state import Unit

routes = Routes("Members")


class TradingUnit(Struct):
    id: str
    member: str
    name: str
    kind: UnitKind
    capacity_mw: Kw
    technology: Technology | None
    vpp_side: VppSide | None
    status: Literal["active", "suspended"]
    # Its retailer or aggregator, from each month on.
    providers: dict[str, str | None]


class Provision(Record):
    """From `month` on, `provider` serves the unit. Null ends that."""

    provider: Id | None
    month: Month


class Grounds(Record):
    reason: Reason


@routes.add("POST /v1/units", OPERATOR, statuses={201: "Enrolled"})
async def enrol_unit(call: Call, body: EnrolUnit) -> TradingUnit:
    """Enrol a unit that can trade at once. A new `member` is created with it."""
    await call.submit(body)
    return _describe(call.market.units[body.id])


@routes.add("GET /v1/units", ANY_KEY)
async def list_units(call: Call, query: Paged) -> Page[TradingUnit]:
    """List units. Traders and viewers see their own."""
    page = page_by_key(sorted(call.readable_units() or call.market.units), query, str)
    return Page([_describe(call.market.units[unit]) for unit in page.items], page.next)


@routes.add("GET /v1/units/{id}", ANY_KEY)
async def get_unit(call: Call, id: Id) -> TradingUnit:
    """Read one unit."""
    return _describe(call.readable_unit(id))


@routes.add("POST /v1/units/{id}/suspend", OPERATOR)
async def suspend_unit(call: Call, id: Id, body: Grounds) -> TradingUnit:
    """Suspend a unit, and cancel its open orders."""
    await call.submit(SuspendUnit(id, body.reason))
    return _describe(call.market.units[id])


@routes.add("POST /v1/units/{id}/reinstate", OPERATOR)
async def reinstate_unit(call: Call, id: Id, body: Grounds) -> TradingUnit:
    """Let a suspended unit trade again."""
    await call.submit(ReinstateUnit(id, body.reason))
    return _describe(call.market.units[id])


@routes.add("PUT /v1/units/{id}/provider", OPERATOR)
async def assign_provider(call: Call, id: Id, body: Provision) -> TradingUnit:
    """Record which retailer or aggregator serves a unit."""
    await call.submit(AssignProvider(id, body.provider, body.month))
    return _describe(call.market.units[id])


def _describe(unit: Unit) -> TradingUnit:
    profile = unit.profile
    return TradingUnit(
        id=unit.id,
        member=profile.member,
        name=profile.name,
        kind=profile.kind,
        capacity_mw=profile.capacity_mw,
        technology=profile.technology,
        vpp_side=profile.vpp_side,
        status="suspended" if unit.suspended else "active",
        providers={month: each.provider for month, each in unit.supplies.items()},
    )
