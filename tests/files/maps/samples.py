"""Small maps, and the files that hold them."""

import io
import zipfile

import geopandas
import shapely

from gerry.files.maps.mapfile import MapFile
from gerry.files.maps.reading import read_map
from gerry.model.units import Units


def frame(shapes, crs="EPSG:32615", **columns):
    count = len(shapes)
    table = {"id": [f"{unit:02}" for unit in range(count)], "TOTPOP": 10, "DEM": 4, "REP": 3} | columns
    return geopandas.GeoDataFrame(table, geometry=list(shapes), crs=crs)


def squares(rows, columns, side=1000):
    return [
        shapely.box(c * side, r * side, (c + 1) * side, (r + 1) * side) for r in range(rows) for c in range(columns)
    ]


def units(source, **options):
    return read_map(source).units("TOTPOP", ("DEM", "REP"), **options)


def noted(result, *words):
    result = result.units("TOTPOP", ("DEM", "REP")) if isinstance(result, MapFile) else result
    sentences = result.told() if isinstance(result, Units) else result.notes
    return any(all(word in sentence for word in words) for sentence in sentences)


def shapefile(table, folder):
    table.to_file(folder / "m.shp")
    return {path.name: path.read_bytes() for path in folder.glob("m.*")}


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()
