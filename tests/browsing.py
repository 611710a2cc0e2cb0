"""Follows links and fills forms with Django's test client, as a person would in a browser."""

import html
import re
from html.parser import HTMLParser


class Visit:
    def __init__(self, client, address):
        self.client = client
        self._show(client.get(address, follow=True))

    def follow(self, label):
        """The first link whose text begins with `label`."""
        links = re.findall(r'<a [^>]*href="([^"]*)"[^>]*>\s*([^<]*)', self.main)
        found = [href for href, text in links if html.unescape(text).startswith(label)]
        assert found, f"No link {label!r} in: {self.text}"
        return self._show(self.client.get(html.unescape(found[0]), follow=True))

    def submit(self, **changes):
        """The page's form as it was prefilled, with `changes`."""
        form = _Form(self.main)
        response = self.client.post(form.action or self.address, form.values | changes, follow=True)
        return self._show(response)

    def button(self, label):
        """What the first button whose text begins with `label` adds to its form."""
        buttons = re.findall(r'<button [^>]*name="([^"]*)" value="([^"]*)"[^>]*>([^<]*)', self.main)
        found = [{name: value} for name, value, text in buttons if text.startswith(label)]
        assert found, f"No button {label!r} in: {self.text}"
        return found[0]

    def press(self, label):
        return self.submit(**self.button(label))

    @property
    def values(self):
        return _Form(self.main).values

    @property
    def text(self):
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", self.main)).split())

    def _show(self, response):
        assert response.status_code == 200
        self.address = response.request["PATH_INFO"]
        self.main = response.content.decode().partition("<main")[2]
        return self


class _Form(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.action, self.values, self._open = "", {}, None
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, value = given.get("name"), given.get("value") or ""
        if tag == "form":
            self.action = given.get("action", "")
        elif tag in ("select", "textarea") and name:
            self._open, self.values[name] = (tag, name), ""
        elif tag == "option" and "selected" in given:
            self.values[self._open[1]] = value
        elif tag == "input" and name and given["type"] in ("checkbox", "radio"):
            ticked = [given.get("value", "on")] if "checked" in given else []
            self.values.setdefault(name, []).extend(ticked)
        elif tag == "input" and name and given["type"] != "file":
            self.values[name] = value

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.values[self._open[1]] = data.strip()

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None
