"""A worker process. It reads pickled orders from stdin and writes pickled reports to stdout.

Orders: a (function, arguments) pair, or STOP. Reports: (kind, value), where the kind is ready, progress,
done or failed. The worker ends when its stdin closes, so it cannot outlive the server.
"""

import os
import pickle
import queue
import signal
import sys
import threading
import traceback

from gerry.errors import GerryError
from gerry.workers.reporter import Reporter, send

STOP = "stop"


def _listen(orders: queue.SimpleQueue) -> None:
    stopping = threading.Event()
    try:
        while True:
            order = pickle.load(sys.stdin.buffer)
            if order == STOP:
                stopping.set()
            else:
                stopping = threading.Event()
                orders.put((*order, stopping))
    finally:
        os._exit(0)


def main(number: int) -> None:
    reports = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that nothing a library prints can get among the reports
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(10)  # the server comes first, so that painting never waits behind a run
    from gerry.search import warm_up  # before the listener starts: on Windows a blocked read can stall an import

    orders: queue.SimpleQueue = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[orders], daemon=True).start()
    # Workers share the compiled code on disk, so going opposite ways halves the very first start.
    for warm in warm_up.WARM_UPS[:: -1 if number % 2 else 1]:
        warm()
    send(reports, ("ready", None))
    while True:
        function, arguments, stopping = orders.get()
        try:
            report = "done", function(Reporter(reports, stopping), *arguments)
        except GerryError as error:
            report = "failed", error
        except Exception:
            traceback.print_exc()
            report = ("failed", GerryError("Something went wrong in this run. The server's log has the details."))
        send(reports, report)
