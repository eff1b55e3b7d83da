"""A real map's plan from any file that holds one: a table of id and district, a saved run, or an exported graph."""

from gerry.errors import GerryError
from gerry.files.maps.plans import Assignment, read_assignment
from gerry.files.maps.reading import read_map
from gerry.files.sniffing import is_map
from gerry.model.problem import Problem
from gerry.model.validity import as_plan
from gerry.search.result import Result


def read_any_plan(source: bytes | Result, problem: Problem) -> Assignment:
    """`source` is a file's content, or a saved run that has been opened."""
    if isinstance(source, Result):
        if source.assignment is None:
            raise GerryError("This run found no plan.")
        return Assignment(as_plan(problem, source.assignment), ())
    if not is_map(source):
        return read_assignment(source, problem.units)
    other = read_map(source)
    if "district" not in other.table or not set(other.ids()) <= set(problem.units):
        raise GerryError(
            "This is a map, not a plan for the open one. A plan is a table of each unit's id and district."
        )
    plan, notes = other.plan("district")
    return Assignment(as_plan(problem, dict(zip(other.ids(), plan.tolist(), strict=True))), notes)
