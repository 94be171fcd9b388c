"""The two headline approximations, against simulators that reach the T cell's density.

Run `python -m validation.headline`. It checks a hole anywhere at N0 = 15, 30 and 60, and molecules
of 12 nm at the T cell's density. It exits with 1 if either is off by over 2.5 of its stated errors.
"""

import argparse
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from clearway import System, mfpt
from clearway.derived.sites.anywhere import equivalent_sites
from clearway.derived.size import equivalent_system
from validation import hard_closings, hole_openings
from validation.hard_closings import BALL, Fluid, Logarithm

LARGEST_Z = 2.5
AREA = 1e4  # in L0² or L0. In 2D that is 100 µm² for the T cell.
BOX = 300.0  # so large that the particles are in infinite space
T_CELL_SIZES = ({}, {"at_most": 12}, {"barrier": 1.2})  # each with molecules of 0.12 L0
# The horizon is this many times 1/ρ², and a step this many times 1/ρ, for ρ = dim × N0.
_HORIZON = 60.0
_STEP = 1.0
_LONGEST_HORIZON = 0.5  # in L0²/D, which keeps the box small
_STEPS_IN_A_SIZE = 8  # With longer steps so many are refused that the particles slow down.


class Check(NamedTuple):
    """A system's simulated ln T in L0²/D, with its error, and for a size its ln P(A) too."""

    system: System
    log_time: Logarithm
    log_clear: Logarithm | None = None


def hole_system(dim: int, occupancy: float) -> System:
    """Return a wait for a hole anywhere, in an area that seldom has one at the start."""
    area = min(AREA, 0.01 * math.exp(-hole_openings.log_density_of_maxima(dim, occupancy)))
    return System.from_occupancy(dim, occupancy, BOX, anywhere=float(f"{area:.2g}"))


def check_hole(system: System, effort: float, generator: Generator) -> Check:
    """Simulate the rate of first openings. The wait is one over that rate in the whole area."""
    closings = round(2000 * effort)
    rate = hole_openings.opening_rate(system.dim, system.occupancy, closings, generator)
    # The simulator's particles are Poisson. A fixed number of them leaves a hole less often.
    in_the_box = -system.log_empty_probability - system.occupancy
    log_time = in_the_box - rate.log_rate - math.log(system.anywhere)
    return Check(system, Logarithm(log_time, rate.error))


def check_size(system: System, effort: float, generator: Generator) -> Check:
    """Simulate hard particles, and the equivalent system's points with the same time step.

    The step and the horizon bias the two rates alike, so their ratio corrects the equivalent
    system's time.
    """
    dim = system.dim
    k = system.at_most
    density = dim * (system.mean_inside - k)
    horizon = min(_HORIZON * (1 + math.sqrt(k)) / density**2, _LONGEST_HORIZON)
    spread = min(_STEP / density, system.size / _STEPS_IN_A_SIZE)
    steps = round(2 * horizon / spread**2)
    sweeps = round(2000 * effort)
    closings = round(1500 * effort)

    # P(A) needs only room for the particles' order to die out. The steps need room to diffuse.
    hard = Fluid(dim, system.size, 0.0, 1.2 + 3 * system.size, system.barrier)
    activity = hard_closings.log_activity(
        hard, system.occupancy / BALL[dim], 50 * sweeps, generator
    )
    hard = hard._replace(activity=math.exp(activity.value))
    most = math.ceil(system.mean_inside + 5 * math.sqrt(system.mean_inside))
    logs = hard_closings.log_chances(hard, most, sweeps, generator)
    log_clear = hard_closings.log_chance_of_clear(logs, k)
    # With ln of the activity, ln P(A) falls by about the number of particles that must leave.
    from_activity = (system.mean_inside - k) * activity.error
    log_clear = log_clear._replace(error=math.hypot(log_clear.error, from_activity))
    hard = hard._replace(half_side=max(hard.half_side, 1 + 2.5 * math.sqrt(2 * horizon)))
    clear = logs.mean(axis=1)[: k + 1]
    own = hard_closings.log_chance_of_closing(hard, clear, spread, steps, closings, generator)

    surrogate = equivalent_system(system)
    points = hard._replace(size=0.0, activity=surrogate.occupancy / BALL[dim])
    clear = np.array(
        [n * math.log(surrogate.mean_inside) - math.lgamma(n + 1) for n in range(k + 1)]
    )
    spread *= math.sqrt(surrogate.kinds[0].diffusivity)
    other = hard_closings.log_chance_of_closing(points, clear, spread, steps, closings, generator)

    measured = mfpt(surrogate, precision=0.01, cores=1)
    log_ratio = surrogate.log_empty_probability + other.value - log_clear.value - own.value
    error = math.hypot(own.error, other.error, log_clear.error, measured.relative_error)
    return Check(system, Logarithm(measured.log_mfpt + log_ratio, error), log_clear)


def run_checks(systems: list[System], effort: float, seed: int) -> list[Check]:
    """Simulate some systems, each with a size or a hole anywhere, on two cores."""

    def check(index: int, system: System) -> Check:
        simulate = check_size if system.size else check_hole
        return simulate(system, effort, np.random.default_rng([seed, index]))

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(check, range(len(systems)), systems))


def print_row(check: Check) -> float:
    """Print how the simulated time compares with ours, and return that in standard errors."""
    system = check.system
    ours = mfpt(system, precision=0.01, cores=1)
    miss = check.log_time.value - ours.log_mfpt
    score = miss / math.hypot(check.log_time.error, ours.relative_error)
    if check.log_clear:
        what = f"size {system.size:g}, k = {system.at_most}, E = {system.barrier:g}"
        value, error = check.log_clear
        detail = f"ln P(A) = {value:.3f} ± {error:.3f}; ours {system.log_empty_probability:.3f}"
    else:
        what = "a hole anywhere"
        sites = equivalent_sites(system) / system.anywhere / system.boundary_density**system.dim
        detail = f"M/(V ρ^d) = {sites * math.exp(-miss):.3g}; ours {sites:.3g}"
    ratio = f"{math.exp(miss):.2f} ± {math.exp(miss) * check.log_time.error:.2f}"
    cells = system.dim, f"{system.occupancy:.0f}", what, detail, ratio, f"{ours.model_error:.2f}"
    print("|", " | ".join(map(str, cells)), f"| {score:+.1f} |")
    return score


def main() -> int:
    """Print a row for each system."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--effort", type=float, default=1.0, help="a factor on the samples")
    arguments = parser.parse_args()
    systems = [System.from_occupancy(2, 30, BOX, size=0.12, **more) for more in T_CELL_SIZES]
    systems += [hole_system(dim, occupancy) for dim in (2, 1) for occupancy in (15, 30, 60)]
    checks = run_checks(systems, arguments.effort, arguments.seed)
    print("| d | N0 | System | Simulated | Simulated T over ours | Model's error | In errors |")
    print("|---" * 7 + "|")
    scores = [print_row(check) for check in checks]
    return int(max(map(abs, scores)) > LARGEST_Z)


if __name__ == "__main__":
    sys.exit(main())
