import json
import pickle
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing

import networkx as nx
import numpy as np
import pytest

from gerry.errors import GerryError, LimitError
from gerry.files.maps.projection import named_crs
from gerry.files.maps.reading import read_map
from gerry.files.sniffing import is_map
from tests.files.maps.samples import noted, shapefile, units, zipped
from tests.generated import generated_map

MAP = generated_map(30, seed=1)
GEOJSON = MAP.to_json().encode()


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("maps")
    parts = shapefile(MAP, folder)
    MAP.to_file(folder / "layers.gpkg", layer="precincts")
    MAP.set_geometry(MAP.centroid).to_file(folder / "layers.gpkg", layer="schools")
    litter = {"__MACOSX/state/._m.shp": b"\0\5\26\7", "state/.DS_Store": b"", "README": b"Hello"}
    return {
        "GeoJSON": GEOJSON,
        "UTF-16": GEOJSON.decode().encode("utf-16"),
        "path": folder / "m.shp",
        "path of the .dbf": str(folder / "m.dbf"),
        "loose": parts,
        "no .shx": {name.upper(): part for name, part in parts.items() if name != "m.shx"},
        "zip": zipped({f"../state/{name}": part for name, part in parts.items()} | litter),
        "dropped zip": {"a.zip": zipped({"a.txt": GEOJSON, "graph.json": b'{"OUT_OF_STATE": ["1"]}'})},
        "GeoPackage": (folder / "layers.gpkg").read_bytes(),
        "degrees": MAP.to_crs(4326),
        "indexed": MAP.set_index("id"),
    }


def graph():
    made = nx.path_graph(["c", "a", "b"])
    made.add_node("lone")
    for number, node in enumerate(made):
        made.nodes[node].update(TOTPOP=number + 1, DEM=2, REP=1, area=1, boundary_perim=2 if node == "a" else 3)
    nx.set_edge_attributes(made, 1, "shared_perim")
    return made


def test_every_format_gives_the_same_units(files):
    expected = units(MAP)
    for name, source in files.items():
        found = pickle.loads(pickle.dumps(read_map(source))).units("TOTPOP", ("DEM", "REP"))
        assert found.ids == tuple(MAP["id"]), name
        assert found.votes.tolist() == [list(MAP.DEM), list(MAP.REP)]
        assert found.edges.tolist() == expected.edges.tolist()
        assert found.geometry.areas == pytest.approx(MAP.area.to_numpy(), rel=2e-3)
        assert len(found.notes) == (name == "GeoPackage"), found.notes
        assert isinstance(source, dict | type(MAP)) or is_map(source)


def test_graphs_keep_their_keys_edges_and_parts():
    import gerrychain

    wrapped = gerrychain.Graph.from_networkx(graph())
    forms = [nx.adjacency_data(graph()), *(nx.node_link_data(graph(), edges=key) for key in ("links", "edges"))]
    for source in [graph(), wrapped, wrapped.convert_from_nx_to_rx(), *(json.dumps(form).encode() for form in forms)]:
        found = units(source)
        assert (found.ids, found.edges.tolist()) == (("c", "a", "b", "lone"), [[0, 1], [1, 2]])
        assert found.population.tolist() == [1, 2, 3, 4]
        assert found.geometry.perimeters.tolist() == [4, 4, 4, 3]


def test_a_graph_with_shapes_is_measured_by_them(tmp_path):
    import gerrychain

    made = gerrychain.Graph.from_geodataframe(MAP)
    made.to_json(str(tmp_path / "g.json"), include_geometries_as_geojson=True)
    for source in (made, tmp_path / "g.json"):
        assert units(source).edges.tolist() == units(MAP).edges.tolist()
        assert units(source).geometry.borders == pytest.approx(units(MAP).geometry.borders, rel=2e-3)


def test_one_way_and_unknown_neighbours_are_noted():
    document = nx.adjacency_data(graph())
    document["adjacency"][3] = [{"id": "b"}, {"id": "lone"}, {"id": "OUT_OF_STATE"}]
    found = units(json.dumps(document).encode())
    assert found.edges.tolist() == [[0, 1], [1, 2], [2, 3]]
    assert noted(found, "one way", "lone to b") and noted(found, "OUT_OF_STATE")
    assert found.geometry is None


def test_a_bad_file_is_refused_by_its_cause(files, tmp_path):
    parts = files["loose"]
    for source, cause in [
        (b"", "empty"),
        (b"id,DEM\n1,2\n", "no shapes or neighbours"),
        (b"<!DOCTYPE html>", "web page"),
        (GEOJSON[:900], "cut short"),
        (files["zip"][:900], "cut short"),
        (files["GeoPackage"][:9000], "damaged"),
        (parts | {"m.shp": parts["m.shp"][:900]}, ".shp file is damaged"),
        (parts | {"m.dbf": parts["m.dbf"][:900]}, ".dbf file is damaged"),
        (parts | shapefile(MAP[:5], tmp_path) | {"m.shp": parts["m.shp"]}, "30 shapes but the .dbf has 5"),
        (parts["m.shp"], "no .dbf"),
        (parts["m.dbf"], "no .shp"),
        (zipped({name: part for name, part in parts.items() if name != "m.dbf"}), "no .dbf"),
        (zipped({"a.txt": b"a", "b.pdf": b"b"}), "a.txt and b.pdf"),
        (zipped({"a.zip": files["zip"]}), "another zip"),
        (b'{"type": "Topology", "arcs": []}', "TopoJSON"),
        (b'{"type": "FeatureCollection", "features": []}', "no units"),
        (b'{"format": "gerry-run"}', "saved run"),
        (b'{"nodes": [{"id": 1}, {"id": 1}], "links": []}', "more than one node"),
        (b'{"nodes": [{}], "links": []}', "'id' is missing"),
        (MAP.set_geometry(MAP.centroid), "points or lines"),
        (tmp_path / "absent.zip", "Cannot read .*absent.zip"),
        (MAP.rename(columns={"REP": "DEM"}), "two columns named DEM"),
        (7, "not int"),
    ]:
        with pytest.raises(GerryError, match=cause):
            read_map(source)


def test_grids_and_runs_are_not_maps(tmp_path):
    run = json.dumps({"format": "gerry-run", "nodes": [0] * 100_000}).encode()
    late = json.dumps({"about": "x" * 300_000, "features": []}).encode()
    workbooks = zipped({"[Content_Types].xml": b""}), zipped({"xl/workbook.xml": b""})
    for content in (b"1,0\n0,1", b"[[1, 0]]", b"", run, *workbooks, late):
        (tmp_path / "file").write_bytes(content)
        assert is_map(content) == is_map(tmp_path / "file") == (content is late)


@pytest.mark.parametrize(
    ("variable", "value"), [("UNITS", "29"), ("VERTICES", "50"), ("VALUES", "60"), ("MB", "1"), ("UNPACKED_MB", "1")]
)
def test_limits_name_themselves(files, monkeypatch, variable, value):
    padded = GEOJSON + b" " * 2**20
    sources = {"MB": [padded], "UNPACKED_MB": [zipped({"a": padded})]}.get(variable, files.values())
    monkeypatch.setenv(f"GERRY_MAX_MAP_{variable}", value)
    for source in sources:
        with pytest.raises(LimitError, match=f"GERRY_MAX_MAP_{variable}"):
            read_map(source)


def test_the_limits_on_grids_do_not_apply(monkeypatch):
    for variable in ("CELLS", "UPLOAD_MB", "UNPACKED_MB"):
        monkeypatch.setenv(f"GERRY_MAX_{variable}", "1")
    assert len(units(zipped({"a": GEOJSON + b" " * 2**21})).ids) == 30


def test_a_file_leads_to_no_other_file_or_address(files, tmp_path, monkeypatch):
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/map"
        for target in (str(files["path"]), f"/vsicurl/{url}"):
            layer = f'<OGRVRTLayer name="m"><SrcDataSource>{target}</SrcDataSource></OGRVRTLayer>'
            vrt = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>".encode()
            for source in (vrt, zipped({"m.geojson": vrt}), files["loose"] | {"m.shp": vrt}, url):
                with pytest.raises(GerryError):
                    read_map(source)
            for sql in (
                f"CREATE VIRTUAL TABLE precincts USING VirtualOGR('{target}')",
                "CREATE VIEW precincts AS SELECT * FROM schools",
            ):
                path = tmp_path / "crafted.gpkg"
                path.write_bytes(files["GeoPackage"])
                with closing(sqlite3.connect(path)) as database, database:
                    database.execute("DELETE FROM gpkg_geometry_columns WHERE table_name = 'schools'")
                    database.execute("PRAGMA writable_schema = ON")
                    database.execute("UPDATE sqlite_master SET sql = ?, rootpage = 0 WHERE name = 'precincts'", [sql])
                with pytest.raises(GerryError, match="virtual tables are not read"):
                    read_map(path)
        linked = json.loads(GEOJSON) | {"crs": {"type": "link", "properties": {"href": url}}}
        assert noted(read_map(json.dumps(linked).encode()), "no coordinate system")
        assert noted(read_map(files["loose"] | {"m.prj": url.encode()}), "no coordinate system")
        assert named_crs(f"+proj=longlat +nadgrids={url}") is None
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_random_damage_gives_a_map_or_a_gerry_error(files):
    random, refused = np.random.default_rng(0), 0
    for name in ["m.shp", "m.dbf"] * 10:
        content = np.frombuffer(files["loose"][name], np.uint8).copy()
        content[random.integers(len(content), size=10)] = random.integers(256, size=10)
        try:
            assert len(read_map(files["loose"] | {name: content.tobytes()}).table) <= 30
        except GerryError:
            refused += 1
    assert 0 < refused < 20


def test_heavy_libraries_load_only_when_needed():
    script = """
import sys
from gerry.files import sniffing
from gerry.files.maps import guessing, montreal, outlines, plans, reading
assert not {"pandas", "shapely"} & set(sys.modules)
outlines.outlines(reading.read_map(b'{"nodes": [{"id": 1}], "links": []}'))
assert not {"geopandas", "pyogrio", "shapely", "pyproj", "gerrychain"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0


def test_a_geopackage_opens_from_a_path_with_a_colon_and_keeps_its_key(tmp_path, monkeypatch):
    """As every path on Windows has."""
    MAP.drop(columns="id").assign(VTD=range(101, 131)).to_file(tmp_path / "keyed.gpkg", layer_options={"FID": "VTD"})
    if not tmp_path.drive:
        folder = tmp_path / "C:"
        folder.mkdir()
        monkeypatch.setattr("tempfile.tempdir", str(folder))
    assert units(tmp_path / "keyed.gpkg").ids[:2] == ("101", "102")


def test_a_good_index_is_the_truth_and_a_false_one_is_made_afresh(files):
    shx = files["loose"]["m.shx"]
    swapped = read_map(files["loose"] | {"m.shx": shx[:100] + shx[108:116] + shx[100:108] + shx[116:]})
    assert swapped.shapes.area[:3].tolist() == pytest.approx(MAP.area[[1, 0, 2]].tolist())
    for false in (shx[:100] + shx[100:108] * 30, shx[:-4] + b"\x7f\xff\xff\xff", shx[:200]):
        assert units(files["loose"] | {"m.shx": false}).edges.tolist() == units(MAP).edges.tolist()


@pytest.mark.parametrize("declared", [b"", b"65001", b"1252"])
def test_text_in_utf8_is_read_so_and_no_column_hides_another(tmp_path, declared):
    parts = shapefile(MAP.assign(town="Côte", president1=1, president2=2), tmp_path)
    opened = read_map(parts | {"m.cpg": declared, "m.dbf": parts["m.dbf"].replace(b"president2", b"president1")})
    assert opened.table.iloc[0, -3:].tolist() == ["Côte", 1, 2] and noted(opened, "president1 (2)")
