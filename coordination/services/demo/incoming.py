"""The neighbour's mail, and its requests at each stage."""

from dataclasses import replace
from datetime import timedelta
from email.message import EmailMessage
from email.utils import make_msgid

from django.utils import timezone

from coordination.formats.spreadsheets import write_cells
from coordination.models.inbox import IncomingMessage
from coordination.models.office import Contact, Office
from coordination.models.operators import Operator
from coordination.models.requests import Direction, Request
from coordination.rules.cells import CellData
from coordination.rules.outcomes import Outcome, Ruling, Status
from coordination.services.delivery import deliver_due
from coordination.services.demo.stage import Stage
from coordination.services.inbox.attachments import enclosures_of
from coordination.services.inbox.intake import take_in
from coordination.services.incoming import answering, letters, notices, opening
from coordination.services.sweep import follow_up


def populate(stage: Stage) -> None:
    answered = _recorded(stage, 80, "DEMO-17/0098", stage.cells("E003-1"))
    with stage.days_ago(55):
        _prepare(stage, answered, Ruling(Outcome.AGREED))
        answering.send(answered, by=stage.approver)
        follow_up(answered)

    urgent = _recorded(stage, 60, "DEMO-17/0114", stage.cells("E002-2", "E002-3"))
    with stage.days_ago(1):
        lower = Ruling(Outcome.AGREED_WITH_CONDITIONS, text="Protect Rūjiena.", max_erp_dbw=15)
        _prepare(stage, urgent, Ruling(Outcome.REFUSED, text="It would cover Rūjiena."), lower)

    _in_study(stage)
    with stage.days_ago(6):
        _request_arrives("DEMO-17/0152", stage.cells("E003-2"))
    with stage.days_ago(2):
        _arrives("Spring workshop on site sharing", "Registration is open.", "news@events.example")
        _reply_arrives()


def _in_study(stage: Stage) -> None:
    """One cell has the PCI of a cell across the street, and the other lacks an Annex 6 item."""
    strong, weak, home = stage.cells("E001-2", "E001-3", "L001-1")
    cells = [replace(strong, pci=home.pci), replace(weak, polarisation="")]
    request = _recorded(stage, 31, "DEMO-17/0131", cells)
    with stage.days_ago(29):
        letters.ask_for_data(request, "", by=stage.officer)
        operators = list(Operator.objects.filter(name=home.operator).exclude(email=""))
        answer_by = Office.current().today() + timedelta(days=35)
        letters.consult(request, operators, answer_by, "", by=stage.officer)
        deliver_due()


def _reply_arrives() -> None:
    ours = Request.objects.filter(direction=Direction.OUTGOING, status=Status.OPEN)
    for request in ours.order_by("received_on")[:1]:
        text = "We agree, provided that the e.r.p. stays at or below 20 dBW."
        _arrives(f"Re: {request.reference}", text, Contact.addressee_in("EST").email)


def _recorded(stage: Stage, days_ago: int, reference: str, cells: list[CellData]) -> Request:
    with stage.days_ago(days_ago):
        message = _request_arrives(reference, cells)
        files = [(each.name, each.read()) for each in enclosures_of(message)]
        contents = notices.read(files, message.arrived_on, "EST", {})
        request = opening.act_on(message, contents, message.arrived_on, reference, by=stage.officer)
    assert request
    return request


def _prepare(stage: Stage, request: Request, *rulings: Ruling) -> None:
    by_cell = dict(zip(request.cells_with_evidence(), rulings, strict=True))
    answering.prepare(request, by_cell, by=stage.officer)


def _request_arrives(reference: str, cells: list[CellData]) -> IncomingMessage:
    return _arrives(
        f"{reference}: Coordination request, {cells[0].site_name}",
        "We ask for your agreement to the cells in the attached list.",
        Contact.addressee_in("EST").email,
        write_cells(cells, "csv"),
    )


def _arrives(subject: str, text: str, sender: str, cell_list: bytes = b"") -> IncomingMessage:
    mail = EmailMessage()
    mail["From"], mail["To"], mail["Subject"] = sender, Office.current().email, subject
    mail["Date"], mail["Message-ID"] = timezone.now(), make_msgid(domain="demo.example")
    mail.set_content(f"Dear colleagues,\n\n{text}\n\nThis message is invented for the demo.")
    if cell_list:
        mail.add_attachment(cell_list, "text", "csv", filename="cells.csv")
    message = take_in(bytes(mail), timezone.now())
    assert message
    return message
