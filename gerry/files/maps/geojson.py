"""GeoJSON. It is parsed as plain JSON, which keeps nested columns and follows no links."""

from typing import Any

import numpy as np

from gerry.errors import GerryError
from gerry.files.maps.raw_map import RawMap, tabulate

_SHAPES = ("Polygon", "MultiPolygon", "Point", "MultiPoint", "LineString", "MultiLineString", "GeometryCollection")


def as_shape(record: dict[str, Any]) -> Any:
    """The JSON parser's hook: a geometry becomes a shape at once, since lists of numbers take ten times the memory."""
    kind = record.get("type")
    if kind not in _SHAPES or not ("coordinates" in record or "geometries" in record):
        return record
    import shapely

    try:
        if kind == "GeometryCollection":
            return shapely.geometrycollections(record["geometries"])
        if not kind.endswith("Polygon"):
            return shapely.geometry.shape(record)
        polygons = []
        for polygon in [record["coordinates"]] if kind == "Polygon" else record["coordinates"]:
            if polygon and len(polygon[0]) > 2:
                shell, *holes = (shapely.linearrings(np.array(ring, float)[:, :2]) for ring in polygon if len(ring) > 2)
                polygons.append(shapely.polygons(shell, holes or None))
        return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)
    except (ValueError, TypeError, LookupError, shapely.errors.ShapelyError):
        return None


def read_geojson(document: dict[str, Any]) -> RawMap:
    import shapely

    from gerry.files.maps.projection import named_crs

    features = document["features"]
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise GerryError('This GeoJSON is damaged: its "features" are not a list of features.')
    table = tabulate(map(_columns, features), len(features))
    shapes = [feature.get("geometry") for feature in features]
    crs = document.get("crs") or {"properties": {"name": "CRS84"}}
    name = crs["properties"].get("name") if isinstance(crs, dict) and isinstance(crs.get("properties"), dict) else crs
    shapes = [shape if isinstance(shape, shapely.Geometry) else None for shape in shapes]
    return RawMap(table, np.array(shapes, object), named_crs(str(name)))


def _columns(feature: dict[str, Any]) -> dict[str, Any]:
    own = {"id": feature["id"]} if "id" in feature else {}
    return own | (feature["properties"] if isinstance(feature.get("properties"), dict) else {})
