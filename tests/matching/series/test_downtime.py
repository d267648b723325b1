"""What the ledgers hold when the server comes back after a series' delivery has passed."""

from tests.support.rounds import Round, auction, segment, trading_floor


def test_a_bid_that_clears_after_its_month_leaves_nothing_open():
    floor = trading_floor()
    retailer, series = floor.unit("retailer"), Round(floor, auction())
    assert series.bid(retailer, segment("buy", 30, 300)).code is None
    floor.move_to("2027-05-02T10:00")
    waiting = floor.market.units[retailer.id].ledger.open["buy"]
    assert waiting.in_month("2027-04") == 0
