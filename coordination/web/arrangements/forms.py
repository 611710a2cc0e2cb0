from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from coordination.web.arrangements.terms_form import TermsForm
from coordination.web.forms import DayField, ParagraphField, UploadField, UploadsField


class FileForm(forms.Form):
    file = UploadField(
        label=_("The terms, as a TOML file"),
        largest_mb=1,
        help_text=_("Any arrangement's page offers its own file to start from."),
    )


class StartForm(forms.Form):
    in_force_from = DayField(
        label=_("In force from"), required=False, help_text=_("If later than its signing.")
    )


class NewByFileForm(StartForm, FileForm):
    pass


class NewByTermsForm(TermsForm, StartForm):
    heading = _("Start")


class GroundsForm(forms.Form):
    asked_for = DayField(label=_("First day without the arrangement"))
    reason = ParagraphField(
        label=_("Reasons and conditions"),
        required=False,
        help_text=_("In English. The neighbour will see this."),
    )
    uploads = UploadsField(label=_("Letters and signed texts"), required=False)


class ProposalForm(GroundsForm):
    is_ours = forms.TypedChoiceField(
        label=_("Proposed by"),
        choices=[("us", _("This office")), ("them", _("The neighbour"))],
        coerce=lambda value: value == "us",
        initial="us",
        widget=forms.RadioSelect,
    )
    field_order = ["is_ours"]


class RevisionForm(ProposalForm):
    asked_for = DayField(label=_("First day of the new version"))


class RevisionByFileForm(RevisionForm, FileForm):
    field_order = ["file", "is_ours"]


class RevisionByTermsForm(TermsForm, RevisionForm):
    heading = _("The proposal")


class TheirNoticeForm(GroundsForm):
    notified_on = DayField(label=_("Notice received on"), initial=timezone.localdate)
    field_order = ["notified_on"]


class WithdrawalForm(forms.Form):
    reason = ParagraphField(label=_("Reason"), help_text=_("The neighbour will see this."))
