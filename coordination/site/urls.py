from django.http import HttpRequest, HttpResponse
from django.urls import include, path
from django.views.defaults import server_error

from coordination.web.api import errors
from coordination.web.cases import Comment, WriteLetter
from coordination.web.downloads import FileDownload
from coordination.web.home import Home
from coordination.web.report import Report
from coordination.web.search import Search

urlpatterns = [
    path("", Home.as_view(), name="home"),
    path("search/", Search.as_view(), name="search"),
    path("report/", Report.as_view(), name="report"),
    path("files/<int:pk>/", FileDownload.as_view(), name="file-download"),
    path("cases/<int:pk>/comment/", Comment.as_view(), name="case-comment"),
    path("cases/<int:pk>/write/", WriteLetter.as_view(), name="case-letter"),
    path("", include("coordination.web.accounts.urls")),
    path("", include("coordination.web.api.urls")),
    path("", include("coordination.web.arrangements.urls")),
    path("", include("coordination.web.assessments.urls")),
    path("", include("coordination.web.evidence.urls")),
    path("", include("coordination.web.inbox.urls")),
    path("", include("coordination.web.incoming.urls")),
    path("", include("coordination.web.interference.urls")),
    path("", include("coordination.web.letters.urls")),
    path("", include("coordination.web.libraries.urls")),
    path("", include("coordination.web.office.urls")),
    path("", include("coordination.web.operator_arrangements.urls")),
    path("", include("coordination.web.operators.urls")),
    path("", include("coordination.web.outbox")),
    path("", include("coordination.web.register.urls")),
    path("", include("coordination.web.requests.urls")),
    path("", include("coordination.web.reviews")),
    path("", include("coordination.web.team")),
    path("", include("coordination.web.tokens")),
]


def handler500(request: HttpRequest) -> HttpResponse:
    return errors.server_error() if request.path.startswith("/api/") else server_error(request)
