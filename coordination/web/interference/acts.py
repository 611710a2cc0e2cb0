"""What staff do to an interference case."""

from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from coordination.models.accounts import Role
from coordination.models.arrangements import ArrangementVersion
from coordination.models.complaints import Complaint
from coordination.models.office import Office
from coordination.rules.measurements import Sample
from coordination.services.interference import measuring, particulars, report, steps
from coordination.web.interference import forms
from coordination.web.interference.pages import OnComplaint
from coordination.web.letters import SendLetter, WritesLetters
from coordination.web.pages import Act, CaseAct


class OpenOwn(Act):
    form_class: type[BaseForm] = forms.OwnComplaintForm
    title = _("Report interference that we suffer")
    intro = _("This saves a draft. Measurements come next, and Appendix 10's items may be blank.")
    button = _("Save the case")
    back_url = reverse_lazy("complaint-list")

    def get_form_kwargs(self) -> dict[str, Any]:
        in_force = ArrangementVersion.objects.in_force(Office.current().today())
        return super().get_form_kwargs() | {"versions": list(in_force)}

    def perform(self, data: dict[str, Any]) -> Complaint:
        return particulars.open_complaint(
            data["version"],
            forms.particulars_in(data),
            received_on=data.get("received_on"),
            uploads=data.get("uploads", ()),
            by=self.user,
        )


class OpenTheirs(OpenOwn):
    form_class = forms.TheirComplaintForm
    title = _("Record the neighbour's report of interference")
    intro = _("Record it as it came, however incomplete. Its measurements come next.")


class ComplaintAct(OnComplaint, CaseAct[Complaint]):
    def check_possible(self) -> None:
        particulars.check_open(self.case)


class Correct(ComplaintAct):
    form_class = forms.ParticularsForm
    title = _("Change the particulars")
    done = _("The particulars are changed.")
    intro = _("A report that was already issued stays as it is.")

    def get_form_kwargs(self) -> dict[str, Any]:
        initial = asdict(particulars.particulars_of(self.case)) | self.case.items
        return super().get_form_kwargs() | {"versions": [self.case.version], "initial": initial}

    def perform(self, data: dict[str, Any]) -> None:
        particulars.correct(self.case, forms.particulars_in(data), by=self.user)


class Measure(ComplaintAct):
    form_class = forms.MeasurementForm
    template_name = "repeated_act.html"
    title = _("Type a measurement")
    done = _("The measurement was added.")

    def perform(self, data: dict[str, Any]) -> str | None:
        measuring.add_measurement(self.case, Sample(**data), by=self.user)
        return self.request.path if "another" in self.request.POST else None


class LoadMeasurements(ComplaintAct):
    form_class = forms.MeasurementFileForm
    title = _("Load measurements")
    button = _("Load")

    def perform(self, data: dict[str, Any]) -> None:
        count = measuring.load_measurements(self.case, *data["file"], by=self.user)
        message = ngettext(
            "%(count)d new measurement was added.", "%(count)d new measurements were added.", count
        )
        messages.success(self.request, message % {"count": count})


class StrikeOut(ComplaintAct):
    form_class = forms.StrikeOutForm
    title = _("Strike out measurements")
    intro = _("They no longer count. The timeline keeps them, with your reason.")
    button = _("Strike out")
    done = _("The measurements are struck out.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"complaint": self.case}

    def perform(self, data: dict[str, Any]) -> None:
        measuring.strike_out(self.case, data["measurements"], data["reason"], by=self.user)


class SendReport(SendLetter[Complaint]):
    model = Complaint
    purpose = report.LETTER
    role = Role.APPROVER
    title = _("Check and send the report")
    button = _("Send the report")
    done = _("The report was issued.")


class Step(ComplaintAct, WritesLetters[Complaint]):
    letter: str
    form_class: type[BaseForm] = forms.StepForm
    done = _("Added to the timeline.")

    @property
    def purposes(self) -> list[str]:  # type: ignore[override]
        return [f"interference/{self.letter}"] if self.may_tell() else []

    def may_tell(self) -> bool:
        return self.user.has_role(Role.APPROVER) and self.case.reported_on is not None

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"may_tell": self.may_tell()}


class Acknowledge(Step):
    letter = "acknowledgement"
    form_class = forms.AcknowledgementForm
    title = _("Acknowledgement of the report")
    intro = _("An acknowledgement admits no responsibility (No. 15.35).")
    initial = {"tell": True}

    def check_possible(self) -> None:
        steps.check_unacknowledged(self.case)

    def may_tell(self) -> bool:
        return not self.case.is_outgoing

    def perform(self, data: dict[str, Any]) -> None:
        steps.acknowledge(self.case, **data, by=self.user)


class RecordProgress(Step):
    letter = "progress"
    form_class = forms.ProgressForm
    title = _("Record findings or a remedy")

    def check_possible(self) -> None:
        steps.check_reported(self.case)

    def perform(self, data: dict[str, Any]) -> None:
        steps.record_progress(self.case, **data, by=self.user)


class Close(Step):
    letter = "closing"
    title = _("Close the case")
    button = _("Close the case")

    def perform(self, data: dict[str, Any]) -> None:
        steps.close(self.case, **data, by=self.user)


class FileLetter(CaseAct[Complaint]):
    model = Complaint
    form_class = forms.LetterForm
    title = _("File correspondence")
    intro = _("For letters that came or went by another route. They go into the case file.")
    done = _("Added to the timeline.")

    def perform(self, data: dict[str, Any]) -> None:
        steps.file_letter(self.case, **data, by=self.user)


class Refer(ComplaintAct, WritesLetters[Complaint]):
    purposes = ("interference/referral", "interference/bureau")
    role = Role.APPROVER
    form_class = forms.ReferralForm
    title = _("Refer the case to the Radiocommunication Bureau")
    intro = _(
        "The case file holds the report, the measurements and all correspondence, but not the "
        "office's comments or their files. The neighbour is sent a copy, so download it from the "
        "case's page and check it first."
    )
    button = _("Refer the case")
    done = _("Added to the timeline.")

    def check_possible(self) -> None:
        steps.check_reported(self.case)

    def perform(self, data: dict[str, Any]) -> None:
        steps.refer(self.case, **data, by=self.user)


class Reopen(ComplaintAct):
    form_class = forms.ReopeningForm
    title = _("Reopen the case")
    button = _("Reopen")

    def check_possible(self) -> None:
        steps.check_closed(self.case)

    def perform(self, data: dict[str, Any]) -> None:
        steps.reopen(self.case, data["text"], by=self.user)
