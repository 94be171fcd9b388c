"""The parameters of a system: their declarations, their checks, and their one standard form."""

import math
from collections.abc import Iterable
from dataclasses import MISSING, dataclass, field
from functools import cached_property, total_ordering
from typing import Any

from clearway.errors import InputError
from clearway.model import limits
from clearway.model.ending import Ending, ending_of
from clearway.model.geometry import DEFAULT_HALF_WIDTH
from clearway.model.parameters import defaults_of, parameter, parameters_of
from clearway.model.species import (
    LATER_KEYS,
    SPECIES_DEFAULTS,
    SPECIES_PARAMETERS,
    Population,
    Species,
)

STARTS = EQUILIBRIUM, UNIFORM = "equilibrium", "uniform"
PAPERS_FEATURES = frozenset({"start"})  # which changes nothing where there is no barrier
DURATIONS = ("frame_interval", "clear_for")  # which are columns only of tables that have them


def _of_a_lone_species(name: str) -> Any:
    """Return the field in which a system holds a parameter of its one species."""
    return parameter(**vars(SPECIES_PARAMETERS[name]), default=SPECIES_DEFAULTS.get(name, MISSING))


def _given_to(species: Species) -> set[str]:
    """Return the optional parameters of a species that are not at their default."""
    return {name for name, default in SPECIES_DEFAULTS.items() if getattr(species, name) != default}


def total_of(species: Iterable[Species]) -> float:
    """Add up the species' numbers of particles, as an int if the sum is whole."""
    total = limits.rounded(math.fsum(kind.particles for kind in species))
    return int(total) if total == int(total) else total


@total_ordering
@dataclass(frozen=True, repr=False)
class Specification:
    """All that defines a system. `System` describes each field."""

    # The fields' order is that of a shard's name, and of the arguments. So a new one goes last.
    dim: int = parameter("number", "1, 2 or 3.", tag="d", called="the dimension", is_whole=True)
    particles: float = _of_a_lone_species("particles")  # or the total of those that are listed
    half_width: float = parameter(
        "length",
        f"The box: a length, or a plain number for L/L0. Default: {DEFAULT_HALF_WIDTH}.",
        tag="L",
        called="the half-width",
    )
    at_most: int = parameter(
        "fraction",
        "It is clear when at most this many are inside, or this % of N0.",
        default=0,
        tag="k",
        term="particles allowed inside",
        called="at-most",
        is_whole=True,
        is_simulated=True,
    )
    binding_rate: float | None = parameter(
        "rate",
        "The rate of binding while it is clear, such as 10/s. Default: at once.",
        default=None,
        tag="on",
        is_simulated=True,
    )
    off_rate: float = _of_a_lone_species("off_rate")
    barrier: float = _of_a_lone_species("barrier")
    start: str = parameter(
        "word",
        "`equilibrium`, or `uniform` if the barrier is raised at time 0.",
        default=EQUILIBRIUM,
        is_simulated=True,
    )
    species: tuple[Species, ...] = parameter(
        "species",
        "One more species, such as `particles=15, diffusivity=0.25, radius=1.3`.",
        default=(),
        tag="s",
        is_simulated=True,
    )
    name: str = field(default="", compare=False)  # of a lone species; it is no parameter
    size: float = parameter(
        "length",
        "The diameter of particles that cannot overlap, such as 12nm.",
        default=0.0,
        tag="z",
    )
    sites: int = parameter(
        "number",
        "Wait for the first of this many independent sites, such as 10000.",
        default=1,
        called="sites",
        is_whole=True,
    )
    anywhere: float = parameter(
        "area",
        "Wait for a hole anywhere in this area or length, such as 100um^2.",
        default=0.0,
        called="anywhere",
    )
    trapped_share: float = _of_a_lone_species("trapped_share")
    trapped_time: float = _of_a_lone_species("trapped_time")
    trapped_diffusivity: float = _of_a_lone_species("trapped_diffusivity")
    frame_interval: float = parameter(
        "time",
        "Wait for a clear frame, from a camera that takes one so often: 50ms, or 20fps.",
        default=0.0,
        tag="f",
        is_simulated=True,
    )
    clear_for: float = parameter(
        "time",
        "Wait until the region has stayed empty for this long, such as 1ms.",
        default=0.0,
        term="time to stay clear",
        called="clear-for",
    )

    def __post_init__(self) -> None:
        values: dict[str, Any] = {
            "dim": limits.whole_number("the dimension", self.dim, 1, 3),
            "half_width": limits.checked_half_width(self.half_width),
            "at_most": limits.whole_number("at-most", self.at_most, 0, limits.MAX_AT_MOST),
            "sites": limits.whole_number("the number of sites", self.sites, 1, limits.MAX_SITES),
        }
        _ = self.ending  # which checks its own parameters
        if self.binding_rate is not None:
            values["binding_rate"] = self.ending.tick_rate
        size = self.size
        if size != 0 and not (limits.is_number(size) and limits.SLOWEST <= size < math.inf):
            raise InputError(f"the size must be 0, or a finite length above 1e-30 L0, not {size!r}")
        if self.anywhere != 0:
            limits.positive_number("anywhere", self.anywhere)
        if self.start not in STARTS:
            raise InputError(f"the start must be {' or '.join(STARTS)}, not {self.start!r}")
        for name, value in (values | self._one_form()).items():
            object.__setattr__(self, name, value)
        for name, default in OPTIONS.items():  # 1 and 1.0 must be one point with one stream
            if isinstance(default, float):
                object.__setattr__(self, name, limits.rounded(getattr(self, name)))
        _ = self.populations  # which check themselves

    def _one_form(self) -> dict[str, Any]:
        """Return the species in one standard form, so that equal systems compare as equal.

        A lone species is not listed, however it was given, if the system's own fields can hold it.
        They cannot hold a radius or a diffusivity other than 1.
        """
        listed = tuple(self.species)
        if len(listed) > limits.MAX_SPECIES:
            raise InputError(f"there are {len(listed)} species: use at most {limits.MAX_SPECIES}")
        if listed and (any(self._own_values.values()) or self.particles != total_of(listed)):
            raise InputError(
                "each species has its own count, off-rate, barrier and trapping: use "
                "System.from_species"
            )
        if len(listed) > 1 or (listed and not _given_to(listed[0]) <= PARAMETERS.keys()):
            return {"species": listed, "particles": total_of(listed)}
        lone = listed[0] if listed else self._lone
        names = "particles", "name", *OF_A_SPECIES
        return {"species": ()} | {name: getattr(lone, name) for name in names}

    @property
    def _own_values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in OF_A_SPECIES}

    @property
    def _lone(self) -> Species:
        return Species(self.particles, name=self.name, **self._own_values)

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters that are not at their default. So a new one renames no stored shard."""
        values = {name: getattr(self, name) for name in PARAMETERS}
        given = {key: value for key, value in values.items() if value != OPTIONS.get(key, MISSING)}
        if self.species:
            given["species"] = "; ".join(species.text for species in self.species)
        return given

    def columns(self, time_scale: float = 1.0) -> dict[str, Any]:
        """Return one site's parameters, with rates in the unit in which L0²/D is `time_scale`."""
        values: dict[str, Any] = {name: getattr(self, name) for name in SITE_PARAMETERS}
        values["species"] = self.parameters.get("species", "")
        first, *others = self.kinds
        if not others and (first.diffusivity, first.radius) == (1, 1):
            values |= first.later_values  # Only a table that has such a system gets these columns.
        values |= {name: getattr(self, name) for name in DURATIONS if getattr(self, name)}
        return {key: DECLARED[key].in_time_unit(value, time_scale) for key, value in values.items()}

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.parameters)
        return f"System({given})"

    @cached_property
    def _sort_key(self) -> tuple[int, float, float, int, str]:
        given = self.parameters
        return self.dim, self.particles, self.half_width, len(given), repr(given)

    def __lt__(self, other: "Specification") -> bool:
        return self._sort_key < other._sort_key

    @cached_property
    def kinds(self) -> tuple[Species, ...]:
        """The system's species. Unlike `species`, this lists a lone one too."""
        return self.species or (self._lone,)

    @cached_property
    def populations(self) -> tuple[Population, ...]:
        """Each of the system's species, with what follows for it in this box."""
        return tuple(Population(species, self.dim, self.half_width) for species in self.kinds)

    @cached_property
    def ending(self) -> Ending:
        """What ends the wait, once the region is clear."""
        return ending_of(self.binding_rate, self.frame_interval, self.clear_for)

    @cached_property
    def features(self) -> frozenset[str]:
        """The parameters that the system or one of its species sets, besides d, N and L."""
        names = OPTIONS.keys() & self.parameters.keys()
        return frozenset(names.union(*map(_given_to, self.species)))

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's model."""
        return self.features <= PAPERS_FEATURES


PARAMETERS = parameters_of(Specification)
OPTIONS = defaults_of(Specification)  # the optional parameters, each with its default
DECLARED = PARAMETERS | SPECIES_PARAMETERS  # every parameter of the model
SIMULATED = frozenset(name for name, declared in DECLARED.items() if declared.is_simulated)
OF_A_SPECIES = [name for name in OPTIONS if name in SPECIES_PARAMETERS]
# Those that describe one site, and so are columns of every table of points.
SITE_PARAMETERS = [
    name for name in PARAMETERS if name not in ("sites", "anywhere", *LATER_KEYS, *DURATIONS)
]
SITE_OPTIONS = [name for name in SITE_PARAMETERS if name in OPTIONS]
