"""The command line. Results go to stdout; progress, notes and errors go to stderr."""

import io
import sys

import click

import gerry
from gerry.cli import app, fetch, plans, study


def main(arguments: list[str] | None = None) -> None:
    """Bad input gives one line on stderr and exit code 2."""
    _escape_unprintable_letters()
    try:
        cli.main(arguments, prog_name="gerry", standalone_mode=False)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
    except click.ClickException as error:
        _fail(error.format_message())
    except gerry.GerryError as error:
        _fail(str(error))
    except OSError as error:
        _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except click.Abort:
        sys.exit(130)  # as a shell reports Ctrl-C


def _escape_unprintable_letters() -> None:
    """On Windows, output to a file or a pipe has a small alphabet, and a name such as Łódź would end the command."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.encoding.lower().startswith("utf"):
        sys.stdout.reconfigure(errors="backslashreplace")  # as stderr does


def _fail(message: str) -> None:
    click.echo(f"gerry: {' '.join(message.split())}", err=True)
    sys.exit(2)


@click.group(context_settings={"help_option_names": ["-h", "--help"], "show_default": True})
@click.version_option(gerry.__version__)
def cli() -> None:
    """See how far district lines alone can tilt an election.

    FILE is a grid (a table of party A's votes), a real map, or a saved run. Its content says which.
    """


for command in (
    plans.solve,
    plans.census,
    plans.score,
    plans.sample,
    fetch.fetch,
    study.study,
    app.app,
    app.compile_kernels,
):
    cli.add_command(command)
