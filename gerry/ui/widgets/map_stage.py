"""The stage is the middle of the Real maps page: one large map with a switch between the views, or all side by side."""

from dataclasses import dataclass
from functools import cached_property, partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from gerry.model.problem import Problem
from gerry.model.rules import PARTIES
from gerry.plurals import count
from gerry.ui.session import jobs
from gerry.ui.session.controls import controlled
from gerry.ui.session.map_run import RunJob
from gerry.ui.session.maps import DRAWN, SIDE_BY_SIDE, VOTES, LoadedMap
from gerry.ui.session.notices import plain
from gerry.ui.widgets import columns, convergence, map_editor, map_titles, map_verdicts, places, real_map
from gerry.ui.widgets.map_cards import Card
from gerry.ui.widgets.map_titles import Title
from gerry.workers import map_tasks
from gerry.workers.shared_jobs import Ticket

# A map is as high as the window, less what stands above and below it.
LARGE_HEIGHT = "clamp(19rem, 100vh - 17.5rem, 74vh)"
SMALL_HEIGHT = "clamp(17rem, 100vh - 27rem, 60vh)"
LARGE_MAP = "map-large"  # the key of that component, whichever view it shows
LIVE_MAP_SECONDS = 1.0  # between redrawings of a search's best map, which is far more to send than its progress


@dataclass(frozen=True, kw_only=True)
class Stage:
    loaded: LoadedMap
    problem: Problem | None  # None if the rules do not make one on this map
    cards: dict[str, Card]
    awaited: RunJob | None  # the job that the run is waiting for
    ticket: Ticket | None  # the visitor's job in the pool, while the stage waits for one

    @property
    def running(self) -> bool:
        return self.awaited is not None

    @cached_property
    def titles(self) -> dict[str, Title]:
        """Of every plan, by view. While a run goes on, that includes the maps that it has yet to draw."""
        titles = map_titles.of_run(self.loaded) if self.running else {}
        return titles | {view: card.title for view, card in self.cards.items()}

    @cached_property
    def views(self) -> list[str]:
        """What the switch offers, in order."""
        views = [view for view in self.titles if view != DRAWN]
        if not views:
            views.append(VOTES)
        if len(self.titles) > 1:
            views.append(SIDE_BY_SIDE)
        if self.problem and self.loaded.map.outlines:
            views.append(DRAWN)
        return views

    @property
    def view(self) -> str:
        """The one on show."""
        return self.loaded.view if self.loaded.view in self.views else self.views[0]

    def show(self) -> None:
        """The stage is a Streamlit fragment, so that a switch of view redraws nothing else.

        It does not poll. In each view only the progress does, and the map of a search that is under way.
        """
        self.loaded.page_is_stale = False
        st.fragment(self._draw)()

    def _draw(self) -> None:
        if self.loaded.page_is_stale:
            st.rerun()
        view = self.view
        self._top_row(view)
        if view == SIDE_BY_SIDE:
            self._side_by_side()
        elif view == DRAWN and self.problem:
            map_editor.show(self.loaded, self.problem, self.cards, doing=self._doing_in_brief())
            self._wait_unseen()
        elif view == VOTES:
            self._votes()
            self._wait_unseen()
        else:
            self._one_plan(view)

    def _top_row(self, view: str) -> None:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="switch"):
            if len(self.views) > 1:
                titles = map_titles.FIXED | self.titles
                st.segmented_control(
                    "Map",
                    self.views,
                    format_func=lambda option: plain(titles[option].short),
                    required=True,
                    wrap=True,
                    label_visibility="collapsed",
                    **controlled("view", view, self._switch_to),
                )
            st.space("stretch")
            if view == DRAWN:
                map_editor.buttons(self.loaded, self.cards, running=self.running)
            columns.election_picker(self.loaded, disabled=self.running)

    def _switch_to(self, view: str) -> None:
        change_rest_of_page = (DRAWN, VOTES)
        if view in change_rest_of_page or self.view in change_rest_of_page:
            self.loaded.page_is_stale = True
        self.loaded.view = view

    def _picture_and_words(self) -> tuple[DeltaGenerator, DeltaGenerator]:
        """A container for each. They are side by side, unless the map has no shapes to picture."""
        stage = st.container(key="stage")
        if not self.loaded.map.outlines:
            return stage, stage
        picture, words = stage.columns([2, 1], gap="medium")
        return picture, words

    def _votes(self) -> None:
        picture, words = self._picture_and_words()
        with picture:
            title = map_titles.FIXED[VOTES].heading
            real_map.show(LARGE_MAP, self.loaded, plan=None, title=title, height=LARGE_HEIGHT)
        with words:
            places.summary(self.loaded)
            places.about(self.loaded)
            st.caption("Choose a US state under Place, or drop in a map of your own at the end of this page.")

    def _one_plan(self, view: str) -> None:
        card = self.cards.get(view)
        picture, words = self._picture_and_words()
        with picture:
            self._map(LARGE_MAP, view, LARGE_HEIGHT)
        with words, st.container(gap="xsmall"):
            with_plot = card is None or self._is_worked_on(view)
            jobs.watch(self.ticket, partial(self._progress, with_plot=with_plot))
            if card:
                map_verdicts.verdict(self.loaded, card, running=self.running)
                real_map.seats(LARGE_MAP, self.loaded, card.scored, with_table=True)
        places.summary(self.loaded)
        if card:
            map_verdicts.details(self.loaded, card)

    def _side_by_side(self) -> None:
        jobs.watch(self.ticket, partial(self._progress, with_plot=False))
        views = list(self.titles)
        across = 2 if len(views) in (2, 4) else 3  # so that no map is alone in its row
        for first in range(0, len(views), across):
            row = st.columns(across, gap="medium")
            for column, view in zip(row, views[first : first + across], strict=False):
                with column.container(gap="xsmall", key=f"card-{view}"):
                    self._small_plan(view)
        places.summary(self.loaded)

    def _small_plan(self, view: str) -> None:
        key = f"map-{view}"
        st.header(plain(self.titles[view].heading), anchor=False)
        self._map(key, view, SMALL_HEIGHT)
        card = self.cards.get(view)
        if card:
            real_map.seats(key, self.loaded, card.scored, with_table=False)
            map_verdicts.verdict(self.loaded, card, running=self.running)
            map_verdicts.details(self.loaded, card)

    def _is_worked_on(self, view: str) -> bool:
        return self.awaited is not None and self.awaited.view == view

    def _wait_unseen(self) -> None:
        """For a view with no progress bar, which must still be redrawn when the job ends."""
        jobs.watch(self.ticket, lambda: None)

    def _map(self, key: str, view: str, height: str) -> None:
        is_live = view in PARTIES and view not in self.cards and self._is_worked_on(view)
        draw = partial(self._draw_map, key, view, height)
        jobs.watch(self.ticket if is_live else None, draw, least_seconds=LIVE_MAP_SECONDS)

    def _draw_map(self, key: str, view: str, height: str) -> None:
        """The view's plan. Until it has one, the best that its search has found so far, or else the bare map."""
        title = self.titles[view].heading
        card = self.cards.get(view)
        if card:
            real_map.show(key, self.loaded, plan=card.numbers, title=title, height=height, scored=card.scored)
            return
        progress = self.ticket.job.progress if self.ticket and self._is_worked_on(view) else None
        plan_so_far = progress.plan if progress else None
        real_map.show(key, self.loaded, plan=plan_so_far, title=title, height=height)

    def _doing_in_brief(self) -> str:
        """A sentence that stays true until the job ends. Empty if no run is going on."""
        if self.awaited is None:
            return ""
        is_search = self.awaited.attempt is not None  # its words have no full stop, since its seats may follow them
        return f"{self.awaited.doing}." if is_search else self.awaited.doing

    def _progress(self, *, with_plot: bool) -> None:
        """The run's progress bar, and perhaps the live plot of a search."""
        if self.ticket is None or self.awaited is None:
            return
        jobs.show_progress(self.ticket, plain(_doing_now(self.ticket, self.awaited)))
        attempt = self.awaited.attempt
        job = self.ticket.job
        if with_plot and attempt is not None and self.ticket.key == self.awaited.key and job.progress:
            most_updates = map_tasks.updates_of(attempt)
            search_name = f"{self.awaited.view}{attempt}"
            convergence.plot(list(job.updates), most_updates, job.progress.upper_bound, search_name, height=260)


def _doing_now(ticket: Ticket, awaited: RunJob) -> str:
    """What the run is doing, and how far a search has got."""
    if ticket.key != awaited.key:
        return jobs.BEHIND_OTHER_JOB
    if awaited.attempt is None:
        return awaited.doing
    progress = ticket.job.progress
    if progress is None or progress.seats is None:
        return f"{awaited.doing}: no valid map yet."
    return f"{awaited.doing}: {count(progress.seats, 'seat')} so far."
