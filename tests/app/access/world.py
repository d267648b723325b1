"""A Hunan market in which the member `victim` has one of everything, and a request for each route.

Every id of the victim's holds the word, so no reply to a rival may.
"""

from tests.support.registry import guarantee_terms, unit_terms
from tests.support.rounds import APRIL, line, segment
from tests.support.server import Client, order

DAY, PRODUCT = "2026-11-12", "2026-11-12.H10"
MINE, SHOP = {"unit": "victim"}, "victim-shop"
MONTHS = {"first_month": "2027-06", "last_month": "2027-07"}
PACKAGE = {"package": {"prices": [400]}}
CAPS = ("up_cap", "down_floor", "down_cap", "forced_up_price", "forced_down_price")


def admin_of(server, *units):
    grant = {"role": "trader", "units": list(units), "admin": True}
    created = server.operator.ok("POST /v1/keys", grant)
    return Client(server, created["key"], units[0], created["key_id"])


def announce(server, name, method, closes="2026-11-11T10:00", **more):
    terms = {"id": name, "name": name, "horizon": "monthly", "method": method}
    terms |= {"spans": ["2027-04"], "opens_at": "2026-11-09T10:00", "closes_at": closes}
    server.operator.ok("POST /v1/series", terms | more)


def settle_october(server):
    days = [f"2026-10-{day:02d}" for day in range(1, 32)]
    curves = [{"key": "victim", "day": day, "values": [1] * 24} for day in days]
    grid, operator = server.key("grid"), server.operator
    curves += [each | {"key": "partner"} for each in curves]
    grid.ok("POST /v1/data", {"kind": "energy", "curves": curves})
    prices = [{"day": day, "values": [350] * 24} for day in days]
    server.key("dispatcher").ok("POST /v1/data", {"kind": "real_time", "curves": prices})
    figure = {"month": "2026-10", "name": "mechanism_energy", "key": "victim", "quantity": 1}
    grid.ok("POST /v1/figures", {"figures": [figure]})
    operator.ok("POST /v1/settlements/2026-10/draft", {"spot": True})
    operator.ok("POST /v1/settlements/2026-10/issue", {"draft": 1})
    grid.ok("POST /v1/settlements/2026-10/payments", {"units": ["partner"]})


def build(server):
    """The victim, a rival, and for each route a request: (the path's values, body, query)."""
    operator = server.operator
    operator.ok("POST /v1/units", unit_terms("victim", technology="wind"))
    operator.ok("POST /v1/units", unit_terms(SHOP, "retailer", member="victim"))
    operator.ok("POST /v1/units", unit_terms("rival"))
    victim, rival = admin_of(server, "victim", SHOP), admin_of(server, "rival")
    partner = server.enrol("consumer", unit="partner")
    settle_october(server)
    announce(server, "closed", {"name": "bilateral"}, "2026-11-09T11:00", green=True)
    announce(server, "cleared", {"name": "auction", "clearing": "marginal"}, "2026-11-09T11:00")
    announce(server, "deals", {"name": "bilateral"})
    announce(server, "auction", {"name": "auction", "clearing": "marginal"})
    announce(server, "listings", {"name": "fixed_listing"})
    announce(server, "adjust", {"name": "up_down"} | dict.fromkeys(CAPS, 100))
    server.move_clock("2026-11-09T10:00")

    def purchase(series, **more):
        terms = {"kind": "purchase", "series": series, "seller": "victim", "buyer": "partner"}
        return {"terms": terms | {"lines": [line(30)], **more}} | MINE

    green = victim.ok("POST /v1/deals", purchase("closed", green={"value": 10}))
    partner.ok(f"POST /v1/deals/{green['deal_id']}/confirm", {"version": green["version"]})
    bid = {"segments": [segment("sell", 30, 300)]} | MINE
    victim.ok("POST /v1/series/cleared/bids", bid)
    partner.ok("POST /v1/series/cleared/bids", {"segments": [segment("buy", 30, 300)]})
    server.move_clock("2026-11-09T12:00")
    for series in ("closed", "cleared"):
        server.key("dispatcher").ok(f"POST /v1/series/{series}/check", {})
    objection = {"grounds": "Wrong"} | MINE
    victim.ok("POST /v1/series/closed/objections", objection)
    clearing = operator.items("/v1/series/cleared/results", product=APRIL)[0]["clearing_id"]

    offer, listed = order("sell", 5, 300, PRODUCT) | MINE, {"side": "sell", "lines": [line(30)]}
    adjustment = {"prices": [{"product": APRIL, "up": 100, "down": 100}]} | MINE
    published = {"name": "Flat", "unit": SHOP} | PACKAGE | MONTHS
    retail = {"customer": "partner", "provider": SHOP} | PACKAGE | MONTHS
    user = {"name": "victim", "role": "viewer", "units": ["victim"]}
    grant = {"role": "viewer", "units": ["victim"]}
    notice = {"title": "victim", "text": "victim", "audience": "parties", "category": "company"}
    notice |= {"parties": [{"member": "victim"}]}
    dispute, parameters = {"grounds": "Wrong"} | MINE, {"first_day": DAY, "parameters": {}} | MINE
    change = {"change": {"units": [parameters]}}

    victim.ok("POST /v1/orders", offer)
    partner.buy(1, 300, PRODUCT)
    victim.ok("POST /v1/series/auction/bids", bid)
    victim.ok("PUT /v1/series/adjust/adjustments", adjustment)
    victim.ok("POST /v1/statements/2026-10/disputes", dispute)
    listing = victim.ok("POST /v1/series/listings/listings", listed | MINE)["listing_id"]
    deal = victim.ok("POST /v1/deals", purchase("deals"))["deal_id"]
    contract = victim.items("/v1/contracts")[0]["contract_id"]
    package = victim.ok("POST /v1/packages", published)["package_id"]
    signing = partner.ok("POST /v1/retail-contracts", retail)["contract_id"]
    application = victim.ok("POST /v1/members/victim/changes", change)["application_id"]
    key_id = victim.ok("POST /v1/keys", grant)["key_id"]
    user_id = victim.ok("POST /v1/users", user | {"login": "victim"})["user"]["user_id"]
    paper = operator.ok("POST /v1/members/victim/guarantees", guarantee_terms(9, "2026-11-20"))
    operator.ok(f"POST /v1/guarantees/{paper['guarantee_id']}/calls", {"amount": 1, "reason": "x"})
    capacity = {"name": "capacity", "first_day": DAY, "power_mw": 90} | MINE
    operator.ok("POST /v1/limit-inputs", {"inputs": [capacity]})
    notice_id = victim.ok("POST /v1/notices", notice)["notice_id"]
    question = {"question": "victim", "notice": notice_id}
    query_id = victim.ok("POST /v1/queries", question)["query_id"]
    server.move_clock("2026-11-10T09:00")
    order_id = victim.ok("POST /v1/orders", offer)["order_id"]

    values = {
        "id": "victim",
        "order_id": order_id,
        "product": PRODUCT,
        "listing_id": listing,
        "deal_id": deal,
        "contract_id": contract,
        "package_id": package,
        "key_id": key_id,
        "application_id": application,
        "user_id": user_id,
        "notice_id": notice_id,
        "query_id": query_id,
        "month": "2026-10",
        "item": "deviation",
        "table": "statements",
        "series": "auction",
        "clearing_id": clearing,
        "cycle": "2026-11-09",
    }
    values["seq"] = victim.items("/v1/commands")[0]["seq"]
    on_day, of_month, signed = {"day": DAY}, {"month": "2026-10"}, {"contract_id": signing}
    metered = {"day": "2026-10-05"} | MINE
    requests = {
        "POST /v1/orders": {"body": offer},
        "POST /v1/orders/batch": {"body": {"mode": "each", "orders": [offer]}},
        "PUT /v1/orders/timer": {"body": {"seconds": 0} | MINE},
        "PATCH /v1/orders/{order_id}": {"body": {"price": 301}},
        "DELETE /v1/orders": {"query": MINE | {"side": "buy"}},
        "GET /v1/curves": {"query": on_day | MINE},
        "GET /v1/curves/all": {"query": on_day},
        "GET /v1/series/{series}/results": {"series": "cleared"},
        "GET /v1/series/{series}/results/{clearing_id}": {"series": "cleared"},
        "POST /v1/series/{series}/objections": {"series": "closed", "body": objection},
        "POST /v1/series/{series}/bids": {"body": bid},
        "DELETE /v1/series/{series}/bids": {"query": MINE},
        "POST /v1/series/{series}/bids/file": {
            "content": f"product,unit,side,price,quantity\n{APRIL},victim,sell,300,30\n"
        },
        "POST /v1/series/{series}/listings": {"series": "listings", "body": listed | MINE},
        "GET /v1/series/{series}/listings": {"series": "listings"},
        "PUT /v1/listings/{listing_id}": {"body": listed | MINE},
        "PUT /v1/series/{series}/adjustments": {"series": "adjust", "body": adjustment},
        "GET /v1/series/{series}/adjustments": {"series": "adjust"},
        "GET /v1/series/{series}/merit-orders": {"series": "adjust"},
        "POST /v1/deals": {"body": purchase("deals")},
        "PUT /v1/deals/{deal_id}": {"body": purchase("deals")},
        "POST /v1/deals/{deal_id}/confirm": {"body": {"version": 1}},
        "POST /v1/deals/{deal_id}/reject": {"body": {}},
        "GET /v1/green-trace": {"query": {"month": "2027-04"}},
        "GET /v1/data": {"query": {"kind": "energy"}},
        "GET /v1/meters": {"query": metered},
        "GET /v1/figures": {"query": of_month},
        "GET /v1/clearing": {"query": metered},
        "GET /v1/statements": {"query": of_month},
        "GET /v1/statements/{month}/lines/{item}": {"query": MINE},
        "POST /v1/statements/{month}/disputes": {"body": dispute},
        "GET /v1/exports/{table}": {"query": of_month | {"format": "csv"}},
        "GET /v1/headroom": {"query": MINE},
        "GET /v1/limits": {"query": {"product": PRODUCT} | MINE},
        "POST /v1/members/{id}/changes": {"body": change},
        "POST /v1/members/{id}/exit": {"body": {"grounds": "closed", "reason": "x"}},
        "POST /v1/members/{id}/guarantees": {"body": guarantee_terms(1, reference="L-2")},
        "POST /v1/packages": {"body": published},
        "POST /v1/retail-contracts": {"body": retail},
        "POST /v1/retail-contracts/{contract_id}/confirm": signed | {"body": {"version": 1}},
        "POST /v1/retail-contracts/{contract_id}/revise": signed
        | {"body": {"month": "2027-07", "package": None}},
        "POST /v1/retail-contracts/{contract_id}/decline": signed,
        "GET /v1/retail-contracts/{contract_id}": signed,
        "PUT /v1/units/{id}/supply": {"body": {"month": "2027-01", "agency": None}},
        "POST /v1/keys": {"body": grant},
        "PUT /v1/keys/{key_id}": {"body": grant},
        "POST /v1/users": {"body": user | {"login": "another"}},
        "PUT /v1/users/{user_id}": {"body": user},
        "POST /v1/notices/{notice_id}/corrections": {
            "body": {"title": "x", "text": "x", "reason": "x"}
        },
        "POST /v1/queries": {"body": question},
        "POST /v1/queries/{query_id}/answer": {"body": {"answer": "x"}},
    }

    def send(client, route, **more):
        method, path = route.split()
        request = values | requests.get(route, {})
        line, query = f"{method} {path.format_map(request)}", request.get("query", {}) | more
        return client.call(line, request.get("body"), content=request.get("content"), **query)

    return victim, rival, send
