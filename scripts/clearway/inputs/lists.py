"""Lists of values, and of keys with their values.

list   0, 0.5, 1    0; 0.5; 1    50, 100, 200 nm (see sharing.py)    0:1:3, 5 (see ranges.py)
keys   name=CD45, radius=50nm, density: 300/um^2
"""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np

from clearway.errors import InputError
from clearway.inputs import grammar
from clearway.inputs.carried_units import written_out
from clearway.inputs.ranges import is_range, spread_out
from clearway.inputs.sharing import BareMeaning, with_shared_unit
from clearway.model.limits import is_number

_QUOTED = r"""(?<=[=:])\s*("[^"]*"|'[^']*')"""


def _whole(text: str) -> bool:
    return bool(re.fullmatch(r"[-+]?\d+", grammar.tidy(text)))


def comma_doubt(items: Sequence[str], is_tight: Sequence[bool], *, is_set: bool = False) -> str:
    """Say why a comma between two items may be part of a number, or return "" if none may.

    `is_tight` says of each comma whether no space follows it. Evenly typed commas are taken to
    part values, unless that gives values which nobody would list. In a set, any order and any
    repeats are fair.
    """
    parts = [grammar.split(item) or (math.nan, "") for item in items]
    numbers = [number for number, _ in parts]
    # As in 0,5,1,5 and 0,5kT,1,5kT.
    is_paired = len(items) > 2 and len(items) % 2 == 0 and all(map(_whole, items[::2]))
    is_paired &= len(set(parts)) < len(parts) or all(unit for _, unit in parts[1::2])
    for index, (first, second) in enumerate(pairwise(items)):
        digits = re.match(r"\d+(?![\d.]*[.e:]\d)|\d{3}(?=\.\d)", second)
        if not (is_tight[index] and _whole(first) and digits):
            continue
        # As in 500,1,200.
        falls = index > 0 and numbers[index] < numbers[index + 1] < numbers[index - 1]
        is_odd = not is_set and (is_paired or (falls and len(digits[0]) == 3))
        if is_odd or not all(is_tight) or re.match(r"0\d", second):
            single = f"{first}.{second}"
            if len(digits[0]) == 3:  # the comma may mark thousands
                single += f" or {first}{second}"
            return (
                f"'{first},{second}' is ambiguous: write {single} for one number, "
                f"or '{first}, {second}' for two"
            )
    return ""


def _items(text: str) -> list[str]:
    text = text.strip().strip("[](){}") if re.match(r"\s*[\[({]", text) else text
    if ";" in text:
        items = [item.strip() for item in text.split(";")]
        if doubtful := [item for item in items if grammar.comma_problem(item)]:
            raise InputError(f"{doubtful[0]!r} {grammar.comma_problem(doubtful[0])}")
        return [part for item in items for part in _items(item)]
    parts = text.strip(" ,").split(",")
    items = [part.strip().strip("'\"") for part in parts]
    if doubt := comma_doubt(items, [not part[:1].isspace() for part in parts[1:]]):
        raise InputError(doubt)
    return [item for item in items if item]


class Listed(NamedTuple):
    """The values of a list, and the places in it of each range's own values."""

    values: list[Any]
    ranges: list[range]


def _in_one_unit(pair: Sequence[Any], most: int) -> Sequence[Any]:
    """Write out a pair of some plain numbers and their unit. Return any other pair as it is."""
    numbers, unit = pair
    if not (isinstance(unit, str) and np.ndim(numbers)):
        return pair
    listed = list(islice(written_out(numbers), most + 1))
    if not all(map(is_number, listed)):
        raise InputError(f"only plain numbers can be given the unit {unit!r}: leave one unit out")
    return [f"{float(number)!r} {unit}" for number in listed]


def read_list(given: Any, most: int, bare: BareMeaning | None = None) -> Listed:
    """Read the items of some text or of any collection, with each range spread out.

    `bare` is what a number with no unit means, if the parameter takes both kinds.
    """
    if isinstance(given, tuple | list) and len(given) == 2 and not np.isscalar(given[0]):
        given = _in_one_unit(given, most)
    given = written_out(given)  # a column can have a unit that its items lack
    if isinstance(given, list) and len(given) == 1 and isinstance(given[0], str):
        given = given[0]
    if isinstance(given, str):
        given = _items(given)
    elif not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0:
        given = [given]
    values: list[Any] = []
    ranges = []
    for item in islice(given, most + 1):
        spread = spread_out(item, most, bare)
        if is_range(item):
            ranges.append(range(len(values), len(values) + len(spread)))
        values += spread
    if len(values) > most:
        raise InputError(f"there are more than {most} values: use at most {most}")
    return Listed(with_shared_unit(values, bare), ranges)


def _unquoted(key: str, value: str, names: str) -> str:
    """Return a value, but refuse a name with no quotes that seems to hold another key's value."""
    hidden = rf"[,;].*(?<![\w.-])\.?\d|[\s,;](?:{names})\W*\.?\d|[\s,;]\w+\s*:\s*[-.]?\d"
    if key.lower() == "name" and (match := re.search(hidden, value, re.IGNORECASE)):
        name = value[: match.start()]
        rest = value[match.start() :].strip(" ,;")
        raise InputError(
            f"{value!r} could be a name, or the name {name!r} and then {rest!r}: "
            "put the name in quotes, or write KEY=VALUE after it"
        )
    return value.strip("'\"")


def pairs(text: str, keys: Collection[str]) -> list[tuple[str, str]]:
    """Split text into its keys, as typed, and their values. After one of `keys`, : does for =."""
    names = "|".join(key.replace("_", "[-_ ]") for key in keys)
    quoted = re.findall(_QUOTED, text)
    text = re.sub(_QUOTED, "\0", text.replace("\0", "")).strip()
    text = text[1:-1] if text[:1] + text[-1:] == "{}" else text
    text = re.sub(rf"""(?<![^\s,;])["']?({names})["']?\s*:""", r"\1=", text, flags=re.IGNORECASE)
    key_and_sign = rf"(?i)(?<![^\s,;])({names})\s*="
    text = re.sub(key_and_sign, lambda found: found[1].replace(" ", "_") + "=", text)
    found = []
    for part in re.split(
        rf"(?i)[,;]\s*(?![\w -]+ (?:{names})=)(?=[\w -]+=)|\s+(?=[\w-]+\s*=)", text.strip(" ,;")
    ):
        key, equals, value = (piece.strip(" ,;") for piece in part.partition("="))
        if not (equals and value):
            raise InputError(
                f"{part.strip()!r} is not KEY=VALUE: write it like 'particles=15, diffusivity=0.25'"
            )
        value = _unquoted(key, value, names)
        found.append((key, re.sub("\0", lambda _: quoted.pop(0)[1:-1], value)))
    return found
