"""What the exchange says about series, contracts and statements."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Any

from wattbook_client._wire import Model


@dataclass(frozen=True, kw_only=True)
class Series(Model):
    """`until` is when the stage ends."""

    id: str
    stage: str
    opens_at: datetime
    closes_at: datetime
    until: datetime | None = None
    terms: Mapping[str, Any] | None = None


@dataclass(frozen=True, kw_only=True)
class Clearing(Model):
    """`price` is None where pairs have their own, or nothing trades."""

    clearing_id: str
    series: str
    product: str
    volume: Decimal
    amount: Decimal
    price: Decimal | None = None
    listing: str | None = None


@dataclass(frozen=True, kw_only=True)
class Segment(Model):
    product: str
    side: str
    quantity: Decimal
    price: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Award(Model):
    bid_id: str
    unit: str
    side: str
    quantity: Decimal
    amount: Decimal


@dataclass(frozen=True, kw_only=True)
class Bid(Model):
    """One product of a submission. `award` comes with the status `cleared`."""

    bid_id: str
    at: datetime
    series: str
    unit: str
    product: str
    segments: tuple[Segment, ...]
    status: str
    listing: str | None = None
    award: Award | None = None


@dataclass(frozen=True, kw_only=True)
class Line(Model):
    """`left` is given in a listing."""

    product: str
    quantity: Decimal
    price: Decimal
    left: Decimal | None = None


@dataclass(frozen=True, kw_only=True)
class Listing(Model):
    listing_id: str
    version: int
    series: str
    unit: str
    side: str
    status: str
    lines: tuple[Line, ...]


@dataclass(frozen=True, kw_only=True)
class Leg(Model):
    """A contract that a deal would make."""

    lines: tuple[Line, ...]
    seller: str | None = None
    buyer: str | None = None


@dataclass(frozen=True, kw_only=True)
class Deal(Model):
    """Those in `waiting_for` have yet to agree to this `version`."""

    deal_id: str
    version: int
    status: str
    proposer: str
    terms: Mapping[str, Any]
    legs: tuple[Leg, ...]
    parties: tuple[str, ...]
    waiting_for: tuple[str, ...]
    expires_at: datetime
    series: str | None = None
    reason: str | None = None


@dataclass(frozen=True, kw_only=True)
class Contract(Model):
    """A party outside the market is None."""

    contract_id: str
    seq: int
    at: datetime
    method: str
    origin: str
    status: str
    lines: tuple[Line, ...]
    quantity: Decimal
    amount: Decimal
    seller: str | None = None
    buyer: str | None = None
    series: str | None = None
    parent: str | None = None


@dataclass(frozen=True, kw_only=True)
class StatementLine(Model):
    """Above zero, a quantity was sold and an amount is paid to the unit."""

    item: str
    quantity: Decimal
    amount: Decimal
    rule: str
    month: str | None = None


@dataclass(frozen=True, kw_only=True)
class Statement(Model):
    """`lines` settle by quantity difference, and `by_price` by price difference."""

    unit: str
    month: str
    draft: int
    status: str
    metered: Decimal
    total: Decimal
    lines: tuple[StatementLine, ...]
    by_price: tuple[StatementLine, ...]
    issued_at: datetime | None = None
