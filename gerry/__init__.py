"""gerry: how far district lines alone can tilt an election."""

from gerry.errors import GerryError, LimitError
from gerry.exact.census import Census, count_plans
from gerry.metrics import Score, score
from gerry.problem import Problem
from gerry.result import Result
from gerry.solving import solve

__all__ = ["Census", "GerryError", "LimitError", "Problem", "Result", "Score", "count_plans", "score", "solve"]
