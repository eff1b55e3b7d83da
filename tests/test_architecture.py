import ast
from pathlib import Path

import networkx as nx

import gerry

ROOT = Path(gerry.__file__).parents[1]
# Each folder or top module imports only from those before it. The package's own __init__ is "".
ORDER = """
errors limits paths plurals
model search exact recom ising solving sampling warm_up
files files.grids files.maps wording figures saving
lesson studies workers
ui.session ui.widgets ui ui.views
"""
ORDER = [*ORDER.split(), "", "cli", "__main__"]
# These convenience methods import what they call inside their bodies.
CONVENIENCES = {"gerry.model.problem": "from_map", "gerry.search.result": "save"}


def imports():
    """Those inside functions too."""
    paths = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in (ROOT / "gerry").rglob("*.py")}
    paths = {name.removesuffix(".__init__"): path for name, path in paths.items()}
    graph = nx.DiGraph()
    for name, path in paths.items():
        graph.add_node(name)
        for node in ast.walk(tree := ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.FunctionDef) and node.name == CONVENIENCES.get(name):
                node.body = []
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                graph.add_edges_from((name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                for alias in node.names:
                    graph.add_edge(name, inner if (inner := f"{node.module}.{alias.name}") in paths else node.module)
    return graph


def place(module):
    """A new folder or top module has none, and fails here until it is given one."""
    parts = module.split(".")[1:]
    depth = max((n for n in range(1, len(parts) + 1) if ROOT.joinpath("gerry", *parts[:n]).is_dir()), default=1)
    return ORDER.index(".".join(parts[:depth]))


def test_every_import_points_the_same_way():
    graph = imports()
    ours = graph.subgraph(name for name in graph if name.split(".")[0] == "gerry")
    places = {name: place(name) for name in ours}
    assert [(name, used) for name, used in ours.edges if places[used] > places[name]] == []
    assert set(places.values()) == set(range(len(ORDER)))


def test_no_module_imports_itself_by_way_of_others():
    assert list(nx.simple_cycles(imports())) == []


def test_only_the_ui_imports_streamlit():
    users = {name for name, used in imports().edges if used.startswith("streamlit")}
    assert users and all(name.startswith("gerry.ui.") for name in users)
