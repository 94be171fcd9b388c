"""Quantities as people type them, converted to SI."""

import math
import re
import unicodedata
from functools import cache
from typing import Any

from clearway.errors import InputError

_NUMBER = re.compile(r"\s*([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*?)\s*", re.DOTALL)
_FACTOR = re.compile(r"\s*([*/]?)\s*([^\W\d_]+)(?:\s*(?:\^|\*\*)?\s*\(?(-?\d)\)?)?")
_COUNTS = {"molecule", "molecules", "particle", "particles", "copies"}
# Pint reads bp as a printer's point. Here it is the rise of a base pair of B-DNA.
_BASE_PAIRS = {"bp": 0.34, "kb": 340.0, "kbp": 340.0}
_LONGEST = 100  # characters
_SMALLEST, _LARGEST = 1e-60, 1e60  # in SI units, so that L0²/D can neither overflow nor vanish

_DENSITY_EXAMPLES = {1: "'50/um'", 2: "'955/um^2'", 3: "'12 uM' or '7000/um^3'"}


@cache
def _registry() -> Any:
    import pint  # slow to import, and most runs have no units

    return pint.UnitRegistry()


def _tidy(text: str) -> str:
    """One spelling for either mu, for superscripts, and for the signs a word processor types."""
    text = re.sub("(?<=10)(?=[⁻⁰¹²³⁴-⁹])", "^", text)
    text = unicodedata.normalize("NFKC", text).translate(str.maketrans("−–·⋅", "--**"))
    text = re.sub(r"\s*[x×*]\s*10\s*\^\s*(?=[-+]?\d)", "e", text)
    return re.sub(r"^\s*10\s*\^\s*(?=[-+]?\d)", "1e", re.sub(r"\bper\b", "/", text))


def _parse(text: str) -> Any:
    """A number and a product of powers of units. Pint would evaluate any arithmetic at all."""
    import pint

    if re.search(r"\d,\d", text):
        raise ValueError("has a comma (decimals take a point)")
    match = _NUMBER.fullmatch(_tidy(text)) if len(text) <= _LONGEST else None
    if not match:
        raise ValueError("is not a number followed by a unit")
    registry, rest = _registry(), re.sub(r"^1\s*/", "/", match[2])
    if not rest:
        raise ValueError("has no unit")
    quantity = registry.Quantity(float(match[1].replace("_", "")))
    while rest:
        factor = _FACTOR.match(rest)
        if not factor:
            raise ValueError(f"has a unit that cannot be read from {rest!r} on")
        operator, name, power = factor.groups()
        rest = rest[factor.end() :]
        if name in _COUNTS:
            continue
        try:
            unit = _BASE_PAIRS[name] * registry.nm if name in _BASE_PAIRS else registry.Unit(name)
            quantity = quantity * unit ** (int(power or 1) * (-1 if operator == "/" else 1))
        except (pint.PintError, ValueError):
            raise ValueError(f"has the unknown unit {name!r}") from None
    return quantity


def _to_si(text: str, name: str, kind: str, unit: str, example: str) -> float:
    try:
        quantity = _parse(str(text))
        if quantity.dimensionality.get("[substance]") == 1:
            quantity = quantity * _registry().avogadro_constant
        if not quantity.is_compatible_with(unit):
            raise ValueError(f"is not {kind}")
        value = float(quantity.to(unit).magnitude)
        if not (math.isfinite(value) and value > 0):
            raise ValueError("is not a finite amount above 0")
        if not _SMALLEST < value < _LARGEST:
            raise ValueError(f"is not between {_SMALLEST} and {_LARGEST} in SI units")
    except (ValueError, OverflowError) as problem:
        shown = str(text)[:_LONGEST]
        raise InputError(f"{name} {shown!r} {problem}: write it like {example}") from None
    return float(f"{value:.13g}")  # the same amount in other units gives the same float


def metres(text: str, name: str) -> float:
    """A length. `name` is what an error calls it."""
    return _to_si(text, name, "a length", "m", "'100 nm'")


def seconds(text: str, name: str) -> float:
    """A time."""
    return _to_si(text, name, "a time", "s", "'5 s' or '10 min'")


def square_metres_per_second(text: str, name: str) -> float:
    """A diffusivity."""
    return _to_si(text, name, "an area per time", "m**2/s", "'0.1 um^2/s'")


def per_unit_volume(text: str, name: str, dim: int) -> float:
    """A number density in m^-dim. An amount in moles is counted in molecules."""
    return _to_si(text, name, f"a density in {dim}D", f"m**-{dim}", _DENSITY_EXAMPLES[dim])
