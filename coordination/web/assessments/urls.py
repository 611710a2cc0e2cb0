from django.urls import path

from coordination.web.assessments import columns, filling, results, sites, typed, upload

urlpatterns = [
    path("cell-lists/", upload.CellLists.as_view(), name="cell-list-list"),
    path("cell-lists/upload/", upload.UploadList.as_view(), name="cell-list-upload"),
    path("cell-lists/template.xlsx", upload.Template.as_view(), name="cell-list-template"),
    path("cell-lists/columns/<uuid:pk>/", columns.Columns.as_view(), name="cell-list-columns"),
    path("cell-lists/type/", typed.TypeCell.as_view(), name="cell-type"),
    path("cell-lists/<int:pk>/", results.Results.as_view(), name="cell-list-detail"),
    path("cell-lists/<int:pk>/sites/", sites.Sites.as_view(), name="cell-list-sites"),
    path("cell-lists/<int:pk>/map/", sites.SiteMap.as_view(), name="cell-list-map"),
    path("cell-lists/<int:pk>/sites.geojson", sites.Markers.as_view(), name="cell-list-markers"),
    path("cell-lists/<int:pk>/fill/", filling.FillIn.as_view(), name="cell-list-fill"),
    path("cell-lists/<int:pk>/again/", results.AssessAgain.as_view(), name="cell-list-again"),
    path("cell-lists/<int:pk>/progress/", results.Progress.as_view(), name="cell-list-progress"),
    path("cell-lists/<int:pk>/retry/", results.TryAgain.as_view(), name="cell-list-retry"),
    path("cell-lists/<int:pk>/gone/", results.SuppressGone.as_view(), name="cell-list-gone"),
]
