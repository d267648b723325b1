"""One bot sells on a stream and another buys over HTTP, while servers are killed under them."""

from concurrent.futures import ThreadPoolExecutor

from tests.support.cluster import free_port
from tests.support.server import H10, eventually

ORDERS = 120


def trade_through(outage, seller, buyer):
    bought = []

    def buy():
        for _ in range(ORDERS):
            bought.append(buyer.place(H10, "buy", quantity=1, price=300))

    with seller.stream() as stream, ThreadPoolExecutor() as pool:
        stream.subscribe("fills")
        stream.subscribe("book", quiet=True)

        def sell(count):
            return [stream.place(H10, "sell", quantity=1, price=300) for _ in range(count)]

        sold = sell(ORDERS // 3)
        sold[-1].result()
        buying = pool.submit(buy)
        eventually(lambda: len(bought) > 5 or buying.done())
        sold += sell(ORDERS // 3)
        outage()
        sold += sell(ORDERS // 3 + 2)
        buying.result()
        sold = [future.result() for future in sold]

        fills, channels = [], set()
        while len(fills) < ORDERS:
            message = stream.receive(wait=60)
            fills += message.data
            channels.add(message.channel)
        assert channels == {"fills", "reconnected"}
        assert fills == list(seller.trades())
        eventually(lambda: stream.book(H10).asks == ((300, 2),))
    for client, placed in ((seller, sold), (buyer, bought)):
        assert [each.order_id for each in client.orders()] == [each.order_id for each in placed]


def test_through_a_crash_and_a_restart(serve, connect):
    server = serve(flags=["--port", str(free_port())])
    bots = [connect(trader, retry_for=120) for trader in server.pair(1000)]
    trade_through(server.crash_and_restart, *bots)


def test_through_a_failover(serve, connect, postgres_location):
    starting = [
        serve(postgres_location, wait=False, role=role, lease_seconds=2)
        for role in ("leader", "standby")
    ]
    nodes = [node.started() for node in starting]
    eventually(lambda: any(node.leads for node in nodes))
    standby, leader = sorted(nodes, key=lambda node: node.leads)
    eventually(lambda: standby.metric("standby"))
    # The standby comes first, so each bot meets `not_leader` before it meets a dead address.
    addresses = [standby.url, leader.url]
    bots = [connect(trader, addresses, retry_for=120) for trader in leader.pair(1000)]
    trade_through(leader.kill, *bots)
    assert standby.leads
