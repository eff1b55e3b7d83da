"""The file that --out names: it is checked before the work, and a failure to write it is put into words."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from gerry.errors import GerryError
from gerry.files.maps.archives import paths_of
from gerry.files.maps.states import table_path
from gerry.files.writing import check_writable


def checked_out(out: Path, options: dict[str, Any]) -> Path:
    """The path to write to. It is refused if that cannot be done, or if the command with these options reads it."""
    out = Path(os.path.expanduser(out))  # noqa: PTH111 (Path.expanduser raises for a name such as ~plan.csv)
    for source in _inputs(options):
        if _is_same_file(source, out):
            raise GerryError(f"--out {out} would replace {source}, which this command reads. Choose another name.")
    with explaining_write_errors(out):
        check_writable(out)
    return out


@contextmanager
def explaining_write_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise GerryError(f"Cannot write {error.filename or path}: {_reason(error)}") from None


def _reason(error: OSError) -> str:
    if isinstance(error, FileNotFoundError):
        return "There is no such folder."
    if isinstance(error, FileExistsError):
        return "It is a file, and not a folder."
    if isinstance(error, PermissionError) and sys.platform == "win32":
        return f"{error.strerror}. If it is open in another program, such as Excel, close it."
    return f"{error.strerror or error}."


def _inputs(options: dict[str, Any]) -> Iterator[Path]:
    """The files that the options name, the other parts of a shapefile, and the table of states."""
    for path in options.values():
        if isinstance(path, Path):
            yield from paths_of(path).values()
    yield table_path()


def _is_same_file(source: Path, out: Path) -> bool:
    """Under any spelling or link. A terminal may be both read and written, and loses nothing by it."""
    with suppress(OSError):  # one of them is not there
        return source.is_file() and source.samefile(out)
    return False
