"""Recording, ending and correcting rights of use."""

from dataclasses import fields
from functools import cached_property
from typing import Any

from django import forms
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _

from coordination.models.operators import Operator
from coordination.models.rights import RightOfUse
from coordination.services.operators import rights
from coordination.web.forms import DayField, ParagraphField
from coordination.web.operators.directory import OperatorAct
from coordination.web.operators.fields import BandField


class GrantForm(forms.Form):
    transmit = BandField(
        label=_("Base stations transmit in (MHz)"), help_text=_("For example, 2110-2130.")
    )
    receive = BandField(
        label=_("Base stations receive in (MHz)"),
        required=False,
        help_text=_("Left blank, it follows from the arrangement's pairing."),
    )
    first_day = DayField(label=_("First day"))
    last_day = DayField(
        label=_("Last day"), required=False, help_text=_("The right is still held on this day.")
    )
    exclusive = forms.BooleanField(label=_("The right is exclusive"), initial=True, required=False)
    licence = forms.CharField(label=_("Licence number"), max_length=100, required=False)


class ReasonForm(forms.Form):
    reason = ParagraphField(label=_("Reason"))


class CorrectionForm(ReasonForm, GrantForm):
    pass


class RevocationForm(ReasonForm):
    lost_on = DayField(
        label=_("With effect from"),
        help_text=_("The first day on which the operator no longer holds the right."),
    )
    field_order = ["lost_on"]


class TransferForm(RevocationForm):
    to = forms.ModelChoiceField(Operator.objects.none(), label=_("New holder"))
    part = BandField(
        label=_("Only this part of the transmit range (MHz)"),
        required=False,
        help_text=_("The rest stays with its holder."),
    )
    field_order = ["to", "lost_on", "part"]

    def __init__(self, *args: Any, holder: Operator, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        others = Operator.objects.filter(country=holder.country).exclude(pk=holder.pk)
        self.fields["to"].queryset = others  # type: ignore[attr-defined]


class GrantRight(OperatorAct):
    form_class = GrantForm
    title = _("Record a right of use")
    intro = _("A renewal is a new right that begins on the day after the old one's last.")
    done = _("The right of use is on file.")

    def perform(self, data: dict[str, Any]) -> None:
        rights.grant(self.operator, rights.Grant(**data), by=self.user)


class RightAct(OperatorAct):
    form_class: type[forms.BaseForm] = ReasonForm
    done = _("Recorded. Any operator arrangement that rests on this right follows it.")

    @cached_property
    def right(self) -> RightOfUse:
        return get_object_or_404(self.operator.rights, pk=self.kwargs["right"])


class CorrectRight(RightAct):
    form_class = CorrectionForm
    title = _("Correct a right of use")
    intro = _("For a mistake in what was entered. The record keeps both versions.")

    def get_initial(self) -> dict[str, Any]:
        initial = {each.name: getattr(self.right, each.name) for each in fields(rights.Grant)}
        paired = rights.arrangements_of(self.operator.country)
        if any(terms.transmit_band_mhz.overlaps(self.right.transmit) for terms in paired):
            del initial["receive"]  # So that it follows a corrected transmit side.
        return initial

    def perform(self, data: dict[str, Any]) -> None:
        reason = data.pop("reason")
        rights.correct(self.right, rights.Grant(**data), reason, by=self.user)


class RevokeRight(RightAct):
    form_class = RevocationForm
    title = _("Record a revocation")

    def perform(self, data: dict[str, Any]) -> None:
        rights.revoke(self.right, **data, by=self.user)


class TransferRight(RightAct):
    form_class = TransferForm
    title = _("Record a transfer")

    def get_form_kwargs(self) -> dict[str, Any]:
        return super().get_form_kwargs() | {"holder": self.operator}

    def perform(self, data: dict[str, Any]) -> None:
        rights.transfer(self.right, **data, by=self.user)


class ReinstateRight(RightAct):
    title = _("Undo the revocation or transfer")
    intro = _("The right then counts as never lost. Rights made by the transfer are struck out.")
    button = _("Undo it")

    def perform(self, data: dict[str, Any]) -> None:
        rights.reinstate(self.right, **data, by=self.user)


class StrikeOutRight(RightAct):
    title = _("Strike out a right of use")
    intro = _("Only for a right that was entered by mistake: it then counts as never held.")
    button = _("Strike it out")

    def perform(self, data: dict[str, Any]) -> None:
        rights.strike_out(self.right, **data, by=self.user)
