"""What the lesson's pages claim: proportional maps, the default run, and why a challenge cannot be done."""

import re
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings

import gerry
from gerry.files.links import decode_link, encode_link
from gerry.lesson import run_options
from gerry.lesson.challenges import challenges
from gerry.lesson.dead_ends import cases, dead_ends
from gerry.lesson.presets import presets
from gerry.lesson.proportional import proportional
from gerry.model.workspace import Workspace
from gerry.paths import DASHBOARD
from tests.brute import Small, parties, small_problems

OPENING = next(iter(presets().values()))


def miss(small, districts, party):
    """How far A's seats are from its votes. A tie that nobody wins is half a seat."""
    seats = Fraction(0)
    for district in districts:
        lead = sum(small.votes(cell, "A") - small.votes(cell, "B") for cell in district)
        if lead == 0 and small.ties == "nobody":
            seats += Fraction(1, 2)
        elif lead > 0 or (lead == 0 and party == "A"):
            seats += 1
    votes = sum(small.votes(cell, "A") for cell in small.cells)
    return abs(seats - Fraction(votes, small.district_size * small.votes_per_cell))


@pytest.mark.parametrize("even", [True, False])
def test_the_proportional_claim_agrees_with_brute_force(even):
    proofs = []

    @settings(max_examples=150)
    @given(small_problems().filter(lambda small: (small.district_size % 2 == 0) == even), parties)
    def check(small, party):
        found = proportional(Workspace.of(small.problem(), party), 50_000)
        misses = [miss(small, plan, party) for plan in small.plans()]
        proofs.append(found.proven)
        assert (found.plan is None) == (not misses)
        if misses:
            assert small.seats_if_valid(found.plan) is not None
            districts = [
                [cell for cell in small.cells if found.plan[cell] == n] for n in range(1, found.plan.max() + 1)
            ]
            assert miss(small, districts, party) == min(misses) or not found.proven

    check()
    assert np.mean(proofs) > 0.8


@pytest.mark.parametrize("party", "AB")
def test_an_even_vote_in_districts_of_ten_is_shared_evenly(party):
    question = replace(OPENING, district_size=10, party=party)
    found = proportional(question, 200_000)
    assert found.proven and gerry.score(question.problem(), found.plan).seats == {"A": 3, "B": 3}


@pytest.mark.parametrize("name", presets())
@pytest.mark.parametrize("party", "AB")
def test_the_pages_default_run_reaches_the_proven_best(name, party):
    problem = presets()[name].problem()
    seen = []
    best = gerry.solve(problem, party)
    options = dict(run_options.options(presets()[name]))
    result = gerry.solve(problem, party, **options, progress=seen.append, stop=lambda: seen[-1].seats == best.seats)
    assert (best.status, result.seats) == ("optimal", best.seats)


def test_the_proof_by_cases_leaves_out_no_case():
    question = challenges()[7].workspace
    small = Small(question.grid)
    found = cases(question)
    tight = (each for each in combinations(small.cells, 5) if sum(small.votes(cell, "A") for cell in each) == 3)
    options = {each for each in tight if found.voter in each and small.connected(each)}
    ends = dead_ends(question)
    assert found.spare == 0
    assert {tuple(map(tuple, np.argwhere(end.plan).tolist())) for end in ends} == options
    assert [len(end.trouble) for end in ends] == [1, 2, 3]
    assert all("walls off" in end.reason for end in ends)
    assert all(end.plan[found.voter] and (end.plan * question.grid).sum() == 3 for end in ends)


def test_the_answer_key_is_right():
    rows = re.findall(r"^\| (\d) \|.*`(.+)` \|$", (DASHBOARD / "docs" / "lesson.md").read_text(encoding="utf-8"), re.M)
    assert [int(number) for number, _ in rows] == list(range(1, 8))
    for (_, answer), challenge in zip(rows, challenges(), strict=False):
        plan = [[int(mark, 36) for mark in row] for row in answer.split()]
        workspace = challenge.workspace
        assert Small(workspace.grid, workspace.district_size).seats_if_valid(plan) == workspace.seats


def test_a_link_says_when_help_was_given():
    shown = OPENING.with_shown(gerry.solve(OPENING.problem()).plan)
    assert (decode_link(encode_link(shown)).help, decode_link(encode_link(OPENING)).help) == ("shown", None)
    assert encode_link(OPENING).startswith("1.")
    assert decode_link((DASHBOARD / "tests" / "stored" / "link-2.txt").read_text()).help == "hinted"
