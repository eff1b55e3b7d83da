"""Shapefiles and GeoPackages. GDAL reads a checked copy in a folder of its own, with nothing left to follow."""

import sqlite3
import tempfile
import warnings
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
import pandas
import pyogrio
import shapely

from gerry.errors import GerryError
from gerry.files.maps.projection import named_crs
from gerry.files.maps.raw_map import RawMap, check_size, distinct_names
from gerry.files.sniffing import SHAPES
from gerry.model.notes import Note, NoteKind
from gerry.plurals import listed


def read_shapefile(parts: dict[str, bytes]) -> RawMap:
    for suffix, holds in ((".shp", "shapes"), (".dbf", "people and votes")):
        if suffix not in parts:
            raise GerryError(
                f"This shapefile has no {suffix} file, which holds its {holds}. "
                "Give its .shp, .dbf, .shx and .prj files together, with the same name, or a zip of them."
            )
    shp, dbf = parts[".shp"], parts[".dbf"]
    if not shp.startswith(SHAPES):  # by this mark GDAL takes its shapefile driver and no other
        raise GerryError("The .shp file is damaged, or is not a shapefile.")
    rows, start, width = (int.from_bytes(dbf[a:b], "little") for a, b in ((4, 8), (8, 10), (10, 12)))
    if not width or len(dbf) < start + rows * width:
        raise GerryError("The .dbf file is damaged or cut short. Download it again.")
    check_size(rows, start // 32 - 1)
    index = _given_index(parts.get(".shx", b""), shp) or _index(shp)
    if (count := (len(index) - 100) // 8) != rows:
        raise GerryError(f"The .shp file has {count:,} shapes but the .dbf has {rows:,} rows. They are not a pair.")
    files = {".shp": shp, ".shx": index, ".dbf": dbf, ".cpg": parts.get(".cpg", b"")[:40]}
    if _is_utf8(dbf, start) or files[".cpg"].strip() == b"65001":
        files[".cpg"] = b"UTF-8"
    with tempfile.TemporaryDirectory() as folder:
        for suffix, content in files.items():
            if content:
                Path(folder, "map" + suffix).write_bytes(content)
        try:
            raw = _read(Path(folder, "map.shp"))
        except (UnicodeError, LookupError):  # the code page is not the one declared, which can only affect names
            raw = _read(Path(folder, "map.shp"), encoding="ISO-8859-1")
    raw.crs = named_crs(parts.get(".prj", b"").decode(errors="replace"))
    return raw


def _given_index(shx: bytes, shp: bytes) -> bytes | None:
    """The index is the truth: a shapefile that was edited in place has dead records, or records in another order.

    It is not used if it is another file's, or its ranges leave the file, or they overlap and so could count one large
    shape many times.
    """
    if shx[28:68] != shp[28:68] or len(shx) < 108 or len(shx) != 2 * int.from_bytes(shx[24:28]) or len(shx) % 8 != 4:
        return None
    records = 2 * np.frombuffer(shx, ">u4", offset=100).reshape(-1, 2).astype(np.int64)
    starts, lengths = records[records[:, 0].argsort()].T
    if starts[0] < 100 or (starts + 8 + lengths > np.append(starts[1:], len(shp))).any():
        return None
    if 2 * (starts[-1] + 8 + lengths[-1]) < len(shp):  # an edit adds its records at the end
        return None
    check_size(len(starts))
    if [2 * int.from_bytes(shp[start + 4 : start + 8]) for start in starts.tolist()] != lengths.tolist():
        return None
    places = starts[lengths > 44].tolist()
    check_size(len(starts), vertices=sum(int.from_bytes(shp[place + 48 : place + 52], "little") for place in places))
    return shp[:24] + shx[24:]


def _is_utf8(dbf: bytes, start: int) -> bool:
    """Whatever a file declares, text with accents that decodes as UTF-8 is all but sure to be that."""
    try:
        return not dbf[start:].decode().isascii()
    except UnicodeError:
        return False


def _index(shp: bytes) -> bytes:
    """A .shx made afresh, for one that is lost or false."""
    records: list[tuple[int, int]] = []
    place, end, vertices = 100, 2 * int.from_bytes(shp[24:28]), 0
    while place < end:
        words = int.from_bytes(shp[place + 4 : place + 8])
        if words < 2 or place + 8 + 2 * words > len(shp):
            raise GerryError("The .shp file is damaged or cut short. Download it again.")
        records.append((place // 2, words))
        vertices += int.from_bytes(shp[place + 48 : place + 52], "little") if words > 22 else 1
        place += 8 + 2 * words
        if len(records) % 10_000 == 0 or place >= end:
            check_size(len(records), vertices=vertices)
    return shp[:24] + (50 + 4 * len(records)).to_bytes(4) + shp[28:100] + np.array(records, ">i4").tobytes()


def read_geopackage(content: bytes) -> RawMap:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "map.gpkg")
        path.write_bytes(content)
        try:
            _keep_plain_tables(path)
            with closing(sqlite3.connect(path)) as database:
                (layer, crs, columns, key), *others = _layers(database)
                database.execute("DELETE FROM gpkg_spatial_ref_sys")  # a definition can name a file
                database.commit()
        except sqlite3.Error as error:
            raise GerryError(f"This database is damaged, or is not a GeoPackage: {error}.") from None
        raw = _read(
            f'GPKG:"{path.as_posix()}"', key, layer=layer, columns=columns
        )  # GDAL would split a bare path at a colon
    raw.crs = named_crs(crs)
    if others:
        rest = listed([name for name, *_ in others])
        raw.notes.append(
            Note(NoteKind.CHOICE, f"Of several layers, the one with most polygons is used: {layer}, and not {rest}.")
        )
    return raw


def _keep_plain_tables(path: Path) -> None:
    """Views, triggers and virtual tables run code, and GDAL's can open other files."""
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA writable_schema = ON")
        database.execute("DELETE FROM sqlite_master WHERE sql NOT LIKE 'CREATE TABLE %'")
        database.commit()


def _layers(database: sqlite3.Connection) -> list[tuple[str, str, list[str], str]]:
    """The name, coordinate system, columns and primary key of each layer, the likeliest first."""
    found = []
    for name, shape, kind, owner, code, definition in database.execute(
        "SELECT table_name, column_name, geometry_type_name, organization, organization_coordsys_id, definition "
        "FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) "
        "WHERE table_name IN (SELECT name FROM sqlite_master) LIMIT 100"
    ).fetchall():
        table, shape = ('"' + word.replace('"', '""') + '"' for word in (name, shape))
        facts = database.execute(f"PRAGMA table_info({table})").fetchall()  # with no computed columns
        columns, key = [row[1] for row in facts], next((row[1] for row in facts if row[5] and row[2] == "INTEGER"), "")
        rows, size = database.execute(f"SELECT count(*), total(length({shape})) FROM {table}").fetchone()
        crs = f"EPSG:{code}" if str(owner).upper() == "EPSG" else str(definition)
        polygons = not any(word in kind.upper() for word in ("POINT", "LINE"))
        found.append((polygons, rows, size, name, crs, columns, key))
    if not found:
        raise GerryError("This GeoPackage has no table of shapes. Views and virtual tables are not read.")
    found.sort(key=lambda layer: layer[:2], reverse=True)
    _, rows, size, _, _, columns, _ = found[0]
    check_size(rows, len(columns), size / 32 - 3 * rows)  # a vertex takes 32 bytes at the most
    return [layer[3:] for layer in found]


def _read(path: Path | str, key: str = "", **options: Any) -> RawMap:
    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL's, on faults that get notes of their own
            facts, keys, shapes, values = pyogrio.raw.read(
                path, force_2d=True, datetime_as_string=True, return_fids=True, **options
            )
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError):
        raise GerryError("The map's file is damaged: its table of shapes cannot be read.") from None
    if shapes is None:
        raise GerryError("This map has no shapes, so its units have no neighbours.")
    fields = {key: keys} if key else {}
    names, notes = distinct_names([*fields, *facts["fields"]])
    table = pandas.DataFrame(dict(zip(names, [*fields.values(), *values], strict=True)), index=range(len(shapes)))
    return RawMap(table, shapely.from_wkb(shapes, on_invalid="fix"), notes=notes)
