"""How long one particle remembers that it was inside the region.

C(t) is the autocorrelation of being inside: 1 at t = 0, and 0 once the particle has explored the
box. It comes from the modes of the radial diffusion equation, on a mesh that is finest at the
boundary. A ball of the same volume stands in for the box. That is good to about 1% of C until the
far walls are felt, and C only ever enters a correction or a guess.
"""

import math
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from clearway.arrays import Array
from clearway.model.geometry import BALL_VOLUME
from clearway.model.species import Population
from clearway.model.system import System
from clearway.portable import power, significant
from clearway.theory.tridiagonal import spectrum

_THINNEST = 0.004  # shell, over the radius or the gap
# A shell's thickness over that of the one before. Less needs more modes, and more blurs C.
_GROWTH = 1.2
_STEEPEST = 1e6  # contrast; past it C no longer changes
_HIGHEST_LEVEL = 0.95  # k over the mean; the fraction is 0/0 at 1
_LOG_SMALLEST = -746.0  # below which an exponential is 0 in floats
_RESOLVED = 25  # thinnest shells that a particle must have crossed, squared


def _distances(span: float, thinnest: float) -> Array:
    """The distances of the shells' faces from the boundary, on one side of it."""
    count = math.ceil(math.log1p((_GROWTH - 1) * span / thinnest) / math.log(_GROWTH))
    faces = np.append(1, np.cumprod([_GROWTH] * count)) - 1
    return np.asarray(span * faces / faces[-1])


@lru_cache(maxsize=1 << 12)
def _modes(dim: int, half_width: float, contrast: float) -> tuple[Array, Array, float]:
    """Return the decay rates of C(t), their weights, and the earliest time that they resolve."""
    gap = 2 * half_width / power(BALL_VOLUME[dim], 1 / dim) - 1
    thinnest = _THINNEST * min(gap, 1)
    faces = np.append(1 - _distances(1, thinnest)[:0:-1], 1 + _distances(gap, thinnest))
    centres = (faces[1:] + faces[:-1]) / 2
    inside = centres < 1
    density = np.where(inside, min(max(contrast, 1 / _STEEPEST), _STEEPEST), 1)
    areas = np.prod([np.ones_like(faces), *[faces] * (dim - 1)], axis=0)
    masses = density * np.diff(areas * faces) / dim
    resistances = np.diff(faces) / 2 / density
    flows = areas[1:-1] / (resistances[1:] + resistances[:-1])
    leaving = (np.append(flows, 0) + np.append(0, flows)) / masses
    mass_outside, mass_inside = math.fsum(masses[~inside]), math.fsum(masses[inside])
    swing = np.sqrt(masses) * np.where(inside, mass_outside, -mass_inside)
    swing /= np.abs(swing).max()  # it is being inside, less its mean
    modes = spectrum(leaving, -flows / np.sqrt(masses[1:] * masses[:-1]), swing)
    rates, parts = np.transpose(modes[1:])  # the first mode is equilibrium
    # Stored trials have always been read with these in single precision.
    rates, weights = np.array([np.abs(rates), parts * parts], np.float32).astype(float)
    return rates, weights / weights.sum(), _RESOLVED * thinnest**2


def autocorrelation(dim: int, half_width: float, t: Array, contrast: float = 1.0) -> Array:
    """Return C(t) for a radius of 1, a diffusivity of 1, and a barrier with K = `contrast`."""
    return _autocorrelation(dim, half_width, contrast, np.asarray(t, float).tobytes()).copy()


@lru_cache(maxsize=512)
def _autocorrelation(dim: int, half_width: float, contrast: float, times: bytes) -> Array:
    """Work out C(t). A plan asks for the same times again for each density in one box."""
    t = np.frombuffer(times)
    rates, weights, earliest = _modes(dim, half_width, contrast)
    exponents = -np.outer(np.maximum(t, earliest), rates)
    # Most of these underflow, which is slow to find out.
    modes = np.exp(exponents, out=np.zeros_like(exponents), where=exponents > _LOG_SMALLEST)
    resolved = (modes * weights).sum(axis=1)
    # Before that, the boundary is flat and 1 - C grows as √t.
    return np.asarray(np.where(t < earliest, 1 - (1 - resolved) * np.sqrt(t / earliest), resolved))


def staying_if_bound(population: Population, t: Array, *, by_crossing: bool = False) -> Array:
    """Return C(t) for a particle that does not unbind, at some times in L0²/D.

    If it is `by_crossing`, each particle counts by how much it has moved meanwhile.
    """
    of_own_time = partial(
        autocorrelation, population.dim, population.box, contrast=population.contrast
    )
    motion = population.motion
    return (motion.average_by_crossing if by_crossing else motion.average)(of_own_time, t)


def staying(population: Population, t: Array) -> Array:
    """Return the autocorrelation of a species' number inside, at some times in L0²/D."""
    moves = staying_if_bound(population, t)
    if not population.is_poisson:
        return moves
    if_bound = population.probability + (1 - population.probability) * moves
    return np.asarray(if_bound * population.motion.still_bound(t))


@lru_cache(maxsize=1 << 12)
def residence_time(population: Population) -> float:
    """Return how long a particle stays in or near the region, in L0²/D.

    That is the time by which the autocorrelation of its species' count falls to 1/e.
    """
    motion = population.motion
    if not motion.moves:
        return motion.lifetime
    mixing = motion.time_to_diffuse(4 * max(population.contrast, 1) * population.box**2)
    longest = min(mixing, motion.lifetime)
    t = longest * 2.0 ** (np.arange(-400, 1) / 4)
    moved = float(np.interp(-1 / math.e, -staying(population, t), t))
    # The modes stop at the steepest contrast. Past it, a well holds on in proportion.
    deeper = max(population.contrast * (1 - population.probability) / _STEEPEST, 1)
    return significant(min(moved * deeper, longest), 3)


def longest_residence(population: Population) -> float:
    """Return how long a particle stays, if it is in its slowest state. That is in L0²/D."""
    usual = residence_time(population)
    motion = population.motion
    return max(usual, 1 / motion.decay_rate(1)) if motion.switches else usual


def slowest_first(system: System) -> list[int]:
    """Return the indices of a system's species, in order of falling residence time."""
    times = [residence_time(population) for population in system.populations]
    return sorted(range(len(times)), key=lambda index: -times[index])


def recalled_fraction(system: System, survival: Array) -> Array:
    """The fraction of a clear region's rarity that is recalled, when the count's correlation is C.

    It is C for k = 0, and tends to 2C/(1 + C) as k nears the mean. This is the saddle point of a
    Poisson count's generating function at two times.
    """
    f = min(system.at_most / system.mean_inside, _HIGHEST_LEVEL)
    if f == 0:
        return survival
    z = 2 * f / (1 - survival + np.sqrt((1 - survival) ** 2 + 4 * f * survival))
    both = 2 * (1 - survival) * (z - 1) + survival * (z * z - 1) - 2 * f * np.log(z)
    return np.asarray(2 + both / (1 - f + f * math.log(f)))


def log_recall(system: System, survival: Sequence[Array], rarity: float) -> Array:
    """Return ln[P(clear at t | clear at 0) / P(clear)], from each species' autocorrelation.

    For k = 0 it is exact, and is the first term of Eq. M6. Otherwise it is the recalled
    fraction of `rarity`, which is -ln P(A).
    """
    pairs = list(zip(system.populations, survival, strict=True))
    if system.at_most:
        weighted = sum(population.inside * correlation for population, correlation in pairs)
        return rarity * recalled_fraction(system, np.asarray(weighted / system.mean_inside))
    total = np.zeros_like(survival[0])
    for population, correlation in pairs:
        if population.is_poisson:
            total += population.inside * correlation
        else:
            total += population.count * np.log1p(population.odds * correlation)
    return total
