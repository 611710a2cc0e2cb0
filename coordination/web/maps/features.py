"""What a view hands to `static/js/map.js`. A `kind` is coloured as the tag of that name is."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import shapely
from django.http import JsonResponse
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

Feature = dict[str, Any]


def marker(
    latitude: float,
    longitude: float,
    label: str,
    *,
    url: str = "",
    kind: str = "info",
    note: str = "",
    azimuth_deg: float | None = None,
    named: bool = False,
) -> Feature:
    """A dot, or with an azimuth a sector. A `named` one shows its label all the time."""
    about = {"label": label, "url": url, "kind": kind, "note": note, "named": named}
    return {
        "type": "Feature",
        "geometry": {"type": "Point", "coordinates": [round(longitude, 6), round(latitude, 6)]},
        "properties": about | {"azimuth": azimuth_deg},
    }


def line(points: Sequence[tuple[float, float]], *, kind: str = "info", label: str = "") -> Feature:
    """Through pairs of (longitude, latitude)."""
    return shape(shapely.LineString(points), kind=kind, label=label)


def shape(geometry: BaseGeometry, **properties: Any) -> Feature:
    rounded = shapely.transform(geometry, lambda points: points.round(6))
    return {"type": "Feature", "geometry": mapping(rounded), "properties": properties}


def geojson(
    features: Iterable[Feature], *, legend: Mapping[str, object] | None = None, **members: Any
) -> JsonResponse:
    """The map opens on its markers, or on the border if there are none."""
    collection = {"type": "FeatureCollection", "features": list(features), "legend": legend or {}}
    return JsonResponse(collection | members, content_type="application/geo+json")
