"""Independent tasks on the local cores or on a Dask cluster. Each result comes with its task's place."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from gerry.errors import GerryError

Value = TypeVar("Value")
DEATHS_IN_A_ROW = 3
CONNECT_SECONDS = 10


def on_cores(function: Callable[[Any], Value], tasks: Sequence[Any], jobs: int | None) -> Iterator[tuple[int, Value]]:
    """In processes, which are started again if one dies."""
    import joblib  # slow to load

    waiting, deaths = dict(enumerate(tasks)), 0
    while waiting:
        parallel = joblib.Parallel(jobs or -1, return_as="generator_unordered", batch_size=1)
        try:
            for place, value in parallel(joblib.delayed(_placed)(function, *each) for each in list(waiting.items())):
                del waiting[place]
                deaths = 0
                yield place, value
        except BrokenProcessPool:
            deaths += 1
            if deaths == DEATHS_IN_A_ROW:
                raise GerryError("Workers keep dying, perhaps for lack of memory. Try fewer --jobs.") from None


def on_cluster(function: Callable[[Any], Value], tasks: Sequence[Any], scheduler: str) -> Iterator[tuple[int, Value]]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise GerryError('--scheduler needs Dask: pip install "dask[distributed]".') from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise GerryError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        futures = client.map(_placed, [function] * len(tasks), range(len(tasks)), tasks, pure=False)
        for future in as_completed(futures, loop=client.loop):
            yield future.result()


def _placed(function: Callable[[Any], Value], place: int, task: Any) -> tuple[int, Value]:
    return place, function(task)
