"""A job that makes results, described in plain data. Files are named by their paths there."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from clearway.files import short_digest


@dataclass(frozen=True)
class Analysis:
    """A rule's tables, and all that they follow from.

    Tables are named by their paths under tables/. Their recipe is a digest of all that their values
    follow from, but not of the code. Two tables with one recipe should hold the same values on any
    machine, and that is how `clearway verify` finds a table's reference.
    """

    rule: str
    writes: Mapping[str, str]  # each table, by the name of the rule's output
    # Past the paper: what scripts/analyse.py calls, as MODULE:FUNCTION in its study's folder.
    function: str = ""
    reads: Mapping[str, str] = field(default_factory=dict)  # tables too, in the order of its recipe
    reads_shards: bool = True  # those of its study
    reads_config: bool = True  # its study's sections
    arguments: Sequence[str] = ()  # anything else that its values follow from
    # Raise this when a correction changes its values. The reference keeps those of each revision.
    revision: int = 0

    @property
    def tables(self) -> list[str]:
        """The tables that it writes."""
        return list(self.writes.values())

    def recipe(self, config: Any, extent: Sequence[Any], inputs: Sequence[str | None]) -> str:
        """Return its tables' recipe, from its study's config and samples, and its inputs'."""
        parts = (
            f"{self.rule}, revision {self.revision}" if self.revision else self.rule,
            self.arguments,
            config if self.reads_config else {},
            extent if self.reads_shards else [],
            inputs,
        )
        return short_digest(json.dumps(parts, sort_keys=True).encode())


@dataclass(frozen=True)
class Job:
    """What one job reads and writes in the results folder, and all else that it depends on."""

    outputs: list[str]
    inputs: dict[str, str | list[str]] = field(default_factory=dict)  # by their names in its rule
    config: dict[str, Any] = field(default_factory=dict)  # the keys that it may read
    shards: list[dict[str, Any]] = field(default_factory=list)  # see `shards.describe_shards`
    analysis: Analysis | None = None  # if its outputs are tables, which have a recipe
    also_reads: list[str] = field(default_factory=list)  # files that are no rule's output
    whole_run: dict[str, Any] = field(default_factory=dict)  # see `Record.whole_run`

    @property
    def name(self) -> str:
        """The job's first output, by which it and its record are known."""
        return self.outputs[0]

    @property
    def input_files(self) -> list[str]:
        """The results that the job reads."""
        groups = ([files] if isinstance(files, str) else files for files in self.inputs.values())
        return [file for files in groups for file in files]

    @classmethod
    def from_text(cls, text: str | bytes) -> "Job":
        """Return the job that has this `text`."""
        values = json.loads(text)
        return cls(**values | {"analysis": values["analysis"] and Analysis(**values["analysis"])})

    @classmethod
    def read(cls, settings: Path) -> "Job":
        """Read the file of settings that a script is given."""
        return cls.from_text(settings.read_bytes())

    @cached_property
    def text(self) -> str:
        """The job as JSON."""
        return json.dumps(asdict(self))

    @cached_property
    def digest(self) -> str:
        """A digest of all that describes the job."""
        return short_digest(self.text.encode())
