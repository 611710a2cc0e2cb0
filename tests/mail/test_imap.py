"""Signing in. Reading is tested with the sweep's step, in tests/services/inbox/."""

import base64
import json
import socketserver
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler
from urllib.parse import parse_qs

import pytest

from coordination.mail import imap
from coordination.mail.account import Account, MailboxError
from coordination.mail.oauth import forget_tokens


@contextmanager
def serving(handler):
    with socketserver.TCPServer(("127.0.0.1", 0), handler) as server:
        server.seen, server.port = [], server.server_address[1]
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


class Xoauth2Imap(socketserver.StreamRequestHandler):
    """Just enough IMAP to take a token, which pymap cannot."""

    def handle(self):
        self.wfile.write(b"* OK ready\r\n")
        for line in self.rfile:
            tag, command = line.split()[:2]
            if command == b"AUTHENTICATE":
                self.wfile.write(b"+ \r\n")
                self.server.seen.append(base64.b64decode(self.rfile.readline()).decode())
            said = {b"CAPABILITY": b"CAPABILITY IMAP4rev1", b"LOGOUT": b"BYE now"}
            self.wfile.write(
                b"* %b\r\n%b OK done\r\n" % (said.get(command, b"OK [UIDVALIDITY 7]"), tag)
            )


class TokenEndpoint(BaseHTTPRequestHandler):
    def do_POST(self):
        form = parse_qs(self.rfile.read(int(self.headers["Content-Length"])).decode())
        self.server.seen.append(form)
        answer = {"access_token": f"token-{len(self.server.seen)}", "expires_in": 3600}
        is_known = form["client_secret"] == ["s/cret"]
        self.send_response(200 if is_known else 401)
        self.end_headers()
        self.wfile.write(json.dumps(answer if is_known else {"error": "invalid_client"}).encode())


def sign_in(url):
    with imap.opened(Account.from_url(url)) as folder:
        assert folder.uid_validity == 7


def test_a_token_file_is_read_afresh_each_time(tmp_path):
    with serving(Xoauth2Imap) as server:
        for token in ("first", "second"):
            (tmp_path / "token").write_text(f"{token}\n")
            sign_in(f"imap://a%40lv.example@127.0.0.1:{server.port}?token_file={tmp_path}/token")

    assert server.seen == [f"user=a@lv.example\1auth=Bearer {t}\1\1" for t in ("first", "second")]


def test_client_credentials_get_a_token_and_renew_it_before_it_expires(travel):
    forget_tokens()
    with serving(Xoauth2Imap) as server, serving(TokenEndpoint) as issuer:
        options = f"token_url=http://127.0.0.1:{issuer.port}/token&client_id=desk&scope=mail"
        for time in ("12:00", "12:30", "12:59"):
            travel("2027-02-20", time)
            sign_in(f"imap://a:s%2Fcret@127.0.0.1:{server.port}/INBOX?{options}")
        with pytest.raises(MailboxError, match="gave no token for the mailbox: invalid_client"):
            sign_in(f"imap://a:wrong@127.0.0.1:{server.port}/INBOX?{options}")

    assert [each.split()[1].strip("\1") for each in server.seen] == ["token-1"] * 2 + ["token-2"]
    assert issuer.seen[0]["grant_type"] == ["client_credentials"]


def test_a_server_that_hangs_is_given_up_on(imap_server, monkeypatch):
    monkeypatch.setattr(imap, "TIMEOUT_S", 0.05)
    imap_server.delay = 0.5

    with pytest.raises(MailboxError, match="timed out"):
        sign_in(imap_server.url)


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("imap://a:secret@mail.example/INBOX", "for this machine only"),
        ("pop3://a:secret@mail.example", "must look like"),
        ("imaps://a:secret/x@mail.example", "percent-encoded"),
        ("imaps://a@lv.example:12/secret@mail.example", "percent-encoded"),
        ("imaps://a:[secret@mail.example", "percent-encoded"),
        ("imaps://a:secret@mail.example?since=yesterday", "must be a date"),
        ("imaps://a:secret@mail.example?tokn=1", "only these options"),
    ],
)
def test_a_wrong_address_is_explained_without_its_password(url, cause):
    with pytest.raises(MailboxError, match=cause) as raised:
        Account.from_url(url)

    assert "secret" not in str(raised.value)
