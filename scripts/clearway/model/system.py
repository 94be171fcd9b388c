"""Particles in a reflecting box, with a ball at its centre, and what it means for that to clear.

Lengths are in L0, the ball's radius, and times are in L0²/D.
"""

import math
from collections.abc import Iterable
from dataclasses import MISSING, dataclass, field, replace
from functools import cached_property, total_ordering
from typing import Any

from clearway.errors import InputError
from clearway.model import hard, limits
from clearway.model.counts import Count, log_split
from clearway.model.ending import Ending, ending_of
from clearway.model.geometry import BALL_VOLUME, DEFAULT_HALF_WIDTH, particles_for
from clearway.model.lasting import check_lasting
from clearway.model.parameters import Parameter, as_field, defaults_of, parameters_of
from clearway.model.sites import MAX_SITES, check_anywhere
from clearway.model.species import (
    LATER_KEYS,
    SPECIES_DEFAULTS,
    SPECIES_PARAMETERS,
    Population,
    Species,
)
from clearway.portable import whole_power

STARTS = EQUILIBRIUM, UNIFORM = "equilibrium", "uniform"
PAPERS_FEATURES = frozenset({"start"})  # which changes nothing where there is no barrier
DURATIONS = ("frame_interval", "clear_for")  # which are columns only of tables that have them


def _of_a_lone_species(name: str) -> Any:
    """Return the field in which a system holds a parameter of its one species."""
    return as_field(SPECIES_PARAMETERS[name], SPECIES_DEFAULTS.get(name, MISSING))


def _given_to(species: Species) -> set[str]:
    """Return the optional parameters of a species that are not at their default."""
    return {name for name, default in SPECIES_DEFAULTS.items() if getattr(species, name) != default}


def _total(species: Iterable[Species]) -> float:
    """Add up the species' numbers of particles, as an int if the sum is whole."""
    total = limits.rounded(math.fsum(kind.particles for kind in species))
    return int(total) if total == int(total) else total


@total_ordering
@dataclass(frozen=True, repr=False)
class System:
    """Brownian particles in the reflecting box (-L, L)^dim, with a region at its centre.

    Lengths are in L0, the region's radius, and times are in L0²/D. The defaults are the paper's
    model. For values with units, use `PhysicalSystem.parse`.

    Parameters
    ----------
    dim : int
        The dimension: 1, 2 or 3.
    particles : float
        The number N in the box. `from_occupancy` takes the mean number inside instead.
    half_width : float
        The box's half-width, L/L0.
    at_most : int
        The region is clear when at most this many particles are inside.
    binding_rate : float, optional
        The rate of binding while the region is clear. By default, binding is at once.
    off_rate : float
        The rate at which a particle unbinds, while others bind and take its place.
    barrier : float
        The energy of being inside, in kT.
    start : {"equilibrium", "uniform"}
        How the particles start. "uniform" means that the barrier is raised at time 0.
    species : tuple of Species
        The species of a mixture. `from_species` fills this in.
    name : str
        What answers call a lone species.
    size : float
        The diameter of particles that cannot overlap.
    sites : int
        The wait is for the first of this many independent copies of the system.
    anywhere : float
        The wait is for a hole with its centre anywhere in this area, or in 1D this length.
    trapped_share, trapped_time, trapped_diffusivity : float
        The immobile fraction, the mean dwell time in the trapped state, and the diffusivity there.
    frame_interval : float
        The wait is for the first clear frame of a camera that takes one so often, from time 0.
    clear_for : float
        The wait is until the region has been empty for this long, without a break.

    Examples
    --------
    >>> System(dim=1, particles=20, half_width=10).occupancy
    2.0
    """

    # The fields' order is that of a shard's name, and of the arguments. So a new one goes last.
    dim: int = as_field(
        Parameter("number", "1, 2 or 3.", tag="d", called="the dimension", is_whole=True)
    )
    particles: float = _of_a_lone_species("particles")  # or the total of those that are listed
    half_width: float = as_field(
        Parameter(
            "length",
            f"The box: a length, or a plain number for L/L0. Default: {DEFAULT_HALF_WIDTH}.",
            tag="L",
            called="the half-width",
        )
    )
    at_most: int = as_field(
        Parameter(
            "fraction",
            "It is clear when at most this many are inside, or this % of N0.",
            tag="k",
            term="particles allowed inside",
            called="at-most",
            is_whole=True,
            is_simulated=True,
        ),
        0,
    )
    binding_rate: float | None = as_field(
        Parameter(
            "rate",
            "The rate of binding while it is clear, such as 10/s. Default: at once.",
            tag="on",
            is_simulated=True,
        ),
        None,
    )
    off_rate: float = _of_a_lone_species("off_rate")
    barrier: float = _of_a_lone_species("barrier")
    start: str = as_field(
        Parameter(
            "word",
            "`equilibrium`, or `uniform` if the barrier is raised at time 0.",
            is_simulated=True,
        ),
        EQUILIBRIUM,
    )
    species: tuple[Species, ...] = as_field(
        Parameter(
            "species",
            "One more species, such as `particles=15, diffusivity=0.25, radius=1.3`.",
            tag="s",
            is_simulated=True,
        ),
        (),
    )
    name: str = field(default="", compare=False)  # of a lone species; it is no parameter
    size: float = as_field(
        Parameter(
            "length", "The diameter of particles that cannot overlap, such as 12nm.", tag="z"
        ),
        0.0,
    )
    sites: int = as_field(
        Parameter(
            "number",
            "Wait for the first of this many independent sites, such as 10000.",
            called="sites",
            is_whole=True,
        ),
        1,
    )
    anywhere: float = as_field(
        Parameter(
            "area",
            "Wait for a hole anywhere in this area or length, such as 100um^2.",
            called="anywhere",
        ),
        0.0,
    )
    trapped_share: float = _of_a_lone_species("trapped_share")
    trapped_time: float = _of_a_lone_species("trapped_time")
    trapped_diffusivity: float = _of_a_lone_species("trapped_diffusivity")
    frame_interval: float = as_field(
        Parameter(
            "time",
            "Wait for a clear frame, from a camera that takes one so often: 50ms, or 20fps.",
            tag="f",
            is_simulated=True,
        ),
        0.0,
    )
    clear_for: float = as_field(
        Parameter(
            "time",
            "Wait until the region has stayed empty for this long, such as 1ms.",
            term="time to stay clear",
            called="clear-for",
        ),
        0.0,
    )

    def __post_init__(self) -> None:
        values: dict[str, Any] = {
            "dim": limits.whole_number("the dimension", self.dim, 1, 3),
            "half_width": limits.checked_half_width(self.half_width),
            "at_most": limits.whole_number("at-most", self.at_most, 0, limits.MAX_AT_MOST),
            "sites": limits.whole_number("the number of sites", self.sites, 1, MAX_SITES),
        }
        _ = self.ending  # which checks its own parameters
        if self.binding_rate is not None:
            values["binding_rate"] = self.ending.tick_rate
        if self.size != 0:
            limits.check_size(self.size)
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
        self._check_approximations()

    def _check_approximations(self) -> None:
        """Refuse a feature that is answered approximately, outside the range that was checked."""
        others = {"a size": bool(self.size), "at-most": self.at_most > 0}
        if self.anywhere:
            others["sites"] = self.sites > 1
            others["a binding rate"] = bool(self.binding_rate)
            others["a frame interval"] = bool(self.frame_interval)
            others["clear-for"] = bool(self.clear_for)
            check_anywhere(self.anywhere, self.populations, others)
        if self.clear_for:
            check_lasting(self.clear_for, self.populations, others)
        if self.size:
            hard.check(self.hard_crowd, self.populations, self.at_most, self.start == UNIFORM)

    def _one_form(self) -> dict[str, Any]:
        """Return the species in one standard form, so that equal systems compare as equal.

        A lone species is not listed, however it was given, if the system's own fields can hold it.
        They cannot hold a radius or a diffusivity other than 1.
        """
        listed = tuple(self.species)
        if len(listed) > limits.MAX_SPECIES:
            raise InputError(f"there are {len(listed)} species: use at most {limits.MAX_SPECIES}")
        if listed and (any(self._own_values.values()) or self.particles != _total(listed)):
            raise InputError(
                "each species has its own count, off-rate, barrier and trapping: use "
                "System.from_species"
            )
        if len(listed) > 1 or (listed and not _given_to(listed[0]) <= PARAMETERS.keys()):
            return {"species": listed, "particles": _total(listed)}
        lone = listed[0] if listed else self._lone
        names = "particles", "name", *_OF_A_SPECIES
        return {"species": ()} | {name: getattr(lone, name) for name in names}

    @property
    def _own_values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _OF_A_SPECIES}

    @property
    def _lone(self) -> Species:
        return Species(self.particles, name=self.name, **self._own_values)

    @classmethod
    def from_species(
        cls,
        dim: int,
        species: Iterable[Species],
        half_width: float = DEFAULT_HALF_WIDTH,
        **options: Any,
    ) -> "System":
        """Make a mixture of one to eight species.

        Parameters
        ----------
        dim : int
            The dimension: 1, 2 or 3.
        species : iterable of Species
            Each species, with its own number of particles.
        half_width : float
            The box's half-width, L/L0.
        **options
            Any other parameters of `System`, such as `at_most`.

        Returns
        -------
        System

        Examples
        --------
        >>> System.from_species(1, [Species(15), Species(5, diffusivity=0.1)], 10).particles
        20
        """
        listed = tuple(species)
        return cls(dim, _total(listed), half_width, species=listed, **options)

    @classmethod
    def from_occupancy(
        cls, dim: int, occupancy: float, half_width: float = DEFAULT_HALF_WIDTH, **options: Any
    ) -> "System":
        """Make the system whose number of particles comes nearest to a mean occupancy.

        Parameters
        ----------
        dim : int
            The dimension: 1, 2 or 3.
        occupancy : float
            The mean number N0 in the region, if there were no barrier.
        half_width : float
            The box's half-width, L/L0.
        **options
            Any other parameters of `System`, such as `barrier`.

        Returns
        -------
        System

        Examples
        --------
        >>> System.from_occupancy(dim=2, occupancy=30).particles
        42356
        """
        particles = particles_for(dim, occupancy, half_width, whole=not options.get("off_rate"))
        return cls(dim, particles, half_width, **options)

    @classmethod
    def from_gap(cls, particles: int, gap: float) -> "System":
        """Make the 1D system of N particles whose gap is the paper's ε = 1 - L0/L."""
        return cls(1, particles, 1 / (1 - gap))

    def with_species(self, species: Iterable[Species]) -> "System":
        """Return a system with the same box and the same event, but with other particles."""
        listed = tuple(species)
        cleared: dict[str, Any] = dict.fromkeys(_OF_A_SPECIES, 0.0)
        return replace(self, particles=_total(listed), species=listed, **cleared)

    def with_particles(self, particles: float) -> "System":
        """Return this system diluted or concentrated, with its species in the same proportions."""
        scaled = []
        for species in self.kinds:
            count = species.particles / self.particles * particles
            if not species.off_rate:
                count = max(round(count), 1)
            scaled.append(replace(species, particles=count))
        return self.with_species(scaled)

    @property
    def has_many_sites(self) -> bool:
        """Whether the wait is for the first of several sites, or for a hole anywhere."""
        return self.sites > 1 or self.anywhere > 0

    @property
    def has_trapping(self) -> bool:
        """Whether any of the system's species is trapped for some of its time."""
        return any(species.trapped_share for species in self.kinds)

    @cached_property
    def one_site(self) -> "System":
        """This system with one site, fixed in advance."""
        return replace(self, sites=1, anywhere=0.0) if self.has_many_sites else self

    @property
    def at_first_clearing(self) -> "System":
        """This system, with a wait that ends at the first clearing, however brief that is."""
        return replace(self, binding_rate=None, frame_interval=0.0, clear_for=0.0)

    @cached_property
    def unnamed(self) -> "System":
        """This system with no names on its species.

        Names play no part in equality. So a cache that is keyed on systems must be given this, or
        it would hand one question's names to the next.
        """
        if not any(species.name for species in self.kinds):
            return self
        return replace(self, name="", species=tuple(replace(s, name="") for s in self.species))

    @property
    def parameters(self) -> dict[str, Any]:
        """The parameters that are not at their default. So a new one renames no stored shard."""
        values = {name: getattr(self, name) for name in PARAMETERS}
        given = {
            name: value for name, value in values.items() if value != OPTIONS.get(name, MISSING)
        }
        if self.species:
            given["species"] = "; ".join(species.text for species in self.species)
        return given

    @classmethod
    def from_parameters(cls, values: dict[str, Any]) -> "System":
        """Make the system whose `parameters` are among `values`."""
        given = {name: values[name] for name in PARAMETERS if name in values}
        if "species" in given:
            given["species"] = tuple(map(Species.from_text, given["species"].split(";")))
        return cls(**given)

    def columns(self, time_scale: float = 1.0) -> dict[str, Any]:
        """Return one site's parameters, with rates in the unit in which L0²/D is `time_scale`."""
        values: dict[str, Any] = {name: getattr(self, name) for name in SITE_PARAMETERS}
        values["species"] = self.parameters.get("species", "")
        first, *others = self.kinds
        if not others and (first.diffusivity, first.radius) == (1, 1):
            values |= first.later_values  # Only a table that has such a system gets these columns.
        values |= {name: getattr(self, name) for name in DURATIONS if getattr(self, name)}
        return {
            name: DECLARED[name].in_time_unit(value, time_scale) for name, value in values.items()
        }

    def __repr__(self) -> str:
        given = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.parameters)
        return f"System({given})"

    @cached_property
    def _sort_key(self) -> tuple[int, float, float, int, str]:
        given = self.parameters
        return self.dim, self.particles, self.half_width, len(given), repr(given)

    def __lt__(self, other: "System") -> bool:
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

    @property
    def starts_at_equilibrium(self) -> bool:
        """Whether the system starts at equilibrium. A uniform start does if there is no barrier."""
        return self.start == EQUILIBRIUM or not any(species.barrier for species in self.kinds)

    @property
    def gap(self) -> float:
        """The paper's ε = 1 - L0/L."""
        return (self.half_width - 1) / self.half_width

    @property
    def volume(self) -> float:
        """The volume of the box, in L0 to the power of the dimension."""
        return whole_power(2 * self.half_width, self.dim)

    @property
    def volume_outside(self) -> float:
        """The volume of the box outside the region."""
        return self.volume - BALL_VOLUME[self.dim]

    @property
    def surface(self) -> float:
        """The area of the region's boundary."""
        return self.dim * BALL_VOLUME[self.dim]

    @property
    def occupancy(self) -> float:
        """N0, the mean number of particles in the region if there were no barrier."""
        reach = math.fsum(
            species.particles * whole_power(species.radius, self.dim) for species in self.kinds
        )
        return reach * BALL_VOLUME[self.dim] / self.volume

    @cached_property
    def hard_crowd(self) -> hard.HardCrowd:
        """The system's particles as hard rods, discs or spheres, for when they have a size."""
        species = self.kinds[0]
        return hard.HardCrowd(self.dim, self.occupancy, self.size / species.radius, species.barrier)

    @property
    def coverage(self) -> float:
        """The fraction of space that the particles cover."""
        return self.hard_crowd.coverage

    @cached_property
    def mean_inside(self) -> float:
        """The mean number in the region at equilibrium, barriers included."""
        if self.size:
            return self.hard_crowd.mean_inside
        return math.fsum(population.inside for population in self.populations)

    def counts_inside(self, *, at_start: bool = False) -> list[Count]:
        """Return the distribution of each species' count inside, at equilibrium or at time 0."""
        is_uniform = at_start and self.start == UNIFORM
        return [
            Count(
                population.count,
                population.fraction if is_uniform else population.probability,
                population.is_poisson,
            )
            for population in self.populations
        ]

    @cached_property
    def log_chances(self) -> tuple[float, float]:
        """The log probabilities that the region is clear at equilibrium, and that it is not."""
        if self.size:
            return self.hard_crowd.log_split(self.at_most)
        return log_split(self.counts_inside(), self.at_most)

    @property
    def log_empty_probability(self) -> float:
        """ln P(A), where A is the event that the region is clear at equilibrium."""
        return self.log_chances[0]

    @cached_property
    def log_start_chances(self) -> tuple[float, float]:
        """The log probabilities that the region is clear at time 0, and that it is not."""
        if self.starts_at_equilibrium:
            return self.log_chances
        return log_split(self.counts_inside(at_start=True), self.at_most)

    @property
    def boundary_density(self) -> float:
        """ρ: particles per unit distance from the boundary, when the region is empty.

        For a mixture it is Σ ρ_i √D_i, which is what sets the pace of clearing.
        """
        return math.fsum(
            population.boundary_density * math.sqrt(population.crossing_pace)
            for population in self.populations
        )


PARAMETERS = parameters_of(System)
OPTIONS = defaults_of(System)  # the optional parameters, each with its default
DECLARED = PARAMETERS | SPECIES_PARAMETERS  # every parameter of the model
_OF_A_SPECIES = [name for name in OPTIONS if name in SPECIES_PARAMETERS]
# Those that describe one site, and so are columns of every table of points.
SITE_PARAMETERS = [
    name for name in PARAMETERS if name not in ("sites", "anywhere", *LATER_KEYS, *DURATIONS)
]
SITE_OPTIONS = [name for name in SITE_PARAMETERS if name in OPTIONS]
