"""Reports and automatic answers of every kind, followed to day 66. All are invented."""

from datetime import date
from importlib import import_module
from pathlib import Path

import pytest
from django.apps import apps
from django.urls import reverse

from coordination.models.inbox import IncomingMessage, Nature
from coordination.services import delivery, outbox
from coordination.services.inbox import reading, reports
from coordination.services.requests.settling import advance
from tests.conftest import NEIGHBOUR_EMAIL
from tests.letters import arrive, letter, report
from tests.requests import fresh

DAEMON = "MAILER-DAEMON@mx.ee.example"
QUOTED = "\n\nFrom: us\nMessage-ID: {message_id}\n"


def sample(name, old="", new=""):
    text = (Path(__file__).parents[2] / "mail/reports" / f"{name}.eml").read_text("utf-8")
    assert old in text
    return text.replace(old, new).encode()


def automatic(subject, text, **more):
    return letter(f"{subject} {{reference}}", text, Auto_Submitted="auto-replied", **more)


def from_the_daemon(text):
    return letter("Notice", text + QUOTED, sender=DAEMON)


STOPS = {
    **{
        name: sample(name)
        for name in (
            *("report-action-expired", "report-action-error", "report-action-failure"),
            *("plain-bounce-auto-replied", "global-delivery-status"),
        )
    },
    "plain, naming the postmaster": from_the_daemon(
        f"<{NEIGHBOUR_EMAIL}>: user unknown. Ask postmaster@ee.example."
    ),
}
HOLDS = {
    "deleted unread": sample("deleted-unread"),
    "denied": sample("deleted-unread", "; deleted", "; denied"),
    "processed with an error": sample("deleted-unread", "; deleted", "; processed/error"),
    "deleted, RFC 6533": sample("deleted-unread", "message/disp", "message/global-disp"),
    "unknown action": sample("report-action-error", "Action: error", "Action: quarantined"),
    "no action": sample("report-action-error", "Action: error\n", ""),
    "delivered with 5.1.1": sample("report-action-error", "Action: error", "Action: delivered"),
    "one member": sample("one-member-of-alias"),
    "one member, the list delivered": sample(
        "one-member-of-alias",
        "Original-Recipient: rfc822; coordination@ee.example",
        "Final-Recipient: rfc822; coordination@ee.example\nAction: expanded\n",
    ),
    "one member, in the diagnosis": sample("report-action-error", "no mailbox", "<x@ee.example>"),
    "one member, by Sendmail": sample(
        "report-action-error", "Action:", "X-Actual-Recipient: rfc822; mari@else.example\nAction:"
    ),
    "one member, by its local name": from_the_daemon(
        f"mari\n (reason: 550 5.1.1 User unknown)\n (expanded from: <{NEIGHBOUR_EMAIL}>)"
    ),
    "one member, in words": from_the_daemon(
        f"<former@ee.example> (expanded from <{NEIGHBOUR_EMAIL}>): user unknown"
    ),
    "a daemon in another tongue": automatic("Re:", "Viesti hylättiin.", sender=DAEMON),
    "a robot in another tongue": automatic("Ilmoitus", "Viesti hylättiin."),
    "a closed mailbox": automatic("Automatic reply:", "This mailbox is no longer in use."),
    "a refusal by robot": automatic("Re:", "We refuse all of the cells."),
    "a refusal in other words": automatic("Re:", "The cells cannot be coordinated."),
}
HARMLESS = {
    "read": sample("deleted-unread", "; deleted", "; displayed"),
    "delivered": sample(
        "report-action-expired", "expired\nStatus: 4.4.7", "delivered\nStatus: 2.0.0"
    ),
    "away": automatic("Automatic reply:", "Replies may be delayed. Ring +372 555 1234."),
    "away in Estonian": automatic("Teade", "Olen puhkusel kuni 5.3.2027.", Return_Path="<>"),
}


@pytest.fixture
def on_day_66(asked, travel):
    def settled(content=None):
        if content:
            content = content.replace(b"{reference}", asked.reference.encode())
            message_id = asked.outgoing_mail.get().message_id
            arrive(content.replace(b"{message_id}", message_id.encode()))
        travel("2027-04-27")
        advance(asked.pk)
        return fresh(asked).status, fresh(asked).received_on

    return settled


@pytest.mark.parametrize("kind", STOPS)
def test_a_bounce_in_any_form_stops_the_clock(on_day_66, kind):
    assert on_day_66(STOPS[kind]) == ("undelivered", None)


@pytest.mark.parametrize("kind", HOLDS)
def test_what_is_in_doubt_leaves_day_0_and_holds_silence(on_day_66, kind):
    assert on_day_66(HOLDS[kind]) == ("held", date(2027, 2, 20))


@pytest.mark.parametrize("kind", HARMLESS)
def test_what_is_known_to_be_harmless_holds_nothing(on_day_66, kind):
    assert on_day_66(HARMLESS[kind])[0] == "tacit"


@pytest.mark.parametrize(("arrived", "status"), [(True, "tacit"), (False, "undelivered")])
def test_an_officer_decides_a_doubtful_report_either_way(
    on_day_66, asked, officer, arrived, status
):
    on_day_66(HOLDS["deleted unread"])
    if arrived:
        reading.note_as_read(asked.filings.get(), "They rang.", by=officer)
    else:
        reports.confirm(asked.filings.get(), reports.reportable_mail(asked).get(), by=officer)

    assert fresh(asked).status == status


def test_the_page_says_why_and_offers_no_alert_to_staff(on_day_66, asked, officer, client):
    on_day_66(HOLDS["one member"])
    context = {"mail": asked.outgoing_mail.first(), "diagnosis": ""}
    outbox.tell_staff(reports.BOUNCE_ALERT, context, case=asked, occasion=1)
    delivery.deliver_due()
    message = IncomingMessage.objects.get()
    client.force_login(officer)

    assert "only one reader behind that address" in client.get(message.get_absolute_url()).text
    form = client.get(reverse("message-report", args=[message.pk, asked.pk])).context["form"]
    assert asked.outgoing_mail.filter(to=officer.email, state="sent")
    assert [each.to for each in form.fields["mail"].queryset] == [NEIGHBOUR_EMAIL]


def test_a_report_that_an_earlier_release_passed_goes_before_an_officer(on_day_66, asked):
    passed = arrive(report(asked.outgoing_mail.get().eml.read(), "relayed"))
    away = arrive(letter(f"Automatic reply: {asked.reference}", "I am away."))
    folder = Path(apps.get_app_config("coordination").path, "migrations")
    [migration] = folder.glob("*_reopen_passed_reports.py")

    import_module(f"coordination.migrations.{migration.stem}").reopen(apps, None)

    assert on_day_66()[0] == "held"
    natures = dict(IncomingMessage.objects.values_list("pk", "nature"))
    assert natures == {passed.pk: Nature.NOTICE, away.pk: Nature.AUTO_REPLY}
