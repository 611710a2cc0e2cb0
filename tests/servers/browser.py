"""Chromium, watched for what a user would not see go wrong."""

from contextlib import contextmanager
from urllib.parse import urlsplit

from playwright.sync_api import sync_playwright

from tests.servers.base import find_program

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
REPORT_VIOLATIONS = """
document.addEventListener("securitypolicyviolation", (event) =>
  console.error(`CSP violation: ${event.violatedDirective} blocked ${event.blockedURI}`));
"""


@contextmanager
def chromium():
    program = find_program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=QUIET)
        yield browser
        browser.close()


def watched_context(browser, problems, **options):
    """A browser profile that adds console errors and blocked outside requests to `problems`."""

    def leaves_this_machine(url):
        return urlsplit(url).hostname not in ("127.0.0.1", "localhost", "::1", None)

    def block(route):
        problems.append(f"Request to another machine: {route.request.url}")
        route.abort()

    def note(message):
        if message.type == "error":
            problems.append(f"Console: {message.text} ({message.location['url']})")

    defaults = {"viewport": {"width": 1366, "height": 900}, "locale": "en-GB"}
    context = browser.new_context(**defaults | options)
    context.add_init_script(REPORT_VIOLATIONS)
    context.route(leaves_this_machine, block)
    context.on("console", note)
    context.on("weberror", lambda thrown: problems.append(f"Script: {thrown.error}"))
    return context
