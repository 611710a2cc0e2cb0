"""Finds the desk's pages by following their links, and inspects each in the browser."""

import re
from collections import Counter, deque
from html import unescape
from urllib.parse import urlsplit

from axe_playwright_python.base import AXE_SCRIPT
from django.urls import Resolver404, resolve

LINK = re.compile(r'<(?:a|form)\b[^>]*\b(?:href|action)="(/[^"#]*)')
# A case links to an act only while the act is possible, so many cases must be opened.
MOST_OF_A_ROUTE = 12

DESK, PHONE = {"width": 1280, "height": 768}, {"width": 390, "height": 844}
WCAG_21_AA = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]
VIOLATIONS = """async (runOnly) => {
  const {violations} = await axe.run({runOnly, resultTypes: ["violations"]});
  return violations.map(({id, help, nodes}) => `${id}: ${help}: ${nodes[0].html.slice(0, 200)}`);
}"""
LINKS_TO_NOTHING = """() => [...document.querySelectorAll("a[href^='#']:not([role=button])")]
  .filter((link) => !document.getElementById(link.hash.slice(1)))
  .map((link) => `A link leads to nothing: ${link.outerHTML}`)"""
CUT_OFF = """() => [...document.querySelectorAll(".scrolls")]
  .filter((box) => box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 1)
  .map((box) => `At a desk, the table “${box.ariaLabel}” scrolls inside the page.`)"""
SIDEWAYS = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def route_of(address):
    try:
        return resolve(urlsplit(address).path).view_name
    except Resolver404:
        return None


def crawl(client, starts, avoiding, on_page=None):
    """The address of the longest page of each route that links and forms lead to."""
    longest, opened = {}, Counter()
    waiting, seen = deque(starts), set(starts)
    while waiting:
        address = waiting.popleft()
        route = route_of(address)
        opened[route] += 1
        if route in avoiding or opened[route] > MOST_OF_A_ROUTE:
            continue
        response = client.get(address)
        assert response.status_code in (200, 302, 405), f"{address} answers {response.status_code}"
        if response.status_code == 200 and "text/html" in response["Content-Type"]:
            longest[route] = max(longest.get(route, (0, "")), (len(response.content), address))
            if on_page:
                on_page(address, response.text)
            links = dict.fromkeys(map(unescape, LINK.findall(response.text)))
            waiting.extend(link for link in links if link not in seen)
            seen.update(links)
    return [address for _length, address in longest.values()]


class Inspector:
    """Gathers what is wrong with each page, so that one run tells of all."""

    def __init__(self, page, browser_problems):
        self.page, self._browser_problems = page, browser_problems
        self.findings, self.routes = [], set()

    def visit(self, address, status=200):
        self._inspect(self.page.goto(address), status)

    def press(self, button, status=200):
        with self.page.expect_navigation() as navigation:
            button.click()
        self._inspect(navigation.value, status)

    def submit(self, status=200, **typed):
        for name, value in typed.items():
            self.page.fill(f"main [name={name}]", value)
        self.press(self.page.locator("main form[method=post] button.btn-primary").first, status)

    def _inspect(self, response, status):
        page = self.page
        assert response.status == status, page.url
        if page.locator(".leaflet-container, .swagger-ui").count():
            page.wait_for_load_state("networkidle")
        page.evaluate(AXE_SCRIPT)
        found = page.evaluate(VIOLATIONS, WCAG_21_AA) + page.evaluate(LINKS_TO_NOTHING)
        found += page.evaluate(CUT_OFF)

        page.set_viewport_size(PHONE)
        found += page.evaluate(VIOLATIONS, ["scrollable-region-focusable"])
        if pixels := page.evaluate(SIDEWAYS):
            found.append(f"On a phone it scrolls {pixels} pixels sideways.")
        page.set_viewport_size(DESK)

        # Chromium reports an error page's own status as an error.
        found += [each for each in self._browser_problems if f"status of {status} " not in each]
        self._browser_problems.clear()
        self.findings += [f"{urlsplit(page.url).path} “{page.title()}”: {each}" for each in found]
        self.routes.add(route_of(page.url))
