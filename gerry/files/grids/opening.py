"""Open anything: tell a grid, a plan and a run apart, and say what the work would be afterwards."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Literal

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
from gerry.model.validity import find_faults
from gerry.model.workspace import Workspace
from gerry.search.result import Result

REAL_MAP = "This looks like a real map or a zip, not a grid. Open it on the Real maps page."


@dataclass(frozen=True)
class Opened:
    """One reading of a file. A plan is the workspace's `drawn`; a run's plan is its `found`."""

    kind: Literal["grid", "plan", "run"]
    workspace: Workspace
    notes: tuple[str, ...] = ()
    result: Result | None = None


def open_anything(source: bytes | str, workspace: Workspace) -> tuple[Opened, ...]:
    """The plausible readings, likeliest first: one when there is no doubt. Raises GerryError if there is none."""
    if whole := open_whole(source, workspace):
        return (whole,)
    try:
        grids, refusal = open_grids(source, workspace), None
    except LimitError:
        raise
    except GerryError as error:
        grids, refusal = (), error
    try:
        problem = workspace.problem()
        reading = read_plan(source, problem)
        plan = Opened("plan", workspace.with_drawn(reading.value), reading.notes)
    except GerryError as error:
        if isinstance(refusal, NotVotesError) and len(set(re.findall(r"\w+", as_text(source)))) > 3:
            raise GerryError(f"{refusal} If it is a district map: {error}") from None
        if refusal:
            raise refusal from None
        return grids

    text, drawn = as_text(source), plan.workspace.drawn_plan()
    if grids and text == write_grid(grids[0].workspace.grid, grids[0].workspace.votes_per_cell):
        return grids
    if text == write_plan(drawn, problem):
        return (plan,)
    if not find_faults(problem, drawn):
        return (plan, *grids)
    sizes = Counter(drawn[drawn > 0].tolist()).values()
    near_a_plan = len(sizes) > (2 if grids else 0) and max(sizes) <= problem.district_size + 2
    if refusal is None:
        return (*grids, plan) if near_a_plan else grids
    if not near_a_plan:
        raise refusal
    return (replace(plan, notes=(*plan.notes, f"If it is meant as a grid of voters: {refusal}")),)


def open_whole(source: bytes | str, workspace: Workspace) -> Opened | None:
    """A file that says what it is and brings its own rules, or None for a table."""
    content = source if isinstance(source, bytes) else source.encode(errors="replace")
    if kind(content) != "grid graph" and (is_map(content) or kind(content) == "map run"):
        raise GerryError(REAL_MAP)
    if not re.match(r'\s*\{\s*["}]', text := as_text(source)):
        return None
    record = records.parse(text, "This JSON file is damaged or cut short.")
    if "format" in record:
        result = read_run(text)
        if not result.problem.is_grid:
            raise GerryError(REAL_MAP)
        asked = Workspace.of(result.problem, result.party, result.target)
        found = None if result.plan is None else result.plan.tolist()
        return Opened("run", replace(asked, drawn=workspace.drawn_on(asked.shape), found=found), result=result)
    if is_grid_graph(record):
        return Opened(
            "grid", read_graph(record, workspace), ("The graph gave the grid, the rules and a district map.",)
        )
    unknown = "This JSON file is not a run, a grid, or a graph whose nodes have row, column, A, B and district."
    rules = records.to_record(workspace.question)
    return Opened("grid", records.to_workspace(rules | record if "grid" in record else None, unknown))


def open_grids(source: bytes | str, workspace: Workspace, keep_votes: bool = False) -> tuple[Opened, ...]:
    """A table as a grid, likeliest first. It may set votes per cell, unless `keep_votes` is true."""
    readings = read_voters(source, workspace.votes_per_cell, keep_votes, workspace.periodic)
    return tuple(
        Opened("grid", workspace.with_grid(each.value.grid, votes_per_cell=each.value.most), each.notes)
        for each in readings
    )
