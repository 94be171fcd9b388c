"""The fast engine for small boxes: WIDTH samples at once, one in each lane, with no branches.

The particles are brought up to the present a group at a time, and the deepest so far is kept
in first place (they are all alike, so swapping two changes nothing). If it is inside, it is a
witness: the region stays occupied while it hops, so the present jumps to the end of its hops.
A whole sweep with no witness has seen every particle outside at one time, and no earlier time
was without a witness. That time is the first passage.

`coordinates` has a row for each axis of each particle and one spare, and a column for each
lane. `clocks` has a row for each group.
"""

from clearway.arrays import Array
from clearway.kernels.jit import inline, kernel
from clearway.kernels.moves import TOLERANCE, fold, hop
from clearway.kernels.simd import WIDTH
from clearway.kernels.simd.lanes import (
    Floats,
    Mask,
    WordArray,
    Words,
    absolute,
    any_lane,
    full,
    invert,
    lane,
    lane_numbers,
    load,
    sqrt,
    store,
    to_floats,
    where,
)
from clearway.kernels.simd.streams import STATE_WORDS, normal_pair, seed_lanes, uniform


@inline
def _squared_radius(coordinates: Array, row: int, dim: int) -> Floats:
    squared = load(coordinates, row, 0) * load(coordinates, row, 0)
    for axis in range(1, dim):
        squared += load(coordinates, row + axis, 0) * load(coordinates, row + axis, 0)
    return squared


@inline
def _keep_deepest_first(coordinates: Array, start: int, stop: int, dim: int) -> None:
    least = _squared_radius(coordinates, 0, dim)
    for row in range(start, stop, dim):
        squared = _squared_radius(coordinates, row, dim)
        deeper = squared < least
        least = where(deeper, squared, least)
        for axis in range(dim):
            old, new = load(coordinates, axis, 0), load(coordinates, row + axis, 0)
            store(coordinates, axis, 0, where(deeper, new, old))
            store(coordinates, row + axis, 0, where(deeper, old, new))


@inline
def _sweep(
    coordinates: Array,
    clocks: Array,
    dim: int,
    half_width: float,
    group_size: int,
    hops: int,
    now: Floats,
    table: Array,
    stream: WordArray,
) -> tuple[Floats, Mask]:
    """Visit every group once. Return the new present, and the lanes that had a witness."""
    occupied = full(False)
    for group in range(len(clocks)):
        start = dim * (1 + group * group_size)
        stop = min(start + dim * group_size, len(coordinates) - 1)
        spread = sqrt(2.0 * (now - load(clocks, group, 0)))
        store(clocks, group, 0, now)
        for row in range(start, stop, 2):  # only the last group can be odd, and has the spare
            a, b = normal_pair(stream)
            store(coordinates, row, 0, fold(load(coordinates, row, 0) + spread * a, half_width))
            x = load(coordinates, row + 1, 0)
            store(coordinates, row + 1, 0, fold(x + spread * b, half_width))
        _keep_deepest_first(coordinates, start, stop, dim)
        for _ in range(hops):
            x = load(coordinates, 0, 0)
            depth = 1.0 - (absolute(x) if dim == 1 else sqrt(_squared_radius(coordinates, 0, dim)))
            inside = depth > TOLERANCE
            radius = where(inside, depth, 0.0)
            now += hop(coordinates, 0, dim, radius, uniform(stream), table, stream)
            occupied |= inside
    return now, occupied


@inline
def _restart(
    coordinates: Array,
    clocks: Array,
    half_width: float,
    lanes: Mask,
    samples: Words,
    key: WordArray,
    stream: WordArray,
    spare: WordArray,
) -> None:
    """Start `samples` in `lanes`. Drawing from a spare stream leaves the other lanes alone."""
    seed_lanes(spare, key, samples)
    for row in range(len(coordinates)):
        start = half_width * (2.0 * uniform(spare) - 1.0)
        store(coordinates, row, 0, where(lanes, start, load(coordinates, row, 0)))
    for group in range(len(clocks)):
        store(clocks, group, 0, where(lanes, 0.0, load(clocks, group, 0)))
    for word in range(STATE_WORDS):
        store(stream, word, 0, where(lanes, load(spare, word, 0), load(stream, word, 0)))


@kernel(
    *("f8[::1]", "i8", "u8[::1]", "f8[:, ::1]", "f8[:, ::1]", "i8", "f8", "i8", "i8"),
    *("f8[:, ::1]", "u8[:, ::1]", "u8[:, ::1]", "f8[:, ::1]"),
)
def passage_times(
    times: Array,
    first: int,
    key: WordArray,
    coordinates: Array,
    clocks: Array,
    dim: int,
    half_width: float,
    group_size: int,
    hops: int,
    table: Array,
    stream: WordArray,
    spare: WordArray,
    halt: Array,
) -> None:
    """Fill `times` with samples `first`, `first` + 1, …, unless halted. `group_size` is even."""
    slots, next_slot = lane_numbers(), WIDTH
    now, ended = full(0.0), full(True)
    waiting = len(times)
    while waiting and not halt[0, 0]:
        if any_lane(ended):
            _restart(coordinates, clocks, half_width, ended, slots + first, key, stream, spare)
            now = where(ended, 0.0, now)
        # A constant dimension lets the compiler unroll the case that the paper's fit runs.
        if dim == 1:
            swept = _sweep(coordinates, clocks, 1, half_width, group_size, hops, now, table, stream)
        else:
            swept = _sweep(
                coordinates, clocks, dim, half_width, group_size, hops, now, table, stream
            )
        now, occupied = swept
        ended = invert(occupied) & (to_floats(slots) < len(times))
        if any_lane(ended):
            for index in range(WIDTH):
                if lane(ended, index):
                    times[lane(slots, index)] = lane(now, index)
                    this_lane = to_floats(lane_numbers() ^ index) < 1.0
                    slots = where(this_lane, next_slot, slots)
                    next_slot += 1
                    waiting -= 1
