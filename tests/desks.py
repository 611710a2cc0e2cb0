"""An office at its desk: a real Borderdesk, opened from its first-run link in Chromium."""

import re

from playwright.sync_api import expect

PATIENCE_MS = 120_000


def open_desk(page, borderdesk, country, own_email, neighbour_email):
    server = borderdesk.serve()
    server.wait_for_output("/welcome/")
    page.set_default_timeout(PATIENCE_MS)
    page.goto(re.search(r"http\S+/welcome/\S+", server.output)[0])
    page.get_by_label("First name").fill("Administrator")
    page.locator("[name=email]").fill(f"administrator@{own_email.partition('@')[2]}")
    for field in page.locator("[type=password]").all():
        field.fill("an invented passphrase")
    page.get_by_label(country).check()
    page.get_by_label("E-mail address of the office").fill(own_email)
    page.get_by_label("Neighbour's e-mail address").fill(neighbour_email)
    page.get_by_role("button", name="Open the desk").click()
    return server.url


def see(page, text):
    """Waits for the text, which may come only once a worker has finished."""
    expect(page.locator("main")).to_contain_text(text, timeout=PATIENCE_MS)
