"""The speed of `direct`: against the `paper` engine, and against the size of the box.

Run `python -m benchmarks.speed`. Every figure is a ratio of two timings in this one run.
"""

import math
import time
from functools import partial

from validation.cpu_time import timed

from clearway import System
from clearway.methods import crowd
from clearway.methods.method import DIRECT, PAPER, SampleRange
from clearway.methods.point import Point, point_of
from clearway.methods.starts import ordinary_start

SECONDS = 4.0  # for each timing
AGAINST_PAPER = (System(1, 20, 2.0047), System(1, 120, 9.195), System(2, 14119, 33.3))
SCALING_OCCUPANCY = 25  # too crowded ever to clear, so each run covers the time it is given
SCALING_BOXES = {2: (10.5, 33.3, 105.3), 3: (7.174, 15.46, 33.3)}  # ten times the volume each


def speed(point: Point) -> float:
    """Simulated time per CPU second, starts included."""
    point.draw(0, 0, 0)
    count = math.ceil(SECONDS / point.seconds_per_sample)
    began = time.process_time()
    simulated = point.draw(0, 0, count).sum()
    return float(simulated) / (time.process_time() - began)


def steady_cost(system: System) -> float:
    """CPU seconds per unit of simulated time, once every particle has been created."""
    key = point_of(system, DIRECT).stream_key(0)
    run = partial(crowd.run, ordinary_start(system, occupied=False), SampleRange(key, 0, 1))
    settled = system.half_width**2
    extra = 4 * settled if system.dim == 3 and system.half_width > 20 else 20_000 / system.dim**2
    short, long = (
        min(timed(partial(run, end)) for _ in range(3)) for end in (settled, settled + extra)
    )
    return (long - short) / extra


def main() -> None:
    """Print both tables."""
    print(
        "| d | N | L/L0 | direct, L0²/D per CPU s | times the paper engine |\n|---|---|---|---|---|"
    )
    for system in AGAINST_PAPER:
        fast, slow = speed(point_of(system, DIRECT)), speed(point_of(system, PAPER))
        print(
            f"| {system.dim} | {system.particles} | {system.half_width} | "
            f"{fast:.3g} | {fast / slow:.0f} |"
        )
    print(f"\n| d | N at N0 = {SCALING_OCCUPANCY} | cost, over that of N/10 |\n|---|---|---|")
    for dim, boxes in SCALING_BOXES.items():
        systems = [System.from_occupancy(dim, SCALING_OCCUPANCY, box) for box in boxes]
        costs = [steady_cost(system) for system in systems]
        for system, before, after in zip(systems[1:], costs, costs[1:], strict=False):
            print(f"| {dim} | {system.particles:,} | {after / before:.2f} |")


if __name__ == "__main__":
    main()
