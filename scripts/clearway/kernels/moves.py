"""The exact moves that both kernels of the fast engine make."""

from clearway.kernels.exit_time import exit_time
from clearway.kernels.jit import inline
from clearway.kernels.lanes import Array, Floats, WordArray, load, nearest, store
from clearway.kernels.streams import direction


@inline
def fold(x: Floats, half_width: float) -> Floats:
    """Bring a freely moved coordinate back to (-L, L).

    The box and its mirror images tile space, with the regions on a lattice. So a torus of
    side 2L has the same first-passage time as the reflecting box.
    """
    return x - 2 * half_width * nearest(x * (0.5 / half_width))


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
