from django.urls import path

from coordination.web.evidence import maps, views
from coordination.web.maps.base import BaseMap

urlpatterns = [
    path("maps/base.geojson", BaseMap.as_view(), name="map-base"),
    path("evidence/<int:pk>/", views.Detail.as_view(), name="evidence-detail"),
    path("evidence/<int:pk>/what-if/", views.WhatIf.as_view(), name="evidence-what-if"),
    path("evidence/<int:pk>/recompute/", views.Recompute.as_view(), name="evidence-recompute"),
    path("evidence/<int:pk>/again/", views.AssessAgain.as_view(), name="evidence-again"),
    path("evidence/<int:pk>/export.<slug:ending>", views.Export.as_view(), name="evidence-export"),
    path("evidence/<int:pk>/map.geojson", maps.SceneMap.as_view(), name="evidence-map"),
    path("evidence/<int:pk>/base.geojson", maps.KeptBaseMap.as_view(), name="evidence-map-base"),
]
