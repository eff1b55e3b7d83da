"""Challenges, hints, verdicts and the workspace that the pages share."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gerry
from gerry.lesson.challenges import RECIPES, challenges, generate
from gerry.lesson.hints import next_district
from gerry.lesson.presets import presets
from gerry.model.workspace import Workspace
from gerry.ui.widgets.census import rarity
from gerry.wording.verdicts import judge
from gerry.workers.tasks import Histogram
from tests import known
from tests.brute import small_problems


def test_challenges_are_counted_right_and_get_rarer():
    for each in challenges():
        census = gerry.count_plans(each.workspace.problem())
        assert (census.by_seats.get(each.workspace.seats, 0), census.total) == (each.solutions, each.plans)
    odds = [each.solutions / each.plans for each in challenges()]
    assert odds == sorted(set(odds), reverse=True) and odds.count(0) == 1
    fair = next(each.workspace for each in challenges() if each.kind == "proportional")
    assert fair.seats == fair.problem().proportional_seats()
    assert generate(RECIPES[1]) in challenges()


def test_every_preset_has_a_plan():
    assert all(gerry.solve(example.problem()).status == "optimal" for example in presets().values())


@given(small_problems(), st.data())
def test_hints_agree_with_brute_force(small, data):
    plans = list(small.plans())
    if not plans or len(plans[0]) < 2:
        return
    kept = data.draw(st.sampled_from(plans))[-1]
    goal = max(small.by_seats("A"))
    ways = [plan for plan in plans if kept in plan and sum(small.wins(district, "A") for district in plan) == goal]
    drawn = np.zeros(np.shape(small.grid), dtype=int)
    for cell in kept:
        drawn[cell] = 2
    hint = next_district(replace(Workspace.of(small.problem()), drawn=drawn), goal, work=10**6)
    assert hint.proven
    if ways:
        assert any(hint.cells in plan and hint.cells != kept for plan in ways)
    else:
        assert hint.cells == ()


@pytest.mark.parametrize(
    ("name", "target", "seats", "words"),
    [
        ("paper-rook-0A", None, 11, "Proven best"),
        ("paper-rook-0A", None, 9, "2 seats short of the proven best"),
        ("short-rook-0", None, 10, "would allow 11, but geography forbids more than 10"),
        ("paper-rook-0A", 7, 8, "1 seat further from the target"),
        ("paper-rook-0A", 14, 11, "no valid map comes nearer to 14"),
        ("paper-rook-0A", None, None, "One exists, with 11 seats"),
        ("no-plan-cross", None, None, "No valid map exists"),
    ],
)
def test_verdicts(name, target, seats, words):
    assert words in judge(seats, gerry.solve(known.named(name), seats=target)).text


def test_nothing_is_called_best_without_a_proof():
    rough = gerry.solve(known.named("large-50x50-by-5"), method="recom", work=100_000)
    assert "Not proven best" in judge(rough.seats, rough).text
    assert "the best found so far" in judge(rough.seats - 1, rough).text


def test_rarity_counts_the_tail_on_the_maps_own_side():
    by_seats = {1: 1, 2: 9, 3: 80, 4: 8, 5: 2}
    assert "1 map in 10 is this tilted**, giving A 4 or more" in rarity(Histogram(by_seats, {}, True), 4, "A")
    assert "1 map in 100 is this tilted**, giving A 1 or fewer" in rarity(Histogram(by_seats, {}, True), 1, "A")
    assert "10 of the 100 sampled maps" in rarity(Histogram(by_seats, {}, False), 4, "A")


def test_resizing_and_rescaling_keep_the_painting():
    workspace = Workspace([[1, None], [0, 1]], drawn=[[1, 0], [2, 2]])
    assert workspace.resized(1, 3) == Workspace([[1, None, 0]], drawn=[[1, 0, 0]])
    assert workspace.rescaled(3).grid == ((3, None), (0, 3))
    assert workspace.rescaled(3).rescaled(1) == workspace


def test_a_map_from_elsewhere_is_renumbered_to_fit():
    workspace = Workspace([[1, 0, 1, 0]], 2)
    assert workspace.with_drawn([[70, 70, 0, 31]]).drawn == ((2, 2, 0, 1),)
    with pytest.raises(gerry.GerryError, match="3 districts, but this grid makes 2"):
        workspace.with_drawn([[1, 2, 3, 3]])
