"""Run a study's tasks in this process, on the local cores or on a Dask cluster, into a CSV file.

Each row is added to NAME.unfinished.csv as it comes, so a study that was stopped, however roughly, goes on from where
it was. NAME.csv is written once all the rows are there, so that a part of a study cannot be taken for the whole.
"""

import csv
import io
import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from gerry.errors import GerryError
from gerry.files.writing import check_writable, write_whole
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
    """Work out each row that `path` and its unfinished file lack, then write them all to `path`, in order."""
    tasks = STUDIES[name].tasks(budget, seed)
    unfinished = path.with_stem(f"{path.stem}.unfinished")
    path.parent.mkdir(parents=True, exist_ok=True)
    check_writable(path)
    check_writable(unfinished)
    rows = _saved_rows(path, tasks) | _saved_rows(unfinished, tasks)
    _drop_cut_line(unfinished)
    waiting = [task for task in tasks if task["task"] not in rows]
    progress(len(rows), len(tasks))

    work = partial(run_task, name)
    results = on_cluster(work, waiting, scheduler) if scheduler else on_cores(work, waiting, jobs)
    for _, row in results:
        _append(unfinished, row)
        rows[row["task"]] = row
        progress(len(rows), len(tasks))

    in_order = [rows[number] for number in sorted(rows)]
    write_whole(path, _as_csv(in_order, header=True))
    with suppress(OSError):  # there is none, or on Windows it is open
        unfinished.unlink()


def _append(path: Path, row: Row) -> None:
    with path.open("ab") as file:
        is_empty = file.tell() == 0
        file.write(_as_csv([row], header=is_empty))


def _as_csv(rows: list[Row], header: bool) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, fieldnames=list(rows[0]), lineterminator="\n")
    if header:
        writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _saved_rows(path: Path, tasks: list[Row]) -> dict[int, Row]:
    """The whole rows in `path`, by the numbers of their tasks. A file that holds anything else is refused."""
    content = path.read_bytes() if path.exists() else b""
    refusal = GerryError(f"{path} does not hold this study with this budget and seed. Choose another --out.")
    # The header begins with the columns of a task, though a kill may have cut even that short.
    task_columns = ",".join(tasks[0]).encode()
    if not task_columns.startswith(content[: len(task_columns)]):
        raise refusal

    text = _whole_lines(content).decode(errors="replace")
    tasks_by_number = {str(task["task"]): task for task in tasks}
    rows = {}
    for row in csv.DictReader(io.StringIO(text, newline="")):
        task = tasks_by_number.get(row.get("task", ""))
        if task is None or not _is_row_of(task, row):
            raise refusal
        rows[task["task"]] = row
    return rows


def _drop_cut_line(path: Path) -> None:
    """A kill or a full disk may have cut the last line short, and the next row must not be added to that."""
    if path.exists():
        os.truncate(path, len(_whole_lines(path.read_bytes())))


def _whole_lines(content: bytes) -> bytes:
    return content[: content.rfind(b"\n") + 1]


def _is_row_of(task: Row, row: Row) -> bool:
    """Whether a row from `csv.DictReader` fits its header, and has the task's settings."""
    has_extra_fields = None in row
    lacks_fields = None in row.values()
    if has_extra_fields or lacks_fields:
        return False
    return all(row.get(column) == str(value) for column, value in task.items())
