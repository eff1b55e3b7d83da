"""A problem on a real map as JSON, for a saved run. It has all that scoring needs, and no shapes."""

from typing import Any

import numpy as np

from gerry import limits
from gerry.model import checks
from gerry.model.problem import Problem
from gerry.model.rules import MAP, Rules, rules_on
from gerry.model.units import Geometry, Units


def to_record(problem: Problem) -> dict[str, Any]:
    units = problem.source
    assert units is not None
    record = {"ids": units.ids, "population": units.population, "votes": units.votes, "edges": units.edges}
    sizes = units.geometry and {key: getattr(units.geometry, key) for key in ("areas", "perimeters", "borders")}
    return problem.rules.on(MAP) | record | {"columns": units.columns, "geometry": sizes, "notes": units.notes}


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
    people, a, b = map(str, record["columns"])
    adjacency, notes = checks.one_of(record["adjacency"], "Adjacency", ("rook", "queen")), map(str, record["notes"])
    units = Units(ids, population, votes, edges, adjacency, (people, a, b), geometry, tuple(notes))
    return Problem.of(units, Rules(**{name: record[name] for name in rules_on(MAP) if name in record}))


def _amounts(values: Any, *shape: int) -> np.ndarray:
    array = np.array(values, dtype=np.float64)
    if array.shape != shape or not (np.isfinite(array.sum()) and (array >= 0).all()):
        raise ValueError
    return array
