"""Share links: a workspace, or a real map's rules, as text that fits in a URL, with nothing kept on the server."""

import base64
import json
import zlib
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.files import records
from gerry.model.rules import MAP, RULES, Rules, rules_on
from gerry.model.workspace import Workspace

VERSIONS = "1", "2"  # the second can also say that help was given
DAMAGED = "This link is damaged or cut short. Ask for it again, and copy all of it."
_BYTES_PER_CELL = 40  # in the JSON of a grid and two maps, at the very most


def encode_link(workspace: Workspace) -> str:
    code = encode(VERSIONS[bool(workspace.help)], records.to_record(workspace))
    limits.LINK.check(len(code), "A link to this grid")
    return code


def decode_link(code: str) -> Workspace:
    limits.LINK.check(len(code), "This link")
    room = _BYTES_PER_CELL * limits.CELLS.value
    return records.to_workspace(decode(code, VERSIONS, room, f"The grid in this link is past {limits.CELLS}."), DAMAGED)


def encode(version: str, record: dict[str, Any], level: int = 9) -> str:
    packed = zlib.compress(json.dumps(record, separators=(",", ":")).encode(), level)
    return f"{version}.{base64.urlsafe_b64encode(packed).decode().rstrip('=')}"


def decode(code: str, versions: Collection[str], room: int, too_large: str) -> dict[str, Any]:
    """`room` is the most bytes that the record's lists may take."""
    version, _, payload = code.strip().partition(".")
    if version not in versions:
        newer = version.isdecimal() and len(version) < 4 and payload
        raise GerryError("This link was made by a newer version of gerry." if newer else DAMAGED)
    unpacker, room = zlib.decompressobj(), room + 1_000
    try:
        text = unpacker.decompress(base64.urlsafe_b64decode(payload + "=="), room)
    except (ValueError, zlib.error):
        raise GerryError(DAMAGED) from None
    if len(text) == room:
        raise LimitError(too_large)
    if not unpacker.eof:
        raise GerryError(DAMAGED)
    return records.parse(text, DAMAGED)


def as_settings(rules: dict[str, Any]) -> dict[str, Any]:
    """A real map's rules as its page and its address spell them.

    >>> as_settings({"districts": 7, "win_share": 0.55})
    {'districts': 7, 'safe': 55.0}
    """
    return {
        RULES[name].alias or name: round(100 * value, 6) if RULES[name].kind is float else value
        for name, value in rules.items()
    }


def with_settings(rules: Rules, settings: Mapping[str, Any]) -> tuple[Rules, dict[str, str]]:
    """The rules with these settings, which may be text. For each that does not fit, also what it allows."""
    refused = {}
    for name, rule in rules_on(MAP).items():
        if (key := rule.alias or name) not in settings:
            continue
        try:
            value = settings[key] if isinstance(rule.kind, tuple) else rule.kind(settings[key])
            if rule.span and not rule.span[0] <= value <= rule.span[1]:
                raise ValueError
            rules = replace(rules, **{name: round(value / 100, 8) if rule.kind is float else value})
        except ValueError:
            refused[key] = "it runs from {:g} to {:g}".format(*rule.span) if rule.span else "it is not a choice"
    return rules, refused
