"""An auction, a listing and a deal, and the statement that they end in."""

from decimal import Decimal

import pytest
import wattbook_client as wb

from tests.support.rounds import APRIL, auction, line, segment


def test_from_bids_to_a_statement(serve, connect):
    server = serve(clock="2027-03-01T09:00")
    coal, works = server.enrol(unit="coal"), server.enrol("consumer", unit="works")
    coal, works, operator = map(connect, (coal, works, server.operator))
    methods = {
        "sealed": auction(),
        "board": {"name": "live_listing"},
        "talks": {"name": "bilateral"},
    }
    for name, method in methods.items():
        terms = {"id": name, "name": name, "horizon": "monthly", "method": method, "periods": [10]}
        times = {"opens_at": "2027-03-10T09:00", "closes_at": "2027-03-11T15:00"}
        operator.request("POST", "/v1/series", json=terms | times | {"spans": ["2027-04"]})
    server.move_clock("2027-03-10T09:00")
    assert {series.id for series in coal.all_series(stage="open")} >= set(methods)

    coal.bid("sealed", [segment("sell", 30, 500)])
    coal.withdraw_bids("sealed", product=APRIL)
    assert list(coal.bids("sealed", status="open")) == []
    bid_id = coal.bid("sealed", [segment("sell", 60, Decimal(300))])
    works.bid("sealed", [segment("buy", 60, 320)], client_bid_id="mine")
    with pytest.raises(wb.AlreadyExists):
        works.bid("sealed", [segment("buy", 90, 320)], client_bid_id="mine")

    mistaken = coal.post_listing("board", "sell", [line(300, 100)])
    assert coal.withdraw_listing(mistaken.listing_id).status == "withdrawn"
    coal.post_listing("board", "sell", [line(90, 300)])
    [listing] = works.listings("board", status="open")
    assert listing.lines[0].left == 90
    works.bid("board", [{"product": APRIL, "side": "buy", "quantity": 30}], listing=listing)

    terms = {"kind": "purchase", "series": "talks", "seller": "coal", "buyer": "works"}
    dear = coal.propose_deal(terms | {"lines": [line(30, 600)]})
    assert works.reject_deal(dear.deal_id, reason="Too dear").status == "declined"
    coal.propose_deal(terms | {"lines": [line(30, 400)]})
    [read] = works.deals(status="proposed")
    cheaper = {"terms": terms | {"lines": [line(30, 300)]}}
    coal.request("PUT", f"/v1/deals/{read.deal_id}", json=cheaper)
    with pytest.raises(wb.TermsChanged):
        works.confirm_deal(read)
    assert works.confirm_deal(next(works.deals(status="proposed"))).legs[0].lines[0].price == 300

    server.move_clock("2027-03-11T15:00")
    assert coal.series("sealed").stage == "provisional"
    assert [(each.price, each.volume) for each in coal.results("sealed")] == [(310, 60)]
    [won] = coal.bids("sealed", status="cleared")
    assert (won.bid_id, won.award.amount) == (bid_id, 18_600)
    amounts = {contract.method: contract.amount for contract in works.contracts()}
    assert amounts == {"auction": 18_600, "listing": 9_000, "bilateral": 9_000}

    server.move_clock("2027-05-03T09:00")
    hours = [(f"2027-04-{day:02}", hour) for day in range(1, 31) for hour in range(1, 25)]
    meters = [f"{u},{day},{h},{4 * (h == 10)}" for u in ("coal", "works") for day, h in hours]
    prices = [f"{day},{hour},300" for day, hour in hours]
    for role, kind, rows in (
        ("grid", "energy", ["unit,date,period,quantity", *meters]),
        ("dispatcher", "real_time", ["date,period,real_time", *prices]),
    ):
        file, query = "\n".join(rows).encode(), {"kind": kind, "name": "data.csv"}
        connect(server.key(role)).request("POST", "/v1/data/file", params=query, content=file)
    operator.request("POST", "/v1/settlements/2027-04/draft", json={"spot": True})
    [statement] = operator.statements("2027-04", unit="coal")
    assert (statement.status, statement.metered, statement.total) == ("draft", 120, 36_600)
    assert sum(each.amount for each in statement.lines) == statement.total
