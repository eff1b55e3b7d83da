"""One visitor's work on the Real maps page: what is loaded, and what is pending.

Only a worker process reads or searches a map, so most of what a visitor asks for cannot be done at once. A control
*records a request*, and later reruns of the page *take the steps* that meet it. Until a request is met, and if it
fails, whatever is loaded stays as it is.

    MapSession
      pending: PendingMap          files that are still to be opened
      loaded: LoadedMap or None    the map on show, with its columns, rules and latest run
        pending: PendingChanges    requests about that map, which are dropped when another map replaces it

The session is in one of three states. Files may be pending in any of them.

    State    `pending.column_prompt`     `loaded`   The page shows
    empty    None                        None       only progress, until the visit's first map has been read
    asking   set                         either     only the question "Where are the votes?"
    loaded   None                        set        the map and its controls, whose widgets take the `LoadedMap`

At every rerun, `map_loading.advance` takes these steps in order. It skips a step that has no request, and it stops at
the first that has to wait for a worker or for the visitor. The request stays meanwhile, so the next rerun asks for the
same job again, until its answer is there. A step that fails leaves a notice and drops its request.

       Request                              Step
    1. `pending.source`                     Download it if it is a state, and read it. If its columns can be guessed,
                                            it becomes a new `LoadedMap`. If not, the session is asking. If it fails
                                            while the session is empty, Montréal is opened instead.
    2. `pending.column_prompt`              Wait for the visitor's answer, and read those columns. The map then becomes
                                            a new `LoadedMap`. If they cannot be used, the prompt stays.
    3. `pending.plan_source`                Read the plan, and take its settings, which may request step 4.
    4. `loaded.pending.columns`, or a new   Read the loaded map again, for new `loaded.data`.
       adjacency in `loaded.rules`
    5. `loaded.needs_constraints`           For "As a legislature would", set the constraints of the enacted plan, or
                                            else those of typical neutral maps.
    6. `loaded.pending.run`                 Make a `MapRun`. It comes last, so that its columns and rules are final.

When no step is waiting, the page is *ready*. Until then the run's button is disabled, and a press that gets in before
that goes with the map on show. Once it is ready, two kinds of longer work go on beside the map. First the run works
through its jobs (`map_run.py`). Then, if `loaded.pending.finish` holds a drawing, a worker finishes it
(`map_finish.py`). A run is on show only while its question, which is the columns and the rules, is the current one.

Requests for files are recorded by `map_opening.py`, which also makes each new `LoadedMap`. Requests about the loaded
map are recorded by `map_settings.py`, which also writes the page's address. Drawings and notices are kept outside this
session, by the `Visitor`, because every page carries them. `map_hand_ins.py` keeps the list of those that were handed
in. None of these modules imports Streamlit: `map_page.py` joins them to it, and to the workers.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

from gerry.files.drawings import Drawing
from gerry.files.maps.states import CHAMBERS, UsState
from gerry.model.metrics import rules_like
from gerry.model.rules import CONSTRAINTS, MAP, Rules, rules_on
from gerry.model.units import Units
from gerry.ui.session.finish_report import FinishReport
from gerry.ui.session.hand_in_marks import Marks
from gerry.ui.session.map_jobs import JobKey
from gerry.ui.session.map_run import MapRun
from gerry.workers.map_data import ColumnData, Columns, GivenPlan, MapWithDefaults, PackedMap, Question
from gerry.workers.map_sources import Source

# Every parameter that this page keeps in the address.
ADDRESS = (
    "place",
    *(rule.alias or name for name, rule in rules_on(MAP).items()),
    *Columns._fields,
    "typical",
    "run",
    "longer",
    "dropped",  # the kinds of file that the page held, with dots between them, so that a reload can say what it lost
)
DROPPED_PLAN = "plan"
DROPPED_HAND_INS = "hand-ins"

# The views that the middle of the page switches between, besides the maps of a run.
ENACTED = "enacted"  # the plan that came with the map
GIVEN = "given"  # a plan that the visitor dropped in
DRAWN = "drawn"  # the visitor's drawing, in the editor
SIDE_BY_SIDE = "all"
VOTES = "votes"  # the bare map, while there is no plan to show


class Visitor(Protocol):
    """The part of `VisitorState` that the steps use. That class cannot be named here, for it imports Streamlit."""

    drawings: dict[str, Drawing]  # by their fingerprints, the latest last
    notices: list[tuple[str, str]]  # each is "info" or "error", and a text

    @property
    def drawing(self) -> Drawing | None:
        """The latest on which anything is painted."""

    def keep(self, drawing: Drawing, reload: bool = True) -> None:
        """Store a drawing as the latest. With `reload`, the editor in the browser takes it up."""


@dataclass
class ColumnPrompt:
    """A map that has been read, but whose columns could not be guessed."""

    map: PackedMap
    answer: Columns | None = None  # from the visitor or the address, and not yet tried


@dataclass
class PendingMap:
    """Files that are still to be opened, and what is to be done when they are."""

    source: Source | None = None  # a map, or a table of votes for the map that is open
    fallback: Source | None = None  # to open if `source` fails: the place of the hand-ins that came with it
    column_prompt: ColumnPrompt | None = None
    plan_source: Source | None = None  # a plan, for whichever map is loaded after steps 1 and 2
    settings: dict[str, str] = field(default_factory=dict)  # from an address, for the new map to open with
    expected_drawing: Drawing | None = None  # from a link or a hand-in. The visitor is told if it is for another map
    failed_download: UsState | None = None  # not tried again until the visitor next chooses a place


@dataclass
class PendingChanges:
    """What has been asked of the loaded map, and is not done yet."""

    columns: Columns | None = None  # to read in place of the loaded ones
    run: dict[str, int] | None = None  # a run to start, given as the number of longer searches for each party
    finish: Drawing | None = None  # the drawing as it was when "Finish my map" was pressed


class ConstraintBasis(NamedTuple):
    """The settings that a legislature's constraints depend on."""

    districts: int | None
    adjacency: str
    county_column: str | None
    tolerance: float | None  # None unless the constraints come from neutral maps: an enacted plan does not vary with it


@dataclass
class LoadedMap:
    """The map on show, and the visitor's work on it. Opening a map makes a new one."""

    map: MapWithDefaults
    data: ColumnData  # under the columns and the adjacency that were read last
    rules: Rules
    pending: PendingChanges = field(default_factory=PendingChanges)

    as_legislature: bool = False  # "As a legislature would" is chosen. The constraints themselves are in `rules`
    constraints_set_for: ConstraintBasis | None = None  # None if they have yet to be worked out
    constraints_are_typical: bool = False  # they came from neutral maps

    given_plan: GivenPlan | None = None
    last_run: MapRun | None = None
    finish_report: FinishReport | None = None

    view: str | None = None  # that the visitor chose. None, or one that is not on offer, shows the first
    page_is_stale: bool = False  # asks for a rerun of the whole page, from the part round the map that reruns alone

    @property
    def units(self) -> Units:
        return self.data.units

    @property
    def chosen_columns(self) -> Columns:
        """What the controls show: the visitor's latest choice, which may not have been read yet."""
        return self.pending.columns or self.data.columns

    @property
    def question(self) -> Question:
        """What a run would answer now. It leaves out which election is on show, so that a run outlasts that choice."""
        columns = self.data.columns._replace(shown=None)
        return Question(replace(self.data, columns=columns), self.rules)

    @property
    def run(self) -> MapRun | None:
        """The last run, if it answers the question as it now stands."""
        if self.last_run and self.last_run.question == self.question:
            return self.last_run
        return None

    @property
    def parties(self) -> tuple[str, str]:
        """The parties' names in the election on show."""
        return self.map.parties(self.data.columns.scored_on)

    @property
    def parties_drawn_for(self) -> tuple[str, str]:
        """Their names in the first election that a seat must win."""
        return self.map.parties(self.data.columns.first_election)

    @property
    def election_label(self) -> str:
        """Of the election on show. It may be empty."""
        return self.map.election_label(self.data.columns.scored_on)

    @property
    def every_win_counts(self) -> bool:
        """Whether a seat needs only a majority, and in only one election."""
        return self.rules.win_share == Rules.win_share and not self.data.columns.also

    @property
    def chamber(self) -> str | None:
        """The state's chamber that has as many seats as the rules have districts."""
        for chamber in CHAMBERS:
            if self.map.state and self.map.state.seats(chamber) == self.rules.districts:
                return chamber
        return None

    @property
    def plan_column(self) -> str | None:
        """The column in which the map has a plan of its own with as many districts as the rules."""
        for column, districts in self.map.guess.plans.items():
            if districts == self.rules.districts:
                return column
        return None

    @property
    def enacted_constraints(self) -> dict[str, int] | None:
        """The tightest constraints that the map's own plan meets, if it is a legislature's."""
        column = self.plan_column
        if column is None or column not in self.map.guess.enacted:
            return None
        rules = rules_like(self.units, self.data.plans[column].value)
        return {name: limit for name, limit in rules.items() if name in CONSTRAINTS}

    @property
    def constraint_basis(self) -> ConstraintBasis:
        return ConstraintBasis(
            districts=self.rules.districts,
            adjacency=self.rules.adjacency,
            county_column=self.chosen_columns.counties,
            tolerance=self.rules.tolerance if self.constraints_are_typical else None,
        )

    @property
    def needs_constraints(self) -> bool:
        """Whether a legislature's constraints are wanted, and have not been set for the settings as they now are."""
        return self.as_legislature and self.constraints_set_for != self.constraint_basis


@dataclass
class MapSession:
    loaded: LoadedMap | None = None
    pending: PendingMap = field(default_factory=PendingMap)

    # These outlast any one map.
    latest_upload: MapWithDefaults | None = None  # stays on offer while another place is on show
    hand_ins: dict[str, Drawing] = field(default_factory=dict)  # as they arrived, by `Drawing.hand_in`
    hand_in_errors: list[str] = field(default_factory=list)  # on the files that were last left out of that list
    hand_in_marks: dict[Hashable, Marks] = field(default_factory=dict)  # by all that they depend on
    last_run_job: JobKey | None = None  # that a run asked for, so that it can be stopped if its run leaves the page
    drop_box_number: int = 0  # in the key of the box for files: Streamlit empties a box only when its key changes
