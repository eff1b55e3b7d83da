"""A grid or a real map, with its rules, as the JSON that share links and saved runs hold.

A record is that JSON as a dict. Where a function takes `damaged`, that is the message of the error for a bad one.
"""

import json
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.model import checks
from gerry.model.notes import Note, NoteKind
from gerry.model.problem import Problem
from gerry.model.rules import GRID, MAP, Rules, rules_on
from gerry.model.units import Counties, Geometry, Units
from gerry.model.workspace import Workspace

_WORKSPACE_KEYS = ("grid", *rules_on(GRID), "party", "seats", "drawn", "found", "help")


def parse(text: str | bytes, damaged: str) -> dict[str, Any]:
    """The JSON object in a text."""
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        raise GerryError(damaged) from None
    if not isinstance(record, dict):
        raise GerryError(damaged)
    return record


def to_record(workspace: Workspace) -> dict[str, Any]:
    values = {key: getattr(workspace, key) for key in _WORKSPACE_KEYS}
    return {key: value for key, value in values.items() if value is not None}


def to_workspace(record: Any, damaged: str) -> Workspace:
    if not isinstance(record, dict) or "grid" not in record:
        raise GerryError(damaged)
    if any(key not in _WORKSPACE_KEYS for key in record):
        raise GerryError(damaged)
    return Workspace(**record)


def map_record(problem: Problem) -> dict[str, Any]:
    """A real map and its rules, with all that scoring needs and no shapes. The arrays are left as they are."""
    units = problem.source
    assert units is not None
    record = problem.rules.on(MAP)
    record["ids"] = units.ids
    record["population"] = units.population
    record["votes"] = units.votes
    record["edges"] = units.edges
    if units.inferred:
        record["inferred"] = units.inferred
    if units.counties:
        counties = units.counties
        record["counties"] = {"column": counties.column, "names": counties.names, "of_unit": counties.of_unit}
    if units.further:
        record["further_elections"] = [{"columns": pair, "votes": votes} for pair, votes in units.further.items()]
    record["columns"] = units.columns
    record["geometry"] = None
    if units.geometry:
        sizes = units.geometry
        record["geometry"] = {"areas": sizes.areas, "perimeters": sizes.perimeters, "borders": sizes.borders}
    record["notes"] = units.told()
    return record


def to_problem(record: dict[str, Any]) -> Problem:
    """The reverse of `map_record`. A damaged record raises ValueError, KeyError, TypeError or the like."""
    ids = tuple(map(str, record["ids"]))
    limits.MAP_UNITS.check(len(ids), "The map in this run")
    if len(set(ids)) < len(ids):
        raise ValueError("an id is repeated")
    population = _read_amounts(record["population"], shape=(len(ids),))
    if not population.any():
        raise ValueError("there are no people")
    edges = _read_edges(record["edges"], unit_count=len(ids))
    people_column, a_column, b_column = map(str, record["columns"])

    units = Units(
        ids=ids,
        population=population,
        votes=_read_votes(record["votes"], unit_count=len(ids)),
        edges=edges,
        geometry=_read_geometry(record["geometry"], unit_count=len(ids), edge_count=len(edges)),
        inferred=_read_inferred(record.get("inferred", ()), edge_count=len(edges)),
        counties=_read_counties(record.get("counties"), unit_count=len(ids)),
        further=_read_elections(record.get("further_elections", ()), unit_count=len(ids)),
        columns=(people_column, a_column, b_column),
        adjacency=checks.one_of(record["adjacency"], "Adjacency", ("rook", "queen")),
        notes=tuple(Note(NoteKind.SAVED, str(text)) for text in record["notes"]),
    )
    rules = {name: record[name] for name in rules_on(MAP) if name in record}
    return Problem.of(units, Rules(**rules))


def _read_amounts(stored: Any, shape: tuple[int, ...]) -> np.ndarray:
    amounts = np.array(stored, dtype=np.float64)
    if amounts.shape != shape:
        raise ValueError("a list has the wrong length")
    if not np.isfinite(amounts.sum()) or (amounts < 0).any():
        raise ValueError("an amount is negative or not finite")
    return amounts


def _read_votes(stored: Any, unit_count: int) -> np.ndarray:
    votes = _read_amounts(stored, shape=(2, unit_count))
    if not votes.any():
        raise ValueError("there are no votes")
    return votes


def _read_edges(stored: Any, unit_count: int) -> np.ndarray:
    """They must be as `Units` keeps them: each once, the lower unit first, and sorted."""
    edges = np.array(stored, dtype=np.int64).reshape(-1, 2)
    once_and_sorted = np.array_equal(edges, np.unique(edges, axis=0))
    lower_first = (edges[:, 0] < edges[:, 1]).all()
    on_the_map = ((edges >= 0) & (edges < unit_count)).all()
    if not (once_and_sorted and lower_first and on_the_map):
        raise ValueError("the edges are not a sorted list of pairs of units")
    return edges


def _read_geometry(stored: Any, unit_count: int, edge_count: int) -> Geometry | None:
    if not stored:
        return None
    return Geometry(
        areas=_read_amounts(stored["areas"], shape=(unit_count,)),
        perimeters=_read_amounts(stored["perimeters"], shape=(unit_count,)),
        borders=_read_amounts(stored["borders"], shape=(edge_count,)),
    )


def _read_inferred(stored: Any, edge_count: int) -> tuple[int, ...]:
    rows = range(edge_count)
    return tuple(rows[int(row)] for row in stored)  # an IndexError if there is no such edge


def _read_counties(stored: Any, unit_count: int) -> Counties | None:
    if not stored:
        return None
    names = tuple(map(str, stored["names"]))
    if len(set(names)) < len(names):
        raise ValueError("a county's name is repeated")
    of_unit = _read_amounts(stored["of_unit"], shape=(unit_count,)).astype(np.int64)
    if not np.array_equal(np.unique(of_unit), np.arange(len(names))):
        raise ValueError("a unit has no county, or a county no unit")
    return Counties(column=str(stored["column"]), names=names, of_unit=of_unit)


def _read_elections(stored: Any, unit_count: int) -> dict[tuple[str, str], np.ndarray]:
    elections = {}
    for election in stored:
        a_column, b_column = map(str, election["columns"])
        elections[a_column, b_column] = _read_votes(election["votes"], unit_count)
    return elections
