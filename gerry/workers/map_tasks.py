"""The tasks of the Real maps page."""

import contextlib
import gzip
import json
import pickle
import zlib
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gerry import limits
from gerry.errors import GerryError
from gerry.exact.layers import can_list
from gerry.files.drawings import Drawing
from gerry.files.exports import NAMES, write_geojson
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
from gerry.ising.repair import repair
from gerry.model.problem import Problem
from gerry.model.rules import LARGEST_LIMIT, MAP, Rules
from gerry.plurals import count, listed
from gerry.sampling import Ensemble, sample_plans
from gerry.search.result import Result, combine
from gerry.solving import solve
from gerry.workers.places import (
    USED_IN_2022,
    Added,
    Columns,
    OpenMap,
    Pair,
    Place,
    Question,
    Source,
    Table,
    first_rules,
    is_table,
)
from gerry.workers.reporter import Reporter
from gerry.workers.tasks import PATIENT_WORK

UPDATES = 35
MONTREAL_RULES = Rules(districts=7, tolerance=0.05)
SAMPLE_SIZE, TYPICAL_SAMPLE = 2_000, 200
FIRST_EFFORT = 1_000_000  # moves in each update of a first search on a large map, which a class waits for
QUICK_UNITS = 1_000  # a map this small goes on past the bound, so that there is a search to watch


def _for_browser(content: Any) -> bytes:
    return gzip.compress(json.dumps(content, separators=(",", ":")).encode(), 6, mtime=0)


def download(reporter: Reporter, state: UsState) -> bool:
    if failures := downloads.download(state, progress=lambda done, _: reporter.fraction(done or 0.0)):
        raise GerryError(failures[0])
    return True


def open_place(reporter: Reporter, source: Source, shown: OpenMap | None = None) -> OpenMap:
    """A Place, if the columns can be guessed. A table of votes that comes alone is for the map that is `shown`."""
    from gerry.files.maps.outlines import outlines  # loads shapely

    reporter.fraction(0.1)
    opened, key, name = _read(source, shown)
    reporter.fraction(0.6)
    if {"district", "population", "A", "B", "winner"} == set(opened.table) - {*NAMES}:
        raise GerryError("This holds only the outlines of saved districts. To open that plan again, use its CSV.")
    guessed = guess(opened) if source.content else replace(guess(opened), population="total")
    if state := state_of(opened.ids(opened.id_column)):
        used = _add_plans(opened, state)
        guessed = replace(guessed, plans=used | guessed.plans, enacted=(*used, *guessed.enacted))
    ids, drawn = tuple(name for name in id_columns(opened.table) if name not in guessed.plans), outlines(opened)
    packed = zlib.compress(pickle.dumps(opened), 1)
    shapes, regions = _for_browser(drawn) if drawn else None, counties.candidates(opened.table)
    found = OpenMap(key, source.address, name, guessed, ids, shapes, packed, state, regions)
    if found.doubt:
        return found
    place = _settled(found, opened, Columns(guessed.population, *guessed.elections[0].columns, guessed.id))
    return place if source.content else replace(place, rules=MONTREAL_RULES)


def _add_plans(opened: MapFile, state: UsState) -> dict[str, int]:
    """Give the map a column for each plan of 2022 that has been downloaded. Returns their numbers of districts."""
    added = {}
    for chamber, name in USED_IN_2022.items():
        with contextlib.suppress(GerryError):  # it is for another map of the state, such as one of its counties
            if path := downloads.plan_path(state, chamber):
                plan = read_assignment(path.read_bytes(), opened.ids(opened.id_column))
                if plan.value.astype(bool).mean() > 0.9:
                    opened.table = opened.table.assign(
                        **{name: [plan.names.get(number) for number in plan.value.tolist()]}
                    )
                    added[name] = len(plan.names)
    return added


def _read(source: Source, shown: OpenMap | None) -> tuple[MapFile, str, str]:
    """The map with any table joined on, its key and its name."""
    if not isinstance(files := source.content, dict):
        return montreal() if files is None else read_map(files), source.key, source.name
    tables = [name for name in files if is_table(name, files[name], len(files) == 1)]
    if len(tables) > 1:
        raise GerryError(f"It came with several tables: {listed(tables)}. Put all the votes in one.")
    votes, rest = files[tables[0]] if tables else None, {name: files[name] for name in files if name not in tables}
    if rest or shown is None:
        return read_map(rest or files, votes), source.key, source.name
    (opened := _unpacked(shown)).join(votes)
    return opened, f"{shown.key}+{source.key}", shown.name


def settle(reporter: Reporter, found: OpenMap, columns: Columns) -> Place:
    return _settled(found, _unpacked(found), columns)


def _settled(found: OpenMap, opened: MapFile, columns: Columns) -> Place:
    table = _table(opened, found.key, columns, found.guess)
    return Place(**vars(found), table=table, rules=first_rules(table, found.guess.enacted, found.state))


def _table(opened: MapFile, place: str, columns: Columns, guessed: Guess, adjacency: str = "rook") -> Table:
    elections = *columns.to_win, columns.scored_on
    units = opened.units(columns.population, elections, columns.id, adjacency, columns.counties)
    names = texts(opened.table[guessed.name]) if guessed.name else None
    payload = {
        "ids": units.ids,
        "names": names,
        "people": units.population.round(4).tolist(),
        "votes": units.elections[columns.scored_on].tolist(),
        "counties": units.counties and units.counties.of_unit.tolist(),
    }
    plans, ids = {name: opened.plan(name) for name in guessed.plans}, opened.table[[*id_columns(opened.table)]]
    found = groups(opened.numbers, columns.population)
    counts = {name: opened.numbers[name].round(1).tolist() for group in found for name in group[1:]}
    extras = _for_browser({"edges": units.edges.ravel().tolist(), "groups": found, "counts": counts})
    return Table(
        place, columns, replace(units, shapes=None, table=ids), plans, _for_browser(payload), adjacency, extras
    )


def _unpacked(place: OpenMap) -> MapFile:
    return pickle.loads(zlib.decompress(place.packed))


def choose(reporter: Reporter, place: Place, columns: Columns, adjacency: str) -> Table:
    return _table(_unpacked(place), place.key, columns, place.guess, adjacency)


def open_plan(reporter: Reporter, source: Source, table: Table) -> Added:
    assert isinstance(source.content, dict)
    if len(source.content) > 1:
        raise GerryError(f"It came with {count(len(source.content) - 1, 'other table')}. Drop in one plan at a time.")
    content = source.content[source.name]
    run = read_run(content) if kind(content) == "map run" else None
    plan, notes, names = found = read_any_plan(run or content, table.units)
    if not (run and (units := run.problem.source)):
        return Added(source.name, found.labels, notes, {"districts": len(names)}, None)
    regions = units.counties.column if units.counties and units.counties.column.lower() != counties.COLUMN else None
    columns = Columns(units.population_column, "", "", table.columns.id, regions).winning(tuple(units.elections))
    return Added(source.name, plan, notes, run.problem.rules.on(MAP), columns)


def typical_limits(reporter: Reporter, question: Question) -> dict[str, int]:
    """The middle splits and cut edges of a small neutral sample, whose trees hold counties together."""
    rules = replace(question.rules, max_splits=LARGEST_LIMIT if question.table.units.counties else None)
    problem = Question(question.table, rules).problem()
    sample = sample_plans(problem, TYPICAL_SAMPLE, every=_spacing(problem), progress=reporter.fraction)
    measures = {"max_splits": sample.county_splits, "max_cut_edges": sample.cut_edges}
    return {name: int(np.sort(values)[len(values) // 2]) for name, values in measures.items() if values is not None}


def updates_of(attempt: int) -> int:
    return UPDATES * (1 + attempt)


def draw(reporter: Reporter, question: Question, party: str, attempt: int = 0) -> Result:
    """The Ising method draws. If it falls short of the bound on a small map, exact search settles the matter.

    Each further `attempt` has a seed of its own, and more and longer updates.
    """
    problem, units = question.problem(), len(question.table.units.ids)
    search = partial(solve, problem, party, time_limit=limits.RUN_SECONDS.value, stop=reporter.stopping.is_set)
    options: dict[str, Any] = {"updates": updates_of(attempt), "stop_early": units > QUICK_UNITS or attempt > 0}
    if not attempt and units > QUICK_UNITS:
        options["effort"] = FIRST_EFFORT
    drawn = search(method="ising", seed=attempt, progress=reporter.progress, **options)
    if drawn.stopped != "budget" or not can_list(problem):
        return drawn
    return combine(drawn, search(method="exact", work=PATIENT_WORK))


def _spacing(problem: Problem) -> int:
    """Steps between two plans of a sample. Small districts are quick, and two are drawn anew at every step."""
    return 1 if problem.district_count <= 2 else max(4, min(25, 2_500 * problem.district_count // len(problem.graph)))


def neutral(reporter: Reporter, question: Question, election: Pair) -> Ensemble:
    """The plans are the same whichever election is counted in them."""
    problem = question.problem(election)
    return sample_plans(problem, SAMPLE_SIZE, every=_spacing(problem), progress=reporter.fraction)


def finish(reporter: Reporter, question: Question, drawing: Drawing) -> np.ndarray:
    return repair(question.problem(), drawing.plan, drawing.locked, reporter.fraction)


def geojson(reporter: Reporter, place: Place, question: Question, election: Pair, plan: tuple[Any, ...]) -> str:
    names = place.title, *place.parties(election)
    return write_geojson(question.problem(election), plan, _unpacked(place).shapes, names)
