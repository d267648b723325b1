"""From the annual round to the day before delivery, on a real server."""

import icalendar
import pytest

from tests.support.rounds import APRIL, NOVEMBER, auction, line, segment

DAY = "2027-04-09"


def announce(server, name, horizon, method, opens, closes, **more):
    terms = {"id": name, "name": name, "horizon": horizon, "method": method, "spans": ["2027-04"]}
    terms |= {"opens_at": f"{opens}T09:00", "closes_at": f"{closes}T15:00", "periods": [10], **more}
    assert server.operator.ok("POST /v1/series", terms)["stage"] == "announced"
    assert server.move_clock(terms["opens_at"])
    return f"/v1/series/{name}"


def agree(proposer, other, **terms):
    deal = proposer.ok("POST /v1/deals", {"terms": terms})
    assert other.items("/v1/deals", status="proposed") == [deal]
    other.ok(f"POST /v1/deals/{deal['deal_id']}/confirm", {"version": deal["version"]})
    return deal["deal_id"]


@pytest.mark.parametrize(
    ("market", "store"),
    [("gansu", "sqlite"), ("jilin", "postgresql"), ("hunan", "sqlite"), ("ningxia", "postgresql")],
)
def test_annual_monthly_and_rolling_trading_with_a_cut_and_a_transfer(
    serve, request, market, store
):
    location = request.getfixturevalue("postgres_location") if store == "postgresql" else None
    server = serve(location, market=market, clock=NOVEMBER)
    coal, wind = (server.enrol(unit=name, technology=name) for name in ("coal", "wind"))
    works, dispatcher = server.enrol("consumer", unit="works"), server.key("dispatcher")
    feed = wind.socket()
    for channel in ("series", "results", "contracts", "deals", "positions"):
        start = feed.ok("subscribe", channel=channel)["seq"]

    annual = announce(server, "annual", "annual", {"name": "bilateral"}, "2026-11-09", "2026-11-10")
    purchase = {"kind": "purchase", "series": "annual", "seller": "coal", "buyer": "works"}
    deal_id = agree(coal, works, **purchase, lines=[line(1200)])
    assert wind.refused(f"GET /v1/deals/{deal_id}")["status"] == 404
    server.move_clock("2026-11-10T15:00")
    [contract] = works.items("/v1/contracts")
    assert (contract["status"], contract["origin"]) == ("provisional", deal_id)
    assert dispatcher.ok(f"POST {annual}/check", {})["stage"] == "published"
    objection = works.ok(f"POST {annual}/objections", {"grounds": "Is this ours?"})
    server.move_clock("2027-03-08T09:00")
    assert wind.items("/v1/objections") == []
    server.operator.ok(f"POST /v1/objections/{objection['objection_id']}/answer", {"answer": "Yes"})
    assert works.items("/v1/contracts")[0]["status"] == "confirmed"

    monthly = announce(server, "monthly", "monthly", auction(), "2027-03-10", "2027-03-11")
    for trader, bid in (
        (wind, ("sell", 600, 200)),
        (coal, ("sell", 600, 340)),
        (works, ("buy", 1200, 400)),
    ):
        trader.ok(f"POST {monthly}/bids", {"segments": [segment(*bid)]})
    assert server.operator.refused(f"GET {monthly}/bids")["cause"] == "bids_sealed"
    assert [bid["unit"] for bid in wind.items(f"{monthly}/bids")] == ["wind"]
    server.move_clock("2027-03-11T15:00")
    [result] = wind.items(f"{monthly}/results")
    assert (result["price"], result["volume"]) == ("370.000", "1200.000")
    assert wind.refused(f"GET {monthly}/results/{result['clearing_id']}")["code"] == "wrong_state"
    limit = {"product": APRIL, "quantity": 600, "units": ["coal", "wind"]}
    dispatcher.ok(f"POST {monthly}/check", {"limits": [limit], "reason": "A line is out"})
    assert server.anonymous.ok(f"GET {monthly}")["check"]["verdict"]["reason"] == "A line is out"
    published = wind.ok(f"GET {monthly}/results/{result['clearing_id']}")
    assert published["clearing"]["price"] == ("300.000" if market == "hunan" else "370.000")
    assert [step["price"] for step in published["supply"]] == ["200.000", "340.000"]
    wind_won = 10 if market in ("gansu", "jilin") else 20
    assert wind.items(f"{monthly}/bids")[0]["award"]["quantity"] == f"{wind_won * 30}.000"

    transfers = announce(
        server, "moves", "monthly", {"name": "bilateral"}, "2027-03-16", "2027-03-17"
    )
    transfer = {"kind": "transfer", "series": "moves", "contract": contract["contract_id"]}
    agree(coal, wind, **transfer, receiver="wind", lines=[line(120, 250)])
    server.move_clock("2027-03-17T15:00")
    dispatcher.ok(f"POST {transfers}/check", {})

    server.move_clock("2027-04-06T10:00")
    wind.sell(6, 300, f"{DAY}.H10")
    coal.buy(6, 300, f"{DAY}.H10")
    server.move_clock("2027-04-07T09:00")
    rolled = 6
    if market in ("hunan", "ningxia"):
        verdict = {
            "limits": [{"product": f"{DAY}.H10", "quantity": 2}],
            "reason": "Wind is curtailed",
        }
        assert [s["id"] for s in dispatcher.items("/v1/series", stage="provisional")] == [
            "daily-2027-04-06"
        ]
        dispatcher.ok("POST /v1/series/daily-2027-04-06/check", verdict)
        rolled = 2
    hourly = {
        "coal": 40 + (20 - wind_won) - 4 - rolled,
        "wind": wind_won + 4 + rolled,
        "works": -60,
    }

    def state():
        curves = {
            curve["unit"]: curve["net_sold"]
            for curve in dispatcher.items("/v1/curves/all", day=DAY, limit=2)
        }
        assert curves == {
            unit: ["0.000"] * 36 + [f"{mwh / 4:.3f}"] * 4 + ["0.000"] * 56
            for unit, mwh in hourly.items()
        }
        [room] = wind.items("/v1/headroom", product=f"{DAY}.H10")
        assert room["may_sell"] == f"{100 - hourly['wind']}.000"
        return wind.items("/v1/contracts", day=DAY), wind.items("/v1/positions", limit=7)

    before, heard = state(), feed.drain()
    assert [contract["method"] for contract in before[0]] == ["auction", "transfer", "rolling"]
    assert len(before[1]) == 30
    results = [
        item for message in heard if message["channel"] == "results" for item in message["data"]
    ]
    assert (results[0]["unit"], results[0]["quantity"]) == ("wind", "600.000")
    assert deal_id not in str(heard)
    server.crash_and_restart()
    assert state() == before
    with wind.socket() as resumed:
        for channel in ("series", "results", "contracts", "deals", "positions"):
            resumed.ok("subscribe", channel=channel, after=start)
        assert sorted(resumed.drain(), key=str) == sorted(heard, key=str)
    server.stop()
    server.start()
    assert state() == before
    server.verify_log()


def test_listings_green_power_and_the_up_down_round_through_the_api(serve):
    server = serve(market="hunan", clock=NOVEMBER)
    farm, rival = server.enrol(unit="farm", technology="wind"), server.enrol(unit="rival")
    retailer, shop = (
        server.enrol("retailer", unit="retailer"),
        server.enrol("consumer", unit="shop"),
    )
    operator, dispatcher = server.operator, server.key("dispatcher")
    operator.ok("PUT /v1/units/shop/provider", {"provider": "retailer", "month": "2027-01"})
    corridor = {"name": "North", "units": ["farm"], "direction": "export", "limit_mw": 50}
    dispatcher.ok(
        "PUT /v1/corridors/north", corridor | {"first_day": "2027-01-01", "last_day": "2027-12-31"}
    )
    assert [each["corridor_id"] for each in farm.items("/v1/corridors")] == ["north"]

    green = announce(
        server,
        "green",
        "monthly",
        {"name": "fixed_listing"},
        "2026-11-04",
        "2026-11-05",
        green=True,
    )
    listing = farm.ok(
        f"POST {green}/listings", {"side": "sell", "lines": [line(90)], "green": {"value": 25}}
    )
    path = f"/v1/listings/{listing['listing_id']}"
    assert (retailer.items(f"{green}/listings"), retailer.refused(f"GET {path}")["status"]) == (
        [],
        404,
    )
    operator.ok(f"POST {path}/review", {"version": 1, "approve": True})
    assert rival.refused(f"DELETE {path}")["status"] == 404
    take = {"listing": listing["listing_id"], "listing_version": 1, "on_behalf_of": "shop"}
    retailer.ok(f"POST {green}/bids", take | {"segments": [segment("buy", 60)]})
    server.move_clock("2026-11-05T15:00")
    closed = retailer.ok(f"GET {path}")
    assert (closed["status"], closed["lines"][0]["left"]) == ("closed", "30.000")
    [flow] = shop.items("/v1/green-trace", month="2027-04")
    assert (flow["plant"], flow["buyer"], flow["quantity"]) == ("farm", "retailer", "60.000")
    assert rival.items("/v1/green-trace", month="2027-04") == []

    outside = {
        "method": "government",
        "seller": "rival",
        "outside_party": "Grid",
        "lines": [line(30)],
    }
    assert operator.ok("PUT /v1/outside-contracts/plan-1", outside)["status"] == "confirmed"
    caps = {
        "up_cap": 500,
        "down_floor": 0,
        "down_cap": 99,
        "forced_up_price": 1,
        "forced_down_price": 1,
    }
    announce(
        server,
        "上下调; A,B",
        "monthly",
        {"name": "up_down", **caps},
        "2026-11-09",
        "2026-11-10",
        id="calls",
    )
    calls = "/v1/series/calls"
    rival.ok(f"PUT {calls}/adjustments", {"prices": [{"product": APRIL, "up": 450}]})
    assert (len(rival.items(f"{calls}/adjustments")), farm.items(f"{calls}/adjustments")) == (1, [])
    server.move_clock("2026-11-10T15:00")
    for reader, price in ((rival, "450.000"), (farm, None), (dispatcher, None)):
        assert reader.items(f"{calls}/merit-orders")[0]["up"][0] == {
            "place": 1,
            "unit": "rival",
            "price": price,
        }

    events = server.anonymous.items("/v1/calendar", month="2026-11", limit=7)
    parsed = icalendar.Calendar.from_ical(server.anonymous.call("GET /v1/calendar.ics").content)
    assert len(events) == 32
    assert [str(event["summary"]) for event in parsed.events] == [event["name"] for event in events]
    server.verify_log()
