"""The options that state a problem, and the files that they name."""

from collections.abc import Callable
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import click
import numpy as np
from click.core import ParameterSource

from gerry import limits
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
from gerry.model.metrics import rules_like
from gerry.model.problem import Problem
from gerry.model.rules import CONSTRAINTS, GRID, MAP, PARTIES, RULES, Rules
from gerry.model.units import Units
from gerry.model.workspace import Workspace
from gerry.plurals import count, listed
from gerry.search.result import Result

FILE = click.Path(path_type=Path)
_COLUMNS: dict[str, dict[str, Any]] = {
    "population": {"metavar": "COLUMN", "help": "For a real map: the people in each unit; none uses the votes."},
    "votes": {
        "nargs": 2,
        "multiple": True,
        "metavar": "COLUMN COLUMN",
        "help": "For a real map: party A's votes, then party B's. Repeat it for seats that must win several elections.",
    },
    "counties": {"metavar": "COLUMN", "help": "For a real map: each unit's county. [default: county]"},
    "id": {"metavar": "COLUMN", "help": "For a real map: the units' ids."},
    "table": {"type": FILE, "help": "For a real map: a CSV file or workbook of votes, joined on by id."},
}
_LIKE = "For a real map: take the number of districts, and the limits on splits and cut edges, from this plan."
_EMPTY = Workspace(((0,),))
Settings = dict[str, Any]  # rules, columns, the party and the seats, by the names of their options


class Asked(NamedTuple):
    problem: Problem
    party: str
    seats: int | None
    plan: Any = None


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def problem_options(command: Callable[..., None]) -> Callable[..., None]:
    options = [click.argument("file", type=FILE)]
    for name, rule in RULES.items():
        flag = f"{_flag(name)}/{_flag(f'no_{name}')}" if rule.kind is bool else _flag(name)
        kind = click.Choice(rule.kind) if isinstance(rule.kind, tuple) else rule.kind
        words = rule.help if len(rule.on) > 1 else f"For a {rule.on[0]}: {rule.help[0].lower()}{rule.help[1:]}"
        options.append(click.option(flag, type=kind, default=getattr(Rules, name), help=words))
    options += [click.option(_flag(name), **more) for name, more in _COLUMNS.items()]
    options.append(click.option("--like", type=FILE, metavar="PLAN", help=_LIKE))
    options.append(click.option("--party", type=click.Choice(PARTIES), default="A", help="The favoured party."))
    options.append(click.option("--json", "as_json", is_flag=True, help="Print one JSON object."))
    for option in reversed(options):
        command = option(command)
    return command


def open_problem(options: dict[str, Any], notes: list[str], plan_path: Path | None = None) -> Asked:
    """Take the file and the rules out of a command's options.

    A flag that was given outranks `--like`, then the file's own rule, then that of a run or a graph at `plan_path`.
    """
    path = options.pop("file")
    # The graph of a grid is read as that grid, unless a number of districts is given.
    found = sniffing.kind(path)
    on_map = found == "map run" or sniffing.is_map(path)
    if found == "grid graph":
        on_map = options["districts"] is not None or options["like"] is not None
    given = _given(options, MAP if on_map else GRID)
    lent, held = _open_plan(plan_path, on_map) if plan_path else ({}, None)
    source, settings = (_open_map if on_map else _open_grid)(path, lent, given, notes)
    if like := given.get("like"):
        settings |= _like(like, source, notes) | given
    rules, plan = Rules(**{name: settings[name] for name in RULES if name in settings}), None
    if plan_path:
        with naming(plan_path):
            plan, remarks = _read_plan(held, source, rules)
        notes += [f"{plan_path}: {remark}" for remark in remarks]
        rules = replace(rules, districts=rules.districts or len({*np.ravel(plan).tolist()} - {0, None}) or 1)
    if on_map and rules.districts is None and (state := _state(source)):
        chamber = state.first_chamber
        rules = replace(rules, districts=state.seats(chamber))
        rules = rules if "tolerance" in settings else replace(rules, tolerance=state.rules(chamber).tolerance)
        drawn = f"{rules.districts} districts for {CHAMBER_NAMES[chamber]}, within {100 * rules.tolerance:g}%"
        notes.append(f"This is {state.name}: {drawn}. Choose others with --districts. {state.caveat(chamber)}".strip())
    if on_map and rules.districts is None:
        raise GerryError(f"{path} is a real map, so say how many districts to draw: --districts 14, for one.")
    return Asked(Problem.of(source, rules), settings.get("party", "A"), settings.get("seats"), plan)


def _state(units: Units) -> UsState | None:
    """The state that a map's ids show it to be, if it has enough units for that state's districts."""
    state = state_of(units.ids) or (state_of(units.counties.names) if units.counties else None)
    return state if state and state.seats(state.first_chamber) < len(units.ids) else None


def _given(options: dict[str, Any], kind: str) -> Settings:
    """Take the problem's options out of a command's. Returns those that were given."""
    source = click.get_current_context().get_parameter_source
    taken = {name: options.pop(name) for name in (*RULES, *_COLUMNS, "like", "party", "seats") if name in options}
    given = {name: value for name, value in taken.items() if source(name) is not ParameterSource.DEFAULT}
    for name in given:
        if kind not in (on := RULES[name].on if name in RULES else (MAP,) if name in (*_COLUMNS, "like") else (kind,)):
            raise GerryError(f"{_flag(name)} is for a {on[0]}, and this file is read as a {kind}.")
    return given


def _like(path: Path, units: Units, notes: list[str]) -> Settings:
    held = _open_plan(path, on_map=True)[1]
    with naming(path):
        plan, remarks = _read_plan(held, units, Rules())
        rules = rules_like(units, plan)
    sizes = [count(rules["districts"], "district")]
    unlimited = ""
    for name, constraint in CONSTRAINTS.items():
        if name in rules:
            sizes.append(constraint.amount(rules[name]))
        else:
            unlimited += f" The map has no {constraint.needs}, so {constraint.noun}s are not limited."
    notes += [f"{path}: {remark}" for remark in (*remarks, f"It has {listed(sizes)}.{unlimited}")]
    return rules


def _open_plan(path: Path, on_map: bool) -> tuple[Settings, Any]:
    """The settings that it lends, and what holds the plan: a run, a table of cells, a file's bytes or a column."""
    if on_map and not path.exists():
        return {}, str(path)
    content = read_file(path, limits.MAP_FILE if on_map else limits.UPLOAD)
    with naming(path):
        if on_map and sniffing.kind(content) == "map run":
            run = read_run(content)
            return _settings_of(run) | {"saved": run.problem.source}, run
        if on_map or not (whole := open_whole(content, _EMPTY)):
            return {}, content
        return _settings_of(whole.workspace), whole.workspace.found if whole.result else whole.workspace.drawn


def _read_plan(held: Any, source: Any, rules: Rules) -> tuple[Any, tuple[str, ...]]:
    if not isinstance(source, Units):
        if held is None:
            raise GerryError("This file holds no plan.")
        return read_plan(held, Problem.of(source, rules)) if isinstance(held, bytes) else (held, ())
    if not isinstance(held, str):
        plan = read_any_plan(held, source, rules.districts)
    elif source.table is None:
        raise GerryError("There is no such file.")
    else:
        try:
            plan = column_plan(source.table, source.ids, held, Context({}, source.population, rules.districts))
        except GerryError as error:
            raise GerryError(f"There is no such file. {error}") from None
    return plan.labels, plan.notes


def _settings_of(saved: Workspace | Result) -> Settings:
    if isinstance(saved, Workspace):
        return saved.on(GRID) | {"party": saved.party, "seats": saved.seats}
    return saved.problem.rules.on(MAP) | {"party": saved.party, "seats": saved.target}


def _open_grid(path: Path, lent: Settings, given: Settings, notes: list[str]) -> tuple[Any, Settings]:
    content, workspace = read_file(path), replace(_EMPTY, **lent | given)
    with naming(path):
        opened = open_whole(content, workspace) or open_grids(content, workspace, "votes_per_cell" in given)[0]
        workspace = replace(opened.workspace, **given)
    notes += [f"{path}: {note}" for note in opened.notes]
    try:
        workspace.problem()
    except GerryError as error:  # how the file was read may be the cause
        raise GerryError(" ".join([str(error), *notes])) from None
    return workspace.grid, _settings_of(workspace)


def _open_map(path: Path, lent: Settings, given: Settings, notes: list[str]) -> tuple[Any, Settings]:
    settings = lent | given
    with naming(path):
        if sniffing.kind(path) != "map run":
            units: Units | None = _units(read_map(path, settings.get("table")), settings, notes)
        elif fixed := given.keys() & {*_COLUMNS, "adjacency"}:
            raise GerryError(f"A saved run keeps its columns and neighbours, so --{min(fixed)} cannot apply.")
        else:
            run = read_run(read_file(path, limits.MAP_FILE))
            units, settings = run.problem.source, _settings_of(run) | given
    notes += [f"{path}: {note}" for note in units.told()] if units else []
    return units, settings


def _units(opened: MapFile, settings: Settings, notes: list[str]) -> Units:
    """From the columns that were given, or else those of a saved run, or else guesses, each with a note."""
    population, votes = settings.get("population"), settings.get("votes")
    counties, saved = settings.get("counties"), settings.get("saved")
    if saved and {*chain(*saved.elections), saved.population_column} <= {*opened.table, None}:
        population, votes = population or saved.population_column or "none", votes or list(saved.elections)
    if saved and saved.counties and saved.counties.column in opened.table:
        counties = counties or saved.counties.column
    if not (population and votes):
        guessed = guess(opened)
        if votes is None and guessed.votes_doubt:
            elsewhere = "If the votes are in a table of their own, add --table FILE."
            advice = "Name the two parties' columns with --votes COLUMN COLUMN."
            raise GerryError(f"{guessed.votes_doubt} {guessed.likely} {advice} {elsewhere}")
        if population is None and guessed.population_doubt:
            advice = "Choose a column with --population."
            raise GerryError(f"{guessed.population_doubt} {guessed.likely} {advice}")
        if population is None and (population := guessed.population):
            notes.append(f"The population was taken from the column {population}. Choose another with --population.")
        if votes is None:
            votes = guessed.elections[0].columns
            notes.append(f"Party A is the column {votes[0]}, and B is {votes[1]}. Choose others with --votes.")
    population = None if population == "none" and "none" not in opened.table else population
    return opened.units(population, votes, settings.get("id"), settings.get("adjacency", "rook"), counties)
