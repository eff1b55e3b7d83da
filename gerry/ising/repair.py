"""Finishing a plan that was drawn by hand: fill it, join its strays and even it out, moving few people.

1. The locked districts are set aside. The rest becomes a map of its own, with what they leave of each constraint.
2. Each district keeps only its largest piece, one that was not drawn gets a seed, and they all grow over the rest.
   That gives connected districts of any size.
3. Rounds of annealing bring those within the rules. They see no votes, so they favour neither party. In their place is
   a cost for each person who is not in the district in which they were drawn, their *home*.

A drawn plan numbers its districts from 1, with 0 for none. The annealer's *labels* number the unlocked ones from 0.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from gerry.errors import GerryError
from gerry.ising import potts
from gerry.ising.coarse import UNASSIGNED, spread
from gerry.ising.cooling import cool_to_the_end
from gerry.ising.misses import measure_miss
from gerry.ising.spins import NO_HOME, PottsModel, check_constraints, new_model
from gerry.ising.styles import style_for
from gerry.model.amounts import by_district
from gerry.model.graph import links_of
from gerry.model.problem import Problem
from gerry.model.refusals import find_refusal
from gerry.model.remainder import Remainder
from gerry.model.validity import find_faults
from gerry.search import criteria
from gerry.search.advice import advice
from gerry.search.map_constraints import left_by_locked
from gerry.search.run import Run

# How long it searches. More would move slightly fewer people, but somebody is waiting.
ROUNDS = 12
MOST_ROUNDS = 30  # it goes past ROUNDS only while no plan is valid
BASE_MOVES = 20_000  # in a round
MOVES_PER_UNIT = 150
MOST_MOVES = 700_000
RESTART_SHARE = 0.2  # of the later rounds, which start from the drawing again in case the best so far is a dead end

# The weight on people who are away from home. Too high, and no round ends valid; too low, and people move for nothing.
# So it rises after each round that finds a valid plan, and falls after each that does not.
FIRST_STAY_WEIGHT = 8.0
AFTER_VALID = 1.3
AFTER_INVALID = 0.65

# The rest of a round, found by trial. The rules weigh little at first, so that people can pass through a district on
# their way to another, and by the end they outweigh staying at home.
FIRST_TEMPERATURES = (1.5, 6.0)  # drawn by lot from this range: some drawings need a nudge, and others a shake
LAST_TEMPERATURE = 0.3
FIRST_POPULATION_WEIGHT = 0.5
LAST_POPULATION_WEIGHT = 60.0  # times the weight on staying, where that is above 1
SPLIT_WEIGHT = potts.Ramp(3.0, 40.0)
CUT_EDGE_WEIGHT = potts.Ramp(0.5, 8.0)
UNUSED_WEIGHT = potts.Ramp(1.0, 1.0)
MISS_COST = 7.0
GROUPS_PER_DISTRICT = 25  # on the coarsest map of a round

LOCKED = -2  # a label for the units of locked districts, unlike any district's and unlike UNASSIGNED
TINY_CHANCE = 1e-6  # of a seed in a district with no people to spare, for when no district has any


@dataclass(frozen=True, kw_only=True)
class UnlockedPart:
    """The districts that are not locked, and the units that they may use, as a map of their own."""

    problem: Problem  # the whole one
    drawn: np.ndarray  # the whole plan, as it was drawn
    in_part: np.ndarray  # for each unit of the whole map, whether it is in this part
    numbers: np.ndarray  # for each label, its district's number in the plan
    model: PottsModel

    def whole_plan(self, labels: np.ndarray) -> np.ndarray:
        """The plan with these labels in this part, and the locked districts as they were drawn."""
        plan = self.drawn.copy()
        plan[self.in_part] = self.numbers[labels]
        return plan

    def pieces(self, labels: np.ndarray) -> np.ndarray:
        """A number for each unit, which it shares with just those that it can reach without leaving its label."""
        graph = self.problem.graph
        whole = np.full(len(graph), LOCKED)
        whole[self.in_part] = labels
        same_label = whole[graph.edges[:, 0]] == whole[graph.edges[:, 1]]
        return graph.pieces(same_label)[self.in_part]


@dataclass(frozen=True, kw_only=True, order=True)
class RepairCost:
    """What makes one repair better than another. The lower the better, and the first field decides first."""

    missed_rules: float  # 0 for a valid plan
    people_moved: int


def repair(
    problem: Problem,
    plan: np.ndarray,
    locked: Collection[int] = (),
    progress: Callable[[float], object] = lambda _: None,
) -> np.ndarray:
    """A valid plan near `plan`, with the `locked` districts as they were. If none is found, the error says why.

    The same drawing always gives the same plan. `progress` is called with the fraction done.
    """
    if not find_faults(problem, plan):
        return plan
    check_constraints(problem)
    refusal = find_refusal(problem, plan, locked)
    if refusal:
        raise GerryError(refusal.reason)

    remainder = Remainder.of(problem.graph, problem.quota, plan, locked)
    part = _unlocked_part(problem, plan, remainder)
    repaired = part.whole_plan(_search(part, progress))
    if find_faults(problem, repaired):
        message = f"No valid map was found, though one may exist. {advice(problem, repaired)}"
        if remainder.locked:
            message += " So would unlocking a district."  # the advice ends with what would make it easier
        raise GerryError(message)
    return repaired


def _unlocked_part(problem: Problem, plan: np.ndarray, remainder: Remainder) -> UnlockedPart:
    """Set the locked districts aside."""
    graph = problem.graph
    numbers = np.setdiff1d(np.arange(1, problem.district_count + 1), remainder.locked)
    in_part = remainder.is_open
    unit_count = int(in_part.sum())
    inner_edges = in_part[graph.edges].all(axis=1)

    place_in_part = np.cumsum(in_part) - 1
    drawn_in = plan[in_part]
    has_home = np.isin(drawn_in, numbers)  # not if it was left blank, or drawn in a district too many
    home = np.where(has_home, np.searchsorted(numbers, drawn_in), NO_HOME)
    model = new_model(
        links_of(unit_count, place_in_part[graph.edges[inner_edges]]),
        problem.quota._replace(people=remainder.people, districts=remainder.districts),
        left_by_locked(problem, plan, in_locked_district=~in_part),
        criteria.never_met(unit_count),
        home=home.astype(np.int32),
    )
    return UnlockedPart(problem=problem, drawn=plan, in_part=in_part, numbers=numbers, model=model)


def _search(part: UnlockedPart, progress: Callable[[float], object]) -> np.ndarray:
    """The labels with the least `RepairCost` that some rounds of annealing find. They may still break a rule."""
    run = Run(part.problem, party="A", target=None, seed=0)  # only for its random numbers: the party plays no part
    stay_weight = FIRST_STAY_WEIGHT
    best = _connected_start(part, run.rng)
    best_cost = _cost(part.model, best)
    for rounds_done in range(MOST_ROUNDS):
        if rounds_done >= ROUNDS and best_cost.missed_rules == 0:
            break
        progress(min(rounds_done / ROUNDS, 1))
        restarts = rounds_done > 0 and run.rng.random() < RESTART_SHARE
        start = _connected_start(part, run.rng) if restarts else best
        round = _round(part, stay_weight, run.rng)
        state = cool_to_the_end(run, part.model, start, round, groups_per_district=GROUPS_PER_DISTRICT)

        # A round's own best is chosen by cut edges, not by people moved, so its last plan may be the better repair.
        for labels in (state.last, state.best):
            cost = _cost(part.model, labels)
            if cost < best_cost:
                best = labels
                best_cost = cost
        stay_weight *= AFTER_VALID if state.valid else AFTER_INVALID
    return best


def _cost(model: PottsModel, labels: np.ndarray) -> RepairCost:
    moved = (model.home != NO_HOME) & (model.home != labels)
    return RepairCost(
        missed_rules=measure_miss(model, labels, goal=0).rules,
        people_moved=int(model.quota.people[moved].sum()),
    )


def _round(part: UnlockedPart, stay_weight: float, rng: np.random.Generator) -> potts.Round:
    """A round with no goal, so that no district is pulled anywhere but home."""
    moves = min(BASE_MOVES + MOVES_PER_UNIT * len(part.model.home), MOST_MOVES)
    return potts.Round(
        moves=moves,
        redraw_share=style_for(part.problem).redraw_share,
        temperature=potts.Ramp(rng.uniform(*FIRST_TEMPERATURES), LAST_TEMPERATURE),
        population_weight=potts.Ramp(FIRST_POPULATION_WEIGHT, LAST_POPULATION_WEIGHT * max(1.0, stay_weight)),
        pull_weight=UNUSED_WEIGHT,
        split_weight=SPLIT_WEIGHT,
        cut_edge_weight=CUT_EDGE_WEIGHT,
        miss_cost=MISS_COST,
        stay_weight=stay_weight,
        keep_from=moves // 2,  # a plan from the hot half may be valid, but has strayed far from the drawing
    )


def _connected_start(part: UnlockedPart, rng: np.random.Generator) -> np.ndarray:
    """Labels close to the drawing, in which every unit has a district and every district is in one piece."""
    model = part.model
    every_label = np.arange(model.quota.districts)
    drawn = np.where(model.home == NO_HOME, UNASSIGNED, model.home)
    labels = _largest_pieces(part, drawn)

    # A district cannot grow from one region into another, so each region needs one of its own.
    regions = part.pieces(np.zeros_like(labels))
    bare_regions = np.setdiff1d(regions, regions[labels != UNASSIGNED])
    missing_labels = np.setdiff1d(every_label, labels)
    if len(bare_regions) > len(missing_labels):  # too few districts are left to give them, so start afresh
        labels[:] = UNASSIGNED
        missing_labels = every_label

    for label in missing_labels:
        labels[_choose_seed(model, labels, regions, rng)] = label
    return spread(model.links, _largest_pieces(part, labels))  # a seed may have cut another district in two


def _largest_pieces(part: UnlockedPart, labels: np.ndarray) -> np.ndarray:
    """The same labels, where all but the most populous piece of each district is UNASSIGNED."""
    pieces = part.pieces(labels)
    piece_sizes = by_district(pieces, _sizes(part.model))
    largest_first = np.argsort(-piece_sizes[pieces], kind="stable")
    _, first_of_each_label = np.unique(labels[largest_first], return_index=True)
    largest = pieces[largest_first[first_of_each_label]]
    return np.where(np.isin(pieces, largest), labels, UNASSIGNED).astype(np.int32)


def _choose_seed(model: PottsModel, labels: np.ndarray, regions: np.ndarray, rng: np.random.Generator) -> int:
    """A random unit from which a new district is to grow: in a region with none, or else where people are to spare."""
    sizes = _sizes(model)
    in_bare_region = ~np.isin(regions, regions[labels != UNASSIGNED])
    if in_bare_region.any():
        chances = np.where(in_bare_region, sizes, 0)
    else:
        # For each unit, the share of its district that is over the largest size. An unassigned unit is all spare.
        assigned = labels != UNASSIGNED
        size_of_own_district = by_district(labels[assigned], sizes[assigned])[labels[assigned]]
        spare = (1 - model.quota.high / size_of_own_district).clip(TINY_CHANCE)
        spare[size_of_own_district == sizes[assigned]] = 0  # a district's only unit is never taken
        spare_shares = np.ones(len(labels))
        spare_shares[assigned] = spare
        chances = sizes * spare_shares
    return int(rng.choice(len(labels), p=chances / chances.sum()))


def _sizes(model: PottsModel) -> np.ndarray:
    """Each unit's people and one more, so that an empty unit still has some size."""
    return model.quota.people + 1
