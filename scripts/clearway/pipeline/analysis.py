"""An analysis: a rule that makes tables from shards or from other tables, and their recipe."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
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
    # Past the paper: the function in its study's analysis.py, which scripts/analyse.py calls.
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
