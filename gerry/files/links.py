"""Share links: a workspace, or a real map's rules, as text that fits in a URL, with nothing kept on the server.

A link's code is its version, a dot, and compressed JSON in URL-safe base 64.
"""

import base64
import json
import zlib
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

from gerry import limits
from gerry.errors import GerryError, LimitError
from gerry.files import records
from gerry.model.rules import MAP, RULES, Rule, Rules, rules_on
from gerry.model.workspace import Workspace

# The format's versions. A link gets the lowest that can hold it, so that older releases open it.
VERSION_BY_HELP = {None: "1", "hinted": "2", "shown": "2", "opened": "3"}
LONGEST_TO_READ = replace(limits.LINK, default=60_000)  # earlier releases wrote codes this long

DAMAGED = "This link is damaged or cut short. Ask for it again, and copy all of it."
_BYTES_PER_CELL = 40  # in the JSON of a grid and two maps, at the very most
_BYTES_BESIDE_THE_LISTS = 1_000  # for a record's keys and rules
_LONGEST_VERSION = 3  # digits: a longer number is damage


def encode_link(workspace: Workspace) -> str:
    code = encode(VERSION_BY_HELP[workspace.help], records.to_record(workspace))
    limits.LINK.check(len(code), "A link to this grid")
    return code


def decode_link(code: str) -> Workspace:
    LONGEST_TO_READ.check(len(code), "This link")
    record = decode(
        code,
        versions=VERSION_BY_HELP.values(),
        room=_BYTES_PER_CELL * limits.CELLS.value,
        too_large=f"The grid in this link is past {limits.CELLS}.",
    )
    return records.to_workspace(record, DAMAGED)


def encode(version: str, record: dict[str, Any], level: int = zlib.Z_BEST_COMPRESSION) -> str:
    """The code for any record. A lower `level` of compression is quicker."""
    text = json.dumps(record, separators=(",", ":"))
    packed = zlib.compress(text.encode(), level)
    payload = base64.urlsafe_b64encode(packed).decode().rstrip("=")
    return f"{version}.{payload}"


def decode(code: str, versions: Collection[str], room: int, too_large: str) -> dict[str, Any]:
    """The record in a code. `room` is the most bytes that its lists may take, and `too_large` the error past that."""
    version, _, payload = code.strip().partition(".")
    if version not in versions:
        is_newer = version.isdecimal() and len(version) <= _LONGEST_VERSION and payload != ""
        raise GerryError("This link was made by a newer version of gerry." if is_newer else DAMAGED)

    most_bytes = room + _BYTES_BESIDE_THE_LISTS
    unpacker = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(payload + "==")  # `encode` drops the padding, and too much does no harm
        text = unpacker.decompress(packed, max_length=most_bytes)
    except (ValueError, zlib.error):
        raise GerryError(DAMAGED) from None
    if len(text) == most_bytes:
        raise LimitError(too_large)
    if not unpacker.eof:
        raise GerryError(DAMAGED)
    return records.parse(text, DAMAGED)


def as_settings(rules: dict[str, Any]) -> dict[str, Any]:
    """A real map's rules as its page and its address spell them: under their aliases, with shares in per cent.

    >>> as_settings({"districts": 7, "win_share": 0.55})
    {'districts': 7, 'safe': 55.0}
    """
    settings = {}
    for name, value in rules.items():
        rule = RULES[name]
        if rule.kind is float:
            value = round(100 * value, 6)  # in floating point, 100 * 0.55 is 55.00000000000001
        settings[rule.alias or name] = value
    return settings


def with_settings(rules: Rules, settings: Mapping[str, Any]) -> tuple[Rules, dict[str, str]]:
    """The rules with these settings, which may be text. Also, by its key, why each that does not fit was left out."""
    refused = {}
    for name, rule in rules_on(MAP).items():
        key = rule.alias or name
        if key not in settings:
            continue
        try:
            rules = replace(rules, **{name: _read_setting(rule, settings[key])})
        except ValueError:  # which includes the GerryError of the rule's own check
            refused[key] = _why_refused(rule)
    return rules, refused


def _read_setting(rule: Rule, setting: Any) -> Any:
    """The value of a rule, from a widget's value or an address's text. Raises ValueError if it is not one."""
    if isinstance(rule.kind, tuple):
        return setting
    if rule.kind is bool:
        return _read_bool(setting)
    value = rule.kind(setting)
    if rule.span:
        least, most = rule.span
        if not least <= value <= most:
            raise ValueError
    if rule.kind is float:
        return round(value / 100, 8)  # the same digits as `as_settings` keeps
    return value


def _read_bool(setting: Any) -> bool:
    """`bool` will not do, since it makes the text "False" true."""
    word = str(setting).lower()
    if word not in ("true", "1", "false", "0"):
        raise ValueError
    return word in ("true", "1")


def _why_refused(rule: Rule) -> str:
    if rule.span is None:
        return "it is not a choice"
    least, most = rule.span
    return f"it runs from {least:,.15g} to {most:,.15g}"  # with fewer digits, a million is 1e+06
