import re
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gerry
from gerry.model.rules import Rules
from gerry.ui.session.notices import plain
from gerry.ui.widgets.components import victim
from gerry.ui.widgets.evidence import Marked
from gerry.wording import verdicts
from gerry.wording.tuning import lesson
from tests import known
from tests.files.samples import read_grid


@pytest.mark.parametrize(("seats", "hurt"), [(11, 1), (8, 1), (7, None), (3, 0)])
@pytest.mark.parametrize("favoured", "AB")
def test_tactics_are_marked_for_whoever_the_map_hurts(seats, hurt, favoured):
    problem = known.named("paper-rook-0A")
    assert victim(gerry.score(problem, gerry.solve(problem, seats=seats).plan, favoured)) == hurt


def test_a_visitor_is_told_the_limit_and_not_the_settings_name():
    with pytest.raises(gerry.LimitError, match="GERRY_MAX_CELLS") as refusal:
        read_grid("1\n" * 30_000)
    assert "GERRY" not in plain(str(refusal.value)) and "000 cells" in plain(str(refusal.value))


def test_a_search_that_chance_beats_owns_up():
    result = SimpleNamespace(seats=1, problem=SimpleNamespace(rules=Rules(win_share=0.55)))
    assert verdicts.against_sample(result, np.float32([[0.55, 0.7], [0.4, 0.54]])) == ""
    assert verdicts.against_sample(result, np.float32([[0.56, 0.7], [0.4, 0.54]])).endswith("sample gives 2.")


def numbers(text):
    return [int(number.replace(",", "")) for number in re.findall(r"\d[\d,]*(?<!,)", text)]


@settings(max_examples=300)
@given(st.lists(st.integers(0, 70), min_size=3, max_size=3).map(sorted).filter(any), st.integers(1, 3))
def test_no_verdict_is_false_or_empty(counts, elections):
    seats, bound, districts = counts
    problem = SimpleNamespace(district_count=districts, rules=Rules(), elections=[None] * elections)
    status = "optimal" if seats == bound else "feasible"
    result = SimpleNamespace(problem=problem, seats=seats, upper_bound=bound, status=status, target=None, party="A")
    headline, claim = verdicts.outcome(result, "Joly").split("** ")
    assert numbers(headline) == [seats, districts] + [3] * (elections == 3)
    assert ("elections" in headline, claim.startswith("Proven best")) == (elections > 1, seats == bound)
    assert numbers(claim) == [bound] * (seats < bound)
    assert ("every seat" in claim, "even one" in claim) == (seats == districts, bound == 0)
    assert ("more" in claim) == (0 < seats == bound < districts)


@settings(max_examples=300)
@given(st.lists(st.integers(0, 4), min_size=1, max_size=12), st.integers(0, 4))
def test_what_is_said_of_neutral_maps_is_true_and_tells_something(sample, seats):
    said = verdicts.rarity({won: sample.count(won) for won in set(sample)}, seats, "Joly")
    if "every neutral map" in said:
        assert set(sample) == {seats}
    elif "than in" in said:
        assert seats > max(sample) if "more" in said else seats < min(sample)
    else:
        side = 1 if "or more" in said else -1 if "or fewer" in said else 0
        maps = sum(np.sign(won - seats) in (0, side) for won in sample)
        assert numbers(said) == [seats, maps, len(sample)] and 0 < maps < len(sample)
        assert not side or maps > sample.count(seats)


@settings(max_examples=300)
@given(st.lists(st.integers(40, 60), min_size=1, max_size=9), st.integers(-20, 20))
def test_a_swing_is_told_truly(percents, half_points):
    districts = [SimpleNamespace(share=percent / 100) for percent in percents]
    marked, points = Marked(None, SimpleNamespace(districts=districts)), half_points / 2
    said = verdicts.after_swing(marked.seats(), marked.seats(points), ("Coderre", "Joly"), points)
    before, after = (
        [sum(side * (each + swing - 50) > 0 for each in percents) for side in (1, -1)] for swing in (0, points)
    )
    gain = after[points < 0] - before[points < 0]
    assert numbers(said) == after + [gain] * (gain > 0)
    assert said.endswith(("Coderre.", "Joly.")[points < 0]) == bool(points) and ("No seat" in said) == (
        points != 0 == gain
    )


def test_what_the_search_has_learned_is_read_from_its_tries():
    tries = [SimpleNamespace(tried={"A": 2.0, "C": 8.0 if n < 8 else 2.0}, objective=-float(n >= 8)) for n in range(20)]
    assert lesson(tries[:9]).startswith("Nothing learned yet")
    assert "lowered “Wins (C)” most, to 0.25 times" in lesson(tries) and "from 0.0 to -1.0" in lesson(tries)
