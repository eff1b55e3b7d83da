"""Each map that the Real maps page can show, with its verdict, its figures and its downloads."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import streamlit as st

from gerry.errors import GerryError
from gerry.figures.charts import ACCENT, Mark
from gerry.files.exports import write_districts, write_table
from gerry.files.runs import write_run
from gerry.model.metrics import Score, score
from gerry.model.problem import Problem
from gerry.model.rules import PARTIES
from gerry.model.validity import as_plan, find_faults
from gerry.search.result import Result, is_settled
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import bullets, plain
from gerry.ui.session.presses import MOST_ATTEMPTS, Press
from gerry.ui.widgets import components, convergence, map_files, real_map, sharing
from gerry.ui.widgets.map_rules import election_name
from gerry.wording import results, verdicts
from gerry.workers import map_tasks
from gerry.workers.places import USED_IN_2022, Pair
from gerry.workers.shared_jobs import shared_jobs

GIVEN_MARKS = {"enacted": ("#1f9d78", "square"), "given": ("#b8860b", "triangle-up")}
NEUTRAL = "A typical neutral map"
FITTED = "It was drawn on census blocks, and is here fitted to whole precincts."


@dataclass(frozen=True, eq=False)
class Card:
    problem: Problem  # with all the elections of the session's table
    shown: Pair
    key: str
    mark: Mark  # its title, and its colour and symbol in the charts
    plan: np.ndarray | None  # with each district under its own name
    words: str  # Markdown
    result: Result | None = None
    note: str = ""

    @cached_property
    def numbers(self) -> np.ndarray | None:
        return None if self.plan is None else as_plan(self.problem, self.plan)

    @cached_property
    def scored(self) -> Score | None:
        return None if self.plan is None else self._score(self.shown)

    @cached_property
    def seats(self) -> dict[Pair, dict[str, int] | None]:
        """In each election."""
        assert self.problem.source is not None and self.scored is not None
        return {
            pair: (self.scored if pair == self.shown else self._score(pair)).seats
            for pair in self.problem.source.elections
        }

    def _score(self, election: Pair) -> Score:
        assert self.problem.source is not None
        return score(self.problem, self.plan, election=[*self.problem.source.elections].index(election))


def titles(session: MapSession) -> dict[str, str]:
    """Of the maps that a press gives."""
    assert session.place is not None and session.table is not None
    first, second = session.place.parties(session.table.columns.to_win[0])
    return {"A": f"Drawn for {first}", "B": f"Drawn for {second}", "neutral": NEUTRAL}


def cards_of(session: MapSession, problem: Problem) -> dict[str, Card]:
    """The visitor's own drawing is among them once it is valid."""
    assert session.table is not None
    card = partial(Card, problem, session.table.columns.scored_on)
    cards = list(_drawn(session, session.press, card)) if session.press else []
    for key, (title, plan) in session.given_plans.items():
        note = FITTED * (key == "enacted" and session.own_plan in USED_IN_2022.values())
        cards.append(
            card(key, Mark(title, *GIVEN_MARKS[key]), plan, f"{plain(title)} is valid under these rules.", note=note)
        )
    if (plan := session.drawing.plan).all() and not find_faults(problem, plan):
        cards.append(card("drawn", Mark("Your map", "#d6409f", "star"), plan, "**Your map is valid.**"))
    return {each.key: each for each in cards}


def _drawn(session: MapSession, press: Press, card: Callable[..., Card]) -> Iterator[Card]:
    assert session.place is not None and session.table is not None
    columns, named = session.table.columns, titles(session)
    sample, parties = press.sample(columns.to_win[0]), session.place.parties(columns.to_win[0])
    first = plain(election_name(session, columns.to_win[0]))
    for party, name, hue, symbol in zip(PARTIES, parties, real_map.hues(parties), ("circle", "diamond"), strict=True):
        if result := press.result(party):
            words = f"{verdicts.outcome(result, plain(name), first if columns.shown else '')} {plain(result.note)}"
            if sample and not columns.also:
                words += verdicts.against_sample(result, sample.shares if party == "A" else 1 - sample.shares)
            yield card(party, Mark(named[party], real_map.COLOURS[hue], symbol), result.plan, words, result)
    if sample:
        middle, when = (
            int(np.sort(sample.seats)[sample.total // 2]),
            f" in {first}" * bool(columns.also or columns.shown),
        )
        words = f"**Drawn by lot,** without looking at the votes. Its result{when} is the middle one of the sample."
        note = "It keeps the same limit on borders as the gerrymanders."
        if session.rules.max_cut_edges is None:
            note = (
                "It may look the oddest, because the search tidies the gerrymanders' borders, and nothing tidies these."
            )
        note += " Shapes alone do not give a gerrymander away."
        yield card("neutral", Mark(NEUTRAL, ACCENT, "x"), sample.examples[middle][0], words, note=note)


def _facts(session: MapSession, card: Card) -> Iterator[str]:
    assert session.place is not None
    if (scored := card.scored) is None or scored.metrics is None:
        return
    yield " · ".join(results.against_limits(scored.metrics, session.rules))
    parties = session.place.parties(session.columns.to_win[0])
    if card.result and (share := card.result.narrowest_win):
        yield f"Its narrowest win for {parties[card.key == 'B']}: {results.winning_share(share)}"
    elif shares := [
        max(each.share, 1 - each.share) for each in scored.districts if each.winner and each.share is not None
    ]:
        yield f"The narrowest win by either party: {results.winning_share(float(min(shares)))}"
    for pair, won in card.seats.items():
        seats = ", ".join(map("{} {}".format, session.place.parties(pair), (won or {}).values()))
        yield f"Seats in {election}: {seats}" if (election := session.place.election(pair)) else f"Seats: {seats}"


def verdict(session: MapSession, card: Card, running: bool) -> None:
    if card.scored is None:
        st.warning(card.words)
    elif card.scored.valid:
        (st.success if card.result and card.result.status == "optimal" else st.info)(card.words)
    else:
        outcome = "so it cannot be scored" if card.scored.seats is None else "but it is scored as it stands"
        faults = bullets(card.scored.faults[::-1], 2)
        st.warning(f"**{plain(card.mark.name)} is not valid under these rules,** {outcome}.\n{faults}")
    if card.note:
        st.caption(card.note)
    st.markdown("  \n".join(map(plain, _facts(session, card))))
    if card.result and session.press and not is_settled(card.result) and not running:
        _search_longer(session.press, card.key)
    if card.key == "given":
        map_files.remove_button(session)


def _search_longer(press: Press, party: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if press.longer[party] < MOST_ATTEMPTS and st.button(
            "Search longer", f"longer-{party}", icon=":material/search:"
        ):
            press.search_longer(party)
            st.rerun()
        if searches := press.longer[party]:
            st.caption(f"This is the best of {searches + 1} searches.")


def details(session: MapSession, card: Card) -> None:
    if card.scored and card.scored.seats is not None:
        with st.container(horizontal=True, gap="xsmall"):
            _downloads(session, card)
    if card.result and card.result.updates:
        components.folded("How the search went", f"search-{card.key}", partial(_search, card.key, card.result))
    elif card.result:
        st.caption(results.provenance(card.result))


def _search(key: str, result: Result) -> None:
    convergence.plot(result.updates, len(result.updates), result.upper_bound, key, key=f"plot-{key}")
    st.caption(results.provenance(result))


def file_name(session: MapSession, title: str) -> str:
    assert session.place is not None
    return "-".join(re.findall(r"[^\W_]+", f"{session.place.title} {title}".lower()))[:90]


def _downloads(session: MapSession, card: Card) -> None:
    assert session.place is not None and session.table is not None and card.plan is not None and card.scored is not None
    place, question, plan, election = session.place, session.question, card.plan, session.table.columns.scored_on

    def geojson() -> str:
        ticket = shared_jobs().ask(map_tasks.geojson, (place, question, election, tuple(plan.tolist())))
        ticket.job.done.wait()
        if isinstance(ticket.outcome, GerryError):
            raise ticket.outcome
        return ticket.outcome

    def offer(label: str, write: Callable[[], str], ending: str, kind: str) -> None:
        name = file_name(session, card.mark.name) + ending
        sharing.download(label, write, name, kind, type="tertiary", width="content", key=card.key + ending)

    id_name = question.table.columns.id or "id"  # so that the command line can tell which ids these are
    offer("Plan (CSV)", lambda: write_table(question.problem(), plan, id_name), ".csv", "text/csv")
    offer("Table of districts", partial(write_districts, card.scored, session.parties), "-districts.csv", "text/csv")
    if place.outlines:
        offer("GeoJSON", geojson, ".geojson", "application/geo+json")
    if card.result:
        offer("Whole run", partial(write_run, card.result), "-run.json", "application/json")
