import json
from itertools import combinations

import numpy as np
import pytest
import shapely

from gerry.errors import GerryError, LimitError
from gerry.files.maps import outlines as drawing
from gerry.files.maps.montreal import montreal
from gerry.files.maps.reading import read_map
from tests.files.maps.samples import frame, noted, squares, units
from tests.generated import generated_map


def test_neighbours_and_borders_agree_with_each_pairs_intersection():
    table = generated_map(60, seed=2)
    shapes, found = table.geometry.to_numpy(), units(table)
    lengths = {pair: shapes[pair[0]].intersection(shapes[pair[1]]).length for pair in combinations(range(60), 2)}
    assert found.edges.tolist() == [list(pair) for pair, length in lengths.items() if length]
    assert found.geometry.borders == pytest.approx([length for length in lengths.values() if length], rel=1e-3)


@pytest.mark.parametrize("fault", ["none", "gaps", "overlaps", "noise"])
@pytest.mark.parametrize("size", [1e-6, 0.05, 0.3])
def test_hairlines_neither_part_neighbours_nor_join_corners(fault, size):
    random, shapes = np.random.default_rng(0), squares(5, 5)
    if fault == "noise":
        rings = [np.array(shape.exterior.coords[:4]) + random.uniform(-size, size, (4, 2)) for shape in shapes]
        shapes = shapely.polygons(rings)
    elif fault != "none":
        shapes = shapely.buffer(shapes, size if fault == "overlaps" else -size, join_style="mitre")
    rook, queen = units(frame(shapes)), units(frame(shapes), adjacency="queen")
    assert rook.edges.tolist() == [[a, b] for a in range(25) for b in (a + 1, a + 5) if b < 25 and (b % 5 or b - a > 1)]
    assert len(queen.edges) == 40 + 32
    assert rook.geometry.borders == pytest.approx(1000, rel=0.01)
    assert noted(rook, "Hairline") == (fault != "none")


def test_a_corner_on_a_long_side_in_degrees():
    found = units(
        frame([shapely.box(-95, 40, -93, 41), shapely.box(-95, 41, -94, 42), shapely.box(-94, 41, -93, 42)], 4326)
    )
    assert found.edges.tolist() == [[0, 1], [0, 2], [1, 2]]
    assert found.geometry.borders == pytest.approx([84_100, 84_100, 111_060], rel=0.01)


def test_a_map_across_the_date_line_keeps_its_proportions():
    found = units(frame([shapely.box(179, 60, 179.5, 60.25), shapely.box(-179.5, 60, -179, 60.25)], 4326))
    assert 4 * np.pi * found.geometry.areas / found.geometry.perimeters**2 == pytest.approx(np.pi / 4, rel=0.01)


def test_a_missing_or_false_coordinate_system():
    table = generated_map(9, seed=0)
    for source, words in [
        (table.to_crs(4326).set_crs(None, allow_override=True), "longitude and latitude"),
        (table.set_crs(None, allow_override=True), "flat plane"),
        (table.set_crs(4326, allow_override=True), "does not fit"),
    ]:
        found = units(source)
        assert noted(found, words)
        assert found.geometry.areas.sum() == pytest.approx(9e6, rel=0.01)


def test_islands_are_linked_to_the_nearest_unit(monkeypatch):
    islands = [
        shapely.box(1400, 1200, 1600, 1400),
        shapely.box(1400, 1500, 1600, 1700),
        shapely.box(4000, 0, 4500, 500),
    ]
    table = frame(squares(1, 3) + islands)
    found = units(table)
    assert found.edges.tolist() == [[0, 1], [1, 2], [1, 3], [2, 5], [3, 4]]
    assert (found.geometry.borders > 0).tolist() == [True, True, False, False, False]
    assert noted(found, "Islands", "05 to 02")
    monkeypatch.setenv("GERRY_MAX_MAP_ISLANDS", "2")
    with pytest.raises(LimitError, match="4 separate parts"):
        read_map(table)


def test_faulty_shapes_are_repaired_and_named():
    bow = shapely.Polygon([(2000, 0), (3000, 1000), (3000, 0), (2000, 1000)])
    table = frame([*squares(1, 2), bow, None, shapely.box(100, 100, 400, 400)])
    found = units(table)
    assert found.edges.tolist() == [[0, 1], [0, 4], [1, 2], [2, 3]]
    assert noted(found, "cross themselves", "02") and noted(found, "no usable shape", "03 to 02")
    assert noted(found, "overlap smaller", "00")
    assert table.geometry[2].equals_exact(bow, 0) and table.geometry[3] is None
    drawn = drawing.outlines(read_map(table))
    assert [len(rings) for rings in drawn["rings"]] == [2, 1, 2, 0, 1] and len(drawn["points"]) == 5


def test_a_repeated_shape_goes_with_its_twin_and_a_heap_is_refused():
    shapes = squares(1, 3)
    found = units(frame([*shapes, shapes[0]]))
    assert [0, 3] in found.edges.tolist() and found.geometry.areas.sum() == pytest.approx(3e6, rel=0.02)
    with pytest.raises(GerryError, match="on top of each other"):
        read_map(frame(shapes * 20))


def points(line):
    return np.cumsum(np.reshape(line, (-1, 2)), axis=0)


def test_outlines_tile_and_their_borders_are_the_neighbours(monkeypatch):
    monkeypatch.setattr(drawing, "VERTICES", 1000)
    table = generated_map(50, seed=3)
    wavy = shapely.transform(shapely.segmentize(table.geometry, 20), lambda xy: (xy + 9 * np.sin(xy / 40)).round(2))
    mapfile = read_map(table.set_geometry(wavy))
    drawn = json.loads(json.dumps(drawing.outlines(mapfile)))
    shapes = shapely.polygons([shapely.linearrings(points(ring)) for (ring,) in drawn["rings"]])
    assert shapely.get_num_coordinates(shapes).sum() <= 1000 < shapely.get_num_coordinates(wavy).sum()
    whole = shapely.union_all(shapes)
    assert not whole.interiors and whole.area == pytest.approx(shapely.area(shapes).sum())
    assert whole.bounds == pytest.approx((0, 0, drawn["width"], drawn["height"]))
    assert shapely.contains_xy(shapes, drawn["points"]).all()
    assert np.corrcoef(table.centroid.y, np.array(drawn["points"])[:, 1])[0, 1] < -0.9
    edges = mapfile.units("TOTPOP", ("DEM", "REP")).edges
    assert {(a, b) for a, b, _ in drawn["borders"] if b >= 0} >= set(map(tuple, edges.tolist()))
    around = np.zeros(51)
    for a, b, line in drawn["borders"]:
        around[[a, b]] += shapely.LineString(points(line)).length
    assert around == pytest.approx([*shapely.length(shapes), whole.length])


def test_montreal_has_all_its_districts_and_a_bridge_to_its_island():
    mapfile = montreal()
    found = mapfile.units("total", ("Coderre", "Joly"))
    assert len(found.ids) == 58 and found.votes[:, found.ids.index("101")].tolist() == [2481, 3024]
    assert len(drawing.outlines(mapfile)["bridges"]) == 1
