"""A real map's plan from any file that holds one: a table of id and district, a saved run, or an exported graph."""

from gerry.errors import GerryError
from gerry.files.maps import archives, columns
from gerry.files.maps.plans import Assignment, Context, names_plan, read_assignment
from gerry.files.maps.reading import read_map
from gerry.files.sniffing import is_map, kind
from gerry.model.units import Units
from gerry.search.result import Result


def context_of(units: Units, districts: int | None = None) -> Context:
    return Context({} if units.table is None else columns.id_columns(units.table), units.population, districts)


def read_any_plan(source: bytes | Result, units: Units, districts: int | None = None) -> Assignment:
    """`source` is a file's content, or a saved run that has been opened."""
    context, header = context_of(units, districts), ["id", "District"]
    if isinstance(source, Result):
        if source.assignment is None:
            raise GerryError("This run found no plan.")
        rows = [[id, str(district)] for id, district in source.assignment.items()]
    elif not is_map(source) or (kind(source) == "zip" and archives.only_table(source)):
        return read_assignment(source, units.ids, context)
    elif named := [*filter(names_plan, (other := read_map(source)).table)]:
        cells = other.ids(), *(columns.texts(other.table[name]) for name in named)
        header, rows = [other.id_column or "", *named], [[*row] for row in zip(*cells, strict=True)]
    else:
        raise GerryError(
            "This is a map, not a plan for the open one. A plan is a table of each unit's id and district."
        )
    if len(rows) > len(units.ids):
        raise GerryError(f"This plan is for a map of {len(rows):,} units, and the open one has {len(units.ids):,}.")
    return read_assignment([header, *rows], units.ids, context)
