"""The command that runs the workflow. Snakemake reads its flags and profiles, as it always does.

The functions of `snakemake.cli` are not documented, and tests/workflow/test_arguments.py uses each
of them. They are imported where they are used, since that takes a second.
"""

import atexit
import shutil
import sys
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from clearway.cli.output import warn
from clearway.cli.project import TakesWords, checked_overlays
from clearway.errors import ClearwayError
from clearway.files import is_writable, short_digest, write_text
from clearway.location import PROJECT
from clearway.workflow.arguments import OUR_COMMAND, Arguments, read_as_typed, without_later_targets
from clearway.workflow.startup import cache_here_if_home_is_read_only

if TYPE_CHECKING:
    from clearway.config.layers import Layer

_SLURM_PROFILE = "workflow/profiles/slurm"


def _clean_copy(overlay: "Layer") -> Path:
    """Write an overlay again in plain YAML: Snakemake's reader fails on files that ours accepts."""
    import yaml

    text = yaml.safe_dump(overlay.values, sort_keys=False)
    folder = Path(".snakemake", "overlays")  # where a cluster's jobs can read it too
    if not is_writable(folder):
        folder = Path(tempfile.mkdtemp(prefix="clearway-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
    copy = folder / f"{short_digest(text.encode())}.yaml"
    write_text(copy, text)
    return copy


def _with_shipped_profile(words: list[str], profiles: list[str]) -> list[str]:
    """Put the shipped profile in place of one named slurm, unless the user has their own."""
    from snakemake.cli import get_profile_dir

    for name in profiles:
        if name.rstrip("/") not in ("slurm", _SLURM_PROFILE) or get_profile_dir(name):
            continue
        shipped = str(PROJECT / _SLURM_PROFILE)
        for index, word in enumerate(words):
            # The same word can be another flag's value, or a target, so the parser is asked.
            if word.rpartition("=")[2] == name and name in (
                read_as_typed(words[: index + 1]).profile or []
            ):
                words = [*words[:index], word.removesuffix(name) + shipped, *words[index + 1 :]]
    return words


def _names_a_snakefile(words: list[str], typed: Namespace) -> bool:
    """Whether the user chose a Snakefile, by a flag or in a profile."""
    from snakemake.cli import get_argument_parser

    if typed.snakefile or not typed.profile or "none" in typed.profile:
        return bool(typed.snakefile)
    return bool(get_argument_parser(typed.profile).parse_known_args(words)[0].snakefile)


def _apply_overlays(settings: Namespace, arguments: Arguments) -> None:
    """Give Snakemake every overlay and override, and the targets that it took for one."""
    settings.targets = [*settings.targets, *arguments.targets]
    if not (arguments.overlays or arguments.overrides):
        return
    if arguments.overrides:
        settings.config = arguments.overrides
    # The workflow sees only clean copies, so it could not name the user's own file.
    in_effect = Arguments(arguments.overlays or settings.configfile, settings.config or [])
    overlays = checked_overlays(in_effect, Path(settings.directory or "."))
    for layer in overlays:
        if layer.warning:
            warn(layer.warning)
    settings.configfile = [*map(_clean_copy, overlays)]


def _apply_defaults(settings: Namespace) -> None:
    """Use all cores and the short log, unless a flag or a profile has said otherwise."""
    from snakemake.cli import parse_cores

    if settings.cores is None and settings.jobs is None and settings.executor in (None, "local"):
        settings.cores = parse_cores("all")
    if not (settings.logger or settings.no_hooks):
        settings.logger = ["clearway"]


@click.command(cls=TakesWords, options_metavar="[SNAKEMAKE ARGUMENTS]")
def run(words: list[str]) -> None:
    """Run the workflow in the current folder, on all cores unless told otherwise.

    `--profile slurm` selects the SLURM profile that ships with clearway, unless you have one of
    that name. `--no-hooks` shows Snakemake's usual log in place of the progress bar.
    """
    cache_here_if_home_is_read_only()
    from snakemake.cli import args_to_api, parse_args
    from snakemake.exceptions import print_exception

    sys.argv = [OUR_COMMAND, *words]  # the workflow then knows that it is run as a command
    words, last_targets = without_later_targets(words)
    typed = read_as_typed(words)
    if typed.profile:
        words = _with_shipped_profile(words, typed.profile)
        sys.argv[1:] = words  # from which the workflow reads the profile again
        typed = read_as_typed(words)
    if not _names_a_snakefile(words, typed):
        words = [f"--snakefile={PROJECT / 'Snakefile'}", *words]
    try:
        parser, settings = parse_args(words)
        _apply_overlays(settings, Arguments.of(typed))
        settings.targets += last_targets
        _apply_defaults(settings)
        has_succeeded = args_to_api(settings, parser)
    except ClearwayError:
        raise
    except Exception as error:
        print_exception(error)
        has_succeeded = False
    sys.exit(0 if has_succeeded else 1)
