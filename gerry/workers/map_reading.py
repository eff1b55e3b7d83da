"""The tasks that fetch and read the Real maps page's files. Those that draw maps are in `map_tasks.py`."""

import contextlib
import gzip
import json
import math
import pickle
import threading
import zlib
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gerry.errors import GerryError
from gerry.files.exports import NAMES
from gerry.files.maps import counties, downloads
from gerry.files.maps.columns import id_columns, texts
from gerry.files.maps.groups import groups
from gerry.files.maps.guessing import Guess, guess
from gerry.files.maps.mapfile import MapFile
from gerry.files.maps.montreal import montreal
from gerry.files.maps.plan_files import read_any_plan
from gerry.files.maps.plans import read_assignment
from gerry.files.maps.reading import read_map
from gerry.files.maps.states import UsState, state_of
from gerry.files.runs import read_run
from gerry.files.sniffing import kind
from gerry.model.problem import Problem
from gerry.model.rules import MAP, RULES, Rules
from gerry.model.units import Units
from gerry.plurals import count, listed
from gerry.workers.map_data import USED_IN_2022, ColumnData, Columns, GivenPlan, MapWithDefaults, PackedMap
from gerry.workers.map_sources import Source, is_table
from gerry.workers.reporter import REPORT_SECONDS, Reporter
from gerry.workers.threads import on_thread

MONTREAL_RULES = Rules(districts=7, tolerance=0.05)
MONTREAL_POPULATION = "total"  # all the votes cast, since the file counts no people

SAVED_DISTRICT_COLUMNS = {"district", "population", "A", "B", "winner"}  # of the GeoJSON that gerry writes
LEAST_COVERED = 0.9  # the share of a map's units that a state's plan must pass, to be a plan of that map

# For the rules that a map opens with.
MOST_DEVIATION = 10  # per cent from an equal population. A plan that is further out suggests no rules
LEAST_TOLERANCE = 1  # per cent
MOST_GUESSED_DISTRICTS = 8  # few enough to tell apart at a glance
LEAST_UNITS_PER_DISTRICT = 8  # so that there is some choice in how to draw each

MOST_DOWNLOADS = 4  # at once, because each holds its file in the server's memory until it has been checked
_download_turns = threading.Semaphore(MOST_DOWNLOADS)


@on_thread
def download(reporter: Reporter, state: UsState) -> bool:
    """Fetch the state's missing files. It returns True because None, to the page, means that a job is still running."""
    while not _download_turns.acquire(timeout=REPORT_SECONDS):
        reporter.fraction(0.0)  # a chance to stop
    try:
        failures = downloads.download(
            state,
            progress=lambda fraction, _: reporter.fraction(fraction or 0.0),
            with_advice=False,  # a visitor cannot reach the server's folders, and the page has advice of its own
        )
    finally:
        _download_turns.release()
    if failures:
        raise GerryError(failures[0])
    return True


def open_map(reporter: Reporter, source: Source, join_to: PackedMap | None = None) -> PackedMap:
    """Read a map. The result is a `MapWithDefaults` if the columns can be guessed.

    If `source` is only a table of votes, `join_to` is the map that the votes are for.
    """
    reporter.fraction(0.1)
    named = _read(source, join_to)
    reporter.fraction(0.6)
    mapfile = named.mapfile
    if set(mapfile.table) - set(NAMES) == SAVED_DISTRICT_COLUMNS:
        raise GerryError("This holds only the outlines of saved districts. To open that plan again, use its CSV.")

    is_built_in = source.content is None
    guessed = guess(mapfile)
    if is_built_in:
        guessed = replace(guessed, population=MONTREAL_POPULATION)
    state = state_of(mapfile.ids(mapfile.id_column))
    if state:
        added = _add_plans_of_2022(mapfile, state)
        guessed = replace(guessed, plans=added | guessed.plans, enacted=(*added, *guessed.enacted))

    packed = _pack(named, source.address, guessed, state)
    if packed.doubt:
        return packed
    a, b = guessed.elections[0].columns
    opened = _with_defaults(packed, mapfile, Columns(population=guessed.population, a=a, b=b, id=guessed.id))
    return replace(opened, default_rules=MONTREAL_RULES) if is_built_in else opened


class _NamedMapFile(NamedTuple):
    mapfile: MapFile
    key: str
    name: str


def _read(source: Source, join_to: PackedMap | None) -> _NamedMapFile:
    """The map, with any table of votes joined on."""
    if source.content is None:
        return _NamedMapFile(montreal(), source.key, source.name)
    if not isinstance(source.content, dict):
        return _NamedMapFile(read_map(source.content), source.key, source.name)

    files = source.content
    tables = [name for name, content in files.items() if is_table(name, content, alone=len(files) == 1)]
    if len(tables) > 1:
        raise GerryError(f"It came with several tables: {listed(tables)}. Put all the votes in one.")
    votes = files[tables[0]] if tables else None
    map_files = {name: content for name, content in files.items() if name not in tables}
    if not map_files and join_to is not None:
        mapfile = unpack(join_to)
        mapfile.join(votes)
        return _NamedMapFile(mapfile, f"{join_to.key}+{source.key}", join_to.name)
    # A table with no map to join is read as a map, so that the reader can say what it lacks.
    return _NamedMapFile(read_map(map_files or files, votes), source.key, source.name)


def _add_plans_of_2022(mapfile: MapFile, state: UsState) -> dict[str, int]:
    """Give the map a column for each plan that has been downloaded. Returns each column's number of districts."""
    added = {}
    for chamber, column in USED_IN_2022.items():
        with contextlib.suppress(GerryError):  # the plan is for another map of the state, such as one of its counties
            path = downloads.plan_path(state, chamber)
            if path is None:
                continue
            plan = read_assignment(path.read_bytes(), mapfile.ids(mapfile.id_column))
            if np.mean(plan.value > 0) > LEAST_COVERED:
                districts = [plan.names.get(number) for number in plan.value.tolist()]
                mapfile.table = mapfile.table.assign(**{column: districts})
                added[column] = len(plan.names)
    return added


def _pack(named: _NamedMapFile, address: str, guessed: Guess, state: UsState | None) -> PackedMap:
    from gerry.files.maps.outlines import outlines  # loads shapely, which the server has no need of

    mapfile = named.mapfile
    shapes = outlines(mapfile)
    return PackedMap(
        key=named.key,
        address=address,
        name=named.name,
        packed=zlib.compress(pickle.dumps(mapfile), level=zlib.Z_BEST_SPEED),
        outlines=_for_browser(shapes) if shapes else None,
        guess=guessed,
        id_columns=tuple(name for name in id_columns(mapfile.table) if name not in guessed.plans),
        county_columns=counties.candidates(mapfile.table),
        state=state,
    )


def unpack(packed: PackedMap) -> MapFile:
    return pickle.loads(zlib.decompress(packed.packed))


def _for_browser(content: Any) -> bytes:
    """Compressed JSON. It has no time stamp, so equal content gives equal bytes."""
    text = json.dumps(content, separators=(",", ":"))
    return gzip.compress(text.encode(), compresslevel=6, mtime=0)


def open_with_columns(reporter: Reporter, packed: PackedMap, columns: Columns) -> MapWithDefaults:
    """Finish opening a map whose columns could not be guessed, with those that the visitor chose."""
    return _with_defaults(packed, unpack(packed), columns)


def _with_defaults(packed: PackedMap, mapfile: MapFile, columns: Columns) -> MapWithDefaults:
    data = _column_data(packed, mapfile, columns, adjacency="rook")
    return MapWithDefaults(**vars(packed), default_data=data, default_rules=_default_rules(packed, data))


def _default_rules(packed: PackedMap, data: ColumnData) -> Rules:
    """A state's own rules; or else those that the file's enacted plan meets; or else some that could work."""
    people = data.units.population
    state = packed.state
    if state and state.seats(state.first_chamber) < len(people):
        return state.rules(state.first_chamber)

    for column in packed.guess.enacted:
        rules = _rules_met_by(data.plans[column].value, people)
        if rules:
            return rules

    most_districts = min(MOST_GUESSED_DISTRICTS, len(people) // LEAST_UNITS_PER_DISTRICT)
    for districts in range(most_districts, 1, -1):
        rules = Rules(districts=districts)
        if not Problem.of(data.units, rules).obstacle():
            return rules
    return Rules(districts=1)


def _rules_met_by(plan: np.ndarray, people: np.ndarray) -> Rules | None:
    """None if the plan's districts are far from equal, or are more than the page allows."""
    districts = int(plan.max())
    populations = np.bincount(plan, weights=people)[1:]
    deviation = 100 * np.abs(populations * districts / people.sum() - 1).max()
    most_districts = max(RULES["districts"].span or ())
    if deviation <= MOST_DEVIATION and districts <= most_districts:
        rounded_up = math.ceil(2 * deviation) / 2  # to half a per cent, which is the step of the page's box
        return Rules(districts=districts, tolerance=max(LEAST_TOLERANCE, rounded_up) / 100)
    return None


def read_columns(reporter: Reporter, packed: PackedMap, columns: Columns, adjacency: str) -> ColumnData:
    """Read an open map again, with other columns or another adjacency."""
    return _column_data(packed, unpack(packed), columns, adjacency)


def _column_data(packed: PackedMap, mapfile: MapFile, columns: Columns, adjacency: str) -> ColumnData:
    elections = (*columns.to_win, columns.scored_on)
    units = mapfile.units(columns.population, elections, columns.id, adjacency, columns.counties)
    name_column = packed.guess.name
    for_viewer = {
        "ids": units.ids,
        "names": texts(mapfile.table[name_column]) if name_column else None,
        "people": units.population.round(4).tolist(),
        "votes": units.elections[columns.scored_on].tolist(),
        "counties": units.counties.of_unit.tolist() if units.counties else None,
    }
    possible_ids = mapfile.table[list(id_columns(mapfile.table))]  # a plan's file may go by any of them
    return ColumnData(
        map_key=packed.key,
        columns=columns,
        adjacency=adjacency,
        units=replace(units, shapes=None, table=possible_ids),
        plans={column: mapfile.plan(column) for column in packed.guess.plans},
        for_viewer=_for_browser(for_viewer),
        for_editor=_for_browser(_editor_data(mapfile, units, columns)),
    )


def _editor_data(mapfile: MapFile, units: Units, columns: Columns) -> dict[str, Any]:
    population_groups = groups(mapfile.numbers, columns.population)
    counts = {}
    for group in population_groups:
        for column in (group.part, group.whole):
            counts[column] = mapfile.numbers[column].round(1).tolist()
    return {"edges": units.edges.ravel().tolist(), "groups": population_groups, "counts": counts}


def open_plan(reporter: Reporter, source: Source, data: ColumnData) -> GivenPlan:
    """Read a plan that was dropped in for the map of `data`."""
    files = source.uploaded_files
    if len(files) > 1:
        raise GerryError(f"It came with {count(len(files) - 1, 'other table')}. Drop in one plan at a time.")
    content = files[source.name]
    run = read_run(content) if kind(content) == "map run" else None
    assignment = read_any_plan(run or content, data.units)

    if run is None or run.problem.source is None:
        rules = {"districts": len(assignment.names)}
        return GivenPlan(source.name, assignment.labels, assignment.notes, rules=rules, columns=None)
    columns = _columns_of_run(run.problem.source, id_column=data.columns.id)
    return GivenPlan(source.name, assignment.value, assignment.notes, rules=run.problem.rules.on(MAP), columns=columns)


def _columns_of_run(units: Units, id_column: str | None) -> Columns:
    """The columns that a saved run was drawn with."""
    county_column = units.counties.column if units.counties else None
    if county_column and county_column.lower() == counties.COLUMN:
        county_column = None  # the usual column is found without being named
    (a, b), *also = units.elections
    return Columns(units.population_column, a=a, b=b, id=id_column, counties=county_column, also=tuple(also))
