import json

from playwright.sync_api import expect

from tests.support.people import Person
from tests.support.registry import registration
from tests.support.server import H10, Client, order, wattbook

MARKUP = "<img src=x onerror=alert(1)> <b>A line</b> is out"


def act(tab, name, **fields):
    """Press a button, fill in its dialog, and send that."""
    tab.button(name).click()
    for label, text in fields.items():
        tab.dialog.get_by_label(label).fill(text)
    tab.button(name, tab.dialog).click()


def test_an_auditor_finds_an_order_sees_its_book_and_checks_its_receipt(shared_server, browse):
    plant, works = shared_server.pair()
    resting = plant.sell(10, 300)
    works.buy(4, 300)
    works.refused("POST /v1/orders", order("buy", 500, 300))
    tab = browse(shared_server, shared_server.key("auditor"))
    page = tab.page

    tab.go("/audit/as-of").sees("Choose a product to see its book")
    tab.go("/audit/log?refused=true").sees("asks to buy 500.000 MWh of 2026-12-23 H10, but 96.000")
    tab.button("Clear").click()
    expect(page.get_by_label("Only refused commands")).not_to_be_checked()
    page.get_by_label("Order", exact=True).fill(resting["order_id"])
    tab.button("Search").click()
    rows = page.get_by_role("row").filter(has_text="Place order")
    expect(page.get_by_role("row")).to_have_count(3)
    rows.first.get_by_role("button", name="Expand row").click()
    tab.screenshot("audit-log")

    page.get_by_role("link", name="See the book then").click()
    asks = tab.panel("Sell orders, in their queue")
    expect(asks).to_contain_text("300.0010.000")
    page.get_by_role("slider").press("ArrowRight")
    expect(asks).to_contain_text("300.006.000")
    tab.screenshot("audit-as-of")

    asks.get_by_role("link", name=resting["order_id"]).click()
    expect(tab.panel("Contracts")).to_contain_text("4.0001,200.00")

    tab.go(f"/audit/receipts?seq={resting['seq']}")
    tab.sees(f"This is entry {resting['seq']} of a signed log")
    field = page.get_by_role("textbox", name="Receipt", exact=True)
    good = json.loads(field.input_value())
    origin, size, rest = good["checkpoint"].split("\n", 2)
    for change, flaw in [
        ({"entry": good["entry"].replace("300.000", "299.000")}, "The entry was changed"),
        ({"seq": good["seq"] - 1}, "does not lead to the signed root"),
        ({"checkpoint": f"{origin}\n{size}0\n{rest}"}, "No trusted key signed its checkpoint"),
        ({"proof": [*good["proof"], good["leaf_hash"]]}, "does not lead to the signed root"),
        ({"proof": None}, "not in the form of a receipt"),
    ]:
        field.fill(json.dumps(good | change))
        expect(tab.panel("Verdict")).to_contain_text(flaw)
    tab.screenshot("audit-receipt-tampered")


def test_a_trader_checks_its_part_with_a_key_kept_from_before_a_rotation(shared_server, browse):
    plant, works = shared_server.pair()
    product = H10.replace("H10", "H11")
    plant.sell(10, 300, product)
    bought = works.buy(4, 300, product)
    tab = browse(shared_server, works, language="zh", phone=True).go("/audit/receipts")
    tab.button("保存此公钥").click()
    assert wattbook("audit", "rotate-key", *shared_server.store_flags).returncode == 0

    tab.button("验证").click()
    verdict = tab.panel("验证结果")
    expect(verdict).to_contain_text("仅显示与您有关的部分")
    tab.screenshot("audit-receipt-zh-phone")
    good = works.ok(f"GET /v1/receipts/{bought['seq']}")
    field = tab.page.get_by_role("textbox", name="回执", exact=True)
    field.fill(json.dumps(good | {"part": good["part"].replace("4.000", "5.000")}))
    expect(verdict).to_contain_text("所示内容没有可信公钥的签名")
    field.fill(json.dumps(good | {"handovers": []}))
    expect(verdict).to_contain_text("检查点没有可信公钥的签名")


# It comes last, since it moves the shared clock.
def test_the_operator_halts_the_market_moves_the_clock_and_admits_a_member(shared_server, browse):
    anyone = shared_server.anonymous
    contact = {"legal_representative": "李华", "identity_number": "620102-00000000-001X"}
    applied = anyone.ok(
        "POST /v1/applications", {"registration": registration("farm"), "contact": contact}
    )
    application = applied["application"]["application_id"]
    Client(shared_server, applied["key"]).ok(f"POST /v1/applications/{application}/commit")
    tab = browse(shared_server, Person.invited(shared_server.operator, "operator").accept())
    page = tab.page
    status = page.locator("header").get_by_role("status")

    tab.button("Halt").press("Enter")
    expect(tab.dialog.get_by_label("Series")).to_be_focused()
    # The way there is through an empty run of days.
    tab.tab_to(tab.dialog.get_by_label("Reason"))
    page.keyboard.insert_text(MARKUP)
    # Days that were given and then cleared must not narrow the halt.
    days = tab.dialog.locator(".ant-picker-range")
    days.get_by_placeholder("Start date").fill("2026-12-24")
    tab.tab_to(tab.dialog.get_by_label("Period"))
    expect(days.get_by_placeholder("End date")).to_have_value("2026-12-24")
    days.hover()
    days.locator(".ant-picker-clear").click()
    tab.button("Halt", tab.dialog).press("Enter")
    expect(status).to_have_text("Halted")
    tab.sees(MARKUP, tab.panel("In force"))
    tab.screenshot("operator-halted")
    act(tab, "Resume", Reason="It is back")
    expect(status).to_have_text("Open")
    tab.sees(MARKUP, tab.panel("Record"))
    published = {(each["action"], each["reason"]) for each in anyone.items("/v1/interventions")}
    assert published == {("halt", MARKUP), ("resume", "It is back")}

    tab.go("/public/interventions")
    expect(tab.panel("Record")).to_have_count(0)
    tab.sees(MARKUP)

    rules = anyone.ok("GET /v1/rulebook")["current"]
    page.get_by_role("link", name="Rulebook").click()
    tab.button("Edit", page.get_by_role("row", name="quotes.high")).click()
    tab.dialog.get_by_label("Value").fill("700.5")
    tab.button("Save").click()
    act(tab, "Schedule", Reason="A new ceiling")
    expect(tab.panel("Scheduled changes")).to_contain_text("quotes.high650.000700.500")
    rules["quotes"]["high"] = "700.500"
    assert anyone.ok("GET /v1/rulebook")["next"] == rules

    printed = wattbook("rulebook", "gansu", "--json").stdout
    loaded = json.loads(printed)
    loaded["quotes"]["high"] = "720.000"
    for text, outcome in [("[]", "Choose a file that"), (json.dumps(loaded), "720.000")]:
        file = {"name": "rules.json", "mimeType": "application/json", "buffer": text.encode()}
        page.locator("input[type=file]").set_input_files(file)
        tab.sees(outcome)
    act(tab, "Schedule", Reason="From a file")
    expect(tab.panel("Scheduled changes")).to_contain_text("quotes.high650.000720.000")
    assert anyone.ok("GET /v1/rulebook")["next"] == loaded

    page.get_by_role("link", name="Applications", exact=True).click()
    page.get_by_role("link", name=application, exact=True).click()
    tab.button("Show").click()
    tab.sees("李华")
    act(tab, "Approve")
    act(tab, "Give effect")
    expect(tab.dialog.get_by_role("alert")).to_contain_text("notice")
    tab.screenshot("operator-too-early")
    tab.button("Cancel", tab.dialog).click()

    page.get_by_role("link", name="Clock and days").click()
    page.get_by_label("Move to").fill("2026-12-30 10:00:00")
    page.get_by_label("Move to").press("Tab")
    tab.button("Move the clock").click()
    tab.sees("2026-12-30 10:0", page.locator("header"))

    page.go_back()
    act(tab, "Give effect")
    page.get_by_role("link", name="farm", exact=True).click()
    tab.sees("Active", tab.panel("Units"))
    assert shared_server.operator.ok("GET /v1/members/farm")["vetted"]
