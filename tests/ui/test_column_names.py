"""What the Real maps page calls a state's columns."""

from streamlit.testing.v1 import AppTest

from tests.ui.map_page import Page


def summary_and_lists(loaded):
    from gerry.ui.widgets import columns, places

    places.summary(loaded)
    columns.choose(loaded)


def test_a_states_columns_are_in_words_and_their_own_names_can_be_found(mirror):
    mirror.add_state("MD", 400)
    page = Page({"place": "MD"})
    assert page.rerun()
    app = AppTest.from_function(summary_and_lists, args=(page.loaded,), default_timeout=60).run()

    summary = app.caption[0].value
    assert "2020 census" in summary
    assert "CENS" not in summary
    population = next(box for box in app.selectbox if box.label == "Population")
    people = f"{page.loaded.units.population.sum():,.0f}"
    assert f"2020 census: {people} (datasets.T_20_CENS.Total)" in population.options
    assert any(option.startswith("2020 President, Democrats: ") for option in population.options)
