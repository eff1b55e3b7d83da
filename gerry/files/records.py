"""A grid or a real map, with its rules, as the JSON that share links and saved runs hold."""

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

_KEYS = ("grid", *rules_on(GRID), "party", "seats", "drawn", "found", "help")


def parse(text: str | bytes, damaged: str) -> dict[str, Any]:
    try:
        record = json.loads(text)
    except (ValueError, RecursionError):
        raise GerryError(damaged) from None
    if not isinstance(record, dict):
        raise GerryError(damaged)
    return record


def to_record(workspace: Workspace) -> dict[str, Any]:
    return {key: value for key in _KEYS if (value := getattr(workspace, key)) is not None}


def to_workspace(record: Any, damaged: str) -> Workspace:
    if not isinstance(record, dict) or "grid" not in record or record.keys() - _KEYS:
        raise GerryError(damaged)
    return Workspace(**record)


def map_record(problem: Problem) -> dict[str, Any]:
    """It has all that scoring needs, and no shapes."""
    units = problem.source
    assert units is not None
    record: dict[str, Any] = {
        "ids": units.ids,
        "population": units.population,
        "votes": units.votes,
        "edges": units.edges,
    }
    sizes = units.geometry and {key: getattr(units.geometry, key) for key in ("areas", "perimeters", "borders")}
    counties = units.counties and {key: getattr(units.counties, key) for key in ("column", "names", "of_unit")}
    further = [{"columns": columns, "votes": votes} for columns, votes in units.further.items()]
    optional = {"inferred": units.inferred, "counties": counties, "further_elections": further}
    record |= {key: value for key, value in optional.items() if value}
    return problem.rules.on(MAP) | record | {"columns": units.columns, "geometry": sizes, "notes": units.told()}


def to_problem(record: dict[str, Any]) -> Problem:
    """Raises ValueError, or the like, if the record is damaged."""
    ids, edges = tuple(map(str, record["ids"])), np.array(record["edges"], dtype=np.int64).reshape(-1, 2)
    limits.MAP_UNITS.check(len(ids), "The map in this run")
    population, votes = _amounts(record["population"], len(ids)), _amounts(record["votes"], 2, len(ids))
    tidy = np.array_equal(edges, np.unique(edges, axis=0)) and (edges[:, 0] < edges[:, 1]).all()
    within = ((edges >= 0) & (edges < len(ids))).all()
    if not (tidy and within and len(set(ids)) == len(ids) and population.any() and votes.any()):
        raise ValueError
    geometry = None
    if sizes := record["geometry"]:
        lengths = {"areas": len(ids), "perimeters": len(ids), "borders": len(edges)}
        geometry = Geometry(**{name: _amounts(sizes[name], length) for name, length in lengths.items()})
    inferred = tuple(np.arange(len(edges))[[*map(int, record.get("inferred", ()))]].tolist())
    counties, further = None, {}
    if stored := record.get("counties"):
        names = tuple(map(str, stored["names"]))
        of_unit = np.arange(len(names))[_amounts(stored["of_unit"], len(ids)).astype(np.int64)]
        if len(set(names)) != len(names) or len(np.unique(of_unit)) != len(names):
            raise ValueError
        counties = Counties(str(stored["column"]), names, of_unit)
    for election in record.get("further_elections", ()):
        a, b = map(str, election["columns"])
        further[a, b] = _amounts(election["votes"], 2, len(ids))
        if not further[a, b].any():
            raise ValueError
    people, a, b = map(str, record["columns"])
    adjacency = checks.one_of(record["adjacency"], "Adjacency", ("rook", "queen"))
    notes = [Note(NoteKind.SAVED, str(text)) for text in record["notes"]]
    units = Units(
        ids, population, votes, edges, adjacency, (people, a, b), geometry, tuple(notes), inferred, counties, further
    )
    return Problem.of(units, Rules(**{name: record[name] for name in rules_on(MAP) if name in record}))


def _amounts(values: Any, *shape: int) -> np.ndarray:
    array = np.array(values, dtype=np.float64)
    if array.shape != shape or not (np.isfinite(array.sum()) and (array >= 0).all()):
        raise ValueError
    return array
