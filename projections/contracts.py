"""Electronic contracts: one for every trade (Gansu Art. 116, Jilin Art. 125)."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import sqlalchemy as sa
from msgspec import Struct
from sqlalchemy import Connection

from events.entry import Entry
from events.instants import Instant
from events.products import Product
from events.values import Fen, Kwh, Price, to_fen
from projections import tables
from projections.tables import Found, Slice, number, text
from projections.trades import traded_in


class ContractLine(Struct):
    product: Product
    quantity: Kwh
    price: Price


class Contract(Struct):
    """`origin` is the trade that made it. `amount` is its face value, rounded once."""

    contract_id: str
    seq: int
    at: Instant
    method: str
    origin: str
    seller: str
    buyer: str
    quantity: Kwh
    amount: Fen
    lines: list[ContractLine]


CONTRACTS = tables.table(
    "contracts",
    number("rank", key=True),
    text("contract_id"),
    number("seq"),
    number("at"),
    text("origin"),
    text("seller"),
    text("buyer"),
    text("product"),
    number("quantity"),
    number("price"),
    sa.Index("view_contracts_by_id", "contract_id"),
    sa.Index("view_contracts_by_seller", "seller", "rank"),
    sa.Index("view_contracts_by_buyer", "buyer", "rank"),
)


def project(connection: Connection, entries: Sequence[Entry]) -> None:
    rows = []
    for entry, index, trade in traded_in(entries):
        seller, buyer = trade.maker, trade.taker
        if seller.side == "buy":
            seller, buyer = buyer, seller
        rows.append(
            (
                *(tables.rank(entry.seq, index), f"C-{trade.trade_id}", entry.seq, entry.at),
                *(trade.trade_id, seller.unit, buyer.unit),
                *(seller.product, trade.quantity, trade.price),
            )
        )
    tables.write(connection, CONTRACTS, rows)


def find(
    connection: Connection,
    page: Slice,
    *,
    units: list[str] | None,
    contract_id: str | None = None,
    product: Product | None = None,
    day: date | None = None,
) -> Found[Contract]:
    """Oldest first."""
    columns = CONTRACTS.c
    query = sa.select(CONTRACTS).where(
        *tables.matching_all(CONTRACTS, contract_id=contract_id, product=product)
    )
    if units is not None:
        query = query.where(columns.seller.in_(units) | columns.buyer.in_(units))
    if day is not None:
        query = query.where(tables.on_day(columns.product, day))
    return tables.read_page(connection, query, columns.rank, page, _from_row)


def _from_row(row: Any) -> Contract:
    line = ContractLine(Product.parse(row.product), Kwh(row.quantity), Price(row.price))
    return Contract(
        contract_id=row.contract_id,
        seq=row.seq,
        at=Instant(row.at),
        method="rolling",
        origin=row.origin,
        seller=row.seller,
        buyer=row.buyer,
        quantity=line.quantity,
        amount=to_fen(line.quantity * line.price),
        lines=[line],
    )
