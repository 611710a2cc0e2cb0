from django.urls import path

from coordination.web.maps.base import BaseMap

urlpatterns = [
    path("maps/base.geojson", BaseMap.as_view(), name="map-base"),
]
