from django.urls import include, path

from coordination.web.arrangements import amendments, pages

on_an_arrangement = [
    path("", pages.ArrangementDetail.as_view(), name="arrangement-detail"),
    path("terms.toml", pages.TermsFile.as_view(), name="arrangement-file"),
    path("revise/", amendments.ReviseFromForm.as_view(), name="arrangement-revise"),
    path("revise/file/", amendments.ReviseFromFile.as_view(), name="arrangement-revise-file"),
    path("cancel/", amendments.CancelMutually.as_view(), name="arrangement-cancel"),
    path("our-notice/", amendments.DraftNotice.as_view(), name="arrangement-notice"),
    path("their-notice/", amendments.RecordTheirNotice.as_view(), name="arrangement-their-notice"),
]
on_an_amendment = [
    path("", amendments.AmendmentDetail.as_view(), name="amendment-detail"),
    path("draft.pdf", amendments.Preview.as_view(), name="amendment-preview"),
    path("cells/", amendments.ChangeList.as_view(), name="amendment-changes"),
    path("cells/again/", amendments.ForecastAgain.as_view(), name="amendment-forecast"),
    path("send/", amendments.Issue.as_view(), name="amendment-issue"),
    path("answer/", amendments.Answer.as_view(), name="amendment-answer"),
    path("withdraw/", amendments.Withdraw.as_view(), name="amendment-withdraw"),
]

urlpatterns = [
    path("arrangements/", pages.ArrangementList.as_view(), name="arrangement-list"),
    path("arrangements/add/", pages.AddFromForm.as_view(), name="arrangement-add"),
    path("arrangements/add/file/", pages.AddFromFile.as_view(), name="arrangement-add-file"),
    path("arrangements/trials/<int:pk>/", pages.Trial.as_view(), name="arrangement-trial"),
    path(
        "arrangements/trials/<int:pk>/cells/",
        amendments.TrialChangeList.as_view(),
        name="arrangement-trial-changes",
    ),
    path("arrangements/<int:pk>/", include(on_an_arrangement)),
    path("arrangements/amendments/<int:pk>/", include(on_an_amendment)),
]
