"""The dashboard in a real Chromium. Any console error or breach of its policy fails the test."""

import os
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from app.dashboard.serving import BUILT

DESK, PHONE = {"width": 1440, "height": 900}, {"width": 390, "height": 844}

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable")
_ON_MACOS = "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"
_PATIENCE = 60_000
_MOST_STOPS = 60
# Chromium itself notes each refusal in the console, however well the page takes it.
_REFUSAL = re.compile(r"Failed to load resource: the server responded with a status of 4")
_OUTAGE = re.compile(r"net::ERR_|WebSocket connection to|status of 503")
_REPORT_BREACHES = """addEventListener("securitypolicyviolation", (event) =>
    console.error(`Breach of ${event.violatedDirective} at ${event.sourceFile}`))"""

expect.set_options(timeout=_PATIENCE)


def find_chromium():
    setting = os.environ.get("WATTBOOK_CHROMIUM")
    return next(
        filter(None, map(shutil.which, [setting] if setting else [*_NAMES, _ON_MACOS])), None
    )


@contextmanager
def launched():
    path = find_chromium()
    if path is None:
        how = (
            "The dashboard's tests need Chromium or Chrome. Install one, as with "
            "`apt-get install chromium fonts-noto-cjk`, or set WATTBOOK_CHROMIUM to its path"
        )
        (pytest.fail if os.environ.get("CI") else pytest.skip)(how)
    assert (BUILT / "index.html").exists(), "The dashboard is not built: run `make dashboard`"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-gpu", "--disable-quic", "--no-proxy-server"]
        )
        yield browser
        browser.close()


class Tab:
    """One visitor, with cookies of its own. `page` is Playwright's."""

    def __init__(self, browser, server, *, language="en", dark=False, phone=False):
        self.server, self.errors, self._in_outage = server, [], False
        self.context = browser.new_context(
            viewport=PHONE if phone else DESK,
            locale={"en": "en-GB", "zh": "zh-CN"}[language],
            color_scheme="dark" if dark else "light",
            # Far from Beijing, so that a time in the browser's own zone shows up as wrong.
            timezone_id="America/Los_Angeles",
        )
        self.context.set_default_timeout(_PATIENCE)
        self.context.add_init_script(_REPORT_BREACHES)
        self.page = self.context.new_page()
        self.page.on("console", self._hear)
        self.page.on("pageerror", lambda error: self.errors.append(error.stack or str(error)))

    def _hear(self, message):
        is_refusal = _REFUSAL.match(message.text) and "/v1/" in message.location["url"]
        is_outage = self._in_outage and _OUTAGE.search(message.text)
        if message.type == "error" and not is_refusal and not is_outage:
            self.errors.append(f"{message.text} ({message.location['url']})")

    @property
    def url(self):
        """By name, since passkeys do not work on a bare address."""
        return self.server.url.replace("127.0.0.1", "localhost")

    def go(self, path):
        self.page.goto(f"{self.url}/#{path}")
        return self

    def sign_in(self, who):
        """Through the form: a `Person` with a password and a recovery code, a `Client` by key."""
        page = self.go("/sign-in").page
        if who.key:
            page.get_by_role("tab").last.click()
            self._enter("key", who.key)
        else:
            self._input("member").fill(who.member or "")
            self._input("login").fill(who.login)
            self._enter("password", who.password)
            self.show_factor(who)
        return self.arrives()

    def arrives(self):
        """Signed in and at its home page. An address that is given sooner would be replaced."""
        expect(self.page.get_by_role("button", name=re.compile("^(Account|账户)$"))).to_be_visible()
        expect(self.page).not_to_have_url(re.compile("#/sign-in$"))
        return self

    def show_factor(self, person):
        """Answer the prompt for a second factor. An app's code is good only once in 30 seconds."""
        self.page.locator("label:has(input[value=recovery_code])").click()
        self._enter("recovery_code", person.recovery_codes.pop())

    def _input(self, name):
        return self.page.locator(f"input[id$=_{name}]")

    def _enter(self, name, text):
        self._input(name).fill(text)
        self._input(name).press("Enter")

    def button(self, name, within=None):
        return (within or self.page).get_by_role("button", name=name, exact=True)

    def panel(self, title):
        return self.page.get_by_role("region", name=title, exact=True)

    @property
    def dialog(self):
        return self.page.get_by_role("dialog").last

    def choose(self, select, option):
        """Pick from a drop-down list, whose options are drawn apart from it."""
        select.click()
        options = self.page.locator(".ant-select-dropdown:visible .ant-select-item-option")
        options.filter(has_text=option).first.click()

    def tab_to(self, target, key="Tab"):
        """By keyboard alone. It fails on what is out of reach, or behind a trap."""
        expect(target).to_be_visible()
        for _ in range(_MOST_STOPS):
            self.page.keyboard.press(key)
            if target.evaluate("element => element === document.activeElement"):
                break
        expect(target).to_be_focused()

    def paste(self, field, text):
        self.context.grant_permissions(["clipboard-read", "clipboard-write"])
        field.focus()
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        field.press("ControlOrMeta+v")

    def sees(self, text, within=None):
        found = (within or self.page).get_by_text(text).filter(visible=True)
        expect(found.first).to_be_visible()

    @contextmanager
    def outage(self):
        """While the server is away, Chromium's own notes of failed connections are no errors."""
        self._in_outage = True
        yield
        expect(self.page.locator(".top .ant-alert")).to_have_count(0)
        self._in_outage = False

    def screenshot(self, name):
        """Checks that the page has loaded and fits. Saves it in any WATTBOOK_SCREENSHOTS."""
        expect(self.page.locator("main > *").first).to_be_visible()
        expect(self.page.locator(".state[aria-busy]:visible")).to_have_count(0)
        if folder := os.environ.get("WATTBOOK_SCREENSHOTS"):
            self.page.wait_for_timeout(300)
            self.page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)
        excess = self.page.evaluate("document.documentElement.scrollWidth - innerWidth")
        assert excess <= 0, f"{name} is {excess} pixels wider than the screen"


def apart(call, *arguments):
    """For what uses `asyncio.run`, such as `Person.age`: Playwright's loop has this thread."""
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(call, *arguments).result()


def restart(server):
    """Kill the server, and start it again where its open pages look for it."""
    server.flags = [*server.flags, "--port", server.url.rpartition(":")[2]]
    server.crash_and_restart()
