"""The page that shows what an act will cause, and posts the same form again once that is seen."""

from collections import defaultdict
from contextlib import suppress
from typing import Any, cast

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from coordination.models.accounts import User
from coordination.models.cell_lists import WaitingUpload
from coordination.rules.faults import Refusal
from coordination.services import files
from coordination.services.consequences import Consequences

CONFIRMED, AMEND, KEPT_UPLOAD = "confirmed", "amend", "kept_upload"


def page(request: HttpRequest, view: Any, consequences: Consequences) -> HttpResponse:
    user, obstacle = cast(User, request.user), ""
    try:
        consequences.check_may_cause(user)
    except Refusal as refusal:
        obstacle = str(refusal)
    alike = defaultdict(list)
    for change in consequences.changes:
        alike[change.cell.request.reference, change.before, change.after].append(change.cell)
    posted = [
        (name, value)
        for name, values in request.POST.lists()
        if name not in ("csrfmiddlewaretoken", CONFIRMED, KEPT_UPLOAD)
        for value in values
    ]
    context = {
        "view": view,
        "consequences": consequences,
        "groups": [(*key, cells) for key, cells in alike.items()],
        "posted": posted + [(KEPT_UPLOAD, each.pk) for each in keep_uploads(request, user)],
        "obstacle": obstacle,
        "other_way": view.other_way(consequences),
        "has_changed": CONFIRMED in request.POST,
    }
    return render(request, "confirm.html", context)


def restore_uploads(request: HttpRequest) -> None:
    """A browser does not send a form's files a second time, so they wait here for a day."""
    with suppress(ValidationError):  # Not a key of ours: the form then asks for its file.
        own = WaitingUpload.objects.filter(author=request.user.pk, options__has_key="field")
        for each in own.filter(pk__in=request.POST.getlist(KEPT_UPLOAD)).order_by("created_at"):
            upload = SimpleUploadedFile(each.name, bytes(each.content))
            request.FILES.appendlist(each.options["field"], upload)


def keep_uploads(request: HttpRequest, user: User) -> list[WaitingUpload]:
    """A form that is shown again posts their keys as KEPT_UPLOAD."""
    kept = []
    for field, uploads in request.FILES.lists():
        for upload in uploads:
            upload.seek(0)
            name, content = files.plain_name(upload.name or ""), upload.read()
            kept.append(
                WaitingUpload.objects.create(
                    author=user, name=name, content=content, options={"field": field}
                )
            )
    return kept
