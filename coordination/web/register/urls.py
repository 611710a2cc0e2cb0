from django.urls import path

from coordination.web.register import cell, earlier, listing
from coordination.web.register.map import Map, MapCells

urlpatterns = [
    path("register/", listing.Register.as_view(), name="register-list"),
    path("register/map/", Map.as_view(), name="register-map"),
    path("register/map/cells.geojson", MapCells.as_view(), name="register-map-cells"),
    path("register/earlier/", earlier.LoadEarlier.as_view(), name="register-earlier"),
    path("register/earlier/template.xlsx", earlier.Template.as_view(), name="register-template"),
    path("register/<int:pk>/", cell.CellPage.as_view(), name="register-detail"),
    path("register/<int:pk>/suppress/", cell.Suppress.as_view(), name="register-suppress"),
]
