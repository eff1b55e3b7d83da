"""The one check that decides whether a plan is valid. It shares no code with the methods."""

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from gerry.errors import GerryError
from gerry.model import checks, inferred
from gerry.model.amounts import by_district
from gerry.model.constraints import Constraint
from gerry.model.problem import Problem
from gerry.model.rules import CONSTRAINTS
from gerry.plurals import count, dimensions, listed

LARGEST_LABEL = 2**31 - 1
Names = dict[int, str]  # of the districts that have one, by number


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong with a plan, and where: by the units' ids, and on a grid by (row, column) from 0."""

    kind: str  # unassigned, on_blank, too_small, too_big, in_pieces, district_count, county_splits or cut_edges
    district: int | None
    cells: tuple[tuple[int, int], ...]
    message: str
    units: tuple[str, ...] = ()
    pieces: tuple[float, ...] = ()  # the population of each stray piece, the largest first

    def __str__(self) -> str:
        return self.message


def misfit(name: str, shape: tuple[int, ...], grid: tuple[int, ...]) -> GerryError:
    return GerryError(f"The {name} has {dimensions(*shape)}, but the grid has {grid[0]} and {grid[1]}.")


def as_plan(problem: Problem, plan: Any) -> np.ndarray:
    return named_plan(problem, plan)[0]


def named_plan(problem: Problem, plan: Any) -> tuple[np.ndarray, Names]:
    """Read districts by id, or laid out as the problem's units are. 0, None and NaN mean no district."""
    if getattr(plan, "ndim", None) == 1 and hasattr(plan, "items") and {*map(str, plan.keys())} == {*problem.units}:
        plan = dict(plan.items())  # a pandas Series by id
    if isinstance(plan, Mapping):
        labels, names = _by_id(problem, plan)
        return problem.graph.to_grid(labels), names
    if not problem.is_grid:
        return _in_order(problem, plan)
    rows = checks.cells(plan, "plan", LARGEST_LABEL)
    array = np.array([[label or 0 for label in row] for row in rows], dtype=np.int64)
    if array.shape != problem.cells.shape:
        raise misfit("plan", array.shape, problem.cells.shape)
    return array, {}


def _by_id(problem: Problem, plan: Mapping[Any, Any]) -> tuple[np.ndarray, Names]:
    """Here a unit can be left out, so districts may also count from 0, as GerryChain's do."""
    given = {str(id): label for id, label in plan.items()}
    if unknown := sorted(given.keys() - set(problem.units)):
        raise GerryError(f"The plan has {count(len(unknown), 'id')} that the map has not, such as {unknown[0][:40]!r}.")
    labels, names = _in_order(problem, [given.get(id) for id in problem.units])
    placed = np.array([not checks.is_blank(given.get(id)) for id in problem.units])
    return labels + placed * counts_from_zero(labels[placed].tolist(), problem.district_count), names


def counts_from_zero(labels: Collection[int], districts: int | None, size: int | None = None) -> bool:
    """Whether the label 0 names a district. If not, it means "no district".

    It does where no label reaches the number of `districts`, or that number is not known. On a grid it also does
    where a district is missing, and as many cells have a 0 as the district `size`.

    >>> counts_from_zero([0, 1, 1], 2), counts_from_zero([0, 1, 2], 2), counts_from_zero([0, 0, 5, 5], 2, size=2)
    (True, False, True)
    """
    if districts is None or 0 not in labels:
        return 0 in labels
    return max(labels) < districts or (len(set(labels)) <= districts and list(labels).count(0) == size)


def natural_order(name: str) -> list[tuple[int, str]]:
    """A key by which 2B comes before 10A."""
    return [(len(part), part) if part.isdecimal() else (1000, part) for part in re.findall(r"\d+|\D+", name)]


def _in_order(problem: Problem, plan: Any) -> tuple[np.ndarray, Names]:
    labels = np.asarray(plan, dtype=None if isinstance(plan, np.ndarray) else object)
    if labels.shape != (len(problem.graph),):
        raise GerryError(f"A plan gives a district for each of the {len(problem.graph):,} units, by id or in order.")
    if labels.dtype.kind in "iu" and labels.min() >= 0 and labels.max() <= LARGEST_LABEL:
        return labels.astype(np.int64), {}
    if any(
        isinstance(label, str) and checks.whole(label) is None and re.search(r"[^\W\d_]", label) for label in labels
    ):
        texts = ["" if checks.is_blank(label) or label == 0 else str(label).strip() for label in labels.tolist()]
        order = {name: number for number, name in enumerate(sorted({"", *texts}, key=natural_order))}
        return np.array([order[text] for text in texts]), {number: name for name, number in order.items() if name}
    numbers = [0 if checks.is_blank(label) else checks.whole(label) for label in labels.tolist()]
    for unit, number in enumerate(numbers):
        if number is None or not 0 <= number <= LARGEST_LABEL:
            found = f"{str(labels[unit])[:40]!r} for {problem.graph.name(unit)}"
            raise GerryError(f"The plan has {found}, where a district's number belongs.")
    return np.array(numbers, dtype=np.int64), {}


def find_faults(problem: Problem, plan: np.ndarray, names: Names | None = None) -> tuple[Fault, ...]:
    """Everything that keeps `plan` from being valid: nothing, if it is."""
    graph, (people, low, high, wanted) = problem.graph, problem.quota
    labels, faults = plan[graph.mask], []

    def add(kind: str, district: int | None, units: np.ndarray, message: str, *pieces: float) -> None:
        cells = tuple((r, c) for r, c in problem.cells.positions[units].tolist()) if problem.is_grid else ()
        message = message.replace("{first}", graph.name(units[0]))
        faults.append(Fault(kind, district, cells, message, tuple(graph.ids[unit] for unit in units), pieces))

    if plan[~graph.mask].any():
        where = tuple((r, c) for r, c in np.argwhere((plan != 0) & ~graph.mask).tolist())
        faults.append(Fault("on_blank", None, where, f"The blank cell at {checks.place(*where[0])} is in a district."))
    if len(loose := np.flatnonzero(labels == 0)):
        subject = count(len(loose), "cell" if problem.is_grid else "unit") + (" is" if len(loose) == 1 else " are")
        empty = " Nobody lives there." * (not people[loose].any())
        add("unassigned", None, loose, subject + " in no district, starting at {first}." + empty)

    numbers = np.unique(labels)
    index = np.searchsorted(numbers, labels)
    piece = graph.pieces(labels[graph.edges[:, 0]] == labels[graph.edges[:, 1]])
    sizes, pieces = by_district(index, people), np.bincount(index[piece == np.arange(len(piece))])
    for place in np.flatnonzero(((sizes < low) | (sizes > high) | (pieces > 1)) & (numbers > 0)).tolist():
        district, size, units = int(numbers[place]), int(sizes[place]), np.flatnonzero(index == place)
        name = f"District {(names or {}).get(district, district)}"
        if not low <= size <= high:
            kind = "too_small" if size < low else "too_big"
            add(kind, district, units, f"{name} is {kind.replace('_', ' ')}: {_size(problem, size)}.")
        if pieces[place] > 1:
            roots, members = np.unique(piece[units], return_inverse=True)
            weights = by_district(members, people[units])
            main, *others = np.lexsort((-np.bincount(members), -weights))
            strays, amounts = units[members != main], [problem.population.real(int(weights[each])) for each in others]
            message = f"{name} is in {len(roots)} pieces: {{first}} is cut off from the rest."
            if not problem.is_grid:
                subject = "The stray pieces have populations" if others[1:] else "The stray piece has a population"
                message += f" {subject} of {listed([f'{amount:,.0f}' for amount in amounts])}."
            add("in_pieces", district, strays, message + inferred.on_pieces(problem, units, strays), *amounts)
    if not problem.is_grid and (made := int((numbers > 0).sum())) != wanted:
        faults.append(Fault("district_count", None, (), f"The plan has {count(made, 'district')}, not {wanted}."))
    for constraint, breach in breaches(problem, labels):
        faults.append(Fault(constraint.key, None, (), f"The plan has {breach}."))
    return tuple(faults)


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


def _size(problem: Problem, people: int) -> str:
    if problem.is_grid:
        return f"it has {people} of {problem.district_size} cells"
    return (
        f"its population of {problem.population.real(people):,.0f} is {100 * abs(deviation(problem, people)):.3g}% "
        f"from an equal share, and the tolerance is {100 * problem.rules.tolerance:g}%"
    )
