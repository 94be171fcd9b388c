"""The fast engine for large boxes: one sample at a time, in which far particles sleep.

A visit brings a particle up to the present and lets it hop as far as the region's boundary
allows. A particle inside is a witness until its hop ends, so the present jumps to the latest
such end. A particle outside is asleep until its hop ends, and need not be looked at. When all
who are awake have been visited and none was inside, the region is empty for the first time.

`particles` has a column for each particle: its coordinates, and then its clock, the time at
which it is there. The columns are kept in nested tiers: the first `sizes[k]` include everyone who
wakes before `ends[k]`. Tier k is sorted out of tier k + 1 once in `spans[k]`. The spans grow
geometrically, so a particle δ away costs a few visits in δ² however many others there are.
The last tier is everyone created so far.
"""

import math

from clearway.kernels.arrivals import NEVER, create, enrol, place_on_sphere
from clearway.kernels.elementary import maximum
from clearway.kernels.jit import helper, inline, kernel
from clearway.kernels.lanes import (
    WIDTH,
    Array,
    Floats,
    WordArray,
    full,
    largest,
    load,
    sqrt,
    store,
    where,
)
from clearway.kernels.moves import fold, hop
from clearway.kernels.streams import normal_pair, seed_sample, uniform
from clearway.model.system import TOLERANCE

_NO_WITNESS = -1.0
_NO_ROOM = -1.0
_LOOK_AHEAD = 2.0  # particles are created for this multiple of the time gone by


@inline
def _diffuse(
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
def _visit(
    particles: Array,
    dim: int,
    count: int,
    half_width: float,
    now: float,
    table: Array,
    stream: WordArray,
) -> float:
    """Visit the first `count` particles, and return the end of the last witness's hop.

    A sleeper that is visited early just hops on from where it will wake, so no lane idles.
    """
    latest = full(_NO_WITNESS)
    for block in range(0, count, WIDTH):
        clock = load(particles, dim, block)
        start = maximum(clock, now)
        depth = 1.0 - _diffuse(particles, block, dim, half_width, start - clock, stream)
        inside = (depth > TOLERANCE) & (clock <= now)
        radius = where(inside, depth, maximum(0.0 - depth, 0.0))
        clock = start + hop(particles, block, dim, radius, uniform(stream), table, stream)
        store(particles, dim, block, clock)
        latest = maximum(latest, where(inside, clock, _NO_WITNESS))
    return float(largest(latest))


@inline
def _promote(particles: Array, dim: int, count: int, end: float) -> int:
    """Of the first `count` particles, move to the front those who wake before `end`."""
    front = 0
    for index in range(count):
        wakes = particles[dim, index] < end
        # Swapping always is harmless, and cheaper than a branch that cannot be predicted.
        for row in range(dim + 1):
            values = particles[row]
            values[front], values[index] = values[index], values[front]
        front += wakes
    return front


@inline
def _advance(
    particles: Array,
    dim: int,
    half_width: float,
    now: float,
    tiers: Array,
    table: Array,
    stream: WordArray,
) -> float:
    """Visit the smallest tier that holds everyone awake, and sort the tiers below it anew."""
    spans, ends, sizes = tiers[0], tiers[1], tiers[2]
    awake = 0
    while now >= ends[awake]:
        awake += 1
    now = _visit(particles, dim, int(sizes[awake]), half_width, now, table, stream)
    if now != _NO_WITNESS:
        for tier in range(awake - 1, -1, -1):
            ends[tier], sizes[tier] = min(now + spans[tier], ends[tier + 1]), sizes[tier + 1]
            if ends[tier] < ends[tier + 1]:
                sizes[tier] = _promote(particles, dim, int(sizes[tier]), ends[tier])
    return now


@helper
def _passage_time(
    particles: Array,
    total: int,
    half_width: float,
    ramp: float,
    tagged: float,
    horizon: float,
    cells: Array,
    schedule: Array,
    tiers: Array,
    table: Array,
    stream: WordArray,
) -> float:
    dim = particles.shape[0] - 1
    spans, ends, sizes = tiers[0], tiers[1], tiers[2]
    top = len(spans) - 1
    for tier in range(top + 1):
        ends[tier] = 0.0

    # Column 0 is the tagged particle. Without one it is left unused, and one more is drawn.
    place_on_sphere(particles, 0, full(tagged), stream)
    particles[dim, 0] = 0.0 if tagged > 0 else NEVER
    columns = total if tagged > 0 else total + 1
    count, cell, hazard, now = 1, 0, 0.0, 0.0

    while now < horizon:
        if now >= ends[top]:
            until, existing = min(max(_LOOK_AHEAD * now, spans[top]), horizon), count
            count, cell, hazard = enrol(
                particles, count, columns, cell, hazard, until, schedule, stream
            )
            if count < 0:
                return _NO_ROOM
            create(particles, existing, count, half_width, ramp, cells, table, stream)
            ends[top], sizes[top] = until if count < columns else math.inf, count
        # A constant dimension lets the compiler unroll the loops over axes.
        if dim == 2:
            occupied_until = _advance(particles, 2, half_width, now, tiers, table, stream)
        elif dim == 3:
            occupied_until = _advance(particles, 3, half_width, now, tiers, table, stream)
        else:
            occupied_until = _advance(particles, 1, half_width, now, tiers, table, stream)
        if occupied_until == _NO_WITNESS:
            return now
        now = occupied_until
    return horizon


@kernel(
    *("f8[:, ::1]", "i8", "u8[::1]", "f8[:, ::1]", "i8", "f8", "f8", "f8[::1]", "f8"),
    *("f8[:, ::1]", "f8[:, ::1]", "f8[:, ::1]", "f8[:, ::1]", "u8[:, ::1]"),
)
def passage_times(
    times: Array,
    first: int,
    key: WordArray,
    particles: Array,
    total: int,
    half_width: float,
    ramp: float,
    tagged_radii: Array,
    horizon: float,
    cells: Array,
    schedule: Array,
    tiers: Array,
    table: Array,
    stream: WordArray,
) -> int:
    """Fill the rows of `times` with samples `first`, `first` + 1, …, cut off at `horizon`.

    Column k of `times` has one of the `total` particles started at `tagged_radii[k]`, if that
    is positive. A row's columns share their random numbers. The first row of `tiers` holds
    the spans, and last the time for which particles are created at the start; its other two
    rows are scratch. Returns how many rows were filled before `particles` ran out of room.
    """
    for row in range(times.shape[0]):
        for column, tagged in enumerate(tagged_radii):
            seed_sample(stream, key, first + row)
            times[row, column] = _passage_time(
                particles, total, half_width, ramp, tagged, horizon,
                cells, schedule, tiers, table, stream,
            )  # fmt: skip
            if times[row, column] == _NO_ROOM:
                return row
    return int(times.shape[0])
