"""A worker process, and the pool's handle on one.

Orders: a (function, arguments) pair, or STOP. Reports: (kind, value), where the kind is ready, progress or done.
The worker ends when its pipe closes, so it cannot outlive the server.
"""

import contextlib
import os
import queue
import signal
import threading
import traceback
from typing import Any

from loky.backend.context import get_context

from gerry import warm_up
from gerry.errors import GerryError
from gerry.workers.reporter import Reporter

STOP = "stop"


class Worker:
    """loky starts it, because multiprocessing's own spawn would run app.py again in the child."""

    def __init__(self) -> None:
        context = get_context("loky")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_serve, args=[theirs], daemon=True, env={"OMP_NUM_THREADS": "1"})
        self.process.start()
        theirs.close()

    def kill(self) -> None:
        with contextlib.suppress(OSError):
            if self.process.is_alive():
                os.kill(self.process.pid, getattr(signal, "SIGKILL", signal.SIGTERM))

    def close(self) -> None:
        self.kill()
        self.process.join()
        self.pipe.close()


def _listen(pipe: Any, orders: queue.SimpleQueue) -> None:
    stopping = threading.Event()
    try:
        while True:
            order = pipe.recv()
            if order == STOP:
                stopping.set()
            else:
                stopping = threading.Event()
                orders.put((*order, stopping))
    finally:
        os._exit(0)


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(10)  # the server comes first, so that painting never waits behind a run
    orders: queue.SimpleQueue = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[pipe, orders], daemon=True).start()
    (warm_up.FIRST_RUN if warm_up.is_compiled() else warm_up.compile_all)()
    pipe.send(("ready", None))
    while True:
        function, arguments, stopping = orders.get()
        try:
            outcome = function(Reporter(pipe, stopping), *arguments)
        except GerryError as error:
            outcome = error
        except Exception:
            traceback.print_exc()
            outcome = GerryError("Something went wrong in this run. The server's log has the details.")
        pipe.send(("done", outcome))
        del function, arguments, outcome  # a map can be large
