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
QUIET_SECONDS = 1  # before the first report
TERMINAL_SECONDS = 0.2  # between two reports on a terminal
LOG_SECONDS = 5  # and in a file or a pipe, where each is a new line
BAR_WIDTH = 24
LINE_WIDTH = 78  # fits a terminal of 80 columns


def say(lines: Iterable[object], err: bool = False) -> None:
    for line in lines:
        click.echo(line, err=err)


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """A bar on a terminal and a line every few seconds elsewhere. A quick job shows nothing."""
    on_terminal = sys.stderr.isatty()
    interval = TERMINAL_SECONDS if on_terminal else LOG_SECONDS
    due = time.monotonic() + QUIET_SECONDS
    shown = False

    def report(fraction: float, text: str) -> None:
        nonlocal due, shown
        if time.monotonic() < due:
            return
        due = time.monotonic() + interval
        shown = True
        bar = "#" * round(BAR_WIDTH * fraction)
        line = f"[{bar:{BAR_WIDTH}}] {fraction:4.0%} {text}"
        if on_terminal:
            _overwrite(line)
        else:
            click.echo(line, err=True)

    try:
        with on_compiling(lambda: click.echo(COMPILING, err=True)):
            yield report
    finally:
        if on_terminal and shown:
            _overwrite("")
            click.echo("\r", err=True, nl=False)


def _overwrite(line: str) -> None:
    click.echo(f"\r{line:{LINE_WIDTH}}", err=True, nl=False)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Says which file an error is about."""
    try:
        yield
    except GerryError as error:
        raise GerryError(f"{path}: {error}") from None
