"""The middle of the Real maps page: one large map with a switch between the plans, or all of them side by side."""

from dataclasses import dataclass
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gerry.model.rules import PARTIES
from gerry.plurals import count
from gerry.ui.session import jobs
from gerry.ui.session.controls import tied
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import plain
from gerry.ui.widgets import columns, convergence, map_cards, places, real_map
from gerry.ui.widgets.map_cards import Card
from gerry.workers import map_tasks
from gerry.workers.shared_jobs import Ticket

LARGE, SMALL = "clamp(19rem, 100vh - 17.5rem, 74vh)", "clamp(17rem, 100vh - 27rem, 60vh)"
SHORT_TITLES = {"neutral": "Neutral", "given": "Your plan", "all": "Side by side"}


def split(session: MapSession) -> list[DeltaGenerator]:
    """The places for the picture, and for the words beside it."""
    stage = st.container(key="stage")
    return stage.columns([2, 1], gap="medium") if session.place and session.place.outlines else [stage, stage]


@dataclass(frozen=True)
class Stage:
    """It is a fragment, so that a switch between the maps, or a run's progress, redraws nothing else."""

    session: MapSession
    cards: dict[str, Card]
    step: str | None  # the map that is being worked on
    ticket: Ticket | None

    def show(self) -> None:
        self.session.outdated = False
        jobs.watch(self.ticket, self._draw)

    def _draw(self) -> None:
        session = self.session
        if session.outdated:
            st.rerun()
        titles = (map_cards.titles(session) if self.step else {}) | {
            key: card.mark.name for key, card in self.cards.items()
        }
        views = [*titles, *["all"] * (len(titles) > 1)]
        view = session.view if session.view in views else views[0]
        with st.container(key="switch"):
            left, right = st.columns([2, 1], gap="medium", vertical_alignment="center")
        if len(views) > 1:
            control = tied("view", view, partial(setattr, session, "view"))
            short = {key: plain(SHORT_TITLES.get(key) or titles[key]) for key in views}
            left.segmented_control(
                "Map", views, format_func=short.__getitem__, required=True, label_visibility="collapsed", **control
            )
        else:
            left.header(plain(titles[view]), anchor=False)
        with right:
            columns.election(session, disabled=self.step is not None)
        if view == "all":
            self._side_by_side(titles)
        else:
            self._large(view, titles[view])

    def _large(self, key: str, title: str) -> None:
        left, right = split(self.session)
        card = self.cards.get(key)
        with left:
            self._map("map-large", key, title, LARGE)
            places.summary(self.session)
            if card:
                map_cards.details(self.session, card)
        with right, st.container(gap="xsmall"):
            with st.container():
                self._progress(plot=card is None or key == self.step)
            if card:
                map_cards.verdict(self.session, card, running=self.step is not None)
                real_map.seats("map-large", self.session, card.scored, table=True)

    def _side_by_side(self, titles: dict[str, str]) -> None:
        with st.container():
            self._progress(plot=False)
        across = 3 if len(titles) in (3, 5, 6) else 2
        for number, (key, title) in enumerate(titles.items()):
            if number % across == 0:
                row = st.columns(across, gap="medium")
            with row[number % across].container(gap="xsmall", key=f"card-{key}"):
                st.header(plain(title), anchor=False)
                self._map(f"map-{key}", key, title, SMALL)
                if card := self.cards.get(key):
                    real_map.seats(f"map-{key}", self.session, card.scored, table=False)
                    map_cards.verdict(self.session, card, running=self.step is not None)
                    map_cards.details(self.session, card)
        places.summary(self.session)

    def _map(self, name: str, key: str, title: str, height: str) -> None:
        if card := self.cards.get(key):
            real_map.show(name, self.session, card.numbers, title, height, card.scored)
            return
        now = self.ticket.job.progress if self.ticket and key == self.step else None
        real_map.show(name, self.session, now.plan if now else None, title, height)

    def _progress(self, plot: bool) -> None:
        if self.ticket is None or self.step is None:
            return
        job = self.ticket.job
        if self.step not in PARTIES or job.function is not map_tasks.draw:
            jobs.show_progress(
                self.ticket, f"Drawing {map_tasks.SAMPLE_SIZE:,} neutral maps, without looking at the votes."
            )
            return
        now, (*_, attempt) = job.progress, job.arguments
        doing = plain(
            map_cards.titles(self.session)[self.step].replace("Drawn", "Searching again" if attempt else "Drawing", 1)
        )
        found = f"{count(now.seats, 'seat')} so far" if now and now.seats is not None else "no valid map yet"
        jobs.show_progress(self.ticket, f"{doing}: {found}.")
        if now and plot:
            convergence.plot(
                list(job.updates), map_tasks.updates_of(attempt), now.upper_bound, f"{self.step}{attempt}", height=260
            )
