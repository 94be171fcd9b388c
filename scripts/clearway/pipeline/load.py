"""From config files to a checked plan, or to one message with the file, the key and the fix."""

import difflib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from clearway.errors import InputError
from clearway.location import PROJECT
from clearway.pipeline.config import Config, Section
from clearway.pipeline.plan import Plan, make_plan
from clearway.pipeline.studies import KeyedError
from clearway.pipeline.yaml_file import Key, YamlFile, dotted

BASE_CONFIG = Path("config", "config.yaml")
_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def _merged(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    """Mappings merge and all else is replaced, as with Snakemake's --configfile."""
    result = dict(base)
    for name, value in overlay.items():
        nested = isinstance(value, Mapping) and isinstance(result.get(name), Mapping)
        result[name] = _merged(result[name], value) if nested else value
    return result


def _section_at(key: Key) -> type[Section]:
    section: Any = Config
    for part in key:
        if isinstance(part, str):
            annotation = section.model_fields[part].annotation
            section = (get_args(annotation) or [annotation])[0]
    return section  # type: ignore[no-any-return]


def _suggestion(key: Key) -> str:
    typed, known = str(key[-1]), list(_section_at(key[:-1]).model_fields)
    if close := difflib.get_close_matches(typed.lower().replace("-", "_"), known, 1, 0.7):
        return f"did you mean {close[0]!r}?"
    for name, field in Config.model_fields.items():
        if typed.split(".")[-1] in getattr(field.annotation, "model_fields", ()) and len(key) == 1:
            return f"it belongs in a section, indented under a line such as '{name}:'"
    return f"the keys here are {', '.join(known)}"


def _explain(error: ErrorDetails) -> str:
    kind, context, key = error["type"], error.get("ctx", {}), error["loc"]
    given = repr(error["input"])[:40].strip("'")
    if kind == "extra_forbidden":
        return f"is not a known key: {_suggestion(key)}"
    if kind == "missing":
        return "is missing: add it"
    if kind == "value_error":
        return str(context["error"])
    if kind == "model_type":
        return f"must be a section with keys such as {next(iter(_section_at(key).model_fields))!r}"
    if kind == "literal_error":
        return f"must be one of {context['expected']}, not {given}"
    if kind == "too_long":
        return f"has more than {context['max_length']} entries: shorten it"
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"must be {words} {context[bound]:,.20g}, not {given}"
    return error["msg"].replace("Input should", "must").replace("String should", "must")


def _located(key: Key, problem: str, files: list[YamlFile], overrides: Mapping[str, Any]) -> str:
    """Name the file that has the last word on `key`, or on the nearest key above it."""
    name = f" {dotted(key)}:" if key else ""
    if key and key[0] in overrides:
        return f"--config:{name} {problem}"
    for length in range(len(key), 0, -1):
        for file in reversed(files):
            if key[:length] in file.lines:
                return f"{file.path}, line {file.lines[key[:length]]}:{name} {problem}"
            if length > 1 and isinstance(key[length - 1], int) and key[: length - 1] in file.lines:
                break  # this file replaced the list with a single value
    return f"{files[-1].path}:{name} {problem}"


def load_plan(overlays: Iterable[Path] = (), overrides: Mapping[str, Any] | None = None) -> Plan:
    """Plan from config/config.yaml, then each overlay in turn, then `overrides`.

    Where the current folder has no config/config.yaml, the one that ships is used.
    """
    base = BASE_CONFIG if BASE_CONFIG.exists() else PROJECT / BASE_CONFIG
    files, overrides = [YamlFile.read(path) for path in (base, *overlays)], overrides or {}
    values: dict[str, Any] = {}
    for layer in (*(file.values for file in files), overrides):
        values = _merged(values, layer)
    try:
        return make_plan(Config.model_validate(values))
    except ValidationError as errors:
        # A misspelt key also leaves one missing, and is the more useful of the two to hear of.
        error = min(errors.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise InputError(_located(error["loc"], _explain(error), files, overrides)) from None
    except KeyedError as error:
        raise InputError(_located(error.key, str(error), files, overrides)) from None
