"""One round of annealing on a real map, from its coarsest copy to the true one, and how far a plan is from its aim."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gerry.ising import potts
from gerry.ising.coarse import grown, levels_of, on_level
from gerry.ising.spins import CUT, OFF, SPLITS, Field, spins_of
from gerry.search.kernel import random_state
from gerry.search.map_limits import NO_LIMIT
from gerry.search.ranking import FAULTS
from gerry.search.run import Run

CHUNK = 300_000  # moves between two chances to stop
MOVES_PER_WORK = 7
COARSE = 0.36  # the share of a round that is spent on the coarsest map
NEAR = 0.02  # the shortfall, as a share of a district's votes, that counts as half way to a seat


@dataclass(frozen=True)
class State:
    """A round so far."""

    best: np.ndarray  # the best labels that it has passed
    valid: bool  # whether those keep the field's rules
    last: np.ndarray


def cool(
    run: Run, field: Field, labels: np.ndarray | None, round: potts.Round, grain: float = math.inf, skip: float = 0.0
) -> Iterator[State]:
    """Begin on a map of about `grain` groups a district, and go on through ever finer ones.

    With no `labels`, districts of any size are grown on the coarsest map. `skip` leaves out that share of the round,
    which is its hottest, so that more of the first plan survives. Yields whenever it could be stopped.
    """
    regions = run.problem.graph.regions
    levels = levels_of(field, regions if labels is None else labels, grain, run.rng)
    run.work += sum(len(field.votes) for field, _ in levels) + 100
    if labels is None:
        field, places = levels[-1]
        labels = grown(field, on_level(regions, places), run.rng)[places]
    ends = np.linspace(COARSE, 1, len(levels)) if len(levels) > 1 else np.ones(1)
    random, first, kept, best = random_state(run.rng), int(skip * round.moves), labels, np.full(3, 2**60)
    for (field, places), end in zip(levels[::-1], (ends * round.moves).astype(int).tolist(), strict=True):
        spins = spins_of(field, on_level(labels, places))
        while first < end:
            last = min(first + CHUNK, end)
            run.work += (last - first) // MOVES_PER_WORK + 50
            first = round.moves if potts.anneal(field, spins, round, first, last, random) else last
            if spins.best.tolist() < best.tolist():
                kept, best = spins.kept[places], spins.best.copy()
            yield State(kept, best[FAULTS] == 0, labels := spins.labels[places])


@dataclass(frozen=True)
class Miss:
    """How far a plan is from the rules, and from some number of seats."""

    terms: dict[str, float]
    rules: float  # 0 for a valid plan; a sum of logarithms, so that there is a slope however far it is
    votes: float  # that the seats lack, in NEARs
    far: bool  # whether a quarter of the districts are beyond the tolerance, or a limit is missed by a half

    @property
    def total(self) -> float:
        return self.rules + math.log1p(self.votes)


def measure(field: Field, labels: np.ndarray, seats: int) -> Miss:
    spins, quota, limits = spins_of(field, labels), field.quota, field.limits
    excess = np.maximum(0, np.maximum(quota.low - spins.people, spins.people - quota.high)) * field.person
    short, cut, off = float(np.sort(spins.short)[:seats].clip(0).sum()), int(spins.now[CUT]), int(spins.now[OFF])
    terms = {"H_cst1": float(excess.sum() + excess @ excess), "H_cst2": 0.0, "H_gerr": short, "H_rook": float(cut)}
    splits, edges = max(int(spins.now[SPLITS]) - limits.splits, 0), max(cut - limits.cut_edges, 0)
    terms |= {"H_split": float(splits)} if limits.splits < NO_LIMIT else {}
    terms |= {"H_cut": float(edges)} if limits.cut_edges < NO_LIMIT else {}
    size = len(labels) / quota.districts
    misses = 100 * excess.sum() / size + 0.1 * off, splits, 100 * edges / (cut + 1)
    sizes = (off, quota.districts / 4), (splits, limits.splits / 2), (edges, limits.cut_edges / 2)
    far = any(missed > max(4, much) for missed, much in sizes)
    return Miss(terms, sum(map(math.log1p, misses)), short / size / NEAR, far)
