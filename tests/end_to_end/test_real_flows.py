import csv
import io

import pytest

from tests.support.server import wattbook


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.mark.parametrize("flow", ["nasdaq", "benchmark"])
def test_match_gives_the_right_trades(reference_data, flow):
    done = wattbook("match", reference_data / f"flows/{flow}.csv", "--market", "jilin")
    assert done.returncode == 0
    assert rows(done.stdout) == rows((reference_data / f"flows/{flow}.trades.csv").read_text())


def test_nasdaqs_orders_give_nasdaqs_trades_and_survive_a_kill(serve, location, reference_data):
    server = serve(location, market="jilin", snapshot_every=10_000)
    server.enrol("generator", 10**6, unit="seller", member="nasdaq")
    server.enrol("consumer", 10**6, unit="buyer", member="nasdaq")
    trader = server.key("trader", "seller", "buyer")
    requests = [
        {"op": row.pop("action"), "client_order_id": row.pop("order")}
        | {name: value for name, value in row.items() if value}
        for row in rows((reference_data / "flows/nasdaq.csv").read_text())
    ]
    with trader.socket() as socket:
        socket.ok("subscribe", channel="fills")
        assert all(reply["ok"] for reply in socket.pipeline(requests))
        fills = [fill for message in socket.drain() for fill in message["data"]]

    trades = [
        {
            "product": maker["product"],
            "maker": maker["client_order_id"],
            "taker": taker["client_order_id"],
            "price": maker["price"],
            "quantity": maker["quantity"],
        }
        for maker, taker in zip(fills[::2], fills[1::2], strict=True)
    ]
    assert len(trades) == 1144
    assert trades == rows((reference_data / "flows/nasdaq.trades.csv").read_text())

    def state():
        return (
            trader.book(),
            trader.items("/v1/positions"),
            trader.items("/v1/headroom", unit="buyer"),
        )

    before = state()
    assert all(before[0]) and len(before[1]) == 2
    server.crash_and_restart()
    assert state() == before
    assert trader.items("/v1/trades") == fills
    assert "1144 trades" in server.verify_log()
