"""The exact moves that the large-box kernel is made of."""

from clearway.arrays import Array
from clearway.kernels.exit_time import exit_time
from clearway.kernels.jit import helper, inline
from clearway.kernels.simd.lanes import (
    Floats,
    Mask,
    WordArray,
    any_lane,
    full,
    load,
    nearest,
    sqrt,
    store,
    where,
)
from clearway.kernels.simd.streams import direction, normal_pair, uniform

TOLERANCE = 1e-10  # A particle is inside when it is deeper than this. Walks on spheres end here.


@inline
def fold(x: Floats, half_width: float) -> Floats:
    """Bring a freely moved coordinate back to (-L, L).

    The box and its mirror images tile space, with the regions on a lattice. So a torus of
    side 2L has the same first-passage time as the reflecting box.
    """
    return x - 2 * half_width * nearest(x * (0.5 / half_width))


@inline
def diffuse(
    particles: Array, block: int, dim: int, half_width: float, t: Floats, stream: WordArray
) -> Floats:
    """Move a block freely for a time t, and return its distance from the centre."""
    spread, squared = sqrt(2.0 * t), full(0.0)
    normal = other = squared
    for axis in range(dim):
        normal, other = (other, other) if axis == 1 else normal_pair(stream)
        x = fold(load(particles, axis, block) + spread * normal, half_width)
        store(particles, axis, block, x)
        squared += x * x
    return sqrt(squared)


@inline
def hop(
    particles: Array,
    block: int,
    dim: int,
    radius: Floats,
    u: Floats,
    table: Array,
    stream: WordArray,
) -> Floats:
    """Move until first `radius` away, and return how long that took, given a uniform u.

    The particles' coordinates are the first `dim` rows, from column `block` on.
    By symmetry the place is uniform on the sphere and independent of the time. If the sphere
    does not cross the region's boundary, the particle stays on its side all the while.
    """
    towards = direction(stream, dim)
    for axis in range(dim):
        store(particles, axis, block, load(particles, axis, block) + radius * towards[axis])
    return radius * radius * exit_time(table, u)


@inline
def distance(particles: Array, block: int, dim: int) -> Floats:
    """How far a block's particles are from the centre."""
    squared = full(0.0)
    for axis in range(dim):
        squared += load(particles, axis, block) * load(particles, axis, block)
    return sqrt(squared)


@inline
def folded_distance(particles: Array, block: int, dim: int, half_width: float) -> Floats:
    """Bring a block's particles back to the box, and return their distances from the centre."""
    for axis in range(dim):
        store(particles, axis, block, fold(load(particles, axis, block), half_width))
    return distance(particles, block, dim)


@helper
def walk_out(
    particles: Array,
    block: int,
    dim: int,
    lanes: Mask,
    radius: Floats,
    shallow: float,
    table: Array,
    stream: WordArray,
) -> Floats:
    """Hop on until at `radius` from the centre or more than `shallow` inside it. Returns the time.

    The last 1e-10 of the way out takes dozens of hops and next to no time. Making them in one go
    saves a look at all the other particles after each.
    """
    time = full(0.0)
    while True:
        depth = radius - distance(particles, block, dim)
        lanes &= (depth > TOLERANCE) & (depth < shallow)
        if not any_lane(lanes):
            return time
        time += hop(particles, block, dim, where(lanes, depth, 0.0), uniform(stream), table, stream)
