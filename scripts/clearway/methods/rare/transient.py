"""What a uniform start adds to a rare wait.

Trials describe the wait from equilibrium. If the barrier is raised only at time 0, there are at
first more particles inside than at equilibrium, and clearing is slower until they have left. Their
mean number is known exactly, so to first order the clock of the wait just runs slow for a while.

A well starts emptier, and the clock runs fast. First order then understates it, because the well
has not yet drawn down the particles round it. The error spans all that this could add.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from clearway.arrays import Array
from clearway.methods.distributions import Curve, Transformed
from clearway.methods.rare.tail import Correction, boundary_power, memory_table
from clearway.model.system import System
from clearway.theory.early import probability_of_no_wait
from clearway.tuning import constants
from clearway.tuning.outlook import Outlook

_LOG_FASTEST = 300.0


@lru_cache(maxsize=64)
def _log_speed(outlook: Outlook, *, fastest: bool = False) -> Array:
    """Return ln of the rate of clearing over that at equilibrium, at the times of `memory_table`.

    At the `fastest`, a region with fewer inside is no slower to lose its last ones.
    """
    system = outlook.system
    means = []  # each species' mean number inside, whose surplus decays as its autocorrelation
    for population, survival in zip(system.populations, memory_table(system)[1], strict=True):
        surplus = population.count * population.fraction - population.inside
        means.append(population.inside + surplus * survival)
    inside = np.array(means)
    log_ratio = np.log(inside.sum(axis=0) / system.mean_inside)
    leaving = boundary_power(outlook)[0] * (np.maximum(log_ratio, 0) if fastest else log_ratio)
    # A Poisson count is at most k with a probability of about exp(-mean) mean^k. Fixed counts are
    # rarer.
    empty = np.zeros_like(log_ratio)
    for population, mean in zip(system.populations, inside, strict=True):
        if population.is_poisson:
            empty += mean - population.inside
        else:
            ratio = (1 - population.probability) / (1 - mean / population.count)
            empty += population.count * np.log(ratio)
    return np.asarray(np.minimum(system.at_most * log_ratio + leaving - empty, _LOG_FASTEST))


def _change(system: System, log_speed: Array, log_time: float) -> float:
    """Return the relative change in an exponential wait's mean, if its clock runs at this speed."""
    t = memory_table(system)[0]
    rate = math.exp(-max(log_time, -_LOG_FASTEST))
    lost = _integral(-np.expm1(log_speed), t) * rate
    change = np.trapezoid(np.exp(np.minimum(lost - rate * t, 0)) - np.exp(-rate * t), t) * rate
    size = float(change + math.exp(min(lost[-1] - rate * t[-1], 0)) - math.exp(-rate * t[-1]))
    return max(size, -0.99)


def delay(outlook: Outlook, log_time: float) -> Correction:
    """Return the relative change that a uniform start makes to a mean time of exp(`log_time`)."""
    flat = outlook.ungraded
    system = flat.system
    size = _change(system, _log_speed(flat), log_time)
    unknown = 0.0
    if any(species.barrier < 0 for species in system.kinds):
        least = _change(system, _log_speed(flat, fastest=True), log_time)
        at_once = math.exp(system.log_start_chances[0]) - math.exp(system.log_empty_probability)
        unknown = size - least
        if system.ending.can_be_at_the_start:
            unknown += max(at_once, 0)
    if period := system.ending.period:  # A camera sees the start in whole frames.
        unknown += period * math.exp(-max(log_time, -_LOG_FASTEST))
    return Correction(size, math.hypot(constants.TAIL_ERROR.transient * size, unknown) / (1 + size))


def _integral(values: Array, t: Array) -> Array:
    """Integrate some values from time 0 up to each time t, by the trapezoid rule."""
    return np.cumsum(np.append(values[0] * t[0], np.diff(t) * (values[1:] + values[:-1]) / 2))


def equivalent_times(outlook: Outlook, time: float) -> tuple[float, float]:
    """Return the time from equilibrium that gives the same probability, and one an error longer."""
    flat = outlook.ungraded
    t = memory_table(flat.system)[0]

    period = flat.system.ending.period

    def elapsed(log_speed: Array, start: float) -> float:
        clock = _integral(np.exp(np.minimum(log_speed, _LOG_FASTEST)), t)
        ends = np.array([start, start + time])
        first, last = np.interp(ends, [0, *t], [0, *clock]) + np.maximum(ends - t[-1], 0)
        return float(last - first)

    expected = _log_speed(flat)
    faster = _log_speed(flat, fastest=True) + constants.TAIL_ERROR.transient * np.abs(expected)
    # A sum over the frames after the first lies between the integrals from 0 and from one interval.
    return elapsed(expected, period / 2), max(elapsed(faster, start) for start in {0.0, period})


@dataclass(frozen=True, eq=False)
class FromUniformStart(Transformed):
    """The distribution from a uniform start, given that from equilibrium."""

    outlook: Outlook

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the probability by a time. Only what is gained after time 0 carries over."""
        at_once = probability_of_no_wait(self.outlook.system)
        no_wait = self.original.chance_within(0.0)[0]
        equivalent, longer = equivalent_times(self.outlook, time)
        probability, error = self.original.chance_within(equivalent)
        other, _ = self.original.chance_within(longer)
        gained = max(probability - no_wait, 0) / (1 - no_wait)
        return at_once + (1 - at_once) * gained, math.hypot(error, other - probability)

    def curve(self, times: Array, at_start: float) -> Curve:
        """Return G. The start changes the pace of the wait, by a factor that has an error."""
        clocks = np.array([equivalent_times(self.outlook, time) for time in times]).T
        curve, faster = (self.original.curve(clock, at_start) for clock in clocks)
        doubt = np.abs(faster.probabilities - curve.probabilities)
        return curve._replace(
            fixed_error=lambda weights: math.hypot(curve.fixed_error(weights), weights @ doubt)
        )
