"""From a fault in a config to one message with the file, the key and the fix."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from clearway.config.layers import Layer
from clearway.config.sections import KeyedError, Section
from clearway.config.yaml_file import Key, dotted
from clearway.errors import InputError
from clearway.inputs.keys import SYNONYMS, likely_key, spelled

_BOUNDS = {"gt": "above", "ge": "at least", "lt": "below", "le": "at most"}


def _section_at(model: type[Section], key: Key) -> type[Section]:
    section: Any = model
    for part in key:
        if isinstance(part, str):
            annotation = section.model_fields[part].annotation
            section = (get_args(annotation) or [annotation])[0]
    return section  # type: ignore[no-any-return]


def _suggestion(model: type[Section], key: Key) -> str:
    typed = str(key[-1])
    known = list(_section_at(model, key[:-1]).model_fields)
    section, dot, inner = typed.partition(".")
    if dot and section in known:
        return f"put it inside its section, as in {section}: {{{inner}: …}}"
    meant = SYNONYMS.get(spelled(typed), spelled(typed))
    enclosing = [part for part in key[:-1] if isinstance(part, str)]
    outer_keys = _section_at(model, tuple(enclosing[:-1])).model_fields
    if meant in outer_keys and meant not in known:
        return f"it belongs one level out, as {meant!r} beside {enclosing[-1]!r}"
    if close := likely_key(typed, known):
        return f"did you mean {close!r}?"
    for name, entry in model.model_fields.items():
        if typed in getattr(entry.annotation, "model_fields", ()) and len(key) == 1:
            return f"it belongs in a section, indented under a line such as '{name}:'"
    return f"the keys here are {', '.join(known)}"


def _explain(model: type[Section], error: ErrorDetails) -> str:
    kind = error["type"]
    context = error.get("ctx", {})
    key = error["loc"]
    given = repr(error["input"])[:40].strip("'")
    if kind == "extra_forbidden":
        return f"is not a known key: {_suggestion(model, key)}"
    if kind == "missing":
        return "is missing: add it"
    if kind == "value_error":
        return str(context["error"])
    if kind == "model_type":
        first = next(iter(_section_at(model, key).model_fields))
        return f"must be a section with keys such as {first!r}"
    if kind == "literal_error":
        return f"must be one of {context['expected']}, not {given}"
    if kind == "too_long":
        return f"has more than {context['max_length']} entries: shorten it"
    for bound, words in _BOUNDS.items():
        if bound in context:
            return f"must be {words} {context[bound]:,.20g}, not {given}"
    return error["msg"].replace("Input should", "must").replace("String should", "must")


def _located(key: Key, problem: str, layers: Sequence[Layer]) -> str:
    """Name the layer that has the last word on `key`, or on the nearest key above it."""
    name = f" {dotted(key)}:" if key else ""
    for length in range(len(key), 0, -1):
        for layer in reversed(layers):
            if place := layer.place(key[:length]):
                message = f"{place}:{name} {problem}"
                return f"{message} ({layer.warning})" if layer.warning else message
            lists = (key[:index] for index in range(1, length) if isinstance(key[index], int))
            if any(map(layer.place, lists)):
                break  # this layer replaced the list, so what earlier ones had in it is gone
    return f"{layers[-1].source}:{name} {problem}"


@contextmanager
def locate_errors(model: type[Section], layers: Sequence[Layer]) -> Iterator[None]:
    """Turn a fault in the merged config into an InputError that says where it was typed."""
    try:
        yield
    except ValidationError as errors:
        # A misspelt key also leaves one missing, and is the more useful of the two to hear of.
        error = min(errors.errors(), key=lambda error: error["type"] != "extra_forbidden")
        raise InputError(_located(error["loc"], _explain(model, error), layers)) from None
    except KeyedError as error:
        raise InputError(_located(error.key, str(error), layers)) from None
