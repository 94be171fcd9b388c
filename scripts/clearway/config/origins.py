"""Where a config comes from: files, `--config`, or a workflow that imports this one."""

import re
import shlex
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import Any

from clearway.config.layers import Layer
from clearway.config.yaml_file import YamlFile
from clearway.errors import InputError
from clearway.location import PROJECT

BASE_CONFIG = Path("config", "config.yaml")


def file_layer(path: Path) -> Layer:
    """Read a config file."""
    file = YamlFile.read(path)
    # The config that ships names files that ship with it, wherever it is run.
    folder = PROJECT if path == PROJECT / BASE_CONFIG else Path()
    return Layer(str(path), file.values, file.lines, file.warning, folder, path)


def base_layer() -> Layer:
    """Read the current folder's config/config.yaml, or else the one that ships."""
    return file_layer(BASE_CONFIG if BASE_CONFIG.exists() else PROJECT / BASE_CONFIG)


def override_layers(words: Iterable[str]) -> list[Layer]:
    """Read the KEY=VALUE words of `--config` as typed. Snakemake takes 2026_12_21 for a number."""
    layers = []
    for word in words:
        key, equals, text = word.partition("=")
        if nested := re.fullmatch(r"(\w+)[:./](\w+)=(.*)", word):
            spelling = shlex.quote("{}={{{}: {}}}".format(*nested.groups()))
            raise InputError(f"--config {word[:60]!r} is inside a section: write {spelling}")
        if not (equals and re.fullmatch(r"[\w.-]+", key)):
            raise InputError(f"--config {word[:60]!r} must be KEY=VALUE, such as seed=1")
        text = text.strip("'\"")
        if key != "results_dir":  # a path is never YAML, whatever is in it
            layers.append(Layer("--config", YamlFile("--config", f"{key}:\n {text}").values))
        else:
            layers.append(Layer("--config", {key: text}))
    return layers


def module_layer(given: Mapping[str, Any] | None, ours: Collection[str] | None) -> Layer:
    """Read the config of a `module` statement, which stands in for config.yaml if there is one.

    Where a parent hands over its own whole config, `ours` picks the keys that are meant for us.
    """
    if given is None:
        return file_layer(PROJECT / BASE_CONFIG)
    source = "the module's config"
    if not isinstance(given, Mapping):
        raise InputError(f"{source} must be a mapping of keys, such as {{'seed': 1}}")
    others = [key for key in given if ours is not None and key not in ours]
    warning = f"{source} has keys that clearway leaves to the parent: {', '.join(map(str, others))}"
    values = {key: value for key, value in given.items() if key not in others}
    return Layer(source, values, warning=warning if others else "")
