"""Coordinate systems: the one that a file names, and a local equal-area one to measure in."""

import re
from typing import Any

import numpy as np
import pyproj
import shapely
from pyproj.crs import GeographicCRS, ProjectedCRS
from pyproj.crs.coordinate_operation import LambertAzimuthalEqualAreaConversion

from gerry.model.notes import Note, NoteKind

_LONGITUDE_AND_LATITUDE = "EPSG:4326"
_MOST_DEGREES = (360, 90)  # some files count longitude from 0 to 360
_LONGEST_DEFINITION = 20_000  # characters, which is far more than any real one has

_CRS84 = re.compile(r"[\w:./]*CRS:?84")  # urn:ogc:def:crs:OGC:1.3:CRS84, which is GeoJSON's own
_EPSG_CODE = re.compile(r"[\w:./]*EPSG[\d:./]*[:/](?P<code>\d+)", re.I)  # EPSG:26915, urn:ogc:def:crs:EPSG::26915
_WKT = re.compile(r"[A-Z_]+\s*\[", re.I)  # the start of PROJCS["NAD83 / UTM zone 15N", ...]
_WKT_EXTENSION = re.compile(r",\s*EXTENSION\[[^\]]*\]")  # ,EXTENSION["PROJ4","+proj=merc"], which is dropped
_MAY_NAME_A_FILE = re.compile(r"=|EXTENSION|PARAMETERFILE|MODEL", re.I)  # +nadgrids=file, GEOIDMODEL["file"]


def named_crs(text: str) -> pyproj.CRS | None:
    """The system of an EPSG code or of plain WKT. PROJ's own strings can name files and URLs, so they give None."""
    text = text[:_LONGEST_DEFINITION].strip("\ufeff\0 \t\r\n")
    text = _WKT_EXTENSION.sub("", text)
    epsg = _EPSG_CODE.fullmatch(text)
    if _CRS84.fullmatch(text):
        definition = _LONGITUDE_AND_LATITUDE
    elif epsg:
        definition = f"EPSG:{epsg['code']}"
    elif _WKT.match(text) and not _MAY_NAME_A_FILE.search(text):
        definition = text
    else:
        return None
    try:
        return pyproj.CRS(definition)
    except pyproj.exceptions.CRSError:
        return None


def settle_crs(shapes: np.ndarray, crs: Any) -> tuple[pyproj.CRS | None, list[Note]]:
    """The system that fits the coordinates, given the one that the file names, if any. None stands for a flat plane."""
    points = shapely.get_coordinates(shapes)
    could_be_degrees = bool((np.abs(points) <= _MOST_DEGREES).all())
    so_flat = "so its coordinates are taken as lying on a flat plane."
    if crs is None:
        has_fractions = (points % 1).any()  # small whole numbers are more likely those of a made-up grid
        if could_be_degrees and has_fractions:
            text = "The map names no coordinate system that gerry knows. It looks like longitude and latitude."
            return pyproj.CRS(_LONGITUDE_AND_LATITUDE), [Note(NoteKind.CHOICE, text)]
        return None, [Note(NoteKind.CHOICE, f"The map names no coordinate system that gerry knows, {so_flat}")]

    crs = pyproj.CRS(crs).to_2d()
    if crs.is_bound:  # it comes with a shift to another datum, which measuring does not need
        crs = crs.source_crs
    if crs.is_geographic and could_be_degrees:
        return crs, []
    if crs.is_projected and np.isfinite(_equal_area(points, crs)).all():
        return crs, []
    return None, [Note(NoteKind.REPAIR, f"The map does not fit its coordinate system, {crs.name[:80]}, {so_flat}")]


def project(shapes: np.ndarray, crs: pyproj.CRS | None) -> np.ndarray:
    """The shapes in metres, in Lambert's equal-area projection about their own centre. With no system, as they are."""
    if crs is None:
        return shapes
    return shapely.transform(shapes, lambda points: _equal_area(points, crs))


def _equal_area(points: np.ndarray, crs: Any) -> np.ndarray:
    """The points in that projection. All are infinite if any is not on the globe."""
    globe = GeographicCRS(datum=crs.geodetic_crs.datum)  # the same datum, so PROJ looks for no grid of shifts
    try:
        to_globe = pyproj.Transformer.from_crs(crs, globe, always_xy=True)
        longitudes, latitudes = to_globe.transform(points[:, 0], points[:, 1])
    except pyproj.exceptions.ProjError:
        return np.full_like(points, np.inf)
    if not np.isfinite(longitudes + latitudes).all():
        return np.full_like(points, np.inf)

    # Alaska crosses the date line, so each longitude is taken within 180 degrees of the first.
    unwrapped = (longitudes - longitudes[0] + 180) % 360 - 180 + longitudes[0]
    about_centre = LambertAzimuthalEqualAreaConversion(
        latitude_natural_origin=(latitudes.min() + latitudes.max()) / 2,
        longitude_natural_origin=(unwrapped.min() + unwrapped.max()) / 2,
    )
    local = ProjectedCRS(about_centre, geodetic_crs=globe)
    to_local = pyproj.Transformer.from_crs(globe, local, always_xy=True)
    return np.column_stack(to_local.transform(longitudes, latitudes))
