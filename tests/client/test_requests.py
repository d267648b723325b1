"""The client over HTTP: values, errors, paging, and what it does when a reply is lost."""

import asyncio
import json
import pickle
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, timedelta
from decimal import Decimal
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest
import wattbook_client as wb
from wattbook_client import _http

from tests.support.cluster import free_port
from tests.support.server import order


def test_an_order_from_the_book_to_its_contract(server, connect):
    seller, buyer = map(connect, server.pair())
    product = server.fresh_product()
    day = date.fromisoformat(product[:10])
    market = seller.market()
    assert (market.status, market.now.utcoffset()) == ("open", timedelta(hours=8))
    assert market.session.first_day == date(2026, 12, 23)
    [listed] = (each for each in seller.products(day=day) if each.product == product)
    assert listed.sell_range == (40, 650)

    until = datetime.fromisoformat("2026-12-21T03:30:00.123456Z")
    ask = seller.place(product, "sell", quantity=10, price=Decimal("3.1E+2"), expires_at=until)
    assert ask.expires_at == until.replace(microsecond=123000)
    seller.amend(client_order_id=ask.client_order_id, price=Decimal("300.500000"))
    assert buyer.book(product).asks == ((Decimal("300.5"), 10),)
    bid = buyer.place(product, "buy", quantity="4", price="300.5", time_in_force="ioc")
    assert (bid.status, bid.trades[0].quantity) == ("filled", 4)

    [trade], [public], [position] = seller.trades(), buyer.tape(product), seller.positions(day=day)
    assert (trade.order_id, trade.trade_id, position.net_sold) == (ask.order_id, public.trade_id, 4)
    assert type(trade.price) is Decimal
    assert sum(seller.curve(day).net_sold) == 4
    [contract] = buyer.contracts(product=product)
    assert buyer.contract(contract.contract_id).amount == Decimal("1202.00")
    assert [room.may_sell for room in seller.headroom(product=product)] == [90]
    assert [room.may_sell for room in seller.headroom(span="2027-02")] == [2800] * 24
    assert seller.order(ask.order_id).at >= market.now
    assert ("capacity", 90) in [(limit.name, limit.left) for limit in seller.limits(product)]
    assert seller.set_timer(600)[0].fires_at > market.now
    assert seller.cancel(ask.order_id).status == seller.order(ask.order_id).status == "cancelled"
    with pytest.raises(wb.OrderNotOpen):
        seller.cancel(ask.order_id)
    with pytest.raises(wb.NotFound):
        seller.cancel(client_order_id="never used")


def test_a_history_is_read_from_either_end(server, connect):
    seller, buyer = map(connect, server.pair())
    product = server.fresh_product()
    for quantity in (1, 2, 3):
        seller.place(product, "sell", quantity=quantity, price=300)
        buyer.place(product, "buy", quantity=quantity, price=300)
    for history in (seller.tape, seller.orders, seller.trades, seller.contracts):
        assert [each.quantity for each in history(product=product)] == [1, 2, 3]
        assert [each.quantity for each in history(product=product, newest_first=True)] == [3, 2, 1]


def test_a_refusal_carries_its_facts_alone_and_in_a_batch(server, connect):
    client, product = connect(server.enrol()), server.fresh_product()
    with pytest.raises(wb.LimitExceeded) as raised:
        client.place(product, "sell", quantity=101, price=300)
    error = pickle.loads(pickle.dumps(raised.value))
    assert (error.cause, error.field, error.status) == ("over_position_limit", "quantity", 409)
    assert (error.rule, error.facts["left"]) == ("Gansu Art. 87", "100.000")
    assert str(error).endswith("(Gansu Art. 87)")

    orders = [order("sell", 1, 300, product), order("sell", 1, 9000, product)]
    placed, refused = client.place_batch(orders)
    assert (placed.status, type(refused)) == ("open", wb.PriceOutOfRange)
    with pytest.raises(wb.PriceOutOfRange) as raised:
        client.place_batch(orders, mode="all_valid")
    assert raised.value.index == 1
    assert client.cancel_all(product=product) == [placed.order_id]


def test_mistakes_are_stopped_before_anything_is_sent(server, connect):
    client, product = connect(server.enrol()), server.fresh_product()
    resting = client.place(product, "sell", quantity=1, price=300)
    with pytest.raises(TypeError, match="float"):
        client.place(product, "sell", quantity=1, price=0.1 + 300)
    with pytest.raises(TypeError, match="float"):
        client.request("POST", "/v1/orders", json=order("sell", 1.5, 300, product))
    with pytest.raises(TypeError, match="either"):
        client.cancel()
    for name in ("", ".", "x/.."):
        with pytest.raises(ValueError, match="not an id"):
            client.cancel(name)
    with pytest.raises(ValueError, match="slash"):
        client.request("GET", "v1/market")
    with pytest.raises(wb.InvalidRequest):
        client.cancel_all(product="")
    with pytest.raises(ValueError, match="addresses"):
        wb.Client("127.0.0.1")
    with pytest.raises(ValueError, match="line break"):
        wb.Client(server.url, key="wb_key\n")
    assert [(each.order_id, each.status) for each in client.orders()] == [
        (resting.order_id, "open")
    ]
    client.close()
    with pytest.raises(RuntimeError, match="closed"):
        client.market()


async def test_both_clients_page_through_any_list(server, connect):
    trader, product = server.enrol(), server.fresh_product()
    async with wb.AsyncClient(server.url, key=trader.key) as client:
        placed = await client.place_batch([order("sell", 1, 300, product)] * 7)
        ids = [each.order_id for each in placed]
        assert [o["order_id"] async for o in client.items("/v1/orders", params={"limit": 3})] == ids
        assert b"wattbook_" in await client.request("GET", "/metrics")
    assert [o["order_id"] for o in connect(trader).items("/v1/orders", params={"limit": 2})] == ids


def test_orders_may_be_drawn_from_the_clients_own_iterator(server, connect):
    client, product = connect(server.enrol()), server.fresh_product()
    orders = (
        order("sell", room.may_sell, 600, product)
        for name in [product]
        for room in client.headroom(product=name)
    )
    assert [each.quantity for each in client.place_batch(orders)] == [100]


def test_frames_keep_decimals(server, connect):
    pytest.importorskip("pandas")
    client, product = connect(server.enrol()), server.fresh_product()
    client.place_batch(order("sell", 1, price, product) for price in ("300.1", "300.2"))
    frame = wb.to_frame(client.orders())
    assert frame["price"].sum() == Decimal("600.3")
    assert "raw" not in frame


def test_a_lost_reply_is_asked_for_again_only_where_that_is_safe(server, connect, relay):
    trader, product = server.enrol(), server.fresh_product()
    client = connect(trader, relay.url)

    def losing_the_reply(asks, method, *arguments, **options):
        relay.is_deaf = True
        with ThreadPoolExecutor() as pool:
            future = pool.submit(method, *arguments, **options)
            relay.hang_up_when(lambda: trader.book(product)[1] == asks)
            return future.result()

    ask = losing_the_reply(
        [["300.000", "5.000"]], client.place, product, "sell", quantity=5, price=300
    )
    assert [each.order_id for each in client.orders()] == [ask.order_id]
    with pytest.raises(wb.OutcomeUnknown):
        losing_the_reply([["301.000", "5.000"]], client.amend, ask.order_id, price=301)
    assert losing_the_reply([], client.cancel, ask.order_id).status == "cancelled"

    hasty = connect(trader, relay.url, retry_for=0)
    terms = {"quantity": 2, "price": 300}
    with pytest.raises(wb.OutcomeUnknown) as raised:
        losing_the_reply([["300.000", "2.000"]], hasty.place, product, "sell", **terms)
    [name] = raised.value.client_order_ids
    assert hasty.place(product, "sell", **terms, client_order_id=name).status == "open"
    assert hasty.book(product).asks == ((300, 2),)


def test_an_address_that_is_down_is_passed_over_and_leaves_no_doubt(server, connect):
    trader, down = server.enrol(), f"http://127.0.0.1:{free_port()}"
    with pytest.raises(wb.Unreachable):
        connect(trader, down, retry_for=0).amend("any", price=300)
    with pytest.raises(wb.Unreachable), connect(trader, down, retry_for=0).stream():
        pass
    assert connect(trader, [down, server.url], retry_for=0).market().market == "gansu"


@pytest.fixture
def scripted(monkeypatch):
    """A server that gives the replies which a real one gives only in trouble, or in years."""
    script = SimpleNamespace(replies=[], bodies=[], pauses=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            script.bodies.append(self.rfile.read(int(self.headers.get("content-length", 0))))
            status, body = script.replies.pop(0)
            kind = "application/json" if status == 200 else "application/problem+json"
            self.send_response(status)
            self.send_header("content-type", kind if isinstance(body, dict) else "text/html")
            self.send_header("retry-after", "7")
            self.end_headers()
            self.wfile.write(json.dumps(body).encode())

        do_POST = do_GET

    async def sleep(seconds):
        script.pauses.append(int(seconds))
        await asyncio.sleep(0)

    monkeypatch.setattr(_http, "asyncio", SimpleNamespace(sleep=sleep))
    with HTTPServer(("127.0.0.1", 0), Handler) as listener:
        threading.Thread(target=listener.serve_forever, args=[0.01]).start()
        script.url = f"http://127.0.0.1:{listener.server_port}"
        yield script
        listener.shutdown()


def test_retry_after_is_honoured_and_doubt_is_never_forgotten(scripted):
    throttled, gateway = (429, {"code": "rate_limited"}), (502, "Bad gateway")
    full, reloading = (
        (503, {"code": "overloaded", "cause": c}) for c in ("queue_full", "reloading")
    )
    with wb.Client(scripted.url) as client:
        scripted.replies += [throttled, full, (200, {"done": True})]
        assert client.request("POST", "/v1/deals", json={}) == {"done": True}
        assert scripted.pauses == [7, 7]
        for trouble in (gateway, reloading, (500, {"code": "internal"})):
            scripted.replies.append(trouble)
            with pytest.raises(wb.OutcomeUnknown):
                client.request("POST", "/v1/deals", json={})

        scripted.replies += [reloading, gateway, (401, {"code": "unauthenticated"})]
        with pytest.raises(wb.OutcomeUnknown):
            client.place("2026-12-23.H10", "buy", quantity=1, price=300)
        assert len(set(scripted.bodies[-3:])) == 1

        scripted.replies += [gateway, (409, {"code": "already_exists", "facts": {"bid_id": "b1"}})]
        assert client.bid("auction", []) == "b1"
        scripted.replies += [gateway, (409, {"code": "series_not_open"})]
        with pytest.raises(wb.OutcomeUnknown):
            client.bid("auction", [])
    with wb.Client(scripted.url, retry_for=5) as client, pytest.raises(wb.RateLimited) as raised:
        scripted.replies.append(throttled)
        client.market()
    assert raised.value.retry_after == 7


def test_a_newer_server_is_understood(server, scripted):
    market = server.operator.ok("GET /v1/market") | {"status": "thawing", "weather": 1.1}
    scripted.replies += [(200, market), (409, {"code": "too_windy", "detail": "Gale", "knots": 40})]
    scripted.replies.append((200, "A captive portal"))
    with wb.Client(scripted.url) as client:
        read = client.market()
        assert (read.status, read.raw["weather"]) == ("thawing", Decimal("1.1"))
        with pytest.raises(wb.APIError, match="Gale") as raised:
            client.market()
        assert (type(raised.value), raised.value.code) == (wb.APIError, "too_windy")
        with pytest.raises(wb.BadReply):
            client.market()
