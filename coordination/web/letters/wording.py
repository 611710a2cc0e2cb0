"""The administrator's pages for the wording of letters."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.forms import BaseForm
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from coordination.mail.wording import StandardWording
from coordination.models.accounts import Role
from coordination.models.letters import Wording
from coordination.rules.faults import Refusal
from coordination.services.letters import signing, wordings
from coordination.web.forms import ParagraphField
from coordination.web.letters.pages import PREVIEW, OnKind
from coordination.web.pages import Act, Page


class WordingList(Page):
    role = Role.ADMINISTRATOR
    template_name = "letters/wordings.html"
    title = _("Wording and signing of letters")

    def signable(self) -> list[tuple[Any, bool]]:
        chosen = signing.chosen_kinds()
        kinds = sorted(signing.signable(), key=lambda kind: str(kind.title))
        return [(kind, kind.purpose in chosen) for kind in kinds]

    def post(self, request: Any) -> HttpResponse:
        signing.choose_kinds(request.POST.getlist("signed"), by=self.user)
        messages.success(request, _("Saved. Letters already in the outbox stay as they are."))
        return redirect(request.path)

    def rows(self) -> list[tuple[Any, ...]]:
        own = set(Wording.objects.values_list("purpose", "language"))
        rows = [
            (kind, *kind.purpose.split("/"), language, (kind.purpose, language) in own)
            for kind, language in wordings.editable()
        ]
        return sorted(rows, key=lambda row: str(row[0].title))


class WordingForm(forms.Form):
    subject = forms.CharField(
        label=_("Subject"), max_length=300, help_text=_("The case's reference is put before it.")
    )
    body = ParagraphField(label=_("Text"), widget=forms.Textarea(attrs={"rows": 18}))


class Reword(OnKind, Act):
    role = Role.ADMINISTRATOR
    template_name = "letters/wording.html"
    form_class = WordingForm
    intro = _("Plain text. A name in braces is filled in for each letter.")
    done = _("The wording is saved. Letters that are already in the outbox stay as they are.")
    back_url = reverse_lazy("wording-list")

    def title(self) -> Any:
        return self.kind.title

    @cached_property
    def which(self) -> tuple[str, str]:
        if (self.kind, self.kwargs["language"]) not in wordings.editable():
            raise Http404
        return self.kind.purpose, self.kwargs["language"]

    @cached_property
    def own(self) -> Wording | None:
        purpose, language = self.which
        return Wording.objects.filter(purpose=purpose, language=language).first()

    def get_initial(self) -> dict[str, Any]:
        wording = self.own or StandardWording(*self.which)
        return {"subject": wording.subject, "body": wording.body}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(examples=wordings.examples(*self.which), **kwargs)
        form = context["form"]
        if not form.errors:
            text = form.cleaned_data if form.is_bound else form.initial
            context["trial"] = wordings.trial(*self.which, **text)
        return context

    def post(self, request: Any, *args: Any, **kwargs: Any) -> HttpResponse:
        if "restore" in request.POST:
            wordings.restore(*self.which, by=self.user)
            messages.success(request, _("The standard wording is back."))
            return redirect(request.path)
        return super().post(request, *args, **kwargs)

    def form_valid(self, form: BaseForm) -> HttpResponse:
        if PREVIEW not in self.request.POST:
            return super().form_valid(form)
        try:
            wordings.check(*self.which, **form.cleaned_data)
        except Refusal as refusal:
            return self.refused(form, refusal)
        return self.render_to_response(self.get_context_data(form=form))

    def perform(self, data: dict[str, Any]) -> None:
        wordings.reword(*self.which, **data, by=self.user)
