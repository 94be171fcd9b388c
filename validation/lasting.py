"""`clear_for` against a simulator, on random systems. Run `python -m validation.lasting`.

The systems are drawn from all that is accepted, as far as the simulator can afford them. Where the
region is often empty for so long, whole waits are drawn. Where it seldom is, time is reversed. It
exits with 1 if a mean or a probability is off by more than its stated errors allow.
"""

import argparse
import math
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from multiprocessing import Pool
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from clearway import InputError, Species, System, mfpt
from clearway.model import lasting as accepted
from clearway.theory.sausage import openings_of, swept
from validation.exact_chain import BALL
from validation.lasting_simulator import simulate, simulate_reversed
from validation.limits import largest_z
from validation.random_systems import decades

LARGEST_Z = 3.0  # where the model's error is most of the error
EXACT = "Probability, up to 2δ"  # whose only error is the simulator's noise
COUNT = 160
SECONDS = 8.0  # of simulation for each system
SHORTEST = 1e-7  # δ. A shorter one is so near to the first clearing that a test compares with that.
MOST_PARTICLES = 6000
LEAST_SAMPLES, MOST_SAMPLES = 150, 20_000
HORIZON = 40  # times the longer of δ and the time of one clearing
LOG_RARE = -7.0  # ln of the most openings in a horizon, for time reversal to be used


class Simulated(NamedTuple):
    """What the simulator found for a system. All errors are relative."""

    system: System
    log_time: float
    error: float
    probabilities: list[tuple[float, float, float]]  # a time, the probability by it, and its error
    first_of: tuple[int, float, float] | None = None  # some sites, ln of their mean time, its error


def draw_system(rng: Generator) -> System:
    """Draw one to four species, with log-uniform amounts, diffusivities, box and time."""
    dim = int(rng.integers(1, 4))
    own_time = decades(rng, 1e-4 if rng.random() < 0.8 else SHORTEST, accepted.LONGEST_OWN_TIME)
    occupancy = decades(rng, *[(0.01, 0.5), (0.3, 8), (0.3, 8), (8, 1000)][rng.integers(4)])
    shares = rng.dirichlet(np.ones(rng.choice([1, 2, 3, 4], p=[0.5, 0.35, 0.1, 0.05])))
    radii = [1, *(decades(rng, 0.5, 2) if rng.random() < 0.4 else 1 for _ in shares[1:])]
    paces = [1, *(decades(rng, 1 / accepted.WIDEST_RATIO, 1) for _ in shares[1:])]
    box = max(radii) * decades(rng, accepted.SMALLEST_BOX, 30)
    species = [
        Species(
            max(round(share * occupancy * (2 * box / radius) ** dim / BALL[dim]), 1),
            float(f"{pace * radius**2:.3g}"),
            radius,
        )
        for share, pace, radius in zip(shares, paces, radii, strict=True)
    ]
    return System.from_species(dim, species, box, clear_for=own_time)


def in_time(draw: Callable[[int, int], np.ndarray], rng: Generator, seconds: float) -> np.ndarray:
    """Draw what some CPU seconds buy. That is nothing, if they would buy too few."""
    draw(0, 0)  # compiles
    began, waits = time.process_time(), np.empty(0)
    while len(waits) < MOST_SAMPLES and (spent := time.process_time() - began) < seconds:
        if spent > 0.3 and len(waits) < LEAST_SAMPLES * spent / seconds:
            return np.empty(0)
        waits = np.append(waits, draw(len(waits) // 3 + 1, int(rng.integers(2**31))))
    return waits


def by_brute_force(system: System, rng: Generator, seconds: float) -> Simulated | None:
    """Draw whole waits."""
    waits = in_time(partial(simulate, system), rng, seconds)
    if not len(waits):
        return None
    count, duration = len(waits), system.clear_for
    later = waits[waits > duration * (1 + 1e-9)]
    times = [duration, 2 * duration, *np.quantile(later, [0.1, 0.5, 0.9])] if len(later) else []
    hits = [(moment, np.count_nonzero(waits <= moment * (1 + 1e-9))) for moment in times]
    probabilities = [
        (moment, hit / count, math.sqrt(1 / hit - 1 / count))
        for moment, hit in hits
        if 10 <= hit <= count - 10
    ]
    sites = round(decades(rng, 2, max(count / 100, 2)))
    firsts = waits[: count - count % sites].reshape(-1, sites).min(axis=1)

    def log_mean(values: np.ndarray) -> tuple[float, float]:
        return math.log(values.mean()), values.std() / values.mean() / math.sqrt(len(values))

    has_spread = np.count_nonzero(firsts > duration * (1 + 1e-9)) > 50
    first_of = (sites, *log_mean(firsts)) if has_spread else None
    return Simulated(system, *log_mean(waits), probabilities, first_of)


def horizon_of(system: System) -> float:
    """Return a time after which an opening has been forgotten."""
    return HORIZON * max(system.clear_for, min(2 / system.boundary_density**2, 1))


def by_time_reversal(system: System, rng: Generator, seconds: float) -> Simulated | None:
    """Draw the waits after an opening, and take the rate of openings from its exact formula."""
    duration, log_q, frequency = openings_of(system)
    shares = []
    for population in system.populations:
        volume, growth = swept(population, duration)
        shares.append(population.inside * growth / (1 - population.fraction * volume))
    horizon = horizon_of(system)
    draw = partial(simulate_reversed, system, shares, horizon)
    waits = in_time(lambda *arguments: draw(*arguments).waits, rng, seconds)
    found = draw(0, 0)._replace(waits=waits)
    if len(waits) == 0 or found.alone * len(waits) < 50:
        return None
    probabilities = []
    for moment in np.geomspace(3 * duration, horizon, 3) * (log_q > -600):
        integral, error = found.integral(moment - duration) if moment else (0, 0)
        probabilities += [(moment, math.exp(log_q) * (1 + frequency * integral / duration), error)]
    log_time = math.log(duration / frequency / found.alone) - log_q
    error = math.sqrt((1 / found.alone - 1) / len(waits))
    return Simulated(system, log_time, error, [each for each in probabilities if each[0]])


def simulated(seed: int, seconds: float, index: int) -> Simulated:
    """Draw systems until the model accepts one and the simulator can afford it."""
    rng = np.random.default_rng([seed, index])
    while True:
        with suppress(InputError):
            system = draw_system(rng)
            if system.particles > MOST_PARTICLES:
                continue
            duration, log_q, frequency = openings_of(system)
            slowest = max(each.radius**2 / each.diffusivity for each in system.kinds)
            memory = max(horizon_of(system), slowest)
            found = None
            if log_q + math.log(max(frequency / duration * memory, 1)) < LOG_RARE:
                found = by_time_reversal(system, rng, seconds)
            elif log_q > -8:
                found = by_brute_force(system, rng, seconds)
            if found:
                return found


def simulations(seed: int, count: int, seconds: float = SECONDS) -> list[Simulated]:
    """Simulate so many systems, on all cores."""
    with Pool() as pool:
        return pool.map(partial(simulated, seed, seconds), range(count), chunksize=1)


def scores(found: Simulated) -> dict[str, list[tuple[float, float]]]:
    """Return each comparison's ratio of the simulator's value to ours, and its z-score."""
    ours = mfpt(found.system, precision=0.01)
    compared = {"Mean": [(found.log_time - ours.log_mfpt, found.error, ours.relative_error)]}
    for moment, probability, error in found.probabilities:
        own, own_error = ours.chance_within(moment)
        kind = EXACT if moment <= 2 * found.system.clear_for else "Probability, later"
        miss = math.log(probability / own)
        compared.setdefault(kind, []).append((miss, error, own_error / own))
    if found.first_of:
        sites, log_time, error = found.first_of
        first = mfpt(replace(found.system, sites=sites), precision=0.02)
        compared["Mean, for many sites"] = [
            (log_time - first.log_mfpt, error, first.relative_error)
        ]
    return {
        kind: [(math.exp(miss), miss / math.hypot(*errors)) for miss, *errors in misses]
        for kind, misses in compared.items()
    }


def passes(simulated_systems: list[Simulated]) -> bool:
    """Print a row for each kind of comparison, and any system that is far off."""
    scored = [(found.system, scores(found)) for found in simulated_systems]
    groups: dict[str, list[tuple[float, float]]] = {}
    for _, kinds in scored:
        for kind, own in kinds.items():
            groups.setdefault(kind, []).extend(own)
    limits = dict.fromkeys(groups, LARGEST_Z)
    if EXACT in groups:
        limits[EXACT] = largest_z(len(groups[EXACT]))
    has_passed = True
    for system, kinds in scored:
        for kind, own in kinds.items():
            if max(abs(z) for _, z in own) > limits[kind]:
                has_passed = False
                print(f"{kind}: {system!r} gives {own}")
    print("| Comparison | Count | Median ratio | 90% are within | Largest z | Its limit |")
    print("|---|---|---|---|---|---|")
    for kind, own in groups.items():
        ratios, z = np.array(own).T
        low, median, high = np.quantile(ratios, [0.05, 0.5, 0.95])
        print(
            f"| {kind} | {len(z)} | {median:.2f} | {low:.2f} to {high:.2f} "
            f"| {abs(z).max():.1f} | {limits[kind]:.1f} |"
        )
    return has_passed


def main() -> int:
    """Simulate the systems, and compare each."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=COUNT)
    parser.add_argument("--seconds", type=float, default=SECONDS, help="for each system")
    arguments = parser.parse_args()
    return int(not passes(simulations(arguments.seed, arguments.count, arguments.seconds)))


if __name__ == "__main__":
    sys.exit(main())
