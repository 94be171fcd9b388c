"""The record that a job leaves beside its outputs, in a hidden file: what they were made from.

A result is out of date if its record differs from the present, and for no other reason. Files are
named by their paths in the results folder, so the records hold in a copy too.
"""

import glob
import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any

from clearway.files import file_digest, write_text

FOLDERS = ("", "tables/", "tables/points/", "figures/", "targets/")  # that jobs write results in


def record_name(job: str) -> str:
    """Return the file that has the record of a job, which is known by its first output."""
    path = PurePosixPath(job)
    return str(path.with_name(f".{path.name}.record"))


@dataclass(frozen=True)
class Record:
    """What one job's outputs were made from."""

    settings: str  # the digest of the job's description
    outputs: dict[str, str]  # the SHA-256 of each
    inputs: dict[str, str | None]  # likewise
    shards: list[str]  # that it read. A shard's name fixes its samples.
    software: dict[str, str]  # the digest of each of our files that it loaded, and the libraries
    recipe: str = ""  # by which `clearway verify` finds a table's reference
    warnings: list[str] = field(default_factory=list)  # for a run's last lines
    # Only config.json has this. It tells `clearway verify` what that config asks for: each job's
    # `outputs` and the digest of its `settings`, and the files of each of the `targets`.
    whole_run: dict[str, Any] = field(default_factory=dict)

    def write(self, path: Path) -> None:
        """Store the record."""
        write_text(path, json.dumps(vars(self), indent=1) + "\n")


class Records:
    """The records and the checksums of a results folder. Each is read once."""

    def __init__(self, results: Path) -> None:
        self.results = results
        self._checksums: dict[str, str | None] = {}

    @cached_property
    def by_job(self) -> dict[str, Record]:
        """Every record. One that is damaged or cannot be read counts as lost."""
        found = {}
        for folder in FOLDERS:
            for name in glob.glob(".*.record", root_dir=self.results / folder):
                with suppress(OSError, TypeError, ValueError):
                    values = json.loads((self.results / folder / name).read_bytes())
                    found[folder + Path(name).stem.removeprefix(".")] = Record(**values)
        return found

    @cached_property
    def by_output(self) -> dict[str, Record]:
        """The record of each file that has one."""
        return {name: record for record in self.by_job.values() for name in record.outputs}

    def checksum(self, name: str) -> str | None:
        """Return the SHA-256 that a file has now, or None if it is missing or cannot be read."""
        if name not in self._checksums:
            self._checksums[name] = None
            with suppress(OSError):
                self._checksums[name] = file_digest(self.results / name)
        return self._checksums[name]

    def are_unchanged(self, checksums: Mapping[str, str | None]) -> bool:
        """Whether some files still have these checksums."""
        return all(self.checksum(name) == checksum for name, checksum in checksums.items())
