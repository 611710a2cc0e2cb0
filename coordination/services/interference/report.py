"""The Appendix 10 report, and sending it (No. 15.34)."""

from typing import Any

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from coordination.documents.appendix10 import filled_in
from coordination.documents.pdf import render_pdf
from coordination.formats.spreadsheets import write_csv
from coordination.models.accounts import User
from coordination.models.complaints import Complaint
from coordination.rules.faults import Refusal
from coordination.rules.interference import Stage
from coordination.services import letters
from coordination.services.interference.arrival import report_bounced, report_sent
from coordination.services.interference.events import ComplaintEvent
from coordination.services.interference.findings import findings_of
from coordination.services.interference.particulars import check_open
from coordination.services.interference.sources import likely_sources
from coordination.services.letters import Kind, Paper

LETTER = "interference/report"
# A thousand rows would take a quarter of a minute to lay out. The CSV file has them all.
MOST_ROWS_PRINTED = 100


def report_pdf(complaint: Complaint, *, is_draft: bool = False) -> bytes:
    with translation.override("en"):
        content = _content(complaint)
        # Our suspicions of our own operators are not for the neighbour.
        if complaint.is_outgoing:
            content["sources"] = likely_sources(complaint, content["findings"])
    if complaint.is_outgoing:
        content["cover"] = letters.cover_of(LETTER, complaint)
    return render_pdf("pdf/interference/report.html", content | {"is_draft": is_draft})


def measurements_csv(complaint: Complaint) -> bytes:
    columns = ("latitude", "longitude", "height_m", "field_dbuv_m", "frequency_mhz")
    with translation.override("en"):
        rows = [
            [
                *(getattr(row.sample, name) for name in columns),
                row.sample.measured_at and row.sample.measured_at.isoformat(),
                row.why_not_counted,
            ]
            for row in findings_of(complaint).rows
        ]
    return write_csv([*columns, "measured_at", "not_counted"], rows)


def check_can_report(complaint: Complaint) -> None:
    check_open(complaint)
    if not complaint.is_outgoing:
        raise Refusal(_("This is the neighbour's report. Answer it, or open a case of our own."))
    if shortfalls := findings_of(complaint).shortfalls:
        message = _("The report cannot be sent (%(clause)s). %(shortfalls)s")
        clause = complaint.version.terms.clauses.measurements
        raise Refusal(message % {"clause": clause, "shortfalls": " ".join(shortfalls)})


def send_report(complaint: Complaint, *, by: User) -> None:
    """A further report brings the neighbour up to date, and replaces one that has not gone."""
    letters.send(LETTER, complaint, by=by)


def shapers(complaint: Complaint) -> list[int | None]:
    """Who has changed its particulars or its measurements."""
    kinds = (ComplaintEvent.CORRECTED, ComplaintEvent.MEASURED, ComplaintEvent.STRUCK_OUT)
    return list(complaint.events.filter(kind__in=kinds).values_list("author", flat=True))


def _papers(complaint: Complaint) -> list[Paper]:
    number = complaint.events.filter(kind=ComplaintEvent.REPORT_ISSUED).count() + 1
    return [
        Paper(complaint.file_name(f"-report-{number}.pdf"), lambda: report_pdf(complaint)),
        Paper(
            complaint.file_name(f"-measurements-{number}.csv"), lambda: measurements_csv(complaint)
        ),
    ]


def _await_sending(complaint: Complaint) -> None:
    if complaint.stage == Stage.DRAFT:
        complaint.stage = Stage.WAITING


def _content(complaint: Complaint) -> dict[str, Any]:
    terms, findings = complaint.version.terms, findings_of(complaint)
    return {
        "case": complaint,
        "terms": terms,
        "reporter": terms.party(terms.neighbour_of(complaint.source_country)),
        "addressee": terms.party(complaint.source_country),
        "findings": findings,
        "rows": findings.rows[:MOST_ROWS_PRINTED],
        "stations": filled_in(complaint, findings.counted, findings.basis),
    }


letters.declare(
    Kind(
        LETTER,
        gettext_lazy("Report of harmful interference"),
        Complaint,
        preparers=shapers,
        drafted=lambda: letters.submitted(Complaint, LETTER).exclude(stage=Stage.CLOSED),
        event=ComplaintEvent.REPORT_ISSUED,
        check=check_can_report,
        facts=_content,
        enclosures=_papers,
        replaces=True,
        approved=_await_sending,
        sent=report_sent,
        bounced=report_bounced,
    )
)
