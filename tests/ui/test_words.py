from types import SimpleNamespace

import numpy as np
import pytest

import gerry
from gerry.model.rules import Rules
from gerry.ui.session.notices import plain
from gerry.ui.widgets.components import victim
from gerry.wording import verdicts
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
