"""The options that state a problem, and the files that they name."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

import gerry
from gerry.files.frames import Reading, Value
from gerry.files.grids import read_grid
from gerry.files.tables import read_file
from gerry.model.problem import ADJACENCIES, PARTIES, TIES

FILE = click.Path(path_type=Path)


def problem_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
        click.option("--party", type=click.Choice(PARTIES), default="A", help="The favoured party."),
        click.option("--ties", type=click.Choice(TIES), default="nobody", help="Who wins a tied district."),
        click.option("--periodic", is_flag=True, help="Join opposite sides of the grid."),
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


def load(path: Path, read: Callable[[bytes], Reading[Value]], notes: list[str]) -> Value:
    content = read_file(path)
    try:
        reading = read(content)
    except gerry.GerryError as error:
        raise gerry.GerryError(f"{path}: {error}") from None
    notes += [f"{path}: {note}" for note in reading.notes]
    return reading.value


def open_problem(options: dict[str, Any], notes: list[str]) -> gerry.Problem:
    """Take the grid and the rules out of a command's options."""
    names = "district_size", "votes_per_cell", "adjacency", "periodic", "ties"
    rules = {name: options.pop(name) for name in names}
    grid = load(options.pop("grid"), lambda content: read_grid(content, rules["votes_per_cell"]), notes)
    try:
        return gerry.Problem.from_grid(grid, **rules)
    except gerry.GerryError as error:  # how the file was read may be the cause
        raise gerry.GerryError(" ".join([str(error), *notes])) from None
