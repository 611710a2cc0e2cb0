"""What only the real server shows: the proxy's headers, and the log."""

import re

import requests

from tests.web.accounts.support import PASSWORD
from tests.web.accounts.test_first_run import ANSWERS

SECRETS = {
    "BORDERDESK_SECRET_KEY": "the-first-secret-key-" * 3,
    "OIDC_CLIENT_SECRET": "the-client-secret",
}
NAME = ANSWERS["email"]


class Visitor(requests.Session):
    """A browser as the proxy passes it on."""

    def __init__(self, server, address="192.0.2.1"):
        super().__init__()
        self.url, self.trust_env = server.url, False
        self.headers["X-Forwarded-For"] = address

    def open(self, path):
        return self.get(self.url + path).text

    def submit(self, path, **fields):
        token = re.search(r'csrfmiddlewaretoken" value="(\w+)', self.open(path))[1]
        return self.post(self.url + path, fields | {"csrfmiddlewaretoken": token}).text

    def sign_in(self, name=NAME, password=PASSWORD):
        return self.submit("/account/sign-in/", login=name, password=password)


def test_behind_a_proxy_each_client_is_limited_alone_and_no_secret_shows(working_borderdesk):
    working_borderdesk.env |= SECRETS | {"BORDERDESK_URL": "http://desk.example"}
    server = working_borderdesk.serve("--web-only")
    server.wait_for_output("/welcome/")
    link = re.search(r"/welcome/\S+", server.output)[0]
    first = Visitor(server)
    assert "expired" in first.post(server.url + link).text  # Django logs the path of this one.
    assert "The desk is ready" in first.submit(link, **ANSWERS | {"country": "LVA"})

    guesser = Visitor(server, "192.0.2.66")
    for number in range(10):
        guesser.sign_in(f"guess{number}")
    assert "Too many tries" in guesser.sign_in()
    assert "Sign out" in Visitor(server).sign_in()

    pages = [first.open(path) for path in ("/status/", "/settings/", "/record/", "/health/")]
    seen = "".join([*pages, server.output.replace(link, "", 1)])
    assert [each for each in (*SECRETS.values(), PASSWORD, link) if each in seen] == []
