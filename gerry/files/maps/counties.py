"""A map's counties: a column of its own, or else the start of its Census GEOIDs."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from gerry.errors import GerryError
from gerry.files.maps import columns
from gerry.files.maps.signs import POPULATION
from gerry.model.units import Counties

if TYPE_CHECKING:
    from pandas import DataFrame

COLUMN = "county"
_REGIONS = re.compile("county|cnty|parish|borough|town|city|muni|mcd|region|ward", re.I)
_FIPS = re.compile(r"(0[1-9]|[1-7]\d)\d{3}")  # a state, and a county in it


def with_county(table: "DataFrame", id_column: str) -> "DataFrame":
    if id_column not in table or any(name.lower() == COLUMN for name in table):
        return table
    ids, named = columns.texts(table[id_column]), "geo" in id_column.lower()
    readings = [[columns.SUMMARY_LEVEL.sub("", id)[:5] for id in ids]]
    if table[id_column].dtype.kind in "iuf":  # as numbers, those of the first nine states have lost their zero
        readings.append([f"0{id}"[:5] for id in ids])
    readings = [codes for codes in readings if all(map(_FIPS.fullmatch, set(codes)))]
    if not named:
        readings = [codes for codes in readings if min(map(len, ids)) >= 7 and len({code[:2] for code in codes}) == 1]
    if not readings:
        return table
    # Nearly all counties have odd numbers.
    return table.assign(**{COLUMN: max(readings, key=lambda codes: np.mean([int(code) % 2 for code in set(codes)]))})


def candidates(table: "DataFrame") -> tuple[str, ...]:
    """The columns that are named for a kind of region, and have no gaps."""
    named = (name for name in table if _REGIONS.search(name) and not POPULATION.search(name.lower()))
    return tuple(name for name in named if "" not in columns.texts(table[name]))


def read(table: "DataFrame", column: str | None, ids: Sequence[str]) -> Counties | None:
    """From the named column. By default from `county`, if there is one with no gaps."""
    name = columns.find(table, column) if column else next((name for name in table if name.lower() == COLUMN), None)
    if name is None:
        return None
    if "" in (cells := columns.texts(table[name])):
        if column:
            raise GerryError(f"The column {name} names no county for unit {ids[cells.index('')]}.")
        return None
    names, of_unit = np.unique(cells, return_inverse=True)
    return Counties(name, tuple(names.tolist()), of_unit)
