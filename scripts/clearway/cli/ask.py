"""The commands that answer one question: mfpt, threshold and capacitance."""

from pathlib import Path
from typing import Any

import click

import clearway
from clearway.cli import options, output
from clearway.inputs.description import Description
from clearway.questions.threshold.question import UNKNOWNS


@click.command()
@options.system_options
@options.method_options
@options.single("--within", help="Also give the probability of clearing by this time, such as 5s.")
@output.plot_option("the cumulative distribution of the first-passage time")
@options.sampling_options
def mfpt(within: str | None, pictures: list[Path], as_json: bool, **flags: Any) -> None:
    """Measure the mean first-passage time (MFPT) to a clear region, or to binding.

    Times are in L0^2/D, or in seconds given --radius and --diffusivity with units. With neither
    --samples nor --precision, it aims for 1%, or for what 40 CPU seconds buy.
    """
    sampling = options.taken(flags, *options.MEASURING)
    time = None if within is None else Description(flags).scale.duration(within, "--within")
    estimate = clearway.mfpt(flags, progress=options.shows_progress(), **sampling)
    with output.after_writing((pictures, lambda path: estimate.plot(path, within))):
        output.show(estimate.answer(time), as_json)


@click.command()
@options.system_options
@options.single(
    "--time", "--within", required=True, help="The deadline for the mean time, such as 5s."
)
@options.single(
    "--chance",
    metavar="NUMBER",
    help="Ask for this probability of clearing by the deadline, in place of a mean.",
)
@options.single(
    "--solve-for",
    default="occupancy",
    metavar="NAME",
    help=f"One of {', '.join(UNKNOWNS)}. The radius is found at the same density.",
)
@options.sampling_options
def threshold(as_json: bool, **flags: Any) -> None:
    """Find the density, radius, barrier, at-most, size or number of sites that meets a deadline.

    For the occupancy, give the present --occupancy, --density or --particles to get the dilution
    too. The others need one of those, or --species.
    """
    with output.plain_warnings():
        found = clearway.threshold(progress=options.shows_progress(), **flags)
    output.show(found.answer(), as_json)


@click.command()
@click.argument("dimension")
@options.sampling_options
def capacitance(dimension: Any, as_json: bool, **sampling: Any) -> None:
    """Measure the capacitance C_N of the cube [-1, 1]^N, for N = DIMENSION of 3 or more."""
    found = clearway.capacitance(dimension, progress=options.shows_progress(), **sampling)
    output.show(found.answer(), as_json)
