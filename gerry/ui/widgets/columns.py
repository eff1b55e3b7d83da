"""Which of a map's columns are the people and the votes: the guesses, the way to correct them, and the question."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from gerry.files.maps import counties
from gerry.files.maps.guessing import Guess
from gerry.ui.session import state as states
from gerry.ui.session.controls import controlled
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import plain
from gerry.ui.widgets import map_files
from gerry.ui.widgets.map_rules import election_name, setting
from gerry.ui.widgets.rules import NEIGHBOURS
from gerry.workers.places import MONTREAL, Columns, OpenMap, Pair

TITLES = {"a": "First party's votes", "b": "Second party's votes", "population": "Population"}


def _with_total(guess: Guess) -> Callable[[str], str]:
    return lambda name: f"{name}: {guess.totals[name]:,.0f}" if name in guess.totals else name or "None: use the votes"


def ask(session: MapSession, found: OpenMap) -> None:
    """For a map in which no guess is safe."""
    names = [name for name, total in found.guess.totals.items() if total]
    st.header(plain(f"Where are the votes in {found.name}?"), anchor=False)
    st.warning(plain(f"{found.doubt} A wrong guess would give a wrong answer, so gerry makes none."))
    if len(names) > 1:
        st.markdown("Choose the columns by their names and totals, or drop in a table of the votes below.")
        known = dict(zip("ab", found.guess.elections[0].columns, strict=True)) if found.guess.elections else {}
        known["population"], chosen = found.guess.population or "", {}
        with st.container(horizontal=True):
            for role, title in TITLES.items():
                options = names + [""] * (role == "population")
                index = options.index(known[role]) if role in known else None
                key = f"ask-{role}-{found.key}"
                chosen[role] = st.selectbox(title, options, index, _with_total(found.guess), key, width=280)
        answer = Columns(chosen["population"] or None, chosen["a"] or "", chosen["b"] or "", found.guess.id)

    def cancel() -> None:
        session.unsure, session.adding, session.linked = None, None, {}
        session.opening = None if session.place else MONTREAL

    with st.container(horizontal=True):
        if len(names) > 1:
            use = partial(setattr, session, "settling", answer)
            st.button("Use these", type="primary", disabled=not (answer.a and answer.b), on_click=use)
        st.button("Cancel", on_click=cancel)
    map_files.drop_zone(session, "Drop in a table of its votes, or another map")


def election(session: MapSession, disabled: bool = False) -> None:
    """Maps that have been drawn stay on show, and are scored on the one chosen."""
    assert session.place is not None
    chosen = session.columns

    def change(pair: Pair) -> None:
        keeps = session.press or chosen.also
        shown = None if pair == chosen.to_win[0] else pair
        session.choose(chosen._replace(shown=shown) if keeps else chosen.winning((pair,)))
        session.outdated, states.current().notices = True, []

    pairs = [*chosen.to_win, chosen.scored_on]
    pairs = [
        each.columns[::-1] if each.columns[::-1] in pairs else each.columns for each in session.place.guess.elections
    ] + pairs
    if len(names := {pair: election_name(session, pair) for pair in pairs}) > 1:
        control = controlled("election", chosen.scored_on, change)
        control |= {"disabled": disabled, "width": 235, "label_visibility": "collapsed"}
        st.selectbox("Election", list(names), format_func=lambda pair: f"Votes: {names[pair]}", **control)


def choose(session: MapSession) -> None:
    assert session.place is not None and session.table is not None
    chosen, guess = session.columns, session.place.guess

    def change(**names: Any) -> None:
        new = chosen._replace(**names)
        if new.a == new.b:  # taking the other party's column swaps the two
            new = chosen.winning(tuple((b, a) for a, b in chosen.to_win))
        elif names.keys() & {"a", "b"}:
            new = new.winning(new.to_win[:1])
        session.choose(new)
        states.current().notices = []

    def select(title: str, role: str, options: list[Any], show: Callable[[Any], str] | None = None) -> None:
        value = getattr(chosen, role)
        options = [each or "" for each in dict.fromkeys([*options, value])]
        control = controlled(f"column-{role}", value or "", lambda name: change(**{role: name or None}))
        st.selectbox(title, options, format_func=show or _with_total(guess), width=280, **control)

    with st.container(horizontal=True):
        select(TITLES["a"], "a", list(guess.totals))
        select(TITLES["b"], "b", list(guess.totals))
        select(TITLES["population"], "population", [*guess.totals, None])
        select("Id", "id", list(session.place.id_columns), lambda name: name or "The file's own order")
        if others := [name for name in session.place.county_columns if name.lower() != counties.COLUMN]:
            usual = "As the map has them" if session.place.table.units.counties else "None"
            select("Counties", "counties", [None, *others], lambda name: name or usual)
        control = setting(session, "adjacency")
        st.selectbox("Neighbours share", ("rook", "queen"), format_func=NEIGHBOURS.__getitem__, width=280, **control)
    for note in session.table.units.told():
        st.caption(plain(note))
