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
_NOT_MAPS = {
    "zip": "This zip holds another zip. Unzip it, and open the one inside.",
    "workbook": f"This is a spreadsheet or a document, which has no shapes or neighbours. {_FORMATS}",
    **dict.fromkeys(("run", "map run"), "This is a saved run, not a map."),
}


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
    except ImportError:
        raise
    except Exception as error:  # four libraries parse these files, and each has its own ways to fail
        raise GerryError(f"This map is damaged, and cannot be read: {str(error)[:200]}") from error
    if table is not None:
        opened.join(table)
    return opened


def _raw_map(source: Any) -> RawMap:
    if isinstance(source, str) and re.match(r"\w\w+://", source):
        raise GerryError("gerry does not fetch maps from the web. Download the file, and open that.")
    if isinstance(source, str | os.PathLike):
        return _from_parts(archives.from_path(Path(source)))
    if isinstance(source, bytes | bytearray | memoryview):
        archives.check_file(len(source))
        return _from_parts({"": bytes(source)})
    if isinstance(source, Mapping) and all(isinstance(content, bytes) for content in source.values()):
        return _from_bundle(*archives.from_files(source))
    if hasattr(source, "active_geometry_name"):
        return _from_frame(source)
    if hasattr(source, "nodes") and hasattr(source, "is_directed"):
        return graphs.read_graph(source)
    raise GerryError(
        f"A map is a file, a GeoDataFrame, or a networkx or GerryChain graph, not {type(source).__name__}."
    )


def _from_bundle(parts: archives.Parts, notes: list[Note], zipped: bool = False) -> RawMap:
    raw = _from_parts(parts, zipped)
    raw.notes += notes
    raw.neighbour_list = raw.neighbour_list or parts.get(archives.NEIGHBOURS, b"")
    return raw


def _from_parts(parts: archives.Parts, zipped: bool = False) -> RawMap:
    content = parts.get("")
    found = "shapefile" if content is None else kind(content)
    if content is None or found in ("shp", "dbf", "gpkg"):
        from gerry.files.maps import gdal

        if content is None:
            return gdal.read_shapefile(parts)
        return gdal.read_geopackage(content) if found == "gpkg" else gdal.read_shapefile({f".{found}": content})
    if found == "zip" and not zipped:
        return _from_bundle(*archives.from_zip(content), zipped=True)
    if found in ("json", "map json", "grid graph"):
        return _from_json(content)
    if not content.strip():
        raise GerryError("The file is empty.")
    if content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
        raise GerryError(f"This is a web page or XML, such as KML. {_FORMATS}")
    raise GerryError(_NOT_MAPS.get(found, f"This file has no shapes or neighbours that gerry can read. {_FORMATS}"))


def _from_json(content: bytes) -> RawMap:
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeError:
        text = decode(content)
    # Counting marks refuses a huge map before it is parsed. Each vertex has a bracket, and each value a comma.
    features = text.count('"Feature"')
    check_size(features, vertices=text.count("[") - 4 * features)
    limits.MAP_VALUES.check(text.count(",") / 2, "This file")
    try:
        document = json.loads(text, object_hook=geojson.as_shape, strict=False)
    except json.JSONDecodeError as error:
        raise GerryError(
            f"This JSON is damaged or cut short at line {error.lineno:,}, column {error.colno:,}: {error.msg}."
        ) from None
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


def _from_frame(frame: Any) -> RawMap:
    if frame.active_geometry_name not in frame.columns:
        raise GerryError("This GeoDataFrame has no geometry column.")
    check_size(*frame.shape)
    if not frame.columns.is_unique:
        raise GerryError(f"This GeoDataFrame has two columns named {frame.columns[frame.columns.duplicated()][0]}.")
    plain = frame.loc[:, frame.dtypes != "geometry"]
    named = any(name is not None for name in plain.index.names) or plain.index.dtype.kind == "O"
    plain = plain.reset_index(drop=not named or bool({name or "index" for name in plain.index.names} & {*plain}))
    index = str(plain.columns[0]) if len(plain.columns) and plain.columns[0] not in frame.columns else None
    return RawMap(tabulate(plain.to_dict("records"), len(frame)), frame.geometry.to_numpy(), frame.crs, index=index)
