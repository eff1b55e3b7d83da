"""Simulated annealing of a plan on a real map, where each unit has one district (a Potts spin).

`anneal` proposes random moves and judges each by the Metropolis rule: one that lowers the energy is taken, and one
that raises it by d is taken with the chance exp(-d / temperature). As a round goes on the temperature falls and the
penalties grow, so the plan first roams and then settles within the rules. The best plan on the way is kept.

There are two moves, and neither leaves a district empty or in pieces:

- A *flip* gives one unit on a border to the district across it.
- A *redraw* merges two neighbouring districts, and cuts a random spanning tree of them in two.

A district *counts* when each of some sums over its units is above 0 (`search/criteria.py`), and a round aims at a
number of such districts. `spins.py` holds the map and the plan, and `energy.py` says what a move costs. Indices are
cast with `u32`, which spares numba's check for a negative one.

Annealing is due to Kirkpatrick, Gelatt and Vecchi (1983), and the redraw to DeFord, Duchin and Solomon (2021).
"""

from typing import Any, NamedTuple

import numpy as np

from gerry.ising.contiguity import LARGEST_RING, joined_in_ring, joined_nearby
from gerry.ising.energy import EnergyWeights, energy_change
from gerry.ising.spins import BORDER, COUNTING, FAULTS, PottsModel, Spins, count_faults, move_unit
from gerry.recom.regions import gather, keep_together, mark_changes, span
from gerry.recom.spanning import u32
from gerry.search.compiling import inline_kernel, inner_kernel
from gerry.search.kernel import ZERO, below, uniform
from gerry.search.map_constraints import UNCONSTRAINED
from gerry.search.ranking import improves

# The weights and pulls are set once a *stage*. That goes through every district, so more districts get longer stages.
STAGE_MOVES = 100
STAGE_MOVES_PER_DISTRICT = 20
HOPELESS_COST = 12  # in temperatures: the chance of a dearer flip is below 1 in 160,000, so no lot is drawn for it
SEARCH_ONE_IN = 16  # of the flips for which a search for a way round seldom succeeds: see `_stays_connected`
TREES_PER_REDRAW = 3  # before it gives up: more would redraw more pairs, and spend longer on those that cannot be
UNITS_PER_MOVE = 3  # a pass over so many units of a redraw is charged as one flip

i64: Any = np.int64  # so that `gather` is compiled for one kind of index


class Ramp(NamedTuple):
    """A value at a round's start and at its end. In between it changes by a steady factor.

    Both must be floats, or numba compiles the whole annealer a second time.
    """

    start: float
    end: float


class Round(NamedTuple):
    """One cooling, from hot to cold. The letters are those of the weights in `energy.py`."""

    moves: int  # its length, in flips; a redraw is charged as the flips that would take as long
    redraw_share: float  # of those moves
    temperature: Ramp
    population_weight: Ramp  # A
    pull_weight: Ramp  # C
    split_weight: Ramp  # E
    cut_edge_weight: Ramp  # F
    miss_cost: float  # by the end, for a district that misses the tolerance or its pull, however narrowly
    stay_weight: float = 0.0  # in a repair, for each person who is away from the district in which they were drawn

    # Which districts are pulled towards counting: see `_set_pulls`. By default none are.
    goal: int = 0  # the best plan is the valid one in which the number that count is nearest to this
    exact_goal: bool = False  # whether the districts beyond the goal are pushed away from counting
    held: int = 0  # so many are pulled with the whole of C, or as many as count already if that is more
    further: int = 0  # so many more are pulled with less
    pull_decay: float = 1.0  # each of those gets this share of the pull on the one before it
    most_pulled: int = 0  # of both kinds together

    keep_from: int = 0  # the first move at which a plan can be kept as the best
    stop_at_goal: bool = False


class Proposal(NamedTuple):
    """A unit on a border, its district, and the district across that border."""

    unit: Any
    source: Any
    target: Any


@inner_kernel
def anneal(model: PottsModel, spins: Spins, round: Round, first: int, last: int, random: np.ndarray) -> bool:
    """Try the round's moves from `first` to `last`. Returns True if the rest of the round is not needed."""
    stage_length = STAGE_MOVES + STAGE_MOVES_PER_DISTRICT * len(spins.people)
    owed_to_redraws = 0.0  # in moves. A redraw can take longer than a stage allows, and later stages make up for it.
    for start in range(first, last, stage_length):
        keeping = start >= round.keep_from
        if keeping:
            _keep_if_best(model, spins, round.goal)
        nothing_can_move = spins.totals[BORDER] == 0
        if nothing_can_move or (round.stop_at_goal and _has_met_goal(spins)):
            _keep_if_best(model, spins, round.goal)
            return True

        done = start / round.moves
        weights = _weights_at(round, done)
        _set_pulls(spins, round, _value_at(round.pull_weight, done))

        moves = min(stage_length, last - start)
        flips = int(moves * (1 - round.redraw_share))
        for _ in range(flips):
            moved = _try_flip(model, spins, weights, random)
            if moved and keeping:
                _keep_if_best(model, spins, round.goal)

        owed_to_redraws += moves * round.redraw_share
        while owed_to_redraws > 0:
            owed_to_redraws -= _try_redraw(model, spins, weights, random)
            if keeping:
                _keep_if_best(model, spins, round.goal)

    if last == round.moves:  # a very short round may not have had a stage that keeps plans
        _keep_if_best(model, spins, round.goal)
    return False


@inline_kernel
def _value_at(ramp: Ramp, done: float) -> float:
    return ramp.start * (ramp.end / ramp.start) ** done


@inline_kernel
def _weights_at(round: Round, done: float) -> EnergyWeights:
    """The weights when the share `done` of the round has passed."""
    return EnergyWeights(
        temperature=_value_at(round.temperature, done),
        population=_value_at(round.population_weight, done),
        splits=_value_at(round.split_weight, done),
        cut_edges=_value_at(round.cut_edge_weight, done),
        stay=round.stay_weight,
        miss_cost=round.miss_cost * done * done,  # it comes in late, so that early on a small miss is no barrier
    )


@inline_kernel
def _set_pulls(spins: Spins, round: Round, full_pull: float) -> None:
    """Choose the districts to pull towards counting: those that are nearest to it.

    Pulling them all would spread thin what makes a district count. The others are left free to give it up. With
    a goal of 5, 2 held, 2 further and a decay of a half, the five most promising get C, C, C/2, C/4 and 0.
    """
    _sort_by_promise(spins)
    fully_pulled = max(round.held, spins.totals[COUNTING])
    pulled = min(fully_pulled + round.further, round.most_pulled)
    pull = full_pull
    for rank in range(len(spins.by_promise)):
        district = spins.by_promise[rank]
        if rank >= fully_pulled:
            pull *= round.pull_decay
        if rank >= round.goal:
            spins.pulls[district] = -full_pull if round.exact_goal else 0.0
        else:
            spins.pulls[district] = pull if rank < pulled else 0.0


@inline_kernel
def _sort_by_promise(spins: Spins) -> None:
    """An insertion sort, which is quick because the order changes little in a stage."""
    order = spins.by_promise
    for unsorted in range(1, len(order)):
        place = unsorted
        while place > 0 and spins.shortfalls[order[place]] < spins.shortfalls[order[place - 1]]:
            order[place], order[place - 1] = order[place - 1], order[place]
            place -= 1


@inline_kernel
def _propose(model: PottsModel, spins: Spins, random: np.ndarray) -> Proposal:
    """Draw a cut edge, and one of its two ends, with one lot."""
    lot = below(random, 2 * spins.totals[BORDER])
    edge = u32(spins.edge_order[u32(lot >> 1)])
    end = lot & 1
    unit = u32(model.links.edges[edge, end])
    across = u32(model.links.edges[edge, 1 - end])
    return Proposal(unit, u32(spins.labels[unit]), u32(spins.labels[across]))


@inline_kernel
def _try_flip(model: PottsModel, spins: Spins, weights: EnergyWeights, random: np.ndarray) -> bool:
    """Propose to give one unit to a neighbouring district. Returns whether it moved."""
    unit, source, target = _propose(model, spins, random)

    # One pass over its neighbours finds those that it would leave behind, and how the cut edges would change.
    first_link = model.links.starts[unit]
    degree = model.links.starts[unit + 1] - first_link
    left_behind = ZERO  # as a set of bits, which is used only if they all fit
    left_count = 0
    new_cut_edges = 0
    for place in range(degree):
        link = u32(first_link + place)
        district = spins.labels[u32(model.links.others[link])]
        left_behind |= np.uint64(district == source) << np.uint64(place & (LARGEST_RING - 1))
        left_count += district == source
        new_cut_edges += model.true_edges[link] * (np.int64(district == source) - np.int64(district == target))
    if left_count == 0:  # it is the whole of its district, which would vanish
        return False

    # The Metropolis rule comes before the test of contiguity, because it is quicker and refuses most flips.
    cost = energy_change(model, spins, weights, unit, source, target, new_cut_edges)
    if cost > HOPELESS_COST * weights.temperature:
        return False
    if cost > 0 and uniform(random) > np.exp(-cost / weights.temperature):
        return False
    if left_count > 1 and not _stays_connected(model, spins, unit, left_behind, random):
        return False
    move_unit(model, spins, unit, target)
    return True


@inline_kernel
def _stays_connected(model: PottsModel, spins: Spins, unit: Any, left_behind: Any, random: np.ndarray) -> bool:
    """Whether the neighbours that the unit leaves behind are shown to reach each other without it.

    A unit's *ring* is its neighbours, and which of those touch. It has gaps where they do not close round the unit.
    """
    first_link = model.links.starts[unit]
    degree = model.links.starts[unit + 1] - first_link
    if degree <= LARGEST_RING and joined_in_ring(model.rings, first_link, left_behind):
        return True
    # They do not touch each other. If the ring of neighbours has gaps, they may still meet just beyond it. If it has
    # none, other districts lie between them, and only a loop around one of those could join them: seldom worth a look.
    worth_a_search = model.rings.has_gaps[unit] or below(random, SEARCH_ONE_IN) == 0
    return worth_a_search and joined_nearby(model.links, spins.labels, spins.marks, spins.queue, unit)


@inner_kernel
def _try_redraw(model: PottsModel, spins: Spins, weights: EnergyWeights, random: np.ndarray) -> int:
    """Propose a new border between two neighbouring districts. Returns the time that it took, in moves."""
    unit, one, other = _propose(model, spins, random)
    region = spins.region
    quota = model.quota
    units, edges = gather(model.links, quota.people, spins.labels, i64(unit), i64(other), region)
    if model.constraints.max_splits < UNCONSTRAINED:
        keep_together(region, edges, model.constraints.counties)

    # The fewest people that either new district may have: enough for both to be within the tolerance, or if they are
    # not within it now, as many as the smaller has.
    both = spins.people[one] + spins.people[other]
    fewest_if_valid = max(quota.low, both - quota.high)
    fewest = min(fewest_if_valid, spins.people[one], spins.people[other])

    passes = 1  # over the units: one to gather them, one for each tree, and one to move them
    for _ in range(TREES_PER_REDRAW):
        span(region, units, edges, random)
        passes += 1
        branch = _random_branch(region.weight, units, fewest, both - fewest, random)
        if branch:
            mark_changes(region, spins.labels, units, branch)
            passes += 1
            # The cost of moving many units is known only by moving them, so a refused redraw is undone.
            cost = _swap_marked(model, spins, weights, one, other, units)
            if uniform(random) > np.exp(-cost / weights.temperature):
                _swap_marked(model, spins, weights, one, other, units)
            break
    return units * passes // UNITS_PER_MOVE


@inline_kernel
def _random_branch(branch_people: np.ndarray, units: int, fewest: int, most: int, random: np.ndarray) -> int:
    """The top of a random branch of the tree that has the people for one district, or 0 (the root) if none has."""
    chosen = 0
    fitting = 0
    for branch in range(1, units):
        if fewest <= branch_people[branch] <= most:
            fitting += 1
            if below(random, fitting) == 0:  # reservoir sampling: in the end each is as likely as any other
                chosen = branch
    return chosen


@inner_kernel
def _swap_marked(model: PottsModel, spins: Spins, weights: EnergyWeights, one: Any, other: Any, units: int) -> float:
    """Move each marked unit of two districts to the other. Returns the change in energy. A second call undoes it."""
    links = model.links
    cost = 0.0
    for place in range(units):
        if not spins.region.side[place]:  # `mark_changes` has set this for the units that change district
            continue
        unit = u32(spins.region.units[place])
        source = u32(spins.labels[unit])
        target = other if source == one else one
        new_cut_edges = 0
        for link in range(links.starts[unit], links.starts[unit + 1]):
            district = spins.labels[u32(links.others[u32(link)])]
            new_cut_edges += model.true_edges[u32(link)] * (np.int64(district == source) - np.int64(district == target))
        cost += energy_change(model, spins, weights, unit, source, target, new_cut_edges)
        move_unit(model, spins, unit, target)
    return cost


@inline_kernel
def _keep_if_best(model: PottsModel, spins: Spins, goal: int) -> None:
    """Keep the plan if it has fewer faults than the best, or else is nearer the goal, or else cuts fewer edges."""
    spins.totals[FAULTS] = count_faults(model, spins)
    if improves(spins.totals, goal, spins.best_rank):
        # Only the units that have moved since the last best are copied. `changed` holds their number, and then them.
        for place in range(1, spins.changed[0] + 1):
            unit = spins.changed[place]
            spins.best_labels[unit] = spins.labels[unit]
            spins.has_changed[unit] = False
        spins.changed[0] = 0


@inline_kernel
def _has_met_goal(spins: Spins) -> bool:
    """Whether the best plan is valid, and has just as many districts that count as the goal asks."""
    distance_from_goal = spins.best_rank[COUNTING]
    return spins.best_rank[FAULTS] == 0 and distance_from_goal == 0
