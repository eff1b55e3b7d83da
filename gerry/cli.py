"""The command line. Results go to stdout; progress, notes and errors go to stderr."""

import dataclasses
import json
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

import gerry
from gerry import wording
from gerry.files.frames import Reading, Value
from gerry.files.grids import read_grid
from gerry.files.plans import read_plan
from gerry.files.tables import read_file
from gerry.problem import ADJACENCIES, PARTIES, TIES
from gerry.result import METHODS
from gerry.studies.designs import BUDGETS, STUDIES

FILE = click.Path(path_type=Path)


def main(arguments: list[str] | None = None) -> None:
    """Bad input gives one line on stderr and exit code 2."""
    try:
        cli.main(arguments, prog_name="gerry", standalone_mode=False)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
    except click.ClickException as error:
        _fail(error.format_message())
    except gerry.GerryError as error:
        _fail(str(error))
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except click.Abort:
        sys.exit(130)


def _fail(message: str) -> None:
    click.echo(f"gerry: {' '.join(message.split())}", err=True)
    sys.exit(2)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(package_name="gerry")
def cli() -> None:
    """See how far district lines alone can tilt an election.

    GRID is a CSV of party A's votes, a row a line. An empty cell is blank.
    """


def _problem_options(command: Callable[..., None]) -> Callable[..., None]:
    for option in (
        click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
        click.option("--party", type=click.Choice(PARTIES), default="A", help="The favoured party."),
        click.option("--ties", type=click.Choice(TIES), default="nobody", help="Who wins a tied district."),
        click.option("--periodic", is_flag=True, help="Join opposite sides of the grid."),
        click.option(
            "--adjacency",
            type=click.Choice(ADJACENCIES),
            default="rook",
            help="Neighbours share an edge (rook), an edge or a corner (queen), "
            "or only a corner (diagonal, which the paper calls queen).",
        ),
        click.option("--votes-per-cell", default=1, help="Voters in each cell (Nv)."),
        click.option("--district-size", default=5, help="Cells in each district (Nc)."),
        click.argument("grid", type=FILE),
    ):
        command = option(command)
    return command


def _load(path: Path, read: Callable[[bytes], Reading[Value]], notes: list[str]) -> Value:
    content = read_file(path)
    try:
        reading = read(content)
    except gerry.GerryError as error:
        raise gerry.GerryError(f"{path}: {error}") from None
    notes += [f"{path}: {note}" for note in reading.notes]
    return reading.value


def _problem(options: dict[str, Any], notes: list[str]) -> gerry.Problem:
    """Take the grid and the rules out of a command's options."""
    names = "district_size", "votes_per_cell", "adjacency", "periodic", "ties"
    rules = {name: options.pop(name) for name in names}
    grid = _load(options.pop("grid"), lambda content: read_grid(content, rules["votes_per_cell"]), notes)
    try:
        return gerry.Problem.from_grid(grid, **rules)
    except gerry.GerryError as error:  # how the file was read may be the cause
        raise gerry.GerryError(" ".join([str(error), *notes])) from None


def _say(lines: Iterable[object], err: bool = False) -> None:
    for line in lines:
        click.echo(line, err=err)


@contextmanager
def _progress() -> Iterator[Callable[[float, str], None]]:
    """A bar on a terminal and a line every few seconds elsewhere. A quick job shows nothing."""
    terminal, due, shown = sys.stderr.isatty(), time.monotonic() + 1, False

    def report(fraction: float, text: str) -> None:
        nonlocal due, shown
        if time.monotonic() >= due:
            due, shown = time.monotonic() + (0.2 if terminal else 5), True
            line = f"[{'#' * round(24 * fraction):24}] {fraction:4.0%} {text}"
            click.echo(f"\r{line:78}" if terminal else line, err=True, nl=not terminal)

    try:
        yield report
    finally:
        if terminal and shown:
            click.echo(f"\r{'':78}\r", err=True, nl=False)


@cli.command()
@_problem_options
@click.option("--seats", type=int, help="Aim at this many seats, not at the most.")
@click.option("--method", type=click.Choice(METHODS), default="auto")
@click.option("--seed", default=0)
@click.option("--time-limit", type=float, help="Seconds.")
@click.option("--work", type=int, help="Budget for auto, exact and recom, in steps of about a microsecond.")
@click.option("--sampler", type=click.Choice(["swap", "tabu", "neal"]), help="For ising. [default: swap]")
@click.option("--updates", type=int, help="For ising: how many sets of weights to try.")
@click.option("--effort", type=int, help="For ising: the sampler's steps in each update (N_TS).")
@click.option("--stop-early/--no-stop-early", default=None, help="For ising: stop at the bound. [default: on]")
@click.option("--double-boundary/--no-double-boundary", default=None, help="For ising on diagonal. [default: on]")
@click.option("--tuning", type=click.Choice(["bayesian", "random"]), help="For ising. [default: bayesian]")
def solve(as_json: bool, **options: Any) -> None:
    """Draw the districts that give a party the most seats. Ctrl-C stops and keeps the best so far."""
    notes: list[str] = []
    problem, interrupted = _problem(options, notes), threading.Event()
    previous = signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        with _progress() as report:
            result = gerry.solve(
                problem,
                **options,
                stop=interrupted.is_set,
                progress=lambda now: report(now.fraction, f"best {now.seats}, at most {now.upper_bound}"),
            )
    finally:
        signal.signal(signal.SIGINT, previous)
    _say(notes, err=True)
    if as_json:
        from gerry.files.runs import write_run  # loads dimod

        click.echo(write_run(result))
        return
    _say([wording.outcome(result), wording.provenance(result)])
    attempt = result.best_attempt
    if attempt is not None:
        _say(["The best attempt is INVALID:", *gerry.score(problem, attempt.plan).faults])
    plan = result.plan if attempt is None else attempt.plan
    if plan is not None:
        width = len(str(problem.district_count))
        _say(" ".join(f"{label or '.':>{width}}" for label in row) for row in plan.tolist())


@cli.command()
@_problem_options
def census(as_json: bool, party: str, **options: Any) -> None:
    """Count every valid plan, by the seats that it gives."""
    notes: list[str] = []
    problem = _problem(options, notes)
    with _progress() as report:
        counted = gerry.count_plans(problem, party, progress=lambda fraction: report(fraction, "counting"))
    _say(notes, err=True)
    if as_json:
        click.echo(json.dumps({"party": party, "total": counted.total, "by_seats": counted.by_seats}))
        return
    click.echo(f"{wording.count(counted.total, 'valid plan')}, by the seats that party {party} wins:")
    width = len(f"{counted.total:,}")
    _say(f"{seats:4} {plans:{width},} {plans / counted.total:9.4%}" for seats, plans in counted.by_seats.items())


@cli.command()
@_problem_options
@click.argument("plan", type=FILE)
def score(plan: Path, as_json: bool, party: str, **options: Any) -> None:
    """Check PLAN, a CSV of district labels, and measure its fairness."""
    notes: list[str] = []
    problem = _problem(options, notes)
    scored = gerry.score(problem, _load(plan, lambda content: read_plan(content, problem), notes), party)
    _say(notes, err=True)
    if as_json:
        click.echo(json.dumps({"valid": scored.valid, **dataclasses.asdict(scored)}))
    elif scored.seats is None or scored.metrics is None:
        _say(["This plan is INVALID:", *scored.faults])
    else:
        click.echo(f"This plan is valid. {wording.seat_split(scored)}\n")
        click.echo("district  A votes  B votes  winner  A wasted  B wasted")
        _say(
            f"{d.number:8} {d.votes['A']:8} {d.votes['B']:8} {d.winner or 'tie':>7} "
            f"{d.wasted['A']:9g} {d.wasted['B']:9g}"
            for d in scored.districts
        )
        _say(f"\n{name}: {value}\n  {meaning}" for name, value, meaning in wording.metrics(scored.metrics))


@cli.command()
@click.argument("name", type=click.Choice([*STUDIES, "all"]))
@click.option("--out", type=FILE, default=Path("results"), help="The folder for NAME.csv. A rerun resumes it.")
@click.option("--budget", type=click.Choice(BUDGETS), default="standard", help="paper takes months of CPU time.")
@click.option("--seed", type=click.IntRange(0), default=0)
@click.option("--jobs", type=click.IntRange(1), help="Local processes. [default: one a core]")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def study(name: str, out: Path, as_json: bool, **options: Any) -> None:
    """Run one of the paper's experiments, or all of them."""
    import pandas as pd

    from gerry.studies.running import run_study
    from gerry.studies.summaries import SUMMARIES

    summaries = {}
    for each in STUDIES if name == "all" else [name]:
        path = out / f"{each}.csv"
        with _progress() as report:
            run_study(each, path, **options, progress=lambda done, of: report(done / of, f"{done} of {of} rows"))
        table = SUMMARIES[each](pd.read_csv(path))
        summaries[each] = {"file": str(path), "summary": json.loads(table.to_json(orient="records"))}
        if not as_json:
            click.echo(f"{path}\n{table.to_string(index=False)}\n")
    if as_json:
        click.echo(json.dumps(summaries))


@cli.command(context_settings={"ignore_unknown_options": True})
@click.option("--port", type=click.IntRange(1, 65535), help="[default: 8501, or the next that is free]")
@click.option("--host", default="127.0.0.1", help="0.0.0.0 lets other computers in.")
@click.argument("streamlit_options", nargs=-1, type=click.UNPROCESSED)
def app(port: int | None, host: str, streamlit_options: tuple[str, ...]) -> None:
    """Serve the dashboard. Other options go to `streamlit run`."""
    from gerry.ui.serving import serve

    serve([f"--server.address={host}", *([f"--server.port={port}"] if port else []), *streamlit_options])
