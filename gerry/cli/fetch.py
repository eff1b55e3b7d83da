"""`gerry fetch`: a state's files, downloaded once."""

import click

from gerry.cli.output import progress_bar, say
from gerry.errors import GerryError
from gerry.files.maps.downloads import ToldToWait, download, downloads_allowed, is_fetched, map_path, missing
from gerry.files.maps.states import MAP_TERMS, PLAN_TERMS, UsState, find_state, states
from gerry.limits import MEGABYTE
from gerry.plurals import count, listed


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


def _fetch_one(state: UsState, *, one_of_many: bool = False) -> None:
    """Download a state and print its map's path."""
    with progress_bar() as report:
        failures = download(
            state,
            progress=lambda done, size: report(done or 0, _arrived(state, size)),
            one_of_many=one_of_many,
        )
    say(failures, err=True)
    click.echo(map_path(state))


def _arrived(state: UsState, size: int) -> str:
    return f"{state.name}, {size / MEGABYTE:.1f} MB"


def _fetch_all() -> None:
    if downloads_allowed() and any(map(missing, states())):
        click.echo(f"This downloads each state's map {MAP_TERMS}, and plans of 2022 {PLAN_TERMS}.", err=True)
    for state in states():
        try:
            _fetch_one(state, one_of_many=True)
        except ToldToWait as error:
            left = sum(1 for each in states() if missing(each))
            raise GerryError(f"{error} Files are still missing for {count(left, 'state')}.") from None
        except GerryError as error:
            click.echo(error, err=True)
    failed = [_with_what_came(state) for state in states() if missing(state)]
    if failed:
        raise GerryError(f"Files are still missing for {listed(failed, len(failed))}. Run this again to fetch them.")


def _with_what_came(state: UsState) -> str:
    return f"{state.name} (its map is there)" if is_fetched(state) else state.name
