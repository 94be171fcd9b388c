"""The config of one invocation of Snakemake, and how bad input ends that invocation."""

import os
import sys
from pathlib import Path
from typing import NoReturn

from snakemake.exceptions import WorkflowError

from clearway.config.layers import Layer
from clearway.config.origins import base_layer, file_layer, module_layer, override_layers
from clearway.errors import InputError
from clearway.studies.registry import Config
from clearway.workflow.adapter import Snakemake
from clearway.workflow.arguments import Arguments


def config_layers(host: Snakemake) -> list[Layer]:
    """Return the config's sources. Files are read again: Snakemake lets mistakes through."""
    if host.is_imported:  # the command line and config/ are then the parent's
        given = host.config if host.is_given_config else None
        return [module_layer(given, Config.model_fields if host.shares_config else None)]
    if host.is_command and (flag := Arguments.parse(sys.argv[1:]).repeated):
        raise InputError(
            f"Snakemake would heed only the last {flag}: give all the values after one {flag}, "
            "or use `clearway run`"
        )
    if (sources := host.config_sources) is None:
        return [base_layer(), Layer("the config that Snakemake was given", host.config)]
    files, words = sources
    overlays = (file_layer(Path(os.path.relpath(path))) for path in files)
    return [base_layer(), *overlays, *override_layers(words)]


def refuse(problem: object, host: Snakemake) -> NoReturn:
    """Stop with one line for a person, or with an exception for a program."""
    if not host.is_command:
        raise WorkflowError(str(problem)) from None
    print(f"error: {problem}", file=sys.stderr, flush=True)
    raise SystemExit(2) from None
