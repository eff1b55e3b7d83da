"""How the benchmarks measure time and memory."""

import resource
import time
from collections.abc import Callable
from typing import Any, TypeVar

from gerry.warm_up import compile_all

BYTES_PER_MEGABYTE = 2**20
KILOBYTES_PER_MEGABYTE = 1024

Value = TypeVar("Value")


def timed(function: Callable[..., Value], *arguments: Any, **options: Any) -> tuple[float, Value]:
    """Call the function. Returns the seconds that it took by the wall clock, and its value."""
    started = time.perf_counter()
    value = function(*arguments, **options)
    return time.perf_counter() - started, value


def warm_up() -> None:
    """Compile or load every kernel, so that no measured time includes that."""
    compile_all()


def peak_megabytes() -> float:
    """This process's peak resident memory, on Linux."""
    kilobytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return kilobytes / KILOBYTES_PER_MEGABYTE
