"""The tasks of the Real maps page."""

import gzip
import json
import pickle
import zlib
from dataclasses import replace
from functools import partial
from typing import Any

from gerry import limits
from gerry.errors import GerryError
from gerry.exact.layers import can_list
from gerry.files.exports import write_geojson
from gerry.files.maps.columns import id_columns, texts
from gerry.files.maps.guessing import Guess, guess
from gerry.files.maps.mapfile import MapFile
from gerry.files.maps.montreal import montreal
from gerry.files.maps.plan_files import read_any_plan
from gerry.files.maps.reading import read_map
from gerry.files.runs import read_run
from gerry.files.sniffing import kind
from gerry.model.rules import MAP, Rules
from gerry.plurals import count, listed
from gerry.sampling import Ensemble, sample_plans
from gerry.search.result import Result, combine
from gerry.solving import solve
from gerry.workers.places import Added, Columns, OpenMap, Place, Question, Source, Table, first_rules, is_table
from gerry.workers.reporter import Reporter
from gerry.workers.tasks import PATIENT_WORK

UPDATES = 35
MONTREAL_RULES = Rules(districts=7, tolerance=0.05)
SAMPLE_SIZE = 2_000
QUICK_UNITS = 1_000  # a map this small goes on past the bound, so that there is a search to watch


def _for_browser(content: Any) -> bytes:
    return gzip.compress(json.dumps(content, separators=(",", ":")).encode(), 6, mtime=0)


def open_place(reporter: Reporter, source: Source, shown: OpenMap | None = None) -> OpenMap:
    """A Place, if the columns can be guessed. A table of votes that comes alone is for the map that is `shown`."""
    from gerry.files.maps.outlines import outlines  # loads shapely

    reporter.fraction(0.1)
    opened, key, name = _read(source, shown)
    reporter.fraction(0.6)
    if {"district", "population", "A", "B", "winner"} == set(opened.table):
        raise GerryError("This holds only the outlines of saved districts. To open that plan again, use its CSV.")
    guessed = guess(opened) if source.content else replace(guess(opened), population="total")
    ids, drawn = tuple(name for name in id_columns(opened.table) if name not in guessed.plans), outlines(opened)
    packed = zlib.compress(pickle.dumps(opened), 1)
    found = OpenMap(key, source.address, name, guessed, ids, _for_browser(drawn) if drawn else None, packed)
    if found.doubt:
        return found
    place = _settled(found, opened, Columns(guessed.population, *guessed.elections[0].columns, guessed.id))
    return place if source.content else replace(place, rules=MONTREAL_RULES)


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
    return Place(**vars(found), table=table, rules=first_rules(table, found.guess.enacted))


def _table(opened: MapFile, place: str, columns: Columns, guessed: Guess, adjacency: str = "rook") -> Table:
    units = opened.units(columns.population, (columns.a, columns.b), columns.id, adjacency)
    names = texts(opened.table[guessed.name]) if guessed.name else None
    parcel = {
        "ids": units.ids,
        "names": names,
        "people": units.population.round(1).tolist(),
        "votes": units.votes.tolist(),
    }
    plans, ids = {name: opened.plan(name) for name in guessed.plans}, opened.table[[*id_columns(opened.table)]]
    return Table(place, columns, replace(units, shapes=None, table=ids), plans, _for_browser(parcel), adjacency)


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
        return Added(source.name, plan, notes, {"districts": len(names)}, None, found.labels)
    columns = Columns(units.population_column, *units.columns[1:], table.columns.id)
    return Added(source.name, plan, notes, run.problem.rules.on(MAP), columns, plan)


def draw(reporter: Reporter, question: Question, party: str) -> Result:
    """The Ising method draws. If it falls short of the bound on a small map, exact search settles the matter."""
    problem, units = question.problem(), len(question.table.units.ids)
    search = partial(solve, problem, party, time_limit=limits.RUN_SECONDS.value, stop=reporter.stopping.is_set)
    drawn = search(method="ising", updates=UPDATES, stop_early=units > QUICK_UNITS, progress=reporter.progress)
    if drawn.stopped != "budget" or not can_list(problem):
        return drawn
    return combine(drawn, search(method="exact", work=PATIENT_WORK))


def neutral(reporter: Reporter, question: Question) -> Ensemble:
    problem = question.problem()
    every = max(4, min(25, 2_500 * problem.district_count // len(problem.graph)))  # small districts are quick
    return sample_plans(problem, SAMPLE_SIZE, every=every, jobs=1, progress=reporter.fraction)


def geojson(reporter: Reporter, place: Place, question: Question, plan: tuple[Any, ...]) -> str:
    return write_geojson(question.problem(), plan, _unpacked(place).shapes)
