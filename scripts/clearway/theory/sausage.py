"""The probability that the region stays empty for a time δ. It is exact in infinite space.

A particle spoils that if it starts inside, or reaches the region within δ. So it is as if the
region's volume were v(Dδ/R²) times larger, where v is the mean volume of a Wiener sausage over that
of the ball. See Eq. M15 in docs/extended-methods.md.
Only +, -, ×, / and √ are used for v, since it names shards.
"""

import math
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from clearway.model.species import Population
from clearway.model.system import System
from clearway.theory.special import LN_2

_HALF_TERMS = 7  # of Stehfest's inversion. More would lose as many digits to rounding as they gain.
_DEPTH = 200  # of the continued fraction, which has then converged for any argument above 0.2


def _stehfest_weight(k: int) -> float:
    """Return the weight of the transform at s = k ln 2 / t (Stehfest, 1970)."""
    half = _HALF_TERMS
    terms = (
        Fraction(j ** (half + 1), math.factorial(half))
        * math.comb(half, j)
        * math.comb(2 * j, j)
        * math.comb(j, k - j)
        for j in range((k + 1) // 2, min(k, half) + 1)
    )
    return float((-1) ** (k + half) * sum(terms))


_WEIGHTS = {k: _stehfest_weight(k) for k in range(1, 2 * _HALF_TERMS + 1)}


def _bessel_ratio(z: float) -> float:
    """Return K₁(z)/K₀(z), by Temme's continued fraction."""
    rest = 0.0
    for n in range(_DEPTH, 0, -1):
        rest = (n - 0.5) * (n - 0.5) / (2 * (z + n) - rest)
    return (z + 0.5 - rest) / z


class Sausage(NamedTuple):
    """The volume that a ball sweeps in a time t, over its own."""

    volume: float  # v(t)
    growth: float  # t dv/dt


@lru_cache(maxsize=1 << 12)
def sausage(dim: int, t: float) -> Sausage:
    """Return the mean volume of the Wiener sausage of the unit ball, at D = 1."""
    if dim != 2:
        flat = 2 * dim * math.sqrt(t / math.pi)
        curved = 3 * t if dim == 3 else 0.0
        return Sausage(1 + flat + curved, flat / 2 + curved)
    # The Laplace transform of dv/dt is 2 K₁(√s) / (√s K₀(√s)).
    roots = {k: math.sqrt(k * LN_2 / t) for k in _WEIGHTS}
    terms = {k: _WEIGHTS[k] * 2 * _bessel_ratio(root) / root for k, root in roots.items()}
    volume = 1 + math.fsum(term / k for k, term in terms.items())
    return Sausage(volume, LN_2 * math.fsum(terms.values()))


def swept(population: Population, duration: float) -> Sausage:
    """Return the sausage of a species, over a duration in L0²/D."""
    return sausage(population.dim, population.motion.pace * duration)


class Openings(NamedTuple):
    """How often a region is empty for a duration δ without a break."""

    duration: float
    log_probability: float  # ln Q, that it is empty throughout any one such time
    frequency: float  # y = -δ d ln Q/dδ. Such openings begin at the rate y Q/δ.


def openings_of(system: System) -> Openings:
    """Return the exact statistics of a system's openings that last for its `clear_for`."""
    logs = []
    frequencies = []
    for population in system.populations:
        volume, growth = swept(population, system.clear_for)
        spoiling = population.fraction * volume
        logs.append(population.count * math.log1p(-spoiling))
        frequencies.append(population.count * population.fraction * growth / (1 - spoiling))
    return Openings(system.clear_for, math.fsum(logs), math.fsum(frequencies))
