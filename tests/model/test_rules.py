"""Every field of Rules reaches the flags, a run file and the address. A field added later is found by itself."""

import json
from dataclasses import fields
from urllib.parse import parse_qsl, urlencode

import pytest

import gerry
from gerry.cli import main
from gerry.files.links import decode_link, encode_link
from gerry.files.runs import read_run
from gerry.model.rules import GRID, RULES, Rules
from gerry.model.workspace import Workspace
from gerry.ui.session import map_opening, map_settings
from gerry.ui.session.maps import ADDRESS, LoadedMap, MapSession, PendingMap
from gerry.workers import map_reading
from gerry.workers.map_sources import Source
from tests.files.maps.samples import frame, squares
from tests.generated import generated_map
from tests.ui.map_page import new_visitor
from tests.workers.test_map_tasks import reporter

CASES = [(each.name, kind) for each in fields(Rules) for kind in RULES[each.name].on]


def unusual(name):
    """A value that differs from the default, and from the two districts that a map gets otherwise."""
    kind = RULES[name].kind
    default = getattr(Rules, name)
    if isinstance(kind, tuple):
        return next(choice for choice in kind if choice != default)
    if kind is bool:
        return not default
    if kind is float:
        return round((default or 0) + 0.065, 3)
    return 3


def as_flag(name, value):
    flag = f"--{name.replace('_', '-')}"
    return flag if value is True else f"{flag}={value}"


def rules_after_sharing(rules, path):
    """Those that a friend gets, who opens the address of the map at `path` under these rules."""
    opened = map_reading.open_map(reporter(), Source(address="state", key="state", name="State", content=path))
    session = MapSession(loaded=LoadedMap(map=opened, data=opened.default_data, rules=rules))
    address = urlencode(map_settings.address_of(session))
    settings = {name: text for name, text in parse_qsl(address) if name in ADDRESS}
    friend = MapSession(pending=PendingMap(settings=settings))
    map_opening.show_map(friend, new_visitor(), opened)
    return friend.loaded.rules


@pytest.mark.parametrize(("name", "kind"), CASES)
def test_a_rule_survives_the_flags_a_run_file_and_the_address(name, kind, tmp_path, capsys):
    value = unusual(name)
    path = tmp_path / "input"
    saved = tmp_path / "saved.run.json"
    if kind == GRID:
        path.write_text("1,0,1,1,0\n0,1,1,0,0\n1,1,0,0,1\n")
        flags = [as_flag(name, value)]
    else:
        path.write_text(generated_map(12).assign(county=list("xyz" * 4)).to_json(to_wgs84=True))
        flags = ["--districts=2", as_flag(name, value)]
    main(["solve", str(path), *flags, "--work=1000", f"--out={saved}"])
    problem = read_run(saved.read_bytes()).problem
    assert getattr(problem.rules, name) == getattr(problem, name) == value

    capsys.readouterr()
    main(["solve", str(saved), "--work=1000", "--json"])
    assert json.loads(capsys.readouterr().out)["problem"][name] == value

    if kind == GRID:
        assert decode_link(encode_link(Workspace.of(problem))).problem().rules == problem.rules
    else:
        assert rules_after_sharing(problem.rules, path) == problem.rules


def test_a_run_with_queen_adjacency_is_valid_on_its_own_map(tmp_path, monkeypatch, capsys):
    """Its districts are the two diagonals of a square."""
    monkeypatch.chdir(tmp_path)
    table = frame(squares(2, 2), DEM=[4, 0, 0, 4], REP=[2, 6, 6, 2])
    table.to_file("map.geojson")
    main(["solve", "map.geojson", "--districts=2", "--adjacency=queen", "--out=run.json"])
    for flags, valid in (([], True), (["--adjacency=rook"], False)):
        capsys.readouterr()
        main(["score", "map.geojson", "run.json", "--json", *flags])
        assert json.loads(capsys.readouterr().out)["valid"] is valid


def test_a_problem_has_no_attributes_beyond_its_rules():
    with pytest.raises(AttributeError, match="tolerence"):
        _ = gerry.Problem.from_grid([[1]], 1).tolerence
