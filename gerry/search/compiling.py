"""How kernels are compiled and cached, and a clock that leaves that time out."""

import hashlib
import os
import shutil
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import config, event
from numba.misc.appdirs import user_cache_dir

Function = TypeVar("Function", bound=Callable[..., Any])
_PACKAGE = Path(__file__).resolve().parents[1]
_ENGINE = ("model", "search", "ising", "exact", "recom")


@cache
def cache_folder() -> Path | None:
    """Where compiled code is kept, under a name that changes with the source of any kernel or struct.

    numba itself looks only at a kernel's own file, and so would keep old copies of the kernels that it calls.
    """
    digest = hashlib.sha256(numba.__version__.encode())
    for path in sorted(path for folder in _ENGINE for path in (_PACKAGE / folder).glob("*.py")):
        if b"kernel\n" in (source := path.read_bytes().replace(b"\r", b"")) or b"(NamedTuple)" in source:
            digest.update(source)
    own = _PACKAGE / "__pycache__"
    for home in (os.environ.get("NUMBA_CACHE_DIR") or own, user_cache_dir("gerry")):
        folder = Path(home) / f"kernels-{digest.hexdigest()[:16]}"
        try:
            if home == own and not folder.exists():
                for old in own.glob("kernels-*"):
                    shutil.rmtree(old, ignore_errors=True)
            folder.mkdir(parents=True, exist_ok=True)
            (probe := folder / f"probe-{os.getpid()}").touch()  # on Windows, tempfile hangs where it cannot write
            probe.unlink()
        except OSError:
            continue
        return folder
    return None


def kernel(function: Function, counts_references: bool = True) -> Function:
    """Compile `function` to run without the GIL, and keep the code on disk if any folder can take it."""
    options: Any = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": counts_references}
    settings: Any = config
    usual, settings.CACHE_DIR = settings.CACHE_DIR, str(cache_folder() or "")  # numba reads it as it decorates
    try:
        return cast(Function, numba.njit(cache=cache_folder() is not None, **options)(function))
    finally:
        settings.CACHE_DIR = usual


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


class _First(event.Listener):
    def __init__(self, tell: Callable[[], object]) -> None:
        self.waiting = [tell]

    def on_start(self, _: event.Event) -> None:
        while self.waiting:
            self.waiting.pop()()

    def on_end(self, _: event.Event) -> None:
        pass


def on_compiling(tell: Callable[[], object]) -> AbstractContextManager[Any]:
    """Within it, `tell` is called once if a kernel has to be compiled."""
    return event.install_listener("numba:compile", _First(tell))
