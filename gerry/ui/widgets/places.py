"""The top of the Real maps page: which map, which of its columns, and the rules."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from gerry.files.links import as_settings
from gerry.model.rules import RULES
from gerry.plurals import count
from gerry.ui.session import state as states
from gerry.ui.session.controls import tied
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import plain
from gerry.ui.widgets import components
from gerry.ui.widgets.rules import NEIGHBOURS
from gerry.workers.places import BUILT_IN, UPLOAD, offered


def _setting(session: MapSession, name: str) -> dict[str, Any]:
    """The arguments for a widget that shows and changes one of the rules."""
    ((key, value),) = as_settings({name: getattr(session.rules, name)}).items()
    bounds = dict(zip(("min_value", "max_value"), RULES[name].span or (), strict=False))
    return bounds | tied(f"map-{key}", value, lambda entered: session.adopt({key: entered}, "this box"))


def rules(session: MapSession) -> None:
    assert session.place is not None
    sources = offered()
    names = {address: source.name for address, source in sources.items()}
    for each in (session.upload, session.place, session.opening):
        names |= {each.address: each.name} if each else {}

    def go(address: str) -> None:
        session.opening, session.linked, states.current().notices = sources.get(address), {}, []
        if address == UPLOAD and session.upload:
            session.arrive(session.upload)

    place = tied("place", (session.opening or session.place).address, go)
    st.selectbox("Place", list(names), format_func=names.__getitem__, width=230, **place)
    st.number_input("Districts", width=140, **_setting(session, "districts"))
    st.number_input(
        "Population tolerance, %",
        step=0.5,
        format="%g",
        width=185,
        help="How far a district's population may be from an equal share, up or down.",
        **_setting(session, "tolerance"),
    )
    st.number_input(
        "A seat counts above, %",
        step=1.0,
        format="%g",
        width=185,
        help="How safe a seat must be, as a share of the two parties' votes. At 50, any win counts.",
        **_setting(session, "win_share"),
    )


def columns(session: MapSession) -> None:
    """The guesses with their totals, and the way to correct them."""
    assert session.place is not None and session.table is not None
    place, units, guess = session.place, session.table.units, session.place.guess
    votes = " and ".join(
        f"{name} {total:,.0f}" for name, total in zip(session.parties, units.votes.sum(axis=1), strict=True)
    )
    st.caption(
        plain(
            f"Districts are built from its {count(len(units.ids), 'unit')}, each kept whole. "
            f"Population (from {units.columns[0]}): {units.population.sum():,.0f}. "
            f"{session.election or 'Votes'}: {votes}."
        )
    )
    if others := {name: number for name, number in guess.plans.items() if number != session.rules.districts}:
        listed = ", ".join(f"{number} for {name}" for name, number in others.items())
        st.caption(plain(f"To see a plan that the file holds, set Districts to {listed}."))
    if not guess.plans and place.address != BUILT_IN and session.rules.districts == place.rules.districts:
        st.markdown("The file does not say how many districts there are in real life, so check **Districts**.")
    if not guess.elections and session.table.columns == place.table.columns:
        st.warning("No two columns look like an election, so check the votes under Columns and notes.")
    components.folded("Columns and notes", "section-columns", lambda: _choose(session), "table")


def _choose(session: MapSession) -> None:
    assert session.place is not None and session.table is not None
    chosen, guess = session.choosing or session.table.columns, session.place.guess

    def change(**names: Any) -> None:
        new = chosen._replace(**names)
        if new.a == new.b:  # taking the other party's column swaps the two
            new = chosen._replace(a=chosen.b, b=chosen.a)
        session.choosing, states.current().notices = new, []

    def with_total(name: str | None) -> str:
        return f"{name}: {guess.totals[name]:,.0f}" if name in guess.totals else name or "None: use the votes"

    def select(title: str, role: str, options: list[Any], show: Callable[[Any], str] = with_total) -> None:
        value = getattr(chosen, role)
        options = [each or "" for each in dict.fromkeys([*options, value])]
        control = tied(f"column-{role}", value or "", lambda name: change(**{role: name or None}))
        st.selectbox(title, options, format_func=show, width=280, **control)

    with st.container(horizontal=True):
        elections = {each.columns: each.label for each in guess.elections}
        pairs = list(dict.fromkeys([*elections, (chosen.a, chosen.b)]))
        control = tied("election", (chosen.a, chosen.b), lambda pair: change(a=pair[0], b=pair[1]))
        st.selectbox(
            "Election", pairs, format_func=lambda pair: elections.get(pair, "Your own pair"), width=280, **control
        )
        select("First party's votes", "a", list(guess.totals))
        select("Second party's votes", "b", list(guess.totals))
        select("Population", "population", [*guess.totals, None])
        select("Id", "id", list(session.place.id_columns), lambda name: name or "The file's own order")
        control = _setting(session, "adjacency")
        st.selectbox("Neighbours share", ("rook", "queen"), format_func=NEIGHBOURS.__getitem__, width=280, **control)
    for note in session.table.units.notes:
        st.caption(plain(note))
