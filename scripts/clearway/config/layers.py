"""The sources of a config, each of which is laid over those before it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from pathlib import Path
from typing import Any

from clearway.config.yaml_file import Key


@dataclass(frozen=True)
class Layer:
    """One source of config: its keys, its name in errors, and for a file the line of each key."""

    source: str
    values: Mapping[str, Any]
    lines: Mapping[Key, int] = field(default_factory=dict)
    warning: str = ""
    folder: Path = Path()  # from which the paths of input files in it start
    file: Path | None = None  # that it was read from

    def place(self, key: Key) -> str | None:
        """Say where this layer sets `key`, or return None if it does not."""
        if self.lines:
            return f"{self.source}, line {self.lines[key]}" if key in self.lines else None
        node: Any = self.values
        for part in key:
            if isinstance(node, Mapping):
                if part not in node:
                    return None
                node = node[part]
        return self.source


def _overlaid(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    result = dict(base)
    for name, value in overlay.items():
        nested = isinstance(value, Mapping) and isinstance(result.get(name), Mapping)
        result[name] = _overlaid(result[name], value) if nested else value
    return result


def merged(layers: Sequence[Layer]) -> dict[str, Any]:
    """Merge layers as Snakemake's --configfile does: mappings merge, and all else is replaced."""
    return reduce(_overlaid, (layer.values for layer in layers), {})
