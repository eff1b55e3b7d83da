"""The maps that one press gives, side by side, each with its verdict, its measures and its downloads."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import streamlit as st

from gerry.errors import GerryError
from gerry.figures.charts import ACCENT, Mark
from gerry.files.exports import write_table
from gerry.files.runs import write_run
from gerry.model.metrics import Score, score
from gerry.model.problem import Problem
from gerry.model.rules import PARTIES
from gerry.model.validity import as_plan
from gerry.sampling import Ensemble
from gerry.search.result import Result
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import bullets, plain
from gerry.ui.widgets import components, convergence, evidence, map_files, measures, real_map, sharing
from gerry.ui.widgets.evidence import Marked
from gerry.wording import results, verdicts
from gerry.workers import map_tasks
from gerry.workers.shared_jobs import shared_jobs

HEIGHT = "clamp(17rem, 100vh - 25.5rem, 60vh)"
GIVEN_MARKS = {"enacted": ("#1f9d78", "square"), "given": ("#b8860b", "triangle-up")}


@dataclass(frozen=True, eq=False)
class Card:
    key: str
    mark: Mark  # its title, and its colour and symbol in the charts
    plan: np.ndarray | None
    words: str  # Markdown
    result: Result | None = None


def cards_of(session: MapSession, answered: bool) -> list[Card]:
    made, answers = [], session.answers if answered else {}
    sample = answers.get("neutral")
    for party, name, hue, symbol in zip(
        PARTIES, session.parties, real_map.hues(session.parties), ("circle", "diamond"), strict=True
    ):
        if isinstance(result := answers.get(party), Result):
            words = f"{verdicts.outcome(result, plain(name))} {plain(result.note)}"
            if isinstance(sample, Ensemble):
                words += verdicts.against_sample(result, sample.shares if party == "A" else 1 - sample.shares)
            made.append(
                Card(party, Mark(f"Drawn for {name}", real_map.COLOURS[hue], symbol), result.plan, words, result)
            )
    if isinstance(sample, Ensemble):
        middle = int(np.sort(sample.seats)[sample.total // 2])
        words = "**Drawn by lot,** without looking at the votes. Its result is the middle one in a sample of such maps."
        made.append(Card("neutral", Mark("A typical neutral map", ACCENT, "x"), sample.examples[middle][0], words))
    for key, (title, plan) in session.given_plans.items():
        made.append(Card(key, Mark(title, *GIVEN_MARKS[key]), plan, "**Valid** under these rules."))
    return made


def show(session: MapSession, problem: Problem, cards: list[Card]) -> None:
    marked, table, across = [], {}, 3 if len(cards) in (3, 5) else 2
    for number, card in enumerate(cards):
        if number % across == 0:
            columns = st.columns(across, gap="medium")
        with columns[number % across].container(gap="xsmall", key=f"card-{card.key}"):
            if mark := _card(session, problem, card):
                marked.append(mark)
                table[card.mark.name] = list(results.metrics(mark.scored.metrics or {}, False, session.parties))
            if card.key == "given":
                map_files.remove_button(session)
    if problem.rules.win_share > 0.5:
        st.caption("The Seats bars, and all that follows, count every win, however narrow.")
    if not session.given_plans:
        st.caption("To compare a real plan too, drop in its CSV of id and district at the end of this page.")
    if not marked:
        return
    if isinstance(sample := session.answers.get("neutral"), Ensemble):
        evidence.ensemble(sample, marked, session.parties[0])
    evidence.swing(marked, session.parties)
    st.header("The measures", anchor=False)
    measures.table(table)
    st.caption(
        "No one measure settles it. Mean-median and partisan bias ask what would happen in a tied election, so a map "
        "of very narrow wins can seem to lean against the party that it was drawn for."
    )


def _card(session: MapSession, problem: Problem, card: Card) -> Marked | None:
    st.header(plain(card.mark.name), anchor=False)
    if card.plan is None:
        st.warning(card.words)
        return None
    scored = score(problem, card.plan)
    real_map.show(f"map-{card.key}", session, as_plan(problem, card.plan), card.mark.name, HEIGHT, scored)
    if scored.valid:
        (st.success if card.result and card.result.status == "optimal" else st.info)(card.words)
    else:
        faults(scored)
    if scored.seats is None:
        return None
    with st.container(horizontal=True):
        _downloads(session, problem, card)
    if card.result and card.result.updates:
        components.folded("How the search went", f"search-{card.key}", partial(_search, card.key, card.result))
    elif card.result:
        st.caption(results.provenance(card.result))
    return Marked(card.mark, scored)


def faults(scored: Score) -> None:
    outcome = "so it cannot be scored" if scored.seats is None else "but it is scored as it stands"
    st.warning(f"**Not valid under these rules,** {outcome}.\n{bullets(scored.faults[::-1], 3)}")


def _search(key: str, result: Result) -> None:
    convergence.plot(result.updates, len(result.updates), result.upper_bound, key, key=f"plot-{key}")
    st.caption(results.provenance(result))


def _downloads(session: MapSession, problem: Problem, card: Card) -> None:
    assert session.place is not None and card.plan is not None
    arguments = session.place, session.question, tuple(card.plan.tolist())

    def geojson() -> str:
        ticket = shared_jobs().ask(map_tasks.geojson, arguments)
        ticket.job.done.wait()
        if isinstance(ticket.outcome, GerryError):
            raise ticket.outcome
        return ticket.outcome

    def offer(label: str, write: Callable[[], str], ending: str, kind: str) -> None:
        name = "-".join(re.findall(r"[^\W_]+", card.mark.name.lower()))[:60] + ending
        sharing.download(label, write, name, kind, type="tertiary", width="content", key=card.key + ending)

    id_name = session.question.table.columns.id or "id"  # so that the command line can tell which ids these are
    offer("Plan (CSV)", partial(write_table, problem, card.plan, id_name), ".csv", "text/csv")
    if session.place.outlines:
        offer("GeoJSON", geojson, ".geojson", "application/geo+json")
    if card.result:
        offer("Whole run", partial(write_run, card.result), "-run.json", "application/json")
