"""Open anything: tell a grid, a plan and a run apart, and say what the work would be afterwards."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any, Literal

from gerry.errors import GerryError, LimitError
from gerry.files import records
from gerry.files.exports import write_plan
from gerry.files.grids.graphs import is_grid_graph, read_graph
from gerry.files.grids.plans import read_plan
from gerry.files.grids.symbols import NotVotesError
from gerry.files.grids.voters import read_voters, write_grid
from gerry.files.runs import read_run
from gerry.files.sniffing import is_map, kind
from gerry.files.tables import as_text
from gerry.model.problem import Problem
from gerry.model.validity import find_faults
from gerry.model.workspace import Workspace
from gerry.search.result import Result

_REAL_MAP = "This looks like a real map or a zip, not a grid. Open it on the Real maps page."
_UNKNOWN_JSON = "This JSON file is not a run, a grid, or a graph whose nodes have row, column, A, B and district."
_JSON_OBJECT = re.compile(r'\s*\{\s*["}]')
_MOST_WORDS_IN_A_GRID = 3  # two parties and a slip: a table with more different ones may be a plan
_SPARE_CELLS = 2  # by which a district may be too large, in a table that still looks like a plan


@dataclass(frozen=True)
class Opened:
    """One reading of a file. A plan is the workspace's `drawn`; a run's plan is its `found`."""

    kind: Literal["grid", "plan", "run"]
    workspace: Workspace
    notes: tuple[str, ...] = ()
    result: Result | None = None

    def fits(self, workspace: Workspace) -> bool:
        """Whether it leaves that grid and its rules as they are."""
        return self.workspace.question == workspace.question


def open_anything(source: bytes | str, workspace: Workspace) -> tuple[Opened, ...]:
    """The plausible readings, likeliest first: one when there is no doubt. Raises GerryError if there is none."""
    whole = open_whole(source, workspace)
    if whole:
        return (whole,)

    grids: tuple[Opened, ...] = ()
    grid_error = None
    try:
        grids = open_grids(source, workspace)
    except LimitError:
        raise
    except GerryError as error:
        grid_error = error

    try:
        problem = workspace.problem()
        reading = read_plan(source, problem)
        plan = Opened("plan", workspace.with_drawn(reading.value), reading.notes)
    except GerryError as plan_error:
        if grid_error is None:
            return grids
        raise _neither_grid_nor_plan(source, grid_error, plan_error) from None

    if grid_error is None:
        return _rank_readings(source, grids, plan, problem)
    return (_plan_despite(grid_error, source, plan, problem),)


def open_beside(source: bytes | str, challenge: Workspace, own: Workspace) -> tuple[Opened, ...]:
    """The readings while a challenge is open. Any that would change its grid or its rules is read against `own`."""
    readings = open_anything(source, challenge)
    fitting = tuple(reading for reading in readings if reading.fits(challenge))
    if len(fitting) == len(readings):
        return readings
    whole = open_whole(source, own)
    for_own = (whole,) if whole else open_grids(source, own)
    if readings[0].fits(challenge):  # the likeliest reading stays first
        return (*fitting, *for_own)
    return (*for_own, *fitting)


def _neither_grid_nor_plan(source: bytes | str, grid_error: GerryError, plan_error: GerryError) -> GerryError:
    """The grid's error, and the plan's too if the table may have been meant as one."""
    if isinstance(grid_error, NotVotesError):
        words = set(re.findall(r"\w+", as_text(source)))
        if len(words) > _MOST_WORDS_IN_A_GRID:
            return GerryError(f"{grid_error} If it is a district map: {plan_error}")
    return grid_error


def _rank_readings(
    source: bytes | str, grids: tuple[Opened, ...], plan: Opened, problem: Problem
) -> tuple[Opened, ...]:
    """For a table that can be read both ways. A file that gerry wrote leaves no doubt."""
    text = as_text(source)
    likeliest = grids[0].workspace
    if text == write_grid(likeliest.grid, likeliest.votes_per_cell):
        return grids
    drawn = plan.workspace.drawn_plan()
    if text == write_plan(drawn, problem):
        return (plan,)
    if not find_faults(problem, drawn):
        return (plan, *grids)
    if _is_nearly_a_plan(plan, problem, least_districts=3):  # two labels are more likely two parties
        return (*grids, plan)
    return grids


def _plan_despite(grid_error: GerryError, source: bytes | str, plan: Opened, problem: Problem) -> Opened:
    """For a table that can be read only as a plan. If it is a poor one, it is more likely a grid with a slip."""
    drawn = plan.workspace.drawn_plan()
    if as_text(source) == write_plan(drawn, problem) or not find_faults(problem, drawn):
        return plan
    if not _is_nearly_a_plan(plan, problem, least_districts=1):
        raise grid_error
    return replace(plan, notes=(*plan.notes, f"If it is meant as a grid of voters: {grid_error}"))


def _is_nearly_a_plan(plan: Opened, problem: Problem, least_districts: int) -> bool:
    drawn = plan.workspace.drawn_plan()
    sizes = Counter(drawn[drawn > 0].tolist()).values()
    return len(sizes) >= least_districts and max(sizes) <= problem.district_size + _SPARE_CELLS


def open_whole(source: bytes | str, workspace: Workspace) -> Opened | None:
    """A file that says what it is and brings its own rules, or None for a table."""
    if _is_real_map(source):
        raise GerryError(_REAL_MAP)
    text = as_text(source)
    if not _JSON_OBJECT.match(text):
        return None
    record = records.parse(text, "This JSON file is damaged or cut short.")
    if "format" in record:
        return _open_run(text, workspace)
    if is_grid_graph(record):
        note = "The graph gave the grid, the rules and a district map."
        return Opened("grid", read_graph(record, workspace), notes=(note,))
    return _open_record(record, workspace)


def _is_real_map(source: bytes | str) -> bool:
    content = source if isinstance(source, bytes) else source.encode(errors="replace")
    found = kind(content)
    if found == "grid graph":  # which can be opened as either
        return False
    return found == "map run" or is_map(content)


def _open_run(text: str, workspace: Workspace) -> Opened:
    """The run's grid and rules replace the workspace's, and what the user has drawn stays."""
    result = read_run(text)
    if not result.problem.is_grid:
        raise GerryError(_REAL_MAP)
    question = Workspace.of(result.problem, result.party, result.target)
    found = None if result.plan is None else result.plan.tolist()
    opened = replace(question, drawn=workspace.drawn_on(question.shape), found=found)
    return Opened("run", opened, result=result)


def _open_record(record: dict[str, Any], workspace: Workspace) -> Opened:
    """JSON such as {"grid": [[1, 0]], "district_size": 2}. The rules that it leaves out stay as they are."""
    if "grid" not in record:
        raise GerryError(_UNKNOWN_JSON)
    current = records.to_record(workspace.question)
    return Opened("grid", records.to_workspace(current | record, _UNKNOWN_JSON))


def open_grids(source: bytes | str, workspace: Workspace, keep_votes: bool = False) -> tuple[Opened, ...]:
    """A table as a grid, likeliest first. It may set votes per cell, unless `keep_votes` is true."""
    readings = read_voters(source, workspace.votes_per_cell, keep_votes=keep_votes, periodic=workspace.periodic)
    return tuple(
        Opened("grid", workspace.with_grid(voters.grid, votes_per_cell=voters.votes_per_cell), notes)
        for voters, notes in readings
    )
