"""The editors judge a plan in the browser, to show its faults at once. They must say what Python will say."""

import gzip
import json
import threading
from types import SimpleNamespace

import numpy as np
import pytest

from gerry.model.problem import Problem
from gerry.model.rules import ADJACENCIES, CONSTRAINTS, Rules
from gerry.model.validity import find_faults
from gerry.workers import map_reading
from gerry.workers.map_sources import uploaded
from gerry.workers.reporter import Reporter
from tests.generated import generated_map, with_counties
from tests.javascript.node import ask

DISTRICTS = 4
DISTRICT_FAULTS = {"too_small", "too_big", "in_pieces"}


@pytest.fixture(scope="module")
def frame():
    return with_counties(generated_map(80), 3)


@pytest.fixture(scope="module")
def table(frame):
    """The map as the page opens it, with the very payloads that the browser is sent."""
    reporter = Reporter(SimpleNamespace(send=lambda _: None), threading.Event())
    source = uploaded({"state.geojson": frame.to_json(to_wgs84=True).encode()})
    return map_reading.open_map(reporter, source).default_data


@pytest.fixture(scope="module")
def plans(frame):
    """Stripes, with none to all of their units repainted at random or erased; and a plan that is not begun."""
    random = np.random.default_rng(0)
    order = frame.centroid.x.argsort().argsort().to_numpy()
    stripes = order * DISTRICTS // len(frame) + 1
    plans = [stripes, np.zeros_like(stripes)]
    for share in np.linspace(0, 1, 60) ** 2:
        is_repainted = random.random(len(stripes)) < share
        scribble = random.integers(0, DISTRICTS + 1, len(stripes))
        plans.append(np.where(is_repainted, scribble, stripes))
    return plans


def standings(table, plans, constraints=()):
    payloads = {
        "table": json.loads(gzip.decompress(table.for_viewer)),
        "extras": json.loads(gzip.decompress(table.for_editor)),
        "constraints": constraints,
    }
    return ask("mapStanding", [payloads | {"plan": plan.tolist()} for plan in plans])


def test_the_browser_has_a_measure_for_each_constraint_and_no_other():
    [keys] = ask("measureKeys", [None])
    assert set(keys) == {constraint.key for constraint in CONSTRAINTS.values()}


@pytest.mark.parametrize("constraint", CONSTRAINTS.values(), ids=CONSTRAINTS)
def test_the_browser_measures_a_part_painted_plan_as_python_does(table, plans, constraint):
    assert constraint.applies_to(table.units), "give this file's map the data that the constraint needs"
    expected = [constraint.measure(table.units, plan) for plan in plans]
    answers = standings(table, plans, [{"key": constraint.key}])
    assert [answer["constraints"][0]["found"] for answer in answers] == expected
    assert len(set(expected)) > 1, "these plans cannot tell a right measure from a constant"


def test_the_browser_finds_the_same_gaps_and_strays_on_a_real_map(table, plans):
    problem = Problem.of(table.units, Rules(districts=DISTRICTS))
    kinds_seen = set()
    for plan, standing in zip(plans, standings(table, plans), strict=True):
        found = {}
        for piece in standing["gaps"] + standing["strays"]:
            ids = [table.units.ids[unit] for unit in piece["units"]]
            found.setdefault(piece["number"], set()).update(ids)
        faults = [fault for fault in find_faults(problem, plan) if fault.kind in ("unassigned", "in_pieces")]
        assert found == {fault.district or 0: set(fault.units) for fault in faults}
        assert len(standing["strays"]) == sum(len(fault.pieces) for fault in faults)
        kinds_seen.update(fault.kind for fault in faults)
    assert kinds_seen == {"unassigned", "in_pieces"}


def test_the_browser_finds_the_same_districts_too_small_or_too_big_on_a_real_map(table, plans):
    problem = Problem.of(table.units, Rules(districts=DISTRICTS, tolerance=0.1))
    allowed = [problem.population.real(problem.quota.low), problem.population.real(problem.quota.high)]
    last_words = {"too_small": "short", "too_big": "over"}
    cases = []
    expected = []
    for plan in plans:
        faults = [fault for fault in find_faults(problem, plan) if fault.kind in last_words]
        words = {fault.district: last_words[fault.kind] for fault in faults}
        for district in np.unique(plan[plan > 0]):
            people = float(table.units.population[plan == district].sum())
            cases.append({"people": people, "range": allowed})
            expected.append(words.get(district, "range"))
    assert [text.split()[-1] for text in ask("balance", cases)] == expected
    assert set(expected) == {"short", "over", "range"}


def random_grid(random, size):
    """Votes with some blank cells, and a plan in reading order with some cells repainted or erased."""
    rows = int(random.integers(1, 6))
    columns = size * int(random.integers(1, 3))
    is_blank = np.zeros(rows * columns, dtype=bool)
    if rows > 1 and random.random() < 0.5:
        is_blank[random.choice(len(is_blank), size, replace=False)] = True
    votes = np.where(is_blank, None, random.integers(0, 2, len(is_blank)))

    plan = (np.cumsum(~is_blank) - 1) // size + 1
    is_repainted = random.random(len(plan)) < random.random()
    plan = np.where(is_repainted, random.integers(0, plan.max() + 1, len(plan)), plan)
    plan[is_blank] = 0
    return votes.reshape(rows, columns).tolist(), plan.reshape(rows, columns)


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("adjacency", ADJACENCIES)
def test_the_browser_finds_the_same_faults_on_a_grid(adjacency, periodic):
    random = np.random.default_rng(0)
    boards = []
    expected = []
    for size in random.integers(1, 6, 100).tolist():
        votes, plan = random_grid(random, size)
        rules = {"adjacency": adjacency, "periodic": periodic}
        boards.append({"cells": votes, "plan": plan.tolist(), "size": size, "most": 1} | rules)
        faults = find_faults(Problem.from_grid(votes, district_size=size, **rules), plan)
        expected.append([fault for fault in faults if fault.kind in DISTRICT_FAULTS])

    for districts, faults in zip(ask("gridDistricts", boards), expected, strict=True):
        kinds = [(district["number"], kind) for district in districts for kind in district["faults"]]
        assert kinds == [(fault.district, fault.kind) for fault in faults]
        strays = {(cell["row"], cell["column"]) for district in districts for cell in district["strays"]}
        assert strays == {cell for fault in faults if fault.kind == "in_pieces" for cell in fault.cells}
    assert {fault.kind for faults in expected for fault in faults} == DISTRICT_FAULTS
