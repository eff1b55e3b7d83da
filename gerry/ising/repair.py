"""Finishing a plan that was drawn by hand: fill it, join its strays and even it out, moving few people.

It is the annealer of real maps with no votes at all, and with a cost for each person who changes district.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from gerry.errors import GerryError
from gerry.ising import potts
from gerry.ising.annealer import style_for
from gerry.ising.coarse import spread
from gerry.ising.cooling import cool, measure
from gerry.ising.spins import Field, field_of
from gerry.model.amounts import by_district
from gerry.model.graph import links_of
from gerry.model.problem import Problem
from gerry.model.validity import find_faults
from gerry.search.advice import advice
from gerry.search.map_limits import NO_LIMIT, limits_of
from gerry.search.run import Run

ROUNDS, MOST_ROUNDS = 12, 30  # it goes on to the second only while no plan is valid
MOST_MOVES, GRAIN = 700_000, 25
FIRST_STAY, AFTER_VALID, AFTER_INVALID = 8.0, 1.3, 0.65  # the weight of H_stay, and the factors by which it changes
RESTARTS = 0.2  # the share of the later rounds that start from the drawing again, and not from the best so far


@dataclass(frozen=True)
class Part:
    """The districts that are not locked, as a map of their own. Its limits are what the locked ones leave."""

    field: Field
    plan: np.ndarray  # as it was drawn
    units: np.ndarray  # whether each is in the part
    numbers: np.ndarray  # of its districts

    def put_back(self, labels: np.ndarray) -> np.ndarray:
        plan = self.plan.copy()
        plan[self.units] = self.numbers[labels]
        return plan


def repair(
    problem: Problem,
    plan: np.ndarray,
    locked: Collection[int] = (),
    progress: Callable[[float], object] = lambda _: None,
) -> np.ndarray:
    """A valid plan near `plan`, with the `locked` districts as they were. If none is found, the error says why."""
    if not (faults := find_faults(problem, plan)):
        return plan
    if obstacle := problem.obstacle():
        raise GerryError(f"No valid map exists. {obstacle}")
    locked = {number for number in locked if 0 < number <= problem.district_count and number in plan}
    if fault := next((fault for fault in faults if fault.district in locked), None):
        raise GerryError(f"{fault} It is locked, so unlock it first.")
    if (part := _unlocked(problem, plan, locked)) is None:
        raise GerryError("The locked districts leave no room for a valid map. Unlock some of them.")
    if find_faults(problem, repaired := part.put_back(_search(problem, part, progress))):
        unlock = " So would unlocking a district." * bool(locked)
        raise GerryError(f"No valid map was found, though one may exist. {advice(problem, repaired)}{unlock}")
    return repaired


def _search(problem: Problem, part: Part, progress: Callable[[float], object]) -> np.ndarray:
    """The labels that miss the rules by least, and then move the fewest people."""
    run, field, stay = Run(problem, "A", None, 0), part.field, FIRST_STAY
    moves, redraws = min(150 * len(field.home) + 20_000, MOST_MOVES), style_for(problem).redraws

    def cost(labels: np.ndarray) -> tuple[float, int]:
        moved = (field.home >= 0) & (field.home != labels)
        return measure(field, labels, 0).rules, int(field.quota.people[moved].sum())

    best = _connected(problem, part, run.rng)
    for number in range(MOST_ROUNDS):
        if number >= ROUNDS and not cost(best)[0]:
            break
        progress(min(number / ROUNDS, 1))
        start = _connected(problem, part, run.rng) if number and run.rng.random() < RESTARTS else best
        ramps = (run.rng.uniform(1.5, 6), 0.3), (0.5, 60 * max(1, stay)), (1.0, 1.0), (3.0, 40.0), (0.5, 8.0)
        round = potts.Round(*ramps, 7.0, redraws, moves, 0, False, 0, 0, keep_from=moves // 2, stay=stay)
        *_, state = cool(run, field, start, round, GRAIN)
        best = min(best, state.last, state.best, key=cost)
        stay *= AFTER_VALID if state.valid else AFTER_INVALID
    return best


def _unlocked(problem: Problem, plan: np.ndarray, locked: set[int]) -> Part | None:
    """None if it has too few units, or is cut into too many regions, for its districts."""
    numbers = np.array([number for number in range(1, problem.district_count + 1) if number not in locked])
    units, limits, edges = ~np.isin(plan, [*locked]), limits_of(problem), problem.graph.edges
    inner = units[edges].all(axis=1)
    if not 0 < len(np.unique(problem.graph.pieces(inner)[units])) <= len(numbers) <= units.sum():
        return None
    pieces = len(np.unique(np.column_stack([limits.counties, plan])[~units], axis=0))
    kept, counties = np.unique(limits.counties[units], return_inverse=True)
    splits = pieces + len(kept) - len(np.unique(limits.counties))
    cut = (~inner & (plan[edges[:, 0]] != plan[edges[:, 1]])).sum()
    left = [
        limit if limit == NO_LIMIT else limit - int(used)
        for limit, used in ((limits.splits, splits), (limits.cut_edges, cut))
    ]
    field = field_of(
        links_of(int(units.sum()), (np.cumsum(units) - 1)[edges[inner]]),
        np.ones(inner.sum(), np.int32),
        problem.quota._replace(people=problem.quota.people[units], districts=len(numbers)),
        limits._replace(counties=counties.astype(np.int32), splits=left[0], cut_edges=left[1]),
        np.zeros((units.sum(), 1), np.int64),
        np.ones(1, np.int64),
        np.ones(1),
    )
    home = np.where(np.isin(plan[units], numbers), np.searchsorted(numbers, plan[units]), -1).astype(np.int32)
    return Part(field._replace(home=home), plan, units, numbers)


def _connected(problem: Problem, part: Part, rng: np.random.Generator) -> np.ndarray:
    """Each district's largest piece, or a seed where there are people to spare, grown over the rest."""
    field, graph, people = part.field, problem.graph, part.field.quota.people

    def pieces(labels: np.ndarray) -> np.ndarray:
        whole = np.full(len(graph), -2)
        whole[part.units] = labels
        return graph.pieces(whole[graph.edges[:, 0]] == whole[graph.edges[:, 1]])[part.units]

    def largest_pieces(labels: np.ndarray) -> np.ndarray:
        piece = pieces(labels)
        order = np.argsort(-by_district(piece, people + 1)[piece], kind="stable")
        firsts = order[np.unique(labels[order], return_index=True)[1]]
        return np.where(np.isin(piece, piece[firsts]), labels, -1).astype(np.int32)

    labels, regions, count = largest_pieces(field.home), pieces(np.zeros(len(people))), field.quota.districts
    cut_off, missing = np.setdiff1d(regions, regions[labels >= 0]), np.setdiff1d(np.arange(count), labels)
    if len(cut_off) > len(missing):  # the locks have left a region with no district to give it, so start afresh
        labels[:] = -1
    for district in np.setdiff1d(np.arange(count), labels):
        bare, sizes = ~np.isin(regions, regions[labels >= 0]), by_district(labels + 1, people + 1)[labels + 1]
        spare = np.where(labels < 0, 1, (1 - field.quota.high / sizes).clip(1e-6) * (sizes > people + 1))
        chance = (people + 1) * (bare if bare.any() else spare)
        labels[rng.choice(len(labels), p=chance / chance.sum())] = district
    return spread(field.links, largest_pieces(labels))
