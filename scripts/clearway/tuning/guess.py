"""A rough mean time by formula. It sets costs, horizons and the starts of trials."""

import math
from functools import lru_cache, partial

import numpy as np

from clearway.arrays import Array
from clearway.model.species import Population
from clearway.model.system import System
from clearway.portable import round_for_comparison
from clearway.theory.bounds import log_well_mixed_time
from clearway.theory.memory import log_recall
from clearway.tuning import constants

# A ramp's depth times ρ. Any depth is exact; the variance is least near this one.
DEPTH = 1.5
LOG_LONGEST = 600.0  # a cap on ln T that keeps every cost finite
LOWEST_MODE = {1: 2.47, 2: 5.78, 3: 9.87}  # the slowest rate of leaving the unit ball


def _papers_model(system: System) -> float:
    """Guess ln T for the paper's model, in L0²/D.

    It joins the limit of rare clearing, T ∝ 1 / (ρ² P(A)), to that of a lone particle, which takes
    1 / (d (d + 2)) to leave from a uniform start.
    """
    rarity = -system.log_empty_probability
    dim = system.dim
    fitted = constants.GUESS
    hump = 1 + fitted.hump * rarity / (rarity**2 + 9)
    crowded = fitted.prefactor / system.boundary_density**2 * hump
    lone = -math.expm1(-rarity) / (dim * (dim + 2))
    # Both terms are divided by exp(rarity), which may overflow.
    return rarity + math.log(crowded * (-math.expm1(-rarity / 2)) ** 4 + lone * math.exp(-rarity))


def _turnover_rate(system: System) -> float:
    """Return how many particles bind inside the region in each L0²/D of time."""
    return math.fsum(population.turnover for population in system.populations)


def refill_time(system: System) -> float:
    """Guess t_r, the time in L0²/D in which a region that is just clear gains a particle or two."""
    mean = system.mean_inside
    drift = max(1 - system.at_most / mean, 1 / math.sqrt(mean + 1))
    # Diffusion brings them in as √t and turnover as t, so this solves a quadratic in √t.
    a = drift * _turnover_rate(system)
    b = drift * system.boundary_density / DEPTH
    root = 2 / (b + math.sqrt(b * b + 4 * a))
    return root * root


def turnover_fraction(system: System) -> float:
    """Guess how much of a clear region's refilling is by turnover, and not by diffusion."""
    by_turnover = _turnover_rate(system) * math.sqrt(refill_time(system))
    return by_turnover / (by_turnover + system.boundary_density / DEPTH)


def _leaving_factor(population: Population) -> float:
    """Return how many times faster a species leaves. A full box raises it, and a well lowers it."""
    room = 1 if population.is_poisson else 1 - population.probability
    return 1 / (room * max(1, (1 + population.contrast) / 2)) ** 2


def _still_inside(dim: int, factor: float, own_times: Array) -> Array:
    """Guess the fraction that has never left. It falls as √t, and then by the lowest mode."""
    own_times = factor * own_times
    early = 2 * dim * np.sqrt(own_times / np.pi)
    return np.asarray(np.exp(-np.hypot(early, LOWEST_MODE[dim] * own_times)))


def _survivals(system: System) -> tuple[Array, list[Array]]:
    """Return some times, and the fraction of each species still inside if none comes back."""
    dim = system.dim
    pairs = [(population.motion, _leaving_factor(population)) for population in system.populations]
    rates = [motion.decay_rate(LOWEST_MODE[dim] * factor) for motion, factor in pairs]
    shortest = min(refill_time(system), 1 / max(rates) / (1 + system.at_most) ** 2)
    t = np.geomspace(1e-3 * shortest, 40 / min(rates), 200)
    return t, [motion.survival(partial(_still_inside, dim, factor), t) for motion, factor in pairs]


def log_clearing_guess(system: System) -> float:
    """Guess ln T if binding were at once, by Wilemski and Fixman's integral with a bath outside."""
    rarity = -system.log_empty_probability
    t, survival = _survivals(system)
    log_clear, log_occupied = system.log_start_chances
    first = np.array([count.mean() for count in system.counts_inside(at_start=True)]) @ survival
    # The wait for those of time 0 to thin out. It is all of T if the region is mostly clear.
    excess = max(math.sqrt(system.at_most + 1) - math.sqrt(first[0]), 0) ** 2
    surplus = first / first[0] * max(first[0] / (system.at_most + 1), 1)
    thinning = np.trapezoid(np.minimum(surplus, 1) * np.exp(-excess * (1 - first / first[0])), t)
    if system.at_most:
        thinning /= 1 + math.sqrt(system.at_most) * math.exp(log_clear)
    log_time = log_occupied + math.log(thinning)
    if round_for_comparison(rarity) > 0.1:
        recalled = np.exp(log_recall(system, survival, rarity) - rarity) - math.exp(-rarity)
        unbarred = (each.inside * min(each.contrast, 1) for each in system.populations)
        returning = sum(unbarred) / system.mean_inside
        waiting = float(np.trapezoid(recalled, t)) * (1 + (constants.GUESS.no_bath - 1) * returning)
        waiting /= (1 + system.at_most * min(rarity / 10, 1)) ** constants.GUESS.roughness
        log_time = max(log_time, rarity + math.log(waiting))
    return log_time


@lru_cache(maxsize=1 << 14)
def log_time_guess(system: System) -> float:
    """Guess ln T in L0²/D. It is within a factor of about 2 for the paper's model, and else 4."""
    if system.is_plain:
        return _papers_model(system)
    clearing = log_clearing_guess(system)
    binding = log_well_mixed_time(system)
    both = math.log(constants.GUESS.crossover) + (clearing + binding) / 2
    return float(np.logaddexp.reduce([clearing, binding, both]))


def bounded_time(log_time: float) -> float:
    """Return a time from its logarithm, kept within the range of a float."""
    return math.exp(min(max(log_time, -LOG_LONGEST), LOG_LONGEST))
