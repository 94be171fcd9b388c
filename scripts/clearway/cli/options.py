"""The flags that several commands share, and what they describe."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from clearway.answers.display import Answer, as_text
from clearway.errors import InputError
from clearway.files import is_writable
from clearway.methods.choice import CHOICES
from clearway.model.system import OPTIONS
from clearway.questions.drawing import Progress
from clearway.questions.sampling import DEFAULT_BUDGET

Command = Callable[..., None]

STANDARD_OUTPUT = Path("-")
_NOT_TABLES = (
    ".xls", ".xlsm", ".xlsb", ".ods", ".numbers", ".tsv", ".json", ".parquet", ".gz", ".zip",
    ".png", ".pdf", ".svg", ".html",
)  # fmt: skip


def _all_of(*options: Callable[[Command], Command]) -> Callable[[Command], Command]:
    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def output_file(_context: click.Context, flag: click.Parameter, text: str | None) -> Path | None:
    """Check that a flag's file can be written, so that no result is lost to a bad name."""
    if text is None:
        return None
    path = Path(text).expanduser()
    if path.is_dir() or not is_writable(path.resolve().parent):
        raise InputError(f"{flag.opts[0]} {text}: cannot be written: name a file in another folder")
    return path


def table_file(context: click.Context, flag: click.Parameter, text: str | None) -> Path | None:
    """Check that a flag names a table that can be written. `-` stands for standard output."""
    if text in ("-", "/dev/stdout"):
        return STANDARD_OUTPUT
    if text is not None and Path(text).suffix.lower() in _NOT_TABLES:
        raise InputError(
            f"{flag.opts[0]} {text}: would not hold what its name says: end it with .csv or .xlsx"
        )
    return output_file(context, flag, text)


def picture_file(context: click.Context, flag: click.Parameter, text: str | None) -> Path | None:
    """Check that a flag names a picture that can be written."""
    if text is not None:
        from clearway.plotting.pictures import checked_ending  # slow to import

        checked_ending(text)
    return output_file(context, flag, text)


def _parameter_option(name: str) -> Callable[[Command], Command]:
    """Make the flag for one of the model's optional parameters."""
    text = OPTIONS[name].metadata["help"].replace("`", "'")
    if name == "species":
        return click.option("--species", help=f"{text} Repeatable.", multiple=True)
    return click.option(f"--{name.replace('_', '-')}", help=text)


system_options = _all_of(
    click.option("--dim", metavar="NUMBER", required=True, help="1, 2 or 3."),
    click.option("--particles", metavar="NUMBER", help="N, the number of particles in the box."),
    click.option("--occupancy", metavar="NUMBER", help="N0, the mean number in the region."),
    click.option("--density", help="Such as 50/um, 955/um^2 or '12 uM'. Needs --radius."),
    click.option("--half-width", help="The box: L/L0, or a length.  [default: 33.3]"),
    click.option("--radius", help="The region's radius L0, such as 100nm."),
    click.option("--diffusivity", help="Such as '0.1 um^2/s'."),
    *map(_parameter_option, OPTIONS),
    click.option("--entry-chance", help="In place of --barrier: a chance p is a barrier of -ln p."),
)
method_options = _all_of(
    click.option("--method", type=click.Choice(CHOICES), default="auto", show_default=True),
    click.option("--samples", metavar="NUMBER", help="Draw this many samples, or trials."),
)
SAMPLING = ("precision", "seed", "cores", "budget")
sampling_options = _all_of(
    click.option("--precision", metavar="NUMBER", help="Run to this relative error, such as 0.01."),
    click.option("--seed", metavar="NUMBER", default=0, show_default=True),
    click.option("--cores", metavar="NUMBER", help="It never changes the result.  [default: all]"),
    click.option(
        "--budget",
        default=f"{DEFAULT_BUDGET / 60:g}min",
        show_default=True,
        metavar="TIME",
        help="The most CPU time. Work that is predicted to take more is refused.",
    ),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
)


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """Show a progress bar on standard error, if that is a terminal, and yield what updates it."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    with progress.Progress(console=console.Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Preparing (the first run compiles)", total=None)

        def update(done: int, planned: int) -> None:
            if done:
                bar.update(task, description="Sampling", completed=done, total=planned)

        yield update


def show(answer: Answer, as_json: bool) -> None:
    """Print an answer."""
    values = answer[0]
    click.echo(json.dumps(values, allow_nan=False) if as_json else as_text(answer))
    if as_json and values.get("warning"):
        click.echo(f"warning: {values['warning']}", err=True)
