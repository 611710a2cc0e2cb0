import socketserver
import time
from contextlib import suppress

import pytest
from aiosmtpd.smtp import AuthResult

from coordination.mail import smtp
from tests.mail.test_imap import TokenEndpoint, serving
from tests.servers.smtp import SmtpServer

LETTER = b"Subject: x\r\n\r\n.\r\n.a dot\r\n"


def send(url, sender="a@lv.example", to="b@ee.example"):
    return smtp.send(url, sender, to, LETTER)


def signed_in(server, credentials, options=""):
    return send(server.url.replace("://", f"://{credentials}@") + options)


@pytest.mark.parametrize("password", ["s3cret/x", "s3cret#x", "[s3cret]"])
def test_a_malformed_address_is_reported_without_its_password(password):
    answer = smtp.send(f"smtp://user:{password}@127.0.0.1:1", "a@lv.example", "b@ee.example", b"")
    assert "percent-encoded" in answer.text
    assert "s3cret" not in answer.text


def test_domains_beyond_ascii_and_lines_of_dots_are_carried(smtp_server):
    send(smtp_server.url, "a@sakari.rīga.example", "b@järel.example")
    [got] = smtp_server.deliveries
    assert (got.sender, got.recipients, got.raw) == (
        "a@sakari.xn--rga-uta.example",
        ["b@xn--jrel-loa.example"],
        LETTER,
    )


def test_a_refused_copy_is_noted_and_the_message_still_goes(smtp_server):
    smtp_server.refuse("gone@ee.example")
    copies = ["gone@ee.example", "c@ee.example"]
    answer = smtp.send(smtp_server.url, "a@lv.example", "b@ee.example", LETTER, copies=copies)

    assert answer.result is smtp.Result.ACCEPTED
    assert "No copy to gone@ee.example: 550" in answer.text
    assert smtp_server.deliveries[0].recipients == ["b@ee.example", "c@ee.example"]


@pytest.mark.parametrize("lacking", ["PLAIN", "LOGIN"])
def test_a_password_beyond_ascii_signs_in(lacking):
    def check(server, session, envelope, mechanism, given):
        return AuthResult(success=given.password.decode() == "žāvētšķūnis", handled=False)

    options = {"auth_require_tls": False, "auth_exclude_mechanism": [lacking]}
    with SmtpServer(authenticator=check, **options) as server:
        assert signed_in(server, "desk:žāvētšķūnis").result is smtp.Result.ACCEPTED
        assert signed_in(server, "desk:žāvēt").text.startswith(f"{smtp.OWN_ACCOUNT}: 535")


class TokenSmtp(SmtpServer):
    async def auth_XOAUTH2(self, server, arguments):
        if await server.challenge_auth("") == b"user=a@lv.example\1auth=Bearer token-1\1\1":
            return AuthResult(success=True)
        await server.challenge_auth('{"status":"401"}')
        return AuthResult(success=False, handled=False)


def test_a_token_signs_in_from_a_file_or_by_client_credentials(tmp_path):
    (tmp_path / "token").write_text("expired")
    with TokenSmtp(auth_require_tls=False) as server, serving(TokenEndpoint) as issuer:
        from_file = ("a%40lv.example", f"?token_file={tmp_path}/token")
        assert signed_in(server, *from_file).text.startswith(f"{smtp.OWN_ACCOUNT}: 535")
        (tmp_path / "token").write_text("token-1")
        signed_in(server, *from_file)
        options = f"?token_url=http://127.0.0.1:{issuer.port}/token&client_id=desk&scope=mail"
        signed_in(server, "a%40lv.example:s%2Fcret", options)
        assert "invalid_client" in signed_in(server, "a%40lv.example:wrong", options).text
    assert len(server.deliveries) == 2


@pytest.mark.parametrize(
    ("url", "is_exposed"),
    [
        ("smtp://desk:secret@mail.example", True),
        ("smtp://mail.example", False),
        ("smtp://desk:secret@localhost", False),
        ("smtp+tls://desk:secret@mail.example", False),
        ("smtps://desk:secret@mail.example", False),
        ("", False),
    ],
)
def test_a_password_that_crosses_the_network_in_clear_is_noticed(url, is_exposed):
    assert smtp.sends_password_in_clear(url) is is_exposed


@pytest.mark.parametrize(
    ("answer", "waits"),
    [
        ("530 5.7.57 Client not authenticated to send mail", True),
        ("554 5.2.252 SendAsDenied; a@lv.example not allowed to send as c@lv.example", True),
        ("550 5.1.8 Access denied, bad outbound sender", True),
        ("554 5.2.0 STOREDRV.Submission.Exception:SubmissionQuotaExceededException", True),
        ("550 5.4.5 Daily user sending limit exceeded", True),
        ("553 5.7.1 <a@lv.example>: Sender address rejected: not owned by user", True),
        ("554 5.7.1 <b@ee.example>: Relay access denied", True),
        ("550 5.7.1 Client does not have permissions to send as this sender", True),
        ("550 5.7.501 Access denied, spam abuse detected", True),
        ("550 Domain lv.example has exceeded the max emails per hour", True),
        ("553 sorry, that domain isn't in my list of allowed rcpthosts (#5.7.1)", True),
        ("550 5.7.1 Account disabled", True),
        ("550 Unrouteable address", False),
        ("550 5.2.1 The account that you tried to reach is disabled", False),
        ("550 5.1.1 <submission@ee.example>: User unknown", False),
        ("552 5.2.2 The recipient is over quota", False),
        ("552 5.3.4 Message too big", False),
    ],
)
def test_only_a_refusal_of_our_own_account_is_worth_waiting_out(smtp_server, answer, waits):
    smtp_server.refuse(None, answer)
    assert send(smtp_server.url).result is (smtp.Result.DEFERRED if waits else smtp.Result.REJECTED)


@pytest.mark.parametrize(
    ("answer", "result"),
    [
        ("550 Administrative prohibition", smtp.Result.DEFERRED),
        ("554 Message rejected: Sending paused for this account.", smtp.Result.DEFERRED),
        ("554 5.7.1 Virus found", smtp.Result.REJECTED),
        ("554 5.6.0 Rejected", smtp.Result.REJECTED),
    ],
)
def test_a_refusal_of_the_text_is_final_only_for_a_known_fault(smtp_server, answer, result):
    smtp_server.data_answer = answer
    assert send(smtp_server.url).result is result


def test_a_server_that_never_stops_talking_is_cut_off(monkeypatch):
    class Talker(socketserver.StreamRequestHandler):
        def handle(self):
            with suppress(OSError):
                while self.wfile.write(b"220-Welcome\r\n"):
                    time.sleep(0.02)

    monkeypatch.setattr(smtp, "BUDGET_S", 0.3)
    with serving(Talker) as server:
        answer = send(f"smtp://127.0.0.1:{server.port}")
    assert answer.result is smtp.Result.UNREACHABLE
    assert "had not finished after 0.3 s" in answer.text
