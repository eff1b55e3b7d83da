"""Run a study's tasks in this process, on the local cores or on a Dask cluster, into a CSV file."""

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
    started = clock()
    return task | STUDIES[name].measure(task) | {"seconds": round(clock() - started, 3)}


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
        with path.open("ab") as file:
            file.write(_as_csv([row], header=file.tell() == 0))
        rows[row["task"]] = row
        progress(len(rows), len(tasks))
    sorted_copy = path.with_name(path.name + ".part")
    sorted_copy.write_bytes(_as_csv([rows[number] for number in sorted(rows)], header=True))
    sorted_copy.replace(path)


def _as_csv(rows: list[Row], header: bool) -> bytes:
    text = io.StringIO()
    writer = csv.DictWriter(text, rows[0], lineterminator="\n")
    if header:
        writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def _resume(path: Path, tasks: list[Row]) -> dict[int, Row]:
    """The rows already in `path`. A last line that a kill cut short is dropped."""
    content = path.read_bytes() if path.exists() else b""
    refusal = GerryError(f"{path} does not hold this study with this budget and seed. Choose another --out.")
    header = ",".join(tasks[0]).encode()
    if not header.startswith(content[: len(header)]):
        raise refusal
    whole = content[: content.rfind(b"\n") + 1]
    expected = {str(task["task"]): task for task in tasks}
    rows = {}
    for row in csv.DictReader(io.StringIO(whole.decode(errors="replace"), newline="")):
        task = expected.get(row.get("task", ""))
        if task is None or None in row or None in row.values():
            raise refusal
        if any(row.get(column) != str(value) for column, value in task.items()):
            raise refusal
        rows[task["task"]] = row
    if whole != content:
        with path.open("r+b") as file:
            file.truncate(len(whole))
    return rows
