import re

from gerry import limits
from gerry.paths import DASHBOARD

DOCS = DASHBOARD / "docs"


def test_the_scripting_examples_run(tmp_path, monkeypatch):
    """They hold their own assertions."""
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"```python\n(.*?)```", (DOCS / "scripting.md").read_text(encoding="utf-8"), re.S)
    exec("\n".join(examples), names := {})
    assert names["bqm"] == names["model"]


def test_the_hosting_page_states_every_limit():
    page = (DOCS / "hosting.md").read_text(encoding="utf-8")
    for limit in vars(limits).values():
        if isinstance(limit, limits.Limit) and limit is not limits.WORKERS:
            assert f"| `{limit.variable}` | {limit.default:,} |" in page
