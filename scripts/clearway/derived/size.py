"""Particles that have a size and cannot overlap, measured as an equivalent system of points.

The wait is about κ / (D ρ² P(A)), where ρ = -d ln P(A)/dR is the pressure on the boundary. So the
equivalent system has the same P(A), which is in model/hard.py, and a diffusivity that gives it the
same D ρ² (Eq. M10). The error of that approximation is added to its measured time. See "Particles
with a size" in docs/extended-methods.md.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

from clearway.methods.distributions import Approximate
from clearway.methods.measurement import Measurement
from clearway.model import limits
from clearway.model.counts import Count, log_split
from clearway.model.geometry import BALL_VOLUME
from clearway.model.hard import MOST_COVERAGE
from clearway.model.system import System
from clearway.portable import round_for_comparison, significant
from clearway.theory import early
from clearway.theory.bounds import log_well_mixed_time
from clearway.tuning import constants

_STEP = 1e-3  # in ln R, for a slope
# Below this coverage the errors fall in proportion to it, so that points have none.
_FULL_ERROR_FROM = 0.05
_LOG_RAREST_CHECKED = math.log(0.01)  # of the probability that more than k > 0 are inside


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
    nearest = round(round_for_comparison(mean / population.probability))
    count = min(max(nearest, 10 * (k + 1)), limits.MAX_PARTICLES)

    # Find the fraction of the box that gives that count the hard particles' odds of being clear.
    start = math.log(mean / count) + population.species.barrier
    log_ratio = _root(lambda x: _log_odds(system, count, x) - target, start)
    fraction = 1 / (1 + math.exp(-log_ratio))
    box = significant((BALL_VOLUME[dim] / fraction) ** (1 / dim) / 2 * population.species.radius, 7)
    # Eq. M10. Both values are rounded, so that every machine names the equivalent system's shards
    # alike.
    speed = _slope_ratio(system, count, fraction) ** 2
    diffusivity = significant(population.species.diffusivity * speed, 4)
    species = replace(population.species, particles=count, diffusivity=diffusivity)
    return replace(points.with_species([species]), half_width=box)


def with_size(system: System, found: Measurement) -> Measurement:
    """Add the model's error to the time that was measured on a system's equivalent system."""
    log_one_site = found.log_mfpt + math.log(found.sites)
    # ln T falls by about 1 for each site that is clear at the start, which magnifies P(A)'s error.
    starting_clear = found.sites * early.probability_of_no_wait(system) if found.sites > 1 else 0.0
    of_probability = probability_error(system)
    error = math.hypot(_model_error(system, log_one_site), starting_clear * of_probability)
    # A staircase is level between its frames, so an error in time would not show there.
    errors = (0.0, error) if system.ending.period else (error, of_probability)
    return replace(
        found,
        relative_error=math.hypot(found.relative_error, error),
        model_error=error,
        measured_law=Approximate(found.distribution, *errors, "of stand-in points"),
    ).with_warning(_caveat(system, log_one_site))


def _coverage(system: System) -> float:
    """Return the fraction of space that is covered outside, or in a well if that is more."""
    return system.coverage * max(system.mean_inside / system.occupancy, 1)


def _fading(system: System) -> float:
    """Return the factor by which the errors are smaller at a low coverage."""
    return min(_coverage(system) / _FULL_ERROR_FROM, 1.0)


def probability_error(system: System) -> float:
    """Return the standard error of ln P(A), which comes from that of the work W."""
    return _fading(system) * constants.SIZE_ERROR.work * -system.log_empty_probability


def _clearing_fraction(system: System, log_time: float) -> float:
    """Return the fraction of a mean time that is not what a clock always takes, at best."""
    if not system.ending.has_clock or log_time == -math.inf:
        return 1.0
    return -math.expm1(min(log_well_mixed_time(system) - log_time, 0))


def _model_error(system: System, log_time: float) -> float:
    """Return the model's standard error of ln T, if the equivalent system's ln T is `log_time`."""
    fitted = constants.SIZE_ERROR
    usual = fitted.general if system.at_most or system.kinds[0].barrier else fitted.empty
    crowding = _coverage(system) / MOST_COVERAGE[system.dim]
    often = math.exp(system.log_empty_probability) * _clearing_fraction(system, log_time)
    error = usual * max(_fading(system), fitted.often_clear * crowding * often)
    return math.hypot(error, probability_error(system))


def _caveat(system: System, log_time: float) -> str:
    """Say why the model's error may itself be too small, or return "" if there is no reason."""
    is_seldom = system.at_most and system.log_chances[1] < _LOG_RAREST_CHECKED
    if is_seldom and _clearing_fraction(system, log_time) > 0.5:
        return "the region is so nearly always clear that the effect of a size is unchecked here"
    return ""


def log_box_effect(system: System) -> float:
    """Estimate how much the box would add to ln T. The equivalent system is for infinite space."""
    points = replace(system, size=0.0)
    endless = log_split([Count(system.mean_inside, 1.0, True)], system.at_most)[0]
    fixed = Count(points.particles, system.mean_inside / points.particles, False)
    ratio = system.hard_crowd.cavity_work / system.occupancy
    return (endless - log_split([fixed], system.at_most)[0]) * ratio * ratio
