"""The stream: pipelining, the local book, and carrying on through every kind of break."""

import asyncio
import random
from decimal import Decimal

import pytest
import wattbook_client as wb
from wattbook_client._feeds import Feeds

from tests.support.server import eventually, order


def levels(book):
    return book.bids, book.asks, book.last_price


def heard_until(stream, channel, count):
    heard = []
    while sum(len(m.data) for m in heard if m.channel == channel) < count:
        heard.append(stream.receive(wait=60))
    return heard


def test_pipelined_orders_keep_their_order_and_the_local_book_follows(server, connect):
    seller, buyer = map(connect, server.pair(100_000))
    product, chance = server.fresh_product(), random.Random(7)
    with seller.stream() as asks, buyer.stream() as bids:
        asks.subscribe("book", products=[product], quiet=True)
        placed = [
            stream.place(
                product, side, quantity=chance.randint(1, 9), price=chance.randint(290, 310)
            )
            for _ in range(600)
            for stream, side in ((asks, "sell"), (bids, "buy"))
        ]
        asks.place(product, "sell", quantity=5, price=400, client_order_id="mine")
        refused = asks.amend(client_order_id="mine", price=9000)
        last = asks.cancel(client_order_id="mine")
        entries = [future.result().seq for future in placed]
        assert entries[::2] == sorted(entries[::2])
        assert type(refused.exception()) is wb.PriceOutOfRange
        assert last.result().status == "cancelled"

        eventually(lambda: asks.book(product).seq >= max(entries))
        assert levels(asks.book(product, depth=3)) == levels(seller.book(product, depth=3))
        assert levels(asks.book(product, depth=99)) == levels(seller.book(product, depth=99))
        assert asks.receive(wait=0) is None
        with pytest.raises(ValueError, match="Subscribe"):
            asks.book("2026-12-23.H01")
        with pytest.raises(ValueError, match="Unsubscribe"):
            asks.subscribe("book")
        asks.unsubscribe("book")
        asks.subscribe("book")
        assert next(asks).snapshot
        assert levels(asks.book(product)) == levels(seller.book(product))
    assert type(bids.cancel_all().exception()) is wb.StreamClosed
    assert list(bids) == []


def test_a_missed_change_discards_the_book_until_a_new_snapshot():
    def message(seq, prev_seq, price, snapshot=False):
        data = [{"product": "P", "seq": seq, "bids": [[price, "1"]], "asks": []}]
        return {
            "channel": "book",
            "seq": seq,
            "prev_seq": prev_seq,
            "snapshot": snapshot,
            "data": data,
        }

    feeds = Feeds(10)
    feeds.add({"channel": "book"}, 1, quiet=False)
    assert feeds.hear(message(1, None, "300", True)) == feeds.hear(message(4, 1, "301")) == []
    assert [each["op"] for each in feeds.hear(message(9, 6, "302"))] == ["unsubscribe", "subscribe"]
    assert feeds.hear(message(10, 9, "303")) == []
    assert feeds.book("P", 5) is None
    feeds.hear(message(11, None, "304", True))
    assert feeds.book("P", 5).bids == ((304, 1),)
    assert [each.seq for each in feeds.unread] == [1, 4, 11]


def test_replies_and_fills_that_were_lost_are_made_good(server, connect, relay):
    (trader, buyer), product = server.pair(), server.fresh_product()
    buyer.buy(3, 300, product)
    with connect(trader, relay.url).stream() as stream:
        stream.subscribe("fills")
        first = stream.place(product, "sell", quantity=1, price=300).result()
        resting = stream.place(product, "sell", quantity=1, price=350).result()
        relay.is_deaf = True
        amended = stream.amend(resting.order_id, price=351)
        cancelled = stream.cancel(resting.order_id)
        swept = stream.cancel_all()
        second = stream.place(product, "sell", quantity=9, price=300)
        relay.hang_up_when(lambda: trader.book(product)[1] == [["300.000", "7.000"]])

        assert (second.result().filled, cancelled.result().status) == (2, "cancelled")
        assert type(amended.exception()) is type(swept.exception()) is wb.OutcomeUnknown
        buyer.buy(7, 300, product)
        heard = heard_until(stream, "fills", 3)
    assert [message.channel for message in heard] == ["fills", "reconnected", "fills", "fills"]
    fills = [(fill.order_id, fill.quantity) for message in heard for fill in message.data]
    assert fills == [(first.order_id, 1), *((second.result().order_id, n) for n in (2, 7))]


def test_a_silent_connection_is_given_up_and_its_orders_end(server, connect, relay):
    trader, product = server.enrol(), server.fresh_product()
    client = connect(trader, [relay.url, server.url], timeout=4)
    with client.stream(cancel_on_disconnect=True) as stream:
        stream.subscribe("orders")
        stream.place(product, "sell", quantity=1, price=300).result()
        assert next(stream).data[0].status == "open"
        relay.is_deaf = True
        assert heard_until(stream, "orders", 1)[-1].data[0].reason == "disconnected"


def test_an_order_that_could_not_be_sent_in_time_is_never_sent(server, connect, relay):
    trader, product = server.enrol(), server.fresh_product()
    with connect(trader, relay.url, timeout=3, retry_for=0).stream() as stream:
        with relay.down():
            assert isinstance(stream.cancel_all().exception(), wb.WattbookError)
            late = stream.place(product, "sell", quantity=1, price=300)
            assert type(late.exception()) is wb.Unreachable
        assert next(stream).channel == "reconnected"
        assert stream.cancel_all().result() == []


def test_a_key_that_loses_a_unit_signs_in_again(server, connect):
    kept, lost = (server.enrol(member="shrinking").unit for _ in range(2))
    trader = server.key("trader", kept, lost)
    with connect(trader).stream() as stream:
        server.operator.ok(f"PUT /v1/keys/{trader.key_id}", {"role": "trader", "units": [kept]})
        assert next(stream).channel == "reconnected"
        assert [timer.unit for timer in stream.set_timer(60).result()] == [kept]


async def test_a_full_backlog_ends_the_stream_and_another_resumes(server):
    trader, product = server.enrol(), server.fresh_product()
    async with wb.AsyncClient(server.url, key=trader.key) as client:
        start = (await client.market()).seq
        async with client.stream() as stream:
            placing = (stream.place(product, "sell", quantity=1, price=300 + n) for n in range(5))
            placed = await asyncio.gather(*placing)
        heard = []
        async with client.stream(backlog=3) as stream:
            await stream.subscribe("orders", after=start)
            with pytest.raises(wb.WattbookError):
                while True:
                    await stream.set_timer(0)
            with pytest.raises(wb.SlowConsumer):
                async for message in stream:
                    heard.append(message)
        async with client.stream() as stream:
            await stream.subscribe("orders", after=heard[-1].seq)
            heard += [await anext(stream), await anext(stream)]
    assert [message.data[0] for message in heard] == placed
    assert [each.price for each in placed] == [Decimal(300 + n) for n in range(5)]


def test_a_revoked_key_ends_the_stream(server, connect):
    trader = server.enrol()
    client = connect(trader)
    with client.stream() as stream:
        with pytest.raises(wb.Forbidden):
            stream.subscribe("log")
        with pytest.raises(ValueError, match="1 MiB"):
            stream.place_batch([order("sell", 1, 300)] * 10_000).result()
        server.operator.ok(f"DELETE /v1/keys/{trader.key_id}")
        with pytest.raises(wb.Unauthenticated):
            next(stream)
    with pytest.raises(wb.Unauthenticated), client.stream():
        pass
