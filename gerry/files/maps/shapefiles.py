"""Shapefiles: their parts are checked against each other and against the limits, and then GDAL reads a copy.

The .shp has the shapes, the .shx is an index to it, the .dbf has the table, the .cpg names the table's encoding, and
the .prj names the coordinate system.
"""

import tempfile
from pathlib import Path

import numpy as np

from gerry.errors import GerryError
from gerry.files.maps import gdal
from gerry.files.maps.projection import named_crs
from gerry.files.maps.raw_map import RawMap, check_size
from gerry.files.sniffing import SHAPES

# A .shp and a .shx begin with the same header. Both give lengths and offsets as big-endian counts of 2-byte words.
_WORD = 2
_HEADER_SIZE = 100
_FILE_LENGTH = slice(24, 28)
_TYPE_AND_BOUNDS = slice(28, 68)  # the version, the type of shape and the map's bounding box
_INDEX_ENTRY_SIZE = 8  # in a .shx: a record's offset, and the length of its content

# A record of a .shp has its number and the length of its content, and then that content.
_RECORD_HEADER_SIZE = 8
_RECORD_LENGTH_AT = 4
_VERTEX_COUNT_AT = 48
_SHORTEST_CONTENT = 4  # that of a missing shape
_POLYGON_PREAMBLE = 44  # of the content: its type, bounding box, and numbers of rings and vertices

# The header of a .dbf has little-endian numbers. It takes one block, and another for each column.
_DBF_ROW_COUNT = slice(4, 8)
_DBF_HEADER_SIZE = slice(8, 10)
_DBF_ROW_SIZE = slice(10, 12)
_DBF_BLOCK = 32

_LONGEST_ENCODING_NAME = 40
_WINDOWS_UTF8 = b"65001"  # its code page


def read_shapefile(parts: dict[str, bytes]) -> RawMap:
    """The map in a shapefile, whose `parts` are given by their suffixes."""
    for suffix, holds in ((".shp", "shapes"), (".dbf", "people and votes")):
        if suffix not in parts:
            raise GerryError(
                f"This shapefile has no {suffix} file, which holds its {holds}. "
                "Give its .shp, .dbf, .shx and .prj files together, with the same name, or a zip of them."
            )
    shp = parts[".shp"]
    dbf = parts[".dbf"]
    if not shp.startswith(SHAPES):  # by this mark GDAL takes its shapefile driver and no other
        raise GerryError("The .shp file is damaged, or is not a shapefile.")
    rows = _checked_row_count(dbf)
    shx = _given_index(parts.get(".shx", b""), shp) or _new_index(shp)
    shapes = (len(shx) - _HEADER_SIZE) // _INDEX_ENTRY_SIZE
    if shapes != rows:
        raise GerryError(f"The .shp file has {shapes:,} shapes but the .dbf has {rows:,} rows. They are not a pair.")

    cpg = _encoding(dbf, declared=parts.get(".cpg", b""))
    raw = _read_copy({".shp": shp, ".shx": shx, ".dbf": dbf, ".cpg": cpg})
    raw.crs = named_crs(parts.get(".prj", b"").decode(errors="replace"))
    return raw


def _read_copy(parts: dict[str, bytes]) -> RawMap:
    with tempfile.TemporaryDirectory() as folder:
        for suffix, content in parts.items():
            if content:
                Path(folder, "map" + suffix).write_bytes(content)
        path = Path(folder, "map.shp")
        try:
            return gdal.read(path)
        except (UnicodeError, LookupError):  # the code page is not the one declared, which can only affect names
            return gdal.read(path, encoding="ISO-8859-1")


def _checked_row_count(dbf: bytes) -> int:
    """The number of rows in a .dbf, if it has them all and they are within the limits."""
    rows = int.from_bytes(dbf[_DBF_ROW_COUNT], "little")
    header_size = int.from_bytes(dbf[_DBF_HEADER_SIZE], "little")
    row_size = int.from_bytes(dbf[_DBF_ROW_SIZE], "little")
    if row_size == 0 or len(dbf) < header_size + rows * row_size:
        raise GerryError("The .dbf file is damaged or cut short. Download it again.")
    check_size(units=rows, columns=header_size // _DBF_BLOCK - 1)
    return rows


def _encoding(dbf: bytes, declared: bytes) -> bytes:
    """What the .cpg should say. Whatever it declares, text with accents that decodes as UTF-8 is surely that."""
    declared = declared[:_LONGEST_ENCODING_NAME]
    header_size = int.from_bytes(dbf[_DBF_HEADER_SIZE], "little")
    try:
        has_utf8_accents = not dbf[header_size:].decode().isascii()
    except UnicodeError:
        has_utf8_accents = False
    return b"UTF-8" if has_utf8_accents or declared.strip() == _WINDOWS_UTF8 else declared


def _given_index(shx: bytes, shp: bytes) -> bytes | None:
    """The .shx that came with the .shp, or None if it is lost or false.

    A sound one must be followed: a shapefile that was edited in place has dead records, or records in another order.
    """
    if not _is_whole_index_of(shx, shp):
        return None
    entries = _WORD * np.frombuffer(shx, ">u4", offset=_HEADER_SIZE).reshape(-1, 2).astype(np.int64)
    entries = entries[entries[:, 0].argsort()]
    starts = entries[:, 0]
    lengths = entries[:, 1]
    ends = starts + _RECORD_HEADER_SIZE + lengths

    # Records must lie within the file. Nor may they overlap, or one large shape could be read many times over.
    next_starts = np.append(starts[1:], len(shp))
    if starts[0] < _HEADER_SIZE or (ends > next_starts).any():
        return None
    # An edit adds its records at the end, so an index that stops before the middle of the file is out of date.
    if ends[-1] < len(shp) / 2:
        return None
    check_size(units=len(starts))
    if [_content_length(shp, start) for start in starts.tolist()] != lengths.tolist():
        return None

    polygon_starts = starts[lengths > _POLYGON_PREAMBLE].tolist()
    check_size(units=len(starts), vertices=sum(_vertex_count(shp, start) for start in polygon_starts))
    return shp[: _FILE_LENGTH.start] + shx[_FILE_LENGTH.start :]  # with the mark that was checked in the .shp


def _is_whole_index_of(shx: bytes, shp: bytes) -> bool:
    """Whether a .shx has the header of this .shp, one or more whole entries, and the length that it declares."""
    entries, spare_bytes = divmod(len(shx) - _HEADER_SIZE, _INDEX_ENTRY_SIZE)
    same_map = shx[_TYPE_AND_BOUNDS] == shp[_TYPE_AND_BOUNDS]
    return same_map and entries > 0 and spare_bytes == 0 and len(shx) == _declared_length(shx)


def _new_index(shp: bytes) -> bytes:
    """A .shx made afresh, by going through the records of the .shp."""
    entries: list[tuple[int, int]] = []
    vertices = 0
    start = _HEADER_SIZE
    end_of_file = _declared_length(shp)
    while start < end_of_file:
        length = _content_length(shp, start)
        end = start + _RECORD_HEADER_SIZE + length
        if length < _SHORTEST_CONTENT or end > len(shp):
            raise GerryError("The .shp file is damaged or cut short. Download it again.")
        entries.append((start // _WORD, length // _WORD))
        vertices += _vertex_count(shp, start) if length > _POLYGON_PREAMBLE else 1
        start = end
        if len(entries) % 10_000 == 0 or start >= end_of_file:  # on the way too, so that a huge file is refused soon
            check_size(units=len(entries), vertices=vertices)

    header = bytearray(shp[:_HEADER_SIZE])
    index_size = _HEADER_SIZE + _INDEX_ENTRY_SIZE * len(entries)
    header[_FILE_LENGTH] = (index_size // _WORD).to_bytes(4, "big")
    return bytes(header) + np.array(entries, ">i4").tobytes()


def _declared_length(file: bytes) -> int:
    """In bytes, of a .shp or a .shx."""
    return _WORD * int.from_bytes(file[_FILE_LENGTH], "big")


def _content_length(shp: bytes, record_start: int) -> int:
    """In bytes."""
    place = record_start + _RECORD_LENGTH_AT
    return _WORD * int.from_bytes(shp[place : place + 4], "big")


def _vertex_count(shp: bytes, record_start: int) -> int:
    place = record_start + _VERTEX_COUNT_AT
    return int.from_bytes(shp[place : place + 4], "little")
