"""Pages that wait for a worker's documents, and show how far it has come."""

from collections.abc import Callable
from datetime import timedelta
from functools import cached_property
from typing import Any, cast

from django.contrib import messages
from django.http import FileResponse, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_htmx.http import HttpResponseClientRefresh

from coordination.models.accounts import User
from coordination.models.cases import Case
from coordination.models.outbox import OutgoingMail
from coordination.models.paperwork import Paperwork
from coordination.rules.faults import Refusal
from coordination.services import downloads, outbox, paperwork
from coordination.services.sweep import is_being_drawn
from coordination.web.downloads import download
from coordination.web.pages import OnCase, Page

# A message that no sender has tried by then waits for something else.
_ABOUT_TO_GO = timedelta(minutes=2)


def slow_download(
    request: HttpRequest, task: Callable[..., paperwork.Download], *arguments: Any, back_to: Any
) -> HttpResponseBase:
    """The file that `task(*arguments)` makes: by way of a page of progress, if workers run."""
    if paperwork.has_workers():
        case = back_to if isinstance(back_to, Case) else None
        return redirect(paperwork.order(task, *arguments, by=cast(User, request.user), case=case))
    try:
        return download(*task(*arguments))
    except Refusal as refusal:
        messages.warning(request, str(refusal))
        return redirect(back_to)


class AwaitDownload(Page):
    template_name = "paperwork/download.html"
    title = _("Download")

    @cached_property
    def work(self) -> Paperwork:
        return get_object_or_404(Paperwork, pk=self.kwargs["pk"], asked_by=self.user, purpose="")

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if "file" in request.GET and self.work.result:
            stream = self.work.result.open("rb")
            return FileResponse(stream, as_attachment=True, filename=self.work.name)
        return super().get(request, *args, **kwargs)


class CaseFile(OnCase[Case]):
    model = Case

    def get(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        return slow_download(request, downloads.case_file, pk, back_to=self.case)


class CaseProgress(OnCase[Case]):
    """Polled by a case's page, which it has reloaded once the workers are done with the case."""

    model = Case

    def get(self, request: HttpRequest, pk: int) -> HttpResponse:
        context = progress_of(self.case)
        if not context["is_busy"]:
            return HttpResponseClientRefresh()
        return render(request, "paperwork/case.html", context)


def progress_of(case: Case) -> dict[str, Any]:
    """The context of paperwork/case.html."""
    orders = list(case.paperwork.exclude(purpose=""))
    making = next((each for each in orders if not each.problem), None)
    is_busy = making or (paperwork.has_workers() and (is_being_drawn(case) or _is_sending(case)))
    failed = [each for each in orders if each.problem]
    return {"case": case, "work": making, "is_busy": is_busy, "failed": failed}


def _is_sending(case: Case) -> bool:
    untried = case.outgoing_mail.filter(
        state=OutgoingMail.State.WAITING, attempts=None, queued_at__gt=timezone.now() - _ABOUT_TO_GO
    )
    return outbox.can_send() and untried.exists()
