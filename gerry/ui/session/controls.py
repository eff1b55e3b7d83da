"""Widgets that show a value which Python holds, and may change in other ways too.

Each message from the browser carries every widget's value. On a slow connection that includes widgets which Python
has since changed or taken away, and Streamlit calls their `on_change` again, over the visitor's later work.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st


@dataclass
class _Control:
    drawn: Any
    latest: Any  # the value drawn, or the one that the visitor has entered since
    edition: int = 0


def controlled(name: str, value: Any, change: Callable[[Any], object]) -> dict[str, Any]:
    """The arguments for a widget that shows `value`, and calls `change` once for each value the visitor enters."""
    control = st.session_state.setdefault("controls", {}).setdefault(name, _Control(value, value))
    if value not in (control.drawn, control.latest):
        control.edition += 1  # a new widget, so that late word from the old one can be told apart
    control.drawn = control.latest = value
    edition = control.edition
    key = f"{name}-{edition}"

    def hear() -> None:
        if edition == control.edition and (entered := st.session_state[key]) != control.latest:
            control.latest = entered
            change(entered)

    st.session_state[key] = value  # even when it is equal: only a write reaches a newly mounted widget
    return {"key": key, "on_change": hear}
