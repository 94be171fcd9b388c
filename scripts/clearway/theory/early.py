"""The first moments of the wait, which are known without sampling.

So soon, a region that is not clear can become so only if it holds k + 1 particles and one of them
leaves. With a binding rate, only a region that is clear already can fire. See (M12) in
docs/extended-methods.md.
"""

import math
from functools import lru_cache

import numpy as np

from clearway.arrays import Array
from clearway.model.counts import Total
from clearway.model.system import System

_ZETA_OF_A_HALF = -1.4603545  # Riemann's


def log_probability_of_waiting(system: System) -> float:
    """Return ln of the probability that the wait is not 0. Binding always takes some time."""
    return system.log_start_chances[1] if system.ending.can_be_at_the_start else 0.0


def probability_of_no_wait(system: System) -> float:
    """Return the probability that the wait is 0, because the region is clear at the start."""
    return system.ending.probability_of_no_wait(system.log_start_chances[0])


@lru_cache(maxsize=256)
def _last_one_weights(system: System) -> list[float]:
    """Return each species' mean number of particles whose leaving would clear the region."""
    counts = system.counts_inside(at_start=True)
    weights = []
    for index, own in enumerate(counts):
        rest = own if own.is_poisson else own._replace(particles=own.particles - 1)
        others = [*counts[:index], rest, *counts[index + 1 :]]
        log_probability = Total(others, system.at_most, system.at_most).log_probability
        weights.append(own.mean() * math.exp(log_probability - log_probability_of_waiting(system)))
    return weights


def _seen_fraction(frames: Array) -> Array:
    """Return the fraction of a flat boundary's crossers that some of so many frames see outside.

    By Spitzer's identity it is Σ 1/√j over 2√n, for n frames. This is within 0.2% of that.
    """
    n = np.maximum(frames, 1)
    return np.asarray((np.sqrt(n + 0.5) + _ZETA_OF_A_HALF / 2 + 0.005 / n) / np.sqrt(n))


def early_probabilities(system: System, times: Array) -> Array:
    """Return the probability by each time, to first order, given that the wait is not 0."""
    ending = system.ending
    if not ending.can_be_at_the_start:
        clear = math.exp(system.log_start_chances[0])
        return np.asarray(clear * np.minimum(ending.tick_rate * times, 1))
    times = ending.last_look(times)
    frames = ending.tick_rate * times
    probabilities = np.zeros(np.shape(times))
    for population, weight in zip(system.populations, _last_one_weights(system), strict=True):
        left = population.motion.early_leaving(system.dim, times)
        if ending.period:
            unbound = population.motion.off_rate * times
            left = unbound + (left - unbound) * _seen_fraction(frames)
        probabilities += weight * np.minimum(left, 1)
    if ending.period:  # No frame is likelier to be clear than the first is, or than equilibrium.
        log_clear = max(system.log_start_chances[0], system.log_empty_probability)
        each = math.exp(min(log_clear - log_probability_of_waiting(system), 0))
        probabilities = np.minimum(probabilities, each * frames)
    return np.minimum(probabilities, 1)


def early_relative_errors(system: System, times: Array) -> Array:
    """Return the size of the next order, over the first: the other events by each time."""
    ending = system.ending
    events = np.zeros(np.shape(times))
    if ending.period:  # Spitzer's identity is for steps that are alike, which trapping spoils.
        events += (0.3 if system.has_trapping else 0.002) / np.sqrt(1 + times / ending.period)
    elif ending.has_clock:
        events += ending.tick_rate * times
        if system.starts_at_equilibrium:
            return events  # the probability of being clear stays as it is, whatever they do
    for population, count in zip(
        system.populations, system.counts_inside(at_start=True), strict=True
    ):
        # The one that leaves feels the boundary's curvature and the wall. The others can cross too.
        nearby = 1 + count.mean() + population.count * population.fraction
        events += nearby * population.motion.early_leaving(system.dim, times)
        events += population.motion.spread(times) / (population.box - 1)
    return events
