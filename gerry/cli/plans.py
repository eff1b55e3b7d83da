"""The commands that draw, count and score plans."""

import dataclasses
import json
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
import numpy as np

import gerry
from gerry.cli import reports
from gerry.cli.inputs import open_problem
from gerry.cli.options import FILE, problem_options
from gerry.cli.out_files import checked_out, explaining_write_errors
from gerry.cli.output import naming, progress_bar, say
from gerry.cli.sample_files import check_sample_name, save_sample
from gerry.files.runs import write_run
from gerry.plurals import count
from gerry.saving import can_save, format_of
from gerry.search.result import METHODS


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
@click.option("--window", type=int, help="For tabu and neal: the districts redrawn at a time. [default: 3]")
@click.option("--lengthen/--no-lengthen", default=None, help="For ising: raise the effort while the bound is not met.")
@click.option("--out", type=FILE, help="Write NAME.csv, .geojson, .html (a picture), .json (GerryChain) or .run.json.")
def solve(as_json: bool, out: Path | None, **options: Any) -> None:
    """Draw the districts that give a party the most seats. Ctrl-C stops and keeps the best so far."""
    notes: list[str] = []
    if out:
        out = checked_out(out, options)
    asked = open_problem(options, notes)
    if out:
        with naming(out):
            format_of(out, asked.problem)
    with _catching_interrupt() as interrupted, progress_bar() as report:
        result = gerry.solve(
            asked.problem,
            asked.party,
            asked.seats,
            **options,
            stop=interrupted.is_set,
            progress=lambda now: report(now.fraction, reports.of_progress(now)),
        )
    try:
        if out and can_save(result, out):
            with explaining_write_errors(out):
                result.save(out)
        elif out:  # that there is no plan is an answer too, and no error
            notes.append(f"There is no plan to write to {out}.")
    finally:  # the result is printed even if it was not saved
        say(notes, err=True)
        say([write_run(result)] if as_json else reports.of_result(result))


@contextmanager
def _catching_interrupt() -> Iterator[threading.Event]:
    """Meanwhile Ctrl-C sets the event, and does not end the program."""
    interrupted = threading.Event()
    previous = signal.signal(signal.SIGINT, lambda *_: interrupted.set())
    try:
        yield interrupted
    finally:
        signal.signal(signal.SIGINT, previous)


@click.command()
@problem_options
def census(as_json: bool, **options: Any) -> None:
    """Count every valid plan, by the seats that it gives."""
    notes: list[str] = []
    asked = open_problem(options, notes)
    with progress_bar() as report:
        counted = gerry.count_plans(asked.problem, asked.party, progress=lambda done: report(done, "counting"))
    say(notes, err=True)
    if as_json:
        click.echo(json.dumps({"party": asked.party, "total": counted.total, "by_seats": counted.by_seats}))
        return
    click.echo(f"{count(counted.total, 'valid plan')}, by the seats that party {asked.party} wins:")
    say(reports.histogram(counted.by_seats))


@click.command()
@problem_options
@click.option("--steps", default=10_000, help="How many plans to record.")
@click.option("--seed", default=0)
@click.option("--chains", default=4, help="Independent chains, which share the steps.")
@click.option("--every", default=1, help="Steps of a chain between two recorded plans.")
@click.option("--jobs", type=int, help="Local cores. [default: all]")
@click.option("--scheduler", metavar="ADDRESS", help="Run the chains on this Dask cluster.")
@click.option("--out", type=FILE, help="Write a CSV with each plan's seats, cut edges, sorted shares and splits.")
def sample(as_json: bool, out: Path | None, steps: int, **options: Any) -> None:
    """Draw a sample of neutral plans by recombination (ReCom), and count their seats."""
    notes: list[str] = []
    if out:
        check_sample_name(out)
        out = checked_out(out, options)
    asked = open_problem(options, notes)
    with progress_bar() as report:
        sampled = gerry.sample_plans(
            asked.problem,
            steps,
            asked.party,
            **options,
            progress=lambda done: report(done, "sampling"),
        )
    try:
        if out:
            with explaining_write_errors(out):
                save_sample(sampled, out)
    finally:  # the count is printed even if the plans were not saved
        say(notes, err=True)
        say([json.dumps(_sample_record(sampled))] if as_json else reports.of_sample(sampled))


def _sample_record(sampled: gerry.Ensemble) -> dict[str, Any]:
    record = {
        "party": sampled.party,
        "total": sampled.total,
        "by_seats": sampled.by_seats,
        "r_hat": sampled.r_hat,
        "chains_agree": sampled.chains_agree,
        "mean_cut_edges": sampled.cut_edges.mean(),
        "median_shares": np.median(sampled.shares, axis=0).tolist(),
    }
    if sampled.county_splits is not None:
        record["mean_county_splits"] = sampled.county_splits.mean()
    return record


@click.command()
@problem_options
@click.argument("plan", type=FILE)
@click.option("--election", default=0, help="Which of the --votes to measure, from 0.")
def score(plan: Path, election: int, as_json: bool, **options: Any) -> None:
    """Check PLAN, a table of districts, a saved run or a column of the map, and measure its fairness."""
    notes: list[str] = []
    asked = open_problem(options, notes, plan_path=plan)
    scored = gerry.score(asked.problem, asked.plan, asked.party, election)
    say(notes, err=True)
    if as_json:
        click.echo(json.dumps({"valid": scored.valid, **dataclasses.asdict(scored)}))
    else:
        say(reports.of_score(asked.problem, scored))
