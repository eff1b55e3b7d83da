"""Clocks and scales."""

import resource
import time
from collections.abc import Callable
from typing import Any, TypeVar

from gerry.warm_up import compile_all

Value = TypeVar("Value")


def timed(function: Callable[..., Value], *arguments: Any, **options: Any) -> tuple[float, Value]:
    started = time.perf_counter()
    value = function(*arguments, **options)
    return time.perf_counter() - started, value


def warm_up() -> None:
    compile_all()


def peak_megabytes() -> float:
    """This process's peak resident memory, on Linux."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
