"""Drawing your own districts on a real map."""

import io
import itertools
import re

import numpy as np
import pandas
from playwright.sync_api import expect

import gerry
from tests.generated import generated_map, with_counties


def tallies(user):
    """Each row's people and two parties' votes."""
    cells = user.page.locator(".panel tbody span").all_inner_texts()
    return np.reshape([int(cell.replace(",", "")) for cell in cells], (-1, 3)).tolist()


def test_a_plan_is_painted_by_touch_undone_reloaded_and_handed_in(visit, mirror):
    state = mirror.add_state("RI", 200)
    user = visit("real_maps?place=RI&districts=2&tolerance=30&safe=50", has_touch=True, size=(820, 1180))
    user.sees("Gerrymander Rhode Island")
    problem = gerry.Problem.from_map(
        mirror.data / state.map.name, 2, "T_20_CENS.Total", ("E_20_PRES.Dem", "E_20_PRES.Rep"), 0.3
    )
    counties = problem.counties.of_unit
    middles = [np.flatnonzero(counties == county)[0] for county in range(5)]
    # Every way to give five whole counties to two districts.
    by_county = [np.array(districts[::-1]) for districts in itertools.product((1, 2), repeat=5)]
    wanted = next(each for each in by_county if gerry.score(problem, each[counties]).valid)
    user.switch("Draw your own map")
    user.press("Counties")
    expect(user.page.get_by_role("button", name="Paint district 2").first).to_be_in_viewport()
    for district, unit in zip(wanted, middles, strict=True):
        user.press(f"Paint district {district}")
        user.paint_units(unit, touch=True)
    user.sees("Your map is valid.")
    plan = wanted[counties]
    user.press("Lock district 1")
    user.press("Eraser")
    user.paint_units(*middles, touch=True)
    erased = user.drawing().plan
    assert np.array_equal(erased == 1, plan == 1) and not erased.all()
    user.press("Show me an unpainted unit")
    user.press("Undo")
    user.sees("Your map is valid.")

    user.press("Fairness", "link")
    user.sees("A wins 3 seats")
    user.page.reload()
    user.press("Real maps", "link")
    user.sees("Gerrymander Rhode Island")
    user.sees("Your map is valid.")
    scored = gerry.score(problem, plan)
    expected = [[each.population, *each.votes.values()] for each in scored.districts]
    assert tallies(user) == expected
    user.sees("Seats: Democrats {A}, Republicans {B}".format(**scored.seats))
    user.sees("0 county splits · {cut_edges} cut edges".format(**scored.metrics))
    user.page.get_by_label("Shade by").select_option("Black people")
    black = np.bincount(plan, problem.source.table["datasets.T_20_CENS.Black"])[1:]
    people = np.array(expected)[:, 0]
    user.sees(f"are a majority in {(black > people / 2).sum()} district")
    assert user.barriers() == []
    assert pandas.read_csv(io.BytesIO(user.download("Plan (CSV)"))).District.tolist() == plan.tolist()

    user.unfold("Hand in")
    user.unfold("Share these maps")
    teacher = visit(user.page.locator(".st-key-hand-in code").inner_text(), fresh=True)
    teacher.sees("Your map is valid.")
    assert tallies(teacher) == expected
    teacher.pick("Place", "Montréal, 2013")
    teacher.sees("58 units")
    teacher.upload(user.download("File to hand in"), "hand-in.json", "place-upload")
    teacher.sees("Your map is valid.")
    assert (teacher.drawing().plan.tolist(), teacher.drawing().locked) == (plan.tolist(), (1,))


def test_keys_finishing_and_the_engines_map_on_an_upload_that_outlives_a_reload(visit):
    frame = with_counties(generated_map(120), 2)
    content = frame.to_json(to_wgs84=True).encode()
    problem = gerry.Problem.from_map(frame, 3, "TOTPOP", ("DEM", "REP"))
    user = visit("real_maps")
    user.sees("58 units")
    user.upload(content, "state.geojson", "place-upload")
    user.sees("120 units")
    user.switch("Anything goes")
    user.sees("Counties may be split")
    user.enter("Districts", 3)
    user.switch("Draw your own map")
    user.sees("to paint 3 districts")
    for key in ("Space", "n", *["ArrowLeft"] * 9, "Shift+ArrowUp"):
        user.editor.press(key)
    sketch = user.drawing().plan
    assert set(sketch) == {0, 1, 2}
    user.press("Finish my map")
    user.sees(f"Filled {(sketch == 0).sum()} unpainted units")
    assert gerry.score(problem, user.drawing().plan).valid
    user.editor.press("Control+z")
    expect(user.page.get_by_text("Your map is valid")).to_have_count(0)
    assert np.array_equal(user.drawing().plan, sketch)

    user.press("Draw both gerrymanders")
    expect(user.page.get_by_role("button", name="Stop")).to_be_visible()
    expect(user.page.get_by_role("button", name="Draw both")).to_be_visible()
    user.press("Start from")
    user.press("Drawn for Democrats")
    user.sees(re.compile(r"For Democrats, your map wins (\d); neutral maps give .*; the engine found \1\. You matched"))
    expect(user.page.get_by_test_id("stPopoverBody")).to_have_count(0)
    engine = user.drawing()
    user.page.reload()
    user.sees("will come back")
    user.upload(content, "again.geojson", "place-upload")
    user.sees("This drawing has used the engine's map")
    user.sees("Your map is valid.")
    assert user.drawing() == engine


def test_neither_a_drawing_nor_its_undo_history_reaches_another_map_with_the_same_ids(visit):
    first, second = (generated_map(30, seed).to_json(to_wgs84=True).encode() for seed in (0, 1))
    user = visit("real_maps")
    user.sees("58 units")
    user.upload(first, "first.geojson", "place-upload")
    user.sees("30 units")
    user.switch("Draw your own map")
    user.paint_units(0, 1)
    sketch = user.drawing()
    undo = user.page.get_by_role("button", name="Undo")
    expect(undo).to_be_enabled()

    user.upload(second, "second.geojson", "place-upload")
    user.sees("Choose a US state under Place")
    user.switch("Draw your own map")
    user.sees("Drag over the map to paint")
    expect(undo).to_be_disabled()

    user.upload(first, "first.geojson", "place-upload")
    expect(undo).to_be_enabled()
    assert user.drawing() == sketch
