"""Runs the scripts' own tests, the *.test.js files here, and checks that the scripts can be joined."""

import re
from collections import Counter

import pytest

from gerry.paths import ASSETS
from tests.javascript.node import HERE, run_node

SCRIPTS = sorted((ASSETS / "components").rglob("*.js"))
DECLARED_NAME = re.compile(r"(?m)^(?:export )?(?:async )?(?:function|class|const|let) (\w+)")
WIDEST_LINE = 120


@pytest.mark.parametrize("name", sorted(path.name for path in HERE.glob("*.test.js")))
def test_the_scripts_own_tests_pass(name):
    run_node(name)


def test_top_level_names_differ_between_scripts():
    """A component is one module, made by joining a script with all that it imports."""
    names = Counter()
    for script in SCRIPTS:
        names.update(DECLARED_NAME.findall(script.read_text(encoding="utf-8")))
    assert names
    assert [name for name, count in names.items() if count > 1] == []


def test_imports_keep_their_names():
    """Joining drops the imports, so one that renames would work under Node.js and fail in a browser."""
    for script in SCRIPTS:
        for imported in re.findall(r"(?m)^import ([^;]*?) from ", script.read_text(encoding="utf-8")):
            assert imported.startswith("{") and " as " not in imported, script


def test_no_line_is_too_wide():
    """The formatter does not wrap comments or strings."""
    styles = (ASSETS / "components").rglob("*.css")
    for path in [*SCRIPTS, *styles, *HERE.glob("*.js")]:
        lines = path.read_text(encoding="utf-8").splitlines()
        assert [line for line in lines if len(line) > WIDEST_LINE] == [], path
