"""A plan as a caller gives it (a table, a list, a dict or a Series), turned into an array of district numbers."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np

from gerry.errors import GerryError
from gerry.model import checks
from gerry.model.problem import Problem
from gerry.plurals import count, dimensions

LARGEST_LABEL = 2**31 - 1  # kernels hold labels as int32
Names = dict[int, str]  # of the districts that have one, by number


def misfit(name: str, shape: tuple[int, ...], grid: tuple[int, ...]) -> GerryError:
    """The error for a table whose shape is not the grid's."""
    return GerryError(f"The {name} has {dimensions(*shape)}, but the grid has {grid[0]} and {grid[1]}.")


def as_plan(problem: Problem, plan: Any) -> np.ndarray:
    return named_plan(problem, plan)[0]


def named_plan(problem: Problem, plan: Any) -> tuple[np.ndarray, Names]:
    """Read districts by id, or laid out as the problem's units are. 0, None and NaN mean no district."""
    is_series = getattr(plan, "ndim", None) == 1 and hasattr(plan, "items")
    if isinstance(plan, Mapping) or (is_series and _is_indexed_by_id(problem, plan.index)):
        labels, names = _by_id(problem, list(plan.items()))
        return problem.graph.to_grid(labels), names
    if not problem.is_grid:
        return _in_order(problem, plan)
    rows = checks.cells(plan, "plan", LARGEST_LABEL)
    array = np.array([[label or 0 for label in row] for row in rows], dtype=np.int64)
    if array.shape != problem.cells.shape:
        raise misfit("plan", array.shape, problem.cells.shape)
    return array, {}


def _is_indexed_by_id(problem: Problem, index: Any) -> bool:
    """Whether the index of a pandas Series holds the units' ids. If not, the Series is in the units' order."""
    units = set(problem.units)
    if {str(key) for key in index} == units:
        return True
    ids = _match_ids(problem, index)
    # pandas numbers a table's rows in an index of integers with no name. Those can meet many ids by chance.
    may_number_rows = index.name is None and index.dtype.kind in "iu"
    if may_number_rows:
        counts_up_from_zero = index.tolist() == list(range(len(index)))
        return set(ids) == units and not counts_up_from_zero
    matches = sum(id in units for id in ids)
    return 2 * matches > len(ids)


def _match_ids(problem: Problem, keys: Iterable[Any]) -> list[str]:
    """Each key as text, or as the one id that it would be with its leading zeros: pandas reads "01001" as 1001."""
    units = set(problem.units)
    texts = [str(key) for key in keys]
    if units.issuperset(texts):
        return texts
    numbers = {id: checks.whole(id) for id in units if id.isdecimal()}
    uses = Counter(numbers.values())
    id_of = {number: id for id, number in numbers.items() if uses[number] == 1}
    id_of.pop(None, None)  # a key that is no number must match nothing
    return [text if text in units else id_of.get(checks.whole(text), text) for text in texts]


def _by_id(problem: Problem, entries: list[tuple[Any, Any]]) -> tuple[np.ndarray, Names]:
    """Here a unit can be left out, so districts may also count from 0, as GerryChain's do."""
    given: dict[str, Any] = {}
    ids = _match_ids(problem, [key for key, _ in entries])
    for id, (_, label) in zip(ids, entries, strict=True):
        if id in given and str(given[id]) != str(label):
            raise GerryError(f"The plan puts the id {id[: checks.QUOTED]!r} in more than one district.")
        given[id] = label
    unknown = sorted(given.keys() - set(problem.units))
    if unknown:
        example = unknown[0][: checks.QUOTED]
        raise GerryError(f"The plan has {count(len(unknown), 'id')} that the map has not, such as {example!r}.")

    in_order = [given.get(id) for id in problem.units]
    labels, names = _in_order(problem, in_order)
    placed = np.array([not checks.is_blank(label) for label in in_order])
    if counts_from_zero(labels[placed].tolist(), problem.district_count):
        labels[placed] += 1
    return labels, names


def counts_from_zero(labels: Collection[int], districts: int | None, size: int | None = None) -> bool:
    """Whether the label 0 names a district. If not, it means "no district".

    It does where no label reaches the number of `districts`, or that number is not known. On a grid it also does
    where a district is missing, and as many cells have a 0 as the district `size`.

    >>> counts_from_zero([0, 1, 1], 2), counts_from_zero([0, 1, 2], 2), counts_from_zero([0, 0, 5, 5], 2, size=2)
    (True, False, True)
    """
    if 0 not in labels:
        return False
    if districts is None or max(labels) < districts:
        return True
    has_room = len(set(labels)) <= districts
    return has_room and list(labels).count(0) == size


def natural_order(name: str) -> list[tuple[float, str]]:
    """A key by which 2B comes before 10A: of two numbers the shorter is first, and numbers come before letters."""
    parts = re.findall(r"\d+|\D+", name)
    return [(len(part) if part.isdecimal() else np.inf, part) for part in parts]


def _in_order(problem: Problem, plan: Any) -> tuple[np.ndarray, Names]:
    """Read one label for each unit, in the units' order."""
    labels = np.asarray(plan, dtype=None if isinstance(plan, np.ndarray) else object)
    if labels.shape != (len(problem.graph),):
        raise GerryError(f"A plan gives a district for each of the {len(problem.graph):,} units, by id or in order.")
    if labels.dtype.kind in "iu" and labels.min() >= 0 and labels.max() <= LARGEST_LABEL:
        return labels.astype(np.int64), {}
    if any(_is_name(label) for label in labels):
        return _number_names(labels.tolist())

    numbers = [0 if checks.is_blank(label) else checks.whole(label) for label in labels.tolist()]
    for unit, number in enumerate(numbers):
        if number is None or not 0 <= number <= LARGEST_LABEL:
            found = f"{str(labels[unit])[: checks.QUOTED]!r} for {problem.graph.name(unit)}"
            raise GerryError(f"The plan has {found}, where a district's number belongs.")
    return np.array(numbers, dtype=np.int64), {}


def _is_name(label: Any) -> bool:
    """Whether a label is text with a letter in it, such as "1A". "1e3" is a number all the same."""
    if not isinstance(label, str) or checks.whole(label) is not None:
        return False
    return re.search(r"[^\W\d_]", label) is not None


def _number_names(labels: list[Any]) -> tuple[np.ndarray, Names]:
    """Number named districts from 1, in their natural order."""
    texts = ["" if checks.is_blank(label) or label == 0 else str(label).strip() for label in labels]
    names = dict(enumerate(sorted(set(texts) - {""}, key=natural_order), start=1))
    number_of = {name: number for number, name in names.items()}
    return np.array([number_of.get(text, 0) for text in texts]), names
