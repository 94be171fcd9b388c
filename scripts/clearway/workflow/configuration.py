"""The config of one invocation of Snakemake, and how bad input ends that invocation."""

import os
import sys
from pathlib import Path
from typing import NoReturn

from snakemake.exceptions import WorkflowError

from clearway.config.layers import Layer
from clearway.config.origins import (
    BASE_CONFIG,
    base_layer,
    file_layer,
    module_layer,
    override_layers,
)
from clearway.errors import InputError
from clearway.workflow.adapter import ConfigSources, Snakemake
from clearway.workflow.arguments import Arguments, from_profiles, read_as_typed

_FROM_THE_API = "the config that Snakemake was given"


def _check_for_dropped_values(heeded: ConfigSources) -> None:
    """Refuse two equal flags of which Snakemake kept the last, and warn of a profile's values."""
    if not (heeded.files or heeded.words):
        return
    typed = Arguments.of(read_as_typed(sys.argv[1:]))
    for flag, given, kept in (
        ("--configfile", typed.overlays, heeded.files),
        ("--config", typed.overrides, heeded.words),
    ):
        if len(given) > len(kept):
            raise InputError(
                f"Snakemake would heed only the last {flag}: give all the values after one {flag}, "
                "or use `clearway run`"
            )
    profiles = from_profiles(sys.argv[1:])
    keys = {word.partition("=")[0] for word in heeded.words}
    dropped = [word for word in profiles.overrides if word.partition("=")[0] not in keys]
    if typed.overlays:
        dropped += [str(path) for path in profiles.overlays if path not in typed.overlays]
    if dropped:
        print(
            f"warning: the profile's {', '.join(dropped)} is not used, since Snakemake lets a flag "
            "replace all that a profile gives for it: repeat that on the command line",
            file=sys.stderr,
        )


def config_layers(host: Snakemake) -> list[Layer]:
    """Return the config's sources. Files are read again: Snakemake lets mistakes through."""
    if host.is_imported:  # the command line and config/ are then the parent's
        given = host.config if host.is_given_config else None
        if not host.shares_config:
            return [module_layer(given, None)]
        from clearway.studies.registry import Config  # slow to import

        return [module_layer(given, Config.model_fields)]
    if host.replaces_config:
        raise InputError(
            "--replace-workflow-config is not supported, since a cluster's jobs would not hear of "
            f"it: save your file as {BASE_CONFIG}, which takes the place of the shipped one"
        )
    if (sources := host.config_sources) is None:
        return [base_layer(), Layer(_FROM_THE_API, host.config)]
    if host.is_command and host.is_main_process:
        _check_for_dropped_values(sources)
    overlays = (file_layer(Path(os.path.relpath(path))) for path in sources.files)
    from_api = [Layer(_FROM_THE_API, sources.mapping)] if sources.mapping else []
    return [base_layer(), *overlays, *override_layers(sources.words), *from_api]


def refuse(problem: object, host: Snakemake) -> NoReturn:
    """Stop with one line for a person, or with an exception for a program."""
    if not host.is_command:
        raise WorkflowError(str(problem)) from None
    print(f"error: {problem}", file=sys.stderr, flush=True)
    raise SystemExit(2) from None
