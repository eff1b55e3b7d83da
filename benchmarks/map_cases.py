"""Questions about real maps, from a folder that holds lists of them and the map files that they name."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import click

import gerry
from benchmarks.measure import warm_up
from gerry.files.maps.reading import read_map
from gerry.model.rules import RULES, Rules
from tests import known

_read_map_once = cache(read_map)


class MapCase(NamedTuple):
    """One question."""

    record: dict[str, Any]  # its line of the list: the map file, columns, rules, party and what is known of the answer
    problem: gerry.Problem

    @property
    def party(self) -> str:
        return self.record["party"]


def _problem_of(folder: Path, record: dict[str, Any]) -> gerry.Problem:
    mapfile = _read_map_once(folder / record["file"])
    units = mapfile.units(record["population"], record["votes"])
    rules = {name: record[name] for name in RULES if name in record}
    return gerry.Problem.of(units, Rules(**rules))


def load_cases(folder: Path, file: str) -> dict[str, MapCase]:
    """The questions in one of the folder's lists, by name."""
    records = known.load(folder.resolve() / file)
    return {record["name"]: MapCase(record, _problem_of(folder, record)) for record in records}


def state_problem(folder: Path, code: str, **rules: Any) -> gerry.Problem:
    """A state, from its zip by Dave's Redistricting, with the census and the presidential vote of 2020."""
    record = {
        "file": f"Geojson_{code}.v06.zip",
        "population": "T_20_CENS.Total",
        "votes": ("E_20_PRES.Dem", "E_20_PRES.Rep"),
    }
    return _problem_of(folder, record | rules)


def run_parts(*parts: Callable[[Path], None]) -> None:
    """Run a command that takes the folder, and the names of the functions to run on it: by default, all."""
    parts_by_name = {part.__name__: part for part in parts}

    @click.command()
    @click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
    @click.argument("names", nargs=-1, type=click.Choice(list(parts_by_name)))
    def main(folder: Path, names: tuple[str, ...]) -> None:
        warm_up()
        for name in names or parts_by_name:
            parts_by_name[name](folder)

    main()
