"""Results to and from files. The end of a file's name chooses its format."""

import os
from collections.abc import Callable
from pathlib import Path

from gerry import limits
from gerry.errors import GerryError
from gerry.figures.maps import plot
from gerry.files.exports import shapes_of, write_geojson, write_graph, write_table
from gerry.files.runs import read_run, write_run
from gerry.files.tables import read_file
from gerry.files.writing import write_whole
from gerry.model.problem import Problem
from gerry.search.result import Result

FORMATS: dict[str, Callable[[Result], str]] = {  # the first ending that fits is used
    "run.json": write_run,
    ".csv": lambda result: write_table(result.problem, result.plan),
    ".geojson": lambda result: write_geojson(result.problem, result.plan),
    ".json": lambda result: write_graph(result.problem, result.plan),
    ".html": lambda result: plot(result.problem, result.plan, party=result.party).to_html(default_height="95vh"),
}


def format_of(path: Path, problem: Problem) -> str:
    """A key of FORMATS. The command line asks first, so that a bad name is refused before a search and not after."""
    ending = next((each for each in FORMATS if path.name.lower().endswith(each)), None)
    if ending is None:
        raise GerryError(
            "The name must end in .csv, .geojson, .html (a picture), run.json (the whole run) "
            "or .json (a GerryChain graph)."
        )
    if ending == ".geojson":
        shapes_of(problem)  # raises if there are none
    if not path.parent.is_dir():
        raise GerryError("There is no such folder.")
    return ending


def can_save(result: Result, path: Path) -> bool:
    """Only a run file has anything to say of a result with no plan."""
    return result.plan is not None or format_of(path, result.problem) == "run.json"


def save(result: Result, path: Path) -> None:
    ending = format_of(path, result.problem)
    if not can_save(result, path):
        raise GerryError(f"There is no plan to write to {path}.")
    write_whole(path, FORMATS[ending](result).encode())


def load(path: str | os.PathLike[str]) -> Result:
    """Open a run that `Result.save`, the command line or the dashboard saved.

    Parameters
    ----------
    path : str or path
        A run file, such as "michigan.run.json".

    Returns
    -------
    Result
        With its problem. The plan is checked again, and the proof is taken on trust. A real map comes back without
        its shapes: to draw it, give `result.assignment` to `plot` with a problem made from the map's own file.

    Examples
    --------
    >>> import gerry, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     gerry.solve(gerry.Problem.from_grid([[1, 1, 0]], district_size=3)).save(f"{folder}/small.run.json")
    ...     gerry.load(f"{folder}/small.run.json").seats
    1

    References
    ----------
    The format is gerry's own. docs/formats.md describes it.
    """
    return read_run(read_file(Path(path), limits.MAP_FILE))
