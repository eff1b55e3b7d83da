"""A real map's rules, to and from the settings in its page's address."""

import pytest

from gerry.files import links
from gerry.files.links import as_settings, with_settings
from gerry.model.rules import RULES, Rules


@pytest.fixture
def bool_rule(monkeypatch):
    """No rule of a real map is a bool yet, so a grid's stands in for one."""
    monkeypatch.setattr(links, "rules_on", lambda kind: {"periodic": RULES["periodic"]})


@pytest.mark.parametrize("value", [False, True])
def test_a_bool_rule_comes_back_as_it_was(bool_rule, value):
    setting = as_settings({"periodic": value})["periodic"]
    for spelling in (setting, str(setting), str(setting).lower(), str(int(setting))):
        assert with_settings(Rules(periodic=not value), {"periodic": spelling}) == (Rules(periodic=value), {})


@pytest.mark.parametrize("text", ["maybe", ""])
def test_other_text_for_a_bool_rule_is_left_out(bool_rule, text):
    assert with_settings(Rules(), {"periodic": text}) == (Rules(), {"periodic": "it is not a choice"})


@pytest.mark.parametrize(
    ("key", "span"),
    [("max_splits", "0 to 1,000,000"), ("districts", "1 to 2,000"), ("tolerance", "0 to 50"), ("safe", "50 to 90")],
)
def test_a_setting_out_of_range_is_told_its_range_in_plain_digits(key, span):
    assert with_settings(Rules(), {key: "-1"}) == (Rules(), {key: f"it runs from {span}"})
