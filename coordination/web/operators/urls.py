from django.urls import URLPattern, URLResolver, include, path

from coordination.web.operators import acts, detail, directory, listing, proposals, rights

_on_right = [
    path("correct/", rights.CorrectRight.as_view(), name="right-correct"),
    path("revoke/", rights.RevokeRight.as_view(), name="right-revoke"),
    path("transfer/", rights.TransferRight.as_view(), name="right-transfer"),
    path("reinstate/", rights.ReinstateRight.as_view(), name="right-reinstate"),
    path("strike-out/", rights.StrikeOutRight.as_view(), name="right-strike-out"),
]
_on_operator: list[URLPattern | URLResolver] = [
    path("", directory.OperatorDetail.as_view(), name="operator-detail"),
    path("change/", directory.ChangeOperator.as_view(), name="operator-change"),
    path("contacts/add/", directory.AddContact.as_view(), name="operator-contact-add"),
    path(
        "contacts/<int:contact>/remove/",
        directory.RemoveContact.as_view(),
        name="operator-contact-remove",
    ),
    path("rights/add/", rights.GrantRight.as_view(), name="right-add"),
    path("rights/<int:right>/", include(_on_right)),
]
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

urlpatterns = [
    path("operators/", directory.OperatorList.as_view(), name="operator-list"),
    path("operators/add/", directory.AddOperator.as_view(), name="operator-add"),
    path("operators/<int:pk>/", include(_on_operator)),
    path("operator-arrangements/", include(_arrangements)),
]
