"""The commands that draw, count and score plans."""

import dataclasses
import json
import signal
import threading
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
import numpy as np

import gerry
from gerry.cli.inputs import FILE, open_problem, problem_options
from gerry.cli.output import naming, progress_bar, say
from gerry.files.runs import write_run
from gerry.plurals import count, listed
from gerry.saving import format_of
from gerry.search.result import METHODS
from gerry.wording import results, verdicts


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
    asked, interrupted = open_problem(options, notes), threading.Event()
    problem = asked.problem
    if out:
        with naming(out):
            format_of(out, problem)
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
    if out:
        try:
            result.save(out)
        except gerry.GerryError as error:  # there is no plan, which is an answer too
            notes.append(str(error))
    say(notes, err=True)
    if as_json:
        click.echo(write_run(result))
        return
    say([f"{verdicts.outcome(result)} {result.note}".strip(), results.provenance(result)])
    attempt = result.best_attempt
    if attempt is not None:
        say(["The best attempt is INVALID:", *gerry.score(problem, attempt.plan).faults])
    plan = result.plan if attempt is None else attempt.plan
    if plan is not None and problem.is_grid:
        width = len(str(problem.district_count))
        say(" ".join(f"{label or '.':>{width}}" for label in row) for row in plan.tolist())
    elif result.plan is not None:
        say([*_summary(result), "", *_tallies(problem, gerry.score(problem, result.plan))])


def _summary(result: gerry.Result) -> Iterator[str]:
    problem = result.problem
    scores = [gerry.score(problem, result.plan, election=number) for number in range(len(problem.elections))]
    metrics = scores[0].metrics or {}
    yield f"It has {listed(results.against_limits(metrics, problem.rules))}."
    if result.narrowest_win is not None:
        yield f"The narrowest win has {results.winning_share(result.narrowest_win)} of the two-party vote."
    if problem.source and problem.source.further:
        for (a, b), scored in zip(problem.source.elections, scores, strict=True):
            yield f"In {a} against {b}, {results.seat_split(scored)}"
        yield "The table is for the first of these."


def _tallies(problem: gerry.Problem, scored: gerry.Score) -> Iterator[str]:
    if problem.is_grid:
        yield "district  A votes  B votes  winner  A wasted  B wasted"
        for d in scored.districts:
            wasted = f"{d.wasted['A']:9g} {d.wasted['B']:9g}"
            yield f"{d.number:8} {d.votes['A']:8} {d.votes['B']:8} {d.winner or 'tie':>7} {wasted}"
        return
    yield "district  population  deviation    A votes    B votes  A's share  winner"
    for d in scored.districts:
        share, winner = ("", "no votes") if d.share is None else (f"{float(d.share):.3%}", d.winner or "tie")
        votes = f"{d.votes['A']:10,.0f} {d.votes['B']:10,.0f} {share:>10}"
        yield f"{d.name:>8} {d.population:11,.0f} {d.deviation:+10.2%} {votes} {winner:>7}"


def _histogram(by_seats: dict[int, int]) -> Iterator[str]:
    total = sum(by_seats.values())
    return (f"{seats:4} {plans:{len(f'{total:,}')},} {plans / total:9.4%}" for seats, plans in by_seats.items())


@click.command()
@problem_options
def census(as_json: bool, **options: Any) -> None:
    """Count every valid plan, by the seats that it gives."""
    notes: list[str] = []
    problem, party, *_ = open_problem(options, notes)
    with progress_bar() as report:
        counted = gerry.count_plans(problem, party, progress=lambda fraction: report(fraction, "counting"))
    say(notes, err=True)
    if as_json:
        click.echo(json.dumps({"party": party, "total": counted.total, "by_seats": counted.by_seats}))
        return
    click.echo(f"{count(counted.total, 'valid plan')}, by the seats that party {party} wins:")
    say(_histogram(counted.by_seats))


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
    problem, party, *_ = open_problem(options, notes)
    with progress_bar() as report:
        sampled = gerry.sample_plans(problem, steps, party, **options, progress=lambda done: report(done, "sampling"))
    say(notes, err=True)
    if out:
        sampled.to_frame().to_csv(out, index=False, float_format="%.7g", lineterminator="\n")
    if as_json:
        names = "party", "total", "by_seats", "r_hat", "chains_agree"
        means = {"mean_cut_edges": sampled.cut_edges.mean(), "median_shares": np.median(sampled.shares, 0).tolist()}
        means |= {} if sampled.county_splits is None else {"mean_county_splits": sampled.county_splits.mean()}
        click.echo(json.dumps({name: getattr(sampled, name) for name in names} | means))
        return
    click.echo(f"A sample of {count(sampled.total, 'plan')}, not a count of all, by the seats that party {party} wins:")
    say(
        [
            *_histogram(sampled.by_seats),
            f"{results.agreement(sampled.chains_agree)} {results.r_hat(sampled.r_hat)}".strip(),
        ]
    )


@click.command()
@problem_options
@click.argument("plan", type=FILE)
@click.option("--election", default=0, help="Which of the --votes to measure, from 0.")
def score(plan: Path, election: int, as_json: bool, **options: Any) -> None:
    """Check PLAN, a table of districts, a saved run or a column of the map, and measure its fairness."""
    notes: list[str] = []
    problem, party, _, labels = open_problem(options, notes, plan)
    scored = gerry.score(problem, labels, party, election)
    say(notes, err=True)
    if as_json:
        click.echo(json.dumps({"valid": scored.valid, **dataclasses.asdict(scored)}))
    elif scored.seats is None or scored.metrics is None:
        say(["This plan is INVALID:", *scored.faults])
    else:
        if not scored.valid:
            say(["This plan is INVALID:", *scored.faults, ""])
        opening = "This plan is valid." if scored.valid else "It is scored as it stands."
        click.echo(f"{opening} {results.seat_split(scored)}\n")
        say(_tallies(problem, scored))
        say(
            f"\n{name}: {value}\n  {meaning}"
            for name, value, meaning in results.metrics(scored.metrics, problem.is_grid)
        )
        if split := [f"{name} ({districts})" for name, districts in scored.split_counties.items()]:
            click.echo(f"\nThe split counties, each with its number of districts: {', '.join(split)}.")
