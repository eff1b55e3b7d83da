"""Which place is on show, and what is known about it."""

import streamlit as st

from gerry.files.maps.states import MAP_TERMS, PLAN_TERMS
from gerry.plurals import count
from gerry.ui.session import map_opening
from gerry.ui.session import state as states
from gerry.ui.session.controls import controlled
from gerry.ui.session.maps import LoadedMap, MapSession
from gerry.ui.session.notices import plain
from gerry.wording.column_names import people_in_words
from gerry.workers.map_data import USED_IN_2022, PackedMap
from gerry.workers.map_sources import BUILT_IN, UPLOAD, offered

ABOUT = {
    BUILT_IN: "Montréal's 2013 vote for mayor, by the city's 58 electoral districts, from the sample data in plotly. "
    "The larger districts drawn here are imagined. Votes cast stand in for population, and only the two chosen "
    "candidates count towards a seat.",
    UPLOAD: "Only you can see this file. It is not kept, so a reload will need it again.",
}


def picker(session: MapSession, loaded: LoadedMap) -> None:
    """The list of places. While one is being opened, that is the one that it shows."""
    names = _names_by_address(session, loaded)
    source = session.pending.source
    chosen = source.address if source else loaded.map.address

    def change(address: str) -> None:
        map_opening.pick_place(session, states.current(), address)

    st.selectbox(
        "Place",
        list(names),
        format_func=lambda address: names[address],
        width=180,
        **controlled("place", chosen, change),
    )


def _names_by_address(session: MapSession, loaded: LoadedMap) -> dict[str, str]:
    names = {}
    if session.latest_upload:
        names[UPLOAD] = _name_in_list(session.latest_upload)
    for address, source in offered().items():
        names[address] = source.name
    names[loaded.map.address] = _name_in_list(loaded.map)
    if session.pending.source and session.pending.source.address == UPLOAD:
        names[UPLOAD] = session.pending.source.name
    return names


def _name_in_list(packed: PackedMap) -> str:
    """A file that has turned out to be a state goes by both names."""
    return packed.name if packed.name == packed.title else f"{packed.title} ({packed.name})"


def about(loaded: LoadedMap) -> None:
    """Where the map comes from, and what else it could show."""
    if loaded.map.address in ABOUT:
        st.markdown(ABOUT[loaded.map.address])
    _about_state(loaded)
    if not loaded.map.outlines:
        st.markdown("This file has no shapes, so there are results but no picture.")

    other_plans = [
        f"{districts} for {column}"
        for column, districts in loaded.map.guess.plans.items()
        if column not in USED_IN_2022.values() and districts != loaded.rules.districts
    ]
    if other_plans:
        st.caption(plain(f"To see a plan that the file holds, set Districts to {', '.join(other_plans)}."))


def _about_state(loaded: LoadedMap) -> None:
    state = loaded.map.state
    if state is None:
        return
    is_from_list = loaded.map.address == state.code
    if is_from_list:
        credit = f"The map of {state.name} is {MAP_TERMS}."
        if any(column in loaded.map.guess.plans for column in USED_IN_2022.values()):
            credit += f" Its plans of 2022 are {PLAN_TERMS}."
        st.markdown(plain(credit))
    elif loaded.chamber and state.plan(loaded.chamber) and not loaded.plan_column:
        st.markdown(f"To compare the plan used in 2022, choose {state.name} under **Place**.")


def summary(loaded: LoadedMap) -> None:
    """The chosen columns with their totals."""
    units = loaded.units
    population_column = units.columns[0]
    totals = units.elections[loaded.data.columns.scored_on].sum(axis=1)
    votes = " and ".join(f"{name} {total:,.0f}" for name, total in zip(loaded.parties, totals, strict=True))
    population_source = people_in_words(population_column) or f"from {population_column}"
    sentences = [
        f"Districts are built from its {count(len(units.ids), 'unit')}, each kept whole.",
        f"Population ({population_source}): {units.population.sum():,.0f}.",
        f"{loaded.election_label or 'Votes'}: {votes}.",
    ]
    if units.inferred:
        links = count(len(units.inferred), "link")
        sentences.append(f"Where the shapes do not touch, gerry added {links} between them.")
    st.caption(plain(" ".join(sentences)))


def doubts(loaded: LoadedMap) -> None:
    """What the visitor should check before trusting the results."""
    for warning in loaded.units.warnings:
        st.warning(plain(warning))

    state = loaded.map.state
    caveat = state.caveat(loaded.chamber or "congress") if state else ""
    if caveat:
        st.caption(caveat)

    districts_are_known = loaded.map.guess.enacted or loaded.map.address == BUILT_IN or loaded.chamber
    districts_are_unchanged = loaded.rules.districts == loaded.map.default_rules.districts
    if districts_are_unchanged and not districts_are_known:
        st.markdown("The file does not say how many districts there are in real life, so check **Districts**.")
