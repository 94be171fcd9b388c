"""Moving across a barrier: skew Brownian motion, with K times the density inside as outside.

A hop never crosses the boundary, so it is the same as without a barrier. Only a particle near the
boundary needs more. Its distance from it is a reflected Brownian motion, and each time that it
touches, the side is chosen afresh: inside with chance K/(1 + K). On a flat boundary that is exact
for a step of any length. A curved one adds a drift, which Girsanov's theorem turns into a weight on
the flat step. docs/extended-methods.md has the weight, and the error that is left.
"""

from clearway.arrays import Array
from clearway.kernels.crowd.arrivals import NEVER
from clearway.kernels.crowd.world import CLOCK, DEATH, HELD, NOT_HELD, Kind, promote
from clearway.kernels.jit import helper, inline
from clearway.kernels.moves import folded_distance, hop
from clearway.kernels.simd import WIDTH
from clearway.kernels.simd.elementary import log, maximum
from clearway.kernels.simd.lanes import (
    Floats,
    Mask,
    WordArray,
    absolute,
    any_lane,
    invert,
    load,
    sqrt,
    store,
    where,
)
from clearway.kernels.simd.streams import normal_pair, uniform

_NEAR = 2.0  # longest steps from the boundary, within which a step gains more time than a hop
_FARTHEST = 4.5  # standard deviations for which the bound on the weight holds
_TINY = 1e-100  # the radius of a step past the centre, which its weight then refuses


@inline
def _radius_after(
    r0: Floats, spread: Floats, lanes: Mask, dim: int, contrast: float, stream: WordArray
) -> Floats:
    """The distance from the centre after a step with this standard deviation."""
    order, skew = (dim - 1) / 2, (1 - contrast) / (1 + contrast)
    start, variance, radius = absolute(r0 - 1.0), spread * spread, r0
    # The weight is at most exp(bound): (r/r0)^ν ≤ exp(ν (r - r0)/r0), and a well adds to that.
    reach = _FARTHEST * spread
    bound = order * reach * (1.0 / r0 + max(-skew, 0.0)) + variance
    normal, spare, has_spare = r0, r0, False
    while any_lane(lanes):
        normal, spare = (spare, spare) if has_spare else normal_pair(stream)
        has_spare, step = not has_spare, spread * normal
        lowest = 0.5 * (step - sqrt(step * step - 2.0 * variance * log(uniform(stream))))
        local_time = maximum(0.0 - start - lowest, 0.0)
        side = where(local_time > 0.0, uniform(stream) - contrast / (1 + contrast), r0 - 1.0)
        end = start + step + local_time
        r = 1.0 + where(side < 0.0, 0.0 - end, end)
        radius = where(lanes, r, radius)
        if dim == 1:
            break
        r = maximum(r, _TINY)
        weight = order * skew * local_time + bound
        if dim == 2:
            weight -= variance / (8.0 * maximum(r, spread) * r0)
        u = uniform(stream)
        # This is u < (r/r0)^ν exp(-weight), with one logarithm.
        lanes &= invert(order * log(r / (r0 * (u * u if dim == 2 else u))) > weight)
    return radius


@inline
def _step(
    pool: Array,
    block: int,
    dim: int,
    r0: Floats,
    spread: Floats,
    lanes: Mask,
    contrast: float,
    stream: WordArray,
) -> None:
    """Move some lanes by one step. Their direction diffuses over the sphere meanwhile."""
    r0 = where(lanes, r0, 1.0)
    r = _radius_after(r0, spread, lanes, dim, contrast, stream)
    if dim == 1:
        store(pool, 0, block, load(pool, 0, block) * r / r0)
        return
    gx, gy = normal_pair(stream)
    gz, z = (normal_pair(stream)[0], load(pool, 2, block) / r0) if dim == 3 else (0.0 * r, 0.0 * r)
    x, y, turn = load(pool, 0, block) / r0, load(pool, 1, block) / r0, spread / sqrt(r * r0)
    along = 1.0 - turn * (gx * x + gy * y + gz * z)
    moved = along * x + turn * gx, along * y + turn * gy, along * z + turn * gz
    scale = r / sqrt(moved[0] * moved[0] + moved[1] * moved[1] + moved[2] * moved[2])
    for axis in range(dim):
        store(pool, axis, block, where(lanes, scale * moved[axis], load(pool, axis, block)))


@inline
def _move_on(
    pool: Array, block: int, dim: int, kind: Kind, now: float, table: Array, stream: WordArray
) -> bool:
    """Step the particles that are behind `now` and near the boundary, and then let them hop.

    Return whether any is still behind.
    """
    clock = where(load(pool, dim + DEATH, block) <= now, NEVER, load(pool, dim + CLOCK, block))
    r = folded_distance(pool, block, dim, kind.half_width)
    near = (clock < now) & (absolute(r - 1.0) < _NEAR * kind.longest_step)
    if any_lane(near):
        longest = kind.longest_step**2 / 2 * kind.slowness
        arrives = now - clock <= longest
        time = where(near, where(arrives, now - clock, longest), 0.0)
        _step(pool, block, dim, r, sqrt(2.0 * kind.pace * time), near, kind.contrast, stream)
        clock = where(near & arrives, now, clock + time)
        r = folded_distance(pool, block, dim, kind.half_width)
    behind = clock < now
    if any_lane(behind):
        radius = where(behind, absolute(r - 1.0), 0.0)
        clock += kind.slowness * hop(pool, block, dim, radius, uniform(stream), table, stream)
        held = where(behind, where(r < 1.0, clock, NOT_HELD), load(pool, dim + HELD, block))
        store(pool, dim + HELD, block, held)
    store(pool, dim + CLOCK, block, clock)
    return bool(any_lane(clock < now))


@helper
def catch_up(
    pool: Array, count: int, kind: Kind, now: float, table: Array, stream: WordArray, halt: Array
) -> None:
    """Bring the first `count` particles up to `now`, or into a hop that lasts past it."""
    dim, is_behind = len(pool) - 3, True
    while is_behind and not halt[0, 0]:
        if count > WIDTH:  # gathering those who are behind keeps the lanes busy
            count = promote(pool, kind, count, now, NEVER)
        is_behind = False
        for block in range(0, count, WIDTH):
            is_behind |= _move_on(pool, block, dim, kind, now, table, stream)
