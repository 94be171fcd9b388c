"""The algorithm of Newby & Allard (2016), as published: the reference for the fast engine.

The deepest particle runs to the boundary, for a time found by root finding. It keeps the
region occupied meanwhile, so the others need only be moved to the end of that time, by
rejection sampling. By symmetry only |x| is kept on each axis. This shares no sampler and no
table with the fast engine, only the uniform random numbers.
"""

import math

from clearway.arrays import Array
from clearway.kernels.jit import helper, kernel
from clearway.kernels.moves import TOLERANCE
from clearway.kernels.simd.lanes import WordArray, lane
from clearway.kernels.simd.streams import seed_sample, uniform
from clearway.theory import series
from clearway.theory.special import cos, exp, log

_LATEST = 16.0  # the survival is below the smallest uniform, 2^-53, by then
_EARLIEST = 0.005  # times depth²; the chance of an earlier exit is below 2^-53 too
_ROOT_TOLERANCE = 1e-12  # relative


@helper
def _uniform(stream: WordArray) -> float:
    return float(lane(uniform(stream), 0))


@helper
def _normal(stream: WordArray) -> float:
    return math.sqrt(-2 * log(_uniform(stream))) * cos(math.pi * _uniform(stream))


@helper
def _exit_law(t: float, x0: float, modes: Array) -> tuple[float, float]:
    """F and f: from x0 in 1D, when there are no `modes`, or else from the ball's centre."""
    if modes.size == 0:
        return series.exit_probability(t, x0), series.exit_density(t, x0)
    probability, density = 1.0, 0.0
    for n in range(modes.shape[1]):
        term = modes[1, n] * exp(-modes[0, n] * t)
        probability -= term
        density += modes[0, n] * term
        if abs(term) < 1e-18:
            break
    return probability, density


@helper
def exit_time(u: float, x0: float, modes: Array) -> float:
    """Solve F(t | x0) = u by Newton's method, bisecting whenever it leaves the bracket."""
    low, high = _EARLIEST * (1 - x0) ** 2, _LATEST
    t = 0.2 * (1 - x0) ** 2
    while high - low > _ROOT_TOLERANCE * low:
        probability, density = _exit_law(t, x0, modes)
        low, high = (t, high) if probability < u else (low, t)
        step = (u - probability) / density
        if abs(step) < _ROOT_TOLERANCE * t:
            break
        t = t + step if low < t + step < high else math.sqrt(low * high)
    return t


@helper
def reflected_position(x0: float, t: float, stream: WordArray) -> float:
    """A draw from p_r(x | x0, t) on (0, 1), by rejection."""
    while True:
        if t < series.CROSSOVER:
            x = x0 + math.sqrt(2 * t) * _normal(stream)
            if not 0 <= x <= 1:
                continue
            # The paper's factor of 2 is too small. No image is nearer than x0 itself, and at
            # most three tie with it; the others add less than 8 exp(-3/4t) between them.
            envelope = (4 + 8 * exp(-0.75 / t)) * series.free_density(x - x0, t)
        else:
            x = _uniform(stream)
            decay = exp(-(math.pi**2) * t)
            envelope = (1 + decay) / (1 - decay)
        if envelope * _uniform(stream) <= series.reflected_density(x, x0, t):
            return x


@helper
def _depth(position: Array) -> float:
    squared = 0.0
    for x in position:
        squared += x * x
    return 1 - math.sqrt(squared)


@helper
def run_to_boundary(position: Array, modes: Array, stream: WordArray) -> float:
    """Move a particle to where it first leaves the region, and return how long it took.

    In 2D the paper draws the time alone, but in a square box the place matters too. A walk
    on spheres draws both together.
    """
    if len(position) == 1:
        duration = exit_time(_uniform(stream), position[0], modes)
        position[0] = 1.0
        return duration
    duration, depth = 0.0, _depth(position)
    while depth > TOLERANCE:
        duration += depth * depth * exit_time(_uniform(stream), 0.0, modes)
        x, y = _normal(stream), _normal(stream)
        z = _normal(stream) if len(position) == 3 else 0.0
        scale = depth / math.sqrt(x * x + y * y + z * z)
        for axis in range(len(position)):
            position[axis] = abs(position[axis] + scale * (x, y, z)[axis])
        depth = _depth(position)
    return duration


@helper
def _passage_time(
    positions: Array, half_width: float, modes: Array, stream: WordArray, halt: Array
) -> float:
    count, dim = positions.shape
    for index in range(count):
        for axis in range(dim):
            positions[index, axis] = half_width * _uniform(stream)
    now = 0.0
    while True:
        deepest, greatest = -1, TOLERANCE
        for index in range(count):
            depth = _depth(positions[index])
            if depth > greatest:
                deepest, greatest = index, depth
        if deepest < 0 or halt[0, 0]:
            return now
        duration = run_to_boundary(positions[deepest], modes, stream)
        now += duration
        for index in range(count):
            if index != deepest:
                for axis in range(dim):
                    x0, t = positions[index, axis] / half_width, duration / half_width**2
                    positions[index, axis] = half_width * reflected_position(x0, t, stream)


@kernel("f8[::1]", "i8", "u8[::1]", "f8[:, ::1]", "f8", "f8[:, ::1]", "u8[:, ::1]", "f8[:, ::1]")
def passage_times(
    times: Array,
    first: int,
    key: WordArray,
    positions: Array,
    half_width: float,
    modes: Array,
    stream: WordArray,
    halt: Array,
) -> None:
    """Fill `times` with samples `first`, `first` + 1, … `positions` is (N, dim) scratch.

    `modes` holds the rates and weights of the ball's Bessel series, and is empty in 1D. The times
    mean nothing once another thread has set `halt`.
    """
    for index in range(len(times)):
        seed_sample(stream, key, first + index)
        times[index] = _passage_time(positions, half_width, modes, stream, halt)
