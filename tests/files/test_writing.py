"""Files are whole or untouched, and every kind of path that can be written to still can."""

import errno
import os
import stat
import subprocess
import sys
from pathlib import Path

import pytest

import gerry
from gerry.files import writing
from gerry.files.writing import check_writable, write_whole

not_on_windows = pytest.mark.skipif(sys.platform == "win32", reason="It needs the files of Unix.")
FAULTS = [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device")]


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_bytes(b"the old plan")
    return path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def fail_once(monkeypatch, fault):
    """After the bytes have been written, and before they are known to be on the disk."""
    faults = [fault]

    def sync(_):
        if faults:
            raise faults.pop()

    monkeypatch.setattr(os, "fsync", sync)


@pytest.mark.parametrize("fault", FAULTS, ids=repr)
@pytest.mark.parametrize("name", ["plan.csv", "new.csv"])
def test_a_save_that_fails_changes_nothing(old, monkeypatch, fault, name):
    result = gerry.solve(gerry.Problem.from_grid([[1, 1, 0]], district_size=3))
    fail_once(monkeypatch, fault)
    with pytest.raises(type(fault)) as raised:
        result.save(old.with_name(name))
    assert contents(old.parent) == {"plan.csv": b"the old plan"}
    assert ".part" not in str(raised.value)


@pytest.mark.parametrize("content", [b"short", b"a plan that is longer than the old one"])
@pytest.mark.parametrize("fault", FAULTS, ids=repr)
def test_a_file_that_cannot_be_replaced_is_changed_in_place_or_put_back(old, monkeypatch, fault, content):
    def refuse(*_, **__):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(writing, "replace_file", refuse)
    fail_once(monkeypatch, fault)
    with pytest.raises(type(fault)):
        write_whole(old, content)
    assert old.read_bytes() == b"the old plan"
    write_whole(old, content)
    assert old.read_bytes() == content


def test_a_file_that_is_open_for_reading_is_written(old):
    """Windows will not rename over it."""
    with old.open("rb"):
        check_writable(old)
        write_whole(old, b"new\n")
    assert contents(old.parent) == {"plan.csv": b"new\n"}


def test_checking_changes_nothing(old):
    check_writable(old)
    check_writable(old.with_name("new.csv"))
    assert contents(old.parent) == {"plan.csv": b"the old plan"}


def test_a_read_only_file_is_not_replaced(old):
    old.chmod(stat.S_IREAD)
    if os.access(old, os.W_OK):
        pytest.skip("This user may write to any file.")
    with pytest.raises(PermissionError):
        check_writable(old)
    with pytest.raises(PermissionError):
        write_whole(old, b"new")
    assert old.read_bytes() == b"the old plan"


@not_on_windows
def test_a_link_is_followed_and_the_file_keeps_its_mode(old, tmp_path):
    old.chmod(0o640)
    for name in ("plan.csv", "not yet.csv"):
        link = tmp_path / f"link to {name}"
        link.symlink_to(name)
        write_whole(link, b"new")
        assert link.is_symlink()
        assert (tmp_path / name).read_bytes() == b"new"
    assert stat.S_IMODE(old.stat().st_mode) == 0o640


@not_on_windows
def test_a_path_through_a_missing_folder_leads_nowhere(old, tmp_path):
    with pytest.raises(FileNotFoundError):
        write_whole(tmp_path / "missing" / ".." / old.name, b"new")
    assert old.read_bytes() == b"the old plan"


@not_on_windows
def test_a_pipe_or_an_open_file_gets_the_content(old, tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    check_writable(pipe)  # it must not wait for a reader
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_whole(pipe, b"new")
        assert reader.read() == b"new"
    with old.open("rb") as handed_over:
        write_whole(Path(f"/dev/fd/{handed_over.fileno()}"), b"new")
        assert handed_over.read() == b"new"


@not_on_windows
def test_stdout_that_goes_to_a_file_keeps_what_comes_before_and_after(old):
    script = "from gerry.files.writing import *; write_whole(Path('/dev/stdout'), b', rows, '); print('count')"
    with old.open("ab") as stdout:
        subprocess.run([sys.executable, "-c", script], stdout=stdout, check=True)
    assert old.read_bytes() == b"the old plan, rows, count\n"
