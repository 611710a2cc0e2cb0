from django.urls import include, path

from coordination.web.requests import answers, counter_proposals, drafts, opening, timing
from coordination.web.requests.detail import RequestDetail
from coordination.web.requests.listing import RequestList

one_request = [
    path("", RequestDetail.as_view(), name="request-detail"),
    path("check/", opening.Check.as_view(), name="request-check"),
    path("newer-data/", drafts.NewerData.as_view(), name="request-newer-data"),
    path("send/", opening.Send.as_view(), name="request-send"),
    path("enclosures/<str:which>", opening.Enclosure.as_view(), name="request-enclosure"),
    path("reply/", answers.RecordReply.as_view(), name="request-reply"),
    path("correct/", answers.CorrectReply.as_view(), name="request-correct"),
    path("counter-proposal/", counter_proposals.TakeUp.as_view(), name="request-counter"),
    path("withdraw/", answers.Withdraw.as_view(), name="request-withdraw"),
    path("receipt/", timing.SetReceipt.as_view(), name="request-receipt"),
    path("annul/", timing.Annul.as_view(), name="request-annul"),
    path("extend/", timing.Extend.as_view(), name="request-extend"),
    path("strike-out/", timing.StrikeOut.as_view(), name="request-strike-out"),
    path("reminder/", timing.RecordReminder.as_view(), name="request-reminder"),
]

urlpatterns = [
    path("requests/", RequestList.as_view(), name="request-list"),
    path("requests/prepare/", opening.Prepare.as_view(), name="request-prepare"),
    path("requests/under-way/", opening.OpenUnderWay.as_view(), name="request-open"),
    path("requests/<int:pk>/", include(one_request)),
]
