"""The tasks that draw, sample and export maps for the Real maps page. Those that read are in `map_reading.py`."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gerry import limits
from gerry.exact.layers import can_list
from gerry.files.drawings import Drawing
from gerry.files.exports import write_geojson
from gerry.ising.repair import repair
from gerry.model.problem import Problem
from gerry.model.rules import CONSTRAINTS, LARGEST_LIMIT
from gerry.sampling import Ensemble, sample_plans
from gerry.search.result import Result, combine
from gerry.solving import solve
from gerry.workers.map_data import PackedMap, Pair, Question
from gerry.workers.map_reading import unpack
from gerry.workers.reporter import Reporter
from gerry.workers.tasks import PATIENT_WORK

# Each of these numbers trades a better answer against the time that a class waits for it. All were found by trial.
UPDATES = 35  # of the Ising method's weights, in a first search
FIRST_EFFORT = 1_000_000  # moves in each update of a first search on a large map
QUICK_UNITS = 1_000  # a map this small goes on past the bound, so that there is a search to watch
SAMPLE_SIZE = 2_000  # neutral maps, to set the gerrymanders beside
TYPICAL_SAMPLE_SIZE = 200  # neutral maps, of which only the medians are needed
WORK_BETWEEN_PLANS = 2_500  # of a sample: the steps between two plans, times the units in a district
FEWEST_STEPS_BETWEEN_PLANS = 4
MOST_STEPS_BETWEEN_PLANS = 25


def updates_of(attempt: int) -> int:
    """How many updates a search may take. The first attempt is 0."""
    return UPDATES * (1 + attempt)


def draw(reporter: Reporter, question: Question, party: str, attempt: int = 0) -> Result:
    """Search for the party's gerrymander. Each further `attempt` has a seed of its own, and more and longer updates.

    The Ising method draws. If it falls short of the bound on a small map, exact search settles the matter.
    """
    problem = question.problem()
    search = partial(solve, problem, party, time_limit=limits.RUN_SECONDS.value, stop=reporter.stopping.is_set)
    is_large = len(question.data.units.ids) > QUICK_UNITS
    is_first = attempt == 0
    options: dict[str, Any] = {"updates": updates_of(attempt), "stop_early": is_large or not is_first}
    if is_large and is_first:
        options["effort"] = FIRST_EFFORT

    annealed = search(method="ising", seed=attempt, progress=reporter.progress, **options)
    if annealed.stopped == "budget" and can_list(problem):
        return combine(annealed, search(method="exact", work=PATIENT_WORK))
    return annealed


def neutral(reporter: Reporter, question: Question, election: Pair) -> Ensemble:
    """Sample neutral maps. The plans are the same whichever election is counted in them."""
    return _sample(reporter, question.problem(election), SAMPLE_SIZE)


def typical_constraints(reporter: Reporter, question: Question) -> dict[str, int]:
    """The median of each constraint's measure in a small neutral sample, by the names of the rules."""
    # Under any limit on splits, even one that cannot be reached, the sampler's trees hold counties together.
    max_splits = LARGEST_LIMIT if question.data.units.counties else None
    rules = replace(question.rules, max_splits=max_splits)
    sample = _sample(reporter, Question(question.data, rules).problem(), TYPICAL_SAMPLE_SIZE)

    medians = {}
    for name, constraint in CONSTRAINTS.items():
        measured = sample.measures.get(constraint.key)
        if measured is not None:
            medians[name] = upper_median(measured)
    return medians


def upper_median(values: np.ndarray) -> int:
    """The middle value, or the higher of the middle two, so that it is always one of the values."""
    return int(np.sort(values)[len(values) // 2])


def _sample(reporter: Reporter, problem: Problem, plans: int) -> Ensemble:
    return sample_plans(problem, plans, every=_steps_between_plans(problem), progress=reporter.fraction)


def _steps_between_plans(problem: Problem) -> int:
    """A step redraws two districts, so the smaller they are, the more steps there is time for."""
    if problem.district_count <= 2:
        return 1  # one step redraws the whole map
    affordable = WORK_BETWEEN_PLANS * problem.district_count // len(problem.graph)
    return max(FEWEST_STEPS_BETWEEN_PLANS, min(affordable, MOST_STEPS_BETWEEN_PLANS))


def finish(reporter: Reporter, question: Question, drawing: Drawing) -> np.ndarray:
    """A valid plan that is as near to the visitor's drawing as can be found."""
    return repair(question.problem(), drawing.plan, drawing.locked, reporter.fraction)


def geojson(reporter: Reporter, packed: PackedMap, question: Question, election: Pair, plan: tuple[Any, ...]) -> str:
    """The outlines of a plan's districts. It is a task because only workers load a map's shapes."""
    party_a, party_b = packed.parties(election)
    names = (packed.title, party_a, party_b)
    return write_geojson(question.problem(election), plan, unpack(packed).shapes, names)
