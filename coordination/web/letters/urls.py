from django.urls import path

from coordination.models.requests import Letter
from coordination.web import paperwork
from coordination.web.incoming import answering, letters
from coordination.web.letters import pages, signing, wording
from coordination.web.requests import opening

# The kinds whose page shows or checks more than the letter.
_OWN_PAGES = {
    Letter.REQUEST: opening.Send,
    Letter.DECISION: answering.Send,
    letters.AskForData.purpose: letters.AskForData,
}
_LETTER = "cases/<int:pk>/letters/<slug:subject>/<slug:name>/"

urlpatterns = [
    path(_LETTER, pages.AnyLetter.as_view(own_pages=_OWN_PAGES), name="letter-page"),
    path(f"{_LETTER}<str:file>", pages.Enclosure.as_view(), name="letter-enclosure"),
    path("cases/<int:pk>/case-file.zip", paperwork.CaseFile.as_view(), name="case-file"),
    path("cases/<int:pk>/progress/", paperwork.CaseProgress.as_view(), name="case-progress"),
    path("downloads/<int:pk>/", paperwork.AwaitDownload.as_view(), name="paperwork"),
    path("outbox/<int:pk>/sign/", signing.Sign.as_view(), name="outbox-sign"),
    path("outbox/<int:pk>/sign/<slug:form>/", signing.ToSign.as_view(), name="outbox-to-sign"),
    path("outbox/<int:pk>/unsigned/", signing.Waive.as_view(), name="outbox-waive"),
    path("settings/letters/", wording.WordingList.as_view(), name="wording-list"),
    path(
        "settings/letters/<slug:subject>/<slug:name>/<slug:language>/",
        wording.Reword.as_view(),
        name="wording-change",
    ),
]
