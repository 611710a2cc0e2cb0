from django.urls import URLPattern, URLResolver, include, path

from coordination.web.operators import directory, rights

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
    path("merge/", directory.MergeOperators.as_view(), name="operator-merge"),
    path("contacts/add/", directory.AddContact.as_view(), name="operator-contact-add"),
    path(
        "contacts/<int:contact>/remove/",
        directory.RemoveContact.as_view(),
        name="operator-contact-remove",
    ),
    path("rights/add/", rights.GrantRight.as_view(), name="right-add"),
    path("rights/<int:right>/", include(_on_right)),
]

urlpatterns = [
    path("operators/", directory.OperatorList.as_view(), name="operator-list"),
    path("operators/add/", directory.AddOperator.as_view(), name="operator-add"),
    path("operators/<int:pk>/", include(_on_operator)),
]
