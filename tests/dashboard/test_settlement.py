"""From a meter file to one point of an issued statement."""

import csv

from playwright.sync_api import expect

DAYS = [f"2026-11-{day:02d}" for day in range(1, 31)]
GAP = ("2026-11-09", 38)


def flat(value, **more):
    return [{"day": day, "values": [value] * 96, **more} for day in DAYS]


def test_a_month_is_uploaded_fitted_issued_opened_and_exported(shared_server, browse, tmp_path):
    server = shared_server
    plant, dispatcher = server.enrol(unit="coal"), server.key("dispatcher")
    line = {"product": "2026-11.H10", "quantity": 900, "price": 300}
    contract = {"method": "government", "seller": "coal", "outside_party": "grid", "lines": [line]}
    server.operator.ok("PUT /v1/outside-contracts/base", contract)
    server.operator.ok("PUT /v1/units/coal/profiles/2026-11", {"station_use_rate": "0.05"})
    dispatcher.ok("POST /v1/data", {"kind": "real_time", "curves": flat(250)})
    dispatcher.ok("POST /v1/data", {"kind": "scada", "curves": flat(12, key="coal")})
    file = tmp_path / "november.csv"
    rows = [f"coal,{d},{p},{'' if (d, p) == GAP else 10}" for d in DAYS for p in range(1, 97)]
    file.write_text("\n".join(["unit,date,point,quantity", *rows]))

    grid = browse(server, server.key("grid")).go("/uploads")
    grid.page.locator("input[type=file]").set_input_files(file)
    grid.sees("Nothing is stored yet")
    expect(grid.page.locator("dt:text-is('Missing points') + dd")).to_have_text("1")
    assert plant.items("/v1/data", kind="energy") == []
    grid.screenshot("settlement-preview")
    grid.button("Store").click()
    grid.sees("november.csv", grid.panel("Earlier uploads"))

    grid.go("/meters?day=2026-11-09")
    grid.page.get_by_label("Only fitted and missing").check()
    fitted = grid.panel("Points").get_by_role("row").filter(has_text="Fitted")
    expect(fitted).to_contain_text(["09:3011.400Fitted SCADA, for a gap"])
    grid.screenshot("settlement-meters")
    grid.page.close()

    operator = browse(server, server.operator).go("/statements")
    operator.button("Draft the month").click()
    operator.choose(operator.dialog.get_by_label("The spot market ran"), "Yes")
    operator.button("Submit").click()
    operator.button("Issue").click()
    operator.button("Issue", operator.dialog).click()
    expect(operator.panel("Balance").get_by_text("Issued", exact=True)).to_be_visible()
    operator.screenshot("settlement-balance")

    member = browse(server, plant).go("/statements")
    member.page.get_by_role("main").get_by_role("link", name="coal").click()
    # 900 MWh at 300, and the other 27,901.4 at 250.
    member.sees("7,245,350.00")
    member.button("Deviation").click()
    member.button("2026-11-09").click()
    member.panel("Points").get_by_title("2", exact=True).click()
    point = member.panel("Points").get_by_role("row").filter(has_text="38 · 09:15")
    # What was fitted, less the contract's 7.5.
    expect(point).to_contain_text("3.900250.00")
    member.screenshot("settlement-statement")

    member.button("Export").click()
    member.choose(member.dialog.get_by_label("Format"), "CSV")
    with member.page.expect_download() as saved:
        member.button("Download").click()
    assert saved.value.suggested_filename == "statements-2026-11.csv"
    exported = csv.reader(saved.value.path().read_text("utf-8-sig").splitlines())
    assert any("6975350.00" in row for row in exported)

    member.button("Dispute").click()
    member.dialog.get_by_label("Grounds").fill("Point 38 was 10 MWh")
    member.button("Submit").click()
    member.sees("Awaits an answer")
    operator.go("/disputes").button("Answer").click()
    operator.choose(operator.dialog.get_by_label("Ruling"), "Upheld")
    operator.dialog.get_by_label("Answer").fill("The grid will send the reading")
    operator.button("Submit").click()
    expect(operator.page.get_by_role("dialog")).to_have_count(0)
    assert [(d["item"], d["status"]) for d in plant.items("/v1/disputes")] == [
        ("deviation", "upheld")
    ]
