"""The paper's loop: choose weights, sample H_Ising, score the sample by H_BO, and learn from it."""

from dataclasses import dataclass
from typing import Any

from gerry import limits
from gerry.ising.sampler_base import LENGTHENING
from gerry.ising.samplers import find_sampler
from gerry.ising.tuning import Tuner
from gerry.model import checks
from gerry.model.validity import find_faults
from gerry.search.result import LIMIT_TERMS, TERMS, Update
from gerry.search.run import Run, Steps, number_districts


@dataclass
class IsingMethod:
    """Checks and holds the options of `gerry.solve` that belong to this method."""

    run: Run
    sampler: Any = None
    updates: Any = None
    effort: Any = None
    stop_early: bool = True
    double_boundary: bool = True
    tuning: str = "bayesian"
    window: int | None = None
    lengthen: bool | None = None

    def __post_init__(self) -> None:
        flags = {name: checks.flag(getattr(self, name), name) for name in ("stop_early", "double_boundary")}
        self.sampler, effort = find_sampler(self.run, self.sampler, self.window, **flags), self.effort
        self.updates = checks.whole_number(self.sampler.updates if self.updates is None else self.updates, "Updates", 1)
        self.effort = checks.whole_number(self.sampler.effort if effort is None else effort, "Effort", 1)
        limits.UPDATES.check(self.updates, "The length of the run")
        limits.EFFORT.check(effort or 0, "The effort")
        checks.one_of(self.tuning, "Tuning", ("bayesian", "random"))
        by_default = effort is None and self.sampler.lengthens
        self.lengthen = by_default if self.lengthen is None else checks.flag(self.lengthen, "lengthen")
        self.settings = {"sampler": self.sampler.name, "updates": self.updates, "effort": self.effort, **flags}
        self.settings |= {"tuning": self.tuning, "lengthen": self.lengthen}
        if self.sampler.window:
            self.settings["window"] = max(self.sampler.window, 2)

    def steps(self) -> Steps:
        run, effort = self.run, float(self.effort)
        longest = min(max(self.effort, self.sampler.longest or 10 * self.effort), limits.EFFORT.value)
        tuner = Tuner(self.sampler.ranges, int(run.rng.integers(2**31)), self.tuning == "bayesian")
        for number in range(1, self.updates + 1):
            tried = tuner.ask()
            sample = yield from self.sampler.sample(tried, int(min(effort, longest)))

            shortfall = -sample.seats if run.target is None else run.distance(sample.seats)
            objective = sample.broken + shortfall - sample.nearness
            plan = number_districts(run.problem, sample.labels)
            valid = not find_faults(run.problem, plan)
            if valid:
                run.offer(sample.labels, "ising")
            weights = {name: tried.pop(name) for name in TERMS | LIMIT_TERMS if name in tried}
            update = Update(
                number, weights, sample.terms, sample.disconnected, sample.seats, objective, valid, plan, tried
            )
            run.updates.append(update)
            yield update
            tuner.tell(objective)
            if self.lengthen and run.wanted and effort < longest:
                effort *= LENGTHENING
