"""The equivalent system for hard particles: points that wait about as long.

The wait is about κ / (D ρ² P(A)), where ρ = -d ln P(A)/dR is the pressure on the boundary. So the
equivalent system has the same P(A), and a diffusivity that gives it the same D ρ².
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from clearway.model import limits
from clearway.model.counts import Count, log_split
from clearway.model.geometry import BALL_VOLUME
from clearway.model.system import System
from clearway.portable import round_for_comparison, significant

_STEP = 1e-3  # in ln R, for a slope


def _root(function: Callable[[float], float], x: float) -> float:
    """Find the root of a rising function near x.

    Bisection makes the same choices on any machine.
    """
    low = x - 0.25
    high = x + 0.25
    while function(low) > 0:
        low, high = low - 2 * (high - low), low
    while function(high) < 0:
        low, high = high, high + 2 * (high - low)
    while high - low > 1e-9:
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) < 0 else (low, middle)
    return low


def _log_odds(system: System, count: int, log_ratio: float) -> float:
    """Return ln of the odds against being clear, for `count` points in a box.

    `log_ratio` is ln of the volume inside over that outside.
    """
    probability = 1 / (1 + math.exp(system.kinds[0].barrier - log_ratio))
    clear, occupied = log_split([Count(count, min(probability, 1 - 1e-15), False)], system.at_most)
    return occupied - clear


def _log_ratio(fraction: float) -> float:
    return math.log(fraction / (1 - fraction))


def _slope_ratio(system: System, count: int, fraction: float) -> float:
    """Return the hard particles' d ln P(A)/dR over that of the points, which Eq. M10 squares."""
    crowd = system.hard_crowd
    dim = system.dim

    def hard(factor: float) -> float:
        grown = replace(crowd, occupancy=crowd.occupancy * factor**dim, size=crowd.size / factor)
        return grown.log_odds(system.at_most)

    def points(factor: float) -> float:
        return _log_odds(system, count, _log_ratio(fraction * factor**dim))

    smaller = math.exp(-_STEP)
    larger = math.exp(_STEP)
    ratio = (hard(larger) - hard(smaller)) / (points(larger) - points(smaller))
    return ratio if 0 < ratio < math.inf else 1.0


@lru_cache(maxsize=1 << 12)
def equivalent_system(system: System) -> System:
    """Return the system of points that is simulated in place of one. Points need no other."""
    if not system.size:
        return system
    population = system.populations[0]
    dim = system.dim
    k = system.at_most
    points = replace(system, size=0.0)
    target = system.hard_crowd.log_odds(k)
    if target == -math.inf:  # more than k are inside too seldom to count
        return points.with_species([replace(population.species, particles=k)])

    def poisson_excess(log_mean: float) -> float:
        clear, occupied = log_split([Count(math.exp(log_mean), 1.0, True)], k)
        return occupied - clear - target

    # The count is whole, so the box gives way a little to make P(A) exact.
    mean = math.exp(_root(poisson_excess, math.log(system.mean_inside)))
    count = min(
        max(round(round_for_comparison(mean / population.probability)), 10 * (k + 1)),
        limits.MAX_PARTICLES,
    )

    # Find the fraction of the box that gives that count the hard particles' odds of being clear.
    start = math.log(mean / count) + population.species.barrier
    log_ratio = _root(lambda x: _log_odds(system, count, x) - target, start)
    fraction = 1 / (1 + math.exp(-log_ratio))
    box = significant((BALL_VOLUME[dim] / fraction) ** (1 / dim) / 2 * population.species.radius, 7)
    # Eq. M10. Both values are rounded, so that every machine names the equivalent system's shards
    # alike.
    diffusivity = significant(
        population.species.diffusivity * _slope_ratio(system, count, fraction) ** 2, 4
    )
    return replace(
        points.with_species(
            [replace(population.species, particles=count, diffusivity=diffusivity)]
        ),
        half_width=box,
    )
