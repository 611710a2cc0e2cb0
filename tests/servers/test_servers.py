"""Other tests trust these servers to fail on request, and the browser to notice failures."""

import imaplib
import smtplib
from datetime import UTC, datetime

import pytest

from tests.servers.base import HOST


def test_the_mail_server_refuses_one_recipient_and_takes_the_other(smtp_server):
    smtp_server.refuse("full@est.example", "452 4.2.2 Mailbox full")
    with smtplib.SMTP(HOST, smtp_server.port, "localhost") as client:
        refused = client.sendmail("a@lva.example", ["full@est.example", "b@est.example"], "To: b")
    assert refused["full@est.example"][0] == 452
    assert [delivery.recipients for delivery in smtp_server.deliveries] == [["b@est.example"]]


def test_mail_and_its_date_outlast_an_outage_of_the_mailbox(imap_server):
    imap_server.append(b"Subject: Hello\r\n\r\n", datetime(2027, 4, 26, 20, 59, tzinfo=UTC))
    imap_server.stop()
    with pytest.raises(ConnectionRefusedError):
        imaplib.IMAP4(HOST, imap_server.port)
    imap_server.start()
    with imaplib.IMAP4(HOST, imap_server.port) as client:
        client.login("demouser", "demopass")
        client.select()
        assert b"26-Apr-2027 20:59:00 +0000" in client.fetch("1:*", "INTERNALDATE")[1][0]


def test_the_browser_reports_script_errors_and_policy_violations(page, page_problems):
    page.set_content(
        "<script>undefinedFunction()</script>"
        """<meta http-equiv="Content-Security-Policy" content="img-src 'none'">"""
        '<img src="data:,">'
    )
    page.wait_for_function("document.images[0].complete")
    assert any("undefinedFunction" in problem for problem in page_problems)
    assert any("img-src" in problem for problem in page_problems)
    page_problems.clear()
