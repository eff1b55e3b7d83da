"""A neutral sample of plans from the ReCom chain (DeFord, Duchin and Solomon, 2021)."""

import os
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.ising import annealer
from gerry.model import checks
from gerry.model.problem import Problem, check_problem
from gerry.model.rules import PARTIES
from gerry.plurals import count
from gerry.recom.map_chain import new_chain
from gerry.recom.recording import Clock, Rows, record
from gerry.recom.regions import first_plan
from gerry.search.parallel import on_cluster
from gerry.search.run import checked_plan

if TYPE_CHECKING:
    from pandas import DataFrame

SEARCH_WORK = 3_000_000  # for a chain's first plan
BURN_IN = 25  # steps for each district, which are dropped so that the start is forgotten
EXAMPLES = 3
AGREEMENT = 1.1  # the largest R-hat at which chains count as agreeing


@dataclass(frozen=True, eq=False)
class Ensemble:
    """A sample of neutral plans, chain after chain. It is not uniform: ReCom favours compact districts.

    Attributes
    ----------
    seats, shares, cut_edges, chain : numpy.ndarray
        A row for each plan. `shares` are the party's in each district, the lowest first, in the first election.
    county_splits : numpy.ndarray or None
        The same, where the map has counties.
    by_seats, examples : dict
        How many plans, and up to three of them, for each number of seats.
    r_hat, chains_agree
        A check that chains from different starts gave much the same. None with one chain or very few plans.

    Examples
    --------
    >>> sample_plans(Problem.from_grid([[1, 1, 0, 0, 0, 1]], district_size=3), 100)
    <Ensemble: a sample of 100 plans, which give A 1 to 1 of 2 seats, 1.00 on average>

    References
    ----------
    See `sample_plans`. R-hat is from Gelman and others (2013), Bayesian Data Analysis.
    """

    problem: Problem
    party: str
    seats: np.ndarray
    shares: np.ndarray  # the party's share of the votes in each district, the lowest first
    cut_edges: np.ndarray
    chain: np.ndarray  # from 0
    examples: dict[int, list[np.ndarray]]  # a few of the plans, for each number of seats
    county_splits: np.ndarray | None = None

    def __repr__(self) -> str:
        seats = f"{self.seats.min()} to {self.seats.max()} of {count(self.problem.district_count, 'seat')}"
        plans, mean = count(self.total, "plan"), self.seats.mean()
        return f"<Ensemble: a sample of {plans}, which give {self.party} {seats}, {mean:.2f} on average>"

    def to_frame(self) -> "DataFrame":
        """A table with a row for each plan: its chain, seats, cut edges, and the party's shares from the lowest up."""
        from pandas import DataFrame  # slow to load

        shares = {f"share_{rank}": values for rank, values in enumerate(self.shares.T, 1)}
        splits = {} if self.county_splits is None else {"county_splits": self.county_splits}
        return DataFrame({"chain": self.chain, "seats": self.seats, "cut_edges": self.cut_edges, **shares, **splits})

    @property
    def total(self) -> int:
        return len(self.seats)

    @property
    def by_seats(self) -> dict[int, int]:
        return {seats: plans for seats, plans in enumerate(np.bincount(self.seats).tolist()) if plans}

    @property
    def r_hat(self) -> float | None:
        """Split R-hat (Gelman and others, 2013), for the seats or the cut edges, whichever is worse."""
        length = int(np.bincount(self.chain).min()) // 2
        if self.chain[-1] == 0 or length < 10:
            return None
        worst = 1.0
        for values in (self.seats, self.cut_edges):
            halves = np.concatenate([values[self.chain == number][: 2 * length] for number in np.unique(self.chain)])
            halves = halves.reshape(-1, length)
            within, between = halves.var(axis=1, ddof=1).mean(), halves.mean(axis=1).var(ddof=1)
            if between:
                worst = max(worst, float(np.sqrt((length - 1) / length + between / max(within, 1e-12))))
        return worst

    @property
    def chains_agree(self) -> bool | None:
        """Whether chains from different starts gave much the same. That is a check, and no proof, that they mixed."""
        return None if self.r_hat is None else self.r_hat <= AGREEMENT


def sample_plans(
    problem: Problem,
    steps: int,
    party: str = "A",
    seed: int = 0,
    *,
    chains: int = 4,
    every: int = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[float], object] | None = None,
) -> Ensemble:
    """Draw a sample of valid plans from Markov chains that know nothing of the votes.

    They keep the problem's limits on county splits and cut edges.

    Parameters
    ----------
    problem : Problem
    steps : int
        How many plans to record, from all the chains together.
    party : {"A", "B"}
        Whose seats and shares are recorded.
    seed : int
    chains : int
        Each starts from a plan of its own, and drops its first 25 steps a district.
    every : int
        Steps of a chain between two recorded plans.
    jobs : int, optional
        Local cores. By default, all of them.
    scheduler : str, optional
        The address of a Dask cluster to run on, with the same result.
    progress : callable, optional
        Called with the fraction done. An exception that it raises ends the sample.

    Returns
    -------
    Ensemble

    Examples
    --------
    >>> sample_plans(Problem.from_grid([[1, 1, 0], [1, 1, 0], [0, 0, 0]], district_size=3), 100).total
    100

    References
    ----------
    DeFord, Duchin and Solomon (2021), Recombination: a family of Markov chains for redistricting, Harvard Data Science
    Review 3(1).
    """
    check_problem(problem)
    checks.one_of(party, "Party", PARTIES)
    steps, every = checks.whole_number(steps, "Steps", 1), checks.whole_number(every, "The steps between plans", 1)
    chains, districts = min(checks.whole_number(chains, "Chains", 1), steps), problem.district_count
    jobs = (os.cpu_count() or 1) if jobs is None else checks.whole_number(jobs, "Jobs", 1)
    limits.SAMPLE.check(max(steps * every, chains * districts) * districts, f"A sample of {steps:,} plans")
    if obstacle := problem.obstacle():
        raise GerryError(f"No valid map exists. {obstacle}")
    seeds = np.random.SeedSequence(checks.whole_number(seed, "Seed")).spawn(chains)
    bare = replace(problem, source=problem.source and replace(problem.source, shapes=None, table=None))  # to travel
    samplers = [_Sampler(bare, party, (steps + n) // chains, every, seeds[n]) for n in range(chains)]
    report = progress or (lambda _: None)
    if scheduler:
        for done, (place, sampler) in enumerate(on_cluster(_finish, samplers, scheduler), 1):
            samplers[place] = sampler
            report(done / chains)
    else:
        with ThreadPoolExecutor(jobs) as threads:  # the kernels do not hold the GIL
            running = [sampler.run() for sampler in samplers]
            while (done := sum(sampler.done for sampler in samplers)) < steps:
                report(done / steps)
                list(threads.map(lambda each: next(each, None), running))

    examples: dict[int, list[np.ndarray]] = {}
    for turn in range(EXAMPLES):
        for sampler in samplers:
            for seats, kept in sampler.examples.items():
                if turn < len(kept) and len(examples.setdefault(seats, [])) < EXAMPLES:
                    examples[seats].append(checked_plan(problem, kept[turn], "sampling"))
    rows = (np.concatenate(column) for column in zip(*(sampler.rows for sampler in samplers), strict=True))
    numbers = np.repeat(np.arange(chains), [sampler.done for sampler in samplers])
    seats_won, shares, cut_edges, splits = rows
    rest = numbers, dict(sorted(examples.items())), splits if problem.counties else None
    return Ensemble(problem, party, seats_won, np.sort(shares), cut_edges, *rest)


class _Sampler:
    """One chain."""

    def __init__(self, problem: Problem, party: str, plans: int, every: int, seed: np.random.SeedSequence) -> None:
        self.problem, self.party, self.every, self.seed = problem, party, every, seed
        seats, cut_edges, splits = np.empty((3, plans), dtype=np.int32)
        self.rows = Rows(seats, np.empty((plans, problem.district_count), dtype=np.float32), cut_edges, splits)
        self.examples: dict[int, list[np.ndarray]] = {}
        self.done = 0

    def run(self) -> Iterator[None]:
        problem, rng, districts = self.problem, np.random.default_rng(self.seed), self.problem.district_count
        labels = yield from (annealer.neutral_plan if problem.rules.has_constraints else _first_plan)(problem, rng)
        chain = new_chain(problem, problem.contest(self.party), labels, rng, *problem.ballots_of(self.party))
        burn_in = BURN_IN * districts if districts > 2 or problem.rules.has_constraints else 1  # two forget in one step
        clock = Clock(np.zeros(districts + 1, bool), self.every, np.array([-burn_in]))
        while self.done < len(self.rows.seats):
            before, self.done = self.done, record(chain, clock, self.rows, self.done)
            if self.done > before and clock.step[0] % self.every == 0:
                kept = self.examples.setdefault(int(self.rows.seats[self.done - 1]), [])
                kept[:] = [chain.labels.copy(), *kept][:EXAMPLES]
            yield


def _first_plan(problem: Problem, rng: np.random.Generator) -> Generator[None, None, np.ndarray]:
    tries, work = first_plan(problem.graph, problem.quota, rng), 0
    while (found := next(tries))[0] is None:
        if (work := work + found[1] + 100) > SEARCH_WORK:
            raise GerryError("No valid map was found to start the sample from. There may be none.")
        yield
    return found[0]


def _finish(sampler: _Sampler) -> _Sampler:
    for _ in sampler.run():
        pass
    return sampler
