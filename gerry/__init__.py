"""gerry: how far district lines alone can tilt an election."""

from gerry.errors import GerryError, LimitError
from gerry.exact.census import Census, count_plans
from gerry.model.metrics import Score, score
from gerry.model.problem import Problem
from gerry.recom.ensemble import Ensemble, sample_plans
from gerry.search.result import Result
from gerry.solving import solve

__all__ = [
    "Census",
    "Ensemble",
    "GerryError",
    "LimitError",
    "Problem",
    "Result",
    "Score",
    "count_plans",
    "sample_plans",
    "score",
    "solve",
]
