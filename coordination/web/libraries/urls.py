from django.urls import path

from coordination.web.libraries import geodata, patterns

urlpatterns = [
    path("patterns/", patterns.PatternList.as_view(), name="pattern-list"),
    path("patterns/load/", patterns.LoadPatterns.as_view(), name="pattern-load"),
    path("patterns/<int:pk>/", patterns.PatternDetail.as_view(), name="pattern-detail"),
    path("patterns/<int:pk>/remove/", patterns.RemovePattern.as_view(), name="pattern-remove"),
    path("geodata/", geodata.Geodata.as_view(), name="geodata"),
    path("geodata/map.geojson", geodata.GeodataMap.as_view(), name="geodata-map"),
    path("geodata/terrain/load/", geodata.LoadTerrain.as_view(), name="terrain-load"),
    path("geodata/terrain/retire/", geodata.RetireTerrain.as_view(), name="terrain-retire"),
    path("geodata/border/load/", geodata.LoadBorder.as_view(), name="border-load"),
    path("geodata/border/restore/", geodata.RestoreBorder.as_view(), name="border-restore"),
    path("geodata/surroundings/", geodata.SetSurroundings.as_view(), name="surroundings"),
]
