"""A series from its announcement to its contracts. The tests share a clock, so each has a week."""

from playwright.sync_api import expect

from tests.support.browser import DESK, PHONE


def enter(field, text):
    """Into a date picker, whose Enter would send the form."""
    field.fill(text)
    field.press("Tab")


def submit(tab, button="Submit"):
    tab.button(button, tab.dialog).click()
    expect(tab.page.get_by_role("dialog")).to_have_count(0)


def test_an_auction_is_announced_bid_in_checked_and_shown_with_its_curves(shared_server, browse):
    server = shared_server
    seller, buyer = server.pair()
    operator = browse(server, server.operator).go("/series")
    operator.button("Announce a series").click()
    form = operator.dialog
    form.get_by_label("Code").fill("april")
    form.get_by_label("Name").fill("April <b>auction</b>")
    enter(form.get_by_label("Opens"), "2026-12-23 09:00:00")
    enter(form.get_by_label("Closes"), "2026-12-23 15:00:00")
    form.get_by_placeholder("Start date").click()
    enter(form.get_by_placeholder("Start date"), "2027-04-01")
    enter(form.get_by_placeholder("End date"), "2027-04-30")
    form.get_by_label("Notes").click()
    operator.screenshot("series-announce")
    submit(operator, "Announce")
    expect(operator.page.get_by_role("heading", level=1)).to_have_text("April <b>auction</b>")
    assert server.operator.ok("GET /v1/series/april")["terms"]["spans"] == ["2027-04"]
    operator.page.close()

    server.move_clock("2026-12-23T09:00")
    trader = browse(server, seller).go("/series/april")
    trader.button("Make a bid").click()
    # 100 MW for 30 days.
    trader.dialog.get_by_label("Quantity (MWh) H10").fill("3001")
    trader.sees("Over 3,000", trader.dialog)
    trader.paste(trader.dialog.get_by_label("Quantity (MWh) H10"), "600\t300\n")
    trader.dialog.get_by_label("Price (¥/MWh) H10").fill("280")
    trader.button("Submit", trader.dialog).click()
    trader.sees("2027-04 H11 needs a price.")
    trader.screenshot("series-bid")
    trader.dialog.get_by_label("Price (¥/MWh) H11").fill("290")
    submit(trader)
    expect(trader.panel("Bids").get_by_text("Standing")).to_have_count(2)
    # A new bid would replace these, so what they hold is still headroom.
    trader.button("Make a bid").click()
    expect(trader.dialog.get_by_text("≤ 3,000")).to_have_count(24)
    trader.button("Cancel", trader.dialog).click()

    segments = [
        {"product": "2027-04.H10", "side": "buy", "quantity": quantity, "price": price}
        for quantity, price in [(300, 320), (150, 300), (200, 260)]
    ]
    buyer.ok("POST /v1/series/april/bids", {"segments": segments})
    server.move_clock("2026-12-23T15:00")
    trader.sees("The curves show once the result is published.")

    dispatcher = browse(server, server.key("dispatcher")).go("/deals")
    dispatcher.sees("No deals.")
    dispatcher.go("/series/april").button("Cut to limits").click()
    dispatcher.dialog.get_by_label("Product").fill("H10")
    dispatcher.choose(dispatcher.dialog.get_by_label("Product"), "2027-04 H10")
    dispatcher.dialog.get_by_label("At most (MWh)").fill("420")
    dispatcher.dialog.get_by_label("Reason").fill("A line is out")
    dispatcher.screenshot("series-cut")
    submit(dispatcher)

    trader.sees("A line is out", trader.panel("Security check"))
    curves = trader.page.get_by_role("img", name="Supply and demand 2027-04 H10")
    expect(curves.locator("canvas")).to_be_visible()
    trader.sees("420.000", trader.panel("Results"))
    trader.sees("420.000", trader.panel("Bids"))
    trader.screenshot("series-result")
    trader.page.set_viewport_size(PHONE)
    expect(trader.page.get_by_text("Confirmed")).to_be_hidden()
    trader.screenshot("series-result-phone")

    trader.page.set_viewport_size(DESK)
    day = trader.go("/series-calendar").page.locator("li[aria-current=date]")
    expect(day.get_by_text("Daily rolling")).to_have_count(1)
    expect(day.get_by_role("link")).to_have_text("April <b>auction</b>")
    trader.screenshot("series-calendar")


def test_a_green_deal_is_proposed_confirmed_and_traced(shared_server, browse):
    server = shared_server
    seller, buyer = server.enrol(technology="wind"), server.enrol("consumer")
    terms = {"id": "green", "name": "May green power", "horizon": "monthly", "green": True}
    terms |= {"method": {"name": "bilateral"}, "spans": ["2027-05"], "periods": [10, 11]}
    terms |= {"opens_at": "2026-12-30T09:00", "closes_at": "2026-12-30T15:00"}
    server.operator.ok("POST /v1/series", terms)
    server.move_clock("2026-12-30T09:00")

    proposer = browse(server, seller).go("/series/green")
    proposer.button("Propose a deal").click()
    form = proposer.dialog
    form.get_by_label("Buyer").fill(buyer.unit)
    form.get_by_label("Green value").fill("30")
    form.get_by_label("Quantity (MWh) H10").fill("310")
    form.get_by_label("Price (¥/MWh) H10").fill("295.5")
    proposer.screenshot("series-propose")
    submit(proposer)
    proposer.sees("Proposed")

    other = browse(server, buyer, language="zh", phone=True).go("/deals")
    expect(other.button("查看并确认")).to_be_in_viewport(ratio=1)
    other.button("查看并确认").click()
    other.sees("295.50", other.dialog)
    other.screenshot("series-confirm-zh-phone")
    other.dialog.locator("button[type=submit]").click()
    proposer.sees("Agreed")

    server.move_clock("2026-12-30T15:00")
    proposer.page.get_by_role("link", name="Its contracts").click()
    (contract,) = seller.items("/v1/contracts")
    proposer.page.get_by_role("link", name=contract["contract_id"]).click()
    proposer.sees("91,605.00")
    proposer.panel("Lines").get_by_role("link", name="Green trace").click()
    expect(proposer.page.get_by_role("row").filter(has_text=buyer.unit)).to_contain_text("310.000")


def test_a_trader_objects_to_a_daily_session(shared_server, browse):
    seller, buyer = shared_server.pair()
    shared_server.move_clock("2027-01-05T09:00")
    seller.sell(1, 300, "2027-01-08.H10")
    buyer.buy(1, 300, "2027-01-08.H10")
    shared_server.move_clock("2027-01-06T09:00")
    tab = browse(shared_server, seller).go("/objections")
    tab.button("Object to a daily session").click()
    enter(tab.dialog.get_by_label("Trading day"), "2027-01-05")
    tab.dialog.get_by_label("Grounds").fill("The price is not what I sent")
    submit(tab)
    expect(tab.page.get_by_role("row").filter(has_text="daily-2027-01-05")).to_contain_text(
        "Awaited"
    )
    tab.screenshot("objections")
