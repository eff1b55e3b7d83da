from gerry.ui.widgets import components

SCRIPTS = {
    "page/entry.js": """import "./setup.js";
import {
  ONE,
  two,
} from "../shared/numbers.js";
export default function () {}
""",
    "page/setup.js": """import { ONE } from "../shared/numbers.js";
window.one = ONE;
""",
    "shared/numbers.js": """export const ONE = 1;
export function two() {}
""",
}


def test_a_script_is_joined_with_each_import_once_even_one_over_several_lines(monkeypatch):
    monkeypatch.setattr(components, "asset", SCRIPTS.__getitem__)
    lines = [line for line in components._bundle("page/entry").splitlines() if line]
    assert lines == ["const ONE = 1;", "function two() {}", "window.one = ONE;", "export default function () {}"]
