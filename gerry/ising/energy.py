"""The energy of a plan on a real map: the Hamiltonian of Okamoto (2021), with terms for constraints and for repairs.

Term     Weight  What it adds up
H_cst1   A       Each district's people beyond the tolerance, plus the square of that.
H_gerr   C       The shortfalls of the districts that are being pulled towards counting.
H_rook   1       The cut edges.
H_split  E       Half of each county split, and one more for each over the cap. Each piece of a county also adds the
                 root of its share of the people, which gives a slope towards whole counties.
H_cut    F       The cut edges over the cap.
H_stay           In a repair, the people who are not in the district in which they were drawn.

The paper's H_cst2 is not needed, because each district's sums are kept up to date. The energy itself is never worked
out: the annealer asks only how much one move would change it.
"""

from typing import Any, NamedTuple

import numpy as np

from gerry.ising.spins import CUT, SPLITS, PottsModel, Spins, shortfall_after
from gerry.recom.spanning import u32
from gerry.search.compiling import inline_kernel
from gerry.search.map_constraints import UNCONSTRAINED

SPLIT_COST = 0.5  # of a split even within the cap, so that none is spent for nothing


class EnergyWeights(NamedTuple):
    """The weights at one moment of a round. C differs from district to district, and is in `Spins.pulls`."""

    temperature: float
    population: float  # A
    splits: float  # E
    cut_edges: float  # F
    stay: float
    miss_cost: float  # added for each district that is beyond the tolerance, or is pulled and does not yet count


@inline_kernel
def energy_change(
    model: PottsModel, spins: Spins, weights: EnergyWeights, unit: Any, source: Any, target: Any, new_cut_edges: int
) -> float:
    """What it would cost to move the unit from `source` to `target`, which adds `new_cut_edges` (or removes some)."""
    people = model.quota.people[unit]

    over_cap = _excess_change(spins.totals[CUT], new_cut_edges, model.constraints.max_cut_edges)
    change = model.edge_scale * (new_cut_edges + weights.cut_edges * over_cap)

    change += _population_change(model, weights, spins.people[source], -people)
    change += _population_change(model, weights, spins.people[target], people)

    on_leaving = _pull_change(model, spins, weights, source, unit, -1)
    on_joining = _pull_change(model, spins, weights, target, unit, 1)
    change += on_leaving + on_joining

    if weights.stay:
        leaves_home = np.int64(model.home[unit] == source)
        comes_home = np.int64(model.home[unit] == target)
        change += weights.stay * people * model.person_scale * (leaves_home - comes_home)

    if model.constraints.max_splits < UNCONSTRAINED:
        change += weights.splits * _split_change(model, spins, unit, source, target)
    return change


@inline_kernel
def _excess_change(total: int, added: Any, cap: int) -> int:
    """How much further a total is over its cap when something is added to it."""
    over = total - cap
    return max(over + added, 0) - max(over, 0)


@inline_kernel
def _population_change(model: PottsModel, weights: EnergyWeights, people: int, added: int) -> float:
    """The change in one district's part of A H_cst1."""
    return _population_energy(model, weights, people + added) - _population_energy(model, weights, people)


@inline_kernel
def _population_energy(model: PottsModel, weights: EnergyWeights, people: int) -> float:
    beyond = max(model.quota.low - people, people - model.quota.high)
    if beyond <= 0:
        return 0.0
    excess = beyond * model.person_scale
    return weights.population * (excess + excess * excess) + weights.miss_cost


@inline_kernel
def _pull_change(model: PottsModel, spins: Spins, weights: EnergyWeights, district: Any, unit: Any, sign: int) -> float:
    """The change in the district's part of C H_gerr if the unit joined it (`sign` is 1) or left it (-1)."""
    pull = spins.pulls[district]
    if pull == 0:
        return 0.0
    before = _pull_energy(spins.shortfalls[district], pull, weights.miss_cost)
    after = _pull_energy(shortfall_after(model, spins, district, unit, sign), pull, weights.miss_cost)
    return after - before


@inline_kernel
def _pull_energy(shortfall: float, pull: float, miss_cost: float) -> float:
    """A district pays for its distance from the side of the line on which it is wanted, and gains nothing beyond it."""
    should_count = pull > 0
    falls_short = shortfall > 0
    if should_count == falls_short:
        return pull * shortfall + miss_cost  # the two have the same sign
    return 0.0


@inline_kernel
def _split_change(model: PottsModel, spins: Spins, unit: Any, source: Any, target: Any) -> float:
    """The change in H_split."""
    county = u32(model.constraints.counties[unit])
    starts_piece = spins.piece_units[county, target] == 0
    ends_piece = spins.piece_units[county, source] == 1
    new_splits = np.int64(starts_piece) - np.int64(ends_piece)
    over_cap = _excess_change(spins.totals[SPLITS], new_splits, model.constraints.max_splits)

    # A root is steepest near 0, so it pays to move people from a county's small piece to its large one.
    people = model.quota.people[unit]
    in_source = spins.piece_people[county, source]
    in_target = spins.piece_people[county, target]
    roots = np.sqrt(in_source - people) - np.sqrt(in_source) + np.sqrt(in_target + people) - np.sqrt(in_target)
    return SPLIT_COST * new_splits + over_cap + roots * np.sqrt(model.county_scales[county])
