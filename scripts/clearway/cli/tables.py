"""The commands that answer with a table: sweep, conditions and uncertainty."""

import math
import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

import clearway
from clearway.cli import options, output
from clearway.errors import InputError, argument
from clearway.files import as_utf8
from clearway.inputs.keys import rivals
from clearway.inputs.variation import Sweep
from clearway.pipeline.tables import csv_text
from clearway.questions.display import with_origin
from clearway.questions.uncertainty.draws import DEFAULT_DRAWS

_MOST_ROWS = 40  # that are printed, if all of them are written to a file


def _writing(tables: list[Path], rows: Any, sheet: str) -> Any:
    return tables, partial(output.write_table, rows=rows, sheet=sheet)


def _show(found: Any, text: str, tables: list[Path], as_json: bool) -> None:
    """Print the warnings of some rows, and then the rows, in the form that the flags ask for."""
    for problem in found.warnings:
        output.warn(problem)
    if output.STANDARD_OUTPUT in tables:
        click.echo(as_utf8(csv_text(found.rows)), nl=False)
    elif as_json:
        rows = [{k: str(v) if v == math.inf else v for k, v in row.items()} for row in found.rows]
        output.show(with_origin(({"rows": rows}, {}), found.seed), as_json)
    else:
        click.echo(text)


@click.command()
@options.system_options
@click.option(
    "--vary",
    required=True,
    multiple=True,
    help="Such as barrier=0,0.5,1, or radius=50:200:4nm (first, last, count), or "
    "CD45.radius=50nm:200nm:50nm (first, last, step). End a range with log for equal "
    "ratios. Give it twice for a map.",
)
@options.single(
    "--time",
    "--within",
    help="A deadline, such as 5s: it is drawn, and each row gets the probability of meeting it.",
)
@output.csv_option("every column")
@output.plot_option("it")
@options.method_options
@options.sampling_options
def sweep(
    vary: tuple[str, ...], tables: list[Path], pictures: list[Path], as_json: bool, **flags: Any
) -> None:
    """Measure the mean first-passage time against one parameter, or map it against two.

    A parameter is the system's or a named species'. All else stays as it is given. With neither
    --samples nor --precision, it aims for 1% at each value, or for what 15 CPU seconds buy. A map
    aims for 10%.
    """
    output.refuse_two_printed_tables(tables, as_json)
    asked = options.taken(flags, "time", *options.MEASURING)
    found = clearway.sweep(
        flags, list(vary), progress=options.shows_progress(), as_frame=False, **asked
    )
    for variation in Sweep.parse(list(vary)).variations:
        for key in rivals(variation.parameter):
            if flags.get(key) is not None:
                output.warn(f"{argument(key)} is not used, since --vary gives its values")
    with output.after_writing(_writing(tables, found.rows, "sweep"), (pictures, found.plot)):
        _show(found, str(found), tables, as_json)
    if not found.is_complete:
        sys.exit(1)


def _refuse_writing_over(file: Path, tables: list[Path]) -> None:
    for path in tables:
        target = path.resolve()  # new/../x.csv is x.csv, even before new/ is made
        if file.is_file() and target.exists() and target.samefile(file):
            raise InputError(f"--csv {path}: is the sheet that is being read: name another file")


@click.command()
@click.argument("file", type=click.Path(path_type=Path))
@options.shared_options
@click.option(
    "--column",
    multiple=True,
    metavar="HEADING=KEY",
    help="Use a column for a parameter, as in 'CD45 density=density'. =none keeps one out.",
)
@options.single("--sheet", metavar="NAME", help="A workbook's sheet.  [default: the first]")
@options.single(
    "--time",
    "--within",
    "--deadline",
    help="A deadline, such as 5s, for the rows that have none of their own.",
)
@output.csv_option("your columns and the answers")
@options.method_options
@options.sampling_options
def conditions(file: Path, tables: list[Path], as_json: bool, **flags: Any) -> None:
    """Measure the mean first-passage time for each row of a CSV, TSV or XLSX file.

    A column sets a parameter if its heading is that flag's name, such as "radius (nm)". The flags
    give what the rows share, and fill blank cells. The precision and the budget are for each row.
    If a row is too costly, the others are still answered, and the exit status is 1.
    """
    output.refuse_two_printed_tables(tables, as_json)
    file = file.expanduser()
    _refuse_writing_over(file, tables)
    with output.plain_warnings():
        found = clearway.conditions(
            file, progress=options.shows_progress(), as_frame=False, **flags
        )
    with output.after_writing(_writing(tables, found.rows, "conditions")):
        _show(found, found.text(_MOST_ROWS if tables else None), tables, as_json)
    if found.unanswered:
        sys.exit(1)


@click.command()
@options.system_options
@options.single("--draws", metavar="NUMBER", default=DEFAULT_DRAWS, help="A power of 2 is best.")
@options.single("--time", "--within", "--deadline", help="A deadline, such as 5s.")
@output.csv_option("the draws")
@output.plot_option("that distribution and the inputs' ranking")
@options.method_options
@options.sampling_options
def uncertainty(tables: list[Path], pictures: list[Path], as_json: bool, **flags: Any) -> None:
    """Find the distribution of the mean first-passage time over uncertain inputs.

    Any number of a system can be uncertain. "955 ± 200 /um^2" or "955 +- 20% /um^2" is normal, with
    that standard deviation. "80 to 120 nm" is uniform, and "0.01 to 0.1 um^2/s log" is uniform in
    the logarithm. Each draw is measured to 10%, and the budget is for all of them.
    """
    output.refuse_two_printed_tables(tables, as_json)
    found = clearway.uncertainty(progress=options.shows_progress(), **flags)
    with output.after_writing(_writing(tables, found.rows, "draws"), (pictures, found.plot)):
        if output.STANDARD_OUTPUT in tables:
            click.echo(as_utf8(csv_text(found.rows)), nl=False)
        else:
            output.show(found.answer(), as_json)
