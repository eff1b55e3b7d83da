"""A button for a file that is written only when it is asked for."""

import itertools
import threading
from collections.abc import Callable
from typing import Any

import streamlit as st
from streamlit.runtime import Runtime

HELD_SECONDS = 30.0
_slots = itertools.cycle(range(1_000))


def button(label: str, write: Callable[[], str], name: str, kind: str, **options: Any) -> None:
    def deliver() -> bytes:
        content = write().encode()
        _hold(content, name, kind)
        return content

    st.download_button(label, deliver, name, kind, on_click="ignore", icon=":material/download:", **options)


def _hold(content: bytes, name: str, kind: str) -> None:
    """Streamlit deletes such a file once any two drawings have ended. In a class that is before the browser has come
    for it. It spares an equal file that has been added to a slot, until another takes that slot.
    """
    files, slot = Runtime.instance().media_file_mgr, f"download-{next(_slots)}"
    files.add(content, kind, slot, name, is_for_static_download=True)
    release = threading.Timer(HELD_SECONDS, files.add, [b"", kind, slot])
    release.daemon = True
    release.start()
