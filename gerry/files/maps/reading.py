"""Open a real map, in whichever format its content shows."""

import json
import os
import re
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gerry import limits
from gerry.errors import GerryError
from gerry.files.maps import archives, geojson, graphs
from gerry.files.maps.mapfile import MapFile
from gerry.files.maps.raw_map import RawMap, check_size, tabulate
from gerry.files.sniffing import kind
from gerry.files.tables import decode
from gerry.model.notes import Note

_FORMATS = "gerry opens GeoJSON, a shapefile, a GeoPackage, a GerryChain graph, or a zip of one of them."
_URL = re.compile(r"\w\w+://")  # https://, but not the drive C://
_BOM_AND_SPACES = b"\xef\xbb\xbf \t\r\n"
_SPARE_BRACKETS_PER_FEATURE = 4  # those of its rings and lists, which open no vertex


def read_map(source: Any, table: Any = None) -> MapFile:
    """Open a path, a file's bytes, a dict of file names and bytes, a GeoDataFrame, or a graph.

    The columns of `table`, a path, a file's bytes or a DataFrame, are joined on.
    """
    try:
        opened = MapFile(_raw_map(source))
    except GerryError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise GerryError("This zip is damaged or cut short. Download it again.") from None
    except MemoryError:
        raise GerryError("There is not enough memory to open this map.") from None
    except ImportError:  # a library is missing, which is no fault of the map
        raise
    except Exception as error:  # four libraries parse these files, and each has its own ways to fail
        raise GerryError(f"This map is damaged, and cannot be read: {str(error)[:200]}") from error
    if table is not None:
        opened.join(table)
    return opened


def _raw_map(source: Any) -> RawMap:
    """A GeoDataFrame and a graph are told by their attributes, so that their libraries need not be loaded."""
    if isinstance(source, str) and _URL.match(source):
        raise GerryError("gerry does not fetch maps from the web. Download the file, and open that.")
    if isinstance(source, str | os.PathLike):
        return _from_parts(archives.from_path(Path(source)))
    if isinstance(source, bytes | bytearray | memoryview):
        archives.check_file(len(source))
        return _from_parts({archives.WHOLE: bytes(source)})
    if isinstance(source, Mapping) and all(isinstance(content, bytes) for content in source.values()):
        parts, notes = archives.from_files(source)
        return _from_bundle(parts, notes, in_zip=False)
    if hasattr(source, "active_geometry_name"):
        return _from_frame(source)
    if hasattr(source, "nodes") and hasattr(source, "is_directed"):
        return graphs.read_graph(source)
    raise GerryError(
        f"A map is a file, a GeoDataFrame, or a networkx or GerryChain graph, not {type(source).__name__}."
    )


def _from_bundle(parts: archives.Parts, notes: list[Note], in_zip: bool) -> RawMap:
    """A map that was picked from several files, with the notes on that choice."""
    raw = _from_parts(parts, in_zip)
    raw.notes += notes
    raw.neighbour_list = raw.neighbour_list or parts.get(archives.NEIGHBOURS, b"")
    return raw


def _from_parts(parts: archives.Parts, in_zip: bool = False) -> RawMap:
    """Hand a map's files to the reader for their format. The readers that load GDAL are imported only when needed."""
    if archives.WHOLE not in parts:
        from gerry.files.maps.shapefiles import read_shapefile

        return read_shapefile(parts)

    content = parts[archives.WHOLE]
    file_kind = kind(content)
    if file_kind in ("shp", "dbf"):  # a lone part of a shapefile, whose reader will say what is missing
        return _from_parts({f".{file_kind}": content})
    if file_kind == "gpkg":
        from gerry.files.maps.geopackages import read_geopackage

        return read_geopackage(content)
    if file_kind == "zip" and not in_zip:
        unzipped, notes = archives.from_zip(content)
        return _from_bundle(unzipped, notes, in_zip=True)
    if file_kind in ("json", "map json", "grid graph"):
        return _from_json(content)
    raise GerryError(_why_not_a_map(content, file_kind))


def _why_not_a_map(content: bytes, file_kind: str) -> str:
    if not content.strip():
        return "The file is empty."
    if content.lstrip(_BOM_AND_SPACES).startswith(b"<"):
        return f"This is a web page or XML, such as KML. {_FORMATS}"
    if file_kind == "zip":
        return "This zip holds another zip. Unzip it, and open the one inside."
    if file_kind == "workbook":
        return f"This is a spreadsheet or a document, which has no shapes or neighbours. {_FORMATS}"
    if file_kind in ("run", "map run"):
        return "This is a saved run, not a map."
    return f"This file has no shapes or neighbours that gerry can read. {_FORMATS}"


def _from_json(content: bytes) -> RawMap:
    document = _parse_json(content)
    if not isinstance(document, dict) or document.get("type") == "Feature":
        raise GerryError("This GeoJSON holds a single shape. A map needs a feature for each unit.")
    if "features" in document:
        if "spatialReference" in document:
            raise GerryError("This is Esri's own JSON. Download the map as GeoJSON or a shapefile.")
        return geojson.read_geojson(document)
    if "nodes" in document:
        return graphs.read_graph_json(document)
    if document.get("type") == "Topology":
        raise GerryError("This is TopoJSON. Save it as GeoJSON, as mapshaper or QGIS can.")
    if all(isinstance(value, list) for value in document.values()) and "OUT_OF_STATE" in document:
        raise GerryError("This is only a list of neighbours, with no people or votes. Open the zip that it came in.")
    raise GerryError(f'This JSON has neither the "features" of GeoJSON nor the "nodes" of a graph. {_FORMATS}')


def _parse_json(content: bytes) -> Any:
    """The document, with each of its geometries as a shape."""
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeError:
        text = decode(content)

    # Counting marks refuses a huge map before it is parsed. Each vertex has a bracket, and each value a comma.
    features = text.count('"Feature"')
    vertices = text.count("[") - _SPARE_BRACKETS_PER_FEATURE * features
    check_size(units=features, vertices=vertices)
    limits.MAP_VALUES.check(text.count(",") / 2, "This file")  # halved, because a vertex has two commas
    try:
        return json.loads(text, object_hook=geojson.as_shape, strict=False)
    except json.JSONDecodeError as error:
        raise GerryError(
            f"This JSON is damaged or cut short at line {error.lineno:,}, column {error.colno:,}: {error.msg}."
        ) from None


def _from_frame(frame: Any) -> RawMap:
    """The map in a GeoDataFrame."""
    if frame.active_geometry_name not in frame.columns:
        raise GerryError("This GeoDataFrame has no geometry column.")
    check_size(units=len(frame), columns=len(frame.columns))
    if not frame.columns.is_unique:
        repeated = frame.columns[frame.columns.duplicated()]
        raise GerryError(f"This GeoDataFrame has two columns named {repeated[0]}.")

    table = frame.loc[:, frame.dtypes != "geometry"]
    table = table.reset_index(drop=not _index_adds_a_column(table))
    # If the index was kept, it is the first column.
    has_new_column = len(table.columns) > 0 and table.columns[0] not in frame.columns
    return RawMap(
        tabulate(table.to_dict("records"), count=len(frame)),
        shapes=frame.geometry.to_numpy(),
        crs=frame.crs,
        index=str(table.columns[0]) if has_new_column else None,
    )


def _index_adds_a_column(table: Any) -> bool:
    """An index that has a name, or is text, may hold the ids. It is kept unless a column already has its name."""
    is_named = any(name is not None for name in table.index.names)
    is_text = table.index.dtype.kind == "O"
    name_is_taken = any((name or "index") in list(table.columns) for name in table.index.names)
    return (is_named or is_text) and not name_is_taken
