"""Results, scores and counts as lines of text for a terminal."""

from collections.abc import Iterator

import numpy as np

import gerry
from gerry.plurals import count, listed
from gerry.search.result import Progress
from gerry.wording import results, verdicts


def of_progress(now: Progress) -> str:
    if now.seats is None:
        return "no valid plan yet"
    return f"best so far {count(now.seats, 'seat')}, at most {now.upper_bound}"


def of_result(result: gerry.Result) -> Iterator[str]:
    problem = result.problem
    yield f"{verdicts.outcome(result)} {result.note}".strip()
    yield results.provenance(result)
    attempt = result.best_attempt
    if attempt is not None:
        yield "The best attempt is INVALID:"
        yield from (fault.message for fault in gerry.score(problem, attempt.plan).faults)
        if problem.is_grid:
            yield from _grid(problem, attempt.plan)
    elif result.plan is not None:
        yield from _grid(problem, result.plan) if problem.is_grid else _of_map_result(result)


def of_score(problem: gerry.Problem, scored: gerry.Score) -> Iterator[str]:
    if not scored.valid:
        yield "This plan is INVALID:"
        yield from (fault.message for fault in scored.faults)
    if scored.metrics is None:
        return
    opening = "This plan is valid." if scored.valid else "\nIt is scored as it stands."
    yield f"{opening} {results.seat_split(scored)}\n"
    yield from _grid_table(scored) if problem.is_grid else _map_table(scored)
    for name, value, meaning in results.metrics(scored.metrics, on_grid=problem.is_grid):
        yield f"\n{name}: {value}\n  {meaning}"
    if scored.split_counties:
        split = ", ".join(f"{name} ({districts})" for name, districts in scored.split_counties.items())
        yield f"\nThe split counties, each with its number of districts: {split}."


def of_sample(sampled: gerry.Ensemble) -> Iterator[str]:
    plans = count(sampled.total, "plan")
    yield f"A sample of {plans}, not a count of all, by the seats that party {sampled.party} wins:"
    yield from histogram(sampled.by_seats)
    yield f"{results.agreement(sampled.chains_agree)} {results.r_hat(sampled.r_hat)}".strip()


def histogram(by_seats: dict[int, int]) -> Iterator[str]:
    """A line for each number of seats, with its plans and their share."""
    total = sum(by_seats.values())
    width = len(f"{total:,}")
    for seats, plans in by_seats.items():
        yield f"{seats:4} {plans:{width},} {plans / total:9.4%}"


def _grid(problem: gerry.Problem, plan: np.ndarray) -> Iterator[str]:
    width = len(str(problem.district_count))
    for row in plan.tolist():
        yield " ".join(str(label or ".").rjust(width) for label in row)


def _of_map_result(result: gerry.Result) -> Iterator[str]:
    problem = result.problem
    scores = [gerry.score(problem, result.plan, election=number) for number in range(len(problem.elections))]
    yield f"It has {listed(results.against_limits(scores[0].metrics or {}, problem.rules))}."
    if result.narrowest_win is not None:
        yield f"The narrowest win has {results.winning_share(result.narrowest_win)} of the two-party vote."
    if problem.source and problem.source.further:
        for (a, b), scored in zip(problem.source.elections, scores, strict=True):
            yield f"In {a} against {b}, {results.seat_split(scored)}"
        yield "The table is for the first of these."
    yield ""
    yield from _map_table(scores[0])


def _grid_table(scored: gerry.Score) -> Iterator[str]:
    yield "district  A votes  B votes  winner  A wasted  B wasted"
    for district in scored.districts:
        votes = f"{district.votes['A']:8} {district.votes['B']:8}"
        wasted = f"{district.wasted['A']:9g} {district.wasted['B']:9g}"
        yield f"{district.number:8} {votes} {district.winner or 'tie':>7} {wasted}"


def _map_table(scored: gerry.Score) -> Iterator[str]:
    yield "district  population  deviation    A votes    B votes  A's share  winner"
    for district in scored.districts:
        if district.share is None:
            share = ""
            winner = "no votes"
        else:
            share = f"{float(district.share):.3%}"
            winner = district.winner or "tie"
        people = f"{district.population:11,.0f} {district.deviation:+10.2%}"
        votes = f"{district.votes['A']:10,.0f} {district.votes['B']:10,.0f}"
        yield f"{district.name:>8} {people} {votes} {share:>10} {winner:>7}"
