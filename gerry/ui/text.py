"""Text for pages."""

import re
from decimal import Decimal

import streamlit as st


def plain(text: str) -> str:
    """Text that may quote a user's file or link, made inert for Streamlit's Markdown.

    A word joiner after each mark keeps addresses, emoji and icon codes from being recognised.
    """
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", text)
    return re.sub(r"(\\[:@]|(?i:www))(?=\S)", "\\1\u2060", escaped)


def show_notices(notices: list[tuple[str, str]]) -> None:
    for kind, text in notices:
        (st.error if kind == "error" else st.info)(plain(text))


def big(number: int) -> str:
    """A count in full if a line can hold it."""
    if number < 10**24:
        return f"{number:,}"
    digits, power = f"{Decimal(number):.2e}".split("e+")
    return f"about {digits} × 10{power.translate(str.maketrans('0123456789', '⁰¹²³⁴⁵⁶⁷⁸⁹'))}"


def one_in(part: int, total: int) -> str:
    """The N of "1 in N", rounded."""
    return big((2 * total + part) // (2 * part))
