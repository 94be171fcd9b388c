"""A rough mean time by formula. It sets costs, horizons and the starts of trials."""

import math
from functools import lru_cache

import numpy as np

from clearway.arrays import Array
from clearway.model.species import Population
from clearway.model.system import System
from clearway.portable import round_for_comparison
from clearway.theory.memory import log_recall
from clearway.tuning import constants

# A ramp's depth times ρ. Any depth is exact; the variance is least near this one.
DEPTH = 1.5
# Binding's share of the wait from which trials start from a clear region. Above it the two runs of
# a pair nearly cancel. Below it too few trials from a clear region would last to the horizon.
_SLOW_BINDING = 0.08
LOG_LONGEST = 600.0  # a cap on ln T that keeps every cost finite
_LOWEST_MODE = {1: 2.47, 2: 5.78, 3: 9.87}  # the slowest rate of leaving the unit ball


def _papers_model(system: System) -> float:
    """Guess ln T for the paper's model, in L0²/D.

    It joins the limit of rare clearing, T ∝ 1 / (ρ² P(A)), to that of a lone particle, which takes
    1 / (d (d + 2)) to leave from a uniform start.
    """
    rarity = -system.log_empty_probability
    dim = system.dim
    fitted = constants.GUESS
    crowded = (
        fitted.prefactor / system.boundary_density**2 * (1 + fitted.hump * rarity / (rarity**2 + 9))
    )
    lone = -math.expm1(-rarity) / (dim * (dim + 2))
    # Both terms are divided by exp(rarity), which may overflow.
    return rarity + math.log(crowded * (-math.expm1(-rarity / 2)) ** 4 + lone * math.exp(-rarity))


def _turnover_rate(system: System) -> float:
    """Return how many particles bind inside the region in each L0²/D of time."""
    return math.fsum(population.off_rate * population.inside for population in system.populations)


def refill_time(system: System) -> float:
    """Guess t_r, the time in L0²/D in which a region that is just clear gains a particle or two."""
    mean = system.mean_inside
    drift = max(1 - system.at_most / mean, 1 / math.sqrt(mean + 1))
    # Diffusion brings them in as √t and turnover as t, so this solves a quadratic in √t.
    a = drift * _turnover_rate(system)
    b = drift * system.boundary_density / DEPTH
    root = 2 / (b + math.sqrt(b * b + 4 * a))
    return root * root


def turnover_share(system: System) -> float:
    """Guess how much of a clear region's refilling is by turnover, and not by diffusion."""
    by_turnover = _turnover_rate(system) * math.sqrt(refill_time(system))
    return by_turnover / (by_turnover + system.boundary_density / DEPTH)


def _leaving_pace(population: Population) -> float:
    """Return a species' pace of leaving. A full box raises it, and a well lowers it."""
    room = 1 if population.off_rate else 1 - population.chance
    return population.pace / (room * max(1, (1 + population.contrast) / 2)) ** 2


def _survivals(system: System) -> tuple[Array, list[Array]]:
    """Return some times, and each species' share that is still inside then if none comes back."""
    dim = system.dim
    paces = [_leaving_pace(population) for population in system.populations]
    rates = [
        _LOWEST_MODE[dim] * pace + population.off_rate
        for population, pace in zip(system.populations, paces, strict=True)
    ]
    shortest = min(refill_time(system), 1 / max(rates) / (1 + system.at_most) ** 2)
    t = np.geomspace(1e-3 * shortest, 40 / min(rates), 200)
    shares = []
    for population, pace in zip(system.populations, paces, strict=True):
        # Particles leave as √t at first, and then at the rate of the slowest mode.
        by_moving = np.hypot(2 * dim * np.sqrt(pace * t / np.pi), _LOWEST_MODE[dim] * pace * t)
        shares.append(np.exp(-by_moving - population.off_rate * t))
    return t, shares


@lru_cache(maxsize=1 << 14)
def log_clearing_guess(system: System) -> float:
    """Guess ln T if binding were at once, by Wilemski and Fixman's integral with a bath outside."""
    rarity = -system.log_empty_probability
    t, stays = _survivals(system)
    log_clear, log_occupied = system.log_start_chances
    first = np.array([count.mean() for count in system.counts_inside(at_start=True)]) @ stays
    # The wait for those of time 0 to thin out. It is all of T if the region is mostly clear.
    excess = max(math.sqrt(system.at_most + 1) - math.sqrt(first[0]), 0) ** 2
    surplus = first / first[0] * max(first[0] / (system.at_most + 1), 1)
    thinning = np.trapezoid(np.minimum(surplus, 1) * np.exp(-excess * (1 - first / first[0])), t)
    if system.at_most:
        thinning /= 1 + math.sqrt(system.at_most) * math.exp(log_clear)
    log_time = log_occupied + math.log(thinning)
    if round_for_comparison(rarity) > 0.1:
        recalled = np.exp(log_recall(system, stays, rarity) - rarity) - math.exp(-rarity)
        returning = (
            sum(
                population.inside * min(population.contrast, 1) for population in system.populations
            )
            / system.mean_inside
        )
        waiting = float(np.trapezoid(recalled, t)) * (1 + (constants.GUESS.no_bath - 1) * returning)
        waiting /= (1 + system.at_most * min(rarity / 10, 1)) ** constants.GUESS.roughness
        log_time = max(log_time, rarity + math.log(waiting))
    return log_time


def log_binding_guess(system: System) -> float:
    """Return ln T if the particles moved infinitely fast, which is exact for slow binding."""
    rate = system.binding_rate
    return -math.log(rate) - system.log_empty_probability if rate else -math.inf


@lru_cache(maxsize=1 << 14)
def log_time_guess(system: System) -> float:
    """Guess ln T in L0²/D. It is within a factor of about 2 for the paper's model, and else 4."""
    if system.is_plain:
        return _papers_model(system)
    clearing = log_clearing_guess(system)
    binding = log_binding_guess(system)
    both = math.log(constants.GUESS.crossover) + (clearing + binding) / 2
    return float(np.logaddexp.reduce([clearing, binding, both]))


def binding_share(system: System) -> float:
    """Guess the share of the mean time that is spent waiting for binding."""
    if not system.binding_rate:
        return 0.0
    return math.exp(log_binding_guess(system) - log_time_guess(system))


def binds_slowly(system: System) -> bool:
    """Whether binding is so much of the wait that the two trials of a pair would nearly cancel."""
    return binding_share(system) > _SLOW_BINDING


def time_guess(system: System) -> float:
    """Guess the mean time T in L0²/D, within the range of a float."""
    return math.exp(min(max(log_time_guess(system), -LOG_LONGEST), LOG_LONGEST))
