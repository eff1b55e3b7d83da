"""How kernels are compiled and cached, and a clock that leaves that time out."""

import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function, counts_references: bool = True) -> Function:
    """Compile `function` to run without the GIL, and keep the code on disk if any folder can take it."""
    options: Any = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": counts_references}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**options)(function))


def inner_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so can skip counting references to its arrays at every call."""
    return kernel(function, counts_references=False)


class _Compiling(event.Listener, threading.local):
    """How long this thread has spent compiling or loading kernels, or waiting for another to."""

    seconds = 0.0
    depth = 0

    def on_start(self, _: event.Event) -> None:
        self.seconds -= time.monotonic() if self.depth == 0 else 0.0
        self.depth += 1

    def on_end(self, _: event.Event) -> None:
        self.depth -= 1
        self.seconds += time.monotonic() if self.depth == 0 else 0.0


_compiling = _Compiling()
event.register("numba:compiler_lock", _compiling)


def clock() -> float:
    """Seconds, on a clock that stands still during compilation, so that a first run gets its whole time limit."""
    return time.monotonic() - _compiling.seconds
