"""The fast engine for small boxes: WIDTH samples at once, one in each lane, with no branches.

The particles are brought up to the present a group at a time, and the deepest so far is kept
apart (they are all alike, so swapping two changes nothing). If it is inside, it is a witness: the
region stays occupied while it hops, so the present jumps to the end of its hop. A whole sweep with
no witness has seen every particle outside at one time, and no earlier time was without a witness.
That time is the first passage.

It works in single precision, which is twice as many lanes to a register. Three things keep the
rounding harmless, and methods/lockstep.py bounds what is left of it.

- Lengths are in sides of the box, so that to fold a coordinate is to drop its whole part, exactly.
- The time by which a group lags is a sum of hops, and never a difference of two clocks. So the
  shortest hop is not lost beside a long one.
- Each sweep's time is added to a double.
"""

from typing import NamedTuple

import numpy as np

from clearway.arrays import Array
from clearway.kernels.exit_time import single_exit_time
from clearway.kernels.jit import inline, kernel
from clearway.kernels.simd import WIDTH
from clearway.kernels.simd.lanes import (
    Mask,
    SingleArray,
    Singles,
    WordArray,
    absolute,
    any_lane,
    full,
    invert,
    lane,
    lane_numbers,
    load,
    nearest,
    polynomial,
    sqrt,
    store,
    to_doubles,
    to_floats,
    where,
)
from clearway.kernels.simd.singles import (
    State,
    centred_uniform,
    fill_with_normals,
    in_lanes,
    on_half_circle,
    random_bits,
    seeded,
    with_sign,
)

Point = tuple[Singles, Singles, Singles]  # the axes past the dimension hold zeros

_ZERO, _ONE = np.float32(0), np.float32(1)


class Work(NamedTuple):
    """The region, how the particles are visited, and arrays with a column for each lane."""

    radius: float
    tolerance: float  # A walk on spheres ends this near the boundary.
    group_size: int
    hops_each: int  # after the visit to each group
    coordinates: SingleArray  # each axis of each particle but the deepest. In 1D, its distance.
    lags: SingleArray  # the time since each group was last visited, at the start of a sweep
    normals: SingleArray  # for one sweep: a row for each coordinate, and a spare if those are odd
    hops: SingleArray  # likewise


@inline
def _draw_hops(hops: SingleArray, dim: int, table: SingleArray, state: State) -> State:
    """Draw hops to the unit sphere. Each has a row for its time, and one for each axis."""
    for row in range(0, len(hops), dim + 1):
        bits, state = random_bits(state)
        store(hops, row, 0, single_exit_time(table, bits))
        across = with_sign(full(_ONE), bits << 31)
        if dim == 1:
            store(hops, row + 1, 0, across)
            continue
        if dim == 3:
            bits, state = random_bits(state)
            z = 2.0 * centred_uniform(bits)
            store(hops, row + 3, 0, z)
            across *= sqrt((1.0 - z) * (1.0 + z))
        bits, state = random_bits(state)
        x, y = on_half_circle(bits)
        store(hops, row + 1, 0, across * x)
        store(hops, row + 2, 0, across * y)
    return state


@inline
def _moved(work: Work, row: int, spread: Singles) -> Singles:
    """Move a coordinate freely, and fold it back into the box."""
    x = polynomial(spread, (load(work.coordinates, row, 0), load(work.normals, row, 0)))
    return x - nearest(x)


@inline
def _exchange(work: Work, row: int, lanes: Mask, x: Singles, kept: Singles) -> Singles:
    """Store a coordinate, or in some lanes the one that was kept, and keep the other."""
    store(work.coordinates, row, 0, where(lanes, kept, x))
    return where(lanes, x, kept)


@inline
def _visit(work: Work, rows: range, dim: int, spread: Singles, deepest: Point) -> Point:
    """Bring a group up to the present, and return the deepest particle so far."""
    a, b, c = deepest
    if dim == 1:
        for row in rows:
            x = absolute(_moved(work, row, spread))
            store(work.coordinates, row, 0, where(a > x, a, x))
            a = where(x < a, x, a)
        return a, b, c
    least = a * a + b * b + c * c
    for row in rows:
        x, y, z = _moved(work, row, spread), _moved(work, row + 1, spread), c
        squared = x * x + y * y
        if dim == 3:
            z = _moved(work, row + 2, spread)
            squared += z * z
        deeper = squared < least
        least = where(deeper, squared, least)
        a = _exchange(work, row, deeper, x, a)
        b = _exchange(work, row + 1, deeper, y, b)
        if dim == 3:
            c = _exchange(work, row + 2, deeper, z, c)
    return a, b, c


@inline
def _hop(work: Work, row: int, dim: int, point: Point) -> tuple[Point, Singles]:
    """Hop as far as the boundary is, if inside. Return the new place, and the time that took."""
    x, y, z = point
    if dim == 1:  # where a hop outwards lands on the boundary exactly
        depth = where(x < work.radius, work.radius - x, 0.0)
        x = absolute(x + depth * load(work.hops, row + 1, 0))
    else:
        depth = work.radius - sqrt(x * x + y * y + z * z)
        depth = where(depth > work.tolerance, depth, 0.0)
        x += depth * load(work.hops, row + 1, 0)
        y += depth * load(work.hops, row + 2, 0)
        if dim == 3:
            z += depth * load(work.hops, row + 3, 0)
    return (x, y, z), depth * depth * load(work.hops, row, 0)


@inline
def _sweep(work: Work, dim: int, deepest: Point) -> tuple[Singles, Point]:
    """Visit every group once. Return the time that has passed, which is 0 with no witness."""
    elapsed = full(_ZERO)
    group_rows = dim * work.group_size
    hop_rows = (dim + 1) * work.hops_each
    for group in range(len(work.lags)):
        start = group * group_rows
        rows = range(start, min(start + group_rows, len(work.coordinates)), dim)
        spread = sqrt(2.0 * (load(work.lags, group, 0) + elapsed))
        deepest = _visit(work, rows, dim, spread, deepest)
        time = full(_ZERO)
        for row in range(group * hop_rows, (group + 1) * hop_rows, dim + 1):
            deepest, more = _hop(work, row, dim, deepest)
            time += more
        store(work.lags, group, 0, time)
        elapsed += time
    # Each group now lags by the time of its own hops and of all the later ones.
    lag = full(_ZERO)
    for group in range(len(work.lags) - 1, -1, -1):
        lag += load(work.lags, group, 0)
        store(work.lags, group, 0, lag)
    return elapsed, deepest


@inline
def _uniform_in(lanes: Mask, old: Singles, state: State) -> tuple[Singles, State]:
    bits, state = random_bits(state)
    return where(lanes, centred_uniform(bits), old), state


@inline
def _restart(
    work: Work, dim: int, lanes: Mask, deepest: Point, state: State
) -> tuple[Point, State]:
    """Spread the particles uniformly in some lanes. Their lags are 0, as their samples ended."""
    for row in range(len(work.coordinates)):
        x, state = _uniform_in(lanes, load(work.coordinates, row, 0), state)
        store(work.coordinates, row, 0, x)
    x, y, z = deepest
    x, state = _uniform_in(lanes, x, state)
    if dim == 1:
        return (absolute(x), y, z), state
    y, state = _uniform_in(lanes, y, state)
    if dim == 3:
        z, state = _uniform_in(lanes, z, state)
    return (x, y, z), state


@kernel("f8[::1]", "i8", "u8[::1]", Work, "i8", "f4[:, ::1]", "f8[:, ::1]")
def passage_times(
    times: Array, first: int, key: WordArray, work: Work, dim: int, table: SingleArray, halt: Array
) -> None:
    """Fill `times` with samples `first`, `first` + 1, …, unless halted."""
    slots, next_slot = lane_numbers(), WIDTH
    now, ended, is_wanted = full(0.0), full(True), full(True)
    deepest = full(_ZERO), full(_ZERO), full(_ZERO)
    state = seeded(key, slots)
    waiting = len(times)
    while waiting and not halt[0, 0]:
        if any_lane(ended):
            deepest, fresh = _restart(work, dim, ended, deepest, seeded(key, slots + first))
            state = in_lanes(ended, fresh, state)
            now = where(ended, 0.0, now)
            is_wanted = to_floats(slots) < len(times)
        # Tight loops of their own keep the CPU far busier than draws among the moves would.
        state = fill_with_normals(work.normals, state)
        state = _draw_hops(work.hops, dim, table, state)
        # A constant dimension lets the compiler simplify the case that the paper's fit runs.
        elapsed, deepest = _sweep(work, 1, deepest) if dim == 1 else _sweep(work, dim, deepest)
        now += to_doubles(elapsed)
        ended = invert(elapsed > 0.0) & is_wanted
        if any_lane(ended):
            for index in range(WIDTH):
                if lane(ended, index):
                    times[lane(slots, index)] = lane(now, index)
                    this_lane = to_floats(lane_numbers() ^ index) < 1.0
                    slots = where(this_lane, next_slot, slots)
                    next_slot += 1
                    waiting -= 1
