"""A typed method for each thing that a bot does."""

from collections.abc import AsyncIterator, Iterable, Mapping
from typing import Any

from wattbook_client._base import BaseClient
from wattbook_client._errors import AlreadyExists, APIError, ProofFailed, SeriesNotOpen
from wattbook_client._models import (
    Book,
    Curve,
    Headroom,
    Limit,
    Market,
    Order,
    Position,
    Product,
    PublicTrade,
    Trade,
)
from wattbook_client._receipts import Receipt, verify_receipt
from wattbook_client._records import Bid, Clearing, Contract, Deal, Listing, Series, Statement
from wattbook_client._trading import Side, new_id
from wattbook_client._wire import Day, given, read, segment


class AsyncClient(BaseClient):
    """The exchange at one address, or at whichever of several answers. It needs asyncio."""

    async def market(self) -> Market:
        """The market's time, status and session."""
        return await self._get(Market, "/v1/market")

    def products(self, *, day: Day | None = None) -> AsyncIterator[Product]:
        """The products that are open. Here and elsewhere, `day` is the delivery day."""
        return self._list(Product, "/v1/products", day=day)

    async def book(self, product: str, *, depth: int = 20) -> Book:
        return await self._get(Book, f"/v1/products/{segment(product)}/book", depth=depth)

    def tape(self, product: str, *, newest_first: bool = False) -> AsyncIterator[PublicTrade]:
        """Everyone's trades in a product. Lists run oldest first, unless `newest_first`."""
        path = f"/v1/products/{segment(product)}/trades"
        return self._list(PublicTrade, path, newest_first=newest_first)

    def headroom(
        self,
        *,
        day: Day | None = None,
        span: str | None = None,
        product: str | None = None,
        unit: str | None = None,
    ) -> AsyncIterator[Headroom]:
        """What is left to buy and sell in each product. A `span` is such as `"2027-01"`."""
        return self._list(Headroom, "/v1/headroom", day=day, span=span, product=product, unit=unit)

    async def limits(self, product: str, *, unit: str | None = None) -> list[Limit]:
        """Every limit on one product, with its inputs and article."""
        reply = await self.request("GET", "/v1/limits", params={"product": product, "unit": unit})
        return [read(Limit, limit) for limit in reply["limits"]]

    async def order(self, order_id: str) -> Order:
        return await self._look_up({"order_id": order_id})

    def orders(
        self,
        *,
        status: str | None = None,
        product: str | None = None,
        day: Day | None = None,
        client_order_id: str | None = None,
        unit: str | None = None,
        newest_first: bool = False,
    ) -> AsyncIterator[Order]:
        """One's own orders."""
        query = given(status=status, product=product, day=day, client_order_id=client_order_id)
        return self._list(Order, "/v1/orders", **query, unit=unit, newest_first=newest_first)

    def trades(
        self,
        *,
        product: str | None = None,
        day: Day | None = None,
        unit: str | None = None,
        newest_first: bool = False,
    ) -> AsyncIterator[Trade]:
        """One's own trades."""
        query = given(product=product, day=day, unit=unit)
        return self._list(Trade, "/v1/trades", **query, newest_first=newest_first)

    def positions(
        self, *, day: Day | None = None, unit: str | None = None
    ) -> AsyncIterator[Position]:
        """Net positions that are not zero."""
        return self._list(Position, "/v1/positions", day=day, unit=unit)

    async def curve(self, day: Day, *, unit: str | None = None) -> Curve:
        """The sum of a unit's contracts for one day."""
        return await self._get(Curve, "/v1/curves", day=day, unit=unit)

    async def contract(self, contract_id: str) -> Contract:
        return await self._get(Contract, f"/v1/contracts/{segment(contract_id)}")

    def contracts(
        self,
        *,
        product: str | None = None,
        day: Day | None = None,
        series: str | None = None,
        method: str | None = None,
        unit: str | None = None,
        newest_first: bool = False,
    ) -> AsyncIterator[Contract]:
        query = given(product=product, day=day, series=series, method=method, unit=unit)
        return self._list(Contract, "/v1/contracts", **query, newest_first=newest_first)

    async def series(self, series: str) -> Series:
        return await self._get(Series, _in(series))

    def all_series(
        self, *, stage: str | None = None, newest_first: bool = False
    ) -> AsyncIterator[Series]:
        return self._list(Series, "/v1/series", stage=stage, newest_first=newest_first)

    def results(self, series: str, *, product: str | None = None) -> AsyncIterator[Clearing]:
        """Each product's price and volume."""
        return self._list(Clearing, f"{_in(series)}/results", product=product)

    async def bid(
        self,
        series: str,
        segments: Iterable[Mapping[str, object]],
        *,
        listing: Listing | None = None,
        on_behalf_of: str | None = None,
        client_bid_id: str | None = None,
        unit: str | None = None,
    ) -> str:
        """Bid in an auction, or take a listing as it was read. Gives the bid's id.

        A segment has `product`, `side`, `quantity` and, unless the price is fixed, `price`.
        """
        body = given(
            segments=segments,
            listing=listing and listing.listing_id,
            listing_version=listing and listing.version,
            on_behalf_of=on_behalf_of,
            client_bid_id=new_id() if client_bid_id is None else client_bid_id,
            unit=unit,
        )
        attempts = self._attempts("The bid", "repeatable")
        try:
            reply = await self._http.send(attempts, "POST", f"{_in(series)}/bids", body=body)
        except APIError as error:
            if attempts.in_doubt and isinstance(error, AlreadyExists):
                return error.facts["bid_id"]
            # A series forgets its client bid ids at the close, so this is no word on the first try.
            if attempts.in_doubt and isinstance(error, SeriesNotOpen):
                raise attempts.unanswered(error) from error
            raise
        return str(reply["bid_id"])

    def bids(
        self,
        series: str,
        *,
        status: str | None = None,
        product: str | None = None,
        unit: str | None = None,
    ) -> AsyncIterator[Bid]:
        """One's own bids, with their awards."""
        return self._list(Bid, f"{_in(series)}/bids", status=status, product=product, unit=unit)

    async def withdraw_bids(
        self,
        series: str,
        *,
        product: str | None = None,
        listing_id: str | None = None,
        unit: str | None = None,
    ) -> None:
        query = given(product=product, listing=listing_id, unit=unit)
        await self.request("DELETE", f"{_in(series)}/bids", params=query)

    async def post_listing(
        self,
        series: str,
        side: Side,
        lines: Iterable[Mapping[str, object]],
        *,
        green: Mapping[str, object] | None = None,
        unit: str | None = None,
    ) -> Listing:
        """A line has `product`, `quantity` and `price`."""
        path = f"{_in(series)}/listings"
        return await self._post(Listing, path, side=side, lines=lines, green=green, unit=unit)

    def listings(self, series: str, *, status: str | None = None) -> AsyncIterator[Listing]:
        return self._list(Listing, f"{_in(series)}/listings", status=status)

    async def withdraw_listing(self, listing_id: str) -> Listing:
        return read(Listing, await self.request("DELETE", f"/v1/listings/{segment(listing_id)}"))

    async def propose_deal(self, terms: Mapping[str, object], *, unit: str | None = None) -> Deal:
        """`terms` has a `kind`, such as `purchase` or `transfer`, and that kind's fields."""
        return await self._post(Deal, "/v1/deals", terms=terms, unit=unit)

    def deals(
        self, *, series: str | None = None, status: str | None = None, newest_first: bool = False
    ) -> AsyncIterator[Deal]:
        query = given(series=series, status=status)
        return self._list(Deal, "/v1/deals", **query, newest_first=newest_first)

    async def confirm_deal(self, deal: Deal, *, unit: str | None = None) -> Deal:
        """Agree to the terms as they were read. `TermsChanged` says that there are newer ones."""
        path = f"/v1/deals/{segment(deal.deal_id)}/confirm"
        return await self._post(Deal, path, version=deal.version, unit=unit)

    async def reject_deal(
        self, deal_id: str, *, reason: str | None = None, unit: str | None = None
    ) -> Deal:
        path = f"/v1/deals/{segment(deal_id)}/reject"
        return await self._post(Deal, path, reason=reason, unit=unit)

    def statements(self, month: str, *, unit: str | None = None) -> AsyncIterator[Statement]:
        """The statements of a month such as `2027-01`."""
        return self._pages("/v1/statements", given(month=month, unit=unit), _statement)

    async def verifier_key(self) -> str:
        """The key that checks receipts. Store the first that you get, and go on using that."""
        return str((await self.request("GET", "/v1/log/key")).decode().strip())

    async def receipt(self, seq: int, *, verifier_key: str) -> Receipt:
        """Fetch and check the proof that one of this key's commands is in the log."""
        reply = await self.request("GET", f"/v1/receipts/{seq:d}")
        receipt = verify_receipt(reply, verifier_key=verifier_key)
        if receipt.seq != seq:
            raise ProofFailed(f"The receipt is for entry {receipt.seq}, not {seq}")
        return receipt


def _in(series: str) -> str:
    return f"/v1/series/{segment(series)}"


def _statement(item: dict[str, Any]) -> Statement:
    return read(Statement, item | item["statement"])
