"""Checking a column's unit and a cell's value on their own, so that a refusal can name the cell."""

import math
import re
from contextlib import suppress

from clearway.errors import InputError, UncertainError
from clearway.inputs import grammar
from clearway.inputs.description import species_values
from clearway.inputs.keys import kind_name, kind_of
from clearway.model.specification import STARTS


def _read_in_any_dimension(key: str, text: str, name: str) -> None:
    """Raise InputError unless some text is a key's value in some dimension."""
    for dim in (2, 1, 3):
        with suppress(InputError):
            kind_of(key).read(text, name, dim)
            return
    kind_of(key).read(text, name, 2)  # whose error is for the commonest dimension


def check_unit(key: str, unit: str) -> None:
    """Raise InputError unless a unit can be that of a key's values."""
    if re.match(r"[^\d.+-]", unit) and kind_name(key) not in ("word", "species"):
        with suppress(InputError):
            _read_in_any_dimension(key, f"1 {unit}", key)
            return
    raise InputError(f"{unit!r} is not a unit of {key}")


def check_value(key: str, text: str) -> None:
    """Raise InputError if some text could not be a key's value in any system."""
    kind = kind_name(key)
    name = f"the {key.replace('_', ' ')}"
    if kind == "species":
        species_values(text)
    elif kind == "word":
        if text.strip().lower() not in STARTS:
            raise InputError(f"{name} must be {' or '.join(STARTS)}, not {text!r}")
    elif grammar.is_uncertain(text):
        raise UncertainError(f"{text!r} is uncertain, and this takes exact values")
    elif (parts := grammar.split(text)) and parts[0] < 0 and kind != "energy":
        raise InputError(f"{name} cannot be negative, and is {text!r}")
    elif not (parts and (not parts[1] or parts[0] in (0, math.inf))):
        _read_in_any_dimension(key, text, name)
