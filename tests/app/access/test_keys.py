import pytest

from tests.support.server import OPERATOR_KEY, Client, order


@pytest.fixture
def server(shared_server):
    return shared_server


def test_nobody_reads_or_touches_another_members_business(server):
    (plant, works), rival, product = server.pair(), server.enrol(), server.fresh_product()
    path = f"/v1/orders/{plant.sell(10, 300, product, client_order_id='a')['order_id']}"
    works.buy(1, 300, product)
    contract = plant.items("/v1/contracts")[0]["contract_id"]

    for line in (f"GET {path}", f"DELETE {path}", f"GET /v1/contracts/{contract}"):
        assert rival.refused(line)["status"] == 404
    assert rival.refused(f"DELETE {path}", unit=rival.unit)["status"] == 404
    assert rival.refused(f"PATCH {path}", {"price": 301})["status"] == 404
    assert rival.ok("DELETE /v1/orders", product=product)["cancelled"] == 0
    for listing in ("orders", "trades", "contracts", "positions"):
        assert rival.items(f"/v1/{listing}") == []
    assert rival.items("/v1/orders", client_order_id="a") == []
    for listing in ("orders", "trades", "contracts", "positions", "headroom", "curves"):
        assert (
            rival.refused(f"GET /v1/{listing}", unit=plant.unit, day=product[:10])["status"] == 403
        )
    stolen = order("sell", 1, 300, product, unit=plant.unit)
    assert rival.refused("POST /v1/orders", stolen)["status"] == 403
    batch = {"mode": "each", "orders": [order("sell", 1, 300, product), stolen]}
    assert rival.refused("POST /v1/orders/batch", batch)["status"] == 403
    assert (
        rival.refused("PUT /v1/orders/timer", {"seconds": 1, "unit": plant.unit})["status"] == 403
    )
    assert [unit["id"] for unit in rival.items("/v1/units")] == [rival.unit]
    assert plant.book(product) == ([], [["300.000", "9.000"]])
    assert server.key("viewer", plant.unit).ok(f"GET {path}")["filled"] == "1.000"


def test_a_key_with_several_units_names_one(server):
    for unit in ("甘肃火电", "gansu-wind"):
        server.enrol(unit=unit, member="group")
    key, product = server.key("trader", "甘肃火电", "gansu-wind"), server.fresh_product()
    assert key.refused("POST /v1/orders", order("sell", 1, 300, product))["status"] == 422
    placed = key.sell(1, 300, product, unit="甘肃火电")
    assert key.ok(f"DELETE /v1/orders/{placed['order_id']}")["unit"] == "甘肃火电"


def test_a_revoked_key_stops_working_and_loses_its_socket(server):
    plant, product = server.enrol(), server.fresh_product()
    with plant.socket(cancel_on_disconnect=True) as socket:
        socket.ok("place", **order("sell", 1, 300, product))
        server.operator.ok(f"DELETE /v1/keys/{plant.key_id}")
        assert socket.next_on("error")["error"]["code"] == "unauthenticated"
    assert plant.refused("GET /v1/orders")["status"] == 401
    assert server.operator.book(product) == ([], [])


def test_no_key_is_stored_or_logged(server):
    secret = server.enrol().key
    for file in (*server.location.directory.iterdir(), server.folder / "err"):
        content = file.read_bytes()
        assert secret.encode() not in content
        assert OPERATOR_KEY.encode() not in content


def test_the_rate_limit_is_for_each_key_counts_a_batch_and_spares_cancels(serve):
    plant, works = serve(rate_limit=1).pair()
    plant.ok("POST /v1/orders/batch", {"mode": "each", "orders": [order("sell", 0.1, 300)] * 500})
    reply = plant.call("POST /v1/orders", order("sell", 1, 300))
    assert (reply.status_code, reply.json()["code"]) == (429, "rate_limited")
    assert int(reply.headers["retry-after"]) > 1
    with plant.socket() as socket:
        assert socket.ask("place", **order("sell", 1, 300))["error"]["code"] == "rate_limited"
    assert plant.ok("DELETE /v1/orders")["cancelled"] == 500
    assert works.buy(1, 300)["status"] == "open"


def test_the_first_start_prints_an_operator_key_and_later_ones_do_not(serve):
    server = serve(operator_key="")
    first = Client(server, server.printed(r"once\): (\S+)"))
    server.crash_and_restart()
    assert "wb_" not in server.stdout
    assert first.ok("GET /v1/keys/current")["role"] == "operator"
    server.flags = ["--new-operator-key"]
    server.crash_and_restart()
    Client(server, server.printed(r"once\): (\S+)")).ok("GET /v1/keys")
    assert len(first.items("/v1/keys")) == 2


def test_a_real_clock_cannot_be_moved(serve):
    problem = serve(clock=None).operator.refused("POST /v1/clock", {"now": "2099-01-01T00:00"})
    assert problem["cause"] == "real_clock"
