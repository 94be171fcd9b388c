"""The command that measures the mean time against one parameter, or two."""

import sys
from pathlib import Path
from typing import Any

import click

import clearway
from clearway.cli import options, output
from clearway.errors import argument
from clearway.inputs.keys import rivals
from clearway.inputs.variation import Sweep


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
    with output.after_writing(
        (tables, lambda path: output.write_table(path, found.rows, "sweep")), (pictures, found.plot)
    ):
        for problem in found.warnings:
            output.warn(problem)
        if not output.show_rows(found.rows, tables, as_json, found.seed):
            click.echo(str(found))
    if not found.is_complete:
        sys.exit(1)
