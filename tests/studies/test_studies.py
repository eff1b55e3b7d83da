import csv
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest
from distributed import LocalCluster

import gerry
from gerry.paths import ASSETS
from gerry.studies.designs import STUDIES
from gerry.studies.running import run_study, run_task
from gerry.studies.summaries import SUMMARIES
from tests.server import free_port


def rows_of(path):
    """Without the timings."""
    return [{**row, "seconds": None} for row in csv.DictReader(path.read_text().splitlines())]


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    path = tmp_path_factory.mktemp("study") / "enclaves.csv"
    run_study("enclaves", path, "quick", jobs=1)
    assert len(rows_of(path)) == 150
    return rows_of(path)


def test_two_processes_give_the_same_rows_though_one_is_killed(expected, tmp_path):
    killed = []

    def kill(done, _):
        if done == 20:
            killed.append(next(p for p in psutil.Process().children() if "popen_loky" in " ".join(p.cmdline())))
            killed[0].kill()

    run_study("enclaves", tmp_path / "out.csv", "quick", jobs=2, progress=kill)
    assert killed and rows_of(tmp_path / "out.csv") == expected


def test_a_dask_cluster_gives_the_same_rows_though_a_worker_is_killed(expected, tmp_path):
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster:
        victim = psutil.Process(cluster.workers[0].pid)

        def kill(done, _):
            if done == 20:
                victim.kill()

        run_study("enclaves", tmp_path / "out.csv", "quick", scheduler=cluster.scheduler_address, progress=kill)
        assert not victim.is_running()
    assert rows_of(tmp_path / "out.csv") == expected


def test_a_killed_study_resumes_with_nothing_lost_or_done_twice(expected, tmp_path):
    path = tmp_path / "enclaves.csv"
    unfinished = tmp_path / "enclaves.unfinished.csv"
    command = [sys.executable, "-m", "gerry", "study", "enclaves", "--budget=quick", "--jobs=1", f"--out={tmp_path}"]
    with subprocess.Popen(command) as study:
        while study.poll() is None and not (unfinished.exists() and len(rows_of(unfinished)) >= 10):
            time.sleep(0.01)
        study.kill()
    assert not path.exists()
    before = unfinished.read_text().splitlines()
    unfinished.write_text("\n".join(before)[:-3])  # as if the kill had come in the middle of a line

    counts = []
    run_study("enclaves", path, "quick", jobs=1, progress=lambda done, _: counts.append(done))
    assert counts == list(range(len(before) - 2, 151)) and 5 < counts[0] < 149
    assert path.read_text().splitlines()[: len(before) - 1] == before[:-1]
    assert rows_of(path) == expected
    assert not unfinished.exists()


def test_a_study_resumes_from_a_part_under_its_own_name_and_from_a_cut_line(tmp_path):
    """Earlier releases added each row to NAME.csv itself."""

    def stop_after_two(done, _):
        counts.append(done)
        if done == counts[0] + 2:
            raise KeyboardInterrupt

    def run():
        counts.clear()
        with pytest.raises(KeyboardInterrupt):
            run_study("enclaves", path, "quick", jobs=1, progress=stop_after_two)
        return counts[0]

    counts = []
    path = tmp_path / "out.csv"
    unfinished = tmp_path / "out.unfinished.csv"
    run()
    unfinished.rename(path)
    assert run() == 2
    unfinished.write_bytes(unfinished.read_bytes()[:-3])
    assert run() == 3
    assert run() == 5
    assert len(rows_of(path)) == 2


@pytest.mark.parametrize("content", ["my notes", "my,notes\n", "task,grid,enclaves\n0,1000000,3\n"])
def test_another_file_is_never_overwritten(content, tmp_path):
    path = tmp_path / "out.csv"
    path.write_text(content)
    with pytest.raises(gerry.GerryError, match="does not hold this study"):
        run_study("enclaves", path, "quick", jobs=1)
    assert path.read_text() == content


def test_a_scheduler_that_is_not_there(tmp_path, monkeypatch):
    monkeypatch.setattr("gerry.search.parallel.CONNECT_SECONDS", 1)
    with pytest.raises(gerry.GerryError, match="No Dask scheduler answers"):
        run_study("enclaves", tmp_path / "out.csv", "quick", scheduler=f"tcp://127.0.0.1:{free_port()}")


@pytest.mark.parametrize("name", STUDIES)
def test_the_shipped_results_are_the_standard_study(name):
    path = ASSETS / "data" / "studies" / f"{name}.csv"
    tasks = STUDIES[name].tasks("standard", seed=0)
    shipped = rows_of(path)
    assert [{column: row[column] for column in tasks[0]} for row in shipped] == [
        {column: str(value) for column, value in task.items()} for task in tasks
    ]
    again = run_task(name, tasks[0])
    assert again.keys() == shipped[0].keys()
    for column in {"optimum", "enclaves", "most", "typical"} & again.keys():
        assert str(again[column]) == shipped[0][column]
    assert len(SUMMARIES[name](pd.read_csv(path))) > 1
