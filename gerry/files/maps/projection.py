"""Coordinate systems: the one that a file names, and a local equal-area one to measure in."""

import re
from typing import Any

import numpy as np
import pyproj
import shapely
from pyproj.crs import GeographicCRS, ProjectedCRS
from pyproj.crs.coordinate_operation import LambertAzimuthalEqualAreaConversion

from gerry.model.notes import Note, NoteKind


def named_crs(text: str) -> pyproj.CRS | None:
    """The system of an EPSG code or of plain WKT. PROJ's own strings can name files and URLs, so they give None."""
    text = re.sub(r",\s*EXTENSION\[[^\]]*\]", "", text[:20_000].strip("\ufeff\0 \t\r\n"))
    if re.fullmatch(r"[\w:./]*CRS:?84", text):
        text = "EPSG:4326"
    elif code := re.fullmatch(r"[\w:./]*EPSG[\d:./]*[:/](\d+)", text, re.I):
        text = f"EPSG:{code[1]}"
    elif not re.match(r"[A-Z_]+\s*\[", text, re.I) or re.search(r"=|EXTENSION|PARAMETERFILE|MODEL", text, re.I):
        return None
    try:
        return pyproj.CRS(text)
    except pyproj.exceptions.CRSError:
        return None


def settle_crs(shapes: np.ndarray, crs: Any) -> tuple[pyproj.CRS | None, list[Note]]:
    """The system that fits the coordinates. None stands for a flat plane."""
    points = shapely.get_coordinates(shapes)
    degrees = bool((np.abs(points) <= (360, 90)).all())
    flat = "so its coordinates are taken as lying on a flat plane."
    if crs is None:
        if degrees and (points % 1).any():
            text = "The map names no coordinate system that gerry knows. It looks like longitude and latitude."
            return pyproj.CRS(4326), [Note(NoteKind.CHOICE, text)]
        return None, [Note(NoteKind.CHOICE, f"The map names no coordinate system that gerry knows, {flat}")]
    crs = pyproj.CRS(crs).to_2d()
    crs = crs.source_crs if crs.is_bound else crs
    if (crs.is_geographic and degrees) or (crs.is_projected and np.isfinite(_equal_area(points, crs)).all()):
        return crs, []
    return None, [Note(NoteKind.CHOICE, f"The map does not fit its coordinate system, {crs.name[:80]}, {flat}")]


def project(shapes: np.ndarray, crs: pyproj.CRS | None) -> np.ndarray:
    """The shapes in metres, in Lambert's equal-area projection about their own centre."""
    return shapes if crs is None else shapely.transform(shapes, lambda points: _equal_area(points, crs))


def _equal_area(points: np.ndarray, crs: Any) -> np.ndarray:
    globe = GeographicCRS(datum=crs.geodetic_crs.datum)  # the same datum, so PROJ looks for no grid of shifts
    try:
        east, north = pyproj.Transformer.from_crs(crs, globe, always_xy=True).transform(*points.T)
    except pyproj.exceptions.ProjError:
        return np.full_like(points, np.inf)
    if not np.isfinite(east + north).all():
        return np.full_like(points, np.inf)
    around = (east - east[0] + 180) % 360 - 180 + east[0]  # Alaska crosses the date line
    centre = LambertAzimuthalEqualAreaConversion((north.min() + north.max()) / 2, (around.min() + around.max()) / 2)
    local = ProjectedCRS(centre, geodetic_crs=globe)
    return np.column_stack(pyproj.Transformer.from_crs(globe, local, always_xy=True).transform(east, north))
