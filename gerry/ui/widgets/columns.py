"""Which of a map's columns are the people and the votes: the guesses, the way to correct them, and the question."""

from collections.abc import Callable, Sequence
from functools import partial

import streamlit as st

from gerry.files.maps import counties
from gerry.files.maps.guessing import Guess
from gerry.ui.session import map_opening, map_settings
from gerry.ui.session import state as states
from gerry.ui.session.controls import controlled
from gerry.ui.session.maps import ColumnPrompt, LoadedMap, MapSession
from gerry.ui.session.notices import plain
from gerry.ui.widgets import map_files, map_rules
from gerry.ui.widgets.rules import NEIGHBOURS
from gerry.wording.column_names import people_in_words
from gerry.workers.map_data import Columns, PackedMap, Pair

LABELS = {  # by the fields of Columns
    "a": "First party's votes",
    "b": "Second party's votes",
    "population": "Population",
    "id": "Id",
    "counties": "Counties",
}
NO_COLUMN = ""  # stands for None among a list's options, since to Streamlit None means that nothing is chosen yet
BOX_WIDTH = 280


def _with_total(guess: Guess, column: str) -> str:
    """How a column of counts is offered. Its own name is always there, so that typing it finds the column."""
    if column not in guess.totals:
        return column or "None: use the votes"
    total = f"{guess.totals[column]:,.0f}"
    words = people_in_words(column) or _votes_in_words(guess, column)
    return f"{words}: {total} ({column})" if words else f"{column}: {total}"


def _votes_in_words(guess: Guess, column: str) -> str:
    """Such as "2020 President, Democrats". Empty if the column is in no election, or is just a candidate's name."""
    for election in guess.elections:
        party = dict(zip(election.columns, election.parties, strict=True)).get(column)
        if party and party != column:
            return f"{election.label}, {party}" if election.label else party
    return ""


def ask(session: MapSession, question: ColumnPrompt) -> None:
    """The whole page for a map in which no guess is safe."""
    packed = question.map
    st.header(plain(f"Where are the votes in {packed.name}?"), anchor=False)
    st.warning(plain(f"{packed.doubt} A wrong guess would give a wrong answer, so gerry makes none."))
    candidates = [column for column, total in packed.guess.totals.items() if total]
    has_a_choice = len(candidates) > 1
    answer = _ask_for_columns(packed, candidates) if has_a_choice else None

    def use_answer() -> None:
        question.answer = answer

    with st.container(horizontal=True):
        if has_a_choice:
            st.button("Use these", type="primary", disabled=answer is None, on_click=use_answer)
        st.button("Cancel", on_click=map_opening.cancel_column_prompt, args=[session])
    map_files.drop_zone(session, "Drop in a table of its votes, or another map")


def _ask_for_columns(packed: PackedMap, candidates: list[str]) -> Columns | None:
    """None until both parties have a column."""
    guess = packed.guess

    def select(role: str, options: list[str], guessed: str | None) -> str | None:
        return st.selectbox(
            LABELS[role],
            options,
            index=None if guessed is None else options.index(guessed),
            format_func=partial(_with_total, guess),
            key=f"ask-{role}-{packed.key}",
            width=BOX_WIDTH,
        )

    st.markdown("Choose the columns by their names and totals, or drop in a table of the votes below.")
    guessed_a, guessed_b = guess.elections[0].columns if guess.elections else (None, None)
    with st.container(horizontal=True):
        a = select("a", candidates, guessed_a)
        b = select("b", candidates, guessed_b)
        population = select("population", [*candidates, NO_COLUMN], guess.population or NO_COLUMN)
    if not a or not b:
        return None
    return Columns(population=population or None, a=a, b=b, id=guess.id)


def election_picker(loaded: LoadedMap, *, disabled: bool) -> None:
    """The choice of the election on show. Maps that have been drawn stay, and are scored on the one chosen."""
    elections = _elections_on_offer(loaded)
    if len(elections) < 2:
        return

    def change(election: Pair) -> None:
        map_settings.show_election(loaded, election)
        loaded.page_is_stale = True
        states.current().notices = []

    st.selectbox(
        "Election",
        elections,
        format_func=lambda election: f"Votes: {loaded.map.election_name(election)}",
        disabled=disabled,
        width=235,
        label_visibility="collapsed",
        **controlled("election", loaded.chosen_columns.scored_on, change),
    )


def _elections_on_offer(loaded: LoadedMap) -> list[Pair]:
    """The map's elections, then any others in use. One that is in use with its parties swapped is offered that way."""
    chosen = loaded.chosen_columns
    in_use = [*chosen.to_win, chosen.scored_on]
    known = []
    for election in loaded.map.guess.elections:
        a, b = election.columns
        known.append((b, a) if (b, a) in in_use else (a, b))
    return list(dict.fromkeys(known + in_use))


def choose(loaded: LoadedMap) -> None:
    """A list for each column and for the adjacency, and the reader's notes on the map."""
    guess = loaded.map.guess
    counts = list(guess.totals)
    with_total = partial(_with_total, guess)
    with st.container(horizontal=True):
        _select_column(loaded, "a", counts, describe=with_total)
        _select_column(loaded, "b", counts, describe=with_total)
        _select_column(loaded, "population", [*counts, NO_COLUMN], describe=with_total)
        _select_column(loaded, "id", loaded.map.id_columns, describe=lambda column: column or "The file's own order")
        _select_counties(loaded)
        st.selectbox(
            "Neighbours share",
            ("rook", "queen"),
            format_func=lambda adjacency: NEIGHBOURS[adjacency],
            width=BOX_WIDTH,
            **map_rules.rule_control(loaded, "adjacency"),
        )
    population, a, b = loaded.units.columns
    st.caption(plain(f"In the file, the population is {population}, and the votes are {a} and {b}."))
    for note in loaded.units.told():
        st.caption(plain(note))


def _select_counties(loaded: LoadedMap) -> None:
    others = [column for column in loaded.map.county_columns if column.lower() != counties.COLUMN]
    if others:
        default = "As the map has them" if loaded.map.default_data.units.counties else "None"
        _select_column(loaded, "counties", [NO_COLUMN, *others], describe=lambda column: column or default)


def _select_column(loaded: LoadedMap, role: str, options: Sequence[str], describe: Callable[[str], str]) -> None:
    """`role` is a field of `Columns`. The chosen column is always among the options."""

    def change(column: str) -> None:
        map_settings.change_column(loaded, role, column or None)
        states.current().notices = []

    chosen = getattr(loaded.chosen_columns, role) or NO_COLUMN
    st.selectbox(
        LABELS[role],
        list(dict.fromkeys([*options, chosen])),
        format_func=describe,
        width=BOX_WIDTH,
        **controlled(f"column-{role}", chosen, change),
    )
