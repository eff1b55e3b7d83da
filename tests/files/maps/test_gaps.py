"""Shapes that do not meet: slivers, streets and water."""

import json
from functools import cache

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import gerry
from gerry.files.maps.outlines import outlines
from gerry.files.maps.reading import read_map
from gerry.files.runs import read_run, write_run
from tests.files.maps.samples import frame, noted, squares, units, zipped
from tests.generated import generated_map


@cache
def wavy(seed):
    """With bends in its borders, so that there is something to simplify."""
    shapes = shapely.segmentize(generated_map(40, seed).geometry.to_numpy(), 100)
    shapes = shapely.transform(shapes, lambda xy: (xy + 25 * np.sin(xy[:, ::-1] / 130)).round(2))
    clean = units(frame(shapes))
    assert not clean.inferred
    return shapes, dict(zip(map(tuple, clean.edges.tolist()), clean.geometry.borders, strict=True))


amounts = st.sampled_from([0, 0.0005, 0.003, 0.01, 0.03])


@settings(max_examples=60)
@given(st.integers(0, 3), amounts, amounts, amounts, st.integers(0, 99))
def test_spoilt_shapes_keep_their_neighbours_or_say_that_they_are_in_doubt(seed, simplify, shrink, jitter, noise):
    (shapes, borders), random = wavy(seed), np.random.default_rng(noise)
    widths = np.sqrt(shapely.area(shapes))
    shapes = shapely.simplify(shapes, simplify * widths) if simplify else shapes
    shapes = shapely.buffer(shapes, -shrink * widths, join_style="mitre") if shrink else shapes
    shifts = random.uniform(-jitter, jitter, (len(shapes), 2)) * widths[:, None]
    found = units(frame([shapely.affinity.translate(each, *shift) for each, shift in zip(shapes, shifts, strict=True)]))
    edges = set(map(tuple, found.edges.tolist()))
    assert edges == borders.keys() or noted(found, "in doubt")
    assert {pair for pair, length in borders.items() if length > 0.4 * widths[[*pair]].max()} <= edges


@pytest.mark.parametrize("street", [4, 20, 60])
def test_units_across_a_street_are_neighbours_and_across_a_crossroads_only_for_a_queen(street):
    table = frame(shapely.buffer(squares(4, 4), -street / 2, join_style="mitre"))
    found = units(table)
    assert found.edges.tolist() == units(frame(squares(4, 4))).edges.tolist()
    assert noted(found, "24 pairs of neighbours") and not noted(found, "Islands")
    assert found.geometry.borders == pytest.approx(1000 - street, rel=0.05)
    assert len(units(table, adjacency="queen").edges) == 24 + 18
    assert sum(other >= 0 for _, other, _ in outlines(read_map(table))["borders"]) == 24


def test_a_river_in_a_clean_map_stays_water():
    shapes = squares(6, 6)
    shapes[0] = shapely.Polygon([(0, 0), (950, 0), (950, 1000), (0, 1000)])
    shapes[6] = shapely.Polygon([(0, 1000), (950, 1000), (1000, 1000), (1000, 2000), (0, 2000)])
    found = units(frame(shapes))
    assert [0, 1] not in found.edges.tolist() and not found.notes


ISLAND = frame([*squares(1, 3), shapely.box(0, 1500, 500, 2000)], DEM=[4, 0, 4, 0], REP=[2, 6, 2, 6])


def test_a_zips_own_list_gives_the_links_across_water():
    lists = {"00": ["01"], "01": ["00", "02", "03", "OUT_OF_STATE"], "02": ["01"], "03": ["01"], "OUT_OF_STATE": ["01"]}
    found = units(zipped({"map.geojson": ISLAND.to_json(), "graph.json": json.dumps(lists)}))
    assert (found.edges.tolist(), found.inferred) == ([[0, 1], [1, 2], [1, 3]], ())
    assert noted(found, "own list", "01 to 03")


def test_a_proof_a_plan_or_a_fault_that_rests_on_our_links_says_so():
    problem = gerry.Problem.from_map(ISLAND, 2, "TOTPOP", ("DEM", "REP"))
    proof = read_run(write_run(gerry.solve(problem, method="exact")))
    assert (proof.seats, proof.status, proof.problem.source.inferred) == (0, "optimal", (1,))
    assert "proof holds only for those neighbours" in proof.note
    assert "in one piece only through them" in gerry.solve(problem, "B").note
    assert "links that gerry chose" in gerry.score(problem, [1, 1, 2, 2]).faults[0].message
    assert not gerry.solve(gerry.Problem.from_map(ISLAND[:3], 3, "TOTPOP", ("DEM", "REP"))).note
