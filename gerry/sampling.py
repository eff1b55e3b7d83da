"""A neutral sample of plans from the ReCom chain (DeFord, Duchin and Solomon, 2021)."""

import os
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.ising import annealer, spins
from gerry.model import checks
from gerry.model.problem import Problem, check_problem
from gerry.model.rules import COUNTY_SPLITS, CUT_EDGES, PARTIES
from gerry.plurals import count
from gerry.recom import map_chain
from gerry.recom.recording import ChainClock, new_rows, record
from gerry.recom.regions import first_plan
from gerry.search.parallel import on_cluster
from gerry.search.run import checked_plan

if TYPE_CHECKING:
    from pandas import DataFrame

FIRST_PLAN_WORK = 3_000_000  # after which the search for a chain's first plan gives up: a few seconds
WORK_PER_TRY = 100  # added for each try at one, so that on a tiny map too it ends in time
BURN_IN = 25  # steps for each district, which are dropped so that the start is forgotten
EXAMPLES = 3  # plans that are kept for each number of seats
AGREEMENT = 1.1  # the largest R-hat at which chains count as agreeing, as Gelman and others (2013) advise
SHORTEST_HALF = 10  # plans in half a chain, below which R-hat would say nothing
TINY_VARIANCE = 1e-12  # stands for 0, so that chains which are stuck at different values get a huge R-hat


@dataclass(frozen=True, eq=False)
class Ensemble:
    """A sample of neutral plans, chain after chain. It is not uniform: ReCom favours compact districts.

    Attributes
    ----------
    seats, shares, cut_edges, chain : numpy.ndarray
        A row for each plan. `shares` are the party's in each district, the lowest first, in the first election.
    county_splits : numpy.ndarray or None
        The same, where the map has counties.
    measures : dict
        The same for everything that a limit can cap, by its name among a score's metrics, such as "cut_edges".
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
    measures: dict[str, np.ndarray] = field(default_factory=dict)  # by `Constraint.key`, of those that the map has

    def __repr__(self) -> str:
        seats = f"{self.seats.min()} to {self.seats.max()} of {count(self.problem.district_count, 'seat')}"
        plans = count(self.total, "plan")
        mean = self.seats.mean()
        return f"<Ensemble: a sample of {plans}, which give {self.party} {seats}, {mean:.2f} on average>"

    def to_frame(self) -> "DataFrame":
        """A table with a row for each plan: its chain, seats, cut edges, and the party's shares from the lowest up."""
        from pandas import DataFrame  # slow to load

        columns = {"chain": self.chain, "seats": self.seats, "cut_edges": self.cut_edges}
        for rank, shares in enumerate(self.shares.T, start=1):
            columns[f"share_{rank}"] = shares
        for key, values in self.measures.items():
            columns.setdefault(key, values)
        return DataFrame(columns)

    @property
    def total(self) -> int:
        return len(self.seats)

    @property
    def by_seats(self) -> dict[int, int]:
        return {seats: plans for seats, plans in enumerate(np.bincount(self.seats).tolist()) if plans}

    @property
    def r_hat(self) -> float | None:
        """Split R-hat (Gelman and others, 2013), for the seats or the cut edges, whichever is worse."""
        half_length = int(np.bincount(self.chain).min()) // 2
        has_one_chain = self.chain[-1] == 0
        if has_one_chain or half_length < SHORTEST_HALF:
            return None
        of_seats = _split_r_hat(self.seats, self.chain, half_length)
        of_cut_edges = _split_r_hat(self.cut_edges, self.chain, half_length)
        return max(1.0, of_seats, of_cut_edges)

    @property
    def chains_agree(self) -> bool | None:
        """Whether chains from different starts gave much the same. That is a check, and no proof, that they mixed."""
        return None if self.r_hat is None else self.r_hat <= AGREEMENT


def _split_r_hat(values: np.ndarray, chain: np.ndarray, half_length: int) -> float:
    """How much more the values vary over all the chains than within half of one. It is near 1 if they agree."""
    chains = [values[chain == number][: 2 * half_length] for number in np.unique(chain)]
    halves = np.concatenate(chains).reshape(-1, half_length)
    within = halves.var(axis=1, ddof=1).mean()
    between = halves.mean(axis=1).var(ddof=1)
    if not between:
        return 1.0
    return float(np.sqrt((half_length - 1) / half_length + between / max(within, TINY_VARIANCE)))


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
    steps = checks.whole_number(steps, "Steps", least=1)
    every = checks.whole_number(every, "The steps between plans", least=1)
    chains = min(checks.whole_number(chains, "Chains", least=1), steps)
    if jobs is None:
        jobs = os.cpu_count() or 1
    jobs = checks.whole_number(jobs, "Jobs", least=1)
    _check_possible(problem, steps=steps, every=every, chains=chains)
    seeds = np.random.SeedSequence(checks.whole_number(seed, "Seed")).spawn(chains)

    light_problem = _without_shapes(problem)
    samplers = []
    for number, chain_seed in enumerate(seeds):
        plans = (steps + number) // chains  # these add up to `steps`
        samplers.append(_ChainSampler(light_problem, party, plans=plans, every=every, seed=chain_seed))

    report = progress or (lambda _: None)
    if scheduler:
        samplers = _run_on_cluster(samplers, scheduler, report)
    else:
        _run_in_threads(samplers, jobs, report)
    return _ensemble(problem, party, samplers)


def _check_possible(problem: Problem, *, steps: int, every: int, chains: int) -> None:
    """Refuse a sample that is too large, that has no plan to start from, or that would ignore a constraint."""
    districts = problem.district_count
    for_steps = steps * every * districts
    for_chains = chains * districts**2  # each has a table of the districts that touch
    limits.SAMPLE.check(max(for_steps, for_chains), f"A sample of {steps:,} plans")
    obstacle = problem.obstacle()
    if obstacle:
        raise GerryError(f"No valid map exists. {obstacle}")
    map_chain.check_constraints(problem)
    spins.check_constraints(problem)  # under constraints, the annealer finds each chain's first plan


def _without_shapes(problem: Problem) -> Problem:
    """The problem without the bulky parts that a chain does not need, so that it travels quickly to a cluster."""
    if problem.source is None:
        return problem
    return replace(problem, source=replace(problem.source, shapes=None, table=None))


class _ChainSampler:
    """One chain, and what has been recorded of it."""

    def __init__(self, problem: Problem, party: str, *, plans: int, every: int, seed: np.random.SeedSequence) -> None:
        self.problem = problem
        self.party = party
        self.plans = plans
        self.every = every
        self.seed = seed
        self.rows = new_rows(plans, problem.district_count)
        self.done = 0  # of those rows
        self.examples: dict[int, list[np.ndarray]] = {}  # by seats, the latest first

    def run(self) -> Iterator[None]:
        """Fill in the rows. Yields whenever progress can be reported."""
        problem = self.problem
        rng = np.random.default_rng(self.seed)
        if problem.rules.has_constraints:
            labels = yield from annealer.neutral_plan(problem, rng)
        else:
            labels = yield from _first_plan(problem, rng)

        ours, theirs = problem.ballots_of(self.party)
        winning = problem.contest(self.party).columns
        chain = map_chain.new_chain(problem, winning, labels, rng, other_columns=(ours, ours + theirs))
        clock = ChainClock(
            step=np.array([-_burn_in(problem)]),
            every=self.every,
            has_example=np.zeros(problem.district_count + 1, dtype=bool),
        )
        while self.done < self.plans:
            done_before = self.done
            self.done = record(chain, clock, self.rows, self.done)
            is_at_recorded_plan = self.done > done_before and clock.step[0] % self.every == 0
            if is_at_recorded_plan:
                seats = int(self.rows.counting[self.done - 1])
                earlier = self.examples.get(seats, [])
                self.examples[seats] = [chain.labels.copy(), *earlier][:EXAMPLES]
            yield


def _burn_in(problem: Problem) -> int:
    """The steps that a chain drops. With two districts one step redraws the whole map, unless it can be refused."""
    if problem.district_count <= 2 and not problem.rules.has_constraints:
        return 1
    return BURN_IN * problem.district_count


def _first_plan(problem: Problem, rng: np.random.Generator) -> Generator[None, None, np.ndarray]:
    """A random plan within the tolerance."""
    work = 0
    for labels, work_of_try in first_plan(problem.graph, problem.quota, rng):
        if labels is not None:
            return labels
        work += work_of_try + WORK_PER_TRY
        if work > FIRST_PLAN_WORK:
            break
        yield
    raise GerryError("No valid map was found to start the sample from. There may be none.")


def _run_in_threads(samplers: list[_ChainSampler], jobs: int, report: Callable[[float], object]) -> None:
    """Advance every chain by a chunk at a time. Threads are enough, because the kernels do not hold the GIL."""
    plans = sum(sampler.plans for sampler in samplers)
    runs = [sampler.run() for sampler in samplers]
    done = 0
    with ThreadPoolExecutor(jobs) as threads:
        while done < plans:
            report(done / plans)
            list(threads.map(lambda run: next(run, None), runs))  # waits for them all, and raises their errors
            done = sum(sampler.done for sampler in samplers)


def _run_on_cluster(
    samplers: list[_ChainSampler], scheduler: str, report: Callable[[float], object]
) -> list[_ChainSampler]:
    """The finished copies that come back from the cluster, in the same order."""
    finished = {}
    for place, sampler in on_cluster(_finish, samplers, scheduler):
        finished[place] = sampler
        report(len(finished) / len(samplers))
    return [finished[place] for place in range(len(samplers))]


def _finish(sampler: _ChainSampler) -> _ChainSampler:
    for _ in sampler.run():
        pass
    return sampler


def _ensemble(problem: Problem, party: str, samplers: list[_ChainSampler]) -> Ensemble:
    """Join the rows of the finished chains."""
    shares = np.concatenate([sampler.rows.shares for sampler in samplers])
    measures = {}
    for place, constraint in enumerate(map_chain.KEPT_CONSTRAINTS):
        applies = constraint.needs is None if problem.source is None else constraint.applies_to(problem.source)
        if applies:
            measures[constraint.key] = np.concatenate([sampler.rows.measures[:, place] for sampler in samplers])
    return Ensemble(
        problem=problem,
        party=party,
        seats=np.concatenate([sampler.rows.counting for sampler in samplers]),
        shares=np.sort(shares, axis=1),
        cut_edges=measures[CUT_EDGES.key],
        chain=np.repeat(np.arange(len(samplers)), [sampler.plans for sampler in samplers]),
        examples=_examples(problem, samplers),
        county_splits=measures.get(COUNTY_SPLITS.key),
        measures=measures,
    )


def _examples(problem: Problem, samplers: list[_ChainSampler]) -> dict[int, list[np.ndarray]]:
    """A few checked plans for each number of seats. The chains take turns, since plans of one chain are alike."""
    examples: dict[int, list[np.ndarray]] = {}
    for turn in range(EXAMPLES):
        for sampler in samplers:
            for seats, plans in sampler.examples.items():
                chosen = examples.setdefault(seats, [])
                if turn < len(plans) and len(chosen) < EXAMPLES:
                    chosen.append(checked_plan(problem, plans[turn], "sampling"))
    return dict(sorted(examples.items()))
