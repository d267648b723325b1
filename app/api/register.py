"""The register of members: reading it, filling it in bulk, and passing records on."""

from datetime import date
from pathlib import Path
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from app.api.uploading import FileQuery, naming_rows
from app.core import contacts
from app.core.contacts import Contact
from app.files import uploads
from app.gateway.calls import Call
from app.gateway.paging import Page, Paged, page_by_key
from app.gateway.routes import ADMINS, OPERATOR, OWNERS, PUBLIC, TRADER, Routes
from events.instants import Instant
from events.members import DeclareAffiliation, UnitTerms
from events.names import Id, UnitKind
from events.records import Record
from events.registration import (
    Company,
    ImportMembers,
    Missing,
    ParametersSet,
    Registration,
    RequireCompletion,
)
from events.store import personal
from matching.authority import MEMBER_ROLES
from matching.ceilings.own import capacity_today
from matching.refusals import Cause
from matching.registry import leaving
from matching.registry.admitting import check_registration
from matching.registry.leaving import Obligation
from matching.registry.standing import UNKNOWN_MEMBER, known_member, managed_member, member_behind
from matching.state import Market, Unit

routes = Routes("Members")

Standing = Literal["active", "provisional", "suspended", "leaving", "exited"]

NOT_IN_GOOD_STANDING = Cause(
    "not_eligible", "record_not_in_standing", "The member is {status} in the market {market}"
)
OWN_RECORD = Cause("not_eligible", "own_record", "The record is from this market")


class Entered(Struct):
    """What the public register says of a member. It is `suspended` while any of its units is."""

    id: str
    company: Company
    kinds: list[UnitKind]
    status: Standing
    barred_until: date | None


class MemberView(Entered):
    """A `vetted` member came by application, here or in its `origin`, and not by enrolment."""

    units: list[str]
    group: str | None
    vetted: bool
    origin: str | None
    missing: list[str]
    complete_by: Instant | None


class MemberRecord(Record):
    """A member's registration, as another market's exchange takes it in."""

    format: Literal[1]
    market: Id
    exported_at: Instant
    status: Standing
    registration: Registration
    contact: Contact | None


class Affiliation(Record):
    group: Id | None


class Completion(Record):
    missing: Missing | None = None


class Imported(Struct):
    members: list[Registration]
    stored: bool


class Erased(Struct):
    erased: int


@routes.add("GET /v1/register", PUBLIC)
async def list_register(call: Call, query: Paged) -> Page[Entered]:
    """List the public register of members."""
    page = page_by_key(sorted(call.market.registry.members), query, str)
    views = (_describe(call.market, member) for member in page.items)
    public = [Entered(v.id, v.company, v.kinds, v.status, v.barred_until) for v in views]
    return Page(public, page.next)


@routes.add("GET /v1/members", OWNERS)
async def list_members(call: Call, query: Paged) -> Page[MemberView]:
    """List members. Traders and viewers see their own."""
    own = member_behind(call.market, call.actor)
    page = page_by_key([own] if own else sorted(call.market.registry.members), query, str)
    return Page([_describe(call.market, member) for member in page.items], page.next)


@routes.add("GET /v1/members/{id}", OWNERS)
async def get_member(call: Call, id: Id) -> MemberView:
    """Read one member."""
    return _describe(call.market, readable_member(call, id))


@routes.add("GET /v1/members/{id}/obligations", ADMINS, admin=True)
async def list_obligations(call: Call, id: Id, query: Paged) -> Page[Obligation]:
    """List what would stand in the way of the member's exit."""
    found = leaving.obligations(call.market, managed_member(call.market, call.actor, id).id)

    def key(each: Obligation) -> str:
        return f"{each.kind}!{each.unit}!{each.reference}"

    return page_by_key(sorted({key(each): each for each in found}.values(), key=key), query, key)


@routes.add("GET /v1/units/{id}/parameters", OWNERS | {"dispatcher"})
async def list_parameters(call: Call, id: Id, query: Paged) -> Page[ParametersSet]:
    """List a unit's operating parameters, each from its first day on."""
    by_day = {
        str(each.first_day): each
        for each in call.market.registry.parameters.get(call.readable_unit(id).id, ())
    }
    page = page_by_key(sorted(by_day), query, str)
    return Page([by_day[day] for day in page.items], page.next)


@routes.add("PUT /v1/members/{id}/affiliation", OPERATOR, fresh_factor=True)
async def declare_affiliation(call: Call, id: Id, body: Affiliation) -> MemberView:
    """Record which group controls a member. Limits and surveillance take a group as one."""
    await call.submit(DeclareAffiliation(id, body.group))
    return _describe(call.market, id)


@routes.add("POST /v1/members/{id}/completion", OPERATOR)
async def require_completion(call: Call, id: Id, body: Completion) -> MemberView:
    """Start the time in which a member must supply what its registration lacks."""
    await call.submit(RequireCompletion(id, body.missing or []))
    return _describe(call.market, id)


@routes.add("POST /v1/member-files", OPERATOR, largest_body=4 << 20, fresh_factor=True)
async def import_members(call: Call, query: FileQuery, body: Path) -> Imported:
    """Enrol members from CSV or Excel, with a row for each unit, all or none."""
    command, rows = await call.exchange.jobs.run(uploads.members_in, query.name, body)
    if not query.preview:
        with naming_rows(query.name, rows):
            await call.submit(command)
    return Imported(command.members, stored=not query.preview)


@routes.add("GET /v1/members/{id}/record", OPERATOR | TRADER, admin=True, fresh_factor=True)
async def export_member(call: Call, id: Id) -> MemberRecord:
    """Export a member's record, personal details included, for another market's exchange."""
    market = call.market
    member = managed_member(market, call.actor, id)
    view, credit = _describe(market, id), market.registry.credit.get(id)
    units = [_as_it_stands(market, market.units[unit]) for unit in view.units]
    assets = credit.assets if credit else None
    registration = Registration(id, member.company, units, assets, view.group, member.missing)
    contact = await contacts.read(call.exchange.log, id, member.personal)
    return MemberRecord(
        1, market.rulebook.market, call.sequencer.now(), view.status, registration, contact
    )


@routes.add("POST /v1/member-records", OPERATOR, statuses={201: "Taken in"}, fresh_factor=True)
async def import_member(call: Call, body: MemberRecord) -> MemberView:
    """Take in a member that another market has registered. It needs no second application.

    The record is not signed, so take it from that exchange and not from the member.
    """
    if body.market == call.market.rulebook.market:
        raise OWN_RECORD()
    if body.status not in ("active", "provisional"):
        raise NOT_IN_GOOD_STANDING(status=body.status, market=body.market)
    # Nodes and agencies are those of the other grid.
    units = [replace(unit, node=None, agency=None) for unit in body.registration.units]
    new, log, digests = replace(body.registration, units=units), call.exchange.log, {}
    if body.contact is not None:
        digests[new.member] = await contacts.digests_of(log, new.member, body.contact)
        check_registration(call.market, new, digests[new.member], set(), vetted=True)
        await contacts.keep(log, new.member, body.contact)
    await call.submit(ImportMembers([new], body.market, digests))
    return _describe(call.market, new.member)


@routes.add("DELETE /v1/members/{id}/contacts", OPERATOR, fresh_factor=True)
async def erase_contacts(call: Call, id: Id) -> Erased:
    """Erase the personal details that were filed under a member's id and are no longer in use."""
    registry = call.market.registry
    member = registry.members.get(id)
    in_use = [each.personal for each in registry.applications.values()]
    in_use.append(member.personal if member and member.status != "exited" else None)
    kept = [each.details for each in in_use if each is not None]
    await call.sequencer.durable(call.market.seq)
    return Erased(await personal.erase(call.exchange.log, id, but=kept))


def readable_member(call: Call, member: str) -> str:
    if call.actor.role in MEMBER_ROLES and member_behind(call.market, call.actor) != member:
        raise UNKNOWN_MEMBER(member=member)
    return known_member(call.market, member).id


def _as_it_stands(market: Market, unit: Unit) -> UnitTerms:
    profile = unit.profile
    return UnitTerms(
        id=unit.id,
        name=profile.name,
        kind=profile.kind,
        capacity_mw=capacity_today(market, unit),
        technology=profile.technology,
        vpp_side=profile.vpp_side,
        node=profile.node,
        voltage_kv=profile.voltage_kv,
        energy_intensive=profile.energy_intensive,
    )


def _describe(market: Market, member_id: str) -> MemberView:
    member = market.registry.members[member_id]
    units = [market.units[unit] for unit in market.registry.units_of[member_id]]
    status: Standing = member.status
    if status == "active" and any(unit.suspended for unit in units):
        status = "suspended"
    elif status == "active" and member.missing:
        status = "provisional"
    return MemberView(
        id=member.id,
        company=member.company,
        kinds=sorted({unit.profile.kind for unit in units}),
        status=status,
        barred_until=member.barred_until,
        units=[unit.id for unit in units],
        group=market.registry.groups.get(member.id),
        vetted=member.vetted,
        origin=member.origin,
        missing=member.missing,
        complete_by=member.complete_by,
    )
