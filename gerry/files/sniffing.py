"""What a file is, from its first and last bytes."""

import io
import re
from pathlib import Path

WINDOW = 2**16  # the bytes that are looked at, at each end of a file
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
GRID_GRAPH_KEYS = ("row", "column", "A", "B", "district")  # of a node in a grid that was exported for GerryChain

# How the files of each binary format start.
ZIP = b"PK\x03\x04"
_EMPTY_ZIP = b"PK\x05\x06"
SHAPES = b"\x00\x00\x27\x0a\x00\x00\x00\x00"  # a .shp or a .shx
_SQLITE = b"SQLite format 3\x00"  # a GeoPackage is such a database
_DBASE = re.compile(rb"\x03.[\x01-\x0c][\x01-\x1f].{8}\x00\x00", re.DOTALL)  # version, year, month, day, sizes, zeros

_WORKBOOK_PART = re.compile(rb"\[Content_Types\]\.xml|xl/workbook|mimetypeapplication/vnd\.oasis")
_BYTE_ORDER_MARKS = b"\xef\xbb\xbf\xff\xfe"
_JSON_OBJECT = re.compile(rb'\s*\{\s*"')
_RUN = re.compile(rb'"format"\s*:\s*"gerry-run"(?P<map_version>\s*,\s*"version"\s*:\s*[2-9])?')
_MAP_KEYS = re.compile(rb'"(features|nodes|adjacency|links|arcs|coordinates|OUT_OF_STATE)"\s*:\s*\[')
_FIRST_NODE_BYTES = 2_000  # enough of an exported graph to hold its first node


def is_map(source: bytes | str | Path) -> bool:
    """Whether a file, by its bytes or its path, can be opened as a map.

    >>> is_map(b'{"type": "FeatureCollection", "features": []}'), is_map(b"[[1, 0], [0, 1]]")
    (True, False)
    """
    return kind(source) in ("zip", "shp", "dbf", "gpkg", "map json", "grid graph")


def kind(source: bytes | str | Path) -> str:
    """What a file is, by its bytes or its path.

    One of "zip", "workbook", "shp", "dbf", "gpkg", "run", "map run", "grid graph", "map json", "json" and "other".
    """
    content = source if isinstance(source, bytes) else _read_ends(Path(source))
    head = content[:WINDOW]
    tail = content[WINDOW:][-WINDOW:]
    if head.startswith((ZIP, _EMPTY_ZIP)):
        return "workbook" if _WORKBOOK_PART.search(head + tail) else "zip"
    if head.startswith(SHAPES):
        return "shp"
    if head.startswith(_SQLITE):
        return "gpkg"
    if _DBASE.match(head):
        return "dbf"
    # Without its zero bytes and its mark, ASCII text in UTF-16 or UTF-32 is the same as in UTF-8.
    text = (head + tail).replace(b"\0", b"").lstrip(_BYTE_ORDER_MARKS)
    return _kind_of_json(text) if _JSON_OBJECT.match(text) else "other"


def _kind_of_json(text: bytes) -> str:
    run = _RUN.search(text)
    if run:
        return "map run" if run["map_version"] else "run"
    is_districtr_plan = b'"idColumn"' in text and b'"assignment"' in text
    if is_districtr_plan or not _MAP_KEYS.search(text):
        return "json"
    start = text[:_FIRST_NODE_BYTES]
    if all(f'"{key}"'.encode() in start for key in GRID_GRAPH_KEYS):
        return "grid graph"
    return "map json"


def _read_ends(path: Path) -> bytes:
    """A file's first and last bytes, or none if it cannot be read."""
    try:
        if not path.is_file():  # a pipe can be read only once
            return b""
        with path.open("rb") as file:
            head = file.read(WINDOW)
            size = file.seek(0, io.SEEK_END)
            file.seek(max(len(head), size - WINDOW))
            return head + file.read(WINDOW)
    except OSError:
        return b""
