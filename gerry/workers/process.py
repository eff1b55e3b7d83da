"""A worker process, and the pool's handle on one. They talk through a pipe.

The pool sends an `Order`, or STOP for the order in progress. The worker sends READY once its kernels are loaded.
Then, for each order, it sends any number of `Report`s and one `Finished`.
The worker ends when its pipe closes, so it cannot outlive the server.
"""

import contextlib
import os
import queue
import signal
import threading
import traceback
from collections.abc import Callable
from typing import Any, NamedTuple

from loky.backend.context import get_context

from gerry import warm_up
from gerry.errors import GerryError
from gerry.workers.reporter import Reporter

STOP = "stop"
READY = "ready"
NICENESS = 10  # the server comes first, so that painting never waits behind a run


class Order(NamedTuple):
    """A task to run, and the arguments that follow its Reporter."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]


class Finished(NamedTuple):
    """The last message about an order."""

    outcome: Any  # the task's value, or a GerryError


class Worker:
    """The pool's handle on a worker process. Building one starts the process."""

    def __init__(self) -> None:
        context = get_context("loky")  # multiprocessing's own spawn would run app.py again in the child
        self.pipe, workers_end = context.Pipe()
        self.process = context.Process(target=_serve, args=[workers_end], daemon=True, env={"OMP_NUM_THREADS": "1"})
        self.process.start()
        workers_end.close()  # or else reading the pipe would not fail when the worker dies

    def ask_to_stop(self) -> None:
        with contextlib.suppress(OSError):  # it has died, and its thread in the pool will end the job
            self.pipe.send(STOP)

    def kill(self) -> None:
        hardest_signal = getattr(signal, "SIGKILL", signal.SIGTERM)  # Windows has no SIGKILL
        with contextlib.suppress(OSError):
            if self.process.is_alive():
                os.kill(self.process.pid, hardest_signal)

    def close(self) -> None:
        self.kill()
        self.process.join()
        self.pipe.close()


def _serve(pipe: Any) -> None:
    """The worker's main thread: load the kernels, then carry out one order after another."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, but is meant for the server
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    orders: queue.SimpleQueue[tuple[Order, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[pipe, orders], daemon=True).start()

    if warm_up.is_compiled():
        warm_up.FIRST_RUN()
    else:
        warm_up.compile_all()
    pipe.send(READY)

    while True:
        order, stopping = orders.get()
        outcome = carry_out(order, Reporter(pipe, stopping))
        pipe.send(Finished(outcome))
        del order, outcome  # a map can be large, and the next order may be long in coming


def _listen(pipe: Any, orders: queue.SimpleQueue[tuple[Order, threading.Event]]) -> None:
    """Read the pipe in a thread of its own, so that STOP is heard while a task runs."""
    stopping = threading.Event()
    try:
        while True:
            message = pipe.recv()
            if message == STOP:
                stopping.set()
            else:
                stopping = threading.Event()  # one for each order, so that a late STOP cannot end the next
                orders.put((message, stopping))
            del message  # or its map would be held until the next one comes
    finally:
        os._exit(0)  # the pipe has closed, and sys.exit would end only this thread


def carry_out(order: Order, reporter: Reporter) -> Any:
    """The task's value, or else a GerryError that a visitor may be shown."""
    try:
        return order.function(reporter, *order.arguments)
    except GerryError as error:
        return error
    except Exception:
        traceback.print_exc()
        return GerryError("Something went wrong in this run. The server's log has the details.")
