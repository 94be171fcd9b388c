"""One YAML file as nested dicts, lists and strings, with the line of every key.

YAML's own guesses at types are not wanted (it takes 1e3 for text and 010 for 8), so every
scalar stays a string until the config model, which knows what it should be, reads it. Only the
key `user` has no model.
"""

import re
from bisect import bisect_left
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Any

import yaml

from clearway.errors import InputError
from clearway.inputs.encodings import decoded, first_bytes
from clearway.inputs.lists import comma_doubt

Key = tuple[str | int, ...]

MAX_BYTES = 100_000
MAX_DEPTH = 12
MAX_VALUES = 50_000  # with aliases expanded

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_EXPONENT = re.compile(r"[-+]?\d+(\.\d*)?[eE][-+]?\d+")
_UNTYPED = "user"  # the top-level key that has no model, whose values get YAML's types
_MAY_BE_EMPTY = "name"
_ORDERED = "vary"  # the key under which the order of a list matters


def dotted(key: Key) -> str:
    """Write a key as users are shown it, as in density.occupancies or scenarios[2].radius."""
    parts = (f"[{part + 1}]" if isinstance(part, int) else f".{part[:60]}" for part in key)
    return "".join(parts).lstrip(".").replace("\n", " ")


@dataclass
class YamlFile:
    """The contents of a file, and the line on which each key stands."""

    source: str
    text: str
    is_file: bool = False
    warning: str = ""
    values: dict[str, Any] = field(default_factory=dict)
    lines: dict[Key, int] = field(default_factory=dict)
    _count: int = 0

    @classmethod
    def read(cls, path: Path) -> "YamlFile":
        """Read a file, or raise InputError with the line and the fix."""
        raw = first_bytes(path, MAX_BYTES + 1, str(path))
        if len(raw) > MAX_BYTES:
            raise InputError(f"{path}: is larger than {MAX_BYTES // 1000} kB: shorten it")
        text, warning = decoded(raw, str(path))
        # Text pasted from a page or a word processor brings hard spaces with it.
        return cls(str(path), text.replace("\u00a0", " "), is_file=True, warning=warning)

    def __post_init__(self) -> None:
        root = self._compose(self.text)
        if root is None or root.tag.endswith(":null"):
            raise InputError(f"{self.source}: is empty: give it a key, such as 'seed: 1'")
        if not isinstance(root, yaml.MappingNode):
            raise self._error(root, (), "must be lines of 'key: value', such as 'seed: 1'")
        self.values = self._convert(root, ())

    @cached_property
    def _line_ends(self) -> list[int]:
        return [match.start() for match in re.finditer("\n", self.text)]

    def _line(self, mark: Any) -> int:
        """Return a mark's line as an editor counts it. YAML also ends one at U+2028."""
        return 1 + bisect_left(self._line_ends, mark.index) if mark else 1

    def _place(self, mark: Any) -> str:
        return f"{self.source}, line {self._line(mark)}" if self.is_file else self.source

    def _error(self, node: Any, key: Key, problem: str) -> InputError:
        name = f" {dotted(key)}:" if key else ""
        return InputError(f"{self._place(node.start_mark)}:{name} {problem}")

    def _compose(self, text: str) -> Any:
        try:
            depth = 0
            for event in yaml.parse(text, _LOADER):  # composing recurses, so look first
                if isinstance(event, yaml.CollectionStartEvent):
                    depth += 1
                elif isinstance(event, yaml.CollectionEndEvent):
                    depth -= 1
                if depth > MAX_DEPTH:
                    problem = f"nests deeper than {MAX_DEPTH} levels: flatten it"
                    raise self._error(event, (), problem)
            return yaml.compose(text, _LOADER)
        except yaml.MarkedYAMLError as error:
            line = text.split("\n")[self._line(error.problem_mark) - 1]
            fix = "check the indentation, brackets and quotes"
            if "\t" in line[: len(line) - len(line.lstrip())]:
                error.problem, fix = "is indented with a tab", "use spaces"
            raise InputError(
                f"{self._place(error.problem_mark)}: {line.strip()[:60]!r} {error.problem}: {fix}"
            ) from None
        except (yaml.YAMLError, UnicodeError):
            raise InputError(
                f"{self.source}: has control characters: save it as plain text"
            ) from None

    def _convert(self, node: Any, key: Key) -> Any:
        self._count += 1
        if self._count > MAX_VALUES or len(key) > MAX_DEPTH:
            limit = f"{MAX_VALUES:,} values or {MAX_DEPTH} levels"
            raise self._error(node, key[:1], f"expands past {limit}: use fewer aliases or values")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, key)
        if isinstance(node, yaml.SequenceNode):
            if self._is_checked(key):
                self._refuse_decimal_commas(node, key)
            self.lines |= {
                (*key, i): self._line(item.start_mark) for i, item in enumerate(node.value)
            }
            return [self._convert(item, (*key, i)) for i, item in enumerate(node.value)]
        if not self._is_checked(key):
            return self._typed(node, key)
        if node.tag.endswith(":null") and key[-1] != _MAY_BE_EMPTY:
            raise self._error(node, key, "is empty: fill it in, or remove the line")
        return node.value

    def _is_checked(self, key: Key) -> bool:
        return not key or key[0] != _UNTYPED

    def _typed(self, node: Any, key: Key) -> Any:
        """Read a scalar as Snakemake would, except that 1e3 is a number, as it is in JSON."""
        if not node.style and _EXPONENT.fullmatch(node.value):
            return float(node.value)
        try:
            return yaml.constructor.SafeConstructor().construct_object(node)
        except (yaml.YAMLError, ValueError, KeyError, AttributeError):
            problem = "is not a value that YAML knows: put it in quotes"
            raise self._error(node, key, problem) from None

    def _mapping(self, node: Any, key: Key) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for name_node, value_node in node.value:
            name = name_node.value
            if not isinstance(name, str):
                raise self._error(name_node, key, "has a key that is not a plain word")
            if name in own:
                problem = f"is given twice (first on line {self.lines[(*key, name)]}): keep one"
                raise self._error(name_node, (*key, name), problem)
            self.lines[(*key, name)] = self._line(name_node.start_mark)
            value = self._convert(value_node, (*key, name))
            if name != "<<":
                own[name if self._is_checked(key) else self._typed(name_node, key)] = value
                continue
            for part in value if isinstance(value, list) else [value]:
                if not isinstance(part, dict):
                    raise self._error(name_node, key, "'<<' must be given a mapping")
                merged = part | merged
        return merged | own

    def _refuse_decimal_commas(self, node: Any, key: Key) -> None:
        """Refuse a list such as [3, 10, 33,3], whose comma with no space may be a decimal point."""
        if not (node.flow_style and all(isinstance(item.value, str) for item in node.value)):
            return
        is_tight = [b.start_mark.index - a.end_mark.index == 1 for a, b in pairwise(node.value)]
        items = [item.value for item in node.value]
        is_plain = not any(item.style for item in node.value)  # quotes leave no doubt
        if is_plain and (doubt := comma_doubt(items, is_tight, is_set=_ORDERED not in key)):
            raise self._error(node, key, doubt)
