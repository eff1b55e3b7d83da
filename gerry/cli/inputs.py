"""The options that state a problem, and the files that they name."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import click
from click.core import ParameterSource

import gerry
from gerry.cli import map_inputs
from gerry.cli.output import naming
from gerry.files.grids.opening import open_grids, open_whole
from gerry.files.grids.plans import read_plan
from gerry.files.tables import read_file
from gerry.model.problem import ADJACENCIES, PARTIES, TIES
from gerry.model.workspace import Workspace

FILE = click.Path(path_type=Path)
_RULES = "district_size", "votes_per_cell", "adjacency", "periodic", "ties", "party", "seats"
_GRID_RULES = "district_size", "votes_per_cell", "periodic", "ties"
_DEFAULTS = Workspace(((0,),))


def problem_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
        click.option("--party", type=click.Choice(PARTIES), default="A", help="The favoured party."),
        click.option("--ties", type=click.Choice(TIES), default="nobody", help="Who wins a tied district."),
        click.option("--periodic/--no-periodic", help="Join opposite sides of the grid."),
        click.option(
            "--adjacency",
            type=click.Choice(ADJACENCIES),
            default="rook",
            help="Neighbours share an edge (rook), an edge or a corner (queen), "
            "or only a corner (diagonal, which the paper calls queen).",
        ),
        click.option("--votes-per-cell", default=1, help="For a grid: voters in each cell (Nv)."),
        click.option("--district-size", default=5, help="For a grid: cells in each district (Nc)."),
        *map_inputs.OPTIONS,
        click.argument("file", type=FILE),
    ):
        command = option(command)
    return command


class Asked(NamedTuple):
    problem: gerry.Problem
    party: str
    seats: int | None


def _given(options: dict[str, Any], is_map: bool) -> dict[str, Any]:
    """Take the problem's options out of a command's. Returns those that were given."""
    source = click.get_current_context().get_parameter_source
    rules = {name: options.pop(name) for name in (*_RULES, *map_inputs.RULES) if name in options}
    given = {name: value for name, value in rules.items() if source(name) is not ParameterSource.DEFAULT}
    for name in given:
        if name in (_GRID_RULES if is_map else map_inputs.RULES):
            kinds = ("a grid", "a real map")[:: 1 if is_map else -1]
            raise gerry.GerryError(
                f"--{name.replace('_', '-')} is for {kinds[0]}, and this file is read as {kinds[1]}."
            )
    return given


def open_problem(options: dict[str, Any], notes: list[str], defaults: Workspace = _DEFAULTS) -> Asked:
    """Take the file and the rules out of a command's options. A flag that was given outranks the file's rule."""
    path = options.pop("file")
    is_map = map_inputs.holds_map(path, options)
    given = _given(options, is_map)
    if is_map:
        return Asked(*map_inputs.open_map(path, given, notes)[:3])
    content = read_file(path)
    workspace = replace(defaults.with_grid(_DEFAULTS.grid), **given)
    with naming(path):
        opened = open_whole(content, workspace) or open_grids(content, workspace, "votes_per_cell" in given)[0]
        workspace = replace(opened.workspace, **given)
    notes += [f"{path}: {note}" for note in opened.notes]
    try:
        return Asked(workspace.problem(), workspace.party, workspace.seats)
    except gerry.GerryError as error:  # how the file was read may be the cause
        raise gerry.GerryError(" ".join([str(error), *notes])) from None


def open_plan(path: Path, options: dict[str, Any], notes: list[str]) -> tuple[gerry.Problem, str, Any]:
    """The problem, the party and the plan. A run or a graph lends its rules to a grid that has none."""
    if map_inputs.holds_map(options["file"], options):
        problem, party, _, plan = map_inputs.open_map(options.pop("file"), _given(options, True), notes, path)
        return problem, party, plan
    content = read_file(path)
    with naming(path):
        whole = open_whole(content, _DEFAULTS)
    problem, party, _ = open_problem(options, notes, whole.workspace if whole else _DEFAULTS)
    with naming(path):
        if whole is None:
            reading = read_plan(content, problem)
            notes += [f"{path}: {note}" for note in reading.notes]
            return problem, party, reading.value
        held = whole.workspace.found if whole.result else whole.workspace.drawn
        if held is None:
            raise gerry.GerryError("This file holds no plan.")
        return problem, party, held
