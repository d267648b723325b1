"""A leader, a standby and a reader on one log, and the proxy of deploy/ in front of them."""

import re
from contextlib import suppress
from types import SimpleNamespace

import httpx
import psutil
import pytest
from websockets.exceptions import ConnectionClosed

from events.store.database import Location
from tests.support.deployed import DEPLOY, proxy
from tests.support.people import BEHIND_A_PROXY, Person
from tests.support.server import Client, Server, eventually, order, wattbook
from tests.support.stores import new_database, sql


@pytest.fixture(scope="module")
def nodes(postgres, tmp_path_factory):
    location, folder = new_database(postgres), tmp_path_factory.mktemp("nodes")
    nodes = {
        # A busy machine must not bring about a failover that no test asked for.
        role: Server(
            location, folder / role, flags=("--role", role), lease_seconds=600, **BEHIND_A_PROXY
        )
        for role in ("leader", "standby", "reader")
    }
    try:
        for node in [node.start(wait=False) for node in nodes.values()]:
            node.started()
        yield SimpleNamespace(**nodes)
    finally:
        for node in nodes.values():
            node.kill()


def test_a_follower_shows_each_write_and_key_as_soon_as_it_is_acknowledged(nodes):
    product = nodes.leader.fresh_product()
    for node in [nodes.reader, nodes.standby] * 3:
        plant = nodes.leader.enrol()
        placed, there = plant.sell(1, 300, product), plant.at(node)
        assert there.book(product) == plant.book(product)
        assert [each["order_id"] for each in there.items("/v1/orders")] == [placed["order_id"]]
        nodes.leader.operator.ok(f"DELETE /v1/keys/{plant.key_id}")
        assert there.refused("GET /v1/orders")["status"] == 401


def test_every_node_signs_the_same_checkpoint(nodes):
    nodes.leader.enrol()
    replies = [node.anonymous.call("GET /v1/log/checkpoint") for node in vars(nodes).values()]
    assert {(each.status_code, each.text) for each in replies} == {(200, replies[0].text)}


def test_a_write_to_a_follower_is_refused_by_name(nodes):
    plant, body = nodes.leader.enrol(), order("sell", 1, 300)
    for node in (nodes.reader, nodes.standby):
        reply = plant.at(node).call("POST /v1/orders", body)
        assert (reply.status_code, reply.json()["code"]) == (503, "not_leader")
        assert reply.headers["retry-after"] == "1"
        with plant.at(node).socket(cancel_on_disconnect=True) as socket:
            error = socket.ask("place", **body)["error"]
        assert (error["code"], error["facts"]) == ("not_leader", {"retry_after": "1"})
        assert node.anonymous.refused("GET /readyz")["code"] == "not_leader"
        assert node.anonymous.ok("GET /readyz/reads")
    assert plant.items("/v1/orders") == []


def test_a_readers_feeds_are_the_leaders(nodes):
    (plant, works), product = nodes.leader.pair(), nodes.leader.fresh_product()
    with plant.socket() as near, plant.at(nodes.reader).socket() as far:
        for socket in (near, far):
            socket.ok("subscribe", channel="book", product=product)
            for channel in ("fills", "orders", "positions"):
                socket.ok("subscribe", channel=channel)
        plant.sell(5, 300, product)
        works.buy(2, 310, product)
        heard = near.drain()
        assert far.drain() == heard
        assert {message["channel"] for message in heard} == {"book", "fills", "orders", "positions"}
        nodes.leader.operator.ok(f"DELETE /v1/keys/{plant.key_id}")
        assert far.next_on("error")["error"]["status"] == 401


def test_a_person_signs_in_at_a_reader_and_is_known_everywhere(nodes):
    invited = Person.invited(nodes.leader.operator, "trader", nodes.leader.enrol().unit).accept()
    person = invited.elsewhere().at(nodes.reader).sign_in()
    person.at(nodes.leader).sell(1, 300)
    assert len(person.items("/v1/orders")) == 1
    person.at(nodes.reader).ok("DELETE /v1/session")
    assert person.at(nodes.leader).refused("GET /v1/orders")["status"] == 401


def test_the_alerts_name_only_metrics_that_a_node_has(nodes):
    shown = nodes.reader.anonymous.call("GET /metrics").text
    named = set(re.findall(r"wattbook_\w+", (DEPLOY / "alerts.yaml").read_text()))
    assert named <= set(re.findall(r"^wattbook_\w+", shown, re.M))


def test_a_session_stuck_in_the_tables_does_not_hold_up_the_next_projector(nodes, postgres):
    plant, location = nodes.leader.enrol(), nodes.leader.location
    plant.items("/v1/orders")
    stuck = "SELECT pid FROM pg_stat_activity WHERE query = 'SELECT pg_sleep(600)'"
    holding = "BEGIN; UPDATE view_position SET seq = seq;", "SELECT pg_sleep(600)"
    with psutil.Popen(
        [
            postgres.programs / "psql",
            location.with_password(),
            "-q",
            "-c",
            holding[0],
            "-c",
            holding[1],
        ]
    ) as earlier:
        try:
            eventually(lambda: sql(location, stuck))
            for worker in psutil.Process(nodes.leader.process.pid).children():
                worker.kill()
            plant.sell(1, 300)
            assert len(plant.at(nodes.reader).items("/v1/orders")) == 1
        finally:
            earlier.kill()


def test_several_hosts_may_stand_in_a_url():
    location = Location.of_url("postgresql://u:p%2C@a:5433,[::1]:5432/db?sslmode=require")
    assert dict(location.url.query) == {"host": "a:5433,[::1]:5432", "sslmode": "require"}
    assert (location.url.password, location.url.database) == ("p,", "db")
    assert Location.parse(location.with_password()) == location


def test_a_role_needs_postgresql(tmp_path):
    refused = wattbook("serve", "--role", "standby", "--data", tmp_path, "--port", 0)
    assert (refused.returncode, "--role needs --database" in refused.stderr) == (2, True)


def test_the_proxy_serves_tls_and_websockets_and_follows_a_failover(nodes, tmp_path):
    """The last of the module, since it stops the leader."""
    with proxy(tmp_path, leader=nodes.leader, standby=nodes.standby, reader=nodes.reader) as front:
        reads = SimpleNamespace(**vars(front) | {"url": f"{front.url}/read"})
        plant, works = (each.at(front) for each in nodes.leader.pair())
        product, anyone = nodes.leader.fresh_product(), Client(front, None)

        def leads_steadily():
            # The proxy takes each node to be up until it has asked.
            with suppress(httpx.TransportError):
                return all(anyone.call("GET /readyz").is_success for _ in range(4))

        eventually(leads_steadily)
        for path in ("/metrics", "/read/metrics"):
            assert anyone.call(f"GET {path}").status_code == 404
        person = Person.invited(nodes.leader.operator, "auditor").at(front).accept()
        # Whatever a visitor says of its own address is dropped.
        assert [each["address"] for each in person.ok("GET /v1/account")["sessions"]] == [
            "127.0.0.1"
        ]

        with (
            plant.socket(ssl=front.trust) as trading,
            plant.at(reads).socket(ssl=front.trust) as feed,
        ):
            assert nodes.reader.metric("websockets") >= 1
            feed.ok("subscribe", channel="fills")
            trading.ok("place", **order("sell", 5, 300, product))
            works.buy(1, 300, product)
            assert feed.next_on("fills")["data"][0]["quantity"] == "1.000"

            psutil.Process(nodes.leader.process.pid).suspend()
            with pytest.raises(ConnectionClosed):
                trading.reply()
            refused = works.call("POST /v1/orders", order("buy", 9, 300, product))
            assert (refused.json()["code"], refused.headers["retry-after"]) == ("not_leader", "1")
            assert plant.book(product) == ([], [["300.000", "4.000"]])

            nodes.leader.kill()
            eventually(leads_steadily)
            works.buy(2, 300, product)
            assert feed.next_on("fills")["data"][0]["quantity"] == "2.000"
