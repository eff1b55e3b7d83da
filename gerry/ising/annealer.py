"""The Potts annealer at work on a run: as the Ising method's sampler, and as a part of `auto`."""

import math
from collections.abc import Generator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gerry.errors import GerryError
from gerry.exact.layers import can_list
from gerry.ising import potts
from gerry.ising.cooling import Miss, cool, measure
from gerry.ising.sampler_base import LENGTHENING, Ranges, Sample, Sampler, weights_at
from gerry.ising.spins import true_field
from gerry.model.obstacles import quota_of
from gerry.model.problem import Problem
from gerry.recom.regions import first_plan
from gerry.search.run import Run, Steps

# The work after which the search for a first plan allows a wider tolerance, which annealing must then take back. It is
# longer on a rigid map, until that has failed once.
FIRST_PLAN_WORK = (64_000, 400_000)
WIDENINGS = 5
PATIENCE = 1_600_000  # the least work after which a search that is far from any valid plan gives up
NEUTRAL_WORK = 6_000_000  # for a neutral chain's first plan


@dataclass(frozen=True)
class Style:
    """A kind of search: the ranges of its first weights, and the factor by which each changes in a round."""

    ranges: Ranges
    growth: dict[str, float]
    step: float  # see `potts.Round`
    restarts: float  # the share of the rounds that start from a new plan
    skip: float  # the mean share that the others leave out
    redraws: float = 0.15  # see `potts.Round`


FREE = Style(
    ranges={"A": (0.4, 6.0), "C": (30.0, 400.0), "temperature": (3.0, 15.0), "pull": (0.25, 1.0), "grain": (30, 250)},
    growth={"temperature": 0.22, "A": 50.0, "C": 6.0},
    step=7.0,
    restarts=0.5,
    skip=0.0,
)
LIMITED = Style(
    ranges={"A": (0.2, 1.2), "C": (45, 260), "E": (0.8, 6), "F": (0.08, 0.6), "temperature": (5, 16), "grain": (8, 20)},
    growth={"temperature": 0.125, "A": 40.0, "C": 0.45, "E": 7.0, "F": 6.0},
    step=1.4,
    restarts=0.3,
    skip=0.3,
)
RIGID = Style(
    ranges={"A": (15, 400), "C": (60, 400), "E": (3, 30), "F": (0.5, 5), "temperature": (4, 20), "pull": (0.4, 1.0)},
    growth={"temperature": 0.25, "A": 15.0, "C": 2.0, "E": 7.0, "F": 6.0},
    step=15.0,
    restarts=0.3,
    skip=0.0,
    redraws=0.85,
)


def style_for(problem: Problem) -> Style:
    """Where most units are too large to move alone, a plan that loses its balance seldom regains it."""
    quota = problem.quota
    if np.mean(quota.people > quota.high - quota.low) > 0.5:
        return RIGID
    return LIMITED if problem.rules.has_constraints else FREE


class Annealer(Sampler):
    def __init__(self, run: Run, stop_early: bool = True) -> None:
        self.run, self.stop_early, units, rules = run, stop_early, len(run.problem.graph), run.problem.rules
        self.name, self.updates, self.lengthens = "potts", 40, True
        self.field, self.limited = true_field(run.problem, run.contest), rules.has_constraints
        self.style = style_for(run.problem)
        self.effort = min((40 if self.style is FREE else 150) * units + 20_000, 1_000_000)
        self.longest = min(300 * units + 2_000_000, 20_000_000)
        unused = {"E": rules.max_splits is None, "F": rules.max_cut_edges is None}
        unused["grain"] = units <= 1.6 * self.style.ranges.get("grain", (0,))[0] * run.problem.district_count
        self.ranges = {name: span for name, span in self.style.ranges.items() if not unused.get(name)}
        self.near: tuple[int | None, float, np.ndarray] | None = None  # seats in hand, and the best try at one more
        self.failed = False  # whether a search for a first plan has
        self.far = False  # whether the nearest attempt is far from valid
        self.least, self.gained = math.inf, 0  # the miss when it last fell by a tenth, and the work by then

    def round(self, weights: Mapping[str, float], effort: int, goal: int) -> potts.Round:
        """Within limits it aims only a seat or two higher: a round that misses its aim seldom ends valid."""
        run, districts = self.run, self.run.problem.district_count
        held, most = min(run.seats or 0, goal) - 1, goal
        if self.limited:
            base = min(run.problem.proportional_seats(run.party), goal) - 1 if run.seats is None else run.seats
            held = most = min(goal, base + int(run.rng.geometric(0.75 if districts < 25 else 0.5)))
            if run.labels is None and run.rng.random() < 0.5 * (run.nearest is not None):
                held = most = 0  # any valid plan comes first
        ramps: dict[str, Any] = {
            name.lower(): (first := weights.get(name, 1.0), first * self.style.growth.get(name, 1.0))
            for name in ("temperature", "A", "C", "E", "F")
        }
        return potts.Round(
            **ramps,
            step=self.style.step,
            redraws=self.style.redraws,
            moves=effort,
            goal=goal,
            exact=run.target is not None,
            held=held,
            most=most,
            stride=2 + districts // 20,
            pull=weights.get("pull", 1.0),
            keep_from=effort // 3,
            stop_at_goal=self.stop_early,
        )

    def sample(self, weights: Mapping[str, float], effort: int) -> Generator[None, None, Sample]:
        run = self.run
        goal = run.wanted[0] if run.wanted else run.seats or 0
        start, skip = yield from self.start()
        round, grain = self.round(weights, effort, goal), weights.get("grain", math.inf)
        for state in cool(run, self.field, start, round, grain, skip):
            if state.valid and run.contest.seats(state.best) != goal:  # at the goal it would end the run unrecorded
                run.offer(state.best, "ising")  # so that Stop or the time limit loses nothing
            yield
        if self.limited:
            total = measure(self.field, state.last, min(goal, (run.seats or 0) + 1)).total
            if not self.near or self.near[0] != run.seats or total < self.near[1]:
                self.near = run.seats, total, state.last
        seats = run.contest.seats(state.best)
        miss = measure(self.field, state.best, min(goal, seats + 1))
        if miss.rules and run.labels is None:
            self.note(state.best, miss)
        nearness = 0.9 / (1 + miss.votes) if miss.votes else 0.0
        return Sample(state.best, miss.terms, 0, seats, miss.rules and 1 + miss.rules, nearness)

    def note(self, labels: np.ndarray, miss: Miss) -> None:
        """Give up if even the nearest plan is far from valid, and half of the work has brought it no nearer."""
        run = self.run
        if run.note_miss(labels, miss.rules):
            self.far = miss.far
        if miss.rules < 0.9 * self.least:
            self.least, self.gained = miss.rules, run.work
        stalled = run.work > max(PATIENCE + 500 * len(labels), 2 * self.gained)
        run.hopeless = stalled and self.far and not can_list(run.problem)

    def start(self) -> Generator[None, None, tuple[np.ndarray | None, float]]:
        """A round's first plan, and the share of the round to skip: the best plan, the nearest miss, or a new one."""
        run, near = self.run, self.near[2] if self.near and self.near[0] == self.run.seats else None
        starts = [each for each in (run.labels, near) if each is not None]
        if starts and run.rng.random() > self.style.restarts:
            return starts[run.rng.integers(len(starts))], self.style.skip * run.rng.uniform(0.3, 1.7)
        return None if self.style is LIMITED else (yield from self.fresh()), 0.0

    def fresh(self) -> Generator[None, None, np.ndarray | None]:
        """A connected plan, valid if one comes easily. If not, the run's best, or else a less even one."""
        run, problem = self.run, self.run.problem
        for attempt in range(WIDENINGS):
            tolerance = min(max(problem.rules.tolerance, 0.002 * bool(attempt)) * 3**attempt, 0.99)
            quota = quota_of(problem.quota.people, problem.district_count, tolerance)
            end = run.work + 4 * len(problem.graph) + FIRST_PLAN_WORK[self.style is RIGID and not self.failed]
            for labels, work in first_plan(problem.graph, quota, run.rng):
                run.work += work
                if labels is None:
                    if run.work > end:
                        self.failed = True
                        break
                    yield
                    continue
                ends_run = run.contest.seats(labels) == run.possible[0]  # before any update is recorded
                if attempt == 0 and not self.limited and not ends_run:
                    run.offer(labels, "ising")
                return labels
            if run.labels is not None:
                return run.labels
        return None

    def by_lot(self) -> dict[str, float]:
        return weights_at(self.ranges, self.run.rng.triangular(0, 0.5, 1, len(self.ranges)))


def steps(run: Run) -> Steps:
    """For `auto`: ever longer rounds with weights drawn by lot, which needs no time to load or fit a model."""
    annealer = Annealer(run)
    effort = float(annealer.effort)
    while run.wanted:
        sample = yield from annealer.sample(annealer.by_lot(), int(effort))
        if not sample.broken:
            run.offer(sample.labels, "ising")
        effort = min(effort * LENGTHENING, annealer.longest)
        yield None


def neutral_plan(problem: Problem, rng: np.random.Generator) -> Generator[None, None, np.ndarray]:
    """A plan within the limits, from a search that sees every unit as a tie, so that all plans are alike to it."""
    assert problem.source is not None
    ties = replace(problem.source, votes=np.ones_like(problem.source.votes), further={})
    run = Run(Problem.of(ties, replace(problem.rules, win_share=0.5)), "A", None, int(rng.integers(2**63)))
    for _ in steps(run):
        if run.labels is not None or run.hopeless or run.work > NEUTRAL_WORK + 500 * len(problem.graph):
            break
        yield
    if run.labels is None:
        raise GerryError(f"No valid map was found to start the sample from. There may be none. {run.why_no_plan()}")
    return run.labels
