"""The flags that state a problem. Each rule gets its flag from `RULES`."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from gerry.errors import GerryError
from gerry.model.rules import GRID, MAP, PARTIES, RULES, Rule, Rules

FILE = click.Path(path_type=Path)
Command = Callable[..., None]
Settings = dict[str, Any]  # rules, columns, the party and the seats, by the names of their options

COLUMN_OPTIONS: dict[str, dict[str, Any]] = {
    "population": {"metavar": "COLUMN", "help": "For a real map: the people in each unit; none uses the votes."},
    "votes": {
        "nargs": 2,
        "multiple": True,
        "metavar": "COLUMN COLUMN",
        "help": "For a real map: party A's votes, then party B's. Repeat it for seats that must win several elections.",
    },
    "counties": {"metavar": "COLUMN", "help": "For a real map: each unit's county. [default: county]"},
    "id": {"metavar": "COLUMN", "help": "For a real map: the units' ids."},
    "table": {"type": FILE, "help": "For a real map: a CSV file or workbook of votes, joined on by id."},
}
_LIKE = "For a real map: take the number of districts, and the limits on splits and cut edges, from this plan."

# Each option that states the problem, and what it can be given for.
_APPLIES_ON = {
    **{name: rule.on for name, rule in RULES.items()},
    **dict.fromkeys([*COLUMN_OPTIONS, "like"], (MAP,)),
    **dict.fromkeys(["party", "seats"], (GRID, MAP)),
}


def problem_options(command: Command) -> Command:
    """Give a command its FILE, and the flags for the rules and the columns."""
    options = [
        click.argument("file", type=FILE),
        *(_rule_option(name, rule) for name, rule in RULES.items()),
        *(click.option(_flag(name), **details) for name, details in COLUMN_OPTIONS.items()),
        click.option("--like", type=FILE, metavar="PLAN", help=_LIKE),
        click.option("--party", type=click.Choice(PARTIES), default="A", help="The favoured party."),
        click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
    ]
    for option in reversed(options):  # decorators apply from the bottom up
        command = option(command)
    return command


def take_given(options: dict[str, Any], kind: str) -> Settings:
    """Take the problem's options out of a command's, for a GRID or a MAP. Returns those that the user gave."""
    context = click.get_current_context()
    given = {}
    for name, applies_on in _APPLIES_ON.items():
        if name not in options:
            continue
        value = options.pop(name)
        if context.get_parameter_source(name) is ParameterSource.DEFAULT:
            continue
        if kind not in applies_on:
            raise GerryError(f"{_flag(name)} is for a {applies_on[0]}, and this file is read as a {kind}.")
        given[name] = value
    return given


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _rule_option(name: str, rule: Rule) -> Callable[[Command], Command]:
    flag = _flag(name)
    if rule.kind is bool:
        flag += "/" + _flag(f"no_{name}")
    kind = click.Choice(rule.kind) if isinstance(rule.kind, tuple) else rule.kind
    words = rule.help
    if len(rule.on) == 1:
        words = f"For a {rule.on[0]}: {words[0].lower()}{words[1:]}"
    return click.option(flag, type=kind, default=getattr(Rules, name), help=words)
