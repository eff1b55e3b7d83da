"""A card is one plan that the Real maps page can show, with its title, its scores and the words that go with it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gerry.figures.charts import ACCENT, Mark
from gerry.files.drawings import Drawing
from gerry.model.metrics import Score, score
from gerry.model.plans import as_plan
from gerry.model.problem import Problem
from gerry.model.rules import PARTIES, constraints_on
from gerry.model.validity import find_faults
from gerry.sampling import Ensemble
from gerry.search.result import Result
from gerry.ui.session.map_run import NEUTRAL, MapRun
from gerry.ui.session.maps import DRAWN, ENACTED, GIVEN, LoadedMap
from gerry.ui.session.notices import plain
from gerry.ui.widgets import map_titles, real_map
from gerry.ui.widgets.map_titles import Title
from gerry.wording import verdicts
from gerry.workers.map_data import USED_IN_2022, Pair
from gerry.workers.map_tasks import upper_median

# How each view's plan is marked in the charts. The gerrymanders have their parties' colours.
SYMBOLS = {"A": "circle", "B": "diamond", NEUTRAL: "x", ENACTED: "square", GIVEN: "triangle-up", DRAWN: "star"}
COLOURS = {NEUTRAL: ACCENT, ENACTED: "#1f9d78", GIVEN: "#b8860b", DRAWN: "#d6409f"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Card:
    loaded: LoadedMap
    problem: Problem  # with every election that has been read
    view: str
    title: Title
    plan: np.ndarray | None  # with each district under its own name; None if a search found no plan
    verdict: str  # Markdown, shown unless the plan has faults
    note: str = ""
    result: Result | None = None  # of the search, if the engine drew it

    @cached_property
    def mark(self) -> Mark:
        if self.view in PARTIES:
            hue = real_map.hues(self.loaded.parties_drawn_for)[PARTIES.index(self.view)]
            colour = real_map.COLOURS[hue]
        else:
            colour = COLOURS[self.view]
        return Mark(self.title.heading, colour, SYMBOLS[self.view])

    @cached_property
    def numbers(self) -> np.ndarray | None:
        """The plan with a number for each district."""
        return None if self.plan is None else as_plan(self.problem, self.plan)

    @cached_property
    def scored(self) -> Score | None:
        """In the election on show."""
        return None if self.plan is None else self._score(self.loaded.data.columns.scored_on)

    @cached_property
    def seats_by_election(self) -> dict[Pair, dict[str, int]]:
        """Each party's seats in each election. They are empty if the plan cannot be scored."""
        shown = self.loaded.data.columns.scored_on
        seats = {}
        for election in self.loaded.units.elections:
            scored = self.scored if election == shown else self._score(election)
            seats[election] = scored.seats if scored and scored.seats else {}
        return seats

    def _score(self, election: Pair) -> Score:
        position = list(self.loaded.units.elections).index(election)
        return score(self.problem, self.plan, election=position)


def cards_of(loaded: LoadedMap, problem: Problem, drawing: Drawing) -> dict[str, Card]:
    """By view: the run's maps, the map's own plan, the visitor's given plan, and their drawing once it is valid."""
    cards = _run_cards(loaded, problem, loaded.run) if loaded.run else []

    column = loaded.plan_column
    if column:
        title = map_titles.of_plan_column(loaded, column)
        is_fitted = column in USED_IN_2022.values()
        note = "It was drawn on census blocks, and is here fitted to whole precincts." if is_fitted else ""
        cards.append(_file_card(loaded, problem, ENACTED, title, loaded.data.plans[column].labels, note))

    if loaded.given_plan:
        title = map_titles.of_given_plan(loaded.given_plan)
        cards.append(_file_card(loaded, problem, GIVEN, title, loaded.given_plan.plan))

    plan = drawing.plan
    if plan.all() and not find_faults(problem, plan):
        title = map_titles.FIXED[DRAWN]
        verdict = "**Your map is valid.**"
        cards.append(Card(loaded=loaded, problem=problem, view=DRAWN, title=title, plan=plan, verdict=verdict))
    return {card.view: card for card in cards}


def _file_card(loaded: LoadedMap, problem: Problem, view: str, title: Title, plan: np.ndarray, note: str = "") -> Card:
    verdict = f"{plain(title.heading)} is valid under these rules."
    return Card(loaded=loaded, problem=problem, view=view, title=title, plan=plan, verdict=verdict, note=note)


def _run_cards(loaded: LoadedMap, problem: Problem, run: MapRun) -> list[Card]:
    """As many as the run has drawn so far."""
    sample = run.sample(loaded.data.columns.first_election)
    cards = []
    for party in PARTIES:
        result = run.result(party)
        if result:
            cards.append(_gerrymander_card(loaded, problem, party, result, sample))
    if sample:
        cards.append(_neutral_card(loaded, problem, sample))
    return cards


def _gerrymander_card(loaded: LoadedMap, problem: Problem, party: str, result: Result, sample: Ensemble | None) -> Card:
    columns = loaded.data.columns
    party_name = plain(loaded.parties_drawn_for[PARTIES.index(party)])
    # The election that it was drawn for needs naming only when another is on show.
    election_name = plain(loaded.map.election_name(columns.first_election)) if columns.shown else ""
    verdict = f"{verdicts.outcome(result, party_name, election_name)} {plain(result.note)}"
    if sample and not columns.also:  # the sample knows only one election
        party_shares = sample.shares if party == "A" else 1 - sample.shares
        verdict += verdicts.against_sample(result, party_shares)
    return Card(
        loaded=loaded,
        problem=problem,
        view=party,
        title=map_titles.of_run(loaded)[party],
        plan=result.plan,
        verdict=verdict,
        result=result,
    )


def _neutral_card(loaded: LoadedMap, problem: Problem, sample: Ensemble) -> Card:
    columns = loaded.data.columns
    its_result = "Its result"
    if columns.also or columns.shown:
        its_result += f" in {plain(loaded.map.election_name(columns.first_election))}"

    every_limit_is_set = constraints_on(loaded.units).keys() <= loaded.rules.constraints.keys()
    if every_limit_is_set:
        note = "It keeps the same limit on borders as the gerrymanders."
    else:
        note = "It may look the oddest, because the search tidies the gerrymanders' borders, and nothing tidies these."
    return Card(
        loaded=loaded,
        problem=problem,
        view=NEUTRAL,
        title=map_titles.FIXED[NEUTRAL],
        plan=sample.examples[upper_median(sample.seats)][0],
        verdict=f"**Drawn by lot,** without looking at the votes. {its_result} is the middle one of the sample.",
        note=f"{note} Shapes alone do not give a gerrymander away.",
    )
