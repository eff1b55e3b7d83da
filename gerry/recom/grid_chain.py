"""A Markov chain on the valid plans of a grid. Each move changes two neighbouring districts."""

from typing import NamedTuple

import numpy as np

from gerry.recom.trees import new_tree, split
from gerry.search.compiling import inner_kernel, kernel
from gerry.search.kernel import CellPlan, Worth, below, is_connected, uniform


class Moves(NamedTuple):
    """A share `tree_share` of the moves are recombinations. The others swap two cells, which can shape districts
    that a tree would hardly ever give. The seats stay from `fewest` to `most`."""

    number: int
    tree_share: float
    temperature: float
    fewest: int
    most: int


@kernel
def walk(worth: Worth, moves: Moves, plan: CellPlan, best: np.ndarray, best_seats: int, random: np.ndarray) -> int:
    """Try the moves by the Metropolis rule. A plan that beats `best_seats` is copied to `best`. Returns its seats."""
    neighbours, votes, needed, values, edge_value = worth
    number, tree_share, temperature, fewest, most = moves
    labels, members = plan
    districts, size = members.shape
    width = neighbours.shape[1] - 1
    tree = new_tree(len(labels), neighbours.size)
    cells, piece = np.empty((2, 2 * size), np.int32)
    queue = np.empty(len(labels), np.int32)
    tallies = np.zeros(districts, np.int64)
    seats = 0
    for cell in range(len(labels)):
        tallies[labels[cell]] += votes[cell]
    for g in range(districts):
        seats += tallies[g] >= needed

    for _ in range(number):
        a = below(random, len(labels))
        across = neighbours[a, below(random, width)]
        if across < 0 or labels[across] == labels[a]:
            continue
        g, h = labels[a], labels[across]
        by_tree = uniform(random) < tree_share
        b = members[h, below(random, size)]
        if by_tree:
            for i in range(size):
                cells[i], cells[size + i] = members[g, i], members[h, i]
            if split(neighbours, cells, size, piece, tree, random) != 2:
                continue
            tally = 0
            for i in range(2 * size):
                tally += votes[cells[i]] * (piece[i] == 0)
        else:
            touches = False
            for k in range(width):
                other = neighbours[b, k]
                touches |= other >= 0 and other != a and labels[other] == g
            if not touches:
                continue
            tally = tallies[g] + votes[b] - votes[a]

        rest = tallies[g] + tallies[h] - tally
        won = seats + (tally >= needed) + (rest >= needed) - (tallies[g] >= needed) - (tallies[h] >= needed)
        margin = values[tally] + values[rest] - values[tallies[g]] - values[tallies[h]]
        margin -= temperature * np.log(1.0 - uniform(random))
        if won < fewest or won > most or (margin < 0 and edge_value == 0):
            continue

        if edge_value:
            margin += edge_value * _border(neighbours, labels, members[g], members[h], g, h)
        if by_tree:
            for i in range(2 * size):
                labels[cells[i]] = h if piece[i] else g
        else:
            labels[a], labels[b] = h, g
        if edge_value:
            margin -= edge_value * _border(neighbours, labels, members[g], members[h], g, h)
        if margin < 0 or not (
            by_tree
            or (is_connected(neighbours, labels, a, size, queue) and is_connected(neighbours, labels, b, size, queue))
        ):
            for i in range(size):
                labels[members[g, i]], labels[members[h, i]] = g, h
            continue

        j = 0
        for i in range(size):
            if labels[members[g, i]] != g:
                while labels[members[h, j]] == h:
                    j += 1
                members[g, i], members[h, j] = members[h, j], members[g, i]
        tallies[g], tallies[h], seats = tally, rest, won
        if seats > best_seats:
            best_seats = seats
            for cell in range(len(labels)):
                best[cell] = labels[cell]
            if seats == most:
                break
    return best_seats


@inner_kernel
def _border(neighbours: np.ndarray, labels: np.ndarray, first: np.ndarray, second: np.ndarray, g: int, h: int) -> int:
    """The edges between districts g and h, whose cells are `first` and `second` in any order."""
    edges = 0
    for i in range(2 * len(first)):
        cell = first[i] if i < len(first) else second[i - len(first)]
        if labels[cell] == g:
            for k in range(neighbours.shape[1]):
                edges += neighbours[cell, k] >= 0 and labels[neighbours[cell, k]] == h
    return edges
