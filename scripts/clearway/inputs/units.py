"""Quantities, as text or from Pint, converted to SI."""

import math
import re
from contextlib import suppress
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from clearway.errors import InputError
from clearway.inputs import grammar, unit_text
from clearway.inputs.carried_units import written_out

Quantity: TypeAlias = Any  # text such as "100 nm", or a value that carries its unit

_AVOGADRO = 6.02214076e23  # per mole
_SMALLEST, _LARGEST = 1e-60, 1e60  # in SI units, so that L0²/D can neither overflow nor vanish
_DENSITY_EXAMPLES = {1: "'50/um'", 2: "'955/um^2'", 3: "'12 uM' or '7000/um^3'"}


def _as_pint(given: Quantity) -> Any:
    given = written_out(given)
    if not hasattr(given, "unit_items"):
        number, unit = unit_text.parts(str(given))
        return number * unit_text.unit(unit)
    if np.ndim(given.magnitude):
        raise ValueError("is not a single value")
    for name, _ in given.unit_items():
        if name.endswith(tuple(unit_text.MISTAKEN_UNITS)):
            raise ValueError(f"is in Pint's {name}, which is not a number of base pairs or pixels")
    return given


def _magnitude_in(quantity: Any, kind: str, unit: str) -> float:
    """Convert a Pint quantity to an SI unit, or raise ValueError if it is not of that kind."""
    count = 1.0
    if quantity.dimensionality.get("[substance]") == 1 and "density" in kind:
        unit = f"mol * {unit}"
        count = _AVOGADRO
    if not quantity.is_compatible_with(unit):
        raise ValueError(f"is not {kind}")
    if unit_text.is_of_turns(quantity):
        raise ValueError("counts turns, so it could mean once or 2π times for each")
    return count * float(quantity.to(unit).magnitude)


@lru_cache(maxsize=256)
def _size_of(typed_unit: str, kind: str, unit: str) -> float:
    """Return the size of a unit in an SI one. A sheet asks for the same few in every row."""
    return _magnitude_in(unit_text.unit(typed_unit), kind, unit)


def _to_si(
    given: Quantity, name: str, kind: str, unit: str, example: str, zero: bool = False
) -> float:
    given = written_out(given)
    try:
        if hasattr(given, "unit_items"):
            value = _magnitude_in(_as_pint(given), kind, unit)
        else:
            text = given if isinstance(given, str) else str(given)  # a Value is parsed already
            number, typed_unit = unit_text.parts(text)
            value = number * _size_of(typed_unit, kind, unit)
        if zero and value == 0:
            return 0.0
        if not (math.isfinite(value) and value > 0):
            raise ValueError(f"is not a finite amount {'of 0 or more' if zero else 'above 0'}")
        if not _SMALLEST < value < _LARGEST:
            raise ValueError(f"is not between {_SMALLEST} and {_LARGEST} in SI units")
    except (ValueError, OverflowError) as problem:
        shown = str(given)[: grammar.LONGEST]
        raise InputError(f"{name} {shown!r} {problem}: write it like {example}") from None
    return float(f"{value:.13g}")  # the same amount in other units gives the same float


def metres(given: Quantity, name: str, zero: bool = False) -> float:
    """Read a length, and return it in m. `name` is what an error calls it."""
    return _to_si(given, name, "a length", "m", "'100 nm'", zero)


def metres_to_the_power(given: Quantity, name: str, dim: int) -> float:
    """Read a length, an area or a volume, which may be 0, in m^dim."""
    kind = {1: "a length", 2: "an area", 3: "a volume"}[dim]
    example = "'100 um'" if dim == 1 else f"'100 um^{dim}'"
    return _to_si(given, name, kind, f"m**{dim}", example, zero=True)


def seconds(given: Quantity, name: str, zero: bool = False) -> float:
    """Read a time, and return it in s."""
    return _to_si(given, name, "a time", "s", "'5 s' or '10 min'", zero)


def frame_seconds(given: Quantity, name: str) -> float:
    """Read the time between two frames, such as 50 ms, 1/30 s or 20 fps, and return it in s."""
    text = str(written_out(given))
    if fraction := re.fullmatch(r"\s*([\d.]+)\s*/\s*([\d.]+)\s*([^\W\d]+)\s*", text):
        above, below, unit = fraction.groups()
        exact = seconds(f"{above} {unit}", name) / seconds(f"{below} s", name)
        return float(f"{exact:.13g}")
    text = re.sub(r"(?i)\s*(/|\bper\b)\s*frame\s*$", "", text)
    text = re.sub(r"(?i)fps\s*$", "/s", re.sub(r"(?i)frames?\s*(?=/|per\b)", "", text))
    with suppress(InputError):
        return float(f"{1 / _to_si(text, name, 'a rate', '1/s', ''):.13g}")
    return _to_si(text, name, "a time or a frame rate", "s", "'50 ms' or '20 fps'", zero=True)


def square_metres_per_second(given: Quantity, name: str) -> float:
    """Read a diffusivity, which may be 0, and return it in m²/s."""
    return _to_si(given, name, "an area per time", "m**2/s", "'0.1 um^2/s'", zero=True)


def per_second(given: Quantity, name: str) -> float:
    """Read a rate, which may be 0, and return it per second."""
    return _to_si(given, name, "a rate", "1/s", "'10/s'", zero=True)


def per_unit_volume(given: Quantity, name: str, dim: int) -> float:
    """Read a density, and return it per m^dim. An amount in moles is counted in molecules."""
    return _to_si(given, name, f"a density in {dim}D", f"m**-{dim}", _DENSITY_EXAMPLES[dim])


def ratio(given: Quantity, other: Quantity) -> float:
    """Divide one quantity by another of its kind. An amount in moles is counted in molecules."""
    quotient = _as_pint(given) / _as_pint(other)
    moles = quotient.dimensionality.get("[substance]", 0)
    return float(quotient.to_base_units().magnitude * _AVOGADRO**moles)


def converted(number: float, own: str, unit: str, mismatch: str) -> float:
    """Convert a number from any unit of its `own`. Another kind is refused with `mismatch`."""
    if own in (unit, "") or (grammar.is_thermal(own) and grammar.is_thermal(unit)):
        return number
    with suppress(ValueError):
        quotient = _as_pint(f"1 {own}") / _as_pint(f"1 {unit}")
        if getattr(quotient, "dimensionless", False):
            return float(f"{number * float(quotient.to_base_units().magnitude):.13g}")
    raise InputError(mismatch)
