from django.urls import include, path

from coordination.web.interference import acts, pages

on_a_case = [
    path("", pages.ComplaintDetail.as_view(), name="complaint-detail"),
    path("map/", pages.ComplaintMap.as_view(), name="complaint-map"),
    path("report.pdf", pages.ReportPreview.as_view(), name="complaint-preview"),
    path("case-file.zip", pages.CaseFile.as_view(), name="complaint-case-file"),
    path("particulars/", acts.Correct.as_view(), name="complaint-correct"),
    path("measure/", acts.Measure.as_view(), name="complaint-measure"),
    path("load/", acts.LoadMeasurements.as_view(), name="complaint-load"),
    path("strike-out/", acts.StrikeOut.as_view(), name="complaint-strike-out"),
    path("send/", acts.SendReport.as_view(), name="complaint-send"),
    path("acknowledge/", acts.Acknowledge.as_view(), name="complaint-acknowledge"),
    path("progress/", acts.RecordProgress.as_view(), name="complaint-progress"),
    path("letter/", acts.FileLetter.as_view(), name="complaint-letter"),
    path("refer/", acts.Refer.as_view(), name="complaint-refer"),
    path("close/", acts.Close.as_view(), name="complaint-close"),
    path("reopen/", acts.Reopen.as_view(), name="complaint-reopen"),
]

urlpatterns = [
    path("interference/", pages.ComplaintList.as_view(), name="complaint-list"),
    path("interference/ours/", acts.OpenOwn.as_view(), name="complaint-open"),
    path("interference/theirs/", acts.OpenTheirs.as_view(), name="complaint-receive"),
    path("interference/<int:pk>/", include(on_a_case)),
]
