"""The Potts annealer at work on a run: as the Ising method's sampler, and as a part of `auto`.

It chooses each round's first plan and its aim, offers the run what the round finds, and says when to give up. Where a
constant gives no other reason, its value was found by trial.
"""

import math
from collections.abc import Generator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from gerry.errors import GerryError
from gerry.exact.layers import can_list
from gerry.ising import potts
from gerry.ising.cooling import cool
from gerry.ising.misses import Miss, measure_miss
from gerry.ising.sampler_base import LENGTHENING, Sample, Sampler, weights_at
from gerry.ising.spins import model_of
from gerry.ising.styles import CONSTRAINED, GROUPS_PER_DISTRICT, PULL_DECAY, RIGID, ranges_to_tune, style_for
from gerry.model.contest import Quota
from gerry.model.obstacles import quota_of
from gerry.model.problem import Problem
from gerry.recom.regions import first_plan
from gerry.search import criteria
from gerry.search.run import Run, Steps

# The length of rounds, in moves. The first are short, so that a plan shows soon, and later ones find more seats.
UPDATES = 40
FIRST_MOVES = 20_000  # and the style's moves for each unit
MOST_FIRST_MOVES = 1_000_000
LONGEST_MOVES = 2_000_000
LONGEST_MOVES_PER_UNIT = 300
MOST_MOVES = 20_000_000

# A round's aim. Beyond the districts that it holds it pulls a few more, and one more for each so many districts.
FURTHER_PULLED = 2
DISTRICTS_PER_FURTHER = 20
# Under constraints, the chance that it aims just one seat higher. With many districts a larger gain is within reach.
ONE_MORE_CHANCE = 0.75
ONE_MORE_CHANCE_WITH_MANY = 0.5
MANY_DISTRICTS = 25
VALIDITY_FIRST_CHANCE = 0.5  # that a round aims at no seats at all, while every round so far has missed the rules
SKIP_SPREAD = (0.3, 1.7)  # times the style's skipped share, so that some rounds change much and others little
MOST_NEARNESS = 0.9  # below 1, so that no near miss scores as well as the seat itself

# The search for a first plan allows a wider tolerance after so much work, and annealing must then take that back. That
# is hard on a rigid map, so there it tries for longer, until it has failed once.
FIRST_PLAN_WORK = 64_000
RIGID_FIRST_PLAN_WORK = 400_000
FIRST_PLAN_WORK_PER_UNIT = 4
FIRST_PLAN_ATTEMPTS = 5
WIDENING = 3  # the factor on the tolerance from one attempt to the next
LEAST_TO_WIDEN = 0.002  # a tolerance of 0 could not be widened by a factor
WIDEST_TOLERANCE = 0.99  # so that no district may be empty

PATIENCE = 1_600_000  # the least work after which a search that is far from any valid plan gives up
NEUTRAL_WORK = 6_000_000  # after which the search for a neutral chain's first plan gives up
PATIENCE_PER_UNIT = 500  # added to both
PROGRESS = 0.9  # a miss must fall to this share of itself to count as progress


@dataclass(frozen=True, kw_only=True)
class NearMiss:
    """The best try at one more seat. Under constraints a later round can often finish what it began."""

    seats_in_hand: int | None  # when it was made. Once the run has more, it is of no use.
    distance: float  # see `Miss.total`
    labels: np.ndarray


class Annealer(Sampler):
    """Each sample is one round of annealing."""

    def __init__(self, run: Run, stop_early: bool = True) -> None:
        problem = run.problem
        self.run = run
        self.stop_early = stop_early
        self.model = model_of(problem, criteria.winning(problem, run.contest))
        self.constrained = problem.rules.has_constraints
        self.style = style_for(problem)

        units = len(problem.graph)
        self.name = "potts"
        self.ranges = ranges_to_tune(self.style, problem)
        self.updates = UPDATES
        self.lengthens = True
        self.effort = min(FIRST_MOVES + self.style.moves_per_unit * units, MOST_FIRST_MOVES)
        self.longest = min(LONGEST_MOVES + LONGEST_MOVES_PER_UNIT * units, MOST_MOVES)

        self._near_miss: NearMiss | None = None
        self._first_plan_failed = False
        # While there is no valid plan: whether the nearest is far from one, and the last progress towards one.
        self._far = False
        self._miss_at_progress = math.inf
        self._work_at_progress = 0

    def by_lot(self) -> dict[str, float]:
        """Random weights, most often from the middle of their ranges."""
        point = self.run.rng.triangular(left=0, mode=0.5, right=1, size=len(self.ranges))
        return weights_at(self.ranges, point)

    def sample(self, weights: Mapping[str, float], effort: int) -> Generator[None, None, Sample]:
        """Run one round of `effort` moves, and return the best plan that it passed."""
        run = self.run
        goal = run.wanted[0] if run.wanted else self._seats_in_hand()
        start, skipped_share = yield from self._choose_start()
        states = cool(
            run,
            self.model,
            start,
            self._round(weights, effort, goal),
            groups_per_district=weights.get(GROUPS_PER_DISTRICT, math.inf),
            skipped_share=skipped_share,
        )
        for state in states:
            # Offer each plan at once, so that Stop or the time limit loses nothing. One that meets the goal waits for
            # the round's end, or it would end the run before its update was recorded.
            if state.valid and run.contest.seats(state.best) != goal:
                run.offer(state.best, "ising")
            yield

        if self.constrained:
            self._keep_if_nearest(state.last, goal)
        seats = run.contest.seats(state.best)
        miss = measure_miss(self.model, state.best, goal=min(goal, seats + 1))
        if miss.rules and run.labels is None:
            self._note_invalid(state.best, miss)
        return Sample(
            labels=state.best,
            terms=miss.terms,
            disconnected=0,
            seats=seats,
            broken=1 + miss.rules if miss.rules else 0.0,  # any broken rule costs at least a seat
            nearness=MOST_NEARNESS / (1 + miss.shortfall) if miss.shortfall else 0.0,
        )

    def _seats_in_hand(self) -> int:
        return self.run.seats or 0

    def _round(self, weights: Mapping[str, float], moves: int, goal: int) -> potts.Round:
        def ramp(name: str) -> potts.Ramp:
            start = weights.get(name, 1.0)
            return potts.Ramp(start, start * self.style.growth.get(name, 1.0))

        if self.constrained:
            held = self._modest_aim(goal)
            most_pulled = held
        else:
            held = min(self._seats_in_hand(), goal) - 1
            most_pulled = goal
        return potts.Round(
            moves=moves,
            redraw_share=self.style.redraw_share,
            temperature=ramp("temperature"),
            population_weight=ramp("A"),
            pull_weight=ramp("C"),
            split_weight=ramp("E"),
            cut_edge_weight=ramp("F"),
            miss_cost=self.style.miss_cost,
            goal=goal,
            exact_goal=self.run.target is not None,
            held=held,
            further=FURTHER_PULLED + self.run.problem.district_count // DISTRICTS_PER_FURTHER,
            pull_decay=weights.get(PULL_DECAY, 1.0),
            most_pulled=most_pulled,
            keep_from=moves // 3,  # so that the sample speaks of these weights, and not of the plan it started from
            stop_at_goal=self.stop_early,
        )

    def _modest_aim(self, goal: int) -> int:
        """A seat or two more than are in hand. Under constraints, a round that misses its aim seldom ends valid."""
        run = self.run
        base = run.seats
        if base is None:  # with no plan yet, the first aim is a proportional share
            base = min(run.problem.proportional_seats(run.party), goal) - 1
        chance = ONE_MORE_CHANCE if run.problem.district_count < MANY_DISTRICTS else ONE_MORE_CHANCE_WITH_MANY
        aim = min(goal, base + int(run.rng.geometric(chance)))
        if run.labels is None:
            validity_first = run.rng.random() < VALIDITY_FIRST_CHANCE
            if validity_first and run.nearest is not None:
                return 0
        return aim

    def _current_near_miss(self) -> NearMiss | None:
        if self._near_miss is not None and self._near_miss.seats_in_hand == self.run.seats:
            return self._near_miss
        return None

    def _keep_if_nearest(self, labels: np.ndarray, goal: int) -> None:
        one_more = min(goal, self._seats_in_hand() + 1)
        distance = measure_miss(self.model, labels, goal=one_more).total
        nearest = self._current_near_miss()
        if nearest is None or distance < nearest.distance:
            self._near_miss = NearMiss(seats_in_hand=self.run.seats, distance=distance, labels=labels)

    def _note_invalid(self, labels: np.ndarray, miss: Miss) -> None:
        """Give up if even the nearest plan is far from valid, and half of the work has brought it no nearer."""
        run = self.run
        is_nearest = run.note_miss(labels, miss.rules)
        if is_nearest:
            self._far = miss.far
        if miss.rules < PROGRESS * self._miss_at_progress:
            self._miss_at_progress = miss.rules
            self._work_at_progress = run.work
        patience = PATIENCE + PATIENCE_PER_UNIT * len(labels)
        stalled = run.work > max(patience, 2 * self._work_at_progress)
        proof_is_possible = can_list(run.problem)  # on so small a map, `auto` goes on to settle the question
        run.hopeless = stalled and self._far and not proof_is_possible

    def _choose_start(self) -> Generator[None, None, tuple[np.ndarray | None, float]]:
        """A round's first plan, and the share of the round to skip. With no plan, the round grows districts itself."""
        run = self.run
        good_plans = []
        if run.labels is not None:
            good_plans.append(run.labels)
        near_miss = self._current_near_miss()
        if near_miss is not None:
            good_plans.append(near_miss.labels)

        if good_plans and run.rng.random() > self.style.restart_share:
            labels = good_plans[run.rng.integers(len(good_plans))]
            return labels, self.style.skipped_share * run.rng.uniform(*SKIP_SPREAD)
        if self.style is CONSTRAINED:
            return None, 0.0
        new_plan = yield from self._new_plan()
        return new_plan, 0.0

    def _new_plan(self) -> Generator[None, None, np.ndarray | None]:
        """A connected plan, valid if one comes easily. If not, the run's best, or else a less even one."""
        run = self.run
        for attempt in range(FIRST_PLAN_ATTEMPTS):
            labels = yield from self._plan_within(_widened_quota(run.problem, attempt))
            if labels is not None:
                is_valid = attempt == 0 and not self.constrained
                would_end_run = run.contest.seats(labels) == run.possible[0]  # before any update is recorded
                if is_valid and not would_end_run:
                    run.offer(labels, "ising")
                return labels
            if run.labels is not None:
                return run.labels
        return None

    def _plan_within(self, quota: Quota) -> Generator[None, None, np.ndarray | None]:
        """A connected plan that meets the quota, or None if a fixed amount of work finds none."""
        run = self.run
        tries_longer = self.style is RIGID and not self._first_plan_failed
        allowed = RIGID_FIRST_PLAN_WORK if tries_longer else FIRST_PLAN_WORK
        end = run.work + allowed + FIRST_PLAN_WORK_PER_UNIT * len(run.problem.graph)
        for labels, work in first_plan(run.problem.graph, quota, run.rng):
            run.work += work
            if labels is not None:
                return labels
            if run.work > end:
                break
            yield
        self._first_plan_failed = True
        return None


def _widened_quota(problem: Problem, attempt: int) -> Quota:
    """The problem's own quota at the attempt numbered 0, and a wider one at each after it."""
    tolerance = problem.rules.tolerance
    if attempt > 0:
        tolerance = max(tolerance, LEAST_TO_WIDEN) * WIDENING**attempt
    return quota_of(problem.quota.people, problem.district_count, min(tolerance, WIDEST_TOLERANCE))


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
    """A plan within the constraints, from a search that sees every unit as a tie, so that all plans are alike to it."""
    assert problem.source is not None
    tied_units = replace(problem.source, votes=np.ones_like(problem.source.votes), further={})
    tied_problem = Problem.of(tied_units, replace(problem.rules, win_share=0.5))
    run = Run(tied_problem, party="A", target=None, seed=int(rng.integers(2**63)))
    most_work = NEUTRAL_WORK + PATIENCE_PER_UNIT * len(problem.graph)
    for _ in steps(run):
        if run.labels is not None or run.hopeless or run.work > most_work:
            break
        yield
    if run.labels is None:
        raise GerryError(f"No valid map was found to start the sample from. There may be none. {run.why_no_plan()}")
    return run.labels
