"""The options that state a problem, and the files that they name."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

import gerry
from gerry.files.opening import open_grids, open_whole
from gerry.files.plans import read_plan
from gerry.files.tables import read_file
from gerry.lesson.workspace import Workspace
from gerry.model.checks import Cells
from gerry.model.problem import ADJACENCIES, PARTIES, TIES

FILE = click.Path(path_type=Path)
_RULES = "district_size", "votes_per_cell", "adjacency", "periodic", "ties", "party", "seats"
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
        click.option("--votes-per-cell", default=1, help="Voters in each cell (Nv)."),
        click.option("--district-size", default=5, help="Cells in each district (Nc)."),
        click.argument("grid", type=FILE),
    ):
        command = option(command)
    return command


def open_problem(
    options: dict[str, Any], notes: list[str], defaults: Workspace = _DEFAULTS
) -> tuple[gerry.Problem, Workspace]:
    """Take the grid and the rules out of a command's options. A flag that was given outranks the file's rule."""
    source = click.get_current_context().get_parameter_source
    rules = {name: options.pop(name) for name in _RULES if name in options}
    given = {name: value for name, value in rules.items() if source(name) is not ParameterSource.DEFAULT}
    content = read_file(path := options.pop("grid"))
    workspace = replace(defaults.with_grid(_DEFAULTS.grid), **given)
    with _naming(path):
        opened = open_whole(content, workspace) or open_grids(content, workspace, "votes_per_cell" in given)[0]
        workspace = replace(opened.workspace, **given)
    notes += [f"{path}: {note}" for note in opened.notes]
    try:
        return workspace.problem(), workspace
    except gerry.GerryError as error:  # how the file was read may be the cause
        raise gerry.GerryError(" ".join([str(error), *notes])) from None


def open_plan(path: Path, options: dict[str, Any], notes: list[str]) -> tuple[gerry.Problem, str, Cells]:
    """The problem, the party and the plan. A run or a graph lends its rules to a grid that has none."""
    content = read_file(path)
    with _naming(path):
        whole = open_whole(content, _DEFAULTS)
    problem, workspace = open_problem(options, notes, whole.workspace if whole else _DEFAULTS)
    with _naming(path):
        if whole is None:
            reading = read_plan(content, problem)
            notes += [f"{path}: {note}" for note in reading.notes]
            return problem, workspace.party, reading.value
        plan = whole.workspace.found if whole.result else whole.workspace.drawn
        if plan is None:
            raise gerry.GerryError("This file holds no plan.")
        return problem, workspace.party, plan


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except gerry.GerryError as error:
        raise gerry.GerryError(f"{path}: {error}") from None
