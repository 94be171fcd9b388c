"""The range in which the wait for a region that must stay empty has been checked."""

import math

from clearway.errors import InputError
from clearway.model.limits import rounded
from clearway.model.specification import Specification

# The most D δ/R² of any species. Past it, the equivalent system's clearings bunch too little.
LONGEST_OWN_TIME = 4.0
# The least gap from the region to the wall, in √(D δ). With less, a particle could touch the region
# both directly and after a reflection, which the formula for the volume swept would count twice.
LEAST_GAP = 3.0
SMALLEST_BOX = 1.2  # the half-width, in any species' radius
MOST_INSIDE = 1000
WIDEST_RATIO = 1000  # of the fastest species' D/R² to the slowest's


def check_lasting(system: Specification) -> None:
    """Refuse a time to stay empty, wherever its equivalent system has not been checked."""
    duration, populations, species = system.clear_for, system.populations, system.kinds
    unsupported = {
        "a size": system.size,
        "at-most": system.at_most,
        "an off-rate": any(each.off_rate for each in species),
        "a barrier": any(each.barrier for each in species),
        "trapping": any(each.trapped_share for each in species),
    }
    for name in filter(unsupported.get, unsupported):
        raise InputError(
            f"clear-for is not supported with {name}, since it is for freely diffusing points and "
            "an empty region: leave one of them out, or use a binding rate or a frame interval"
        )
    if rounded(math.fsum(population.inside for population in populations)) > MOST_INSIDE + 0.5:
        raise InputError(
            f"clear-for is not supported with an occupancy above {MOST_INSIDE:,}: use a lower one"
        )
    paces = [population.motion.pace for population in populations]
    if rounded(max(paces) / min(paces)) > WIDEST_RATIO:
        raise InputError(
            f"clear-for is not supported with species whose D/R^2 differ over {WIDEST_RATIO:,}-"
            "fold: leave out the slowest or the fastest, or use a binding rate"
        )
    if rounded(own_time := max(paces) * duration) > LONGEST_OWN_TIME:
        raise InputError(
            f"clear-for is {own_time:.3g} times the radius squared over the diffusivity, and the "
            f"limit is {LONGEST_OWN_TIME:g} times: use a shorter time, or a larger region"
        )
    for population in populations:
        least = max(1 + LEAST_GAP * math.sqrt(population.motion.pace * duration), SMALLEST_BOX)
        if rounded(population.box) < rounded(least):
            needed = math.ceil(100 * least * population.species.radius) / 100
            raise InputError(
                f"clear-for is not supported with the wall so near the region: use a half-width "
                f"of {needed:g} L0 or more"
            )
