"""A system as a user describes it: by the values of flags, a scenario's keys or keywords.

They may be text or numbers, with units or without. All such values are read here.
"""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any, NamedTuple

from clearway import portable
from clearway.errors import InputError, UncertainError, argument, as_used
from clearway.inputs import grammar, lists
from clearway.inputs.carried_units import written_out
from clearway.inputs.keys import (
    AMOUNTS,
    BARRIERS,
    KEYS,
    SPECIES_KEYS,
    called,
    kind_of,
    known_key,
    rivals,
    species_key,
    standard_term,
)
from clearway.inputs.scale import Scale
from clearway.model.geometry import BALL_VOLUME, DEFAULT_HALF_WIDTH, particles_for, volume_fraction
from clearway.model.limits import checked_half_width, positive_number, whole_number
from clearway.model.species import SPECIES_DEFAULTS, SPECIES_PARAMETERS, Species, check_radius
from clearway.model.specification import OPTIONS
from clearway.model.system import System

Values = dict[str, Any]


class Place(NamedTuple):
    """Where a value stands in a description."""

    species: int  # its species' number, or 0 if it is the system's
    key: str


def _as_typed(value: Any) -> Any:
    """Return text as a Value, and a library's uncertain number too. Leave all else as it is."""
    if isinstance(value, str):
        return grammar.as_value(value)
    text = written_out(value)
    return grammar.Value(text) if grammar.is_uncertain(text) else value


def species_values(given: str | Mapping[str, Any] | Species) -> Values:
    """Read one species' keys, from a mapping or from text such as "particles=15, radius=1.3"."""
    if isinstance(given, Species):
        given = asdict(given) | {"name": given.name or None}
    if isinstance(given, Mapping):
        pairs = [(key, value) for key, value in given.items() if value is not None]
    else:
        try:
            pairs = lists.pairs(str(given), [*SPECIES_KEYS, *KEYS])
        except InputError as error:
            raise InputError(f"in {argument('species')}, {error}") from None
    where = argument("species")
    elsewhere = f"give it as {as_used('', '{flag}, or as ')}the key {{key}} beside species"
    keys = [species_key(str(key), SPECIES_KEYS, where, elsewhere) for key, _ in pairs]
    if twice := [key for key in keys if keys.count(key) > 1]:
        fix = as_used("give a list with an entry", "repeat the flag")
        raise InputError(f"{where} has {twice[0]} twice: {fix} for each species")
    return dict(zip(keys, (_as_typed(value) for _, value in pairs), strict=True))


def _is_none(amount: Any) -> bool:
    """Whether an amount is 0, in any unit, so that a sweep of it can start without the species."""
    found = grammar.split(amount)
    return found is not None and found[0] == 0 and not re.match(r"[,.\d]", found[1])


def barrier_of(values: Values) -> float | None:
    """Return the barrier in kT that some values give, or None if they give none."""
    if all(key in values for key in BARRIERS):
        raise InputError(
            "give a barrier or an entry chance, not both: a probability p is a barrier of -ln p"
        )
    if "entry_chance" in values:
        text = values["entry_chance"]
        probability = grammar.fraction(text, "the entry chance")
        if not 0 < probability <= 1:
            raise InputError(
                f"the entry chance must be a probability above 0 and at most 1, not {text}"
            )
        return -portable.log(probability)
    if "barrier" in values:
        return grammar.energy(values["barrier"], "the barrier")
    return None


class Description:
    """A system's values as a user gave them, by key. A value of None was not given."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        given = {key: _as_typed(value) for key, value in values.items() if value is not None}
        self.values = {known_key(key, KEYS, "the system"): value for key, value in given.items()}
        listed = self.values.pop("species", [])
        if isinstance(listed, str | Mapping) or not isinstance(listed, Iterable):
            listed = [listed]
        self.species = [species_values(species) for species in listed]
        names = [str(species["name"]) for species in self.species if "name" in species]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"two species are named {twice[0]!r}: rename one")

    @classmethod
    def of(cls, system: System) -> "Description":
        """Describe a system, with what its species share said only once."""
        species = [species_values(entry) for entry in system.kinds]
        alike = (key for key in SPECIES_DEFAULTS if len({entry[key] for entry in species}) == 1)
        shared = {key: species[0][key] for key in alike}
        own = [{key: entry[key] for key in entry if key not in shared} for entry in species]
        amount = {"species": own} if len(own) > 1 or "name" in own[0] else own[0] | {"species": []}
        return cls(system.parameters | {"particles": None} | shared | amount)

    @property
    def given(self) -> Values:
        """All the values, as a mapping from which this description could be made again."""
        return self.values | {"species": self.species}

    def replace(self, changes: Mapping[Place, Any]) -> "Description":
        """Return a description with other values at some places. None takes a value out.

        A new value also displaces any that says the same thing, as a density does an occupancy.
        A place just past the last species adds one.
        """
        given = [dict(values) for values in (self.values, *self.species)]
        for number, key in changes:
            if number == len(given):
                given.append({})
            for rival in rivals(key):
                given[number].pop(rival, None)
        for (number, key), value in changes.items():
            given[number][key] = value
        return Description(given[0] | {"species": given[1:]})

    def with_more_species(self, species: Iterable[Values]) -> "Description":
        """Return a description that lists some more species after its own."""
        return Description(self.values | {"species": [*self.species, *species]})

    @property
    def labels(self) -> list[str]:
        """The name of each listed species, or else its number."""
        return [str(own.get("name", number)) for number, own in enumerate(self.species, 1)]

    @property
    def has_amount(self) -> bool:
        """Whether the description says how many particles there are."""
        return bool(self.species) or any(key in self.values for key in AMOUNTS)

    @property
    def uncertain(self) -> list[Place]:
        """The places of the values that are written as uncertain."""
        return [
            Place(number, key)
            for number, values in enumerate([self.values, *self.species])
            for key, value in values.items()
            if key != "name" and grammar.is_uncertain(value)
        ]

    @cached_property
    def scale(self) -> Scale:
        """The units L0 and D: the system's radius and diffusivity, or else the first species'."""
        for number, key in self.uncertain:
            raise UncertainError(
                f"the {key.replace('_', ' ')} {[self.values, *self.species][number][key]!r} is "
                "uncertain, and this takes exact values"
            )
        sources = [self.values, *self.species]
        radii = [source["radius"] for source in sources if "radius" in source]
        diffusivities = [source["diffusivity"] for source in sources if "diffusivity" in source]
        return Scale.of(radii, diffusivities)

    def _read(self, key: str, given: Any, dim: int) -> Any:
        """Read a key's value, and return it in L0 and D."""
        return kind_of(key).in_model_units(given, called(key), self.scale, dim)

    def _refuse_what_means_nothing(self, values: Values) -> None:
        """Refuse a value if the parameter that it needs is given nowhere."""
        sources = [self.values, *self.species]
        for key, parameter in SPECIES_PARAMETERS.items():
            needed = parameter.needs
            if needed and values.get(key) and not any(needed in source for source in sources):
                raise InputError(
                    f"{called(key)} needs a {needed.replace('_', ' ')} too: give the "
                    f"{standard_term(needed)}, or 0"
                )

    def _one_species(self, own: Values, dim: int, half_width: float) -> tuple[Species, float]:
        """Return a species from its own keys, and its occupancy before its number was rounded."""
        values = self.values | own
        if self.scale.is_physical and (missing := {"radius", "diffusivity"} - values.keys()):
            raise InputError(
                f"it has no {min(missing)}: give it one, or give {argument(min(missing))}"
            )
        self._refuse_what_means_nothing(values)
        keys = (key for key in SPECIES_DEFAULTS if key in values and key not in BARRIERS)
        read = {key: self._read(key, values[key], dim) for key in keys}
        radius = positive_number("the radius", read.get("radius", 1.0))
        barrier = barrier_of(own)
        read["barrier"] = (barrier_of(self.values) or 0.0) if barrier is None else barrier
        species = Species(1, name=" ".join(str(own.get("name", "")).split()), **read)
        check_radius(radius, half_width)
        if "particles" in own:
            count = self._read("particles", own["particles"], dim)
            occupancy = count * volume_fraction(dim, half_width / radius)
        else:
            if "density" in own:
                density = self._read("density", own["density"], dim)
                occupancy = density * BALL_VOLUME[dim] * portable.whole_power(radius, dim)
            else:
                if grammar.percentage(own["occupancy"]) is not None:
                    raise InputError(
                        f"an occupancy of {own['occupancy']} could mean that part of one particle, "
                        "or the area that is covered: give the mean number inside, such as 30"
                    )
                occupancy = self._read("occupancy", own["occupancy"], dim)
            count = particles_for(dim, occupancy, half_width / radius, whole=not species.off_rate)
        return replace(species, particles=count), occupancy

    @cached_property
    def present(self) -> dict[int, Values]:
        """The own values of each species that has particles, by the number that answers give it.

        Those that are listed count from 1, and the system's own amount makes species 0.
        """
        amounts = {key: self.values[key] for key in AMOUNTS if key in self.values}
        if len(amounts) > 1 or not self.has_amount:
            particles, occupancy, density, species = map(argument, (*AMOUNTS, "species"))
            raise InputError(
                f"give exactly one of {particles}, {occupancy} and {density}, or {species}"
            )
        found = {}
        for index, own in enumerate([amounts, *self.species]):
            given = [own[key] for key in AMOUNTS if key in own]
            if index and len(given) != 1:
                label = own.get("name", index)
                raise InputError(f"species {label}: give it exactly one of {', '.join(AMOUNTS)}")
            if given and not (self.species and _is_none(given[0])):
                found[index] = own
        if not found:
            raise InputError("there are no particles: give a species an amount above 0")
        return found

    def _all_species(self, dim: int, half_width: float) -> Iterator[tuple[Species, float]]:
        barrier_of(self.values)
        for index, own in self.present.items():
            try:
                yield self._one_species(own, dim, half_width)
            except InputError as error:
                if index == 0:  # the system's own species has no name or number
                    raise
                raise InputError(f"species {own.get('name', index)}: {error}") from None

    def _option(self, name: str, dim: int, occupancy: float) -> Any:
        """Read an optional parameter of the whole system."""
        given = self.values[name]
        if OPTIONS[name] is None and (grammar.split(given) or (0,))[0] == math.inf:
            return None  # An infinite binding rate is binding at once.
        if name != "at_most":
            return self._read(name, given, dim)
        if (fraction := grammar.percentage(given)) is None:
            return grammar.number(given, called(name))
        return math.floor(round(fraction * occupancy, 6)) if math.isfinite(fraction) else fraction

    def _half_width(self, dim: int) -> float:
        """Read the box's half-width. A plain number is in L0, even beside values with units."""
        given = self.values.get("half_width", DEFAULT_HALF_WIDTH)
        number = grammar.bare(given)
        box = self._read("half_width", given, dim) if number is None else number
        return checked_half_width(box)

    @cached_property
    def system(self) -> System:
        """The system, in units of L0 and D."""
        dim = whole_number(called("dim"), self._read("dim", self.values.get("dim"), 0), 1, 3)
        box = self._half_width(dim)
        names = (name for name in OPTIONS if name in self.values and name not in SPECIES_KEYS)
        species, occupancies = zip(*self._all_species(dim, box), strict=True)
        options = {name: self._option(name, dim, math.fsum(occupancies)) for name in names}
        return System.from_species(dim, species, box, **options)
