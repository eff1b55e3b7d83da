"""The tasks of the Real maps page."""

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
from gerry.files.exports import write_geojson
from gerry.files.maps.columns import texts
from gerry.files.maps.guessing import Guess, guess
from gerry.files.maps.mapfile import MapFile
from gerry.files.maps.montreal import montreal
from gerry.files.maps.plan_files import read_any_plan
from gerry.files.maps.reading import read_map
from gerry.files.runs import read_run
from gerry.files.sniffing import kind
from gerry.model.problem import Problem
from gerry.model.rules import MAP, Rules
from gerry.plurals import count
from gerry.recom.ensemble import Ensemble, sample_plans
from gerry.search.result import Result, combine
from gerry.solving import solve
from gerry.workers.places import Added, Columns, Place, Question, Source, Table, first_rules
from gerry.workers.reporter import Reporter
from gerry.workers.tasks import PATIENT_WORK

UPDATES = 35
MONTREAL_RULES = Rules(districts=7, tolerance=0.05)
SAMPLE_SIZE = 2_000
QUICK_UNITS = 1_000  # a map this small goes on past the bound, so that there is a search to watch


def _for_browser(content: Any) -> bytes:
    return gzip.compress(json.dumps(content, separators=(",", ":")).encode(), 6, mtime=0)


def open_place(reporter: Reporter, source: Source) -> Place:
    from gerry.files.maps.outlines import outlines  # loads shapely

    reporter.fraction(0.1)
    opened = montreal() if source.content is None else read_map(source.content)
    reporter.fraction(0.6)
    if {"district", "population", "A", "B", "winner"} == set(opened.table):
        raise GerryError("This holds only the outlines of saved districts. To open that plan again, use its CSV.")
    guessed, built_in = guess(opened), source.content is None
    if built_in:
        guessed = replace(guessed, population="total")
    table = _table(opened, source.key, _first_columns(guessed), guessed)
    reporter.fraction(0.7)
    drawn = outlines(opened)
    return Place(
        key=source.key,
        address=source.address,
        name=source.name,
        guess=guessed,
        id_columns=tuple(name for name in opened.table if opened.table[name].is_unique and name not in guessed.plans),
        table=table,
        outlines=_for_browser(drawn) if drawn else None,
        packed=zlib.compress(pickle.dumps(opened), 1),
        rules=MONTREAL_RULES if built_in else first_rules(table),
    )


def _first_columns(guessed: Guess) -> Columns:
    others = [name for name, total in guessed.totals.items() if total and name != guessed.population]
    if not guessed.elections and len(others) < 2:
        raise GerryError("This map has no votes in it. It needs a column of numbers for each of two parties.")
    a, b = guessed.elections[0].columns if guessed.elections else others[-2:]
    return Columns(guessed.population, a, b, guessed.id)


def _table(opened: MapFile, place: str, columns: Columns, guessed: Guess, adjacency: str = "rook") -> Table:
    units = opened.units(columns.population, (columns.a, columns.b), columns.id, adjacency)
    names = texts(opened.table[guessed.name]) if guessed.name else None
    parcel = {
        "ids": units.ids,
        "names": names,
        "people": units.population.round(1).tolist(),
        "votes": units.votes.tolist(),
    }
    plans = {name: opened.plan(name).value for name in guessed.plans}
    return Table(place, columns, replace(units, shapes=None, table=None), plans, _for_browser(parcel), adjacency)


def _unpacked(place: Place) -> MapFile:
    return pickle.loads(zlib.decompress(place.packed))


def choose(reporter: Reporter, place: Place, columns: Columns, adjacency: str) -> Table:
    return _table(_unpacked(place), place.key, columns, place.guess, adjacency)


def open_plan(reporter: Reporter, source: Source, table: Table) -> Added:
    assert isinstance(source.content, dict)
    if len(source.content) > 1:
        raise GerryError(f"It came with {count(len(source.content) - 1, 'other table')}. Drop in one plan at a time.")
    content = source.content[source.name]
    run = read_run(content) if kind(content) == "map run" else None
    plan, notes = read_any_plan(run or content, Problem.from_units(table.units, 1))
    if not (run and (units := run.problem.source)):
        return Added(source.name, plan, notes, {"districts": np.count_nonzero(np.unique(plan))}, None)
    columns = Columns(units.population_column, *units.columns[1:], table.columns.id)
    return Added(source.name, plan, notes, run.problem.rules.on(MAP), columns)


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


def geojson(reporter: Reporter, place: Place, question: Question, plan: tuple[int, ...]) -> str:
    return write_geojson(question.problem(), plan, _unpacked(place).shapes)
