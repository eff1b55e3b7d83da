"""A real map's plan from any file that holds one: a table of id and district, a saved run, or an exported graph."""

from gerry.errors import GerryError
from gerry.files.maps import archives, columns
from gerry.files.maps.cells import Rows
from gerry.files.maps.plan_headings import names_plan
from gerry.files.maps.plans import Assignment, Context, read_assignment
from gerry.files.maps.reading import read_map
from gerry.files.sniffing import is_map, kind
from gerry.model.units import Units
from gerry.search.result import Result


def read_any_plan(source: bytes | Result, units: Units, districts: int | None = None) -> Assignment:
    """The plan for these units. `source` is a file's content, or a saved run that has been opened."""
    other_ids = {} if units.table is None else columns.id_columns(units.table)
    context = Context(others=other_ids, people=units.population, districts=districts)
    if isinstance(source, Result):
        rows = _rows_of_run(source)
    elif _is_table(source):
        return read_assignment(source, units.ids, context)
    else:
        rows = _rows_of_map(source)

    units_in_plan = len(rows) - 1  # less the header
    if units_in_plan > len(units.ids):
        raise GerryError(f"This plan is for a map of {units_in_plan:,} units, and the open one has {len(units.ids):,}.")
    return read_assignment(rows, units.ids, context)


def _is_table(content: bytes) -> bool:
    if kind(content) == "zip":
        return bool(archives.only_table(content))
    return not is_map(content)


def _rows_of_run(run: Result) -> Rows:
    if run.assignment is None:
        raise GerryError("This run found no plan.")
    body = [[id, str(district)] for id, district in run.assignment.items()]
    return [["id", "District"], *body]


def _rows_of_map(content: bytes) -> Rows:
    """A table of another map's ids, and of those of its columns that are headed as plans."""
    other = read_map(content)
    plan_columns = [name for name in other.table if names_plan(name)]
    if not plan_columns:
        raise GerryError(
            "This is a map, not a plan for the open one. A plan is a table of each unit's id and district."
        )
    header = [other.id_column or "", *plan_columns]
    ids = other.ids()
    plans = [columns.texts(other.table[name]) for name in plan_columns]
    body = [list(row) for row in zip(ids, *plans, strict=True)]
    return [header, *body]
