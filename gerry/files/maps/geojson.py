"""GeoJSON. It is parsed as plain JSON, which keeps nested columns and follows no links."""

from typing import Any

import numpy as np

from gerry.errors import GerryError
from gerry.files.maps.raw_map import RawMap, tabulate

_SHAPES = ("Polygon", "MultiPolygon", "Point", "MultiPoint", "LineString", "MultiLineString", "GeometryCollection")
_FEWEST_RING_POINTS = 3


def as_shape(record: dict[str, Any]) -> Any:
    """The JSON parser's hook: a geometry becomes a shape at once, since lists of numbers take ten times the memory.

    A damaged geometry becomes None, and any other record is left as it is.
    """
    kind = record.get("type")
    if kind not in _SHAPES or not ("coordinates" in record or "geometries" in record):
        return record
    import shapely

    try:
        if kind == "Polygon":
            return _polygons([record["coordinates"]])
        if kind == "MultiPolygon":
            return _polygons(record["coordinates"])
        if kind == "GeometryCollection":
            return shapely.geometrycollections(record["geometries"])  # the hook has already made those into shapes
        return shapely.geometry.shape(record)
    except (ValueError, TypeError, LookupError, shapely.errors.ShapelyError):
        return None


def _polygons(coordinates: list[Any]) -> Any:
    """One shape from a list of polygons, each a list of rings. Heights, and rings that enclose nothing, are dropped."""
    import shapely

    polygons = []
    for polygon in coordinates:
        if not polygon or len(polygon[0]) < _FEWEST_RING_POINTS:
            continue
        rings = [np.array(ring, dtype=float)[:, :2] for ring in polygon if len(ring) >= _FEWEST_RING_POINTS]
        shell, *holes = [shapely.linearrings(ring) for ring in rings]
        polygons.append(shapely.polygons(shell, holes or None))
    return polygons[0] if len(polygons) == 1 else shapely.MultiPolygon(polygons)


def read_geojson(document: dict[str, Any]) -> RawMap:
    """The map in a FeatureCollection that was parsed with `as_shape`."""
    import shapely

    from gerry.files.maps.projection import named_crs

    features = document["features"]
    if not isinstance(features, list) or not all(isinstance(feature, dict) for feature in features):
        raise GerryError('This GeoJSON is damaged: its "features" are not a list of features.')
    table = tabulate(map(_columns, features), count=len(features))
    geometries = [feature.get("geometry") for feature in features]
    shapes = [geometry if isinstance(geometry, shapely.Geometry) else None for geometry in geometries]
    return RawMap(table, shapes=np.array(shapes, dtype=object), crs=named_crs(_crs_name(document)))


def _columns(feature: dict[str, Any]) -> dict[str, Any]:
    """A feature's id and its properties. A property named id outranks the feature's own."""
    columns = {"id": feature["id"]} if "id" in feature else {}
    if isinstance(feature.get("properties"), dict):
        columns |= feature["properties"]
    return columns


def _crs_name(document: dict[str, Any]) -> str:
    """GeoJSON is in longitude and latitude, but older files may say {"crs": {"properties": {"name": another}}}."""
    crs = document.get("crs")
    if not crs:
        return "CRS84"
    if isinstance(crs, dict) and isinstance(crs.get("properties"), dict):
        return str(crs["properties"].get("name"))
    return str(crs)
