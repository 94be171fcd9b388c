"""What is known exactly about a system: its geometry, and the number of particles inside."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

from clearway.model.counts import Count, log_split
from clearway.model.geometry import BALL_VOLUME
from clearway.model.specification import EQUILIBRIUM, UNIFORM, Specification
from clearway.portable import whole_power

if TYPE_CHECKING:
    from clearway.model.hard import HardCrowd


class Equilibrium(Specification):
    """The properties of a `System` that need no simulation."""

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
            each.particles * whole_power(each.radius, self.dim) for each in self.kinds
        )
        return reach * BALL_VOLUME[self.dim] / self.volume

    @cached_property
    def hard_crowd(self) -> "HardCrowd":
        """The system's particles as hard rods, discs or spheres, for when they have a size."""
        from clearway.model.hard import HardCrowd  # which points do without

        species = self.kinds[0]
        return HardCrowd(self.dim, self.occupancy, self.size / species.radius, species.barrier)

    @property
    def coverage(self) -> float:
        """The fraction of space that the particles cover."""
        return self.hard_crowd.coverage if self.size else 0.0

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
            Count(each.count, each.fraction if is_uniform else each.probability, each.is_poisson)
            for each in self.populations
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
        terms = (each.boundary_density * math.sqrt(each.crossing_pace) for each in self.populations)
        return math.fsum(terms)
