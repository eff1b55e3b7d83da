"""Call a function on independent tasks, on the local cores or on a Dask cluster.

Results come as they finish, so each is yielded with the place of its task in the list.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from gerry.errors import GerryError

Value = TypeVar("Value")

DEATHS_IN_A_ROW = 3  # with no result in between: one death may be bad luck, but a task that kills would loop for ever
CONNECT_SECONDS = 10  # the wait for a scheduler, and so for the error about a wrong address
EVERY_CORE = -1  # joblib's way to say so


def on_cores(function: Callable[[Any], Value], tasks: Sequence[Any], jobs: int | None) -> Iterator[tuple[int, Value]]:
    """Work in `jobs` processes, or in one for each core. If one dies, the unfinished tasks are started again."""
    import joblib  # slow to load

    unfinished = dict(enumerate(tasks))
    deaths = 0
    while unfinished:
        parallel = joblib.Parallel(n_jobs=jobs or EVERY_CORE, return_as="generator_unordered", batch_size=1)
        calls = [joblib.delayed(_with_place)(function, place, task) for place, task in unfinished.items()]
        try:
            for place, value in parallel(calls):
                del unfinished[place]
                deaths = 0
                yield place, value
        except BrokenProcessPool:
            deaths += 1
            if deaths == DEATHS_IN_A_ROW:
                raise GerryError("Workers keep dying, perhaps for lack of memory. Try fewer --jobs.") from None


def on_cluster(function: Callable[[Any], Value], tasks: Sequence[Any], scheduler: str) -> Iterator[tuple[int, Value]]:
    """Work on the cluster whose scheduler has this address. Dask itself repeats the tasks of a worker that dies."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise GerryError('--scheduler needs Dask: pip install "dask[distributed]".') from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise GerryError(f"No Dask scheduler answers at {scheduler}: {error}") from None
    with client:
        functions = [function] * len(tasks)
        places = range(len(tasks))
        futures = client.map(_with_place, functions, places, tasks, pure=False)
        for future in as_completed(futures, loop=client.loop):
            yield future.result()


def _with_place(function: Callable[[Any], Value], place: int, task: Any) -> tuple[int, Value]:
    return place, function(task)
