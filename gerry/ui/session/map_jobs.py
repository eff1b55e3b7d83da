"""How the Real maps page's steps ask for a worker's job, without knowing of Streamlit or of the pool."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

JobKey = tuple[Callable[..., Any], tuple[Any, ...]]


@dataclass(frozen=True)
class MapJob:
    task: Callable[..., Any]  # a function from `gerry.workers`
    arguments: tuple[Any, ...]  # all but its reporter
    doing: str = ""  # what the visitor reads while they wait
    notice: str = ""  # shown above that, such as the terms of a download

    @property
    def key(self) -> JobKey:
        """What the pool knows the job by."""
        return self.task, self.arguments


# Starts a job unless it has begun already. Gives its value or its GerryError once it has ended, and None until then.
Ask = Callable[[MapJob], Any]
