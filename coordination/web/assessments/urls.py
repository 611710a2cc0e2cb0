from django.urls import path

from coordination.web.assessments import columns, results, typed, upload

urlpatterns = [
    path("cell-lists/", upload.CellLists.as_view(), name="cell-list-list"),
    path("cell-lists/upload/", upload.UploadList.as_view(), name="cell-list-upload"),
    path("cell-lists/template.xlsx", upload.Template.as_view(), name="cell-list-template"),
    path("cell-lists/columns/<uuid:pk>/", columns.Columns.as_view(), name="cell-list-columns"),
    path("cell-lists/type/", typed.TypeCell.as_view(), name="cell-type"),
    path("cell-lists/<int:pk>/", results.Results.as_view(), name="cell-list-detail"),
    path("cell-lists/<int:pk>/progress/", results.Progress.as_view(), name="cell-list-progress"),
    path("cell-lists/<int:pk>/retry/", results.TryAgain.as_view(), name="cell-list-retry"),
    path("cell-lists/<int:pk>/gone/", results.SuppressGone.as_view(), name="cell-list-gone"),
]
