"""How kernels are compiled and cached, and a clock that leaves that time out.

A kernel is a function that numba compiles. The compiled code holds a copy of every kernel that it calls, and of every
constant that it reads. So keep a kernel's constants in a file that `cache_folder` watches, or an edit will be missed.
"""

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
from numba.extending import register_jitable
from numba.misc.appdirs import user_cache_dir

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).resolve().parents[1]
_KERNEL_FOLDERS = ("model", "search", "ising", "exact", "recom")
# A file is watched if it has either: the end of a line such as `@inner_kernel`, or a tuple that a kernel may take.
# This file has the second, so a change to the compiler's options counts too.
_KERNEL_MARKS = (b"kernel\n", b"(NamedTuple)")


@cache
def cache_folder() -> Path | None:
    """Where compiled code is kept, or None if nowhere can be written to.

    Its name changes with the source of any kernel, or of any tuple that one takes. numba itself looks only at a
    kernel's own file, and so would keep old copies of the kernels that it calls.
    """
    name = f"kernels-{_hash_of_kernels()}"
    in_package = _PACKAGE / "__pycache__"
    for home in (os.environ.get("NUMBA_CACHE_DIR") or in_package, user_cache_dir("gerry")):
        folder = Path(home) / name
        try:
            # Only the package's own folder is cleared, as other copies of gerry may be using a shared one.
            if home == in_package and not folder.exists():
                for outdated in in_package.glob("kernels-*"):
                    shutil.rmtree(outdated, ignore_errors=True)
            _make_writable_folder(folder)
        except OSError:
            continue
        return folder
    return None


def _hash_of_kernels() -> str:
    digest = hashlib.sha256(numba.__version__.encode())
    paths = [path for folder in _KERNEL_FOLDERS for path in (_PACKAGE / folder).glob("*.py")]
    for path in sorted(paths):
        source = path.read_bytes().replace(b"\r", b"")  # a checkout on Windows may end its lines with \r\n
        if any(mark in source for mark in _KERNEL_MARKS):
            digest.update(source)
    return digest.hexdigest()[:16]


def _make_writable_folder(folder: Path) -> None:
    """Raises OSError if it cannot be made, or cannot take a file."""
    folder.mkdir(parents=True, exist_ok=True)
    probe = folder / f"probe-{os.getpid()}"  # not by tempfile, which on Windows hangs where it cannot write
    probe.touch()
    probe.unlink()


def kernel(function: Function, counts_references: bool = True) -> Function:
    """Compile `function` when it is first called, and keep the code on disk if any folder can take it."""
    folder = cache_folder()
    options: dict[str, Any] = {
        "cache": folder is not None,
        "nogil": True,  # other threads run meanwhile
        "error_model": "numpy",  # a division is not checked for zero
        "no_cfunc_wrapper": True,  # no C code calls a kernel, so there is less to compile
        "_nrt": counts_references,  # numba's runtime, which allocates arrays and counts the references to them
    }
    # numba reads this setting as it decorates. It is put back for any other library that uses numba.
    settings: Any = config
    usual_folder = settings.CACHE_DIR
    settings.CACHE_DIR = str(folder or "")
    try:
        return cast(Function, numba.njit(**options)(function))
    finally:
        settings.CACHE_DIR = usual_folder


def inner_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so can skip counting references to its arrays at every call."""
    return kernel(function, counts_references=False)


def inline_kernel(function: Function) -> Function:
    """A step that only kernels call, and that is compiled into each of them. Like an inner kernel it allocates nothing.

    A true call would copy every array's address and shape in the structs that it is given, and a kernel of its own
    would need code to unpack those structs from Python, which is slow to compile.
    """
    register = register_jitable(_nrt=False, error_model="numpy", forceinline=True)
    return cast(Function, register(function))


class _CompilingTime(event.Listener, threading.local):
    """How long this thread has spent compiling or loading kernels, or waiting for another thread to."""

    seconds = 0.0
    started = 0.0
    depth = 0  # a kernel compiles those that it calls, so the events nest, and only the outermost is timed

    def on_start(self, _: event.Event) -> None:
        if self.depth == 0:
            self.started = time.monotonic()
        self.depth += 1

    def on_end(self, _: event.Event) -> None:
        self.depth -= 1
        if self.depth == 0:
            self.seconds += time.monotonic() - self.started


_compiling_time = _CompilingTime()
event.register("numba:compiler_lock", _compiling_time)


def clock() -> float:
    """Seconds, on a clock that leaves out compilation, so that a first run gets its whole time limit."""
    return time.monotonic() - _compiling_time.seconds


class _TellOnce(event.Listener):
    """Calls `tell` at the first event, and ignores the others."""

    def __init__(self, tell: Callable[[], object]) -> None:
        self.tell = tell
        self.told = False

    def on_start(self, _: event.Event) -> None:
        if not self.told:
            self.told = True
            self.tell()

    def on_end(self, _: event.Event) -> None:
        pass


def on_compiling(tell: Callable[[], object]) -> AbstractContextManager[Any]:
    """A context within which `tell` is called once if a kernel has to be compiled. Loading one does not count."""
    return event.install_listener("numba:compile", _TellOnce(tell))
