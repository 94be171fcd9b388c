"""The `clearway` command. Bad input prints one line and exits with 2."""

import logging
import shlex
import sys
from typing import NoReturn

import click

from clearway import __version__
from clearway.cli import ask, film, project, run, tables, verify
from clearway.errors import ClearwayError, UncertainError, naming_flags
from clearway.inputs.keys import SYNONYMS, spelled
from clearway.workflow.startup import start

_FLAGS_BY_TERM = SYNONYMS | {"probability": "chance"}


@click.group(
    commands=[
        *(ask.mfpt, ask.threshold, tables.sweep, tables.conditions),
        *(tables.uncertainty, film.film, ask.capacitance),
        *(project.init, project.plan, run.run, verify.verify),
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__)
def clearway() -> None:
    """How long until N diffusing particles have all left a region by chance."""


def main() -> None:
    """Run the command, as a process of its own."""
    start()
    if not sys.stderr.isatty():  # A program that reads this has no use for a note on compiling.
        logging.getLogger("clearway").addHandler(logging.NullHandler())
    answer(sys.argv[1:])


def _refuse(problem: object) -> NoReturn:
    click.echo(f"error: {problem}", err=True)
    sys.exit(2)


def answer(words: list[str]) -> None:
    """Run the command on some arguments, and turn any bad input into one line."""
    try:
        with naming_flags():
            clearway(words, prog_name="clearway", standalone_mode=False)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
    except click.NoSuchOption as error:
        if meant := _FLAGS_BY_TERM.get(spelled(error.option_name.lstrip("-"))):
            _refuse(f"there is no {error.option_name}: did you mean --{meant.replace('_', '-')}?")
        _refuse(error.format_message())
    except click.ClickException as error:
        _refuse(error.format_message())
    except UncertainError as error:
        if words[:1] == ["mfpt"]:  # whose flags all mean the same there
            _refuse(f"{error.problem}: use {shlex.join(['clearway', 'uncertainty', *words[1:]])}")
        _refuse(error)
    except (ClearwayError, OSError) as error:
        _refuse(error)
    except (click.Abort, KeyboardInterrupt):
        click.echo("Stopped.", err=True)
        sys.exit(130)
