"""Run a study's tasks in this process, on the local cores or on a Dask cluster, into a CSV file.

Each row is saved as it comes, so a study that was stopped, however roughly, goes on from where it was.
"""

import csv
import io
from collections.abc import Callable
from functools import partial
from pathlib import Path

from gerry.errors import GerryError
from gerry.search.compiling import clock
from gerry.search.parallel import on_cluster, on_cores
from gerry.studies.designs import STUDIES, Row


def run_task(name: str, task: Row) -> Row:
    """One row of the study `name`: the task, what it measured, and how long that took."""
    started = clock()
    measured = STUDIES[name].measure(task)
    seconds = round(clock() - started, 3)
    return task | measured | {"seconds": seconds}


def run_study(
    name: str,
    path: Path,
    budget: str = "standard",
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> None:
    """Add to `path` each row that it lacks, as it comes, then put the rows in order."""
    tasks = STUDIES[name].tasks(budget, seed)
    rows = _resume(path, tasks)
    waiting = [task for task in tasks if task["task"] not in rows]
    progress(len(rows), len(tasks))

    work = partial(run_task, name)
    results = on_cluster(work, waiting, scheduler) if scheduler else on_cores(work, waiting, jobs)
    path.parent.mkdir(parents=True, exist_ok=True)
    for _, row in results:
        _append(path, row)
        rows[row["task"]] = row
        progress(len(rows), len(tasks))
    _rewrite(path, [rows[number] for number in sorted(rows)])


def _append(path: Path, row: Row) -> None:
    with path.open("ab") as file:
        is_empty = file.tell() == 0
        file.write(_as_csv([row], header=is_empty))


def _rewrite(path: Path, rows: list[Row]) -> None:
    """By way of another file, so that a kill in the middle loses nothing."""
    copy = path.with_name(path.name + ".part")
    copy.write_bytes(_as_csv(rows, header=True))
    copy.replace(path)


def _as_csv(rows: list[Row], header: bool) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, fieldnames=list(rows[0]), lineterminator="\n")
    if header:
        writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _resume(path: Path, tasks: list[Row]) -> dict[int, Row]:
    """The rows already in `path`, by the numbers of their tasks. A last line that a kill cut short is removed.

    A file that holds anything else is refused, and left as it is.
    """
    content = path.read_bytes() if path.exists() else b""
    refusal = GerryError(f"{path} does not hold this study with this budget and seed. Choose another --out.")
    # The header begins with the columns of a task, though a kill may have cut even that short.
    task_columns = ",".join(tasks[0]).encode()
    if not task_columns.startswith(content[: len(task_columns)]):
        raise refusal

    whole_lines = content[: content.rfind(b"\n") + 1]
    tasks_by_number = {str(task["task"]): task for task in tasks}
    rows = {}
    for row in csv.DictReader(io.StringIO(whole_lines.decode(errors="replace"), newline="")):
        task = tasks_by_number.get(row.get("task", ""))
        if task is None or not _is_row_of(task, row):
            raise refusal
        rows[task["task"]] = row

    if whole_lines != content:
        with path.open("r+b") as file:
            file.truncate(len(whole_lines))
    return rows


def _is_row_of(task: Row, row: Row) -> bool:
    """Whether a row from `csv.DictReader` fits its header, and has the task's settings."""
    has_extra_fields = None in row
    lacks_fields = None in row.values()
    if has_extra_fields or lacks_fields:
        return False
    return all(row.get(column) == str(value) for column, value in task.items())
