"""Setting up the large-box kernel. `direct` and `rare` both run it.

Every length and time that it is given must have the same bits on any machine (see portable.py).
A schedule's probabilities need not, since they are only compared with random numbers.
"""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from clearway import portable
from clearway.arrays import Array
from clearway.kernels.crowd.world import RANDOM_PHASE, VISITED, Kind, World
from clearway.kernels.exit_time import quantile_table
from clearway.kernels.jit import with_options
from clearway.kernels.simd import WIDTH
from clearway.kernels.simd.lanes import aligned_zeros
from clearway.kernels.simd.streams import new_stream
from clearway.methods.cells import make_cells
from clearway.methods.method import SampleRange, Times
from clearway.methods.starts import Ramp, Start
from clearway.model.geometry import BALL_VOLUME
from clearway.model.motion import Motion
from clearway.model.species import Population
from clearway.model.system import System
from clearway.portable import whole_power
from clearway.tuning.guess import refill_time

# A step across a barrier, as a standard deviation, over the radius or the gap to the wall. In 1D
# the next boundary is then 6 of them away. In 2D and 3D it is the curvature that limits it.
LONGEST_STEP = {1: 0.25, 2: 0.16, 3: 0.16}
# Any other number here is exact, and was chosen for speed.
_IMMOBILE = 1e200  # the slowness of a species with D = 0
_FIRST_COLUMNS = 1 << 13
_SHORTEST_SPAN = {1: 0.5, 2: 1 / 16, 3: 1 / 64}  # of the tiers of sleepers
_LONGEST_SPAN = 0.5  # times L²/d
_SPAN_RATIO = 2.5  # between neighbouring tiers
_THINNEST = 1e-7  # a length in radii, which is still far above the boundary's tolerance


class KernelArrays(NamedTuple):
    """What the large-box kernel is told about each species, as kernels/crowd/world.py lays out."""

    kinds: Array
    tiers: Array
    cells: Array
    schedules: Array
    order: list[int]  # the species, from the slowest


def _stacked(arrays: list[Array], fill: float) -> Array:
    """Stack some tables, and pad the smaller ones with `fill`."""
    stack = np.full((len(arrays), *np.max([table.shape for table in arrays], axis=0)), fill)
    for layer, table in zip(stack, arrays, strict=True):
        layer[: table.shape[0], : table.shape[1]] = table
    return stack


def _slowness(motion: Motion) -> float:
    """Return the shortest time in which a particle's own time runs by 1."""
    return 1 / motion.pace if motion.moves else _IMMOBILE


def _spacing(population: Population) -> float:
    """Return the thickness, in radii, of a shell outside that holds about one particle."""
    return min(max(population.contrast / population.boundary_density, _THINNEST), 0.5)


def _sources(
    population: Population, is_uniform: bool, ramp: float, reach: float
) -> list[tuple[Array, Array]]:
    """Return the cells and schedules of a species' unmarked particles at time 0 and born later."""
    ball = BALL_VOLUME[population.dim]
    motion = population.motion
    sources: list[tuple[Array, Array]] = []
    if ramp == 1:  # all who are inside are marked
        unmarked = 0.0
    elif ramp == 0:  # nobody is
        unmarked = ball
    else:
        unmarked = Ramp(population.dim, ramp).integral
    for contrast, inner, mass in (
        (1 if is_uniform else population.contrast, ramp, unmarked),
        (population.contrast, 0, ball),
    ):
        if sources and not population.is_poisson:  # none is born, so the second is never read
            return sources * 2
        cells = make_cells(population.dim, population.box, reach, inner, contrast * mass)
        cells = cells._replace(times=cells.times * _slowness(motion))
        schedule = cells.schedule
        if population.is_poisson:
            weighted_volume = (2 * population.box) ** population.dim + (contrast - 1) * ball
            density = population.count / weighted_volume
            means = density * cells.masses * motion.still_bound(cells.times)
            if not motion.moves:  # the immobile matter only if they are inside
                means[1:] = 0
            schedule[1] = np.cumsum(means)
        sources.append((cells.bounds, schedule))
    return sources


def _tiers(population: Population, system: System) -> Array:
    """Return the spans of time by which a species' sleeping particles are sorted into tiers."""
    motion = population.motion
    slowness = 1 / motion.mean_pace if motion.moves else _IMMOBILE
    time = refill_time(system)
    shortest = _SHORTEST_SPAN[population.dim] * slowness
    if system.at_most:  # the jumps are then short, however many are inside
        shortest = min(shortest, time * (1 + system.mean_inside / 5))
    longest = _LONGEST_SPAN * whole_power(population.box, 2) / population.dim * slowness
    if motion.unbinds:
        longest = min(longest, 0.4 / motion.off_rate)
    count = max(0, round(portable.log(longest / shortest) / portable.log(_SPAN_RATIO)) + 1)
    ratio = portable.power(shortest / longest, 1 / max(count - 1, 1))
    spans = [longest * whole_power(ratio, steps) for steps in reversed(range(count))]
    spans.append(min(2 * time, whole_power(_spacing(population), 2) * 4 * slowness))
    return np.vstack([spans, np.zeros((2, len(spans)))])


@lru_cache(maxsize=16)
def kernel_arrays(system: System, ramps: tuple[float, ...], is_uniform: bool) -> KernelArrays:
    """Return what the kernel needs for a start with these ramps, with the slowest species first."""
    populations = system.populations
    order = sorted(range(len(populations)), key=lambda index: _rate_of_change(populations[index]))
    kinds = []
    tiers = []
    sources = []
    for index in order:
        population = populations[index]
        ramp = ramps[index]
        pace = population.motion.pace
        off_rate = population.motion.off_rate
        reach = max(math.sqrt(pace * refill_time(system)), _THINNEST)
        if off_rate:
            reach = max(min(reach, math.sqrt(pace / off_rate)), _THINNEST)
        step = 0.0
        if population.species.barrier and pace:
            step = LONGEST_STEP[system.dim] * min(population.box - 1, 1)
        tiers.append(_tiers(population, system))
        sources += _sources(population, is_uniform, ramp, min(reach / 3, _spacing(population)))
        kind = Kind(
            half_width=population.box,
            pace=pace,
            slowness=_slowness(population.motion),
            off_rate=off_rate,
            contrast=population.contrast,
            longest_step=step,
            ramp=ramp,
            shallow=min(4 * reach, 0.5),
            top=tiers[-1].shape[1] - 1,
            rows=_rows(population, system),
            **_trapping(population.motion),
        )
        kinds.append(kind[:-1])
    cells, schedules = map(list, zip(*sources, strict=True))
    stacks = _stacked(tiers, 0.0), _stacked(cells, 1.0), _stacked(schedules, np.inf)
    return KernelArrays(np.array(kinds), *stacks, order)


def _trapping(motion: Any) -> dict[str, Any]:
    """Return what the kernel needs to know about trapping, which is all 0 if there is none."""
    if not motion.switches:
        return {"stay": 0.0, "free_time": 0.0, "trapped_pace": 0.0}
    return {
        "stay": motion.dwell_time,
        "free_time": motion.free_time,
        "trapped_pace": motion.trapped_pace,
    }


def _rows(population: Population, system: System) -> int:
    """Count the values that the kernel keeps for a particle: its position, and up to 3 more."""
    if system.at_most or population.species.barrier:
        return system.dim + 3
    has_a_fate = population.motion.unbinds or population.motion.switches
    return system.dim + 2 if has_a_fate else system.dim + 1


def _rate_of_change(population: Population) -> float:
    """Return roughly how fast a species' count inside changes, in D/L0²."""
    return population.motion.mean_pace + population.motion.off_rate / 10


def run(start: Start, draws: SampleRange, horizon: float = math.inf) -> Times:
    """Run the kernel from a start, and return the times of both of its runs, up to `horizon`."""
    if start.system.ending.graded_rates:  # importing a kernel compiles it
        from clearway.kernels.crowd.graded import run_all
    else:
        from clearway.kernels.crowd.run import run_all

    system = start.system
    simulate = with_options(run_all) if system.has_trapping else run_all
    if not len(draws):
        return np.empty((0, 2))
    kinds, tiers, cells, schedules, order = kernel_arrays(system, start.ramps, start.is_uniform)
    pools = len(order)
    rows = start.draw(draws)
    # The start lists the species in the system's order, and the kernel wants the slowest first.
    rows[:, 0] = np.argsort(order)[rows[:, 0].astype(int)]
    rows = np.ascontiguousarray(rows[:, [0, 1, *np.add.outer([2, 2 + pools], order).flat]])
    ending = system.ending
    brief = min(refill_time(system) / 8, 0.008 / max(map(_rate_of_change, system.populations)))
    if ending.mean_tick >= brief:
        brief = 0.0
    times = np.empty((len(draws), 2))
    done = 0
    room = _FIRST_COLUMNS + WIDTH
    while done < len(times):
        # A run that finds no room is drawn again, from the same random numbers.
        particles = aligned_zeros((pools + 1) * (system.dim + 3), room).reshape(pools + 1, -1, room)
        world = World(
            pools=particles,
            kinds=kinds,
            state=np.zeros((pools, VISITED + 1)),
            tiers=tiers.copy(),
            cells=cells,
            schedules=schedules,
            at_most=system.at_most,
            binding_time=ending.mean_tick,
            frame_interval=ending.period,
            first_frame=RANDOM_PHASE if start.first_frame is None else start.first_frame,
            rates=np.array([ending.graded_rates], float),
            brief=brief,
            ends=np.empty((1, pools * room + 2)),
            table=quantile_table(system.dim),
            stream=new_stream(),
            halt=draws.halt,
            trapping=1 if system.has_trapping else None,
        )
        done += simulate(times[done:], draws.start + done, draws.key, world, rows[done:], horizon)
        draws.check()
        room *= 4
    return times
