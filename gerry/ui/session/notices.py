"""Messages on a page, with what users wrote kept as plain text."""

import re
from collections.abc import Sequence

import streamlit as st

Notice = tuple[str, str]  # its kind, which is "info" or "error", and its text

_SETTING_NAME = re.compile(r" \(GERRY_[A-Z_]+\)")
_ASCII_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# A colon, an @ or www in mid-word. Streamlit makes links, emoji and icons of these even when they are escaped.
_LINK_OR_CODE = re.compile(r"(\\[:@]|(?i:www))(?=\S)")
_WORD_JOINER = "\u2060"  # has no width, so it breaks those up unseen


def plain(text: str) -> str:
    """Text that may quote a user's file or link, changed so that Streamlit's Markdown shows it as it is.

    The name of a GERRY_ setting is dropped too. That is for the host, who finds it in the log.
    """
    text = _SETTING_NAME.sub("", text)
    escaped = _ASCII_PUNCTUATION.sub(r"\\\1", text)
    return _LINK_OR_CODE.sub(rf"\1{_WORD_JOINER}", escaped)


def bullets(items: Sequence[object], most: int) -> str:
    """A Markdown list of the first `most` items, and a count of the rest."""
    lines = [f"- {plain(str(item))}" for item in items[:most]]
    if len(items) > most:
        lines.append(f"- And {len(items) - most} more.")
    return "\n".join(lines)


def show_all_faults(faults: Sequence[object], listed: int) -> None:
    """For below `bullets`, if that has `listed` only some of the faults: all of them, folded away."""
    if len(faults) > listed:
        st.expander(f"All {len(faults):,} faults").markdown(bullets(faults, most=len(faults)))


def show_notices(notices: list[Notice]) -> None:
    for kind, text in notices:
        if kind == "error":
            st.error(plain(text))
        else:
            st.info(plain(text))
