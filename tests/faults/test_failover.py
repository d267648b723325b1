"""Bots trade, and a subscriber listens, while each part of a cluster fails in its turn."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace

import psutil
import pytest

from tests.support.cluster import Cable, Instance, location_at
from tests.support.crowd import Crowd
from tests.support.server import eventually, order
from tests.support.stores import sql

QUIET = "2026-12-28.H10"
AWAITING_THE_REPLICA = """
    FROM pg_stat_activity WHERE wait_event = 'SyncRep' AND query LIKE 'INSERT INTO log%'
"""


@pytest.fixture
def cluster(serve):
    with ExitStack() as stack:
        primary, replica = (stack.enter_context(Instance()) for _ in range(2))
        primary.create()
        replica.replicate(primary)
        nodes, cables = [], {}
        for role in ("reader", "standby", "leader"):
            cable = stack.enter_context(Cable(primary.port))
            # The replica comes first, and must be passed over until it is promoted.
            location = location_at(replica.port, cable.port)
            nodes.append(serve(location, wait=False, role=role, lease_seconds=2))
            cables[nodes[-1]] = cable
        reader, *writers = (node.started() for node in nodes)
        yield SimpleNamespace(
            primary=primary, replica=replica, reader=reader, writers=writers, cables=cables
        )


def leader_and_standby(cluster):
    def settled():
        roles = sorted(cluster.writers, key=lambda node: -node.metric("leader"))
        return roles[0].leads and roles[1].metric("standby") and roles

    return eventually(settled)


def test_trading_goes_on_and_no_fill_is_missed(cluster):
    leader, _ = leader_and_standby(cluster)
    traders, cluster.plant = leader.pair(100_000), leader.enrol()
    with Crowd(traders, nodes=cluster.writers, feeds=[cluster.reader]) as crowd:
        crowd.goes_on()
        for fault in (
            the_leader_is_killed,
            the_leader_is_paused,
            the_leader_is_cut_off,
            postgresql_is_restarted,
            the_replica_is_promoted,
        ):
            fault(cluster, crowd)
            crowd.goes_on()
        crowd.check_against(cluster.replica.location)

    leader, _ = leader_and_standby(cluster)
    projected = traders[0].at(cluster.reader).items("/v1/trades", limit=1000)
    assert [(fill["seq"], fill["trade_id"]) for fill in projected] == crowd.fills
    # It never had to load the market again, so it never held an entry that was taken back.
    assert len(cluster.reader.logged("recovered")) == 1
    leader.verify_log()


def the_leader_is_killed(cluster, crowd):
    leader, standby = leader_and_standby(cluster)
    loads = len(standby.logged("recovered"))
    leader.kill()
    eventually(lambda: standby.leads)
    assert len(standby.logged("recovered")) == loads
    crowd.goes_on()
    leader.start()


@contextmanager
def deposed(cluster, crowd, leader, standby, name):
    """The body brings the old leader back, with a read and a write waiting for it."""
    eventually(lambda: standby.leads)
    assert standby.logged("leader_evicted")
    crowd.goes_on()
    cluster.plant.at(standby).sell(1, 300, QUIET, client_order_id=name)
    book = cluster.plant.at(standby).book(QUIET)
    old, late = cluster.plant.at(leader), order("sell", 7, 300, QUIET, client_order_id="late")
    with ThreadPoolExecutor() as pool:
        reading = pool.submit(old.call, f"GET /v1/products/{QUIET}/book")
        writing = pool.submit(old.refused, "POST /v1/orders", late)
        yield
    assert reading.result().status_code == 503 or reading.result().json()["asks"] == book[1]
    assert writing.result()["cause"] in ("reloading", "not_leader")
    eventually(lambda: old.refused("POST /v1/orders", late)["code"] == "not_leader")
    assert old.book(QUIET) == book


def the_leader_is_paused(cluster, crowd):
    leader, standby = leader_and_standby(cluster)
    server = psutil.Process(leader.process.pid)
    # With its projector, as when a whole machine freezes.
    paused = [server, *eventually(server.children)]
    with ExitStack() as frozen:
        for process in paused:
            process.suspend()
            frozen.callback(process.resume)
        with deposed(cluster, crowd, leader, standby, "paused"):
            assert cluster.plant.at(cluster.reader).items("/v1/orders")
            frozen.close()


def the_leader_is_cut_off(cluster, crowd):
    leader, standby = leader_and_standby(cluster)
    cluster.cables[leader].is_cut = True
    with deposed(cluster, crowd, leader, standby, "cut"):
        assert leader.anonymous.ok("GET /healthz")
        cluster.cables[leader].is_cut = False


def postgresql_is_restarted(cluster, crowd):
    cluster.primary.crash()
    eventually(lambda: not any(node.leads for node in cluster.writers))
    cluster.primary.start()


def the_replica_is_promoted(cluster, crowd):
    """The primary first commits entries that the replica never gets, and shows them."""
    primary, replica, reader = cluster.primary, cluster.replica, cluster.reader
    leader, _ = leader_and_standby(cluster)
    replica.crash()
    head = "SELECT max(last_seq) FROM log"
    eventually(lambda: sql(primary.location, f"SELECT pid {AWAITING_THE_REPLICA}"))
    [(confirmed,)], ended = sql(primary.location, head), len(leader.logged("term_ended"))
    sql(primary.location, f"SELECT pg_cancel_backend(pid) {AWAITING_THE_REPLICA}")
    [cause] = eventually(lambda: leader.logged("term_ended")[ended:])
    assert "replica did not confirm" in cause["cause"]
    assert sql(primary.location, head)[0][0] > confirmed

    barriers = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"
    eventually(lambda: sql(primary.location, barriers)[0][0] >= 3)
    assert max(node.metric("seq") for node in (reader, *cluster.writers)) <= confirmed
    primary.crash()
    replica.start()
    replica.promote()
