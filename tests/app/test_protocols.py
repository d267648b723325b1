"""HTTP and WebSocket framing, spoken by hand where a client library would hide it."""

import json
import re
import socket
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from tests.support.server import order


@pytest.fixture
def raw(shared_server):
    with socket.create_connection(("127.0.0.1", urlsplit(shared_server.url).port), 60) as opened:
        yield opened


def read_head(stream):
    return b"".join(iter(stream.readline, b"\r\n"))


def read_reply(stream):
    head = read_head(stream)
    return int(head[9:12]), json.loads(stream.read(int(re.search(rb"length: (\d+)", head)[1])))


def placing(trader, product, more=""):
    body = json.dumps(order("sell", 1, 300, product))
    head = f"POST /v1/orders HTTP/1.1\r\nauthorization: Bearer {trader.key}\r\n{more}"
    return f"{head}content-length: {len(body)}\r\n\r\n".encode(), body.encode()


def test_requests_sent_without_waiting_are_answered_in_order(shared_server, raw):
    plant, stream = shared_server.enrol(), raw.makefile("rb")
    place = b"".join(placing(plant, shared_server.fresh_product()))
    raw.sendall(place + b"HEAD /healthz HTTP/1.1\r\n\r\n" + place)
    first, head, second = read_reply(stream), read_head(stream), read_reply(stream)
    assert (first[0], head[9:12], second[0]) == (201, b"405", 201)
    assert second[1]["seq"] == first[1]["seq"] + 1


def test_a_client_that_waits_to_be_asked_for_its_body_is_asked(shared_server, raw):
    plant, stream = shared_server.enrol(), raw.makefile("rb")
    head, body = placing(plant, shared_server.fresh_product(), "expect: 100-continue\r\n")
    raw.sendall(head)
    assert read_head(stream).startswith(b"HTTP/1.1 100")
    raw.sendall(body)
    assert read_reply(stream)[0] == 201


def test_a_head_that_never_ends_loses_its_connection(serve):
    server = serve(idle_connection_seconds=2)
    port = urlsplit(server.url).port
    with ExitStack() as stack:
        upgraded = stack.enter_context(server.operator.socket())
        lines = [
            stack.enter_context(socket.create_connection(("127.0.0.1", port), 60)) for _ in range(4)
        ]
        _, halting, second, refused = lines
        refused.sendall(b"POST /v1/orders HTTP/1.1\r\ncontent-length: 2\r\n\r\n")
        assert read_reply(refused.makefile("rb"))[0] == 401
        refused.sendall(b"{}")
        second.sendall(b"GET /healthz HTTP/1.1\r\n\r\n")
        assert read_reply(second.makefile("rb"))[0] == 200
        for each in (halting, second):
            each.sendall(b"GET /healthz HT")
        assert [each.recv(1) for each in lines] == [b""] * 4
        assert upgraded.ok("ping")["seq"]


def test_frames_of_each_size_arrive_whole(shared_server):
    """RFC 6455 spells a length in one way below 126 bytes, and in another from 65,536."""
    plant, product = shared_server.enrol(), shared_server.fresh_product()
    with plant.socket() as line:
        for length in range(30, 80):
            line.send({"op": "ping", "id": "x" * length})
            assert line.reply()["id"] == "x" * length
        placed = line.ok("batch", mode="each", orders=[order("sell", "0.001", 300, product)] * 300)
    assert len(placed["items"]) == 300
    assert len(json.dumps(placed, separators=",:")) > 1 << 16


def test_a_crowd_larger_than_one_turn_hears_every_trade_in_order(shared_server):
    (plant, works), product = shared_server.pair(), shared_server.fresh_product()
    with ExitStack() as stack:
        crowd = [stack.enter_context(works.socket()) for _ in range(20)]
        for listener in crowd:
            listener.ok("subscribe", channel="trades", product=product)
        plant.sell(10, 300, product)
        made = [works.buy(1, 300, product)["seq"] for _ in range(10)]
        # Only listening, since a reply would carry the feed out with it.
        assert [[each.next_on("trades")["seq"] for _ in made] for each in crowd] == [made] * 20
