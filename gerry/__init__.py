"""gerry: how far district lines alone can tilt an election."""

from gerry.errors import GerryError, LimitError
from gerry.metrics import Score, score
from gerry.problem import Problem
from gerry.result import Result

__all__ = ["GerryError", "LimitError", "Problem", "Result", "Score", "score"]
