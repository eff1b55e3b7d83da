"""The census: exactly how many plans give each number of seats, and uniformly random ones among them.

The plans are the paths through a layered graph (`layers.py`). Counting the paths (`path_counts.py`) also numbers them,
so a random number gives a random plan.
"""

import random
import threading
from collections.abc import Callable, Generator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gerry.errors import GerryError
from gerry.exact.budgets import within_constraints
from gerry.exact.layer_building import CensusProgress, build_layers
from gerry.exact.layers import Layers, memory_limit, too_large
from gerry.exact.path_counts import CountingRule, LayerCounts, count_backwards, numbered_plan
from gerry.model import checks
from gerry.model.graph import Graph
from gerry.model.problem import Problem, check_problem
from gerry.plurals import big
from gerry.search.run import checked_plan

BUILDING = 0.75  # the share of the progress bar that building the layers takes

# The layers depend only on a grid's shape and its number of districts, so the latest are kept, the oldest first.
CACHED_SHAPES = 8
CACHE_SHARE = 0.25  # of the limit on memory
_cache: dict[tuple[Graph, int], Layers] = {}
_cache_lock = threading.Lock()


@dataclass(frozen=True, eq=False)
class Census:
    """All the valid plans of a problem. Plans that differ only in their districts' numbers are one plan.

    Attributes
    ----------
    by_seats : dict
        The exact number of plans that give `party` each number of seats.
    total : int

    Examples
    --------
    >>> count_plans(Problem.from_grid([[1, 1, 0], [1, 1, 0], [0, 0, 0]], district_size=3))
    <Census: all 10 plans, which give A 1 to 2 of 3 seats>

    References
    ----------
    See `count_plans`.
    """

    problem: Problem
    party: str
    by_seats: dict[int, int]
    _layers: Layers

    def __repr__(self) -> str:
        if not self.by_seats:
            return "<Census: there is no valid plan>"
        seats = f"{min(self.by_seats)} to {max(self.by_seats)} of {self.problem.district_count} seats"
        return f"<Census: all {big(self.total)} plans, which give {self.party} {seats}>"

    @property
    def total(self) -> int:
        return sum(self.by_seats.values())

    def sample(self, count: int = 1, seats: int | None = None, seed: int = 0) -> list[np.ndarray]:
        """`count` independent plans, each uniformly random among all plans or all that give `seats`."""
        count = checks.whole_number(count, "The number of plans")
        rng = random.Random(checks.whole_number(seed, "Seed"))
        outcomes = {won: plans for won, plans in self.by_seats.items() if seats is None or won == seats}
        if not outcomes:
            wish = "exists" if seats is None else f"gives party {self.party} {seats} seats"
            raise GerryError(f"No valid plan {wish}.")
        return [self._random_plan(outcomes, rng) for _ in range(count)]

    def _random_plan(self, by_seats: dict[int, int], rng: random.Random) -> np.ndarray:
        number = rng.randrange(sum(by_seats.values()))  # Python's generator, as the number can have any size
        for seats in by_seats:
            if number < by_seats[seats]:
                break
            number -= by_seats[seats]
        rule = _seat_rule(self.problem, self.party)
        labels = numbered_plan(self._layers, self._counts, rule, outcome=seats, number=number)
        return checked_plan(self.problem, labels, "census")

    @cached_property
    def _counts(self) -> list[LayerCounts]:
        """The counts of every layer, from the first to the last. Only sampling needs them all at once."""
        all_counts = []
        bytes_left = memory_limit()
        for counts in count_backwards(self._layers, _seat_rule(self.problem, self.party)):
            all_counts.append(counts)
            bytes_left -= counts.ways.nbytes
            if bytes_left < 0:
                raise too_large()
        return all_counts[::-1]


def count_plans(problem: Problem, party: str = "A", *, progress: Callable[[float], object] | None = None) -> Census:
    """Count every valid plan, by the seats that it gives a party.

    Parameters
    ----------
    problem : Problem
        A grid, or a real map of up to 40 units. One with too many plans to count in memory raises LimitError.
    party : {"A", "B"}
    progress : callable, optional
        Called with the fraction done. An exception that it raises ends the count.

    Returns
    -------
    Census
        It can also draw uniformly random plans.

    Examples
    --------
    >>> count_plans(Problem.from_grid([[1, 1, 0], [1, 1, 0], [0, 0, 0]], district_size=3)).by_seats
    {1: 6, 2: 4}

    References
    ----------
    Districts are listed by the method of Redelmeier (1981), Counting polyominoes: yet another attack. Full counts as a
    test of samplers are due to Fifield, Imai, Kawahara and Kenny (2020).
    """
    check_problem(problem)
    steps = census_steps(problem, party)
    while True:
        try:
            step = next(steps)
        except StopIteration as done:
            return done.value
        if progress:
            progress(step.fraction)


def census_steps(problem: Problem, party: str) -> Generator[CensusProgress, None, Census]:
    """What `count_plans` does, a short piece at a time."""
    rule = _seat_rule(problem, party)  # first, so that an unknown party is refused at once
    if problem.obstacle():
        return Census(problem, party, by_seats={}, _layers=Layers(order=np.empty(0), layers=[]))

    layers = yield from _layers_of(problem)
    if problem.rules.has_constraints:
        layers = within_constraints(layers, problem)
    for layers_done, counts in enumerate(count_backwards(layers, rule)):
        fraction = BUILDING + (1 - BUILDING) * layers_done / problem.district_count
        yield CensusProgress(fraction, tries=len(counts.sums))

    # The counts that came last are those of the first layer, from whose only state every plan starts.
    by_seats = {}
    for seats in range(problem.district_count + 1):
        plans = counts.paths(state=0, outcome=seats)
        if plans:
            by_seats[seats] = plans
    return Census(problem, party, by_seats, layers)


def _seat_rule(problem: Problem, party: str) -> CountingRule:
    """A district counts if the party wins it."""
    contest = problem.contest(party)
    return CountingRule(columns=contest.margins, bound=contest.needed - 1)


def _layers_of(problem: Problem) -> Generator[CensusProgress, None, Layers]:
    """The problem's layers, from the cache if they are there.

    A real map is built each time, so that a search on it takes the same steps whatever came before.
    """
    key = (problem.graph, problem.district_count)
    with _cache_lock:
        layers = _cache.pop(key, None)  # it goes back in as the newest
    if layers is None:
        layers = yield from _build_with_progress(problem)
    with _cache_lock:
        if problem.is_grid:
            _cache[key] = layers
        _trim_cache()
    return layers


def _build_with_progress(problem: Problem) -> Generator[CensusProgress, None, Layers]:
    """`build_layers`, with its progress as a share of the whole census."""
    building = build_layers(problem)
    while True:
        try:
            step = next(building)
        except StopIteration as done:
            return done.value
        yield CensusProgress(BUILDING * step.fraction, step.tries)


def _trim_cache() -> None:
    most_bytes = CACHE_SHARE * memory_limit()
    while len(_cache) > CACHED_SHAPES or sum(layers.nbytes for layers in _cache.values()) > most_bytes:
        oldest = next(iter(_cache))
        del _cache[oldest]
