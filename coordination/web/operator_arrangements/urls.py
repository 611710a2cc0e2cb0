from django.urls import URLPattern, URLResolver, include, path

from coordination.web.operator_arrangements import acts, detail, listing, proposals

_on_arrangement = [
    path("", detail.ArrangementDetail.as_view(), name="operator-arrangement-detail"),
    path("change/", proposals.ChangeProposal.as_view(), name="operator-arrangement-change"),
    path("text/", proposals.AttachSignedText.as_view(), name="operator-arrangement-text"),
    path("ask/", acts.AskForConsent.as_view(), name="operator-arrangement-ask"),
    path("answer/", acts.RecordAnswer.as_view(), name="operator-arrangement-answer"),
    path("withdraw/", acts.Withdraw.as_view(), name="operator-arrangement-withdraw"),
    path("end/", acts.End.as_view(), name="operator-arrangement-end"),
    path("map/", detail.ArrangementMap.as_view(), name="operator-arrangement-map"),
]
_arrangements: list[URLPattern | URLResolver] = [
    path("", listing.ArrangementList.as_view(), name="operator-arrangement-list"),
    path("propose/", proposals.Propose.as_view(), name="operator-arrangement-propose"),
    path("<int:pk>/", include(_on_arrangement)),
]

urlpatterns = [path("operator-arrangements/", include(_arrangements))]
