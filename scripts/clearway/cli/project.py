"""The commands that work on a folder: init, plan and run."""

import atexit
import hashlib
import os
import re
import shutil
import sys
import tempfile
from contextlib import chdir
from pathlib import Path
from typing import TYPE_CHECKING

import click

from clearway.errors import InputError
from clearway.files import is_writable, write_text
from clearway.formatting import format_duration
from clearway.location import PROJECT
from clearway.model.system import OPTIONS, System
from clearway.workflow.arguments import Arguments
from clearway.workflow.startup import cache_here_if_home_is_read_only

if TYPE_CHECKING:  # these load Pydantic, which the other commands should not wait for
    from clearway.config.layers import Layer
    from clearway.pipeline.plan import Plan

_SLURM_PROFILE = "workflow/profiles/slurm"
_SETS_THE_JOBS = re.compile(r"-[cj]|--(cores|jobs|executor)(=|$)")
_SETS_THE_LOG = re.compile(r"--(logger|no-hooks)(=|$)")
_SETS_THEM_IN_A_PROFILE = re.compile(r"^[\s{\"']*(cores|jobs|executor)[\"']?\s*:", re.MULTILINE)


class _LikeSnakemake(click.Command):
    """A command that gets its words as `Arguments`, since Click would drop a `--`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        super().parse_args(ctx, [word for word in args if word in ctx.help_option_names])
        ctx.params["arguments"] = Arguments.parse(args)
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


def _checked(arguments: Arguments) -> tuple["Plan", "Layer", list["Layer"]]:
    """Return the plan, the base config and the overlays. An error names the user's own file."""
    from clearway.config.origins import base_layer, file_layer, override_layers
    from clearway.studies.registry import plan_layers

    overlays = [file_layer(path) for path in arguments.overlays]
    index = arguments.value_at("--directory", "-d")
    folder = Path("." if index is None else arguments.others[index])
    folder.mkdir(parents=True, exist_ok=True)  # as Snakemake would
    with chdir(folder):
        base = base_layer()
        return plan_layers([base, *overlays, *override_layers(arguments.overrides)]), base, overlays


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


def _warn(layers: list["Layer"]) -> None:
    for warning in filter(None, (layer.warning for layer in layers)):
        click.echo(f"warning: {warning}", err=True)


@click.command(cls=_LikeSnakemake, options_metavar="[--configfile FILE...] [--config KEY=VALUE...]")
def plan(arguments: Arguments) -> None:
    """List the points, methods, jobs and predicted CPU time, and run nothing.

    Each --configfile is laid over config/config.yaml in turn, and then each --config.
    """
    if extra := arguments.others + arguments.targets:
        raise InputError(f"plan takes only --configfile and --config, and {extra[0]} is neither")
    planned, base, overlays = _checked(arguments)
    _warn([base, *overlays])
    row = "{:<13}{:>4}{:>12}{:>10}{:>9}  {:<7}{:>11}{:>7}{:>10}".format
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


def _sets_the_jobs(profile: str) -> bool:
    """Whether a profile says how many jobs to run. One that is not found here is taken to."""
    if profile in ("", "none"):
        return False
    settings = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config", "snakemake")
    places = Path(profile), settings / profile
    files = [file for place in places for file in (place, *place.glob("*.yaml")) if file.is_file()]
    texts = (file.read_text("utf-8", "replace") for file in files)
    return not files or any(map(_SETS_THEM_IN_A_PROFILE.search, texts))


def _clean_copy(overlay: "Layer") -> str:
    """Write an overlay again in plain YAML: Snakemake's reader fails on files that ours accepts."""
    import yaml

    text = yaml.safe_dump(overlay.values, sort_keys=False)
    folder = Path(".snakemake", "overlays")  # where a cluster's jobs can read it too
    if not is_writable(folder):
        folder = Path(tempfile.mkdtemp(prefix="clearway-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    copy = folder / f"{hashlib.sha256(text.encode()).hexdigest()[:16]}.yaml"
    write_text(copy, text)
    return str(copy)


def _start_snakemake(words: list[str]) -> None:
    """Hand this process over to Snakemake, as if that had been the command."""
    cache_here_if_home_is_read_only()
    from snakemake.cli import main

    sys.argv = ["snakemake", *words]
    main(words)


@click.command(cls=_LikeSnakemake, options_metavar="[SNAKEMAKE ARGUMENTS]")
def run(arguments: Arguments) -> None:
    """Run the workflow in the current folder, on all cores unless told otherwise.

    `--profile slurm` selects the SLURM profile that ships with clearway. `--no-hooks` shows
    Snakemake's usual log in place of the progress bar.
    """
    overlays: list[Layer] = []
    if arguments.overlays or arguments.overrides:
        # The workflow sees only clean copies, so it could not name the user's own file.
        _, _, overlays = _checked(arguments)
        _warn(overlays)
    words = arguments.others
    if (index := arguments.value_at("--profile")) is not None:
        profile = words[index].rstrip("/")
        if profile in ("slurm", _SLURM_PROFILE) and not any(Path(profile).glob("*.yaml")):
            words[index] = str(PROJECT / _SLURM_PROFILE)
    profile = os.environ.get("SNAKEMAKE_PROFILE", "") if index is None else words[index]
    if not (any(map(_SETS_THE_JOBS.match, words)) or _sets_the_jobs(profile)):
        words += ["--cores", "all"]
    if arguments.value_at("--snakefile", "-s") is None:
        words += ["--snakefile", str(PROJECT / "Snakefile")]
        # This makes `refresh` a target, beside the user's own or the default one.
        index = arguments.value_at("--prioritize", "-P")
        if index is None:
            words += ["--prioritize", "refresh"]
        else:
            words.insert(index, "refresh")
    if not any(map(_SETS_THE_LOG.match, words)):
        words += ["--logger", "clearway"]
    if overlays:
        words += ["--configfile", *map(_clean_copy, overlays)]
    if arguments.overrides:
        words += ["--config", *arguments.overrides]
    _start_snakemake([*arguments.targets, *words])
