"""Evidence as data, for another engineer's own tools."""

import json
from typing import Any

from coordination.documents.study import Study
from coordination.formats.spreadsheets import write_csv
from coordination.models.evidence import Evidence

POINT_COLUMNS = (
    *("line", "latitude", "longitude", "along_km", "distance_km"),
    *("field_dbuv_m", "limit_dbuv_m", "is_worst", "line_km"),
)


def evidence_json(evidence: Evidence) -> bytes:
    """`digest` is the SHA-256 of `sealed` as compact ASCII JSON: keys sorted, and 27.0 as 27."""
    document = {
        "digest": evidence.digest,
        "sealed": evidence.sealed_content(),
        "arrangement": evidence.version.stored_terms if evidence.version else None,
    }
    return json.dumps(document, indent=2, ensure_ascii=False).encode()


def points_csv(study: Study) -> bytes:
    return write_csv(POINT_COLUMNS, [list(point.values()) for point in _points(study)])


def points_geojson(study: Study) -> bytes:
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [point["longitude"], point["latitude"]]},
            "properties": point,
        }
        for point in _points(study)
    ]
    credits = "; ".join(study.assessor.setting.geography.credits)
    collection = {"type": "FeatureCollection", "attribution": credits, "features": features}
    return json.dumps(collection, ensure_ascii=False).encode()


def _points(study: Study) -> list[dict[str, Any]]:
    points = []
    for line, samples in zip(study.lines, study.samples, strict=True):
        worst = max(samples, key=lambda each: each.field_dbuv_m)
        for sample in samples:
            values = (
                "border" if line.on_border else "inner",
                *(round(each, 6) for each in (sample.latitude, sample.longitude)),
                *(round(each, 3) for each in (sample.along_km, sample.distance_km)),
                round(sample.field_dbuv_m, 3),
                None if line.limit is None else round(line.limit, 3),
                int(sample is worst),
                line.km,
            )
            points.append(dict(zip(POINT_COLUMNS, values, strict=True)))
    return points
