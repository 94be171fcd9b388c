"""An analysis: a rule that makes tables from shards or from other tables, and their recipe."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from clearway.files import short_digest

if TYPE_CHECKING:  # It loads PyArrow, which the Snakefile does without.
    from clearway.pipeline.aggregate import StoredSamples


@dataclass(frozen=True)
class Analysis:
    """A rule's tables, and all that they follow from.

    Tables are named by their paths under tables/. Their recipe is a digest of all that their values
    follow from, but not of the code. Two tables with one recipe should hold the same values on any
    machine, and that is how `clearway verify` finds a table's reference.
    """

    rule: str
    writes: Mapping[str, str]  # each table, by the name of the rule's output
    reads: Mapping[str, str] = field(default_factory=dict)  # likewise, in the order of its recipe
    reads_shards: bool = False  # those of its study
    reads_config: bool = True  # its study's sections
    arguments: Sequence[str] = ()  # anything else that its values follow from
    script: str = ""  # in scripts/, if that is not named after the rule
    # Raise this when a correction changes its values. The reference keeps those of each revision.
    revision: int = 0

    @property
    def tables(self) -> list[str]:
        """The tables that it writes."""
        return list(self.writes.values())

    def recipe(
        self,
        config: Mapping[str, Any],
        samples: "StoredSamples | None",
        inputs: Sequence[str | None],
    ) -> str:
        """Return the recipe of its tables, from its study's config and shards, and its inputs'."""
        parts = (
            f"{self.rule}, revision {self.revision}" if self.revision else self.rule,
            self.arguments,
            config if self.reads_config else {},
            samples.extent() if self.reads_shards and samples else [],
            inputs,
        )
        return short_digest(json.dumps(parts, sort_keys=True).encode())


def aggregation(study: str) -> Analysis:
    """Return the analysis that turns a study's shards into its table of points."""
    writes = {"points": f"points/{study}.csv"}
    return Analysis(f"aggregate/{study}", writes, reads_shards=True, reads_config=False)


def combination(studies: Sequence[str]) -> Analysis:
    """Return the analysis that gathers some studies' tables of points into one."""
    reads = {study: f"points/{study}.csv" for study in studies}
    return Analysis("combine", {"points": "mfpt.csv"}, reads, reads_config=False, arguments=studies)
