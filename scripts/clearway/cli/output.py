"""What a command gives back: the files that its flags name, and then its printed answer."""

import json
import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from clearway.cli.options import Command
from clearway.errors import InputError
from clearway.files import is_stream, is_writable
from clearway.pipeline.tables import Row, write_csv
from clearway.questions.display import Answer, as_text

STANDARD_OUTPUT = Path("-")
_NOT_TABLES = (
    ".xls", ".xlsm", ".xlsb", ".ods", ".numbers", ".tsv", ".json", ".parquet", ".gz", ".zip",
    ".png", ".pdf", ".svg", ".html",
)  # fmt: skip


def _writable(flag: str, text: str, path: Path) -> Path:
    """Check that a flag's file can be written, so that no result is lost to a bad name."""
    if path == STANDARD_OUTPUT:
        return path
    if is_stream(path):
        can_write = os.access(path, os.W_OK)
    else:
        can_write = not path.is_dir() and is_writable(path.resolve().parent)
    if not can_write:
        raise InputError(f"{flag} {text}: cannot be written: name a file in another folder")
    return path


def files_option(
    flag: str, name: str, path_of: Callable[[str], Path], text: str
) -> Callable[[Command], Command]:
    """Make a flag that names files to write. `path_of` refuses a name with the wrong ending."""

    def paths(_context: click.Context, _flag: click.Parameter, given: Iterable[str]) -> list[Path]:
        return list(dict.fromkeys(_writable(flag, each, path_of(each)) for each in given))

    help = f"{text} Repeatable."
    return click.option(flag, name, multiple=True, callback=paths, metavar="FILE", help=help)


def _table_path(text: str) -> Path:
    if Path(text).suffix.lower() in _NOT_TABLES:
        fix = "end it with .csv or .xlsx"
        raise InputError(f"--csv {text}: would not hold what its name says: {fix}")
    return STANDARD_OUTPUT if text == "/dev/stdout" else Path(text).expanduser()


def _picture_path(text: str) -> Path:
    from clearway.plotting.pictures import checked_ending  # slow to import

    return checked_ending(text)


def csv_option(what: str) -> Callable[[Command], Command]:
    """Make the flag --csv, which gives a command its `tables`. `what` is what they hold."""
    text = f"Write {what}: .csv, .xlsx, or - to print it."
    return files_option("--csv", "tables", _table_path, text)


def plot_option(what: str) -> Callable[[Command], Command]:
    """Make the flag --plot, which gives a command its `pictures`. `what` is what they show."""
    return files_option("--plot", "pictures", _picture_path, f"Draw {what}, as PNG, PDF or SVG.")


def refuse_two_printed_tables(tables: list[Path], as_json: bool) -> None:
    """Refuse flags that would both print to standard output."""
    if as_json and STANDARD_OUTPUT in tables:
        raise InputError("--json and --csv - both print the table: give one of them")


def write_table(path: Path, rows: Sequence[Row], sheet: str) -> None:
    """Write rows as CSV, or as a sheet of a workbook if the file's name asks for one."""
    if path.suffix.lower() == ".xlsx":
        from clearway.report.workbook import write_workbook  # slow to import

        write_workbook(path, {sheet: rows})
    elif path != STANDARD_OUTPUT:
        write_csv(path, rows)


@contextmanager
def after_writing(*jobs: tuple[Iterable[Path], Callable[[Path], object]]) -> Iterator[None]:
    """Write each job's files, and then run a block that prints the answer.

    A reader such as `head` can end the printing at any time, so the files come first. One that
    fails costs neither the others nor the answer: its error is raised after the block.
    """
    problems = []
    for paths, write in jobs:
        for path in paths:
            try:
                write(path)
            except (InputError, OSError) as error:
                problems.append(str(error))
    yield
    if problems:
        raise InputError("; ".join(dict.fromkeys(problems)))


def show(answer: Answer, as_json: bool) -> None:
    """Print an answer."""
    values = answer[0]
    click.echo(json.dumps(values, allow_nan=False) if as_json else as_text(answer))
    if as_json and values.get("warning"):
        warn(values["warning"])


def warn(problem: str) -> None:
    """Print a warning."""
    click.echo(f"warning: {problem}", err=True)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Print each warning that a block gives to Python's users as one line, and at once."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *_, **__: warn(str(message))
        yield
