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

COLUMN = "county"  # the one that is read by default, in any capitals
_REGION_NAME = re.compile("county|cnty|parish|borough|town|city|muni|mcd|region|ward", re.I)  # as in COUNTYFP20
_COUNTY_CODE = re.compile(r"(0[1-9]|[1-7]\d)\d{3}")  # 27001: the FIPS codes of a state, and of a county in it
_STATE_DIGITS = 2
_COUNTY_DIGITS = 5  # with those of the state
_SHORTEST_UNNAMED_GEOID = 7  # a shorter id too easily begins like a county's code by chance


def with_county(table: "DataFrame", id_column: str) -> "DataFrame":
    """The table with a column of counties added, if it has none and its ids are Census GEOIDs."""
    if id_column not in table or _default_column(table) is not None:
        return table
    ids = columns.texts(table[id_column])
    readings = [[columns.SUMMARY_LEVEL.sub("", id)[:_COUNTY_DIGITS] for id in ids]]
    if columns.is_numeric(table[id_column]):  # as numbers, those of the first nine states have lost their zero
        readings.append([f"0{id}"[:_COUNTY_DIGITS] for id in ids])

    named_as_geoid = "geo" in id_column.lower()
    possible = [codes for codes in readings if _could_be_counties(codes, ids, named_as_geoid)]
    if not possible:
        return table
    # Nearly all counties have odd numbers, which tells the right reading from one that is a digit out.
    return table.assign(**{COLUMN: max(possible, key=_share_odd)})


def _could_be_counties(codes: list[str], ids: Sequence[str], named_as_geoid: bool) -> bool:
    """Whether the `codes` that begin the ids are counties. Ids that are not named as GEOIDs need more proof."""
    if not all(_COUNTY_CODE.fullmatch(code) for code in set(codes)):
        return False
    if named_as_geoid:
        return True
    states = {code[:_STATE_DIGITS] for code in codes}
    return len(states) == 1 and all(len(id) >= _SHORTEST_UNNAMED_GEOID for id in ids)


def _share_odd(codes: list[str]) -> float:
    return float(np.mean([int(code) % 2 for code in set(codes)]))


def _default_column(table: "DataFrame") -> str | None:
    return next((name for name in table if name.lower() == COLUMN), None)


def candidates(table: "DataFrame") -> tuple[str, ...]:
    """The columns that are named for a kind of region, and have no gaps."""
    named = [name for name in table if _REGION_NAME.search(name) and not POPULATION.search(name.lower())]
    return tuple(name for name in named if "" not in columns.texts(table[name]))


def read(table: "DataFrame", column: str | None, ids: Sequence[str]) -> Counties | None:
    """Each unit's county, from the named column. By default it is from `county`, if there is one with no gaps."""
    name = columns.find(table, column) if column else _default_column(table)
    if name is None:
        return None
    cells = columns.texts(table[name])
    if "" in cells:
        if column:
            raise GerryError(f"The column {name} names no county for unit {ids[cells.index('')]}.")
        return None
    names, of_unit = np.unique(cells, return_inverse=True)
    return Counties(column=name, names=tuple(names.tolist()), of_unit=of_unit)
