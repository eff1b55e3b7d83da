"""The commands that draw, count and score plans."""

import dataclasses
import json
import signal
import threading
from pathlib import Path
from typing import Any

import click

import gerry
from gerry.cli.inputs import FILE, open_plan, open_problem, problem_options
from gerry.cli.output import progress_bar, say
from gerry.search.result import METHODS
from gerry.wording import results
from gerry.wording.numbers import count


@click.command()
@problem_options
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
    (problem, asked), interrupted = open_problem(options, notes), threading.Event()
    previous = signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        with progress_bar() as report:
            result = gerry.solve(
                problem,
                asked.party,
                asked.seats,
                **options,
                stop=interrupted.is_set,
                progress=lambda now: report(now.fraction, f"best {now.seats}, at most {now.upper_bound}"),
            )
    finally:
        signal.signal(signal.SIGINT, previous)
    say(notes, err=True)
    if as_json:
        from gerry.files.runs import write_run  # loads dimod

        click.echo(write_run(result))
        return
    say([results.outcome(result), results.provenance(result)])
    attempt = result.best_attempt
    if attempt is not None:
        say(["The best attempt is INVALID:", *gerry.score(problem, attempt.plan).faults])
    plan = result.plan if attempt is None else attempt.plan
    if plan is not None:
        width = len(str(problem.district_count))
        say(" ".join(f"{label or '.':>{width}}" for label in row) for row in plan.tolist())


@click.command()
@problem_options
def census(as_json: bool, **options: Any) -> None:
    """Count every valid plan, by the seats that it gives."""
    notes: list[str] = []
    problem, asked = open_problem(options, notes)
    party = asked.party
    with progress_bar() as report:
        counted = gerry.count_plans(problem, party, progress=lambda fraction: report(fraction, "counting"))
    say(notes, err=True)
    if as_json:
        click.echo(json.dumps({"party": party, "total": counted.total, "by_seats": counted.by_seats}))
        return
    click.echo(f"{count(counted.total, 'valid plan')}, by the seats that party {party} wins:")
    width = len(f"{counted.total:,}")
    say(f"{seats:4} {plans:{width},} {plans / counted.total:9.4%}" for seats, plans in counted.by_seats.items())


@click.command()
@problem_options
@click.argument("plan", type=FILE)
def score(plan: Path, as_json: bool, **options: Any) -> None:
    """Check PLAN, a table of district labels or a saved run, and measure its fairness."""
    notes: list[str] = []
    problem, party, labels = open_plan(plan, options, notes)
    scored = gerry.score(problem, labels, party)
    say(notes, err=True)
    if as_json:
        click.echo(json.dumps({"valid": scored.valid, **dataclasses.asdict(scored)}))
    elif scored.seats is None or scored.metrics is None:
        say(["This plan is INVALID:", *scored.faults])
    else:
        click.echo(f"This plan is valid. {results.seat_split(scored)}\n")
        click.echo("district  A votes  B votes  winner  A wasted  B wasted")
        say(
            f"{d.number:8} {d.votes['A']:8} {d.votes['B']:8} {d.winner or 'tie':>7} "
            f"{d.wasted['A']:9g} {d.wasted['B']:9g}"
            for d in scored.districts
        )
        say(f"\n{name}: {value}\n  {meaning}" for name, value, meaning in results.metrics(scored.metrics))
