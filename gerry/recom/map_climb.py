"""The ReCom chain as a search: each step takes the cut of a tree that helps most, if the Metropolis rule allows it.

A search wants more districts that count or, to reach a lower target, more that do not. A district of the wanted kind
is a *hit*. Its *surplus* is how far it is from ceasing to be one, and is negative if it is none.
"""

from typing import NamedTuple

import numpy as np

from gerry.recom.map_chain import CUT, Chain, MergedPair, draw_tree, lowest_sum, merge_pair, overrun, swap_marked
from gerry.recom.regions import add_up, mark_changes
from gerry.recom.spanning import u32
from gerry.search.compiling import inline_kernel, inner_kernel
from gerry.search.kernel import uniform

# These were found by trial. A hit is worth 1.
TREES_PER_PAIR = 8  # more would improve more pairs, and spend longer on those that cannot be improved
NARROW_HIT_BONUS = 0.25  # at most, for a hit with no surplus: what it does not use is of use to other districts
NEAR_MISS_WORTH = 0.9  # at most, for a district that is almost a hit
OVERRUN_COST = 0.5  # of one split, or of 1% of the cut edges, over the cap


class ClimbAim(NamedTuple):
    """What a search is after, and how readily it takes a step back."""

    hits: int  # that it wants, and no more
    wants_counting: bool  # whether a hit is a district that counts, or one that does not
    scale: float  # a district that lacks this much is half way to being a hit
    temperature: float


class TreeCut(NamedTuple):
    """A way to cut a pair's tree."""

    branch: int  # 0 for none
    worth: float  # of the two districts that it makes
    hits: int  # of the whole plan after it


@inner_kernel
def climb(chain: Chain, aim: ClimbAim, units: int, best: np.ndarray, best_hits: int) -> int:
    """Redraw pairs until `units` more have been spanned, or the aim is met. Returns the most hits so far.

    A plan within the constraints that has more than `best_hits` is copied to `best`.
    """
    end = chain.spanned[0] + units
    hits = 0
    for district in range(len(chain.sums)):
        hits += _surplus(aim, lowest_sum(chain, district)) >= 0
    while True:
        if hits > best_hits and overrun(chain) == 0:
            best_hits = hits
            for unit in range(len(best)):
                best[unit] = chain.labels[unit]
        nothing_can_move = chain.measures[CUT] == 0
        if nothing_can_move or chain.spanned[0] >= end or best_hits >= aim.hits:
            return best_hits
        hits = _redraw_pair(chain, aim, hits)


@inline_kernel
def _surplus(aim: ClimbAim, lowest: int) -> int:
    """A district's surplus, from the lowest of its deciding sums."""
    return lowest - 1 if aim.wants_counting else -lowest


@inline_kernel
def _worth(surplus: int, scale: float) -> float:
    """A hit is worth a little less the wider it is. Any other district is worth more the nearer it is to being one."""
    if surplus >= 0:
        return 1.0 + NARROW_HIT_BONUS / (1.0 + surplus / scale)
    return NEAR_MISS_WORTH / (1.0 - surplus / scale)


@inline_kernel
def _redraw_pair(chain: Chain, aim: ClimbAim, hits: int) -> int:
    """Try a few trees of one pair of districts, and take the first cut that is accepted. Returns the plan's hits."""
    pair = merge_pair(chain)
    surplus_of_one = _surplus(aim, lowest_sum(chain, pair.one))
    surplus_of_other = _surplus(aim, lowest_sum(chain, pair.other))
    hits_elsewhere = hits - (surplus_of_one >= 0) - (surplus_of_other >= 0)
    worth_before = _worth(surplus_of_one, aim.scale) + _worth(surplus_of_other, aim.scale)
    overrun_before = overrun(chain)
    most_hits = max(aim.hits, hits)  # a step must not overshoot the aim

    for _ in range(TREES_PER_PAIR):
        fewest, most = draw_tree(chain, pair)
        _add_up_branches(chain, pair)
        # The Metropolis rule, with its lot drawn first: a cut is accepted if it is worth more than this.
        threshold = worth_before + aim.temperature * np.log(1.0 - uniform(chain.random))
        # A plan that is over a cap may make up for a worse cut by coming nearer to the cap.
        least_worth = threshold if overrun_before == 0 else -np.inf
        cut = _best_cut(chain, aim, pair, fewest, most, least_worth, hits_elsewhere, most_hits)
        if not cut.branch:
            continue

        mark_changes(chain.region, chain.labels, pair.units, cut.branch)
        swap_marked(chain, pair)
        overrun_after = overrun(chain)
        breaks_a_valid_plan = overrun_before == 0 and overrun_after > 0
        pays = cut.worth - threshold > OVERRUN_COST * (overrun_after - overrun_before)
        if pays and not breaks_a_valid_plan:
            return cut.hits
        swap_marked(chain, pair)  # undoes it
    return hits


@inline_kernel
def _add_up_branches(chain: Chain, pair: MergedPair) -> None:
    """Fill in `Chain.branch_sums` for the tree that was just drawn."""
    for column in range(chain.deciding):
        for place in range(pair.units):
            chain.branch_sums[column, place] = chain.columns[u32(chain.region.units[place]), column]
        add_up(chain.region.tree, pair.units, chain.branch_sums[column])


@inline_kernel
def _best_cut(
    chain: Chain,
    aim: ClimbAim,
    pair: MergedPair,
    fewest: int,
    most: int,
    least_worth: float,
    hits_elsewhere: int,
    most_hits: int,
) -> TreeCut:
    """Of the branches with `fewest` to `most` people, the one whose cut is worth most, if more than `least_worth`."""
    sums = chain.branch_sums  # those of the root, at place 0, are the whole pair's
    best = TreeCut(branch=0, worth=least_worth, hits=0)
    for branch in range(1, pair.units):
        if not fewest <= chain.region.weight[branch] <= most:
            continue
        lowest_in_branch = sums[0, branch]
        lowest_in_rest = sums[0, 0] - sums[0, branch]
        for column in range(1, chain.deciding):
            lowest_in_branch = min(lowest_in_branch, sums[column, branch])
            lowest_in_rest = min(lowest_in_rest, sums[column, 0] - sums[column, branch])
        surplus_of_branch = _surplus(aim, lowest_in_branch)
        surplus_of_rest = _surplus(aim, lowest_in_rest)
        worth = _worth(surplus_of_branch, aim.scale) + _worth(surplus_of_rest, aim.scale)
        hits = hits_elsewhere + (surplus_of_branch >= 0) + (surplus_of_rest >= 0)
        if worth > best.worth and hits <= most_hits:
            best = TreeCut(branch=branch, worth=worth, hits=hits)
    return best
