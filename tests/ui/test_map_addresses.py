"""What an address of the Real maps page leaves unsaid."""

import pytest

from tests.ui.map_page import Page, map_file


def opened(address):
    page = Page(address)
    assert page.rerun()
    return page


@pytest.mark.parametrize("typed", [{"run": "1"}, {"run": "1", "longer": "1.0"}])
def test_an_address_with_no_rule_keeps_the_default_limits_and_elections(mirror, typed):
    mirror.add_state("MD", 400)
    default = opened({"place": "MD"}).loaded
    page = opened({"place": "MD"} | typed)
    assert page.loaded.rules.constraints == default.rules.constraints != {}
    assert page.loaded.data.columns == default.data.columns
    assert typed.items() <= page.address.items()


@pytest.mark.parametrize(
    ("settings", "limits"),
    [
        ({"districts": "8", "tolerance": "1", "safe": "50", "run": "1"}, {}),  # as released, under Anything goes
        ({"districts": "8"}, {}),
        ({"safe": "55"}, {}),
        ({"max_splits": "9"}, {"max_splits": 9}),
    ],
)
def test_an_address_with_a_rule_gets_only_the_limits_that_it_names(mirror, settings, limits):
    mirror.add_state("MD", 400)
    assert opened({"place": "MD"} | settings).loaded.rules.constraints == limits


@pytest.mark.parametrize("place", ["town.geojson", "upload"])
def test_a_reload_says_once_that_a_dropped_plan_is_gone(hosted, place):
    (hosted / "town.geojson").write_bytes(map_file())
    page = opened({"place": "town.geojson"})
    if place == "upload":
        assert page.drop({"copy.geojson": map_file()})
    assert "plan" not in opened(page.address).notices

    rows = "".join(f"{unit:06},{1 + unit % 2}\n" for unit in range(24))
    assert page.drop({"plan.csv": rows.encode()})
    reloaded = opened(page.address)
    assert "The plan that was dropped in here is not kept" in reloaded.notices
    assert opened(reloaded.address).notices == ""
