"""gerry: how far district lines alone can tilt an election.

Build a `Problem` from a grid or a real map. Then `solve` it, `count_plans`, `sample_plans`, or `score` and `plot`
a plan. docs/scripting.md has a worked example.
"""

from gerry.errors import GerryError, LimitError
from gerry.exact.census import Census, count_plans
from gerry.figures.maps import plot
from gerry.files.maps.downloads import fetch
from gerry.model.metrics import Score, score
from gerry.model.problem import Problem
from gerry.sampling import Ensemble, sample_plans
from gerry.saving import load
from gerry.search.result import Result
from gerry.solving import solve

__version__ = "0.2.0"
__all__ = [
    "Census",
    "Ensemble",
    "GerryError",
    "LimitError",
    "Problem",
    "Result",
    "Score",
    "count_plans",
    "fetch",
    "load",
    "plot",
    "sample_plans",
    "score",
    "solve",
]
