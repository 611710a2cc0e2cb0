from django.urls import path

from coordination.web.register import cell, doubles, earlier, listing
from coordination.web.register.map import Map, MapCells

urlpatterns = [
    path("register/", listing.Register.as_view(), name="register-list"),
    path("register/map/", Map.as_view(), name="register-map"),
    path("register/map/cells.geojson", MapCells.as_view(), name="register-map-cells"),
    path("register/earlier/", earlier.LoadEarlier.as_view(), name="register-earlier"),
    path("register/earlier/template.xlsx", earlier.Template.as_view(), name="register-template"),
    path("register/doubles/", doubles.Doubles.as_view(), name="register-doubles"),
    path("register/<int:pk>/merge/", doubles.Merge.as_view(), name="register-merge"),
    path("register/<int:pk>/", cell.CellPage.as_view(), name="register-detail"),
    path("register/<int:pk>/suppress/", cell.Suppress.as_view(), name="register-suppress"),
]
