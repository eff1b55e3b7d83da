"""Results to and from files. The end of a file's name chooses its format."""

from collections.abc import Callable

from gerry.errors import GerryError
from gerry.files.exports import shapes_of, write_geojson, write_graph, write_table
from gerry.files.runs import write_run
from gerry.model.problem import Problem
from gerry.search.result import Result


def writer_for(name: str, problem: Problem) -> Callable[[Result], str]:
    """By the end of a file's name. It is refused now, and not after a search, if it cannot be written."""
    name = name.lower()
    if name.endswith("run.json"):
        return write_run
    for ending, write in ((".csv", write_table), (".geojson", write_geojson), (".json", write_graph)):
        if name.endswith(ending):
            if write is write_geojson:
                shapes_of(problem)
            return lambda result: write(problem, result.plan)
    raise GerryError("The name must end in .csv, .geojson, run.json (the whole run) or .json (a GerryChain graph).")
