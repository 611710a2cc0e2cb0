from django.urls import include, path

from coordination.web.incoming import answering, importing, letters, study

one_request = [
    path("acknowledge/", letters.Acknowledge.as_view(), name="incoming-acknowledge"),
    path("ask/", letters.AskForData.as_view(), name="incoming-ask"),
    path("data/", importing.UploadData.as_view(), name="incoming-upload-data"),
    path("consult/", letters.Consult.as_view(), name="incoming-consult"),
    path("consult/<int:consultation>/", letters.RecordView.as_view(), name="incoming-view"),
    path("study/", study.Impact.as_view(), name="incoming-study"),
    path("study.geojson", study.StudyMap.as_view(), name="incoming-map"),
    path("answer/", answering.Prepare.as_view(), name="incoming-answer"),
    path("answer/check/", answering.Check.as_view(), name="incoming-check"),
    path("answer/send/", answering.Send.as_view(), name="incoming-send"),
]

urlpatterns = [
    path("inbox/upload-request/", importing.Upload.as_view(), name="incoming-upload"),
    path("inbox/<int:message>/request/", importing.Open.as_view(), name="incoming-open"),
    path(
        "inbox/<int:message>/cases/<int:pk>/data/",
        importing.Complete.as_view(),
        name="incoming-complete",
    ),
    path("requests/<int:pk>/", include(one_request)),
]
