"""The paper's loop: choose weights, sample H_Ising, score the sample by H_BO, and learn from it."""

from typing import Any

from gerry import limits
from gerry.ising.sampler_base import LENGTHENING, Sample
from gerry.ising.samplers import find_sampler
from gerry.ising.tuning import Tuner
from gerry.model import checks
from gerry.model.validity import find_faults
from gerry.search.result import CONSTRAINT_TERMS, TERMS, Update
from gerry.search.run import Run, Steps, number_districts

TUNINGS = ("bayesian", "random")
MOST_LENGTHENING = 10  # times the first effort, for a sampler that names no longest effort of its own
SMALLEST_WINDOW = 2  # that `solve` takes. A problem with one district has a window of 1, which could not be replayed.


class IsingMethod:
    """Checks and holds the options of `gerry.solve` that belong to this method. None means the sampler's default."""

    def __init__(
        self,
        run: Run,
        *,
        sampler: Any = None,
        updates: int | None = None,
        effort: int | None = None,
        stop_early: bool = True,
        double_boundary: bool = True,
        tuning: str = "bayesian",
        window: int | None = None,
        lengthen: bool | None = None,
    ) -> None:
        self.run = run
        stop_early = checks.flag(stop_early, "stop_early")
        double_boundary = checks.flag(double_boundary, "double_boundary")
        self.sampler = find_sampler(run, sampler, window, stop_early=stop_early, double_boundary=double_boundary)

        self.updates = checks.whole_number(self.sampler.updates if updates is None else updates, "Updates", least=1)
        self.effort = checks.whole_number(self.sampler.effort if effort is None else effort, "Effort", least=1)
        limits.UPDATES.check(self.updates, "The length of the run")
        if effort is not None:
            limits.EFFORT.check(self.effort, "The effort")

        checks.one_of(tuning, "Tuning", TUNINGS)
        self.tuning = tuning
        if lengthen is None:
            self.lengthen = effort is None and self.sampler.lengthens  # an effort that was asked for stays as it is
        else:
            self.lengthen = checks.flag(lengthen, "lengthen")

        # What a result records, so that the run can be repeated.
        self.settings: dict[str, Any] = {
            "sampler": self.sampler.name,
            "updates": self.updates,
            "effort": self.effort,
            "stop_early": stop_early,
            "double_boundary": double_boundary,
            "tuning": self.tuning,
            "lengthen": self.lengthen,
        }
        if self.sampler.window:
            self.settings["window"] = max(self.sampler.window, SMALLEST_WINDOW)

    def steps(self) -> Steps:
        """Yields each update when it is made, and None wherever the sampler could be stopped."""
        run = self.run
        effort = float(self.effort)
        longest = self._longest_effort()
        tuner_seed = int(run.rng.integers(2**31))
        is_bayesian = self.tuning == "bayesian"
        tuner = Tuner(self.sampler.ranges, tuner_seed, is_bayesian)
        for number in range(1, self.updates + 1):
            tried = tuner.ask()
            sample = yield from self.sampler.sample(tried, int(min(effort, longest)))
            update = self._update(number, tried, sample)
            if update.valid:
                run.offer(sample.labels, "ising")
            run.updates.append(update)
            yield update

            tuner.tell(update.objective)
            if self.lengthen and run.wanted and effort < longest:
                effort *= LENGTHENING

    def _longest_effort(self) -> int:
        longest = self.sampler.longest or MOST_LENGTHENING * self.effort
        return min(max(self.effort, longest), limits.EFFORT.value)

    def _update(self, number: int, tried: dict[str, float], sample: Sample) -> Update:
        """Score a sample by H_BO, and check its plan."""
        run = self.run
        seats_term = -sample.seats if run.target is None else run.distance(sample.seats)
        plan = number_districts(run.problem, sample.labels)
        weights = {name: tried[name] for name in TERMS | CONSTRAINT_TERMS if name in tried}
        dials = {name: value for name, value in tried.items() if name not in weights}
        return Update(
            number=number,
            weights=weights,
            terms=sample.terms,
            disconnected=sample.disconnected,
            seats=sample.seats,
            objective=sample.broken + seats_term - sample.nearness,
            valid=not find_faults(run.problem, plan),
            plan=plan,
            dials=dials,
        )
