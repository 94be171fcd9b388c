"""Varying one parameter of a description, or two, through a list of values for each."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any

from clearway.errors import InputError, argument
from clearway.inputs import grammar, lists, units
from clearway.inputs.description import Description, Place
from clearway.inputs.keys import (
    AMOUNTS,
    BARRIERS,
    KEYS,
    SPECIES_KEYS,
    known_key,
    rivals,
    species_key,
)
from clearway.inputs.sharing import BARE_MEANINGS

MAX_VALUES = 200
MAX_CELLS = 10_000  # of a map
_INCOMPLETE = (
    "vary needs a parameter and its values: write it like barrier=0,0.5,1 or CD45.radius=50nm,100nm"
)


def _species_number(description: Description, label: str) -> int:
    """Find a listed species by its name or its number. The system's own species is 0."""
    labels = description.labels
    for spelling in (str, str.casefold):
        if spelling(label) in (known := [*map(spelling, labels)]):
            return known.index(spelling(label)) + 1
    if match := re.fullmatch(r"(?:species[ _-]?)?(\d+)", label, re.IGNORECASE):
        has_own = any(key in description.values for key in AMOUNTS)
        number = int(match[1])
        # Someone who counts the system's own species as the first can only mean the last here.
        if has_own and number == len(labels) + 1:
            number -= 1
        if (0 if has_own else 1) <= number <= len(labels):
            return number
    fix = f"list one with {argument('species', 'name=…, …')}"
    if labels:
        fix = f"use {', '.join(labels)}"
    raise InputError(f"there is no species named {label!r} to vary: {fix}")


def _with_its_own_species_listed(description: Description) -> Description:
    """List the system's own species as the first, so that it alone can be changed."""
    amounts = {key: description.values[key] for key in AMOUNTS if key in description.values}
    others = {key: value for key, value in description.values.items() if key not in amounts}
    return Description(others | {"species": [amounts, *description.species]})


def _places_of(description: Description, key: str) -> list[Place]:
    """Return where a key with no species' name must change, for the system to change with it."""
    species = description.species
    if species and key in SPECIES_KEYS and not description.values.keys() & AMOUNTS:
        if key in AMOUNTS and len(species) == 1:
            return [Place(1, key)]
        if all(keys.keys() & rivals(key) for keys in species):
            if len(species) > 1:
                first = species[0].get("name", 1)
                raise InputError(f"every species has its own {key}: vary one, as in {first}.{key}")
            return [Place(0, key), Place(1, key)]
    return [Place(0, key)]


def parameter_named(name: str, verb: str) -> str:
    """Spell a parameter as the code does. `verb` is what the user asked to do with it."""
    label, _, key = str(name).strip().removeprefix("--").rpartition(".")
    if not label:
        return known_key(key, [key for key in KEYS if key != "species"], verb)
    elsewhere = verb + " {key} itself, with no species"
    return f"{label}.{species_key(key, SPECIES_KEYS[1:], verb, elsewhere)}"


def varied(description: Description, parameter: str, value: Any) -> Description:
    """Replace the value of a parameter, as a user names it. A species' own is written NAME.KEY."""
    label, _, key = parameter.rpartition(".")
    if not label:
        return description.replace(dict.fromkeys(_places_of(description, key), value))
    number = _species_number(description, label)
    if number == 0:
        return _with_its_own_species_listed(description).replace({Place(1, key): value})
    return description.replace({Place(number, key): value})


@dataclass(frozen=True)
class Variation:
    """A parameter, as the code spells it, and its values as they were given."""

    parameter: str
    values: tuple[Any, ...]
    ranges: tuple[range, ...] = ()  # the places in `values` of each range's own

    @classmethod
    def parse(cls, name: str, values: Any) -> "Variation":
        """Read a parameter's name, and its values as text or in any collection."""
        if not str(name).strip().removeprefix("--").rpartition(".")[2]:
            raise InputError(_INCOMPLETE)
        parameter = parameter_named(name, "vary")
        key = parameter.rpartition(".")[2]
        try:
            listed = lists.read_list(values, MAX_VALUES, BARE_MEANINGS.get(key))
        except InputError as error:
            raise InputError(f"in the values to vary, {error}") from None
        if not listed.values:
            raise InputError(_INCOMPLETE)
        # Each value is in many cells of a map, and so is parsed once for them all.
        parsed = (
            grammar.as_value(each) if isinstance(each, str) else each for each in listed.values
        )
        return cls(parameter, tuple(parsed), tuple(listed.ranges))

    def refuse_repeats(self, descriptions: Sequence[Description]) -> None:
        """Refuse a range that is so fine that rounding makes neighbours the same system."""
        for places in self.ranges:
            for first, second in pairwise(places):
                before = descriptions[first]
                after = descriptions[second]
                if (before.system, before.scale) == (after.system, after.scale):
                    raise InputError(
                        f"{self.parameter} = {self.values[first]} and {self.values[second]} give "
                        "the same system, since counts are whole: use a range of fewer values"
                    )

    def numbers(self, descriptions: Sequence[Description] = ()) -> tuple[list[Any], str]:
        """Return the values that were run, as numbers in the first unit given, and that unit.

        Words stay words. The `descriptions` are needed where a value is relative to another.
        """
        parts = [grammar.split(value) for value in self.values]
        is_percentage = [grammar.percentage(value) is not None for value in self.values]
        if self.parameter == "at_most" and any(is_percentage):
            return [description.system.at_most for description in descriptions], ""
        named = (part[1] for i, part in enumerate(parts) if part and not is_percentage[i])
        unit = next(filter(None, named), "")
        numbers = list[Any]()
        for index, (value, part) in enumerate(zip(self.values, parts, strict=True)):
            if not part or is_percentage[index]:
                numbers.append(grammar.percentage(value) if part else str(value).strip())
            elif self.parameter == "half_width" and unit and not part[1]:
                numbers.append(_in(unit, f"{part[0] * descriptions[index].scale.length!r} m"))
            elif (
                part[1] in (unit, "")
                or part[0] in (0, math.inf)
                or self.parameter.endswith(BARRIERS)
            ):
                numbers.append(float(part[0]))
            else:
                numbers.append(_in(unit, f"{part[0]!r} {part[1]}"))
        shown = unit.replace("μ", "µ")
        return numbers, f"1{shown}" if shown.startswith("/") else shown


def _in(unit: str, quantity: str) -> float:
    return float(f"{units.ratio(quantity, f'1 {unit}'):.12g}")


@dataclass(frozen=True)
class Sweep:
    """One variation, or two for a map. The first parameter changes slowest."""

    variations: tuple[Variation, ...]

    @classmethod
    def parse(cls, given: str | Sequence[str] | Mapping[str, Any]) -> "Sweep":
        """Read a sweep from one or two texts such as "barrier=0,0.5,1", or from a mapping."""
        if isinstance(given, Mapping):
            pairs = list(given.items())
        else:
            texts = [given] if isinstance(given, str) else given
            pairs = [str(text).rpartition("=")[::2] for text in texts]
        if len(pairs) not in (1, 2):
            raise InputError(f"vary one parameter, or two for a map, and not {len(pairs)}")
        sweep = cls(tuple(Variation.parse(*pair) for pair in pairs))
        if sweep.is_map:
            first, second = (each.parameter.casefold().rpartition(".") for each in sweep.variations)
            if first[0] == second[0] and first[2] in rivals(second[2]):
                raise InputError(
                    f"a map needs two parameters, and both set the {first[2]}: give all of its "
                    "values in one list"
                )
        if len(sweep) > MAX_CELLS:
            raise InputError(f"the map has {len(sweep):,} cells: use at most {MAX_CELLS:,}")
        return sweep

    def __len__(self) -> int:
        return math.prod(len(variation.values) for variation in self.variations)

    @property
    def is_map(self) -> bool:
        """Whether two parameters vary."""
        return len(self.variations) == 2

    def _along_each(self, descriptions: Sequence[Description]) -> list[Sequence[Description]]:
        """Return the descriptions along each parameter, where they differ most.

        At some values of the other parameter they may not differ at all, as with nothing trapped.
        """
        if not self.is_map:
            return [descriptions]
        across = len(self.variations[1].values)
        columns = [descriptions[start::across] for start in range(across)]
        starts = range(0, len(descriptions), across)
        rows = [descriptions[start : start + across] for start in starts]
        return [
            max(lines, key=lambda line: len({(each.system, each.scale.time) for each in line}))
            for lines in (columns, rows)
        ]

    def refuse_repeats(self, descriptions: Sequence[Description]) -> None:
        """Refuse a range that is so fine that rounding makes neighbours the same system."""
        for variation, along in zip(self.variations, self._along_each(descriptions), strict=True):
            variation.refuse_repeats(along)

    def descriptions(self, description: Description) -> list[Description]:
        """Return a description for each cell. All are checked now, so a bad one costs no time."""
        names = [variation.parameter for variation in self.variations]
        found = []
        for values in product(*(variation.values for variation in self.variations)):
            changed = description
            for name, value in zip(names, values, strict=True):
                changed = varied(changed, name, value)
            try:
                _ = changed.system
            except InputError as error:
                where = " and ".join(map("{} = {}".format, names, values))
                raise InputError(f"with {where}: {error}") from None
            found.append(changed)
        if len({changed.scale.is_physical for changed in found}) > 1:
            raise InputError(f"give every value of {' and '.join(names)} a unit, or none")
        self.refuse_repeats(found)
        return found

    def axes(self, descriptions: Sequence[Description]) -> list[tuple[list[Any], str]]:
        """Return each parameter's values as numbers, with their unit."""
        found = []
        for variation, along in zip(self.variations, self._along_each(descriptions), strict=True):
            fractions = [*map(grammar.percentage, variation.values)]
            if self.is_map and variation.parameter == "at_most" and None not in fractions:
                # The count that a percentage comes to changes across the map.
                found.append(([round(100 * (fraction or 0), 10) for fraction in fractions], "%"))
            else:
                found.append(variation.numbers(along))
        return found
