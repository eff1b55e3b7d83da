"""The one call to GDAL. It is given only a checked copy, in a folder of its own, with nothing left to follow."""

import warnings
from pathlib import Path
from typing import Any

import pandas
import pyogrio
import shapely

from gerry.errors import GerryError
from gerry.files.maps.raw_map import RawMap, distinct_names


def read(path: Path | str, key_column: str = "", **options: Any) -> RawMap:
    """A layer's table and shapes, with no coordinate system. `options` are those of `pyogrio.raw.read`.

    GDAL keeps a table's primary key apart from its columns. It is put back as the first, if `key_column` names it.
    """
    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL's, on faults that get notes of their own
            metadata, keys, shapes, values = pyogrio.raw.read(
                path, force_2d=True, datetime_as_string=True, return_fids=True, **options
            )
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError):
        raise GerryError("The map's file is damaged: its table of shapes cannot be read.") from None
    if shapes is None:
        raise GerryError("This map has no shapes, so its units have no neighbours.")

    names = list(metadata["fields"])
    columns = list(values)
    if key_column:
        names.insert(0, key_column)
        columns.insert(0, keys)
    names, notes = distinct_names(names)
    table = pandas.DataFrame(dict(zip(names, columns, strict=True)), index=range(len(shapes)))
    return RawMap(table, shapes=shapely.from_wkb(shapes, on_invalid="fix"), notes=notes)
