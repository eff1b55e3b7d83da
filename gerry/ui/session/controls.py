"""Widgets that show a value which Python holds, and may change in other ways too.

Each message from the browser carries every widget's value. On a slow connection that includes widgets which Python
has since changed or taken away, and Streamlit calls their `on_change` again, over the visitor's later work.
Two checks keep such late messages out:

- When Python changes the value, the widget is replaced by one with a new key, and the old one is ignored.
- A value that the visitor has already entered is not acted on a second time.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st


@dataclass
class _Control:
    """What is remembered of one widget between reruns."""

    shown: Any  # the value with which it was last drawn
    latest: Any  # that value, or the one that the visitor has entered since
    generation: int = 0  # how often the widget has been replaced


def controlled(name: str, value: Any, change: Callable[[Any], object]) -> dict[str, Any]:
    """The keywords for a widget that shows `value`, and calls `change` once for each value that the visitor enters.

    For example: `st.number_input("Seed", **controlled("seed", seed, set_seed))`.
    """
    controls = st.session_state.setdefault("controls", {})
    control = controls.setdefault(name, _Control(shown=value, latest=value))
    changed_by_python = value not in (control.shown, control.latest)
    if changed_by_python:
        control.generation += 1
    control.shown = value
    control.latest = value
    generation = control.generation
    key = f"{name}-{generation}"

    def on_change() -> None:
        if generation != control.generation:
            return  # from a widget that has been replaced
        entered = st.session_state[key]
        if entered != control.latest:
            control.latest = entered
            change(entered)

    st.session_state[key] = value  # even when it is equal: only a write reaches a newly mounted widget
    return {"key": key, "on_change": on_change}
