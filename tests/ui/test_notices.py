"""Lists of faults."""

from streamlit.testing.v1 import AppTest


def page_listing_two(faults):
    from gerry.ui.session.notices import show_all_faults

    show_all_faults(faults, listed=2)


def test_faults_that_were_only_counted_can_be_read_as_text():
    page = AppTest.from_function(page_listing_two, args=[["one", "two", "*three*"]], default_timeout=60).run()
    assert page.expander[0].markdown[0].value == "- one\n- two\n- \\*three\\*"


def page_judging_a_plan(faults):
    from types import SimpleNamespace

    from gerry.ui.widgets import map_verdicts

    scored = SimpleNamespace(valid=False, seats=None, faults=faults)
    map_verdicts._verdict_box(SimpleNamespace(scored=scored, title=SimpleNamespace(heading="Your plan")))


def test_a_real_maps_verdict_offers_the_faults_that_it_only_counts():
    page = AppTest.from_function(page_judging_a_plan, args=[["one", "two", "three"]], default_timeout=60).run()
    assert page.warning[0].value.endswith("- three\n- two\n- And 1 more.")
    assert "- one" in page.expander[0].markdown[0].value


def test_faults_that_were_all_listed_are_not_repeated():
    page = AppTest.from_function(page_listing_two, args=[["one", "two"]], default_timeout=60).run()
    assert not page.exception and not page.expander
