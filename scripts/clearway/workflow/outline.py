"""All that the rules need of a plan, as plain data, which is kept from one run to the next.

Planning loads every study, and takes longer than Snakemake takes to start. But a plan is a formula
of the config, the files that it names and the code. So the outline holds until one changes.
"""

import json
import os
import time
import uuid
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from clearway.config.folder import as_results, problem_here
from clearway.config.layers import Layer, merged
from clearway.errors import InputError
from clearway.files import short_digest, write_text
from clearway.location import WORKFLOW_STATE
from clearway.pipeline import software


@dataclass(frozen=True)
class Outline:
    """What a config asks for. Files are named by their paths in the results folder."""

    config: dict[str, Any]  # every key, with its default if it was not given
    files_read: dict[str, str]  # the sheet and the style sheets, each with the key that names it
    warnings: list[str]  # about how those were read
    points: int
    batches: dict[str, dict[str, Any]]  # the shards of each, and what it asks of a scheduler
    jobs: dict[str, str]  # the text of each: see pipeline/job.py
    receipts: dict[str, list[str]]  # the batches that each of those jobs waits for
    simulated_studies: list[str]
    extensions: list[dict[str, Any]]  # the analyses past the paper, which each have a rule
    targets: dict[str, list[str]]  # the files of each named target
    figures: list[str]  # their targets
    drawings: dict[str, dict[str, Any]]  # the module, arguments and title, by the files' stem
    animations: list[str]  # the stems that have a GIF too
    other_formats: list[str]
    refusals: dict[str, str]  # for each job or target that the config leaves out, the reason
    target_warnings: dict[str, str]  # for a target that lacks only some of its figures
    omissions: list[str]  # a line for the end of a whole run, if the report lacks anything
    engine_version: int

    @property
    def results(self) -> Path:
        """The results folder."""
        return as_results(self.config["results_dir"])

    @property
    def outputs(self) -> list[str]:
        """All that a whole run makes."""
        return self.targets["all"]


def _key(layers: Sequence[Layer]) -> str:
    """Return a digest of a config. One with a value that JSON lacks is never found again."""
    given = [(layer.values, str(layer.folder)) for layer in layers]
    text = json.dumps(given, skipkeys=True, default=lambda _: uuid.uuid4().hex)
    # A path may have ~ or a $VARIABLE in it.
    return short_digest(ascii((text, os.path.expandvars(text), os.path.expanduser("~"))).encode())


def _last_change(path: str) -> list[int]:
    """Return when a file was last changed, by a date that no program can set, and which it is."""
    with suppress(OSError):
        status = os.stat(path)
        return [status.st_ctime_ns, status.st_ino, status.st_size]
    return [0]


def _stored(file: Path, key: str, present: Mapping[str, str]) -> Outline | None:
    with suppress(OSError, KeyError, TypeError, ValueError):
        kept = json.loads(file.read_bytes())
        if (
            kept["key"] == key
            and kept["software"].items() <= present.items()
            and all(_last_change(path) == then for path, then in kept["files"].items())
        ):
            return Outline(**kept["outline"])
    return None


def outline_of(layers: Sequence[Layer], present: Mapping[str, str]) -> Outline:
    """Return a config's outline under the `present` software, or raise InputError."""
    key = _key(layers)
    file = WORKFLOW_STATE / f"outline-{key[0]}.json"  # so that at most 16 are ever kept
    if (outline := _stored(file, key, present)) and not problem_here(outline.results):
        return outline

    from clearway.studies.outlining import outline_values  # slow to import

    began = time.time_ns()
    values = json.loads(json.dumps(outline_values(layers)))  # just as they will be read back
    files = {path: _last_change(path) for path in values["files_read"]}
    if all(changed < began for changed, *_ in files.values()):
        kept = {"key": key, "software": software.loaded(present), "files": files, "outline": values}
        with suppress(OSError):
            write_text(file, json.dumps(kept))
    return Outline(**values)


def _has_the_last_word(config_file: Path, layers: Sequence[Layer]) -> bool:
    """Whether nothing that is laid over a config file changes a value."""
    files = [layer.file for layer in layers]
    return config_file in files and merged(layers[: files.index(config_file) + 1]) == merged(layers)


def _identity(path: Path) -> object:
    """Return what two paths to one file share, through links and where case does not count."""
    with suppress(OSError):
        status = path.stat()
        return status.st_dev, status.st_ino
    return os.path.realpath(path)


def refuse_inputs_among_outputs(outline: Outline, layers: Sequence[Layer], results: Path) -> None:
    """Raise InputError if a run would replace one of the files that it reads."""
    inputs = {Path(path): key for path, key in outline.files_read.items()}
    inputs |= {layer.file: "--configfile" for layer in layers if layer.file}
    outputs = {_identity(results / name): name for name in outline.outputs}
    for path, setting in inputs.items():
        name = outputs.get(_identity(path))
        # To write the very same config again does no harm.
        if name and not (name == "config.json" and _has_the_last_word(path, layers)):
            raise InputError(
                f"{setting}: {path} is the run's own output {name}, which it would replace: copy "
                "the file to another name, and give that"
            )
