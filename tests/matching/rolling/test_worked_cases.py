"""Worked cases of rolling matching. Each order is a different unit's unless the test says so."""

import pytest

from matching import snapshot
from tests.support.floor import Floor, replay
from tests.support.server import order

ELSEWHERE = ["jilin", "hunan", "ningxia"]


@pytest.fixture
def floor():
    return Floor()


@pytest.mark.parametrize(
    ("market", "price"), [("gansu", "310.005"), *((name, "300.000") for name in ELSEWHERE)]
)
def test_a_bid_meets_a_resting_offer(market, price):
    floor = Floor(market)
    floor.seller().sell(10, 300)
    assert floor.buyer().buy(4, "320.01").trades == [("4.000", price)]


@pytest.mark.parametrize(
    ("market", "price"), [("gansu", "390.000"), *((name, "400.000") for name in ELSEWHERE)]
)
def test_an_offer_meets_a_resting_bid(market, price):
    floor = Floor(market)
    floor.buyer().buy(10, 400)
    assert floor.seller().sell(10, 380).trades == [("10.000", price)]


def test_an_order_trades_only_up_to_its_limit_and_then_rests(floor):
    floor.buyer().buy(1, 400)
    floor.buyer().buy(1, 380)
    assert floor.seller().sell(2, 390).trades == [("1.000", "395.000")]
    assert floor.book() == ([("380.000", "1.000")], [("390.000", "1.000")])


def test_a_partly_filled_order_keeps_its_place(floor):
    first, second = floor.seller().sell(5, 300).id, floor.seller().sell(5, 300).id
    assert floor.buyer().buy(2, 300).makers == [(first, "2.000")]
    assert floor.buyer().buy(4, 300).makers == [(first, "3.000"), (second, "1.000")]


def test_cancelling_from_the_middle_keeps_the_others_in_order(floor):
    sellers = [floor.seller() for _ in range(3)]
    first, middle, third = (seller.sell(5, 300).id for seller in sellers)
    sellers[1].cancel(middle)
    assert floor.buyer().buy(15, 300).makers == [(first, "5.000"), (third, "5.000")]


def test_a_new_price_puts_the_unfilled_rest_behind_the_others(floor):
    buyer = floor.buyer()
    amended = buyer.buy(10, 300).id
    floor.seller().sell(4, 300)
    earlier = floor.buyer().buy(1, 310).id
    assert str(buyer.amend(amended, price=310).order.remaining) == "6.000"
    assert floor.seller().sell(20, 310).makers == [(earlier, "1.000"), (amended, "6.000")]


def test_a_bid_amended_through_the_best_ask_trades(floor):
    floor.seller().sell(5, 320)
    buyer = floor.buyer()
    assert buyer.amend(buyer.buy(8, 300).id, price=330).trades == [("5.000", "325.000")]
    assert floor.book() == ([("330.000", "3.000")], [])


def test_fill_or_kill_that_cannot_fill_changes_nothing(floor):
    seller, buyer = floor.seller(), floor.buyer()
    seller.sell(9, 300)
    killed = buyer.buy(10, 300, time_in_force="fok")
    assert (killed.order.status, killed.trades) == ("cancelled", [])
    assert floor.book() == ([], [("300.000", "9.000")])
    assert (buyer.may("buy"), seller.may("sell")) == ("100.000", "91.000")


def test_cancelling_the_only_order_at_the_best_price_removes_the_level(floor):
    seller = floor.seller()
    best = seller.sell(1, 300).id
    floor.seller().sell(1, 310)
    seller.cancel(best)
    assert floor.book() == ([], [("310.000", "1.000")])


def test_open_offers_count_against_capacity(floor):
    plant = floor.seller()
    plant.sell(60, 300)
    refused = plant.sell(50, 300)
    assert (refused.code, refused.rule) == ("limit_exceeded", "Gansu Art. 87")
    assert "40.000 MWh are left" in refused.detail


def test_a_refused_amendment_leaves_the_order_in_its_place(floor):
    plant = floor.seller()
    first = plant.sell(60, 300).id
    floor.seller().sell(5, 300)
    assert plant.amend(first, quantity=101).code == "limit_exceeded"
    assert floor.buyer().buy(60, 300).makers == [(first, "60.000")]


def test_an_all_valid_batch_counts_its_own_orders(floor):
    plant = floor.seller()
    refused = plant.batch("all_valid", order("sell", 60, 300), order("sell", 50, 300))
    assert (refused.code, refused.refusals[0].index) == ("limit_exceeded", 1)
    assert (floor.book(), plant.may("sell")) == (([], []), "100.000")


def test_a_fill_locks_the_direction_until_the_next_day(floor):
    plant, product = floor.seller(), "2026-12-25.H10"
    plant.sell(30, 300, product)
    floor.buyer().buy(30, 300, product)
    refused = plant.buy(1, 290, product)
    assert (refused.code, refused.rule) == ("direction_locked", "Gansu Art. 51")
    floor.move_to("2026-12-22T09:00")
    assert plant.buy("30.001", 290, product).code == "limit_exceeded"
    assert plant.buy(30, 290, product).order.status == "open"


@pytest.mark.parametrize(
    ("market", "day", "open_days"),
    [
        ("gansu", "2026-12-29", ("2026-12-31", "2026-12-31")),
        ("gansu", "2026-12-30", ("2027-01-01", "2027-01-31")),
        ("gansu", "2026-12-31", ("2027-01-02", "2027-01-31")),
        ("ningxia", "2026-12-26", ("2026-12-28", "2026-12-31")),
        ("hunan", "2026-12-29", ("2026-12-31", "2027-01-03")),
        ("jilin", "2026-12-21", ("2026-12-23", "2026-12-25")),
        ("jilin", "2026-12-24", ("2026-12-26", "2026-12-29")),
        ("jilin", "2026-12-25", ("2026-12-27", "2026-12-30")),
        ("jilin", "2026-12-26", None),
        ("jilin", "2026-09-30", ("2026-10-02", "2026-10-09")),
        ("jilin", "2026-10-01", None),
        ("jilin", "2026-10-10", ("2026-10-12", "2026-10-14")),
    ],
)
def test_delivery_days_open(market, day, open_days):
    assert Floor(market, f"{day}T10:00").open_days() == open_days


def test_a_book_traded_empty_survives_a_snapshot_with_its_last_price(floor):
    floor.seller().sell(5, 300)
    floor.buyer().buy(5, 320)
    restored = snapshot.load(snapshot.dump(floor.market))
    assert snapshot.dump(restored) == snapshot.dump(replay(floor.log))
    assert {p: str(price) for p, price in restored.last_prices.items()} == {
        "2026-12-23.H10": "310.000"
    }
