"""The runs of run.py, for a rate of binding that falls with the number inside.

The witnesses give a least number inside at every time ahead, and so a highest rate. The clock ticks
at that rate, and a tick counts with the chance of the true rate over it. That is thinning (Lewis
and Shedler, 1979), and is exact. Few systems need it, so it is compiled apart.
"""

import math

from clearway.arrays import Array
from clearway.kernels.crowd.looks import (
    exponential,
    gather,
    look,
    look_at_tags,
    select,
    set_up,
    tags_of,
)
from clearway.kernels.crowd.pools import NO_ROOM
from clearway.kernels.crowd.world import Kind, World, kind_of
from clearway.kernels.jit import helper, inline, kernel
from clearway.kernels.simd.lanes import WordArray, lane
from clearway.kernels.simd.streams import seed_sample, uniform


@inline
def rate_with(rates: Array, inside: int) -> float:
    """Return the rate of binding while so many particles are inside."""
    return float(rates[inside]) if inside < len(rates) else 0.0


@helper
def thinned_tick(
    rates: Array, ends: Array, witnesses: int, now: float, stream: WordArray
) -> tuple[float, float]:
    """The next tick, and the rate at which it came, given the ends of the witnesses' hops."""
    for index in range(1, witnesses):  # the latest first, by insertion
        place, end = index, ends[index]
        while place > 0 and ends[place - 1] < end:
            ends[place] = ends[place - 1]
            place -= 1
        ends[place] = end
    hazard = exponential(stream)
    while True:
        rate = rate_with(rates, witnesses)
        until = max(ends[witnesses - 1], now) if witnesses else math.inf
        if rate * (until - now) > hazard:
            return now + hazard / rate, rate
        hazard -= rate * (until - now)
        now, witnesses = until, witnesses - 1


@inline
def _run(times: Array, world: World, kind: Kind, present: int, horizon: float) -> bool:
    """Fill in the two starts' times. Returns whether it had the room and the time to."""
    held, rates, ends = tags_of(world)[1], world.rates[0], world.ends[0]
    now, highest = thinned_tick(rates, ends, 0, 0.0, world.stream)
    while now < horizon:
        if look(world, now, horizon)[0] == NO_ROOM or world.halt[0, 0]:
            return False
        if present:
            look_at_tags(world, kind, now)
        inside, level = gather(world), highest * lane(uniform(world.stream), 0)
        ends[inside] = math.inf  # until when every start that goes on has its tag inside
        for start in range(2):
            is_held = held[start] >= 0
            if times[start] == horizon and level < rate_with(rates, inside + is_held):
                times[start] = now
            elif times[start] == horizon:
                ends[inside] = min(ends[inside], held[start])
        if ends[inside] == math.inf:
            break
        witnesses = inside + (ends[inside] >= 0)
        if witnesses > len(rates):
            select(ends, witnesses, len(rates) - 1)
        now, highest = thinned_tick(rates, ends, min(witnesses, len(rates)), now, world.stream)
    return True


@kernel("f8[:, ::1]", "i8", "u8[::1]", World, "f8[:, ::1]", "f8")
def run_all(
    times: Array, first: int, key: WordArray, world: World, starts: Array, horizon: float
) -> int:
    """Fill the rows of `times` as run.py does, with a binding rate that depends on the count."""
    for row in range(len(times)):
        seed_sample(world.stream, key, first + row)
        kind, present = kind_of(world, int(starts[row, 0])), int(starts[row, 1])
        times[row, 0] = times[row, 1] = horizon
        if not (set_up(world, starts[row]) and _run(times[row], world, kind, present, horizon)):
            return row
    return len(times)
