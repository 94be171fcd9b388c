"""The commands that prepare a folder for a run: init and plan."""

import argparse
import shutil
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from clearway.cli.output import warn
from clearway.errors import InputError
from clearway.formatting import format_duration
from clearway.location import PROJECT
from clearway.model.specification import OPTIONS
from clearway.model.system import System
from clearway.workflow.arguments import Arguments, add_config_flags

if TYPE_CHECKING:  # it loads YAML, which the other commands should not wait for
    from clearway.config.layers import Layer


class TakesWords(click.Command):
    """A command that gets its words as they were typed, since Click would drop a `--`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Heed a request for help, and hand on all else."""
        super().parse_args(ctx, [word for word in args if word in ctx.help_option_names])
        ctx.params["words"] = args
        return []


@click.command()
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def init(folder: Path) -> None:
    """Write an editable FOLDER/config/, for `clearway run` to use."""
    target = folder / "config"
    sources = sorted((PROJECT / "config").iterdir())
    if taken := [source.name for source in sources if (target / source.name).exists()]:
        raise InputError(f"{target / taken[0]} exists: choose another folder, or move it away")
    target.mkdir(parents=True, exist_ok=True)
    for source in sources:
        shutil.copyfile(source, target / source.name)  # not its mode: installs can be read-only
    click.echo(f"Wrote {target}. Edit config.yaml there, then run `clearway run` in {folder}.")


def _overlays(arguments: Arguments) -> list["Layer"]:
    from clearway.config.origins import file_layer

    return [replace(file_layer(path), file=path.absolute()) for path in arguments.overlays]


def _layers(overlays: list["Layer"], arguments: Arguments) -> list["Layer"]:
    from clearway.config.origins import base_layer, override_layers

    return [base_layer(), *overlays, *override_layers(arguments.overrides)]


def checked_overlays(arguments: Arguments, folder: Path) -> list["Layer"]:
    """Read the overlays of a run in a folder, and check its config. An error names their file."""
    from clearway.pipeline import software
    from clearway.workflow.outline import outline_of, refuse_inputs_among_outputs

    overlays = _overlays(arguments)  # Their paths start from here, and all others from the folder.
    folder.mkdir(parents=True, exist_ok=True)  # as Snakemake would
    with chdir(folder):
        layers = _layers(overlays, arguments)
        outline = outline_of(layers, software.versions(False) | software.our_files())
        refuse_inputs_among_outputs(outline, layers, outline.results)
    return overlays


def _features(system: System) -> str:
    """List what a system adds to the paper's model, as in "at_most=2 barrier=0.5"."""
    given = system.parameters
    if system.species:
        given["species"] = len(system.species)
    words = []
    for name in OPTIONS:
        if isinstance(given.get(name), float):
            words.append(f"{name}={given[name]:.4g}")
        elif name in given:
            words.append(f"{name}={given[name]}")
    return " ".join(words)


@click.command(cls=TakesWords, options_metavar="[--configfile FILE...] [--config KEY=VALUE...]")
def plan(words: list[str]) -> None:
    """List the points, methods, jobs and predicted CPU time, and run nothing.

    Each --configfile is laid over config/config.yaml in turn, and then each --config.
    """
    from clearway.studies.registry import plan_layers, warnings_about

    parser = argparse.ArgumentParser("clearway plan", add_help=False, exit_on_error=False)
    add_config_flags(parser)
    try:
        typed, others = parser.parse_known_args(words)
    except argparse.ArgumentError as error:
        raise InputError(str(error)) from None
    arguments = Arguments.of(typed)
    if extra := others + arguments.targets:
        raise InputError(f"plan takes only --configfile and --config, and {extra[0]} is neither")
    layers = _layers(_overlays(arguments), arguments)
    planned = plan_layers(layers)
    for warning in [*(layer.warning for layer in layers), *warnings_about(planned.config)]:
        if warning:
            warn(warning)
    row = "{:<13} {:>3} {:>14} {:>9} {:>8}  {:<7} {:>10} {:>6} {:>9}".format
    click.echo(row("study", "dim", "particles", "L/L0", "N0", "method", "samples", "shards", "CPU"))
    for study, points in planned.studies.items():
        for point in points:
            system = point.system
            seconds = format_duration(planned.seconds(point), 2)
            box = f"{system.half_width:.6g}"
            occupancy = f"{system.occupancy:.4g}"
            work = point.method.label, planned.samples[point], len(planned.shards([point])), seconds
            line = row(study, system.dim, f"{system.particles:.12g}", box, occupancy, *work)
            click.echo(f"{line}  {_features(system)}".rstrip())
    everything = [list(batch.shards) for batch in planned.batches.values()]
    missing = [batch.missing(planned.results) for batch in planned.batches.values()]
    click.echo(f"\n{len(planned.samples)} distinct points")
    for label, jobs in (("In all", everything), ("Still to run", missing)):
        shards = [shard for job in jobs for shard in job]
        seconds = format_duration(sum(shard.seconds for shard in shards), 2)
        count = sum(map(bool, jobs))
        click.echo(f"{label}: {len(shards)} shards in {count} jobs, about {seconds} of CPU time")
