"""What a file is, from its first and last bytes."""

import io
import re
from contextlib import suppress
from pathlib import Path

WINDOW = 2**16
ZIP, SHAPES, SQLITE = b"PK", b"\x00\x00\x27\x0a\x00\x00\x00\x00", b"SQLite format 3\x00"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
GRID_GRAPH_KEYS = ("row", "column", "A", "B", "district")  # of a node in a grid that was exported for GerryChain
_WORKBOOK = re.compile(rb"\[Content_Types\]\.xml|xl/workbook|mimetypeapplication/vnd\.oasis")
_RUN = re.compile(rb'"format"\s*:\s*"gerry-run"(\s*,\s*"version"\s*:\s*[2-9])?')
_MAP_KEYS = re.compile(rb'"(features|nodes|adjacency|links|arcs|coordinates|OUT_OF_STATE)"\s*:\s*\[')


def is_map(source: bytes | str | Path) -> bool:
    """Whether a file, by its bytes or its path, can be opened as a map.

    >>> is_map(b'{"type": "FeatureCollection", "features": []}'), is_map(b"[[1, 0], [0, 1]]")
    (True, False)
    """
    return kind(source) in ("zip", "shp", "dbf", "gpkg", "map json", "grid graph")


def _ends(path: Path) -> bytes:
    with suppress(OSError):
        if path.is_file():  # a pipe can be read only once
            with path.open("rb") as file:
                head = file.read(WINDOW)
                file.seek(max(file.tell(), file.seek(0, io.SEEK_END) - WINDOW))
                return head + file.read(WINDOW)
    return b""


def kind(source: bytes | str | Path) -> str:
    """One of zip, workbook, shp, dbf, gpkg, run, map run, grid graph, map json, json and other."""
    content = source if isinstance(source, bytes) else _ends(Path(source))
    head, tail = content[:WINDOW], content[WINDOW:][-WINDOW:]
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
    if run := _RUN.search(text):
        return "map run" if run[1] else "run"
    if not _MAP_KEYS.search(text) or (b'"idColumn"' in text and b'"assignment"' in text):  # Districtr's is a plan
        return "json"
    return "grid graph" if all(f'"{name}"'.encode() in text[:2000] for name in GRID_GRAPH_KEYS) else "map json"
