"""The kind of each note decides where it is shown, and its units are named by whichever ids are chosen."""

import networkx as nx
import pytest
import shapely

from gerry.files.maps.reading import read_map
from gerry.model.notes import NoteKind
from tests.files.maps.samples import frame, squares, units

ROWS = ["id,Dem,Rep", "00,40,20", "01,35,25", "02,10,50", "03,30,30"]


def four(**columns):
    return frame(squares(2, 2), **columns)


def joined(rows, shapes=None, **options):
    mapfile = read_map(four() if shapes is None else shapes, "\n".join(rows).encode())
    return mapfile.units(None, ("Dem", "Rep"), **options)


def note_with(words, found):
    """The kind and the units of the one note that has these words."""
    (note,) = (note for note in found.notes if words in note.text)
    return note.kind, None if note.units is None else note.units.tolist()


def test_a_clean_map_has_no_notes():
    assert units(four()).notes == ()


def test_a_join_tells_what_matched_and_what_found_no_partner():
    found = joined([*ROWS[:3], ROWS[4], "mail,7,2"], four(Dem=1))
    assert note_with("matches the map's id", found) == (NoteKind.JOIN, None)
    assert note_with("have no row", found) == (NoteKind.JOIN, [2])
    assert note_with("No unit was found", found) == (NoteKind.JOIN, None)
    assert note_with("replace the map's", found) == (NoteKind.JOIN, None)
    assert len(found.told(NoteKind.JOIN)) == 4


def test_ids_that_fit_two_of_the_maps_columns_are_a_matter_of_the_join():
    shapes = four(id=list("abcd"), name=list("dcba"))
    found = joined(["key,Dem,Rep", "a,40,20", "b,35,25", "c,10,50", "d,30,30"], shapes)
    assert note_with("fit name as well", found) == (NoteKind.JOIN, None)
    assert found.votes[0].tolist() == [40, 35, 10, 30]


def test_what_is_mended_in_a_table_is_a_repair():
    found = joined([*ROWS[:4], "3,30,30", ROWS[2], "Total,115,125"])
    assert note_with("same row twice", found) == (NoteKind.REPAIR, [1])
    assert note_with("Rows of totals", found) == (NoteKind.REPAIR, None)
    assert note_with("leading zeros", found) == (NoteKind.REPAIR, None)


def test_a_notes_units_go_by_the_ids_that_are_chosen_later():
    found = joined(ROWS[:4], four(town=["Ames", "Boone", "Colo", "Dana"]), id="town")
    assert "These units have no row in the table: Dana." in found.told(NoteKind.JOIN)


def test_only_doubts_are_warnings():
    shapes = four(OBJECTID=[1, 2, 3, 4]).drop(columns="id")
    found = joined(["OBJECTID,Dem,Rep", "1,0.6,0.4", "2,0.3,0.7", "3,0.5,0.5", "4,0.2,0.8"], shapes)
    assert note_with("may only number its rows", found) == (NoteKind.DOUBT, None)
    assert note_with("look like shares", found) == (NoteKind.DOUBT, None)
    assert note_with("stand in for the population", found) == (NoteKind.CHOICE, None)
    assert len(found.warnings) == 2


def test_a_missing_value_is_a_repair_and_an_empty_unit_is_a_choice():
    found = units(four(TOTPOP=[0, 10, None, 10]))
    assert note_with("counted as 0", found) == (NoteKind.REPAIR, [2])
    assert note_with("no people", found) == (NoteKind.CHOICE, [0, 2])


def test_repairs_to_shapes_have_their_units_or_pairs():
    bow_tie = shapely.Polygon([(2000, 0), (2000, 1000), (3000, 0), (3000, 1000)])
    island = shapely.box(-3000, 0, -2000, 1000)
    found = units(frame([*squares(1, 2), bow_tie, None, island]))
    assert note_with("cross themselves", found) == (NoteKind.REPAIR, [2])
    assert note_with("no usable shape", found) == (NoteKind.REPAIR, [[3, 2]])
    assert note_with("Islands", found) == (NoteKind.REPAIR, [[4, 0]])


@pytest.mark.parametrize(("crs", "kind"), [(None, NoteKind.CHOICE), ("EPSG:4326", NoteKind.REPAIR)])
def test_a_coordinate_system_is_chosen_if_missing_and_left_out_if_wrong(crs, kind):
    assert note_with("flat plane", units(frame(squares(2, 2), crs=crs))) == (kind, None)


def test_a_graphs_one_way_links_and_unusable_sizes_are_repairs():
    graph = nx.DiGraph([("a", "b"), ("b", "a"), ("c", "b")])
    for node in graph:
        graph.nodes[node].update(TOTPOP=10, DEM=4, REP=3, area=1)
    found = units(graph)
    assert note_with("one way only", found) == (NoteKind.REPAIR, [[2, 1]])
    assert note_with("compactness is not measured", found) == (NoteKind.REPAIR, None)
