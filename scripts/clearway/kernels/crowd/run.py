"""Passage times in a box of any size, for any mixture, in which far particles sleep.

A particle that is seen inside is a witness: it stays there until its hop ends. The region is not
clear while k + 1 witnesses are inside, so the present jumps to the (k + 1)-th latest of those ends.
When a look finds no more than k, the region is clear for the first time.

Binding is a Poisson clock whose ticks count only while the region is clear. The clock has no
memory, so the wait for a tick is drawn afresh from the first moment at which one could count. A
camera is a clock that ticks regularly, so its next tick is its next frame.

A run follows two starts at once, which share the crowd and differ in one tagged particle. That
saves a run, and most of the crowd's luck cancels in the difference of the two times. With no tags,
the two are the same and the run is a direct sample.
"""

import math

import numpy as np

from clearway.arrays import Array
from clearway.kernels.crowd.looks import exponential, look, look_at_tags, set_up, tags_of
from clearway.kernels.crowd.pools import NO_ROOM
from clearway.kernels.crowd.world import RANDOM_PHASE, Kind, World, kind_of
from clearway.kernels.jit import inline, kernel
from clearway.kernels.simd.lanes import WordArray, lane
from clearway.kernels.simd.streams import seed_sample, uniform


@inline
def _next_tick(world: World, now: float) -> float:
    if world.binding_time == 0:
        return now
    return now + world.binding_time * exponential(world.stream)


@inline
def _first_frame(world: World) -> float:
    """Return the time of a run's first frame."""
    if world.first_frame == RANDOM_PHASE:
        return float(world.frame_interval * lane(uniform(world.stream), 0))
    return world.frame_interval * world.first_frame


@inline
def _next_frame(interval: float, first: float, now: float, jump: float) -> float:
    """Return the time of the first frame after `jump`, given that there is one at `now`."""
    # Half an interval keeps a rounding error from giving the present frame again.
    passed = np.floor((max(jump, now + interval / 2) - first) / interval)
    # So late that a float cannot tell two frames apart, every time is a frame's.
    return float(max(first + interval * (passed + 1), jump))


@inline
def _run(times: Array, world: World, kind: Kind, present: int, horizon: float) -> bool:
    """Fill in the two starts' times. Returns whether it had the room and the time to."""
    held = tags_of(world)[1]
    interval = world.frame_interval
    now = first = _first_frame(world) if interval else _next_tick(world, 0.0)
    while now < horizon:
        kth, next_one = look(world, now, horizon)
        if kth == NO_ROOM or world.halt[0, 0]:
            return False
        # The tags matter only when the crowd has exactly k inside.
        decisive = present > 0 and next_one < 0 <= kth
        if decisive:
            look_at_tags(world, kind, now)
        jump = math.inf
        for start in range(2):
            occupied_until = min(kth, held[start]) if decisive else next_one
            if times[start] == horizon and occupied_until < 0:
                times[start] = now
            elif times[start] == horizon:
                jump = min(jump, occupied_until)
        now = _next_frame(interval, first, now, jump) if interval else _next_tick(world, jump)
    return True


@kernel("f8[:, ::1]", "i8", "u8[::1]", World, "f8[:, ::1]", "f8")
def run_all(
    times: Array, first: int, key: WordArray, world: World, starts: Array, horizon: float
) -> int:
    """Fill the rows of `times` with runs `first`, `first` + 1, …, cut off at `horizon`.

    Returns how many rows were filled before room ran out, or it was halted.
    """
    for row in range(len(times)):
        seed_sample(world.stream, key, first + row)
        kind, present = kind_of(world, int(starts[row, 0])), int(starts[row, 1])
        times[row, 0] = times[row, 1] = horizon
        if not (set_up(world, starts[row]) and _run(times[row], world, kind, present, horizon)):
            return row
    return len(times)
