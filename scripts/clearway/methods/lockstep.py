"""Setting up the lockstep kernel, and the systems for which it is both quick and precise enough."""

import math

import numpy as np

from clearway.kernels.simd import WIDTH
from clearway.methods.method import SampleRange, Times
from clearway.model.system import System
from clearway.portable import round_for_comparison

LARGEST_BIAS = 1e-4  # of the mean time, that single precision may cause
TOLERANCE = 2.0**-21  # In 2D and 3D a particle is inside when it is deeper than this, in L0.
# The most that rounding moves the boundary, in L0: four roundings of the radius and of a distance.
_ROUNDING = 2.0**-22
# The largest relative error of a step's variance or of a hop's time, which the tests check.
TIME_ERROR = 1e-6

# The half-widths at which this kernel and the large-box one are about equally quick, by dimension.
_WIDEST_BOX = {1: 200.0, 2: 17.0, 3: 6.5}
# The kernel looks for a witness among groups that hold this many inside on average, and lets it
# hop this often. Any values are exact; these were the quickest.
_INSIDE_A_GROUP = {1: 0.5, 2: 0.35, 3: 0.5}
_LEAST_GROUP = 4
_HOPS = {1: 1, 2: 3, 3: 3}


def rounding_bias(system: System) -> float:
    """Bound the relative bias that single precision can give the mean time. See docs/methods.md."""
    shift = _ROUNDING + (TOLERANCE if system.dim > 1 else 0.0)
    from_the_boundary = shift * (system.boundary_density + system.dim + 2)
    from_the_clocks = 2 * TIME_ERROR * (system.occupancy + 1)
    return from_the_boundary + from_the_clocks


def suits_lockstep(system: System) -> bool:
    """Whether a system is the paper's model, and the lockstep kernel is the one to run it."""
    is_small = system.is_plain and system.half_width <= _WIDEST_BOX[system.dim]
    return is_small and round_for_comparison(rounding_bias(system)) <= LARGEST_BIAS


def lockstep_times(system: System, draws: SampleRange) -> Times:
    """Draw passage times, in L0²/D, by the lockstep kernel."""
    from clearway.kernels.exit_time import single_quantile_table
    from clearway.kernels.lockstep import Work, passage_times
    from clearway.kernels.simd.lanes import aligned_zeros

    dim = system.dim
    others = int(system.particles) - 1  # all but the deepest
    wanted = round_for_comparison(_INSIDE_A_GROUP[dim] * system.particles / system.occupancy)
    group_size = max(math.ceil(wanted), _LEAST_GROUP)
    groups = max(math.ceil(others / group_size), 1)
    radius = float(np.float32(0.5 / system.half_width))  # in sides of the box
    work = Work(
        radius=radius,
        tolerance=radius * TOLERANCE,
        group_size=group_size,
        hops_each=_HOPS[dim],
        coordinates=aligned_zeros(dim * others, WIDTH, np.float32),
        lags=aligned_zeros(groups, WIDTH, np.float32),
        normals=aligned_zeros(2 * math.ceil(dim * others / 2), WIDTH, np.float32),
        hops=aligned_zeros(groups * _HOPS[dim] * (dim + 1), WIDTH, np.float32),
    )
    times = np.empty(len(draws))
    passage_times(times, draws.start, draws.key, work, dim, single_quantile_table(dim), draws.halt)
    draws.check()
    return times[:, None] / (radius * radius)
