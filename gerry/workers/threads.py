"""Tasks that only wait for the network. Each runs on a thread of the server, so that it keeps no run from a worker."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from gerry.workers.reporter import Report

Task = TypeVar("Task", bound=Callable[..., Any])

_tasks: set[Callable[..., Any]] = set()


def on_thread(task: Task) -> Task:
    """Marks such a task. A thread cannot be killed, so it must report often, which is when it learns to stop."""
    _tasks.add(task)
    return task


def runs_on_thread(task: Callable[..., Any]) -> bool:
    return task in _tasks


class TaskThread:
    """Stands in for a worker: to the pool as its handle on one, and to the task's Reporter as its pipe."""

    def __init__(self, record: Callable[[Report], None]) -> None:
        self.send = record
        self.stopping = threading.Event()

    def ask_to_stop(self) -> None:
        self.stopping.set()

    def kill(self) -> None:
        """Asking is all that can be done to a thread."""
        self.ask_to_stop()
