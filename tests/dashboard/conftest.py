import pytest

from tests.support.browser import Tab, launched


# Playwright keeps an event loop running, so it must end before another module's async tests.
@pytest.fixture(scope="module")
def chromium():
    with launched() as browser:
        yield browser


@pytest.fixture
def browse(chromium):
    """`browse(server, who, language="zh", dark=True, phone=True)` gives a `Tab`, signed in."""
    tabs = []

    def open_tab(server, who=None, **looks):
        tabs.append(Tab(chromium, server, **looks))
        return tabs[-1].sign_in(who) if who else tabs[-1]

    yield open_tab
    errors = [error for tab in tabs for error in tab.errors]
    for tab in tabs:
        tab.context.close()
    assert errors == []
    # A page that asks for what its role may not have would put an honest user under suspicion.
    for server in {tab.server for tab in tabs}:
        assert server.operator.items("/v1/alerts", kind="forbidden_access") == []
