"""Questions about real maps, from a folder with lists of them and the files that they name."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import click

import gerry
from benchmarks.measure import warm_up
from gerry.files.maps.reading import read_map
from gerry.model.rules import RULES, Rules
from tests import known

Case = dict[str, Any]
_open = cache(read_map)


def problem_of(folder: Path, case: Case) -> gerry.Problem:
    units = _open(folder / case["file"]).units(case["population"], case["votes"])
    return gerry.Problem.of(units, Rules(**{name: case[name] for name in RULES if name in case}))


def cases(folder: Path, name: str) -> dict[str, tuple[Case, gerry.Problem]]:
    return {case["name"]: (case, problem_of(folder, case)) for case in known.load(folder.resolve() / name)}


def state(folder: Path, code: str, **rules: Any) -> gerry.Problem:
    """From Dave's Redistricting's zip, on the presidential vote of 2020."""
    columns = {"population": "T_20_CENS.Total", "votes": ("E_20_PRES.Dem", "E_20_PRES.Rep")}
    return problem_of(folder, {"file": f"Geojson_{code}.v06.zip"} | columns | rules)


def run_parts(*parts: Callable[[Path], None]) -> None:
    """A command that takes the folder, and the names of the parts to run: by default, all."""
    named = {part.__name__: part for part in parts}

    @click.command()
    @click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
    @click.argument("names", nargs=-1, type=click.Choice(list(named)))
    def main(folder: Path, names: tuple[str, ...]) -> None:
        warm_up()
        for name in names or named:
            named[name](folder)

    main()
