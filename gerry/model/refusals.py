"""Why a drawn plan cannot be finished, where counting proves it. This takes no search, so nobody waits for it."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from gerry.model import obstacles
from gerry.model.problem import Problem
from gerry.model.remainder import Remainder, fewest_districts, most_districts
from gerry.model.rules import constraints_on
from gerry.model.validity import find_faults
from gerry.plurals import agreeing, count, listed

NONE_EXISTS = "No valid map exists."
NONE_KEEPS_LOCKS = "This map cannot be finished with these locks."


@dataclass(frozen=True)
class Refusal:
    reason: str
    areas: tuple[tuple[int, ...], ...] = ()  # the units of each area that is to blame, the one that is named first
    blames_limit: bool = False  # whether it is a constraint that stands in the way


def find_refusal(problem: Problem, plan: np.ndarray, locked: Collection[int]) -> Refusal | None:
    """Why no valid plan has the `locked` districts as `plan` has them. None does not mean that one does."""
    remainder = Remainder.of(problem.graph, problem.quota, plan, locked)
    refusal = _whatever_is_locked(problem)
    if refusal or not remainder.locked:
        return refusal
    # A hole comes first, since it may be why the district round it is too small.
    return (
        _cut_off(problem, remainder, is_misfit=remainder.region_people < problem.quota.low)
        or _locked_fault(problem, remainder, plan)
        or _misfit_regions(problem, remainder)
        or _over_limit(problem, remainder)
        or _nothing_to_change(problem, remainder, plan)
    )


def forced_by_locks(problem: Problem, plan: np.ndarray, locked: Collection[int]) -> dict[str, int]:
    """The least of each constraint, by its key, in any plan that keeps the locked districts. Empty if none is."""
    remainder = Remainder.of(problem.graph, problem.quota, plan, locked)
    if problem.source is None or not remainder.locked:
        return {}
    return {
        constraint.key: constraint.forced(problem.source, remainder).least
        for constraint in constraints_on(problem.source).values()
        if constraint.forced
    }


def _whatever_is_locked(problem: Problem) -> Refusal | None:
    obstacle = problem.obstacle()
    if obstacle is None:
        return None
    people_fit = obstacles.on_map(problem.graph, problem.population, problem.quota) is None
    return Refusal(f"{NONE_EXISTS} {obstacle}", blames_limit=people_fit)


def _locked_fault(problem: Problem, remainder: Remainder, plan: np.ndarray) -> Refusal | None:
    for fault in find_faults(problem, plan):
        if fault.district in remainder.locked:
            return Refusal(f"{fault} It is locked, so unlock it first.")
    return None


def _misfit_regions(problem: Problem, remainder: Remainder) -> Refusal | None:
    """Each region must make a whole number of districts, and together they must make all that are left."""
    people = remainder.region_people
    fewest = fewest_districts(problem.quota, people)
    most = most_districts(problem.quota, people, unit_counts=np.bincount(remainder.regions))
    is_misfit = fewest > most
    if remainder.region_count > 1 and is_misfit.any():
        return _cut_off(problem, remainder, is_misfit)
    if fewest.sum() <= remainder.districts <= most.sum():
        return None

    left = f"They leave a population of {_population(problem, people.sum())}"
    if remainder.region_count > 1:
        left += f", in {remainder.region_count} areas that do not touch,"
    wanted = f"{count(remainder.districts, 'more district')} of {_allowed_sizes(problem)}"
    return Refusal(f"{NONE_KEEPS_LOCKS} {left} for {wanted}. Unlock a district.")


def _cut_off(problem: Problem, remainder: Remainder, is_misfit: np.ndarray) -> Refusal | None:
    """Blame the regions whose people fit no whole number of districts, if any do not, and name the smallest."""
    people = remainder.region_people
    misfits = [region for region in np.argsort(people, kind="stable") if is_misfit[region]]
    if not misfits:
        return None
    areas = tuple(tuple(remainder.units_of(region).tolist()) for region in misfits)
    units = areas[0]
    first_unit = problem.graph.name(units[0])
    area = first_unit if len(units) == 1 else f"{first_unit} and {count(len(units) - 1, 'other unit')}"
    around = _districts_around(remainder, units)

    sentences = [
        NONE_KEEPS_LOCKS,
        f"An area is cut off by {around}: {area}, with a population of {_population(problem, people[misfits[0]])}.",
        f"That makes no whole number of districts of {_allowed_sizes(problem)}.",
    ]
    if len(areas) > 1:
        sentences.append(f"The same goes for {count(len(areas) - 1, 'more area')}.")
    sentences.append("Unlock a district beside it.")
    return Refusal(" ".join(sentences), areas=areas)


def _districts_around(remainder: Remainder, units: tuple[int, ...]) -> str:
    """Such as "districts 2 and 5". There is one at least: a region that touches none is at fault without any lock."""
    edges = remainder.graph.edges
    touching = edges[np.isin(edges, units).any(axis=1)]
    numbers = [str(number) for number in np.unique(remainder.locked_plan[touching]) if number]
    noun = agreeing(len(numbers), "district", "districts")
    return f"{noun} {listed(numbers)}"


def _over_limit(problem: Problem, remainder: Remainder) -> Refusal | None:
    assert problem.source is not None
    reason = obstacles.over_limit(problem.source, remainder, problem.rules)
    if reason is None:
        return None
    return Refusal(f"{NONE_KEEPS_LOCKS} {reason} Unlock a district, or raise the limit.", blames_limit=True)


def _nothing_to_change(problem: Problem, remainder: Remainder, plan: np.ndarray) -> Refusal | None:
    """With every unit locked any fault stays, even against a constraint that does not say what is forced."""
    if remainder.is_open.any():
        return None
    faults = find_faults(problem, plan)
    return Refusal(f"{NONE_KEEPS_LOCKS} {faults[0]} Unlock a district.", blames_limit=True) if faults else None


def _population(problem: Problem, people: int) -> str:
    """With any decimals that it has, so that a population just outside the range never reads as inside it."""
    digits = max(problem.population.digits, 0)
    return f"{problem.population.real(int(people)):,.{digits}f}"


def _allowed_sizes(problem: Problem) -> str:
    return f"{_population(problem, problem.quota.low)} to {_population(problem, problem.quota.high)} people"
