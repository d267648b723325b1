from playwright.sync_api import expect

from tests.support.browser import restart
from tests.support.people import Person


def test_a_person_signs_in_follows_the_market_through_a_restart_and_signs_out(serve, browse):
    server = serve()
    person = Person.invited(server.operator, "trader", server.enrol().unit).accept()
    tab = browse(server, person)
    status = tab.page.locator("header").get_by_role("status")
    expect(status).to_have_text("Open")
    tab.sees("2026-12-21 10:0")

    tab.page.reload()
    tab.sees("王小明")
    # The page's code has all arrived, so the outage cuts off none of it.
    expect(tab.page.locator("canvas").first).to_be_visible()
    server.operator.ok("POST /v1/interventions", {"action": "halt", "reason": "A storm"})
    expect(status).to_have_text("Halted")
    with tab.outage():
        server.kill()
        tab.sees("The connection is down")
        tab.screenshot("disconnected")
        restart(server)
        server.operator.ok("POST /v1/interventions", {"action": "resume", "reason": "It passed"})
    expect(status).to_have_text("Open")

    tab.button("Account").click()
    tab.page.get_by_role("menuitem", name="Sign out").click()
    expect(tab.page.get_by_label("Login")).to_be_visible()
    assert tab.context.cookies() == []


def test_a_key_signs_in_until_it_is_revoked(shared_server, browse):
    trader = shared_server.enrol()
    tab = browse(shared_server, language="zh", dark=True, phone=True)
    # Charts whose code does not arrive leave the ticket working.
    tab.page.route(
        "**/ChartCanvas-*.js",
        lambda route: route.fulfill(body="throw new Error()", content_type="text/javascript"),
    )
    tab.sign_in(trader).sees("图表未能加载")
    expect(tab.button("卖出 H01")).to_be_visible()
    tab.sees("交易中")
    tab.screenshot("key-zh-phone")
    shared_server.operator.ok(f"DELETE /v1/keys/{trader.key_id}")
    expect(tab.page.get_by_role("link", name="登录")).to_be_visible()
    assert trader.key not in tab.page.evaluate("JSON.stringify([sessionStorage, localStorage])")
