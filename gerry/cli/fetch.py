"""`gerry fetch`: a state's files, downloaded once."""

import click

from gerry.cli.output import progress_bar, say
from gerry.errors import GerryError
from gerry.files.maps.downloads import download, downloads_allowed, map_path, missing
from gerry.files.maps.states import MAP_TERMS, PLAN_TERMS, UsState, find_state, states
from gerry.limits import MEGABYTE
from gerry.plurals import listed


@click.command()
@click.argument("words", metavar="STATE", nargs=-1, required=True)
def fetch(words: tuple[str, ...]) -> None:
    """Download a state's map, once, and print its path.

    STATE is a postal code or a name, such as MD or Maryland, or `all` for the 50 states. The files are kept in
    GERRY_DATA, or else in your data folder.
    """
    name = " ".join(words)
    if name.lower() == "all":
        _fetch_all()
        return
    state = find_state(name)
    if missing(state) and downloads_allowed():
        click.echo(state.terms, err=True)
    _fetch_one(state)


def _fetch_one(state: UsState) -> bool:
    """Download a state and print its map's path. Returns whether its plans came too."""
    with progress_bar() as report:
        failures = download(state, progress=lambda done, size: report(done or 0, _arrived(state, size)))
    say(failures, err=True)
    click.echo(map_path(state))
    return not failures


def _arrived(state: UsState, size: int) -> str:
    return f"{state.name}, {size / MEGABYTE:.1f} MB"


def _fetch_all() -> None:
    if downloads_allowed() and any(map(missing, states())):
        click.echo(f"This downloads each state's map {MAP_TERMS}, and plans of 2022 {PLAN_TERMS}.", err=True)
    failed = []
    for state in states():
        try:
            if not _fetch_one(state):
                failed.append(f"{state.name} (its map is there)")
        except GerryError as error:
            click.echo(error, err=True)
            failed.append(state.name)
    if failed:
        raise GerryError(f"Files are still missing for {listed(failed, len(failed))}. Run this again to fetch them.")
