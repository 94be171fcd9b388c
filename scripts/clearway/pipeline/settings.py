"""A job's settings: all that its outputs depend on, besides the files that it reads."""

import json
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Settings:
    """The part of the config and of the plan that one job is given."""

    config: dict[str, Any] = field(default_factory=dict)  # the keys that it may read
    shards: list[dict[str, Any]] = field(default_factory=list)  # see `shards.describe_shards`
    software: dict[str, Any] = field(default_factory=dict)  # for provenance.json alone

    @classmethod
    def read(cls, path: Path) -> "Settings":
        """Read the settings in a job's file."""
        values = json.loads(path.read_bytes())
        return cls(values["config"], values["shards"], values["software"])

    def section(self, key: str, kind: Any) -> Any:
        """Return a section of the config, as an instance of its type."""
        from pydantic import TypeAdapter  # slow to import, and most jobs have no section

        return TypeAdapter(kind).validate_python(self.config[key])
