"""The options that state a problem on a real map, and the files that they name."""

from pathlib import Path
from typing import Any

import click
import numpy as np

import gerry
from gerry import limits
from gerry.cli.output import naming
from gerry.files.grids.graphs import could_be_grid_graph
from gerry.files.runs import is_map_run, read_run
from gerry.files.sniffing import is_map
from gerry.model.validity import as_plan

RULES = "districts", "population", "votes", "tolerance", "win_share", "id"
OPTIONS = (
    click.option("--id", metavar="COLUMN", help="For a map: the units' ids."),
    click.option("--win-share", default=0.5, help="For a map: a seat counts above this share of the two-party vote."),
    click.option("--tolerance", default=0.01, help="For a map: how far a district may be from an equal population."),
    click.option("--votes", nargs=2, metavar="COLUMN COLUMN", help="For a map: party A's votes, then party B's."),
    click.option("--population", metavar="COLUMN", help="For a map: the people in each unit."),
    click.option("--districts", type=int, help="For a map: how many districts."),
)


def _start(path: Path, length: int) -> bytes:
    """Nothing for a pipe, which can be read only once."""
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(length)


def holds_map(path: Path, options: dict[str, Any]) -> bool:
    """The graph of a grid is read as that grid, unless a number of districts is given."""
    head = _start(path, 2000)
    return is_map_run(head) or (is_map(path) and (options["districts"] is not None or not could_be_grid_graph(head)))


def _whole(path: Path) -> bytes:
    return _start(path, limits.MAP_FILE.value * limits.MEGABYTE + 1) or path.read_bytes()


def open_map(
    path: Path, given: dict[str, Any], notes: list[str], plan_source: Path | None = None
) -> tuple[gerry.Problem, str, int | None, np.ndarray | None]:
    """The problem, the party, the target, and the plan in the file or the column `plan_source`."""
    from gerry.files.maps.reading import read_map  # loads pandas

    rules: dict[str, Any] = {"districts": None, "tolerance": 0.01, "win_share": 0.5, "party": "A", "seats": None}
    with naming(path):
        if is_map_run(_start(path, 2000)):
            if fixed := given.keys() & {"population", "votes", "id", "adjacency"}:
                raise gerry.GerryError(f"A saved run keeps its columns and neighbours, so --{min(fixed)} cannot apply.")
            run, opened = read_run(_whole(path)), None
            units, rules = run.problem.source, _rules_of(run)
        else:
            opened = read_map(path)
            units = opened.units(*_columns(opened, given, notes), given.get("id"), given.get("adjacency", "rook"))
    assert units is not None
    notes += [f"{path}: {note}" for note in units.notes]
    plan = None
    if plan_source is not None:
        with naming(plan_source):
            plan, lent, more = _plan(plan_source, gerry.Problem.from_units(units, 1), opened)
        rules |= lent if opened else {}
        notes += [f"{plan_source}: {note}" for note in more]
    rules |= given
    if rules["districts"] is None:
        raise gerry.GerryError(f"{path} is a real map, so say how many districts to draw: --districts 14, for one.")
    problem = gerry.Problem.from_units(units, rules["districts"], rules["tolerance"], rules["win_share"])
    return problem, rules["party"], rules["seats"], plan


def _rules_of(run: gerry.Result) -> dict[str, Any]:
    rules = {"districts": run.problem.district_count, "party": run.party, "seats": run.target}
    return rules | {"tolerance": run.problem.tolerance, "win_share": run.problem.win_share}


def _columns(opened: Any, given: dict[str, Any], notes: list[str]) -> tuple[str | None, tuple[str, str]]:
    """Those that were given, and guesses, each with a note, for the others."""
    from gerry.files.maps.guessing import guess

    population, votes = given.get("population"), given.get("votes")
    if population is None and (population := guess(opened).population):
        notes.append(f"The population was taken from the column {population}. Choose another with --population.")
    if votes is None:
        if not (elections := guess(opened).elections):
            raise gerry.GerryError("No two columns look like an election. Name them with --votes COLUMN COLUMN.")
        votes = elections[0].columns
        notes.append(f"Party A is the column {votes[0]}, and B is {votes[1]}. Choose others with --votes.")
    return population, votes


def _plan(source: Path, problem: gerry.Problem, opened: Any) -> tuple[np.ndarray, dict[str, Any], tuple[str, ...]]:
    """The plan, the rules that it implies, and notes."""
    from gerry.files.maps.plan_files import read_any_plan

    if opened is not None and not source.exists():
        try:
            plan, notes = opened.plan(str(source))
        except gerry.GerryError as error:
            raise gerry.GerryError(f"There is no such file. {error}") from None
    elif is_map_run(content := _whole(source)) and (run := read_run(content)).assignment:
        return as_plan(problem, run.assignment), _rules_of(run), ()
    else:
        plan, notes = read_any_plan(content, problem)
    return plan, {"districts": len(np.unique(plan[plan > 0]))}, notes
