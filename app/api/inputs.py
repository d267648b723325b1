"""Settlement's inputs: meter data, prices, figures and profiles, as JSON or as files."""

import secrets
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta, Struct, field

from app.api.uploading import FileQuery, naming_rows
from app.files import uploads
from app.files.data import measure_of
from app.files.intervals import Options
from app.files.text import LARGEST_FILE
from app.files.uploads import Understanding
from app.gateway.calls import Call, event_of
from app.gateway.paging import History, Page, Paged, page_of
from app.gateway.routes import ANY_KEY, DISPATCHER, GRID, OPERATOR, TRADER, Routes
from events.bids import BidSubmitted, BidTerms, SubmitBid
from events.codec import MalformedError, decode
from events.contracts import UNIFORM_POINT, ContractChanged, ContractMade, OutsideTerms
from events.inputs import (
    LARGEST_VALUE,
    CommitUpload,
    DataKind,
    DayValues,
    Figure,
    MeterNotice,
    NoteMeter,
    Profile,
    ProfileSet,
    RecordFigures,
    SetProfile,
    Source,
    StageData,
    UploadCommitted,
)
from events.instants import check_day
from events.names import Id, Name
from events.products import Month
from events.records import Record
from events.values import NetKwh, spread
from matching.authority import MEMBER_ROLES, WRONG_ROLE
from matching.registry.retail import may_read_load
from matching.settlement.recording import PRICE_KINDS, UNKNOWN_KEY, is_known_key, role_for
from projections import inputs
from projections.inputs import DataVersion, FigureVersion, Upload, to_text
from projections.metering.parties import load_parties
from projections.settlement import jobs
from projections.settlement.jobs import MeterDay

routes = Routes("Settlement inputs")

_RECORDERS = GRID | DISPATCHER
_LARGEST_TABLE = 16 << 20


class CurveValues(Record):
    """24, 48 or 96 values, null where missing; one more for a register, from 00:00 to 24:00.

    `key` is a unit or a shared meter. For a price it is a node, by default `uniform`.
    """

    day: date
    values: Annotated[list[NetKwh | None], Meta(min_length=24, max_length=97)]
    key: Id | None = None

    def __post_init__(self) -> None:
        check_day(self.day)


class Data(Record):
    """Energy is MWh, positive in the unit's usual direction. Prices are yuan/MWh."""

    kind: DataKind
    curves: Annotated[list[CurveValues], Meta(min_length=1, max_length=10_000)]
    source: Source = "main"


class DataFileQuery(FileQuery, kw_only=True):
    kind: DataKind
    source: Source = "main"
    key: Id | None = None
    column: Name | None = None
    day: date | None = field(default=None, name="date")
    labels: Literal["start", "end"] | None = None
    repeated: Literal["first", "last"] | None = None
    unit: Name | None = None


class DataFileResult(Struct):
    understood: Understanding
    upload: UploadCommitted | None


class VersionFilter(Paged, kw_only=True):
    kind: DataKind
    key: Id | None = None
    day: date | None = None


class MonthFilter(Paged, kw_only=True):
    month: Month


class UnitDay(Record):
    day: date
    unit: Id | None = None

    def __post_init__(self) -> None:
        check_day(self.day)


class Figures(Struct):
    figures: list[Figure]


class ContractsRead(Struct):
    """`changed` counts the contracts that were new or corrected."""

    contracts: dict[str, OutsideTerms]
    changed: int


class BidRead(Struct):
    terms: BidTerms
    bid_id: str | None


@routes.add("POST /v1/data", _RECORDERS, statuses={201: "Recorded"})
async def record_data(call: Call, body: Data) -> UploadCommitted:
    """Record interval data. The grid sends meter data, and the dispatcher all other kinds."""
    curves = []
    for curve in body.curves:
        key = curve.key or (UNIFORM_POINT if body.kind in PRICE_KINDS else "")
        if not is_known_key(call.market, body.kind, key):
            raise UNKNOWN_KEY(key=key)
        curves.append(DayValues(key, curve.day, to_text(_at_96_points(body.kind, curve))))
    if len({(curve.key, curve.day) for curve in curves}) < len(curves):
        raise MalformedError("Two curves have the same `key` and `day`")
    return await _record(call, body.kind, body.source, uploads.in_parts(curves), "JSON", None)


@routes.add("POST /v1/data/file", _RECORDERS, largest_body=LARGEST_FILE)
async def upload_data(call: Call, query: DataFileQuery, body: Path) -> DataFileResult:
    """Upload interval data as CSV or Excel, in any layout. It is applied whole or not at all.

    The other parameters settle what a file leaves open, as the options of `wattbook curve` do.
    """
    if call.actor.role != role_for(query.kind):
        raise WRONG_ROLE(role=call.actor.role, needed=role_for(query.kind))
    options = Options(None, query.column, query.day, query.labels, query.unit, query.repeated)
    known = {*call.market.units, *call.market.accounts.shared_meters}
    read = await call.exchange.jobs.run(
        uploads.data_in, query.name, body, query.kind, options, query.key, known
    )
    if query.preview:
        return DataFileResult(read.understanding, None)
    upload = await _record(call, query.kind, query.source, read.parts, query.name, read.sha256)
    return DataFileResult(read.understanding, upload)


@routes.add("GET /v1/data", ANY_KEY)
async def list_data(call: Call, query: VersionFilter) -> Page[DataVersion]:
    """List every version of some interval data, oldest first. Members see prices and their own."""
    keys = None if query.key is None else [query.key]
    if query.kind not in PRICE_KINDS and call.actor.role in MEMBER_ROLES:
        keys = call.readable_units(query.key)
    page, day = query.slice(), query.day and str(query.day)
    return page_of(
        await call.query(lambda c: inputs.versions(c, page, kind=query.kind, key=keys, day=day))
    )


@routes.add("GET /v1/uploads", ANY_KEY - MEMBER_ROLES)
async def list_uploads(call: Call, query: History) -> Page[Upload]:
    """List the uploads of interval data."""
    page = query.slice()
    return page_of(await call.query(lambda connection: inputs.uploads(connection, page)))


@routes.add("GET /v1/meters", ANY_KEY)
async def get_meter_day(call: Call, query: UnitDay) -> MeterDay:
    """Read a unit's energy for one day as settlement would take it, with each point's rule.

    A retailer or aggregator reads its customers' too.
    """
    market, own = call.market, call.readable_units() or []
    served = market.units.get(query.unit or "")
    if served is None or not may_read_load(market, own, served, Month.holding(query.day)):
        served = call.readable_unit(query.unit)
    unit, as_of = served.id, await call.projected()
    return await call.exchange.jobs.query(
        jobs.meter_day, unit, query.day, as_of, call.sequencer.now()
    )


@routes.add("POST /v1/meter-notices", GRID, statuses={201: "Recorded"})
async def note_meter(call: Call, body: MeterNotice) -> MeterNotice:
    """Confirm that a meter's polarity was reversed, or that it was broken."""
    await call.submit(NoteMeter(body))
    return body


@routes.add("POST /v1/figures", _RECORDERS | OPERATOR, statuses={201: "Recorded"})
async def record_figures(call: Call, body: RecordFigures) -> Figures:
    """Record monthly figures: metered totals, mechanism energy, tariffs, fees and indexes."""
    await call.submit(body)
    return Figures(body.figures)


@routes.add("POST /v1/figures/file", _RECORDERS | OPERATOR, largest_body=_LARGEST_TABLE)
async def upload_figures(call: Call, query: FileQuery, body: Path) -> Figures:
    """Upload monthly figures as CSV or Excel."""
    known = set(call.market.units)
    command, rows = await call.exchange.jobs.run(uploads.figures_in, query.name, body, known)
    if not query.preview:
        with naming_rows(query.name, rows):
            await call.submit(command)
    return Figures(command.figures)


@routes.add("GET /v1/figures", ANY_KEY)
async def list_figures(call: Call, query: MonthFilter) -> Page[FigureVersion]:
    """List every version of a month's figures, oldest first."""
    units, page = call.readable_units(), query.slice()
    return page_of(await call.query(lambda c: inputs.figures(c, page, query.month, units)))


@routes.add("PUT /v1/units/{id}/profiles/{month}", OPERATOR)
async def set_profile(call: Call, id: Id, month: Month, body: Profile) -> ProfileSet:
    """Say how a unit is metered and settled, from a month on."""
    return event_of(await call.submit(SetProfile(id, month, body)), ProfileSet)


@routes.add("GET /v1/units/{id}/profiles/{month}", ANY_KEY - _RECORDERS)
async def get_profile(call: Call, id: Id, month: Month) -> ProfileSet:
    """Read how a unit is metered and settled in a month."""
    unit, as_of = call.readable_unit(id).id, call.market.seq
    parties = await call.query(lambda connection: load_parties(connection, month, as_of))
    return ProfileSet(unit, month, parties[unit].profile)


@routes.add("POST /v1/outside-contracts", OPERATOR, largest_body=_LARGEST_TABLE, fresh_factor=True)
async def upload_contracts(call: Call, query: FileQuery, body: Path) -> ContractsRead:
    """Enter contracts that were concluded elsewhere from CSV or Excel, all or none."""
    known = set(call.market.units)
    command, rows = await call.exchange.jobs.run(uploads.contracts_in, query.name, body, known)
    if query.preview:
        return ContractsRead(command.contracts, 0)
    with naming_rows(query.name, rows):
        events = (await call.submit(command)).events
    changed = sum(isinstance(event, (ContractMade, ContractChanged)) for event in events)
    return ContractsRead(command.contracts, changed)


@routes.add("POST /v1/series/{series}/bids/file", TRADER, largest_body=2 << 20, fresh_factor=True)
async def upload_bid(call: Call, series: Id, query: FileQuery, body: Path) -> BidRead:
    """Bid in an auction from CSV or Excel, with the columns of `wattbook clear`."""
    terms = await call.exchange.jobs.run(uploads.bid_in, query.name, body)
    if query.preview:
        return BidRead(terms, None)
    call.rates.orders.take(call.actor.key_id, len(terms.segments))
    return BidRead(
        terms, event_of(await call.submit(SubmitBid(series, terms)), BidSubmitted).bid_id
    )


async def _record(
    call: Call,
    kind: DataKind,
    source: Source,
    parts: list[bytes],
    name: str,
    sha256: str | None,
) -> UploadCommitted:
    if source != "main" and kind not in ("energy", "register"):
        raise MalformedError("Only `energy` and `register` data have a `source`")
    upload_id = f"U{secrets.token_hex(8)}"
    for part in parts:
        staged = await call.submit(
            StageData(upload_id, kind, source, decode(part, list[DayValues]))
        )
        await call.sequencer.durable(staged.seq)
    commit = CommitUpload(upload_id, len(parts), name, sha256)
    return event_of(await call.submit(commit), UploadCommitted)


def _at_96_points(kind: DataKind, curve: CurveValues) -> list[int | None]:
    measure, values = measure_of(kind), curve.values
    intervals = len(values) - (measure == "register")
    if intervals not in (24, 48, 96):
        raise MalformedError(f"The curve of {curve.day} has {len(values)} values")
    if any(value is not None and abs(value) >= LARGEST_VALUE for value in values):
        raise MalformedError(f"A value of {curve.day} is too large")
    parts, points = 96 // intervals, list[int | None]()
    for value in values[:intervals]:
        if measure == "register":
            points += [value, *[None] * (parts - 1)]
        else:
            points += (
                [value] * parts if measure == "price" or value is None else spread(value, parts)
            )
    return points + list(values[intervals:])
