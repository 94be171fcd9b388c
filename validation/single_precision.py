"""The lockstep kernel against exact times, and against the large-box kernel, which has doubles.

Run `python -m validation.single_precision`. It exits with 1 if an exact time is missed by more
than 0.05%, or if a comparison on a random small box fails.
"""

import math
import sys
from collections.abc import Iterator
from itertools import count, islice

import numpy as np
from scipy import stats

from clearway import System
from clearway.arrays import Array
from clearway.methods import crowd
from clearway.methods.lockstep import lockstep_times, suits_lockstep
from clearway.methods.method import DIRECT, SampleRange
from clearway.methods.point import point_of
from clearway.methods.starts import ordinary_start
from clearway.model.geometry import BALL_VOLUME
from validation.references import known

SEED = 46
EXACT_WITHIN = 5e-4
SYSTEMS = 60
SECONDS = 2.0  # of the large-box kernel's predicted time, for each system
FALSE_ALARMS = 1e-3  # the probability that any comparison fails by chance
_AT_ONCE = 2_000_000  # samples


def in_singles(system: System, samples: int, seed: int = SEED, start: int = 0) -> Array:
    """Passage times by the lockstep kernel."""
    key = point_of(system, DIRECT).stream_key(seed)
    return lockstep_times(system, SampleRange(key, start, start + samples))[:, 0]


def in_doubles(system: System, samples: int, seed: int = SEED + 1) -> Array:
    """Passage times by the large-box kernel."""
    draws = SampleRange(point_of(system, DIRECT).stream_key(seed), 0, samples)
    return crowd.run(ordinary_start(system, occupied=False), draws)[:, 0]


def small_boxes(seed: int, rarest: float) -> Iterator[System]:
    """Random systems for the kernel, with L0/L from 0.02 to 0.99 and -ln P(A) up to `rarest`."""
    generator = np.random.default_rng(seed)
    for dim in (1 + number % 3 for number in count()):
        while True:
            ratio = 1 / (1 + math.exp(generator.uniform(-math.log(99), math.log(49))))
            rarity_each = -math.log1p(-BALL_VOLUME[dim] * (ratio / 2) ** dim)
            particles = math.ceil(generator.uniform(0.1, rarest) / rarity_each)
            system = System(dim, particles, 1 / ratio)
            if suits_lockstep(system):
                break
        yield system


def mean_to(system: System, precision: float) -> tuple[float, float]:
    """The mean time and its standard error, from as many samples as a relative error takes."""
    total = squares = 0.0
    for done in count(_AT_ONCE, _AT_ONCE):
        times = in_singles(system, _AT_ONCE, start=done - _AT_ONCE)
        total, squares = total + times.sum(), squares + times @ times
        mean = total / done
        error = math.sqrt((squares / done - mean**2) / done)
        if error < precision * mean:
            break
    return mean, error


def matches_the_exact_rows() -> bool:
    """Print each row of the reference that was not sampled."""
    misses = []
    for system, value, _, source in known("mfpt"):
        if "closed form" in source or "finite volumes" in source:
            mean, error = mean_to(system, EXACT_WITHIN / 4)
            misses.append(abs(mean / value - 1))
            print(f"{system}: {mean / value - 1:+.4%} ± {error / value:.4%}", flush=True)
    return max(misses) < EXACT_WITHIN


def matches_the_other_kernel() -> bool:
    """Compare the means and the whole distributions, and print the worst of each."""
    differences, errors, p_values = [], [], []
    for system in islice(small_boxes(SEED, rarest=8), SYSTEMS):
        samples = round(
            min(max(SECONDS / point_of(system, DIRECT).seconds_per_sample / 4, 5000), 4e5)
        )
        ours, theirs = in_singles(system, 4 * samples), in_doubles(system, samples)
        differences.append(ours.mean() / theirs.mean() - 1)
        errors.append(math.hypot(stats.sem(ours), stats.sem(theirs)) / ours.mean())
        p_values.append(stats.ks_2samp(ours, theirs).pvalue)
    scores = np.divide(differences, errors)
    weights = np.power(errors, -2.0)
    mean, error = np.average(differences, weights=weights), weights.sum() ** -0.5
    print(
        f"{SYSTEMS} random boxes: the means differ by {mean:+.3%} ± {error:.3%}. The scores have a "
        f"spread of {scores.std():.2f}, and the largest is {abs(scores).max():.1f}. The least "
        f"p-value of a distribution is {min(p_values):.3f}."
    )
    p_values += [*(2 * stats.norm.sf(np.abs([*scores, mean / error])))]
    return min(p_values) > FALSE_ALARMS / len(p_values)


if __name__ == "__main__":
    sys.exit(int(not all([matches_the_exact_rows(), matches_the_other_kernel()])))
