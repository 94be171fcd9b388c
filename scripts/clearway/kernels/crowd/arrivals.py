"""Creating particles only once they could matter, so that a short run costs little in any box.

A particle that starts a distance δ outside first hops for δ² τ(u), with u uniform. Its start
and its u are sorted into cells, each with a time before which none of its hops can end. The
N particles are N independent draws of a cell. Taking those draws in increasing order, as
Rényi's sums of exponentials, yields the particles by that time. Nothing is approximated.

`cells` has the columns (inner radius, outer radius, lowest u, highest u). A cell that reaches
past the half-width is the box's corners. `schedule` has two rows: each cell's time, and
-ln(the chance of a later cell).
"""

from clearway.arrays import Array
from clearway.kernels.jit import helper, inline
from clearway.kernels.moves import hop
from clearway.kernels.simd import WIDTH
from clearway.kernels.simd.elementary import log, maximum
from clearway.kernels.simd.lanes import (
    Floats,
    Mask,
    WordArray,
    any_lane,
    full,
    invert,
    lane,
    load,
    look_up,
    sqrt,
    store,
    to_words,
    where,
)
from clearway.kernels.simd.streams import direction, uniform

NEVER = 1e300  # the clock of an unused column; infinity would make NaNs


@inline
def _potential(r: Floats, dim: int) -> Floats:
    """The radial harmonic function that vanishes at r = 1."""
    if dim == 2:
        return log(r)
    return r - 1.0 if dim == 1 else 1.0 - 1.0 / r


@inline
def ramp_weight(r: Floats, dim: int, ramp: float) -> Floats:
    """The weight g within the ramp, which falls from 1 at r = 1 to 0 at `ramp`."""
    return 1.0 - _potential(r, dim) / _potential(full(ramp), dim)


@inline
def _radius(inner: Floats, outer: Floats, dim: int, ramp: float, stream: WordArray) -> Floats:
    """A radius in each shell, by rejection. A ramp thins the density from r = 1 to 0 at `ramp`."""
    radius, pending = inner, full(True)
    while any_lane(pending):
        r = inner + (outer - inner) * uniform(stream)
        weight = full(1.0)
        for _ in range(dim - 1):
            weight *= r / outer
        if ramp > 0 and any_lane(r < 1.0):
            weight *= where(r < 1.0, ramp_weight(r, dim, ramp), 1.0)
        radius = where(pending, r, radius)
        pending &= uniform(stream) >= weight
    return radius


@inline
def _place_in_corners(
    particles: Array, block: int, dim: int, half_width: float, lanes: Mask, stream: WordArray
) -> Floats:
    squared = full(0.0)
    while any_lane(lanes):
        squared = full(0.0)
        for axis in range(dim):
            x = where(
                lanes, half_width * (2.0 * uniform(stream) - 1.0), load(particles, axis, block)
            )
            store(particles, axis, block, x)
            squared += x * x
        lanes &= squared < half_width * half_width
    return sqrt(squared)


@inline
def place_on_sphere(particles: Array, block: int, radius: Floats, stream: WordArray) -> None:
    """Put a block of particles at uniform points of spheres about the centre."""
    dim = particles.shape[0] - 1
    towards = direction(stream, dim)
    for axis in range(dim):
        store(particles, axis, block, radius * towards[axis])


@helper
def enrol(
    particles: Array,
    count: int,
    total: int,
    cell: int,
    hazard: float,
    until: float,
    schedule: Array,
    stream: WordArray,
    intensity: float,
) -> tuple[int, int, float]:
    """Add a column for each particle whose cell's time is before `until`, with its cell as clock.

    Of `total` particles, `count` exist, and the cells before `cell` are done, up to `hazard`.
    Returns those three anew; the count is -1 if `particles` has no room. The draw that
    overshoots the last cell is dropped, which is exact because an exponential has no memory.
    With an `intensity` above 0 the particles are a Poisson process, with that mean number for
    each unit of the schedule's second row, and `total` is only a limit.
    """
    clocks = particles[particles.shape[0] - 1]
    stop = cell
    while stop < schedule.shape[1] and schedule[0, stop] < until:
        stop += 1
    while stop > cell and count < total:
        if count + 2 * WIDTH > len(clocks):
            return -1, cell, hazard
        spacings = log(uniform(stream))
        for index in range(min(WIDTH, total - count)):
            hazard -= lane(spacings, index) / (intensity if intensity > 0 else total - count)
            if hazard >= schedule[1, stop - 1]:
                return count, stop, schedule[1, stop - 1]
            while hazard >= schedule[1, cell]:
                cell += 1
            clocks[count] = cell
            count += 1
    return count, stop, hazard


@helper
def create(
    particles: Array,
    start: int,
    stop: int,
    half_width: float,
    ramp: float,
    cells: Array,
    table: Array,
    stream: WordArray,
) -> None:
    """Give the newly enrolled columns their starts, and make their first hops."""
    dim = particles.shape[0] - 1
    store(particles, dim, stop, full(0.0))  # a valid cell for the last block's spare lanes
    for block in range(start, stop, WIDTH):
        inner, outer, low, high = look_up(cells, to_words(load(particles, dim, block)))
        corner = outer > half_width
        r = inner
        if any_lane(invert(corner)):
            r = _radius(inner, outer, dim, ramp, stream)
            place_on_sphere(particles, block, r, stream)
        if any_lane(corner):
            r = _place_in_corners(particles, block, dim, half_width, corner, stream)
        u = low + (high - low) * uniform(stream)
        duration = hop(particles, block, dim, maximum(r - 1.0, 0.0), u, table, stream)
        store(particles, dim, block, duration)
    store(particles, dim, stop, full(NEVER))
