"""Particles in a reflecting box, with a ball at its centre, and what it means for that to clear.

Lengths are in L0, the ball's radius, and times are in L0²/D. specification.py declares the
parameters, and equilibrium.py has what follows from them. Here are the ways to make a system.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from clearway.model.equilibrium import Equilibrium
from clearway.model.geometry import DEFAULT_HALF_WIDTH, particles_for
from clearway.model.limits import MAX_DIMENSION, whole_number
from clearway.model.species import SPECIES_PARAMETERS, Species
from clearway.model.specification import OF_A_SPECIES, PARAMETERS, UNIFORM, total_of
from clearway.portable import power


@dataclass(frozen=True, repr=False)
class System(Equilibrium):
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

    def __post_init__(self) -> None:
        """Refuse a feature that is answered approximately, outside the range that was checked."""
        super().__post_init__()
        if self.anywhere:
            from clearway.model.sites import check_anywhere

            check_anywhere(self)
        if self.clear_for:
            from clearway.model.lasting import check_lasting

            check_lasting(self)
        if self.size:
            from clearway.model import hard

            hard.check(self.hard_crowd, self.populations, self.at_most, self.start == UNIFORM)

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
        return cls(dim, total_of(listed), half_width, species=listed, **options)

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

    @classmethod
    def from_parameters(cls, values: dict[str, Any]) -> "System":
        """Make the system whose `parameters` are among `values`."""
        given = {name: values[name] for name in PARAMETERS if name in values}
        if "species" in given:
            given["species"] = tuple(map(Species.from_text, given["species"].split(";")))
        return cls(**given)

    def with_species(self, species: Iterable[Species]) -> "System":
        """Return a system with the same box and the same event, but with other particles."""
        listed = tuple(species)
        cleared: dict[str, Any] = dict.fromkeys(OF_A_SPECIES, 0.0)
        return replace(self, particles=total_of(listed), species=listed, **cleared)

    def kinds_for(self, particles: float) -> list[Species]:
        """List the system's species with so many particles in all, in the same proportions."""
        scaled = []
        for species in self.kinds:
            count = species.particles / self.particles * particles
            if not species.off_rate:
                count = max(round(count), 1)
            scaled.append(replace(species, particles=count))
        return scaled

    def with_particles(self, particles: float) -> "System":
        """Return this system diluted or concentrated, with its species in the same proportions."""
        return self.with_species(self.kinds_for(particles))

    def rescaled(self, factor: float, species: Iterable[Species] = (), **changes: Any) -> "System":
        """Return this system with every region `factor` times wider, in units of the new L0.

        All else keeps its physical value, and is converted by its kind. Other `species`, in the old
        units, replace its own. Any `changes` are in the new units.
        """

        def converted(holder: Any, declared: dict[str, Any], kept: Iterable[str]) -> dict[str, Any]:
            names = declared.keys() - set(kept)
            return {n: declared[n].rescaled(getattr(holder, n), factor, self.dim) for n in names}

        kinds = [
            replace(each, **converted(each, SPECIES_PARAMETERS, ["radius"]))
            for each in tuple(species) or self.kinds
        ]
        values = converted(self, PARAMETERS, ["species", *SPECIES_PARAMETERS])
        return System.from_species(species=kinds, **values | changes)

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


def capacitance_system(dimension: float) -> System:
    """Return the 1D system whose mean time gives C_N, the capacitance of the N-cube.

    Eq. 1's relative error is of order ε^(N-2). This gap makes that 1e-8 or less, except for
    N = 3, where it is 1e-4: a smaller gap would come too near the boundary's tolerance.
    """
    n = whole_number("the cube's dimension", dimension, 3, MAX_DIMENSION)
    return System.from_gap(n, min(max(power(10, -8 / (n - 2)), 1e-4), 0.1))
