"""Lines and progress bars on a terminal."""

import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from gerry.errors import GerryError
from gerry.search.compiling import on_compiling

COMPILING = "Compiling the engine for this computer. It happens once, and can take a minute."


def say(lines: Iterable[object], err: bool = False) -> None:
    for line in lines:
        click.echo(line, err=err)


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """A bar on a terminal and a line every few seconds elsewhere. A quick job shows nothing."""
    terminal, due, shown = sys.stderr.isatty(), time.monotonic() + 1, False

    def report(fraction: float, text: str) -> None:
        nonlocal due, shown
        if time.monotonic() >= due:
            due, shown = time.monotonic() + (0.2 if terminal else 5), True
            line = f"[{'#' * round(24 * fraction):24}] {fraction:4.0%} {text}"
            click.echo(f"\r{line:78}" if terminal else line, err=True, nl=not terminal)

    try:
        with on_compiling(lambda: click.echo(COMPILING, err=True)):
            yield report
    finally:
        if terminal and shown:
            click.echo(f"\r{'':78}\r", err=True, nl=False)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Says which file an error is about."""
    try:
        yield
    except GerryError as error:
        raise GerryError(f"{path}: {error}") from None
