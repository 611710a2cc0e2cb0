"""Acts that write a letter: each offers its cover and its preview, and neither costs a click."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from coordination.models.accounts import Role
from coordination.models.cases import Case
from coordination.models.files import StoredFile
from coordination.rules.faults import Refusal
from coordination.services import downloads, letters
from coordination.services.cases import Outdated
from coordination.services.consequences import dry_run
from coordination.services.letters.covers import check_not_being_made
from coordination.services.letters.dispatch import send_soon
from coordination.services.letters.kinds import all_kinds
from coordination.web.confirming import AMEND
from coordination.web.letters.forms import CoverForm
from coordination.web.pages import C, CaseAct, Route
from coordination.web.paperwork import slow_download

PREVIEW, SUBMIT = "preview", "for_approver"
_LARGEST_EMBEDDED = 3 * 1024**2


class WritesLetters(CaseAct[C]):
    """An act from which letters follow. Their preview is the act itself, run and then undone."""

    # The kinds that share the cover. With none, it is an act like any other.
    purposes: Sequence[str] = ()
    cover_prefix: str | None = "letter"
    # Whether they are written after the act, once a PDF is drawn. The cover then waits for them.
    are_written_later = False
    previews: list[letters.Preview] | None = None

    @cached_property
    def cover_form(self) -> CoverForm | None:
        if not self.purposes:
            return None
        posted = (self.request.POST, self.request.FILES) if self.request.method == "POST" else ()
        return self._cover_form(*posted)

    def rehearse(self, data: dict[str, Any]) -> list[letters.Preview]:
        with letters.noting() as seen, dry_run(lambda _consequences: self.write_what_follows()):
            self.case.covers.filter(purpose__in=self.purposes).update(is_approved=True)
            self.perform(data)
        del self.case
        return seen

    def write_what_follows(self) -> None:
        """For the preview: write the letters that the act itself leaves for later."""

    def shown_letters(self) -> Iterator[tuple[letters.Preview, list[tuple[str, str]]]]:
        """Each with the name and address of its enclosures."""
        for letter in self.previews or ():
            yield letter, [(each.name, self.address_of(each)) for each in letter.enclosures]

    def address_of(self, enclosure: letters.Paper | StoredFile) -> str:
        if isinstance(enclosure, StoredFile):
            return enclosure.get_absolute_url()
        # A decision's PDFs are not drawn for a rehearsal.
        if not 0 < len(content := enclosure.make()) <= _LARGEST_EMBEDDED:
            return ""
        return f"data:application/octet-stream;base64,{base64.b64encode(content).decode()}"

    def form_valid(self, form: BaseForm) -> HttpResponse:
        if not self.cover_form or AMEND in self.request.POST:
            return super().form_valid(form)
        self.case.edition = self.edition
        is_meant = not {PREVIEW, SUBMIT} & self.request.POST.keys()
        try:
            if not self._keep_cover(form, approved=is_meant):
                return self.form_invalid(form)
            if SUBMIT in self.request.POST:
                messages.success(self.request, _("It is saved, and waits for an approver."))
                return redirect(self.back_url)
            if PREVIEW in self.request.POST:
                self.previews = self.rehearse(form.cleaned_data)
                return self.render_to_response(self.get_context_data(form=form))
        except Refusal as refusal:
            return self.refused(form, refusal)
        was_done = False
        try:
            response = super().form_valid(form)
            was_done = response.status_code == 302
            return response
        finally:
            if not (was_done and self.are_written_later):
                letters.set_covers_aside(self.purposes, self.case, discard=was_done)

    def _keep_cover(self, form: BaseForm, *, approved: bool) -> bool:
        """Its faults join the form's own. Once it is saved it is shown afresh, with its files."""
        cover = self.cover_form
        assert cover
        if cover.is_valid():
            submitter = self.user if SUBMIT in self.request.POST else None
            try:
                for purpose in self.purposes:
                    letters.keep_cover(
                        purpose,
                        self.case,
                        submitted_by=submitter,
                        approved=approved,
                        **cover.cleaned_data,
                    )
            except Outdated:
                raise
            except Refusal as refusal:
                cover.add_error(refusal.field, str(refusal))
            else:
                self.cover_form = self._cover_form()
                return True
        for field in cover:
            for error in field.errors:
                form.add_error(None, f"{field.label}: {error}")
        return False

    def _cover_form(self, *posted: Any) -> CoverForm:
        cover = letters.cover_of(self.purposes[0], self.case)
        return CoverForm(*posted, cover=cover, prefix=self.cover_prefix)


class SendLetter(WritesLetters[C]):
    """A letter that is an act of its own. Whoever may not send it can leave it for an approver."""

    purpose: str
    template_name = "letters/send.html"
    cover_prefix = None
    button: Any = _("Send the letter")
    done = _("The letter is approved.")

    @property
    def purposes(self) -> list[str]:  # type: ignore[override]
        return [self.purpose]

    title: Any = property(lambda self: letters.kind_of(self.purpose).title)

    def check_possible(self) -> None:
        letters.kind_of(self.purpose).check(self.case)
        check_not_being_made(self.purpose, self.case)
        self.previews = self.rehearse({})

    def rehearse(self, data: dict[str, Any]) -> list[letters.Preview]:
        return letters.preview(self.purpose, self.case, **data)

    def address_of(self, enclosure: letters.Paper | StoredFile) -> str:
        if isinstance(enclosure, StoredFile):
            return enclosure.get_absolute_url()
        return reverse(
            "letter-enclosure", args=[self.case.pk, *self.purpose.split("/"), enclosure.name]
        )

    def form_address(self) -> str:
        """A page that anyone may look at takes no form: that goes to the letter's own address."""
        if "post" in self.http_method_names:
            return self.request.path
        return reverse("letter-page", args=[self.case.pk, *self.purpose.split("/")])

    @cached_property
    def why_not_mine_to_send(self) -> str:
        try:
            self.check_may_send()
        except Refusal as refusal:
            return str(refusal)
        return ""

    @property
    def note(self) -> str:
        return letters.cover_of(self.purpose, self.case).note

    def check_may_send(self) -> None:
        letters.check_may_send(self.purpose, self.case, self.user)

    def perform(self, data: dict[str, Any]) -> None:
        self.are_written_later = send_soon(self.purpose, self.case, by=self.user)


class OnKind(Route):
    @cached_property
    def kind(self) -> letters.Kind[Any]:
        if kind := all_kinds().get(f"{self.kwargs['subject']}/{self.kwargs['name']}"):
            return kind
        raise Http404


class OnLetter(OnKind):
    @cached_property
    def case(self) -> Case:
        return get_object_or_404(self.kind.case, pk=self.kwargs["pk"])


class AnyLetter(OnLetter):
    """Opens a letter's page to officers too; a new kind needs no page or route of its own."""

    role = Role.OFFICER
    own_pages: Mapping[str, type[SendLetter[Any]]] = {}

    def get(self, request: HttpRequest, pk: int, **kwargs: str) -> HttpResponseBase:
        own = self.own_pages.get(self.kind.purpose)
        if not (own or self.kind.event):
            raise Http404
        page = (own or SendLetter)(model=self.kind.case, purpose=self.kind.purpose)
        page.setup(request, pk=pk)
        return page.dispatch(request, pk=pk)

    post = get


class Enclosure(OnLetter):
    def get(self, request: HttpRequest, file: str, **kwargs: Any) -> HttpResponseBase:
        try:
            self.kind.check(self.case)
        except Refusal as refusal:
            messages.warning(request, str(refusal))
            return redirect(self.case)
        if file not in (each.name for each in self.kind.enclosures(self.case)):
            raise Http404
        which = (self.kind.purpose, self.case.pk, file)
        return slow_download(request, downloads.enclosure, *which, back_to=self.case)
