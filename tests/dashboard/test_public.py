import re

import pytest
from playwright.sync_api import expect

from events.store.database import Location
from tests.support.registry import credit_code
from tests.support.server import MONDAY, Server

REASON = "<img src=x> 线路故障"
PAGES = {
    "prices?day=2026-12-23": "H19 18:00",
    "notices?since=2026-01-01": "元旦休市安排",
    "reports?frequency=monthly": "2026-11",
    "calendar?month=2026-12": "2026-12-23 ~",
    "register": "Demo Smelter",
    "packages": "分时套餐",
    "interventions": REASON,
}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    server = Server(Location(folder / "data"), folder / "server", clock=MONDAY, flags=["--demo"])
    try:
        server.link = server.start().printed(r"as a trader: (\S+)\n")
        notice = {"title": "元旦休市安排", "text": "1 月 1 日休市。", "category": "market"}
        server.operator.ok("POST /v1/notices", notice | {"audience": "public"})
        halt = {"action": "halt", "product": "2026-12-30.H10", "reason": REASON}
        server.operator.ok("POST /v1/interventions", halt)
        package = {"prices": [300 + 5 * hour for hour in range(24)], "market_share": "0.1"}
        months = {"first_month": "2027-01", "last_month": "2027-12"}
        terms = {"name": "分时套餐", "package": package, **months}
        server.enrol("retailer").ok("POST /v1/packages", terms)
        yield server
    finally:
        server.kill()


def test_the_printed_link_signs_in_and_leaves_no_key_in_the_address(demo, browse):
    tab = browse(demo)
    tab.page.goto(demo.link)
    tab.sees("Your unit")
    assert "key" not in tab.page.url
    # The bots reach the last open day too, so no row of the heat map stays empty.
    traded = tab.page.get_by_role("button", name=re.compile(r"^2026-12-31 H\d\d \d"))
    expect(traded.nth(11)).to_be_visible()
    assert demo.anonymous.refused("GET /v1/nothing")["cause"] == "no_route"


@pytest.mark.parametrize(("language", "is_small"), [("en", False), ("zh", True)])
def test_the_public_reads_every_page(demo, browse, language, is_small):
    tab = browse(demo, language=language, dark=is_small, phone=is_small)
    for path, text in PAGES.items():
        tab.go(f"/public/{path}").sees(text)
        if path.startswith(("packages", "reports")):
            tab.page.locator(".ant-table-row-expand-icon").first.click()
        tab.screenshot(f"{path.partition('?')[0]}-{language}")

    tab.go("/public/notices?since=2026-01-01").page.get_by_text("元旦休市安排").click()
    tab.sees("1 月 1 日休市。", tab.dialog)
    tab.go("/public/reports?frequency=monthly")
    with tab.page.expect_download() as saved:
        tab.button({"en": "Download", "zh": "下载"}[language]).first.click()
    assert saved.value.suggested_filename == "report-2026-11.csv"


def test_a_company_applies_in_chinese_and_follows_its_application(demo, browse):
    tab = browse(demo, language="zh").go("/public/join")
    form = {
        "企业名称": "河西售电有限公司",
        "统一社会信用代码": credit_code(7),
        "经营主体编号": "hexi",
        "资产总额": "1,000",
        "交易单元编号": "hexi",
        "交易单元名称": "河西售电",
        "容量（MW）": "0.00001",
        "法定代表人证件号码": "620100000000000000",
    }
    for label, text in form.items():
        tab.page.get_by_label(label).fill(text)
    tab.page.get_by_label("法定代表人", exact=True).fill("张三")
    tab.choose(tab.page.get_by_label("类型", exact=True), "售电公司")

    def refusal_at(label):
        tab.button("提交申请").click()
        return tab.page.locator(".ant-form-item", has_text=label).get_by_role("alert")

    expect(refusal_at("容量（MW）")).to_contain_text("的小数超过 3 位")
    tab.page.get_by_label("容量（MW）").fill("0")
    expect(refusal_at("资产总额")).to_contain_text("售电公司的资产总额不得低于")
    tab.screenshot("join-zh")
    tab.page.get_by_label("资产总额").fill("30,000,000")
    tab.button("提交申请").click()
    tab.button("我已保存").click()
    tab.button("签署承诺").click()
    tab.button("签署承诺", tab.dialog).click()
    expect(tab.button("签署承诺")).to_have_count(0)
    tab.screenshot("application-zh")
    [application] = demo.operator.items("/v1/applications", member="hexi")
    assert application["status"] == "committed"
    assert application["registration"]["assets"] == "30000000.00"
