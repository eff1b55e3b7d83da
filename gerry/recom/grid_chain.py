"""A Markov chain on the valid plans of a grid. Each move changes two neighbouring districts.

A move is of one of two kinds. A recombination merges the two districts and cuts a random spanning tree of them in
half. A swap exchanges one cell of each, which can shape districts that a tree would hardly ever give.
"""

from typing import NamedTuple

import numpy as np

from gerry.recom.grid_regions import CellRegion, new_cell_region, split
from gerry.search.compiling import inline_kernel, kernel
from gerry.search.kernel import CellPlan, Worth, below, is_connected, uniform


class Moves(NamedTuple):
    """The moves of one walk."""

    number: int  # how many to try
    tree_share: float  # the share of them that are recombinations
    temperature: float  # in the units of `Worth`
    fewest: int  # a move must leave at least this many seats
    most: int  # and at most this many; a new best plan with so many ends the walk


@kernel
def walk(worth: Worth, moves: Moves, plan: CellPlan, best: np.ndarray, best_seats: int, random: np.ndarray) -> int:
    """Try moves on `plan`, and accept each by the rule of Metropolis and others (1953).

    The labels of a plan with more seats than `best_seats` are copied to `best`. Returns the most seats so far.
    """
    # The arrays are taken out of their tuples here, as doing it in the loop would count references each time.
    neighbours = worth.neighbours
    votes = worth.votes
    values = worth.values
    labels = plan.labels
    members = plan.members
    districts, size = members.shape
    most_neighbours = neighbours.shape[1] - 1
    region = new_cell_region(neighbours, 2 * size)
    queue = np.empty(len(labels), np.int32)

    tallies = np.zeros(districts, np.int64)
    for cell in range(len(labels)):
        tallies[labels[cell]] += votes[cell]
    seats = 0
    for district in range(districts):
        seats += tallies[district] >= worth.needed

    for _ in range(moves.number):
        # Choose two districts, by an edge between them.
        cell = below(random, len(labels))
        across = neighbours[cell, below(random, most_neighbours)]
        if across < 0 or labels[across] == labels[cell]:
            continue
        first = labels[cell]
        second = labels[across]

        # Propose a move, and find the votes that it would give each of them.
        by_tree = uniform(random) < moves.tree_share
        partner = members[second, below(random, size)]  # what a swap exchanges for `cell`
        if by_tree:
            if not _cut_in_half(neighbours, members, first, second, region, random):
                continue
            first_votes = _votes_in_first_half(region, votes)
        else:
            if not _touches(neighbours, labels, partner, district=first, apart_from=cell):
                continue
            first_votes = tallies[first] + votes[partner] - votes[cell]
        second_votes = tallies[first] + tallies[second] - first_votes
        new_seats = seats + (first_votes >= worth.needed) + (second_votes >= worth.needed)
        new_seats -= (tallies[first] >= worth.needed) + (tallies[second] >= worth.needed)

        # The rule accepts the move if its gain, plus a random allowance that grows with temperature, is not negative.
        slack = values[first_votes] + values[second_votes] - values[tallies[first]] - values[tallies[second]]
        slack -= moves.temperature * np.log(1.0 - uniform(random))
        if new_seats < moves.fewest or new_seats > moves.most:
            continue
        if slack < 0 and worth.edge_value == 0:  # a shorter border cannot make up for it
            continue

        # Make the move in `labels` alone, where its border and its districts' shapes can be judged.
        if worth.edge_value:
            slack += worth.edge_value * _border(neighbours, plan, first, second)
        if by_tree:
            _label_halves(region, labels, first, second)
        else:
            labels[cell] = second
            labels[partner] = first
        if worth.edge_value:
            slack -= worth.edge_value * _border(neighbours, plan, first, second)
        accepted = slack >= 0
        if accepted and not by_tree:  # the halves of a tree are always connected
            accepted = is_connected(neighbours, labels, cell, size, queue)
            accepted = accepted and is_connected(neighbours, labels, partner, size, queue)
        if not accepted:
            _restore_labels(plan, first, second)
            continue

        _update_members(plan, first, second)
        tallies[first] = first_votes
        tallies[second] = second_votes
        seats = new_seats
        if seats > best_seats:
            best_seats = seats
            for i in range(len(labels)):
                best[i] = labels[i]
            if seats == moves.most:
                break
    return best_seats


@inline_kernel
def _cut_in_half(
    neighbours: np.ndarray, members: np.ndarray, first: int, second: int, region: CellRegion, random: np.ndarray
) -> bool:
    """Draw one tree on the two districts. Returns whether it has two equal halves, which are then in `region`."""
    size = members.shape[1]
    for i in range(size):
        region.cells[i] = members[first, i]
        region.cells[size + i] = members[second, i]
    return split(neighbours, region, 2 * size, size, random) == 2


@inline_kernel
def _votes_in_first_half(region: CellRegion, votes: np.ndarray) -> int:
    total = 0
    for i in range(len(region.cells)):
        if region.piece[i] == 0:
            total += votes[region.cells[i]]
    return total


@inline_kernel
def _label_halves(region: CellRegion, labels: np.ndarray, first: int, second: int) -> None:
    for i in range(len(region.cells)):
        labels[region.cells[i]] = first if region.piece[i] == 0 else second


@inline_kernel
def _touches(neighbours: np.ndarray, labels: np.ndarray, cell: int, district: int, apart_from: int) -> bool:
    """Whether `cell` has a neighbour in `district`, other than the cell `apart_from`."""
    touches = False
    for k in range(neighbours.shape[1] - 1):
        other = neighbours[cell, k]
        touches |= other >= 0 and other != apart_from and labels[other] == district
    return touches


@inline_kernel
def _border(neighbours: np.ndarray, plan: CellPlan, first: int, second: int) -> int:
    """The edges between two districts by `plan.labels`, even if `plan.members` has yet to show a move between them."""
    edges = 0
    for district in (first, second):
        for cell in plan.members[district]:
            if plan.labels[cell] != first:
                continue
            for k in range(neighbours.shape[1]):
                other = neighbours[cell, k]
                edges += other >= 0 and plan.labels[other] == second
    return edges


@inline_kernel
def _restore_labels(plan: CellPlan, first: int, second: int) -> None:
    """Undo a move that was made in `plan.labels` alone."""
    for i in range(plan.members.shape[1]):
        plan.labels[plan.members[first, i]] = first
        plan.labels[plan.members[second, i]] = second


@inline_kernel
def _update_members(plan: CellPlan, first: int, second: int) -> None:
    """Finish a move that was made in `plan.labels`. Each cell that left `first` changes places with one that joined."""
    labels = plan.labels
    members = plan.members
    j = 0
    for i in range(members.shape[1]):
        if labels[members[first, i]] != first:
            while labels[members[second, j]] == second:
                j += 1
            members[first, i], members[second, j] = members[second, j], members[first, i]
