import gzip
import json
import threading
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings

import gerry
from gerry.files.links import as_settings
from gerry.files.runs import read_run, write_run
from gerry.model.rules import MAP
from gerry.workers import map_tasks
from gerry.workers.places import MONTREAL, Columns, Question, Table, sort_drop, uploaded
from gerry.workers.reporter import Reporter
from tests.brute import parties
from tests.brute_maps import small_maps
from tests.files.maps.test_inputs import INPUTS
from tests.generated import generated_map, zipped_shapefile


def reporter():
    return Reporter(SimpleNamespace(send=lambda _: None), threading.Event())


@settings(max_examples=60)
@given(small=small_maps(), party=parties)
def test_the_page_settles_every_small_map_as_brute_force_does(monkeypatch, small, party):
    monkeypatch.setattr(map_tasks, "UPDATES", 1)
    problem, attainable = small.problem(), small.by_seats(party)
    question = Question(
        Table("", Columns("people", "a", "b", None).winning(tuple(small.elections)), problem.source, {}, b""),
        problem.rules,
    )
    result = read_run(write_run(map_tasks.draw(reporter(), question, party)))
    assert (result.status, result.seats) == (("optimal", max(attainable)) if attainable else ("infeasible", None))


def in_the_boxes(rules):
    """What the three boxes beside the button show."""
    return as_settings({name: rules[name] for name in ("districts", "tolerance", "win_share")})


def opened(frame):
    place = map_tasks.open_place(reporter(), uploaded({"state.geojson": frame.to_json().encode()}))
    return replace(place, rules=in_the_boxes(place.rules.on(MAP)))


def test_a_place_opens_with_rules_that_can_be_met():
    frame = generated_map(64).assign(TOTPOP=100, DEM=40, REP=30, name=[f"Ward {unit}" for unit in range(64)])
    place = opened(frame)
    assert (place.rules["districts"], json.loads(gzip.decompress(place.table.payload))["names"][3]) == (8, "Ward 3")
    assert opened(frame.assign(TOTPOP=[2_000] + [100] * 63)).rules["districts"] == 4
    assert opened(frame.assign(CD=[1] * 33 + [2] * 31)).rules == {"districts": 2, "tolerance": 3.5, "safe": 50}
    assert opened(frame.assign(CD=[1] * 50 + [2] * 14)).rules == {"districts": 8, "tolerance": 1, "safe": 50}


def test_a_saved_run_brings_its_rules_and_columns():
    frame = generated_map(64)
    table = opened(frame).table
    run = gerry.solve(gerry.Problem.from_map(frame, 3, None, ("REP", "DEM"), 0.07, 0.55), work=1_000)
    added = map_tasks.open_plan(reporter(), uploaded({"run.json": write_run(run).encode()}), table)
    added = added._replace(rules=in_the_boxes(added.rules))
    assert added.plan.tolist() == run.plan.tolist()
    assert added.rules == {"districts": 3, "tolerance": 7, "safe": 55}
    assert added.columns == Columns(None, "REP", "DEM", "id")


def test_a_map_its_votes_and_its_plan_can_be_dropped_together():
    files = {name: (INPUTS / name).read_bytes() for name in ("shapes_only.geojson", "votes_only.csv", "districtr.json")}
    state, plan = sort_drop(files, None)
    place = map_tasks.open_place(reporter(), state)
    assert (place.name, place.table.units.votes.sum()) == ("shapes_only.geojson", 355)
    assert map_tasks.open_plan(reporter(), plan, place.table).plan.tolist() == [1, 2, 3, 1, 2, 3]


def test_a_map_and_its_plan_can_be_dropped_together(tmp_path):
    frame = generated_map(20)
    rows = "".join(f"{id},{1 + unit % 2}\n" for unit, id in enumerate(frame.id)).encode()
    state, plan = sort_drop(
        {"plan.csv": rows, "state.zip": zipped_shapefile(frame, tmp_path), "README.txt": b"About"}, None
    )
    table = map_tasks.open_place(reporter(), state).table
    assert (state.name, map_tasks.open_plan(reporter(), plan, table).plan.tolist()) == ("state.zip", [1, 2] * 10)
    state, plans = sort_drop({"one.csv": rows, "other.csv": rows} | state.content, table)
    assert state.name == "state.zip"
    with pytest.raises(gerry.GerryError, match=r"1 other table\. Drop in one plan at a time"):
        map_tasks.open_plan(reporter(), plans, table)


def test_the_answer_key_for_montreal_is_right():
    place = map_tasks.open_place(reporter(), MONTREAL)
    free = Question(place.table, place.rules)
    neutral = map_tasks.neutral(reporter(), free, ("Coderre", "Joly")).seats
    assert np.isin(neutral, (3, 4, 5)).mean() > 0.95 and (neutral == 7).mean() < 0.005
    limited = Question(place.table, replace(place.rules, **map_tasks.typical_limits(reporter(), free)))
    coderre, joly = (map_tasks.draw(reporter(), limited, party) for party in "AB")
    assert coderre.seats >= 6 and (joly.seats, free.problem().counting_bound("B")) == (5, 5)
