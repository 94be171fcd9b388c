"""One entry of the config's `scenarios`: a system in physical units."""

import hashlib
import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import (
    BeforeValidator,
    Field,
    ModelWrapValidatorHandler,
    TypeAdapter,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    create_model,
    field_validator,
    model_validator,
)

from clearway.config.sections import Section
from clearway.config.values import Dim, Occupancy, as_list
from clearway.inputs import grammar, units
from clearway.inputs.description import Description, species_values
from clearway.inputs.keys import AMOUNTS, DECLARATIONS, KEYS, SPECIES_KEYS
from clearway.inputs.physical import PhysicalSystem
from clearway.inputs.uncertain import Uncertain
from clearway.inputs.variation import Sweep
from clearway.model.geometry import DEFAULT_HALF_WIDTH

_OCCUPANCY: TypeAdapter[float] = TypeAdapter(Occupancy)


def _single(given: Any) -> Any:
    if isinstance(given, list | dict):
        raise ValueError("must be a single value: to try several, use vary")
    return given


def _number_or_uncertain(given: Any, _: ValidatorFunctionWrapHandler) -> Any:
    if given is None or grammar.is_uncertain(given):
        return given
    return _OCCUPANCY.validate_python(given)


def _as_mapping(given: Any) -> Any:
    if given is None:
        return None
    if not isinstance(given, str | dict):
        raise ValueError("must be a parameter and its values, as in {barrier: [0, 0.5, 1]}")
    return {each.parameter: list(each.values) for each in Sweep.parse(given).variations}


Setting = Annotated[float | str | None, BeforeValidator(_single)]  # a number, or text with a unit


def _with_keys(name: str, keys: Iterable[str]) -> Any:
    """Make a section that has an optional setting for each of some of a system's keys."""
    fields: dict[str, Any] = {
        key: (Setting, Field(None, description=DECLARATIONS[key].help)) for key in keys
    }
    return create_model(name, __base__=Section, **fields)


if TYPE_CHECKING:
    SystemKeys = Section
    _KeysOfASpecies = Section
else:
    SystemKeys = _with_keys("SystemKeys", [key for key in KEYS if key != "species"])
    _KeysOfASpecies = _with_keys("KeysOfASpecies", SPECIES_KEYS[1:])


class SpeciesKeys(_KeysOfASpecies):
    """One of a scenario's species, with one amount. What it leaves out is the scenario's own."""

    name: str | None = Field(None, max_length=80)
    """Any text."""


def _from_text(given: Any) -> Any:
    return [species_values(each) if isinstance(each, str) else each for each in as_list(given)]


SpeciesList = Annotated[list[SpeciesKeys], BeforeValidator(_from_text)]


class Scenario(SystemKeys):
    """A system in physical units. Any number can be uncertain, as in `80 to 120 nm`."""

    name: str = Field(min_length=1, max_length=80)
    """Any text."""
    dim: Dim
    """The dimension."""
    radius: str | None = None
    """The region's radius, such as `100 nm`. It is required, unless every species has its own."""
    diffusivity: str | None = None
    """Such as `0.1 um^2/s`. It is required likewise."""
    deadline: str
    """The time by which the region should clear, such as `5 s`."""
    occupancy: Annotated[Occupancy | str | None, WrapValidator(_number_or_uncertain)] = None
    """N0. Give this, `density` or `particles`, or only `species`."""
    density: str | None = None
    """Such as `50/um` in 1D, `955/um^2` in 2D or `12 uM` in 3D."""
    species: SpeciesList = []
    """More species, each with the keys below."""
    vary: Annotated[dict[str, list[Setting]] | None, BeforeValidator(_as_mapping)] = None
    """One parameter and its values, as in `{barrier: [0, 0.5, 1]}`, for a sweep, or two for a map.
    A species' own is written `NAME.KEY`."""
    half_width: str = str(DEFAULT_HALF_WIDTH)
    """The box: a length, or a plain number for L/L0."""
    source: str = Field("", max_length=500)
    """Where the values come from. The report shows it."""

    @field_validator("name", "source")
    @classmethod
    def _one_line(cls, text: str) -> str:
        return " ".join("".join(c if c.isprintable() else " " for c in text).split())

    @model_validator(mode="wrap")
    @classmethod
    def _ranges_have_no_repeats(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        """Check the values to vary as typed, since the field has each range spread out."""
        scenario = validate(given)
        if isinstance(given, dict) and given.get("vary") is not None:
            Sweep.parse(given["vary"]).refuse_repeats(scenario.varied)
        return scenario

    @model_validator(mode="after")
    def _readable(self) -> Self:
        if not self.name:
            raise ValueError("the name is blank: give it one")
        amounts = sum(getattr(self, key) is not None for key in AMOUNTS)
        if amounts > 1 or not (amounts or self.species):
            raise ValueError("give either occupancy or density, or else particles or species")
        for key in ("radius", "diffusivity"):
            if not any(getattr(keys, key) is not None for keys in (self, *self.species)):
                raise ValueError(f"the key {key} is missing: add it")
        self.physical()
        self.deadline_seconds()
        _ = self.varied
        return self

    def as_given(self) -> Description:
        """Return the keys that describe the scenario's system. Some values may be uncertain."""
        return Description(self.model_dump(include=set(KEYS)))

    def doubts(self) -> list[str]:
        """List both readings of each uncertain value that has two."""
        return Uncertain(self.as_given()).doubts

    def description(self) -> Description:
        """Return the scenario's system, with any uncertain value at its middle."""
        return Uncertain(self.as_given()).middle

    def physical(self) -> PhysicalSystem:
        """Return the scenario's system, with its units."""
        return PhysicalSystem.required(self.description())

    def sweep(self) -> Sweep | None:
        """Return the scenario's sweep, or None if it has none."""
        return None if self.vary is None else Sweep.parse(self.vary)

    @cached_property
    def varied(self) -> list[Description]:
        """The scenario's system at each value of its sweep."""
        sweep = self.sweep()
        return sweep.descriptions(self.description()) if sweep else []

    def deadline_seconds(self) -> float:
        """Return the scenario's deadline, in seconds."""
        return units.seconds(self.deadline, "the deadline")

    @property
    def slug(self) -> str:
        """The name as part of a file name: safe on any system, and different for each name."""
        plain = unicodedata.normalize("NFKD", self.name).encode("ascii", "ignore").decode()
        words = "-".join(re.findall("[a-z0-9]+", plain.lower()))[:40]
        return f"{words}-{hashlib.sha256(self.name.encode()).hexdigest()[:6]}".lstrip("-")
