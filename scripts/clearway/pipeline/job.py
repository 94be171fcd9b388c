"""A job that makes results, described in plain data. Files are named by their paths there."""

import json
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from clearway.files import short_digest
from clearway.pipeline.analysis import Analysis
from clearway.pipeline.settings import Settings


@dataclass(frozen=True)
class Job:
    """What one job reads and writes in the results folder, and its settings."""

    outputs: list[str]
    inputs: dict[str, str | list[str]] = field(default_factory=dict)  # by their names in its rule
    settings: Settings = field(default_factory=Settings)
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

    def as_dict(self) -> dict[str, Any]:
        """Describe the job for JSON. The settings are at the top, for `Settings.read`."""
        own = vars(self)
        fields = {name: own[name] for name in ("outputs", "inputs", "also_reads", "whole_run")}
        return vars(self.settings) | fields | {"analysis": self.analysis and vars(self.analysis)}

    @classmethod
    def from_dict(cls, values: dict[str, Any]) -> "Job":
        """Return the job that `as_dict` described."""
        return cls(
            values["outputs"],
            values["inputs"],
            Settings(values["config"], values["shards"], values["software"]),
            values["analysis"] and Analysis(**values["analysis"]),
            values["also_reads"],
            values["whole_run"],
        )

    @cached_property
    def text(self) -> str:
        """The contents of the job's file."""
        return json.dumps(self.as_dict())

    @cached_property
    def digest(self) -> str:
        """A digest of all that describes the job."""
        return short_digest(self.text.encode())
