"""The census: exactly how many plans give each number of seats, and uniformly random ones among them."""

import bisect
import itertools
import random
import threading
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.exact.budgets import within_limits
from gerry.exact.layers import Layer, Layers, build_layers, too_large
from gerry.model import checks
from gerry.model.graph import Graph
from gerry.model.problem import Problem, check_problem
from gerry.plurals import big
from gerry.search.compiling import inner_kernel
from gerry.search.kernel import ONE, lowest
from gerry.search.run import checked_plan

DIGIT_BITS = 36  # counts are held in digits this wide, so that 2**27 of them add up within an int64
CACHED_SHAPES = 8
BUILDING = 0.75  # the share of the progress bar that building the layers takes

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
        outcomes = [won for won in self.by_seats if seats in (None, won)]
        if not outcomes:
            wish = "exists" if seats is None else f"gives party {self.party} {seats} seats"
            raise GerryError(f"No valid plan {wish}.")
        starts = [0, *itertools.accumulate(self.by_seats[won] for won in outcomes)]
        plans = []
        for _ in range(count):
            number = rng.randrange(starts[-1])
            bar = bisect.bisect(starts, number) - 1
            plans.append(self._plan(outcomes[bar], number - starts[bar]))
        return plans

    @cached_property
    def _tables(self) -> list["_Counts"]:
        """The counts of every layer, which only sampling needs all at once."""
        tables, room = [], limits.CENSUS_MEMORY.value * limits.MEGABYTE
        for table in _count_backwards(self._layers, self.problem, self.party):
            tables.append(table)
            if (room := room - table.ways.nbytes) < 0:
                raise too_large()
        return tables[::-1]

    def _plan(self, seats: int, number: int) -> np.ndarray:
        """Plan `number` among those that give `seats`, in the order of the arcs."""
        graph, tables, needed = self._layers, self._tables, self.problem.contest(self.party).needed
        labels, state = np.empty(len(graph.order), dtype=np.int32), 0
        for depth, layer in enumerate(graph.layers[:-1]):
            for child in layer.arcs[layer.ends[state] : layer.ends[state + 1]]:
                left = seats - int((tables[depth + 1].votes[child] - tables[depth].votes[state] >= needed).all())
                if number < (ways := tables[depth + 1].count(child, left)):
                    break
                number -= ways
            district = graph.layers[depth + 1].covered(child) ^ layer.covered(state)
            while district:
                labels[graph.order[district.bit_length() - 1]] = depth
                district ^= 1 << (district.bit_length() - 1)
            state, seats = child, left
        return checked_plan(self.problem, labels, "census")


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
            fraction, _ = next(steps)
        except StopIteration as done:
            return done.value
        if progress:
            progress(fraction)


def census_steps(problem: Problem, party: str) -> Generator[tuple[float, int], None, Census]:
    """Yields the fraction done, and the tries made since the last time."""
    problem.contest(party)
    if problem.obstacle():
        return Census(problem, party, {}, Layers(np.empty(0), []))
    layers = yield from _layers_of(problem)
    layers = within_limits(layers, problem) if problem.rules.has_constraints else layers
    for done, table in enumerate(_count_backwards(layers, problem, party)):
        yield BUILDING + (1 - BUILDING) * done / problem.district_count, len(table.votes)
        root = table
    by_seats = {seats: root.count(0, seats) for seats in range(problem.district_count + 1)}
    return Census(problem, party, {seats: plans for seats, plans in by_seats.items() if plans}, layers)


def _layers_of(problem: Problem) -> Generator[tuple[float, int], None, Layers]:
    """Builds a grid's shape once. The latest shapes are kept, within a quarter of the memory limit.

    A real map is built each time, so that a search on it takes the same steps whatever came before.
    """
    key = problem.graph, problem.district_count
    with _cache_lock:
        layers = _cache.pop(key, None)
    if layers is None:
        building = build_layers(problem)
        try:
            while True:
                fraction, tries = next(building)
                yield BUILDING * fraction, tries
        except StopIteration as done:
            layers = done.value
    with _cache_lock:
        if problem.is_grid:
            _cache[key] = layers
        room = limits.CENSUS_MEMORY.value * limits.MEGABYTE // 4
        while len(_cache) > CACHED_SHAPES or sum(kept.nbytes for kept in _cache.values()) > room:
            del _cache[next(iter(_cache))]
    return layers


@dataclass(frozen=True, eq=False)
class _Counts:
    """For each state of a layer: its votes so far by election, and the ways to finish, by seats from `fewest`."""

    votes: np.ndarray
    ways: np.ndarray  # state, seats, digit
    fewest: int

    def count(self, state: int, seats: int) -> int:
        if not 0 <= seats - self.fewest < self.ways.shape[1]:
            return 0
        digits = self.ways[state, seats - self.fewest].tolist()
        return sum(digit << (DIGIT_BITS * place) for place, digit in enumerate(digits))


def _count_backwards(graph: Layers, problem: Problem, party: str) -> Iterator[_Counts]:
    contest = problem.contest(party)
    votes = contest.margins[graph.order]
    before = np.cumsum(np.vstack([0 * votes[:1], votes]), axis=0)

    def votes_in(layer: Layer) -> np.ndarray:
        totals = before[layer.lows]
        _add_window_votes(layer.lows, layer.windows, votes, totals)
        return totals

    last = graph.layers[-1]
    table = _Counts(votes_in(last), np.ones((len(last.lows), 1, 1), dtype=np.int64), 0)
    yield table
    for layer in graph.layers[-2::-1]:
        _, outcomes, digits = table.ways.shape
        digits += (
            int(table.ways[..., -1].max(initial=0)) * int(np.diff(layer.ends).max(initial=0) + 1) >> DIGIT_BITS > 0
        )
        if 8 * len(layer.lows) * (outcomes + 1) * digits > limits.CENSUS_MEMORY.value * limits.MEGABYTE // 2:
            raise too_large()
        ways, here = np.zeros((len(layer.lows), outcomes + 1, digits), dtype=np.int64), votes_in(layer)
        _add_ways(layer.ends, layer.arcs, here, table.votes, contest.needed, table.ways, ways)
        reached = np.flatnonzero(ways.max(axis=0, initial=0).max(axis=1)).tolist() or [0]
        table = _Counts(here, np.ascontiguousarray(ways[:, reached[0] : reached[-1] + 1]), table.fewest + reached[0])
        yield table


@inner_kernel
def _add_window_votes(lows: np.ndarray, windows: np.ndarray, votes: np.ndarray, totals: np.ndarray) -> None:
    for state in range(len(lows)):
        window = windows[state]
        while window:
            for election in range(votes.shape[1]):
                totals[state, election] += votes[lows[state] + lowest(window), election]
            window &= window - ONE


@inner_kernel
def _add_ways(
    ends: np.ndarray,
    arcs: np.ndarray,
    votes: np.ndarray,
    next_votes: np.ndarray,
    needed: int,
    next_ways: np.ndarray,
    ways: np.ndarray,
) -> None:
    for state in range(len(ways)):
        for arc in range(ends[state], ends[state + 1]):
            child = arcs[arc]
            won = next_votes[child, 0] - votes[state, 0] >= needed
            for election in range(1, votes.shape[1]):
                won &= next_votes[child, election] - votes[state, election] >= needed
            for digit in range(next_ways.shape[2]):
                for seats in range(next_ways.shape[1]):
                    ways[state, seats + won, digit] += next_ways[child, seats, digit]
        for digit in range(ways.shape[2] - 1):
            for seats in range(ways.shape[1]):
                ways[state, seats, digit + 1] += ways[state, seats, digit] >> DIGIT_BITS
                ways[state, seats, digit] &= (1 << DIGIT_BITS) - 1
