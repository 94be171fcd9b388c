"""A hole anywhere in an area, as the first of so many independent sites. See (M13).

A hole is held by the particles within about 1/ρ of its edge, so moving its centre that far gives a
new site. ρ is the number of particles per unit depth at the edge, in the region's radius.
"""

import math
from dataclasses import replace

from clearway.methods.distributions import Approximate
from clearway.methods.measurement import Measurement
from clearway.model.system import System
from clearway.portable import whole_power
from clearway.tuning import constants

# With this many holes present at the start, on average, the wait is no longer for a rare event.
# Below the first number the formula has its smaller error. Above the second it is only a bound.
FEW_HOLES = 0.03
MANY_HOLES = 0.3


def _area_and_density(system: System) -> tuple[float, float]:
    """Return the area and ρ, both in the radius of the system's one species."""
    (population,) = system.populations
    area = system.anywhere / whole_power(population.species.radius, system.dim)
    return area, population.boundary_density


def _side_by_side(system: System) -> float:
    """Count the regions that fit in the area with no overlap. At any density they are so many."""
    return _area_and_density(system)[0] / whole_power(2, system.dim)


def equivalent_sites(system: System) -> float:
    """Return the number of independent sites that a system's area amounts to."""
    area, density = _area_and_density(system)
    fitted = constants.ANYWHERE
    if system.dim == 1:
        per_area = fitted.sites_1d * density
    else:
        per_area = fitted.sites_2d * whole_power(max(density - fitted.offset_2d, 0), 2)
    return max(1 + area * per_area, _side_by_side(system))


def holes_at_start(system: System) -> float:
    """Return μ, the mean number of separate holes that the area has at equilibrium."""
    area, density = _area_and_density(system)
    per_area = density / 2 if system.dim == 1 else density * (density - 2) / (4 * math.pi)
    return max(area * per_area, _side_by_side(system)) * math.exp(system.log_empty_probability)


def log_probability_of_no_hole(system: System) -> float:
    """Return ln of the probability that there is no hole at the start.

    Holes that are rare come independently. Where they are common, the equivalent sites give more.
    """
    return min(-holes_at_start(system), equivalent_sites(system) * system.log_chances[1])


def as_a_hole_anywhere(system: System, found: Measurement) -> Measurement:
    """Add the formula's error to the time of the equivalent sites, and to its distribution."""
    holes = -log_probability_of_no_hole(system)
    fitted = constants.ANYWHERE
    error = fitted.error if holes < FEW_HOLES else fitted.error_with_holes
    found = replace(
        found,
        relative_error=math.hypot(found.relative_error, error),
        model_error=error,
        is_upper_bound=holes > MANY_HOLES,
        measured_law=Approximate(found.distribution, error, error),
    )
    if not found.is_upper_bound:
        return found
    how_often = "almost surely" if found.distribution.chance_within(0.0)[0] > 0.99 else "often"
    return found.with_warning(
        f"a hole is {how_often} there at the start, so this time is only an upper bound"
    )
