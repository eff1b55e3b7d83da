"""One round of annealing on a real map, from its coarsest copy to the true one."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gerry.ising import potts
from gerry.ising.coarse import by_group, grow_districts, levels_of, unit_count
from gerry.ising.spins import FAULTS, WORST_RANK, PottsModel, spins_of
from gerry.search.kernel import random_state
from gerry.search.run import Run

CHUNK_MOVES = 300_000  # between two chances to stop: some hundredths of a second
# The share of a round that is spent on the coarsest map, where districts move far. The finer ones, which mend the
# details, share the rest equally. Found by trial.
COARSEST_SHARE = 0.36

# What a round adds to `Run.work`, which counts roughly in microseconds.
MOVES_PER_WORK = 7
WORK_PER_ROUND = 100
WORK_PER_CHUNK = 50


@dataclass(frozen=True)
class RoundState:
    """A round so far. Both plans are on the true map."""

    best: np.ndarray  # the best plan that it has passed
    valid: bool  # whether that plan keeps the model's rules
    last: np.ndarray  # the plan as it is now


def cool(
    run: Run,
    model: PottsModel,
    labels: np.ndarray | None,
    round: potts.Round,
    *,
    groups_per_district: float = math.inf,
    skipped_share: float = 0.0,
) -> Iterator[RoundState]:
    """Anneal a plan on a map of about `groups_per_district`, and then on ever finer ones. Yields where it can stop.

    With no `labels`, districts of any size are grown on the coarsest map. `skipped_share` leaves out the start of the
    round, which is its hottest part, so that more of the first plan survives.
    """
    regions = run.problem.graph.regions
    levels = levels_of(model, regions if labels is None else labels, groups_per_district, run.rng)
    levels.reverse()
    run.work += sum(unit_count(level.model) for level in levels) + WORK_PER_ROUND
    if labels is None:
        coarsest = levels[0]
        grown = grow_districts(coarsest.model, by_group(regions, coarsest.groups), run.rng)
        labels = grown[coarsest.groups]

    random = random_state(run.rng)
    move = int(skipped_share * round.moves)
    best = labels
    best_rank = list(WORST_RANK)
    for level, end in zip(levels, _last_moves(round, len(levels)), strict=True):
        spins = spins_of(level.model, by_group(labels, level.groups))
        while move < end:
            chunk_end = min(move + CHUNK_MOVES, end)
            run.work += (chunk_end - move) // MOVES_PER_WORK + WORK_PER_CHUNK
            finished = potts.anneal(level.model, spins, round, move, chunk_end, random)
            move = round.moves if finished else chunk_end
            if spins.best_rank.tolist() < best_rank:
                best = spins.best_labels[level.groups]
                best_rank = spins.best_rank.tolist()
            labels = spins.labels[level.groups]
            yield RoundState(best=best, valid=best_rank[FAULTS] == 0, last=labels)


def cool_to_the_end(
    run: Run, model: PottsModel, labels: np.ndarray, round: potts.Round, *, groups_per_district: float
) -> RoundState:
    """A whole round, with no chance to stop."""
    states = list(cool(run, model, labels, round, groups_per_district=groups_per_district))
    return states[-1]


def _last_moves(round: potts.Round, levels: int) -> list[int]:
    """The move at which the round leaves each level, the coarsest first."""
    if levels == 1:
        return [round.moves]
    shares = np.linspace(COARSEST_SHARE, 1, levels)
    return (shares * round.moves).astype(int).tolist()
