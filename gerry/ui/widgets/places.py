"""The top of the Real maps page: which map, which of its columns, and the rules."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from gerry import limits
from gerry.errors import GerryError
from gerry.files.maps.sniffing import is_map
from gerry.files.runs import is_map_run
from gerry.lesson.places import MONTREAL, UPLOAD, offered, uploaded
from gerry.ui.session import atlas as atlases
from gerry.ui.session import jobs
from gerry.ui.session.atlas import RULES, Atlas
from gerry.ui.session.controls import tied
from gerry.ui.session.state import State
from gerry.ui.widgets.notices import plain
from gerry.wording.numbers import count
from gerry.workers import map_tasks

WHERE = (
    "GeoJSON, a shapefile (zipped, or all its parts), a GeoPackage or a GerryChain graph. For a US state, use its zip "
    "from [Dave's Redistricting](https://github.com/dra2020/vtd_data), as downloaded. "
    "A plan is a CSV of id and district."
)


def drop_zone(atlas: Atlas) -> None:
    st.file_uploader(
        "Drop in your own place, or a plan for this one",
        accept_multiple_files=True,
        key=f"place-upload-{atlas.uploads}",
        max_upload_size=limits.MAP_FILE.value,
        on_change=_dropped,
        args=[atlas.uploads],
    )
    st.caption(WHERE)


def _dropped(number: int) -> None:
    atlas = atlases.current()
    files = {file.name: file.getvalue() for file in st.session_state.get(f"place-upload-{number}") or ()}
    if number != atlas.uploads or not files:
        return
    atlas.uploads, atlas.notices, atlas.linked = number + 1, [], {}  # an empty box, for the next file
    source, (name, content) = uploaded(files), next(iter(files.items()))
    exported = content.startswith(b'{"directed"') and b'"district"' in content[:500]
    tabular = name.lower().endswith((".csv", ".tsv", ".txt")) and not is_map(content)
    ours = exported and atlas.table is not None and f'"{atlas.table.units.ids[0]}"'.encode() in content[:2000]
    if len(files) == 1 and atlas.table and (tabular or ours or is_map_run(content)):
        atlas.adding = source
    else:
        atlas.opening = source


def fetch(state: State, atlas: Atlas) -> bool:
    """Take in what the workers have read. False while something is still awaited."""

    def get(doing: str, subject: str, function: Callable[..., Any], *arguments: Any) -> Any:
        outcome = jobs.ask(state, plain(doing), function, *arguments)
        state.outcomes.pop((function, arguments), None)
        if isinstance(outcome, GerryError):
            atlas.notices.append(("error", f"{subject}: {outcome} Nothing was changed."))
        return outcome

    while source := atlas.opening:
        if (place := get(f"Reading {source.name}.", source.name, map_tasks.open_place, source)) is None:
            return False
        atlas.opening = None
        if not isinstance(place, GerryError):
            atlas.arrive(place)
        elif atlas.place is None and source != MONTREAL:
            atlas.opening, atlas.linked = MONTREAL, {}
    if atlas.choosing and atlas.place:
        if (table := get("Reading the columns.", "Columns", map_tasks.choose, atlas.place, atlas.choosing)) is None:
            return False
        atlas.table, atlas.choosing = atlas.table if isinstance(table, GerryError) else table, None
    if source := atlas.adding:
        if (plan := get(f"Reading {source.name}.", source.name, map_tasks.open_plan, source, atlas.table)) is None:
            return False
        atlas.adding = None
        if not isinstance(plan, GerryError):
            atlas.added = source.name, plan.value
            atlas.notices.append(("info", " ".join([f"Opened the plan in {source.name}.", *plan.notes])))
    if atlas.linked.pop("run", None) and atlas.table:
        atlas.run()
    return True


def rules(atlas: Atlas) -> None:
    assert atlas.place is not None
    sources = offered()
    names = {address: source.name for address, source in sources.items()}
    names.setdefault(atlas.place.address, atlas.place.name)

    def go(address: str) -> None:
        atlas.opening, atlas.linked, atlas.notices = sources.get(address), {}, []

    def rule(name: str) -> dict[str, Any]:
        bounds = {"min_value": RULES[name][0], "max_value": RULES[name][1]}
        return bounds | tied(f"map-{name}", atlas.rules[name], lambda value: atlas.rules.update({name: value}))

    place = tied("place", (atlas.opening or atlas.place).address, go)
    if UPLOAD not in names and atlas.opening and atlas.opening.address == UPLOAD:
        names[UPLOAD] = atlas.opening.name
    st.selectbox("Place", list(names), format_func=names.__getitem__, width=230, **place)
    st.number_input("Districts", width=140, **rule("districts"))
    st.number_input(
        "Population tolerance, %",
        step=0.5,
        format="%g",
        width=185,
        help="How far a district's population may be from an equal share, up or down.",
        **rule("tolerance"),
    )
    st.number_input(
        "A seat counts above, %",
        step=1.0,
        format="%g",
        width=185,
        help="How safe a seat must be, as a share of the two parties' votes. At 50, any win counts.",
        **rule("safe"),
    )


def columns(atlas: Atlas) -> None:
    """The guesses with their totals, and the way to correct them."""
    assert atlas.place is not None and atlas.table is not None
    place, units, guess = atlas.place, atlas.table.units, atlas.place.guess
    chosen, now = atlas.choosing or atlas.table.columns, atlas.table.columns
    named = (each.label for each in guess.elections if each.columns == (now.a, now.b) != each.parties)
    votes = " and ".join(
        f"{name} {total:,.0f}" for name, total in zip(atlas.parties, units.votes.sum(axis=1), strict=True)
    )
    st.caption(
        plain(
            f"Districts are built from its {count(len(units.ids), 'unit')}, each kept whole. "
            f"Population (from {units.columns[0]}): {units.population.sum():,.0f}. {next(named, 'Votes')}: {votes}."
        )
    )
    if not guess.elections and now == place.table.columns:
        st.warning("No two columns look like an election, so check the votes under Columns and notes.")
    section = st.expander("Columns and notes", icon=":material/table:", key="section-columns", on_change="rerun")
    if not section.open:
        return

    def change(**names: Any) -> None:
        atlas.choosing, atlas.notices = chosen._replace(**names), []

    def with_total(name: str | None) -> str:
        return f"{name}: {guess.totals[name]:,.0f}" if name in guess.totals else name or "None: use the votes"

    def select(title: str, role: str, options: list[Any], show: Callable[[Any], str] = with_total) -> None:
        value = getattr(chosen, role)
        options = [each or "" for each in dict.fromkeys([*options, value])]
        control = tied(f"column-{role}", value or "", lambda name: change(**{role: name or None}))
        st.selectbox(title, options, format_func=show, width=280, **control)

    with section:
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
            select("Id", "id", list(place.id_columns), lambda name: name or "The file's own order")
        for note in units.notes:
            st.caption(plain(note))
