"""The middle of the Real maps page: one large map with a switch between the plans, or all of them side by side."""

import re
from dataclasses import dataclass
from functools import cached_property

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gerry.model.problem import Problem
from gerry.model.rules import PARTIES
from gerry.plurals import count
from gerry.ui.session import jobs
from gerry.ui.session.controls import controlled
from gerry.ui.session.maps import MapSession
from gerry.ui.session.notices import plain
from gerry.ui.widgets import columns, convergence, map_cards, map_editor, places, real_map
from gerry.ui.widgets.map_cards import Card
from gerry.workers import map_tasks
from gerry.workers.shared_jobs import Ticket

LARGE, SMALL = "clamp(19rem, 100vh - 17.5rem, 74vh)", "clamp(17rem, 100vh - 27rem, 60vh)"
SHORT_TITLES = {
    "neutral": "Neutral",
    "given": "Your plan",
    "all": "Side by side",
    "votes": "The votes",
    "drawn": "Draw your own map",
}


def _short(key: str, title: str) -> str:
    """
    >>> _short("A", "Drawn for Joly"), _short("enacted", "The plan used in 2022"), _short("enacted", "The plan in CD")
    ('For Joly', 'Used in 2022', 'Plan in CD')
    """
    words = SHORT_TITLES.get(key) or re.sub("^(Drawn|The plan(?= used)|The) ", "", title)
    return words[0].upper() + words[1:]


def split(session: MapSession) -> list[DeltaGenerator]:
    """The places for the picture, and for the words beside it."""
    stage = st.container(key="stage")
    return stage.columns([2, 1], gap="medium") if session.place and session.place.outlines else [stage, stage]


@dataclass(frozen=True)
class Stage:
    session: MapSession
    problem: Problem | None
    cards: dict[str, Card]
    step: str | None  # the map that is being worked on
    ticket: Ticket | None

    @cached_property
    def titles(self) -> dict[str, str]:
        titles = map_cards.titles(self.session) if self.step else {}
        return titles | {key: card.mark.name for key, card in self.cards.items()}

    @cached_property
    def views(self) -> list[str]:
        plans = [key for key in self.titles if key != "drawn"]
        can_draw = bool(self.problem and self.session.place and self.session.place.outlines)
        return [*(plans or ["votes"]), *["all"] * (len(self.titles) > 1), *["drawn"] * can_draw]

    @property
    def view(self) -> str:
        return self.session.view if self.session.view in self.views else self.views[0]

    def show(self) -> None:
        """It is a fragment, so that a switch between the maps, or a run's progress, redraws nothing else."""
        self.session.outdated = False
        jobs.watch(self.ticket, self._draw)

    def _switch(self, view: str) -> None:
        self.session.outdated |= bool({view, self.view} & {"drawn", "votes"})
        self.session.view = view

    def _draw(self) -> None:
        session, view = self.session, self.view
        if session.outdated:
            st.rerun()
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="switch"):
            if len(self.views) > 1:
                short = {key: plain(_short(key, self.titles.get(key, ""))) for key in self.views}
                control = controlled("view", view, self._switch)
                control |= {"required": True, "wrap": True, "label_visibility": "collapsed"}
                st.segmented_control("Map", self.views, format_func=short.__getitem__, **control)
            st.space("stretch")
            if view == "drawn":
                map_editor.buttons(session, self.cards, running=self.step is not None)
            columns.election(session, disabled=self.step is not None)
        if view == "all":
            self._side_by_side(self.titles)
        elif view == "drawn" and self.problem:
            map_editor.show(session, self.problem, self.cards, self._doing())
        elif view == "votes":
            left, right = split(session)
            with left:
                real_map.show("map-large", session, None, "The votes", LARGE)
            with right:
                places.summary(session)
                places.about(session)
                st.caption("Choose a US state under Place, or drop in a map of your own at the end of this page.")
        else:
            self._large(view, self.titles[view])

    def _large(self, key: str, title: str) -> None:
        left, right = split(self.session)
        card = self.cards.get(key)
        with left:
            self._map("map-large", key, title, LARGE)
        with right, st.container(gap="xsmall"):
            with st.container():
                self._progress(plot=card is None or key == self.step)
            if card:
                map_cards.verdict(self.session, card, running=self.step is not None)
                real_map.seats("map-large", self.session, card.scored, table=True)
        places.summary(self.session)
        if card:
            map_cards.details(self.session, card)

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

    def _doing(self) -> str:
        if self.ticket is None or self.step is None:
            return ""
        if (job := self.ticket.job).function not in (map_tasks.draw, map_tasks.neutral):
            return "Waiting for your other calculation to finish."
        if self.step not in PARTIES:
            return f"Drawing {map_tasks.SAMPLE_SIZE:,} neutral maps, without looking at the votes."
        doing = self.titles[self.step].replace("Drawn", "Searching again" if job.arguments[-1] else "Drawing", 1)
        seats = job.progress.seats if job.progress else None
        return f"{doing}: no valid map yet." if seats is None else f"{doing}: {count(seats, 'seat')} so far."

    def _progress(self, plot: bool) -> None:
        if self.ticket is None or self.step is None:
            return
        jobs.show_progress(self.ticket, plain(self._doing()))
        if plot and (job := self.ticket.job).function is map_tasks.draw and job.progress:
            length, run = map_tasks.updates_of(job.arguments[-1]), f"{self.step}{job.arguments[-1]}"
            convergence.plot(list(job.updates), length, job.progress.upper_bound, run, height=260)
