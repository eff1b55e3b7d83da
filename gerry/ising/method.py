"""The paper's loop: choose weights, sample H_Ising, score the sample by H_BO, and learn from it."""

from typing import Any

import numpy as np

from gerry import limits
from gerry.ising.hamiltonian import Hamiltonian
from gerry.ising.samplers import Request, find_sampler
from gerry.ising.tuning import Tuner
from gerry.model import checks
from gerry.model.validity import find_faults
from gerry.search.result import Update
from gerry.search.run import Run, Steps, number_districts


class IsingMethod:
    """Checks and holds the options of `gerry.solve` that belong to this method."""

    def __init__(
        self,
        sampler: Any = "swap",
        updates: int | None = None,
        effort: int | None = None,
        stop_early: bool = True,
        double_boundary: bool = True,
        tuning: str = "bayesian",
    ) -> None:
        self.sampler = find_sampler(sampler)
        self.updates = checks.whole_number(self.sampler.updates if updates is None else updates, "Updates", 1)
        self.effort = checks.whole_number(self.sampler.effort if effort is None else effort, "Effort", 1)
        limits.UPDATES.check(self.updates, "The length of the run")
        limits.EFFORT.check(self.effort, "The effort")
        self.stop_early = checks.flag(stop_early, "stop_early")
        self.double_boundary = checks.flag(double_boundary, "double_boundary")
        self.tuning = checks.one_of(tuning, "Tuning", ("bayesian", "random"))

    @property
    def settings(self) -> dict[str, str | int | bool]:
        return vars(self) | {"sampler": self.sampler.name}

    def steps(self, run: Run) -> Steps:
        if not run.possible:
            return
        contest, goal = run.side(run.target is None or run.target >= _chance_seats(run), run.possible[0])
        hamiltonian = Hamiltonian(run.problem.graph, contest, self.double_boundary)
        tuner = Tuner(self.sampler.ranges, int(run.rng.integers(2**31)), self.tuning == "bayesian")
        for number in range(1, self.updates + 1):
            weights = tuner.ask()
            request = Request(hamiltonian, weights, self.effort, goal, self.stop_early, run.rng)
            bits = yield from self.sampler.sample(request)

            terms, labels = hamiltonian.energies(bits), hamiltonian.labels(bits)
            seats = Hamiltonian(run.problem.graph, run.contest).seats(bits)
            disconnected = hamiltonian.disconnected(bits)
            shortfall = -seats if run.target is None else run.distance(seats)
            objective = terms["H_cst1"] + terms["H_cst2"] + disconnected + shortfall
            plan = number_districts(run.problem, labels)
            valid = not find_faults(run.problem, plan)
            if valid:
                run.offer(labels, "ising")
            run.updates.append(Update(number, weights, terms, disconnected, seats, objective, valid, plan))
            yield run.updates[-1]
            tuner.tell(objective)


def _chance_seats(run: Run) -> float:
    """The seats won when cells are dealt out at random. For a lower target, H_gerr must help the other side."""
    labels = np.arange(len(run.contest.votes)) // run.contest.district_size
    return float(np.mean([run.contest.seats(run.rng.permutation(labels)) for _ in range(32)]))
