import ast
from pathlib import Path

import networkx as nx

import gerry

ROOT = Path(gerry.__file__).parents[1]


def imports():
    """Those inside functions too."""
    paths = {".".join(path.relative_to(ROOT).with_suffix("").parts): path for path in (ROOT / "gerry").rglob("*.py")}
    paths = {name.removesuffix(".__init__"): path for name, path in paths.items()}
    graph = nx.DiGraph()
    for name, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                graph.add_edges_from((name, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                for alias in node.names:
                    graph.add_edge(name, inner if (inner := f"{node.module}.{alias.name}") in paths else node.module)
    return graph


def test_no_module_imports_itself_by_way_of_others():
    assert list(nx.simple_cycles(imports())) == []


def test_only_the_ui_imports_streamlit():
    users = {name for name, used in imports().edges if used.startswith("streamlit")}
    assert users and all(name.startswith("gerry.ui.") for name in users)
