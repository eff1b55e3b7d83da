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
from gerry.files.maps.raw_map import Note, RawMap, check_size, listed
from gerry.files.sniffing import SHAPES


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
    index = _index(shp)
    if (count := (len(index) - 100) // 8) != rows:
        raise GerryError(f"The .shp file has {count:,} shapes but the .dbf has {rows:,} rows. They are not a pair.")
    files = {".shp": shp, ".shx": index, ".dbf": dbf, ".cpg": parts.get(".cpg", b"")[:40]}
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


def _index(shp: bytes) -> bytes:
    """The .shx, made afresh: it is often lost, and a false one could count a large shape many times."""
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
                (layer, crs, columns), *others = _layers(database)
                database.execute("DELETE FROM gpkg_spatial_ref_sys")  # a definition can name a file
                database.commit()
        except sqlite3.Error as error:
            raise GerryError(f"This database is damaged, or is not a GeoPackage: {error}.") from None
        raw = _read(f"GPKG:{path}", layer=layer, columns=columns)
    raw.crs = named_crs(crs)
    if others:
        rest = listed([name for name, *_ in others])
        raw.notes.append(Note(f"Of several layers, the one with most polygons is used: {layer}, and not {rest}."))
    return raw


def _keep_plain_tables(path: Path) -> None:
    """Views, triggers and virtual tables run code, and GDAL's can open other files."""
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA writable_schema = ON")
        database.execute("DELETE FROM sqlite_master WHERE sql NOT LIKE 'CREATE TABLE %'")
        database.commit()


def _layers(database: sqlite3.Connection) -> list[tuple[str, str, list[str]]]:
    """The name, coordinate system and columns of each layer, the likeliest first."""
    found = []
    for name, shape, kind, owner, code, definition in database.execute(
        "SELECT table_name, column_name, geometry_type_name, organization, organization_coordsys_id, definition "
        "FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) "
        "WHERE table_name IN (SELECT name FROM sqlite_master) LIMIT 100"
    ).fetchall():
        table, shape = ('"' + word.replace('"', '""') + '"' for word in (name, shape))
        columns = [row[1] for row in database.execute(f"PRAGMA table_info({table})")]  # with no computed ones
        rows, size = database.execute(f"SELECT count(*), total(length({shape})) FROM {table}").fetchone()
        crs = f"EPSG:{code}" if str(owner).upper() == "EPSG" else str(definition)
        found.append((not any(word in kind.upper() for word in ("POINT", "LINE")), rows, size, name, crs, columns))
    if not found:
        raise GerryError("This GeoPackage has no table of shapes. Views and virtual tables are not read.")
    found.sort(key=lambda layer: layer[:2], reverse=True)
    _, rows, size, _, _, columns = found[0]
    check_size(rows, len(columns), size / 32 - 3 * rows)  # a vertex takes 32 bytes at the most
    return [layer[3:] for layer in found]


def _read(path: Path | str, **options: Any) -> RawMap:
    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL's, on faults that get notes of their own
            facts, _, shapes, values = pyogrio.raw.read(path, force_2d=True, datetime_as_string=True, **options)
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError):
        raise GerryError("The map's file is damaged: its table of shapes cannot be read.") from None
    if shapes is None:
        raise GerryError("This map has no shapes, so its units have no neighbours.")
    table = pandas.DataFrame(dict(zip(facts["fields"], values, strict=True)), index=range(len(shapes)))
    return RawMap(table, shapely.from_wkb(shapes, on_invalid="fix"))
