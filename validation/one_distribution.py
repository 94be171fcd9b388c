"""Whether one distribution stands behind each answer, on systems that nobody picked.

tests/questions/test_distribution.py checks enough of them to meet every estimator.
`python -m validation.one_distribution [COUNT [SEED]]` checks more, and exits with 1 at a fault.
"""

import math
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count, islice

import numpy as np

import clearway
from clearway import Estimate, InputError, System
from validation.random_systems import decades, numbered_system

DRAWS = 200_000
ERRORS = 4.0  # standard errors
QUADRATURE = 0.01  # the relative error of the sums and the interpolation here
BUDGET = 3.0  # CPU seconds for one answer


def varied_system(seed: int, index: int) -> tuple[System, str, float]:
    """A system, a method and a precision. Some have frames, many sites or the paper's model."""
    system, rng = numbered_system(seed, index, ("", "frames", "", "trapping")[index % 4])
    method = str(rng.choice(["auto", "auto", "direct"]))
    with suppress(InputError):
        if (kind := rng.random()) < 0.25:
            system = replace(system, sites=round(decades(rng, 2, 1e5)))
        elif kind < 0.45:
            plain = System.from_occupancy(system.dim, decades(rng, 0.3, 30), system.half_width)
            system = replace(plain, frame_interval=system.frame_interval)
            if index % 4 == 2:
                system = replace(plain, clear_for=decades(rng, 1e-4, 1))
            method = "paper" if system.is_plain and system.particles < 30 else method
    return system, method, float(rng.choice([0.1, 0.03, 0.015]))


def answers(seed: int) -> Iterator[tuple[int, Estimate]]:
    """Yield the answer for each system that is cheap enough, and whose waits a float can hold."""
    for index in count():
        system, method, precision = varied_system(seed, index)
        with suppress(InputError):
            found = clearway.mfpt(system, method, precision=precision, budget=BUDGET, cores=1)
            if abs(found.log_mfpt) < 200:
                yield index, found


def area_under_survival(found: Estimate) -> float:
    """Integrate the survival function, up to a time by which it must have fallen to 0."""
    ending = found.system.ending
    typical = found.mfpt / max(found.survival(ending.shortest_wait)[0], 1e-300)
    last = max(1e3 * typical, 1e3 * (found.hold_up.held_time if found.hold_up else 0))
    while found.survival(last)[0] * last > 1e-4 * found.mfpt and last < 1e40 * typical:
        last *= 100
    times = np.geomspace(found.mfpt / 1e3, last, round(12 * math.log(1e3 * last / found.mfpt)))
    times = np.unique(np.append(0, ending.last_look(times) + ending.shortest_wait))
    if ending.shortest_wait:
        times = np.union1d(times, [ending.shortest_wait * (1 - 1e-6), ending.shortest_wait])
    survival = found.survival(times)[0]
    # A staircase keeps its height for a whole frame, where a trapezoid has only half of it.
    return float(np.trapezoid(survival, times) + ending.period * survival[0] / 2)


def faults(found: Estimate) -> Iterator[str]:
    """Say each way in which an answer's parts disagree. A refusal raises InputError."""
    allowed = ERRORS * found.relative_error + QUADRATURE
    if abs(math.log(max(area_under_survival(found), 1e-300) / found.mfpt)) > allowed:
        yield f"survival integrates to {area_under_survival(found) / found.mfpt:.3g} of the mean"
    waits = found.sample(DRAWS)
    if found.survival(1e30 * max(found.mfpt, waits.max()))[0] > 1e-9:
        yield "survival does not fall to 0"
    noise = ERRORS * waits.std() / math.sqrt(DRAWS)
    if waits.mean() > found.mfpt * math.exp(allowed) + noise or waits.max() > 1e12 * found.mfpt:
        yield f"the waits average {waits.mean() / found.mfpt:.3g} of the mean"
    for time in np.quantile(waits, [0.1, 0.5, 0.9, 0.999], method="lower"):
        # Only a grid of times is tabulated, so a wait may be off by a little.
        low, high = found.chance_within([time * (1 - QUADRATURE), time * (1 + QUADRATURE)])[0]
        drawn = np.mean(waits <= time)
        slack = (ERRORS / math.sqrt(DRAWS) + QUADRATURE) * math.sqrt(drawn * (1 - drawn) + 1e-4)
        if not low - slack <= drawn <= high + slack:
            yield f"{drawn:.4f} of the waits have ended when {low:.4f} should have"
    if period := found.system.ending.period:
        frames = waits / period
        if np.any(np.abs(frames - frames.round()) > 1e-9 * np.maximum(frames, 1)):
            yield "some waits are between frames"


def main(systems: int = 400, seed: int = 1) -> int:
    """Print each fault and each refusal, and then a count by estimator."""
    checked, failures = Counter(), 0
    for index, found in islice(answers(seed), systems):
        try:
            problems = list(faults(found))
            failures += bool(problems)
        except InputError as error:
            problems = [f"refused: {error}"]
        checked[found.estimator] += 1
        if problems:
            print(
                f"{index}, {found.estimator}, ± {found.relative_error:.1%}: {'; '.join(problems)}",
                flush=True,
            )
    print(f"{failures} of {systems} have a fault. {dict(checked)}")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
