"""What a file is, from its first and last bytes."""

import io
import re
from pathlib import Path

WINDOW = 2**16
ZIP, SHAPES, SQLITE = b"PK", b"\x00\x00\x27\x0a\x00\x00\x00\x00", b"SQLite format 3\x00"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_WORKBOOK = re.compile(rb"\[Content_Types\]\.xml|xl/workbook|mimetypeapplication/vnd\.oasis")
_RUN = re.compile(rb'"format"\s*:\s*"gerry-run"')
_MAP_KEYS = re.compile(rb'"(features|nodes|adjacency|links|arcs|coordinates|OUT_OF_STATE)"\s*:\s*\[')


def is_map(source: bytes | str | Path) -> bool:
    """Whether a file, by its bytes or its path, is meant as a map, and not as a grid or a saved run.

    >>> is_map(b'{"type": "FeatureCollection", "features": []}'), is_map(b"[[1, 0], [0, 1]]")
    (True, False)
    """
    if isinstance(source, bytes):
        return kind(source[:WINDOW], source[-WINDOW:]) in ("zip", "shp", "dbf", "gpkg", "map json")
    try:
        if not Path(source).is_file():  # a pipe can be read only once
            return False
        with Path(source).open("rb") as file:
            head = file.read(WINDOW)
            file.seek(max(file.tell(), file.seek(0, io.SEEK_END) - WINDOW))
            return is_map(head + file.read(WINDOW))
    except OSError:
        return False


def kind(head: bytes, tail: bytes) -> str:
    """One of zip, workbook, shp, dbf, gpkg, run, map json, json and other."""
    if head.startswith((ZIP + b"\x03\x04", ZIP + b"\x05\x06")):
        return "workbook" if _WORKBOOK.search(head + tail) else "zip"
    if head.startswith(SHAPES):
        return "shp"
    if head.startswith(SQLITE):
        return "gpkg"
    if re.match(rb"\x03.[\x01-\x0c][\x01-\x1f].{8}\x00\x00", head, re.S):
        return "dbf"
    text = (head + tail).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")  # UTF-16 and UTF-32 too
    if not re.match(rb'\s*\{\s*"', text):
        return "other"
    return "run" if _RUN.search(text) else "map json" if _MAP_KEYS.search(text) else "json"
