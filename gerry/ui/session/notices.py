"""Messages on a page, with what users wrote kept as plain text."""

import re
from collections.abc import Sequence

import streamlit as st


def plain(text: str) -> str:
    """Text that may quote a user's file or link, made inert for Streamlit's Markdown.

    A word joiner after each mark keeps addresses, emoji and icon codes from being recognised.
    """
    text = re.sub(r" \(GERRY_[A-Z_]+\)", "", text)  # a setting's name is for the host, and is in the log
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)
    return re.sub(r"(\\[:@]|(?i:www))(?=\S)", "\\1\u2060", escaped)


def bullets(items: Sequence[object], most: int) -> str:
    lines = [f"- {plain(str(item))}" for item in items[:most]]
    return "\n".join(lines + [f"- And {len(items) - most} more."] * (len(items) > most))


def show_notices(notices: list[tuple[str, str]]) -> None:
    for kind, text in notices:
        (st.error if kind == "error" else st.info)(plain(text))
