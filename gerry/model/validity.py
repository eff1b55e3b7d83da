"""The one check that decides whether a plan is valid.

It works from the finished plan alone, and never from the running totals that a method keeps.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gerry.model import checks, inferred
from gerry.model.amounts import by_district
from gerry.model.constraints import Constraint
from gerry.model.plans import Names
from gerry.model.problem import Problem
from gerry.model.rules import CONSTRAINTS
from gerry.plurals import agreeing, count, listed


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with a plan, and where: by the units' ids, and on a grid by (row, column) from 0."""

    kind: str  # unassigned, on_blank, too_small, too_big, in_pieces, district_count, or the key of a Constraint
    district: int | None
    cells: tuple[tuple[int, int], ...]
    message: str
    units: tuple[str, ...] = ()
    pieces: tuple[float, ...] = ()  # the population of each stray piece, the largest first

    def __str__(self) -> str:
        return self.message


def find_faults(problem: Problem, plan: np.ndarray, names: Names | None = None) -> tuple[Fault, ...]:
    """Everything that keeps `plan` from being valid: nothing, if it is."""
    labels = plan[problem.graph.mask]
    return (
        *_on_blank(problem, plan),
        *_unassigned(problem, labels),
        *_of_districts(problem, labels, names or {}),
        *_district_count(problem, labels),
        *_of_constraints(problem, labels),
    )


def breaches(problem: Problem, labels: np.ndarray) -> Iterator[tuple[Constraint, str]]:
    """Each limit that these districts pass, and the words for how far. The label 0 is no district."""
    if problem.source is None:
        return
    for name, limit in problem.rules.constraints.items():
        constraint = CONSTRAINTS[name]
        found = constraint.measure(problem.source, labels)
        if not constraint.allows(found, limit):
            yield constraint, constraint.breach(found, limit)


def deviation(problem: Problem, people: int) -> float:
    """How far a district's `people` lie above an equal share, as a share of that."""
    return people * problem.district_count / int(problem.quota.people.sum()) - 1


def _on_blank(problem: Problem, plan: np.ndarray) -> Iterator[Fault]:
    misplaced = np.argwhere((plan != 0) & ~problem.graph.mask)
    if len(misplaced):
        cells = _as_cells(misplaced)
        message = f"The blank cell at {checks.place(*cells[0])} is in a district."
        yield Fault("on_blank", district=None, cells=cells, message=message)


def _unassigned(problem: Problem, labels: np.ndarray) -> Iterator[Fault]:
    units = np.flatnonzero(labels == 0)
    if not len(units):
        return
    subject = count(len(units), "cell" if problem.is_grid else "unit")
    verb = agreeing(len(units), "is", "are")
    message = f"{subject} {verb} in no district, starting at {problem.graph.name(units[0])}."
    if not problem.quota.people[units].any():
        message += " Nobody lives there."
    yield _fault_at(problem, units, "unassigned", district=None, message=message)


def _of_districts(problem: Problem, labels: np.ndarray, names: Names) -> Iterator[Fault]:
    """The districts that are too small, too big or in pieces."""
    graph = problem.graph
    quota = problem.quota
    numbers = np.unique(labels)
    places = np.searchsorted(numbers, labels)  # of each unit's district in `numbers`
    sizes = by_district(places, quota.people)
    wrong_size = (sizes < quota.low) | (sizes > quota.high)

    piece_of = graph.pieces(graph.inner_edges(labels))
    leads_a_piece = piece_of == np.arange(len(graph))
    in_pieces = np.bincount(places[leads_a_piece]) > 1

    for place in np.flatnonzero((wrong_size | in_pieces) & (numbers > 0)):
        district = int(numbers[place])
        name = f"District {names.get(district, district)}"
        units = np.flatnonzero(places == place)
        if wrong_size[place]:
            yield _wrong_size(problem, district, name, units)
        if in_pieces[place]:
            yield _in_pieces(problem, district, name, units, piece_of[units])


def _wrong_size(problem: Problem, district: int, name: str, units: np.ndarray) -> Fault:
    people = int(problem.quota.people[units].sum())
    if problem.is_grid:
        size = f"it has {people} of {problem.district_size} cells"
    else:
        size = (
            f"its population of {problem.population.real(people):,.0f} is {100 * abs(deviation(problem, people)):.3g}% "
            f"from an equal share, and the tolerance is {100 * problem.rules.tolerance:g}%"
        )
    if people < problem.quota.low:
        return _fault_at(problem, units, "too_small", district=district, message=f"{name} is too small: {size}.")
    return _fault_at(problem, units, "too_big", district=district, message=f"{name} is too big: {size}.")


def _in_pieces(problem: Problem, district: int, name: str, units: np.ndarray, leaders: np.ndarray) -> Fault:
    """`leaders` has the lowest unit of the piece that each of `units` lies in."""
    _, piece_of = np.unique(leaders, return_inverse=True)
    people = by_district(piece_of, problem.quota.people[units])
    # The main piece has the most people, or failing that the most units.
    main, *others = np.lexsort((-np.bincount(piece_of), -people))
    strays = units[piece_of != main]
    populations = tuple(problem.population.real(int(people[piece])) for piece in others)

    message = f"{name} is in {len(people)} pieces: {problem.graph.name(strays[0])} is cut off from the rest."
    if not problem.is_grid:
        subject = "The stray piece has a population" if len(others) == 1 else "The stray pieces have populations"
        message += f" {subject} of {listed([f'{population:,.0f}' for population in populations])}."
    message += inferred.on_pieces(problem, units, strays)
    return _fault_at(problem, strays, "in_pieces", district=district, message=message, pieces=populations)


def _district_count(problem: Problem, labels: np.ndarray) -> Iterator[Fault]:
    """On a grid the size of the districts already settles their number."""
    if problem.is_grid:
        return
    made = len(np.unique(labels[labels > 0]))
    if made != problem.district_count:
        message = f"The plan has {count(made, 'district')}, not {problem.district_count}."
        yield Fault("district_count", district=None, cells=(), message=message)


def _of_constraints(problem: Problem, labels: np.ndarray) -> Iterator[Fault]:
    for constraint, breach in breaches(problem, labels):
        yield Fault(constraint.key, district=None, cells=(), message=f"The plan has {breach}.")


def _fault_at(
    problem: Problem,
    units: np.ndarray,
    kind: str,
    *,
    district: int | None,
    message: str,
    pieces: tuple[float, ...] = (),
) -> Fault:
    cells = _as_cells(problem.cells.positions[units]) if problem.is_grid else ()
    ids = tuple(problem.graph.ids[unit] for unit in units)
    return Fault(kind, district=district, cells=cells, message=message, units=ids, pieces=pieces)


def _as_cells(positions: np.ndarray) -> tuple[tuple[int, int], ...]:
    return tuple((row, column) for row, column in positions.tolist())
