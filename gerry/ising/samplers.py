"""Choosing a sampler of H_Ising, and the samplers of a grid, with their defaults and the ranges of their weights.

The paper gives no ranges for its weights. Those here were found by trial: a wider range suits more grids, but spends
more updates on weights that cannot work.
"""

import itertools
from collections.abc import Generator, Mapping
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.ising import grid_state, swap, windows
from gerry.ising.annealer import Annealer
from gerry.ising.dimod_samplers import NealSolver, QuboSolver, TabuSolver
from gerry.ising.grid_state import Request
from gerry.ising.hamiltonian import Bits, Hamiltonian
from gerry.ising.sampler_base import Sample, Sampler
from gerry.model import checks
from gerry.recom.regions import first_plan
from gerry.search.run import Run

NAMED_SOLVERS: dict[str, type[QuboSolver]] = {"tabu": TabuSolver, "neal": NealSolver}

# In districts. Three districts of 5 have 63 bits, where the paper's whole model has 1,064 and is seldom solved.
DEFAULT_WINDOW = 3
FIRST_PLAN_ROUNDS = 60  # after which an update does without a new connected plan, since the grid may have none
RANDOM_PLANS = 32  # to estimate the seats that chance gives. It only chooses a side, so it can be rough.

# The defaults below trade a run's time against its chance of reaching the bound, and were found by trial.
SWAP_UPDATES = 100
FIRST_SWAPS_PER_CELL = 500
MOST_SWAPS_PER_CELL = 15_000
MOST_SWAPS = 10_000_000
FLIP_UPDATES = 300
MOST_WINDOW_GROWTH = 3  # if updates are asked to lengthen: the longest, as a multiple of the first


def find_sampler(run: Run, choice: Any, window: Any, stop_early: bool, double_boundary: bool) -> Sampler:
    """The sampler that a user asked for: by name, as any object with dimod's `sample(bqm)`, or None for the default."""
    name = choice if isinstance(choice, str) else None
    if not run.problem.is_grid:
        is_potts = choice is None or name == "potts"
        if not is_potts or window is not None:
            raise GerryError(
                "The swap, tabu, neal and dimod samplers, and their windows, need a grid of equal cells. "
                "A real map has a sampler of its own, so leave those options out."
            )
        return Annealer(run, stop_early)
    if choice is None or name == "swap":
        if window is not None:
            raise GerryError("window is an option of tabu, neal and dimod samplers, not of swap.")
        return SwapSampler(run, stop_early, double_boundary)
    if name in NAMED_SOLVERS or _is_dimod_sampler(choice):
        return FlipSampler(run, stop_early, double_boundary, choice, window)
    raise GerryError(f"Sampler must be swap, {', '.join(NAMED_SOLVERS)} or a dimod sampler object, not {choice!r}.")


def _is_dimod_sampler(choice: Any) -> bool:
    is_class = isinstance(choice, type)  # it has `sample` too, but nothing to call that on
    return not is_class and callable(getattr(choice, "sample", None))


class GridSampler(Sampler):
    """A sampler of the paper's own Hamiltonian. Each kind has its own `search`."""

    def __init__(self, run: Run, stop_early: bool, double_boundary: bool) -> None:
        self.run = run
        self.stop_early = stop_early
        # H_gerr can only push a side's seats up. For a target below what chance gives, it must help the other side.
        gaining = run.target is None or run.target >= _seats_by_chance(run)
        best_possible = run.possible[0] if run.possible else 0
        contest, self.goal = run.side(gaining, best_possible)
        self.hamiltonian = Hamiltonian(run.problem.cells, contest, double_boundary)

    def search(self, request: Request) -> Generator[None, None, Bits]:
        """Look for bits with a low energy. Yields whenever it could be stopped."""
        raise NotImplementedError

    def sample(self, weights: Mapping[str, float], effort: int) -> Generator[None, None, Sample]:
        run = self.run
        hamiltonian = self.hamiltonian
        request = Request(hamiltonian, weights, effort, goal=self.goal, stop_at_goal=self.stop_early, rng=run.rng)
        bits = yield from self.search(request)

        terms = hamiltonian.energies(bits)
        disconnected = hamiltonian.disconnected(bits)
        return Sample(
            labels=hamiltonian.labels(bits),
            terms=terms,
            disconnected=disconnected,
            seats=Hamiltonian.of(run.problem, run.party).seats(bits),  # `hamiltonian` may be the other side's
            broken=terms["H_cst1"] + terms["H_cst2"] + disconnected,
        )


def _seats_by_chance(run: Run) -> float:
    """The mean seats that the favoured party wins when the cells are dealt out at random."""
    labels = np.arange(len(run.contest.votes)) // run.problem.district_size
    seats = [run.contest.seats(run.rng.permutation(labels)) for _ in range(RANDOM_PLANS)]
    return float(np.mean(seats))


class SwapSampler(GridSampler):
    """The default, which anneals by swapping cells. `swap.py` explains its dials."""

    name = "swap"
    updates = SWAP_UPDATES
    lengthens = True

    def __init__(self, run: Run, stop_early: bool, double_boundary: bool) -> None:
        super().__init__(run, stop_early, double_boundary)
        cells = len(run.problem.graph)
        self.effort = FIRST_SWAPS_PER_CELL * cells
        self.longest = min(MOST_SWAPS_PER_CELL * cells, MOST_SWAPS)
        # A and B play no part, as swaps never break their terms. D stays at 1, as only its ratio to C matters.
        self.ranges = {"C": (2.0, 40.0), "temperature": (0.2, 3.0), "surcharge": (6.0, 60.0), "slope": (0.5, 5.0)}
        self.connected_plan: np.ndarray | None = None  # the latest that an update started from

    def search(self, request: Request) -> Generator[None, None, Bits]:
        """Each update starts from a new plan, so that its score depends on its own weights alone."""
        yield from self._renew_connected_plan()
        start = self.connected_plan
        if start is None:
            start = grid_state.random_labels(self.hamiltonian, self.run.rng)
        labels, _ = yield from swap.search(request, start)
        return self.hamiltonian.encode(labels)

    def _renew_connected_plan(self) -> Generator[None, None, None]:
        """Look for a valid plan for a while, and offer it to the run, which then has a map to show at once."""
        run = self.run
        rounds = first_plan(run.problem.graph, run.problem.quota, run.rng)
        for labels, _ in itertools.islice(rounds, FIRST_PLAN_ROUNDS):
            if labels is None:
                yield
                continue
            self.connected_plan = labels
            # A plan that is already the best possible would end the run, with no update to show.
            if run.contest.seats(labels) != run.possible[0]:
                run.offer(labels, "ising")


class FlipSampler(GridSampler):
    """Flips single bits of the paper's QUBO, with a named solver or a dimod sampler: by windows, or all at once."""

    updates = FLIP_UPDATES

    def __init__(self, run: Run, stop_early: bool, double_boundary: bool, choice: Any, window: Any) -> None:
        super().__init__(run, stop_early, double_boundary)
        districts = run.problem.district_count
        self.choice = choice
        if isinstance(choice, str):
            self.name = choice
            self.solver_class = NAMED_SOLVERS[choice]
            default_window = DEFAULT_WINDOW
        else:
            self.name = type(choice).__name__
            self.solver_class = QuboSolver
            default_window = districts
        span = default_window if window is None else checks.whole_number(window, "Window", 2)
        self.window = min(span, districts)

        self.takes_whole_model = self.window == districts
        if self.takes_whole_model:
            self.effort = self.solver_class.whole_model_steps
            self.ranges = {"A": (1.0, 3.0), "B": (0.05, 1.5), "C": (0.05, 2.0), "D": (0.4, 2.0)}
        else:
            self._set_defaults_for_windows()

    def _set_defaults_for_windows(self) -> None:
        contest = self.hamiltonian.contest
        bits = windows.bits_in_window(self.window, contest.district_size, contest.district_votes)
        limits.QUBO_VARIABLES.check(bits, f"A window of {bits:,} variables")
        self.window_steps = self.solver_class.window_steps(bits)
        window_count = self.solver_class.windows_per_district * self.hamiltonian.districts
        self.effort = min(self.window_steps * window_count, limits.EFFORT.value)
        self.longest = MOST_WINDOW_GROWTH * self.effort
        # H_cst2 squares a number of votes, so B must shrink as the votes in a cell grow. The power was found by trial.
        b_scale = contest.votes_per_cell**1.5
        self.ranges = {"A": (1.0, 10.0), "B": (0.1 / b_scale, 1 / b_scale), "C": (0.4, 4.0), "D": (0.4, 4.0)}

    def search(self, request: Request) -> Generator[None, None, Bits]:
        solver = self.solver_class(self.choice, weight_a=request.weights["A"], rng=request.rng)
        if self.takes_whole_model:
            model = self.hamiltonian.model(request.weights)
            samples = yield from solver.solve_model(model, steps=request.effort)
            return self.hamiltonian.read(samples.first.sample)
        window_count = -(-request.effort // self.window_steps)  # rounded up
        return (yield from windows.search(request, solver.solve_window, span=self.window, windows=window_count))
