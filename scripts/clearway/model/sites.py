"""The range in which the first of many sites, and a hole anywhere, are answered."""

from clearway.errors import InputError
from clearway.model.limits import positive_number, rounded
from clearway.model.specification import Specification
from clearway.portable import whole_power

# The formula for a hole anywhere counts holes as if they were far apart. In less space than this,
# or in a narrower box, a hole meets its own image. Both are in radii of the region.
SMALLEST_SIDE = 5.0
LARGEST_AREA = 1e15  # in the radius to the power of the dimension: 10 m² for the T cell
MOST_INSIDE = 200  # the highest occupancy at which the formula was measured


def check_anywhere(system: Specification) -> None:
    """Refuse a hole anywhere, wherever its formula has not been checked."""
    populations = system.populations
    population = populations[0]
    dim = population.dim
    species = population.species
    unsupported = {
        "a size": system.size,
        "at-most": system.at_most,
        "sites": system.sites > 1,
        "a binding rate": system.binding_rate,
        "a frame interval": system.frame_interval,
        "clear-for": system.clear_for,
        "several species": len(populations) > 1,
        "an off-rate": species.off_rate,
        "a barrier": species.barrier,
        "trapping": species.trapped_share,
        "3 dimensions": dim == 3,
        f"an occupancy above {MOST_INSIDE}": population.inside > MOST_INSIDE + 0.5,
    }
    for name, is_present in unsupported.items():
        if is_present:
            raise InputError(
                f"anywhere is not supported with {name}, since it is for one species of points and "
                "an empty region, in 1D or 2D: for a number of fixed places, use sites alone"
            )
    if rounded(2 * population.box) < SMALLEST_SIDE:
        raise InputError(
            f"anywhere is not supported in so small a box: use a half-width of "
            f"{SMALLEST_SIDE / 2:g} radii or more"
        )
    in_radii = positive_number("anywhere", system.anywhere) / whole_power(species.radius, dim)
    smallest = whole_power(SMALLEST_SIDE, dim)
    if not smallest <= rounded(in_radii) <= LARGEST_AREA:
        space = "a length of {:.4g} radii" if dim == 1 else "an area of {:.4g} radii squared"
        raise InputError(
            f"anywhere has {space.format(in_radii)}, and must have from "
            f"{smallest:g} to {LARGEST_AREA:.0e}: for one fixed place, leave it out"
        )
