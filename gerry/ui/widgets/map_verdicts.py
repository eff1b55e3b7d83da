"""What stands beside and below a card's map: its verdict, its figures, its downloads and how its search went."""

import re
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
import streamlit as st

from gerry.errors import GerryError
from gerry.files.exports import write_districts, write_table
from gerry.files.runs import write_run
from gerry.model.metrics import Score
from gerry.model.rules import PARTIES
from gerry.search.result import Result, is_settled
from gerry.ui.session.map_run import MOST_LONGER_SEARCHES, MapRun
from gerry.ui.session.maps import GIVEN, LoadedMap
from gerry.ui.session.notices import bullets, plain, show_all_faults
from gerry.ui.widgets import components, convergence, map_files, sharing
from gerry.ui.widgets.map_cards import Card
from gerry.wording import results
from gerry.workers import map_tasks
from gerry.workers.map_data import PackedMap, Pair, Question
from gerry.workers.shared_jobs import shared_jobs

FAULTS_SHOWN = 2  # the rest are folded away, so that the figures stay in view beside the map
LONGEST_FILE_NAME = 90  # before its ending. A title can hold the whole name of an upload


def verdict(loaded: LoadedMap, card: Card, *, running: bool) -> None:
    """The verdict, the plan's figures, and the buttons that act on the plan."""
    _verdict_box(card)
    if card.note:
        st.caption(card.note)
    st.markdown("  \n".join(plain(line) for line in _figures(loaded, card)))
    if card.result and loaded.run and not is_settled(card.result) and not running:
        _search_longer_button(loaded.run, party=card.view)
    if card.view == GIVEN:
        map_files.remove_plan_button(loaded)


def _verdict_box(card: Card) -> None:
    scored = card.scored
    if scored is None:
        st.warning(card.verdict)
    elif not scored.valid:
        outcome = "so it cannot be scored" if scored.seats is None else "but it is scored as it stands"
        faults = bullets(scored.faults[::-1], FAULTS_SHOWN)  # those of the whole plan are listed last, and shown first
        st.warning(f"**{plain(card.title.heading)} is not valid under these rules,** {outcome}.\n{faults}")
        show_all_faults(scored.faults, listed=FAULTS_SHOWN)
    elif card.result and card.result.status == "optimal":
        st.success(card.verdict)
    else:
        st.info(card.verdict)


def _figures(loaded: LoadedMap, card: Card) -> list[str]:
    """A line for the constraints, one for the narrowest win, and one for the seats in each election."""
    scored = card.scored
    if scored is None or scored.metrics is None:
        return []
    lines = [" · ".join(results.against_limits(scored.metrics, loaded.rules))]
    narrowest = _narrowest_win(loaded, card, scored)
    if narrowest:
        lines.append(narrowest)
    for election, seats in card.seats_by_election.items():
        names = loaded.map.parties(election)
        tally = ", ".join(f"{name} {won}" for name, won in zip(names, seats.values(), strict=False))
        label = loaded.map.election_label(election)
        lines.append(f"Seats in {label}: {tally}" if label else f"Seats: {tally}")
    return lines


def _narrowest_win(loaded: LoadedMap, card: Card, scored: Score) -> str | None:
    """A gerrymander is judged in the elections that it was drawn to win, and any other plan in the one on show."""
    columns = loaded.data.columns
    if card.result and card.result.narrowest_win:
        party_name = loaded.parties_drawn_for[PARTIES.index(card.view)]
        win = "win" if loaded.every_win_counts else "win that counts"
        share = results.winning_share(card.result.narrowest_win)
        return f"Its narrowest {win} for {party_name}{_in_elections(loaded, columns.to_win)}: {share}"
    shares = [district.share for district in scored.districts if district.winner]
    winning_shares = [max(share, 1 - share) for share in shares if share is not None]
    if not winning_shares:
        return None
    share = results.winning_share(float(min(winning_shares)))
    return f"The narrowest win by either party{_in_elections(loaded, [columns.scored_on])}: {share}"


def _in_elections(loaded: LoadedMap, elections: Sequence[Pair]) -> str:
    """Such as ", in 2020 President". Empty if the page has only one election, and no name for it."""
    if len(loaded.units.elections) == 1 and not loaded.election_label:
        return ""
    names = [loaded.map.election_name(election) for election in elections]
    return f", in {' or '.join(names)}"


def _search_longer_button(run: MapRun, party: str) -> None:
    longer_searches = run.longer_searches[party]
    with st.container(horizontal=True, vertical_alignment="center"):
        if longer_searches < MOST_LONGER_SEARCHES:
            pressed = st.button("Search longer", key=f"longer-{party}", icon=":material/search:")
            if pressed:
                run.search_longer(party)
                st.rerun()
        if longer_searches:
            st.caption(f"This is the best of {longer_searches + 1} searches.")


def details(loaded: LoadedMap, card: Card) -> None:
    """The downloads, and for one of the engine's maps how it was found."""
    if card.plan is not None and card.scored and card.scored.seats is not None:
        with st.container(horizontal=True, gap="xsmall"):
            _downloads(loaded, card, card.plan, card.scored)
    if card.result and card.result.updates:
        plot = partial(_search_plot, card.view, card.result)
        components.folded("How the search went", f"search-{card.view}", plot)
    elif card.result:
        st.caption(results.provenance(card.result))


def _search_plot(party: str, result: Result) -> None:
    convergence.plot(result.updates, len(result.updates), result.upper_bound, party, key=f"plot-{party}")
    st.caption(results.provenance(result))


def file_name(loaded: LoadedMap, title: str) -> str:
    """Such as "maryland-drawn-for-democrats", with no ending."""
    words = re.findall(r"[^\W_]+", f"{loaded.map.title} {title}".lower())
    return "-".join(words)[:LONGEST_FILE_NAME]


def plan_as_csv(question: Question, plan: np.ndarray) -> str:
    id_heading = question.data.columns.id or "id"  # so that the command line can tell which ids these are
    return write_table(question.problem(), plan, id_heading)


def _downloads(loaded: LoadedMap, card: Card, plan: np.ndarray, scored: Score) -> None:
    """Each file is written only when its button is pressed."""
    stem = file_name(loaded, card.title.heading)

    def offer(label: str, write: Callable[[], str], ending: str, media_type: str) -> None:
        key = card.view + ending
        sharing.download(label, write, stem + ending, media_type, type="tertiary", width="content", key=key)

    offer("Plan (CSV)", partial(plan_as_csv, loaded.question, plan), ".csv", "text/csv")
    offer("Table of districts", partial(write_districts, scored, loaded.parties), "-districts.csv", "text/csv")
    if loaded.map.outlines:
        write = partial(_geojson, loaded.map, loaded.question, loaded.data.columns.scored_on, plan)
        offer("GeoJSON", write, ".geojson", "application/geo+json")
    if card.result:
        offer("Whole run", partial(write_run, card.result), "-run.json", "application/json")


def _geojson(packed: PackedMap, question: Question, election: Pair, plan: np.ndarray) -> str:
    """Streamlit calls this outside any rerun, so it can simply wait for the worker."""
    ticket = shared_jobs().ask(map_tasks.geojson, (packed, question, election, tuple(plan.tolist())))
    ticket.job.done.wait()
    if isinstance(ticket.outcome, GerryError):
        raise ticket.outcome
    return ticket.outcome
