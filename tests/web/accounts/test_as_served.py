"""What only the real server shows: the proxy's headers, the log, and a move to another machine."""

import re

import requests

from tests.web.accounts.support import PASSWORD, app_code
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


def test_an_account_from_first_run_through_a_restore_under_a_new_key(
    working_borderdesk, make_borderdesk, tmp_path
):
    old = working_borderdesk
    old.env |= SECRETS
    server = old.serve("--web-only")
    server.wait_for_output("/welcome/")
    link = re.search(r"/welcome/\S+", server.output)[0]
    first = Visitor(server)
    assert "expired" in first.post(server.url + link).text  # Django logs the path of this one.
    first.submit(link, **ANSWERS | {"country": "LVA"})
    first.submit("/account/confirm/", password=PASSWORD)
    key = re.search(r'id="key">(\w+)', first.open("/account/two-step/on/"))[1]
    token = first.cookies["csrftoken"]
    form = {"code": app_code(key), "csrfmiddlewaretoken": token}
    shown = first.post(f"{server.url}/account/two-step/on/", form).text
    recovery_code = re.search(r"<li>(\d+)</li>", shown)[1]
    pages = [first.open(path) for path in ("/status/", "/settings/", "/record/", "/health/")]
    old.run("backup", "-o", tmp_path / "backup.zip")

    seen = "".join([*pages, server.output.replace(link, "", 1)])
    assert [each for each in (*SECRETS.values(), PASSWORD, key, link) if each in seen] == []

    new = make_borderdesk(BORDERDESK_URL="http://desk.example")
    new.run("restore", tmp_path / "backup.zip")
    server = new.serve("--web-only")
    for code in (recovery_code, app_code(key)):
        visitor = Visitor(server)
        assert "Two-step sign-in" in visitor.sign_in()
        assert "Sign out" in visitor.submit("/account/sign-in/code/", code=code)

    guesser = Visitor(server, "192.0.2.66")
    for number in range(10):
        guesser.sign_in(f"guess{number}")
    assert "Too many tries" in guesser.sign_in()
    assert "Two-step sign-in" in Visitor(server).sign_in()
