"""Opening a case, and correcting what it says."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date

from django.utils.translation import gettext as _

from coordination.models.accounts import User
from coordination.models.arrangements import ArrangementVersion
from coordination.models.base import folded
from coordination.models.complaints import Complaint
from coordination.models.office import Office
from coordination.models.requests import Direction
from coordination.rules.arrangement import Arrangement
from coordination.rules.faults import Refusal
from coordination.rules.interference import Stage, transmit_block
from coordination.services import files
from coordination.services.cases import changing, check_not_future, next_reference
from coordination.services.interference.events import ComplaintEvent
from coordination.services.record import record, writing

Uploads = Sequence[tuple[str, bytes]]


@dataclass(frozen=True, kw_only=True)
class Particulars:
    subject: str
    frequency_mhz: float
    bandwidth_mhz: float
    their_reference: str = ""
    technology: str = ""
    code: int | None = None
    items: Mapping[str, str] = field(default_factory=dict)


def open_complaint(
    version: ArrangementVersion,
    particulars: Particulars,
    *,
    received_on: date | None = None,
    uploads: Uploads = (),
    by: User,
) -> Complaint:
    """The neighbour's report if `received_on` is given, otherwise a draft of our own."""
    office = Office.current()
    _check(particulars, version.terms)
    if received_on:
        check_not_future(received_on, "received_on")
    neighbour = version.terms.neighbour_of(office.country)
    with writing():
        complaint = Complaint(
            kind=Complaint.Kind.COMPLAINT,
            reference=next_reference(f"{office.country}-{neighbour}-HI-{office.today().year}-"),
            neighbour=neighbour,
            prepared_by=by,
            version=version,
            direction=Direction.INCOMING if received_on else Direction.OUTGOING,
            stage=Stage.REPORTED if received_on else Stage.DRAFT,
            reported_on=received_on,
            last_step_on=received_on or office.today(),
        )
        _fill_in(complaint, particulars)
        complaint.save()
        record(
            ComplaintEvent.RECEIVED if received_on else ComplaintEvent.OPENED,
            case=complaint,
            by=by,
            text=particulars.subject,
            effective_on=received_on,
            data=asdict(particulars),
            files=[files.store(name, content) for name, content in uploads],
        )
    return complaint


def correct(complaint: Complaint, particulars: Particulars, *, by: User) -> None:
    """A report already issued stays as it was; the next one has the new particulars."""
    check_open(complaint)
    _check(particulars, complaint.version.terms)
    before, after = _flat(particulars_of(complaint)), _flat(particulars)
    changes = [
        f"{name}: “{before.get(name, '')}” to “{after.get(name, '')}”"
        for name in before | after
        if before.get(name) != after.get(name)
    ]
    if not changes:
        return
    with changing(complaint):
        _fill_in(complaint, particulars)
        text, data = "\n".join(changes), asdict(particulars)
        record(ComplaintEvent.CORRECTED, case=complaint, by=by, text=text, data=data)


def particulars_of(complaint: Complaint) -> Particulars:
    return Particulars(**{name: getattr(complaint, name) for name in Particulars.__annotations__})


def check_open(complaint: Complaint) -> None:
    if complaint.stage == Stage.CLOSED:
        raise Refusal(_("This case is closed. Reopen it first."))


def _check(particulars: Particulars, terms: Arrangement) -> None:
    if transmit_block(particulars.frequency_mhz, particulars.bandwidth_mhz, terms) is None:
        message = _("The arrangement covers only %(receive)s and %(transmit)s.")
        if terms.receive_band_mhz is None:
            message = _("The arrangement covers only %(transmit)s.")
        bands = {"receive": terms.receive_band_mhz, "transmit": terms.transmit_band_mhz}
        raise Refusal(message % bands, field="frequency_mhz")


def _fill_in(complaint: Complaint, particulars: Particulars) -> None:
    for name, value in asdict(particulars).items():
        setattr(complaint, name, value)
    complaint.search_text = folded(
        complaint.reference, complaint.their_reference, complaint.subject, *complaint.items.values()
    )


def _flat(particulars: Particulars) -> dict[str, object]:
    values = asdict(particulars)
    values |= {f"item {letter}": text for letter, text in values.pop("items").items()}
    return {name: value for name, value in values.items() if value not in (None, "")}
