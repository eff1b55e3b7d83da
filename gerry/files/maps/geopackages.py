"""GeoPackages, which are SQLite databases. A copy is stripped of all that could lead elsewhere, and GDAL reads that."""

import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from gerry.errors import GerryError
from gerry.files.maps import gdal
from gerry.files.maps.projection import named_crs
from gerry.files.maps.raw_map import RawMap, check_size
from gerry.model.notes import Note, NoteKind
from gerry.plurals import listed

_LIST_LAYERS = (
    "SELECT table_name, column_name, geometry_type_name, organization, organization_coordsys_id, definition "
    "FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id) "
    "WHERE table_name IN (SELECT name FROM sqlite_master) LIMIT 100"
)
# These give a low estimate of a layer's vertices from its size.
_MOST_BYTES_PER_VERTEX = 32
_SHAPE_HEADER_IN_VERTICES = 3


class _Layer(NamedTuple):
    name: str
    crs: str
    columns: list[str]
    key_column: str  # its primary key, or nothing
    has_polygons: bool
    rows: int
    shape_bytes: float


class _Column(NamedTuple):
    """A row of SQLite's `PRAGMA table_info`."""

    place: int
    name: str
    type: str
    not_null: int
    default: object
    in_primary_key: int


def read_geopackage(content: bytes) -> RawMap:
    """The map in the layer that has the most polygons."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "map.gpkg")
        path.write_bytes(content)
        try:
            _keep_plain_tables(path)
            with closing(sqlite3.connect(path)) as database:
                layer, *others = _layers(database)
                vertices = layer.shape_bytes / _MOST_BYTES_PER_VERTEX - _SHAPE_HEADER_IN_VERTICES * layer.rows
                check_size(units=layer.rows, columns=len(layer.columns), vertices=vertices)
                database.execute("DELETE FROM gpkg_spatial_ref_sys")  # a definition can name a file
                database.commit()
        except sqlite3.Error as error:
            raise GerryError(f"This database is damaged, or is not a GeoPackage: {error}.") from None
        quoted_path = f'GPKG:"{path.as_posix()}"'  # GDAL would split a bare path at a colon
        raw = gdal.read(quoted_path, key_column=layer.key_column, layer=layer.name, columns=layer.columns)

    raw.crs = named_crs(layer.crs)
    if others:
        unused = listed([other.name for other in others])
        text = f"Of several layers, the one with most polygons is used: {layer.name}, and not {unused}."
        raw.notes.append(Note(NoteKind.CHOICE, text))
    return raw


def _keep_plain_tables(path: Path) -> None:
    """Views, triggers and virtual tables run code, and GDAL's can open other files."""
    with closing(sqlite3.connect(path)) as database:
        database.execute("PRAGMA writable_schema = ON")
        database.execute("DELETE FROM sqlite_master WHERE sql NOT LIKE 'CREATE TABLE %'")
        database.commit()


def _layers(database: sqlite3.Connection) -> list[_Layer]:
    """The tables of shapes: those of polygons first, and among them those with the most rows."""
    layers = []
    for name, shape_column, shape_type, authority, code, definition in database.execute(_LIST_LAYERS).fetchall():
        table = _quoted(name)
        shapes = _quoted(shape_column)
        # table_info leaves out computed columns, so GDAL is never asked for one.
        columns = [_Column._make(row) for row in database.execute(f"PRAGMA table_info({table})").fetchall()]
        keys = [column.name for column in columns if column.in_primary_key and column.type == "INTEGER"]
        rows, shape_bytes = database.execute(f"SELECT count(*), total(length({shapes})) FROM {table}").fetchone()
        layer = _Layer(
            name=name,
            crs=f"EPSG:{code}" if str(authority).upper() == "EPSG" else str(definition),
            columns=[column.name for column in columns],
            key_column=keys[0] if keys else "",
            has_polygons=not any(word in shape_type.upper() for word in ("POINT", "LINE")),
            rows=rows,
            shape_bytes=shape_bytes,
        )
        layers.append(layer)
    if not layers:
        raise GerryError("This GeoPackage has no table of shapes. Views and virtual tables are not read.")
    return sorted(layers, key=lambda layer: (layer.has_polygons, layer.rows), reverse=True)


def _quoted(name: str) -> str:
    """A name of a table or a column, safe to put into SQL."""
    return '"' + name.replace('"', '""') + '"'
