"""From a command's files and flags to the problem that they state, and the plan to score."""

from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gerry import limits
from gerry.cli.options import COLUMN_OPTIONS, Settings, take_given
from gerry.cli.output import naming
from gerry.errors import GerryError
from gerry.files import sniffing
from gerry.files.grids.opening import open_grids, open_whole
from gerry.files.grids.plans import read_plan
from gerry.files.maps.guessing import guess
from gerry.files.maps.mapfile import MapFile
from gerry.files.maps.plan_files import read_any_plan
from gerry.files.maps.plans import Context, column_plan
from gerry.files.maps.reading import read_map
from gerry.files.maps.states import CHAMBER_NAMES, UsState, state_of
from gerry.files.runs import read_run
from gerry.files.tables import read_file
from gerry.model.checks import Cells
from gerry.model.metrics import rules_like
from gerry.model.problem import Problem
from gerry.model.rules import CONSTRAINTS, GRID, MAP, RULES, Rules
from gerry.model.units import Units
from gerry.model.workspace import Workspace
from gerry.plurals import count, listed, plural
from gerry.search.result import Result

_EMPTY = Workspace(((0,),))
NO_POPULATION = "none"  # as the value of --population, it lets the votes stand in


class Asked(NamedTuple):
    problem: Problem
    party: str
    seats: int | None
    plan: Any = None


@dataclass(frozen=True)
class _PlanFile:
    """A plan that has been opened, but cannot be read until its map is known."""

    path: Path
    content: Result | Cells | bytes | str | None  # a saved run, a grid's plan, a table's bytes, or a column's name
    settings: Settings = field(default_factory=dict)  # those that it was made under, if it says


def open_problem(options: dict[str, Any], notes: list[str], plan_path: Path | None = None) -> Asked:
    """Take the file and the rules out of a command's options. What the user should know is added to `notes`.

    A flag that was given outranks `--like`, then the file's own rule, then that of a run or a graph at `plan_path`.
    """
    path = options.pop("file")
    on_map = _is_map(path, options)
    given = take_given(options, MAP if on_map else GRID)
    plan_file = _open_plan(plan_path, on_map=on_map) if plan_path else None
    from_plan = plan_file.settings if plan_file else {}

    source: Units | Cells
    if on_map:
        source, settings = _open_map(path, from_plan, given, notes)
        if "like" in given:
            settings |= _like(given["like"], source, notes) | given
    else:
        source, settings = _open_grid(path, from_plan, given, notes)
    rules = Rules(**{name: settings[name] for name in RULES if name in settings})

    plan = None
    if plan_file:
        plan = _read_plan(plan_file, source, rules, notes)
        districts_in_plan = len(set(np.ravel(plan).tolist()) - {0, None})
        rules = replace(rules, districts=rules.districts or max(districts_in_plan, 1))
    if isinstance(source, Units) and rules.districts is None:
        state = _state(source)
        if state is None:
            raise GerryError(f"{path} is a real map, so say how many districts to draw: --districts 14, for one.")
        rules = _state_rules(state, rules, notes, keep_tolerance="tolerance" in settings)
    problem = Problem.of(source, rules)
    return Asked(problem, party=settings.get("party", "A"), seats=settings.get("seats"), plan=plan)


def _is_map(path: Path, options: dict[str, Any]) -> bool:
    kind = sniffing.kind(path)
    if kind == "grid graph":  # it is read as its grid, unless it is given a number of districts
        return options["districts"] is not None or options["like"] is not None
    return kind == "map run" or sniffing.is_map(path)


def _state(units: Units) -> UsState | None:
    """The state that a map's ids show it to be, if it has enough units for that state's districts."""
    state = state_of(units.ids)
    if state is None and units.counties:
        state = state_of(units.counties.names)
    if state is None or state.seats(state.first_chamber) >= len(units.ids):
        return None
    return state


def _state_rules(state: UsState, rules: Rules, notes: list[str], *, keep_tolerance: bool) -> Rules:
    """With the number of districts of the state's first chamber."""
    chamber = state.first_chamber
    tolerance = rules.tolerance if keep_tolerance else state.rules(chamber).tolerance
    districts = state.seats(chamber)
    drawn = f"{districts} districts for {CHAMBER_NAMES[chamber]}, within {100 * tolerance:g}%"
    notes.append(f"This is {state.name}: {drawn}. Choose others with --districts. {state.caveat(chamber)}".strip())
    return replace(rules, districts=districts, tolerance=tolerance)


def _like(path: Path, units: Units, notes: list[str]) -> Settings:
    """The rules that `--like` takes from a plan."""
    plan = _read_plan(_open_plan(path, on_map=True), units, Rules(), notes)
    with naming(path):
        rules = rules_like(units, plan)
    sizes = [count(rules["districts"], "district")]
    unlimited = ""
    for name, constraint in CONSTRAINTS.items():
        if name in rules:
            sizes.append(constraint.amount(rules[name]))
        else:
            unlimited += f" The map has no {constraint.needs}, so {plural(constraint.noun)} are not limited."
    notes.append(f"{path}: It has {listed(sizes)}.{unlimited}")
    return rules


def _open_plan(path: Path, *, on_map: bool) -> _PlanFile:
    if on_map and not path.exists():
        return _PlanFile(path, content=str(path))  # it may name a column of the map
    content = read_file(path, limits.MAP_FILE if on_map else limits.UPLOAD)
    with naming(path):
        if on_map and sniffing.kind(content) == "map run":
            run = read_run(content)
            return _PlanFile(path, run, _settings_of(run) | {"saved": run.problem.source})
        saved = None if on_map else open_whole(content, _EMPTY)
    if saved is None:
        return _PlanFile(path, content)
    plan = saved.workspace.found if saved.result else saved.workspace.drawn
    return _PlanFile(path, plan, _settings_of(saved.workspace))


def _read_plan(file: _PlanFile, source: Units | Cells, rules: Rules, notes: list[str]) -> Any:
    with naming(file.path):
        if isinstance(source, Units):
            plan, remarks = _map_plan(file.content, source, rules.districts)
        elif isinstance(file.content, bytes):
            plan, remarks = read_plan(file.content, Problem.of(source, rules))
        elif file.content is None:
            raise GerryError("This file holds no plan.")
        else:
            return file.content
    notes += [f"{file.path}: {remark}" for remark in remarks]
    return plan


def _map_plan(content: Any, units: Units, districts: int | None) -> tuple[Any, tuple[str, ...]]:
    """The plan in a file or in a column of the map, and the notes on how it was read."""
    names_a_column = isinstance(content, str)
    if not names_a_column:
        plan = read_any_plan(content, units, districts)
        return plan.labels, plan.notes
    if units.table is None:
        raise GerryError("There is no such file.")
    try:
        plan = column_plan(units.table, units.ids, content, Context({}, units.population, districts))
    except GerryError as error:
        raise GerryError(f"There is no such file. {error}") from None
    return plan.labels, plan.notes


def _settings_of(saved: Workspace | Result) -> Settings:
    if isinstance(saved, Workspace):
        return saved.on(GRID) | {"party": saved.party, "seats": saved.seats}
    return saved.problem.rules.on(MAP) | {"party": saved.party, "seats": saved.target}


def _open_grid(path: Path, from_plan: Settings, given: Settings, notes: list[str]) -> tuple[Cells, Settings]:
    content = read_file(path)
    settings = from_plan | given
    workspace = replace(_EMPTY, **settings)
    with naming(path):
        opened = open_whole(content, workspace)
        if opened is None:
            knows_votes_per_cell = "votes_per_cell" in given
            opened = open_grids(content, workspace, knows_votes_per_cell)[0]
        workspace = replace(opened.workspace, **given)
    notes += [f"{path}: {note}" for note in opened.notes]
    try:
        workspace.problem()
    except GerryError as error:  # how the file was read may be the cause
        raise GerryError(" ".join([str(error), *notes])) from None
    return workspace.grid, _settings_of(workspace)


def _open_map(path: Path, from_plan: Settings, given: Settings, notes: list[str]) -> tuple[Units, Settings]:
    with naming(path):
        if sniffing.kind(path) == "map run":
            units, settings = _open_map_run(path, given)
        else:
            settings = from_plan | given
            units = _units(read_map(path, settings.get("table")), settings, notes)
    notes += [f"{path}: {note}" for note in units.told()]
    return units, settings


def _open_map_run(path: Path, given: Settings) -> tuple[Units, Settings]:
    fixed = given.keys() & {*COLUMN_OPTIONS, "adjacency"}
    if fixed:
        raise GerryError(f"A saved run keeps its columns and neighbours, so --{min(fixed)} cannot apply.")
    run = read_run(read_file(path, limits.MAP_FILE))
    if run.problem.source is None:
        raise GerryError("This run is of a grid, and not of a real map.")
    return run.problem.source, _settings_of(run) | given


def _units(opened: MapFile, settings: Settings, notes: list[str]) -> Units:
    """From the columns that were given, or else those of a saved run, or else guesses, each with a note."""
    columns = _saved_columns(opened, settings.get("saved")) | settings
    population = columns.get("population")
    votes = columns.get("votes")
    if not (population and votes):
        population, votes = _guess_the_rest(opened, population, votes, notes)
    if population == NO_POPULATION and NO_POPULATION not in opened.table:
        population = None
    adjacency = settings.get("adjacency", "rook")
    return opened.units(population, votes, id=settings.get("id"), adjacency=adjacency, county=columns.get("counties"))


def _saved_columns(opened: MapFile, saved: Units | None) -> Settings:
    """The columns that a saved run was made with, where this map has them."""
    if saved is None:
        return {}
    columns: Settings = {}
    used = {*chain(*saved.elections), saved.population_column} - {None}
    if used <= set(opened.table):
        columns["population"] = saved.population_column or NO_POPULATION
        columns["votes"] = list(saved.elections)
    if saved.counties and saved.counties.column in opened.table:
        columns["counties"] = saved.counties.column
    return columns


def _guess_the_rest(opened: MapFile, population: str | None, votes: Any, notes: list[str]) -> tuple[str | None, Any]:
    """Guess the population's column and the votes', where they are None. A doubtful guess is an error."""
    guessed = guess(opened)
    if votes is None and guessed.votes_doubt:
        advice = "Name the two parties' columns with --votes COLUMN COLUMN."
        elsewhere = "If the votes are in a table of their own, add --table FILE."
        raise GerryError(f"{guessed.votes_doubt} {guessed.likely} {advice} {elsewhere}")
    if population is None and guessed.population_doubt:
        raise GerryError(f"{guessed.population_doubt} {guessed.likely} Choose a column with --population.")
    if population is None and guessed.population:
        population = guessed.population
        notes.append(f"The population was taken from the column {population}. Choose another with --population.")
    if votes is None:
        votes = guessed.elections[0].columns
        notes.append(f"Party A is the column {votes[0]}, and B is {votes[1]}. Choose others with --votes.")
    return population, votes
