"""What happens in an office, each told once through the real services."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from email.message import EmailMessage
from email.utils import make_msgid
from functools import partial
from itertools import count

from django.utils import timezone

from coordination.formats.spreadsheets import write_cells
from coordination.models.arrangements import ArrangementVersion
from coordination.models.cell_lists import CellList
from coordination.models.inbox import IncomingMessage
from coordination.models.office import Office
from coordination.models.operators import Operator
from coordination.models.requests import Request, RequestedCell
from coordination.rules.bands import Band
from coordination.rules.cells import CellData
from coordination.rules.outcomes import Outcome, Ruling
from coordination.services import cases, digest, outbox
from coordination.services.attention import needing_attention
from coordination.services.cell_lists.loading import Upload, load
from coordination.services.delivery import deliver_due
from coordination.services.demo.stage import Stage
from coordination.services.inbox import filing, reading
from coordination.services.inbox.intake import take_in
from coordination.services.incoming import answering, notices
from coordination.services.incoming.opening import act_on
from coordination.services.interference import steps
from coordination.services.interference.particulars import Particulars, open_complaint
from coordination.services.operator_arrangements import proposals
from coordination.services.requests import answers, opening, sending, settling
from coordination.services.sweep import follow_up
from tests.servers.borderdesk import OUR_EMAIL, PARTNER_EMAIL

# Each copy of a story has names of its own in place of these.
SITE, MAST = "Seedville", "SEED"
# The stories that are over began this many days ago.
LONG_AGO = 150

_LETTER = "This message is invented, and is about as long as a short official letter. " * 8
_numbers = count(1)


@dataclass(frozen=True)
class Story:
    tell: Callable[[Stage], object]
    # How often it happens for every 200 requests.
    times: int
    # Copies of a story that is over are spread over the years. The others keep their dates.
    is_over: bool = True


def ours_answered(stage: Stage) -> None:
    request = ours_sent(stage, LONG_AGO, size=6)
    with stage.days_ago(LONG_AGO - 25):
        filed = _arrives(f"Re: {request.reference}").filings.get()
        request.refresh_from_db()
        reading.record_as_reply(filed, request, _rulings(request), _today(), by=stage.officer)
        follow_up(request)


def ours_tacit(stage: Stage) -> None:
    _swept(stage, ours_sent(stage, LONG_AGO, size=3), LONG_AGO - 45, LONG_AGO - 66)


def ours_withdrawn(stage: Stage) -> None:
    request = ours_sent(stage, LONG_AGO, size=3)
    with stage.days_ago(LONG_AGO - 10):
        answers.withdraw(request, request.cells_with_evidence(), "Not built.", by=stage.approver)
        follow_up(request)


def ours_reminded(stage: Stage) -> None:
    _swept(stage, ours_sent(stage, 55), 55 - 45)


def ours_with_unread_reply(stage: Stage) -> None:
    _arrives(f"Re: {ours_sent(stage, 30).reference}")


def ours_sent(stage: Stage, days_ago: int = 20, size: int = 6) -> Request:
    with stage.days_ago(days_ago):
        request = ours_drafted(stage, size)
        sending.send(request, by=stage.approver)
        follow_up(request)
        cases.comment(request, "The operator plans to start in June.", by=stage.officer)
    request.refresh_from_db()
    return request


def ours_drafted(stage: Stage, size: int = 6) -> Request:
    listed = list_loaded(stage, size).cells.select_related("evidence")
    return opening.draft([each.evidence for each in listed], by=stage.officer)


def list_loaded(stage: Stage, size: int = 9) -> CellList:
    content = write_cells(_cells(stage, ("L001-1", "L002-1", "L003-1"), size), "csv")
    return load(Upload(name=f"{SITE}.csv", content=content), by=stage.officer)


def theirs_answered(stage: Stage) -> None:
    request = theirs_recorded(stage, LONG_AGO, size=5)
    with stage.days_ago(LONG_AGO - 30):
        answering.prepare(request, _rulings(request), by=stage.officer)
        answering.send(request, by=stage.approver)
        follow_up(request)


def theirs_tacit(stage: Stage) -> None:
    _swept(stage, theirs_recorded(stage, LONG_AGO, size=3), LONG_AGO - 66)


def theirs_prepared(stage: Stage) -> None:
    request = theirs_recorded(stage, 35)
    answering.prepare(request, _rulings(request), by=stage.officer)


def theirs_recorded(stage: Stage, days_ago: int, size: int = 6) -> Request:
    reference = f"EE-0000-{next(_numbers):04}"
    content = write_cells(_cells(stage, ("E001-1", "E002-2", "E003-1"), size), "csv")
    with stage.days_ago(days_ago):
        message = _arrives(f"{reference}: Coordination request, {SITE}", cell_list=content)
        contents = notices.read([("cells.csv", content)], _today(), "EST", {})
        request = act_on(message, contents, _today(), reference, by=stage.officer)
        settling.advance(request.pk)
        follow_up(request)
    request.refresh_from_db()
    return request


def stray_arrives(stage: Stage) -> IncomingMessage:
    return _arrives(f"Workshop {next(_numbers)} in {SITE}", sender="news@events.example")


def stray_dismissed(stage: Stage) -> None:
    with stage.days_ago(LONG_AGO):
        filing.dismiss([stray_arrives(stage)], "Advertising.", by=stage.officer)


def digest_sent(stage: Stage) -> None:
    items = needing_attention(_today())
    with stage.days_ago(LONG_AGO):
        outbox.tell_staff(digest.PURPOSE, {"items": items}, occasion=_today())
        deliver_due()


def interference_closed(stage: Stage) -> None:
    particulars = Particulars(subject=f"Calls drop in {SITE}", frequency_mhz=2115, bandwidth_mhz=10)
    version, by = ArrangementVersion.objects.get(), stage.officer
    with stage.days_ago(LONG_AGO):
        complaint = open_complaint(version, particulars, received_on=_today(), by=by)
        steps.acknowledge(complaint, on=_today(), tell=True, by=by)
        deliver_due(complaint)
        complaint.refresh_from_db()
        steps.close(complaint, on=_today(), text="It has ceased.", by=by)


def operator_arrangement_proposed(stage: Stage) -> None:
    band = Band(2130, 2150)
    operators = Operator.objects.filter(name__in=["Beta Sakari", "Epsilon Side"])
    proposal = proposals.Proposal(
        title=f"Around {SITE}",
        version=ArrangementVersion.objects.get(),
        band=band,
        participants=[(operator, band) for operator in operators],
        border_dbuv_m=75,
        inner_dbuv_m=49,
        first_day=_today(),
    )
    proposals.propose(proposal, by=stage.officer)


# 200 requests with 1,000 cells, and what comes with them.
STORIES = (
    Story(ours_answered, 70),
    Story(ours_tacit, 30),
    Story(ours_withdrawn, 4),
    Story(theirs_answered, 80),
    Story(theirs_tacit, 6),
    Story(list_loaded, 10),
    Story(stray_dismissed, 40),
    Story(digest_sent, 40),
    Story(interference_closed, 4),
    Story(operator_arrangement_proposed, 1, is_over=False),
    Story(ours_drafted, 1, is_over=False),
    Story(ours_sent, 3, is_over=False),
    Story(ours_reminded, 1, is_over=False),
    Story(ours_with_unread_reply, 1, is_over=False),
    Story(partial(theirs_recorded, days_ago=10), 2, is_over=False),
    Story(partial(theirs_recorded, days_ago=58), 1, is_over=False),
    Story(theirs_prepared, 1, is_over=False),
    Story(stray_arrives, 1, is_over=False),
)
REQUESTS_A_ROUND = 200


def _cells(stage: Stage, samples: tuple[str, ...], size: int) -> list[CellData]:
    """The sectors of one site, whose operator changes from story to story."""
    number = next(_numbers)
    [sample] = stage.cells(samples[number % len(samples)])
    return [
        replace(
            sample,
            site_name=SITE,
            cell_id=f"{MAST}-{number}{chr(ord('A') + sector)}",
            azimuth_deg=360 * sector // size,
            pci=(sample.pci or 0) + sector,
        )
        for sector in range(size)
    ]


def _rulings(request: Request) -> dict[RequestedCell, Ruling]:
    refused, limited, *agreed = request.cells_with_evidence()
    return {
        refused: Ruling(Outcome.REFUSED, text="It would cover a town."),
        limited: Ruling(Outcome.AGREED_WITH_CONDITIONS, text="Protect a town.", max_erp_dbw=10),
    } | dict.fromkeys(agreed, Ruling(Outcome.AGREED))


def _swept(stage: Stage, request: Request, *days_ago: int) -> None:
    for days in days_ago:
        with stage.days_ago(days):
            settling.advance(request.pk)
            follow_up(request)


def _arrives(subject: str, sender: str = PARTNER_EMAIL, cell_list: bytes = b"") -> IncomingMessage:
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Subject"] = sender, OUR_EMAIL, subject
    mail["Date"], mail["Message-ID"] = timezone.now(), make_msgid(domain="est.example")
    mail.set_content(_LETTER)
    if cell_list:
        mail.add_attachment(cell_list, "text", "csv", filename="cells.csv")
    return take_in(bytes(mail), timezone.now())


def _today() -> date:
    return Office.current().today()
