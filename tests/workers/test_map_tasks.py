"""The tasks that read and draw for the Real maps page."""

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
from gerry.model.rules import CONSTRAINTS, CUT_EDGES, MAP
from gerry.workers import map_reading, map_tasks
from gerry.workers.map_data import ColumnData, Columns, Question
from gerry.workers.map_sources import MONTREAL, sort_dropped, uploaded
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
    problem = small.problem()
    columns = Columns("people", "a", "b", id=None).winning(tuple(small.elections))
    data = ColumnData(map_key="", columns=columns, units=problem.source, plans={}, for_viewer=b"", for_editor=b"")
    result = read_run(write_run(map_tasks.draw(reporter(), Question(data, problem.rules), party)))
    attainable = small.by_seats(party)
    expected = ("optimal", max(attainable)) if attainable else ("infeasible", None)
    assert (result.status, result.seats) == expected


def in_the_boxes(rules):
    """What the three boxes beside the button show."""
    return as_settings({name: rules[name] for name in ("districts", "tolerance", "win_share")})


def opened(frame):
    return map_reading.open_map(reporter(), uploaded({"state.geojson": frame.to_json().encode()}))


def first_rules(frame):
    return in_the_boxes(opened(frame).default_rules.on(MAP))


def test_a_place_opens_with_rules_that_can_be_met():
    frame = generated_map(64).assign(TOTPOP=100, DEM=40, REP=30, name=[f"Ward {unit}" for unit in range(64)])
    for_viewer = json.loads(gzip.decompress(opened(frame).default_data.for_viewer))
    assert for_viewer["names"][3] == "Ward 3"
    assert first_rules(frame)["districts"] == 8
    assert first_rules(frame.assign(TOTPOP=[2_000] + [100] * 63))["districts"] == 4
    assert first_rules(frame.assign(CD=[1] * 33 + [2] * 31)) == {"districts": 2, "tolerance": 3.5, "safe": 50}
    assert first_rules(frame.assign(CD=[1] * 50 + [2] * 14)) == {"districts": 8, "tolerance": 1, "safe": 50}


def test_a_saved_run_brings_its_rules_and_columns():
    frame = generated_map(64)
    problem = gerry.Problem.from_map(frame, 3, None, ("REP", "DEM"), tolerance=0.07, win_share=0.55)
    run = gerry.solve(problem, work=1_000)
    source = uploaded({"run.json": write_run(run).encode()})
    given_plan = map_reading.open_plan(reporter(), source, opened(frame).default_data)
    assert given_plan.plan.tolist() == run.plan.tolist()
    assert in_the_boxes(given_plan.rules) == {"districts": 3, "tolerance": 7, "safe": 55}
    assert given_plan.columns == Columns(population=None, a="REP", b="DEM", id="id")


def test_a_map_its_votes_and_its_plan_can_be_dropped_together():
    files = {name: (INPUTS / name).read_bytes() for name in ("shapes_only.geojson", "votes_only.csv", "districtr.json")}
    dropped = sort_dropped(files, units_on_show=None)
    joined = map_reading.open_map(reporter(), dropped.map)
    assert joined.name == "shapes_only.geojson"
    assert joined.default_data.units.votes.sum() == 355
    assert map_reading.open_plan(reporter(), dropped.plan, joined.default_data).plan.tolist() == [1, 2, 3, 1, 2, 3]


def test_a_map_and_its_plan_can_be_dropped_together(tmp_path):
    frame = generated_map(20)
    rows = "".join(f"{id},{1 + unit % 2}\n" for unit, id in enumerate(frame.id)).encode()
    files = {"plan.csv": rows, "state.zip": zipped_shapefile(frame, tmp_path), "README.txt": b"About"}
    dropped = sort_dropped(files, units_on_show=None)
    data = map_reading.open_map(reporter(), dropped.map).default_data
    assert dropped.map.name == "state.zip"
    assert map_reading.open_plan(reporter(), dropped.plan, data).plan.tolist() == [1, 2] * 10

    with_two_plans = sort_dropped({"one.csv": rows, "other.csv": rows} | dropped.map.content, units_on_show=20)
    assert with_two_plans.map.name == "state.zip"
    with pytest.raises(gerry.GerryError, match=r"1 other table\. Drop in one plan at a time"):
        map_reading.open_plan(reporter(), with_two_plans.plan, data)


def test_the_answer_key_for_montreal_is_right():
    montreal = map_reading.open_map(reporter(), MONTREAL)
    free = Question(montreal.default_data, montreal.default_rules)
    neutral = map_tasks.neutral(reporter(), free, ("Coderre", "Joly")).seats
    assert np.isin(neutral, (3, 4, 5)).mean() > 0.95
    assert (neutral == 7).mean() < 0.005

    typical = map_tasks.typical_constraints(reporter(), free)
    limited = Question(free.data, free.rules.with_constraints(typical))
    assert map_tasks.draw(reporter(), limited, "A").seats >= 6
    assert map_tasks.draw(reporter(), limited, "B").seats == free.problem().counting_bound("B") == 5


def test_a_constraint_that_samples_do_not_record_gets_no_typical_limit(monkeypatch):
    montreal = map_reading.open_map(reporter(), MONTREAL)
    monkeypatch.setattr(map_tasks, "CONSTRAINTS", CONSTRAINTS | {"max_other": replace(CUT_EDGES, key="other")})
    typical = map_tasks.typical_constraints(reporter(), Question(montreal.default_data, montreal.default_rules))
    assert "max_cut_edges" in typical
    assert "max_other" not in typical
