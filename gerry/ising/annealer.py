"""The Potts annealer at work on a run: as the Ising method's sampler, as a part of `auto`, and to shorten borders."""

import itertools
import math
from collections.abc import Generator, Mapping

import numpy as np

from gerry.ising import potts
from gerry.ising.coarse import coarsen
from gerry.ising.sampler_base import LENGTHENING, Sample, Sampler, weights_at
from gerry.model.amounts import as_fraction, by_district
from gerry.model.graph import Graph
from gerry.model.metrics import cut_edges
from gerry.model.obstacles import quota_of
from gerry.recom.regions import first_plan
from gerry.search.kernel import random_state
from gerry.search.run import Run, Steps

CHUNK = 300_000  # moves between two chances to stop
MOVES_PER_WORK = 7
COOLING = 0.22  # the last temperature of a round, as a share of the first
COARSE = 0.45  # the share of a round that is spent on the coarsest map
RESTARTS = 0.5  # the share of the rounds that start from a new plan, and not from the best
FIRST_PLAN_ROUNDS = 8  # after which the search for one allows a wider tolerance, which annealing must then take back
WIDENINGS = 5
NEAR = 0.02  # the shortfall, as a share of a district's votes, that counts as half way to a seat
TIDYING = ((3.0, 60.0), (2.0, 60.0), (1.5, 120.0), (0.8, 200.0))  # each round's temperature and C

Cooling = Generator[None, None, tuple[np.ndarray, np.ndarray]]
"""Yields whenever it could be stopped, and returns the best labels with their `Spins.best`."""


class Annealer(Sampler):
    def __init__(self, run: Run, stop_early: bool = True) -> None:
        self.run, self.stop_early, units = run, stop_early, len(run.problem.graph)
        self.name, self.updates, self.lengthens = "potts", 40, True
        self.effort = min(40 * units + 20_000, 1_000_000)
        self.longest = min(300 * units + 2_000_000, 20_000_000)
        self.ranges = {"A": (0.4, 6.0), "C": (30.0, 400.0), "temperature": (3.0, 15.0), "pull": (0.25, 1.0)}
        if units > 50 * run.problem.district_count:
            self.ranges["grain"] = (30.0, 250.0)

    def field(self, gaining: bool) -> potts.Field:
        problem, contest = self.run.problem, self.run.contest if gaining else self.run.contest.flipped()
        votes = int(problem.ballots.whole.sum()) * as_fraction(problem.rules.win_share).denominator
        return potts.field_of(
            problem.graph.links, problem.quota, contest.votes, contest.needed, len(problem.graph) / votes
        )

    def sample(self, weights: Mapping[str, float], effort: int) -> Generator[None, None, Sample]:
        run, districts = self.run, self.run.problem.district_count
        goal = run.wanted[0] if run.wanted else run.seats or 0
        start = run.labels if run.labels is not None and run.rng.random() > RESTARTS else (yield from self.fresh())
        gaining = goal >= run.contest.seats(start) or run.target is None
        field, side_goal = self.field(gaining), goal if gaining else districts - goal
        won = 0 if run.seats is None else run.seats if gaining else districts - run.seats
        round = potts.Round(
            a=weights["A"],
            c=weights["C"],
            hot=weights["temperature"],
            cold=COOLING * weights["temperature"],
            pull=weights["pull"],
            moves=effort,
            held=min(won, side_goal) - 1,
            stride=2 + districts // 20,
            goal=side_goal,
            exact=run.target is not None,
            keep_from=effort // 3,
            stop_at_goal=self.stop_early,
        )
        labels, best = yield from self.cool(field, start, round, weights.get("grain", math.inf))
        return self.measure(field, labels, best, side_goal)

    def fresh(self) -> Generator[None, None, np.ndarray]:
        """A connected plan, valid if one comes easily. If not, the run's best, or else a less even one."""
        run, problem = self.run, self.run.problem
        for attempt in range(WIDENINGS):
            tolerance = min(max(problem.rules.tolerance, 0.002 * bool(attempt)) * 3**attempt, 0.99)
            quota = quota_of(problem.quota.people, problem.district_count, tolerance)
            rounds = FIRST_PLAN_ROUNDS + len(problem.graph) // 2_000
            for labels, work in itertools.islice(first_plan(problem.graph, quota, run.rng), rounds):
                run.work += work
                if labels is None:
                    yield
                    continue
                if attempt == 0 and run.contest.seats(labels) != run.possible[0]:  # that would end the run unrecorded
                    run.offer(labels, "ising")
                return labels
            if run.labels is not None:
                return run.labels
        return _grown(problem.graph, problem.district_count, run.rng)

    def cool(self, field: potts.Field, labels: np.ndarray, round: potts.Round, grain: float) -> Cooling:
        """Begin on a map of about `grain` units a district, and go on through ever finer ones."""
        run, levels = self.run, [(field, np.arange(len(labels)))]  # each with the place in it of every true unit
        while len(field.votes) > 1.4 * grain * field.quota.districts:
            coarser, groups = coarsen(field, _on_level(labels, levels[-1][1]), run.rng)
            run.work += len(groups)
            if len(coarser.votes) > 0.9 * len(field.votes):
                break
            levels.append((field := coarser, groups[levels[-1][1]]))
        ends = np.linspace(COARSE, 1, len(levels)) if len(levels) > 1 else np.ones(1)
        random, first, kept, best = random_state(run.rng), 0, labels, np.full(3, 2**60)
        for (field, places), end in zip(levels[::-1], (ends * round.moves).astype(int).tolist(), strict=True):
            spins, done = potts.spins_of(field, _on_level(labels, places)), False
            while first < end and not done:
                last = min(first + CHUNK, end)
                run.work += (last - first) // MOVES_PER_WORK + 50
                done, first = potts.anneal(field, spins, round, first, last, random), last
                if spins.best[: potts.CUT].tolist() <= best[: potts.CUT].tolist():
                    kept, best = spins.kept[places], spins.best.copy()
                    if best[potts.OFF] == 0 < best[potts.SEATS]:
                        run.offer(kept, "ising")  # so that Stop or the time limit loses nothing
                yield
            labels = spins.labels[places]
            if done:
                break
        return kept, best

    def measure(self, field: potts.Field, labels: np.ndarray, best: np.ndarray, goal: int) -> Sample:
        quota = field.quota
        people, tallies = by_district(labels, quota.people), by_district(labels, field.votes)
        excess = np.maximum(0, np.maximum(quota.low - people, people - quota.high)) * field.person
        short = (field.needed - tallies[tallies < field.needed]) * field.vote
        next_seat = float(short.min()) if quota.districts - len(short) < goal else 0.0
        terms = {"H_cst1": float(excess.sum() + excess @ excess), "H_cst2": 0.0, "H_gerr": next_seat}
        terms["H_rook"] = float(cut_edges(self.run.problem, labels))
        nearness = 0.9 / (1 + next_seat * quota.districts / len(labels) / NEAR) if next_seat else 0.0
        return Sample(labels, terms, 0, self.run.contest.seats(labels), int(best[potts.OFF]), nearness)


def _grown(graph: Graph, districts: int, rng: np.random.Generator) -> np.ndarray:
    """Connected districts of any size, spread from random units. Each region gets at least one."""
    shuffled = rng.permutation(len(graph))
    firsts = shuffled[np.unique(graph.regions[shuffled], return_index=True)[1]]
    labels = np.full(len(graph), -1, dtype=np.int32)
    labels[np.append(firsts, shuffled[~np.isin(shuffled, firsts)])[:districts]] = np.arange(districts)
    sources, targets = np.concatenate([graph.edges, graph.edges[:, ::-1]]).T
    while (spreading := (labels[sources] >= 0) & (labels[targets] < 0)).any():
        labels[targets[spreading]] = labels[sources[spreading]]
    return labels


def _on_level(labels: np.ndarray, places: np.ndarray) -> np.ndarray:
    coarse = np.empty(places.max() + 1, dtype=np.int32)
    coarse[places] = labels
    return coarse


def steps(run: Run) -> Steps:
    """For `auto`: ever longer rounds with weights drawn by lot, which needs no time to load or fit a model."""
    annealer = Annealer(run)
    effort = float(annealer.effort)
    while run.wanted:
        weights = weights_at(annealer.ranges, run.rng.triangular(0, 0.5, 1, len(annealer.ranges)))
        sample = yield from annealer.sample(weights, int(effort))
        if not sample.broken:
            run.offer(sample.labels, "ising")
        effort = min(effort * LENGTHENING, annealer.longest)
        yield None


def make_compact(run: Run, hurry: bool) -> None:
    """Shorten the borders of the run's plan within a fixed amount of work. Its seats stay."""
    if run.labels is None or run.seats is None or run.found_by is None:
        return
    field, moves = Annealer(run).field(gaining=True), min(500 * len(run.labels), 2_000_000)
    for hot, c in TIDYING[-1:] if hurry else TIDYING:
        spins = potts.spins_of(field, run.labels)
        round = potts.Round(5.0, c, hot, 0.3, 1.0, moves, run.seats, 0, run.seats, exact=run.target is not None)
        potts.anneal(field, spins, round, 0, moves, random_state(run.rng))
        run.offer(spins.kept, run.found_by)
