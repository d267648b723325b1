import re

from playwright.sync_api import expect

from tests.support.browser import restart
from tests.support.people import Person


def send_order(tab, ticket, price, quantity):
    ticket.locator("input[id$=_price]").fill(price)
    ticket.locator("input[id$=_quantity]").fill(quantity)
    ticket.locator("button[type=submit]").click()


def open_orders(trader):
    orders = trader.items("/v1/orders", status="open")
    return [
        (each["product"][-3:], each["side"], each["price"], each["quantity"]) for each in orders
    ]


def test_a_person_trades_and_a_second_browser_sees_the_fill(shared_server, browse):
    seller, buyer = shared_server.pair()
    person = Person.invited(shared_server.operator, "trader", seller.unit).accept()
    ours = browse(shared_server, person)
    theirs = browse(shared_server, buyer, language="zh", dark=True, phone=True)
    for tab in (ours, theirs):
        tab.button("2026-12-23 H10").click()
        expect(tab.page.get_by_role("heading", name="2026-12-23 H10 09:00")).to_be_visible()
    ticket, orders = ours.panel("Order ticket"), ours.panel("Open orders")
    ours.sees("100 MWh", ticket)
    send_order(ours, ticket, "320.5", "30")
    ours.sees("70 MWh", ticket)

    their_ticket = theirs.panel("申报")
    theirs.panel("盘口").get_by_role("button", name="320.50").click()
    expect(their_ticket.get_by_label("价格")).to_have_value("320.5")
    send_order(theirs, their_ticket, "320.5", "101")
    beside_quantity = their_ticket.locator(".ant-form-item", has=theirs.page.get_by_label("电量"))
    expect(beside_quantity.get_by_role("alert")).to_have_text(re.compile("^[^a-z]*[一-鿿].*89"))
    theirs.screenshot("trade-refused-zh-phone")
    send_order(theirs, their_ticket, "320.5", "12")
    ours.sees("Sold 12 MWh @ 320.50")
    for panel in (ours.panel("My fills"), ours.panel("Trades"), theirs.panel("我的成交")):
        expect(panel).to_contain_text("320.50012")
    expect(ours.button("2026-12-23 H10 320.500")).to_have_text("321")

    ours.button("Amend", orders).click()
    ours.dialog.get_by_label("Price").fill("330")
    ours.dialog.get_by_label("Quantity").fill("20")
    ours.button("Submit", ours.dialog).click()
    expect(theirs.panel("盘口")).to_contain_text("330.008")
    assert open_orders(seller) == [("H10", "sell", "330.000", "20.000")]
    ours.screenshot("trade")
    ours.button("Cancel", orders).click()
    theirs.sees("暂无申报")
    assert open_orders(seller) == []


def test_a_trader_needs_no_mouse(shared_server, browse):
    seller, buyer = shared_server.pair()
    buyer.buy(1, 290, "2026-12-23.H02")
    buyer.buy(1, 280, "2026-12-23.H02")
    tab = browse(shared_server, seller)
    page, orders = tab.page, tab.panel("Open orders")

    def press(*keys, reaching):
        for key in keys:
            page.keyboard.press(key)
        expect(reaching).to_be_focused()

    expect(tab.button("2026-12-23 H01")).to_be_visible()
    press("Tab", "Tab", reaching=tab.button("2026-12-23 H01"))
    press("ArrowRight", reaching=tab.button("2026-12-23 H02"))
    tab.sees("280.00", tab.panel("Order book"))
    press("Tab", "ArrowDown", reaching=page.get_by_role("button", name="Bid 2"))
    press("Enter", reaching=page.get_by_label("Quantity"))
    page.keyboard.type("5\n")
    tab.sees("280.00", orders)

    amend = tab.button("Amend", orders)
    tab.tab_to(amend)
    press("Enter", reaching=tab.dialog.get_by_label("Price"))
    page.keyboard.type("310\n")
    tab.sees("310.00", orders)
    expect(amend).to_be_focused()
    assert open_orders(seller) == [("H02", "sell", "310.000", "5.000")]
    press("Tab", "Enter", reaching=orders.get_by_text("You have no open orders."))
    assert open_orders(seller) == []

    tab.tab_to(tab.button("Back to the menu"), "Shift+Tab")
    press("Enter", reaching=page.get_by_role("link", name="Trade", exact=True))
    press("Tab", "Tab", "Tab", "Enter", reaching=page.get_by_role("main"))
    tab.sees("2026-12-21 10:", tab.panel("Orders"))


def test_a_pasted_curve_is_ordered_and_then_the_gap_to_a_forecast(shared_server, browse):
    seller, buyer = shared_server.pair()
    tab = browse(shared_server, seller).go("/curve?span=2026-12-24")
    page = tab.page
    tab.paste(page.get_by_label("Quantity H01"), "\r\n".join(["10", "101", *[""] * 21, "5.5\r\n"]))
    tab.paste(page.get_by_label("Price H01"), "\t".join(str(300 + n) for n in range(24)))
    tab.screenshot("curve")
    tab.button("Review orders").click()
    tab.button("Send 3 orders").click()
    expect(tab.dialog.get_by_role("row", name="H02")).to_contain_text("Gansu Art. 87")
    assert open_orders(seller) == []
    tab.screenshot("curve-refused")
    tab.dialog.get_by_label("Quantity (MWh) H02").fill("20")
    tab.button("Send 3 orders").click()
    expect(tab.dialog.get_by_role("row", name="H24")).to_contain_text("Open")
    curve = [
        ("H01", "sell", "300.000", "10.000"),
        ("H02", "sell", "301.000", "20.000"),
        ("H24", "sell", "323.000", "5.500"),
    ]
    assert open_orders(seller) == curve

    buyer.buy(10, 300, "2026-12-24.H01")
    buyer.buy(50, 280, "2026-12-24.H03")
    tab.go("/position?day=2026-12-24")
    forecast = [10, 20, 30, 40, *[20] * 4, *[150] * 4, *[0] * 80, *[5.5] * 4]
    tab.paste(page.get_by_role("textbox", name="Forecast"), "\n".join(map(str, forecast)))
    expect(page.get_by_role("row", name="H01")).to_contain_text("Sell 15")
    tab.screenshot("position")
    tab.button("Draft orders to close the gap").click()
    tab.sees("Cut to the limit: Capacity", tab.dialog)
    tab.button("Send 2 orders").click()
    tab.sees("50 MWh filled", tab.dialog)
    closing = [("H01", "sell", "300.000", "15.000"), ("H03", "sell", "280.000", "100.000")]
    assert open_orders(seller) == [*curve[1:], *closing]


def test_a_member_lodges_a_guarantee_signs_a_customer_and_changes_its_name(shared_server, browse):
    operator, customer = shared_server.operator, shared_server.enrol("consumer")
    shop = shared_server.enrol("retailer").unit
    tab = browse(shared_server, Person.invited(operator, "trader", shop, admin=True).accept())

    def submit(button, fields):
        tab.button(button).click()
        for label, text in fields.items():
            tab.dialog.get_by_label(label).fill(text)
            tab.dialog.get_by_label(label).press("Tab")
        tab.dialog.locator("button[type=submit]").click()
        expect(tab.page.get_by_role("dialog")).to_have_count(0)

    tab.go("/credit")
    terms = {
        "Issuer": "<b>Bank</b>",
        "Reference": "L1",
        "Amount": "5,000",
        "Last day": "2027-12-31",
    }
    submit("Lodge a guarantee", terms)
    expect(tab.page.get_by_role("row", name="<b>Bank</b>")).to_contain_text("Awaiting review")
    [lodged] = operator.items("/v1/guarantees", member=shop)
    operator.ok(f"POST /v1/guarantees/{lodged['guarantee_id']}/review", {"accepted": True})
    tab.go("/limits?product=2026-12-23.H10")
    expect(tab.page.get_by_role("row", name="Guarantee").first).to_contain_text("5,000")
    tab.screenshot("limits")

    tab.go("/retail")
    submit("Publish a package", {"Name": "Flat", "Last month": "2027-12", "Customer pays": "410"})
    submit("Propose a contract", {"Customer's unit": customer.unit})
    tab.sees(f"Waiting for {customer.unit}")
    [contract] = customer.items("/v1/retail-contracts")
    assert contract["packages"]["2027-01"]["prices"] == ["410.000"]
    path = f"/v1/retail-contracts/{contract['contract_id']}"
    signed = customer.ok(f"POST {path}/confirm", {"version": contract["version"]})
    customer.ok(f"POST {path}/revise", {"month": "2027-06", "package": None})
    tab.page.reload()
    tab.sees("Proposed from 2027-06")
    tab.screenshot("retail")
    submit("Confirm", {})
    assert (signed["last_month"], customer.ok(f"GET {path}")["last_month"]) == (
        "2027-12",
        "2027-05",
    )

    tab.go("/registration")
    submit("Change details", {"Name": "Example Retail"})
    submit("Commit", {})
    tab.sees("Awaiting review")
    tab.screenshot("registration")
    [application] = operator.items("/v1/applications", member=shop)
    assert application["change"]["company"]["name"] == "Example Retail"

    notice = {"title": "New name", "text": "Soon", "audience": "members", "category": "company"}
    published = customer.ok("POST /v1/notices", notice)
    tab.go("/publishing")
    tab.button("Publish a notice").click()
    tab.dialog.get_by_label("Title").fill("We have moved")
    tab.dialog.get_by_label("Text").fill("To <b>Lanzhou</b>")
    tab.choose(tab.dialog.get_by_label("Category"), "Company")
    tab.button("Submit", tab.dialog).click()
    tab.sees("We have moved", tab.panel("Notices"))
    ours = customer.items("/v1/notices")[-1]
    assert (ours["publisher"], ours["text"]) == ({"member": shop}, "To <b>Lanzhou</b>")
    submit("Ask", {"Question": "Which one?"})
    [query] = customer.items("/v1/queries", notice=published["notice_id"])
    assert (query["asker"], query["question"]) == ({"member": shop}, "Which one?")
    tab.sees("Which one?", tab.panel("Queries"))
    expect(tab.button("Answer")).to_have_count(0)


def test_a_fill_made_during_an_outage_is_not_missed_and_nor_is_its_void(shared_server, browse):
    seller, buyer = shared_server.pair()
    seller.sell(10, 310, "2026-12-25.H01")
    tab = browse(shared_server, seller).go("/trade?product=2026-12-25.H01")
    tab.sees("310.00", tab.panel("Order book"))
    expect(tab.page.locator("canvas").first).to_be_visible()
    with tab.outage():
        shared_server.kill()
        tab.sees("The connection is down")
        # On another port, the page cannot hear of the trade as it happens.
        address = shared_server.url
        shared_server.start()
        buyer.buy(4, 310, "2026-12-25.H01")
        shared_server.url = address
        restart(shared_server)
        tab.sees("Sold 4 MWh @ 310.00")
    expect(tab.panel("My fills").get_by_role("row", name="310.00")).to_have_count(1)
    expect(tab.panel("Order book")).to_contain_text("310.006")

    [fill] = seller.items("/v1/trades")
    void = {"action": "void", "reason": "A mistake", "trade_id": fill["trade_id"]}
    shared_server.operator.ok("POST /v1/interventions", void)
    tab.sees("A trade was voided")
    for title in ("My fills", "Trades"):
        expect(tab.panel(title)).to_contain_text("voided310.0004")
