"""Lists of faults."""

from streamlit.testing.v1 import AppTest


def page_listing_two(faults):
    from gerry.ui.session.notices import show_all_faults

    show_all_faults(faults, listed=2)


def test_faults_that_were_only_counted_can_be_read_as_text():
    page = AppTest.from_function(page_listing_two, args=[["one", "two", "*three*"]], default_timeout=60).run()
    assert page.expander[0].markdown[0].value == "- one\n- two\n- \\*three\\*"


def test_faults_that_were_all_listed_are_not_repeated():
    page = AppTest.from_function(page_listing_two, args=[["one", "two"]], default_timeout=60).run()
    assert not page.exception and not page.expander
