"""The samplers of H_Ising, behind one interface, with the weights and dials that matter to each."""

import itertools
from collections.abc import Generator, Mapping
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.ising import grid_state, swap, windows
from gerry.ising.annealer import Annealer
from gerry.ising.dimod_samplers import DimodSampler, Neal, Tabu
from gerry.ising.hamiltonian import Hamiltonian
from gerry.ising.sampler_base import Request, Sample, Sampler, Sampling
from gerry.model import checks
from gerry.recom.regions import first_plan
from gerry.search.run import Run

WINDOW = 3  # districts
FIRST_PLAN_ROUNDS = 60  # after which an update does without a new connected plan
NAMED: dict[str, type[DimodSampler]] = {"tabu": Tabu, "neal": Neal}


def find_sampler(run: Run, choice: Any, window: Any, stop_early: bool, double_boundary: bool) -> Sampler:
    """A sampler by name, or any object with dimod's `sample(bqm)`."""
    named = isinstance(choice, str)
    if not run.problem.is_grid:
        if window is not None or not (choice is None or (named and choice == "potts")):
            raise GerryError(
                "The swap, tabu, neal and dimod samplers, and their windows, need a grid of equal cells. "
                "A real map has a sampler of its own, so leave those options out."
            )
        return Annealer(run, stop_early)
    if choice is None or (named and choice == "swap"):
        if window is not None:
            raise GerryError("window is an option of tabu, neal and dimod samplers, not of swap.")
        return Swaps(run, stop_early, double_boundary)
    if choice in NAMED if named else not isinstance(choice, type) and callable(getattr(choice, "sample", None)):
        return Flips(run, stop_early, double_boundary, choice, window)
    raise GerryError(f"Sampler must be swap, {', '.join(NAMED)} or a dimod sampler object, not {choice!r}.")


class OnGrid(Sampler):
    """A sampler of the paper's own Hamiltonian."""

    def __init__(self, run: Run, stop_early: bool, double_boundary: bool) -> None:
        self.run, self.stop_early = run, stop_early
        contest, self.goal = run.side(run.target is None or run.target >= _chance_seats(run), (run.possible or [0])[0])
        self.hamiltonian = Hamiltonian(run.problem.cells, contest, double_boundary)

    def draw(self, request: Request) -> Sampling:
        raise NotImplementedError

    def sample(self, weights: Mapping[str, float], effort: int) -> Generator[None, None, Sample]:
        run, hamiltonian = self.run, self.hamiltonian
        bits = yield from self.draw(Request(hamiltonian, weights, effort, self.goal, self.stop_early, run.rng))
        seats = Hamiltonian.of(run.problem, run.party).seats(bits)
        terms, disconnected = hamiltonian.energies(bits), hamiltonian.disconnected(bits)
        broken = terms["H_cst1"] + terms["H_cst2"] + disconnected
        return Sample(hamiltonian.labels(bits), terms, disconnected, seats, broken)


class Swaps(OnGrid):
    def __init__(self, run: Run, stop_early: bool, double_boundary: bool) -> None:
        super().__init__(run, stop_early, double_boundary)
        cells = len(run.problem.graph)
        self.name, self.updates, self.lengthens = "swap", 100, True
        self.effort, self.longest = 500 * cells, min(15_000 * cells, 10_000_000)
        self.ranges = {"C": (2.0, 40.0), "temperature": (0.2, 3.0), "surcharge": (6.0, 60.0), "slope": (0.5, 5.0)}
        self.start: np.ndarray | None = None

    def draw(self, request: Request) -> Sampling:
        """Each update starts afresh, so that its score speaks of its own weights."""
        run = self.run
        tries = first_plan(run.problem.graph, run.problem.quota, run.rng)
        for labels, _ in itertools.islice(tries, FIRST_PLAN_ROUNDS):
            if labels is None:
                yield
                continue
            self.start = labels
            if run.contest.seats(labels) != run.possible[0]:  # or else the run would end with no update to show
                run.offer(labels, "ising")
        start = grid_state.dealt(self.hamiltonian, run.rng) if self.start is None else self.start
        labels, _ = yield from swap.search(request, start)
        return self.hamiltonian.encode(labels)


class Flips(OnGrid):
    def __init__(self, run: Run, stop_early: bool, double_boundary: bool, choice: Any, window: Any) -> None:
        super().__init__(run, stop_early, double_boundary)
        named, districts = isinstance(choice, str), run.problem.district_count
        self.choice, self.kind = choice, NAMED[choice] if named else DimodSampler
        self.name, self.updates = choice if named else type(choice).__name__, 300
        default = WINDOW if named else districts
        self.window = min(default if window is None else checks.whole_number(window, "Window", 2), districts)
        contest = self.hamiltonian.contest
        if self.window == districts:
            self.effort = self.kind.whole_effort
            self.ranges = {"A": (1.0, 3.0), "B": (0.05, 1.5), "C": (0.05, 2.0), "D": (0.4, 2.0)}
        else:
            bits = self.window * (self.window * contest.district_size + contest.district_votes + 1)
            limits.QUBO_VARIABLES.check(bits, f"A window of {bits:,} variables")
            self.steps, most = self.kind.window_steps(bits), contest.votes_per_cell
            self.effort = min(self.steps * self.kind.windows_per_district * districts, limits.EFFORT.value)
            self.longest = 3 * self.effort
            self.ranges = {"A": (1.0, 10.0), "B": (0.1 / most**1.5, 1 / most**1.5), "C": (0.4, 4.0), "D": (0.4, 4.0)}

    def draw(self, request: Request) -> Sampling:
        solver = self.kind(self.choice, request.weights["A"], request.rng)
        if self.window < self.hamiltonian.districts:
            return (yield from windows.search(request, solver.window, self.window, -(-request.effort // self.steps)))
        samples = yield from solver.whole(self.hamiltonian.model(request.weights), request.effort)
        return self.hamiltonian.read(samples.first.sample)


def _chance_seats(run: Run) -> float:
    """The seats won when cells are dealt out at random. For a lower target, H_gerr must help the other side."""
    labels = np.arange(len(run.contest.votes)) // run.problem.district_size
    return float(np.mean([run.contest.seats(run.rng.permutation(labels)) for _ in range(32)]))
