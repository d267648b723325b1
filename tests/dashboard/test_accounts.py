import re

import pyotp
from playwright.sync_api import expect

from tests.support.browser import apart
from tests.support.people import PASSWORD, Person
from tests.support.server import Client


def kept_secret(tab):
    text = tab.page.locator("samp").inner_text()
    tab.button("I have kept it").click()
    return text


def choose_password(tab, password):
    tab.page.get_by_label("New password").fill(password)
    tab.page.get_by_label("The same again").fill(password)


def test_an_admin_invites_a_colleague_and_makes_a_key_after_a_fresh_factor(shared_server, browse):
    unit = shared_server.enrol().unit
    admin = Person.invited(shared_server.operator, "trader", unit, admin=True).accept()
    tab = browse(shared_server, admin).go("/accounts")

    def give_rights(role):
        tab.choose(tab.dialog.get_by_label("Role"), role)
        tab.choose(tab.dialog.get_by_label("Units"), unit)
        tab.dialog.locator(".ant-modal-title").click()
        tab.button("Submit").click()

    apart(admin.age, "fresh_until")
    tab.button("Create a key").click()
    give_rights("Trader")
    tab.sees("Confirm that it is you")
    tab.screenshot("factor")
    tab.show_factor(admin)
    assert Client(shared_server, kept_secret(tab)).ok("GET /v1/keys/current")["units"] == [unit]

    name = "<b>李娜</b>"
    tab.button("Invite a person").click()
    tab.dialog.get_by_label("Real name").fill(name)
    tab.dialog.get_by_label("Login").fill("li.na")
    give_rights("Viewer")
    link = kept_secret(tab)
    tab.sees(name, tab.panel("People"))
    tab.screenshot("accounts")

    guest = browse(shared_server, phone=True)
    guest.page.goto(link)
    seed = guest.page.locator("code").inner_text()
    assert "token" not in guest.page.url
    choose_password(guest, "short")
    guest.page.get_by_label("Code from the app").fill(pyotp.TOTP(seed).now())
    guest.button("Finish").click()
    guest.sees("A password needs 12 or more")
    guest.screenshot("invitation-phone")
    choose_password(guest, PASSWORD)
    guest.page.get_by_label("Code from the app").fill(pyotp.TOTP(seed).now())
    guest.button("Finish").click()
    assert len(kept_secret(guest).split()) == 10
    expect(guest.button("Account")).to_be_visible()
    guest.go("/accounts").sees("This page is for another role")


def test_a_passkey_is_set_up_and_signs_in(shared_server, browse):
    person = Person.invited(shared_server.operator, "auditor")
    tab = browse(shared_server, dark=True)
    devtools = tab.context.new_cdp_session(tab.page)
    devtools.send("WebAuthn.enable")
    abilities = dict.fromkeys(("hasResidentKey", "hasUserVerification", "isUserVerified"), True)
    options = {"protocol": "ctap2", "transport": "internal", **abilities}
    devtools.send("WebAuthn.addVirtualAuthenticator", {"options": options})

    choose_password(tab.go(f"/invitation?token={person.token}"), PASSWORD)
    tab.page.get_by_text("Passkey", exact=True).click()
    tab.button("Finish").click()
    kept_secret(tab)
    tab.arrives().button("Account").click()
    tab.page.get_by_role("menuitem", name="Sign out").click()
    # The page that was open shows a form of its own for a moment, and would take what is typed.
    tab.page.wait_for_url("**/#/sign-in")
    tab.page.reload()

    tab.page.get_by_label("Login").fill(person.login)
    tab.page.get_by_label("Password", exact=True).fill(PASSWORD)
    tab.button("Continue").click()
    tab.button("Use my passkey").click()
    tab.arrives()

    tab.go("/account")
    tab.button("Remove", tab.panel("Passkeys")).click()
    tab.button("Remove", tab.dialog).click()
    tab.sees("last second factor", tab.dialog)
    tab.button("Cancel").click()
    tab.button("Set up").click()
    seed = tab.dialog.locator("code").inner_text()
    tab.dialog.get_by_label(re.compile("^Code")).fill(pyotp.TOTP(seed).now())
    tab.button("Submit").click()
    tab.sees("One is set up")
    tab.screenshot("account-dark")
