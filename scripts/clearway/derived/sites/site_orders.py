"""How to measure one site so that the first of many is precise: by which method, and how long.

All of this is by formula, from a guess at the distribution. A poor guess costs time, and biases
nothing.
"""

import math
from functools import lru_cache, partial

import numpy as np

from clearway.arrays import Array
from clearway.derived.sites import first_of
from clearway.methods.budget import ROUGHEST
from clearway.methods.choice import choose_point, rare_points
from clearway.methods.distributions import Curve
from clearway.methods.method import DIRECT, RARE, SLOW, TRUNCATED
from clearway.methods.point import Order, Point, outlook_of, point_of
from clearway.methods.rare import transient
from clearway.methods.rare.method import is_rare
from clearway.model.system import System
from clearway.portable import octave_above, significant
from clearway.theory import early
from clearway.theory.memory import residence_time
from clearway.tuning.guess import LOG_LONGEST

# The horizon of truncated samples, over the time by which the guessed wait is nearly surely over.
# With less, a guess that is too short leaves much of the mean to extrapolation. More only costs.
_HORIZON_MARGIN = 3.0
_COSTLY = 60.0  # CPU seconds, from which it is worth the risk of having no such margin
_SHORTEST_HORIZON = 2.0**-50  # in L0²/D. Over less, a particle moves too little for a float.
# Trials describe a uniform start only once it is forgotten, after so many residence times.
_FORGOTTEN = 10.0
_RAMP_START_VARIANCE = 32.0  # since one trial in so many has the start that short waits come from
_STRATA_WASTE = 5.0  # stratified samples keep a fifth for the ordinary starts, which now matter
_CLOCK_FINER = 2.0  # The clock was planned for the mean, in which slow particles outweigh it.


def _exponential_mixture(times: Array, log_fractions: Array, log_means: Array) -> Array:
    """Return the probability by each time, for some kinds of start that each wait exponentially."""
    log_times = np.log(np.maximum(times, 1e-300))  # A camera's first frame is at 0.
    exponents = np.minimum(np.subtract.outer(log_times, log_means), LOG_LONGEST)
    fractions = np.exp(log_fractions - np.logaddexp.reduce(log_fractions))
    return np.asarray(-np.expm1(-np.exp(exponents)) @ fractions * (times > 0))


def _guessed_curve(system: System, times: Array) -> Curve:
    """Guess G from the first order at short times, and from exponential waits later."""
    outlook = outlook_of(system)
    times = system.ending.last_look(times)
    log_mean = outlook.log_time - early.log_probability_of_waiting(system)
    later = _exponential_mixture(times, np.zeros(1), np.array([log_mean]))
    held = filter(None, (*outlook.slow.partitions, outlook.slow.dwells))
    if partitions := [partition for partition in held if partition.fast]:
        # Whichever slow species holds the most starts up sets the probability.
        mixtures = [_exponential_mixture(times, p.log_starts, p.log_times) for p in partitions]
        later = np.min(mixtures, axis=0)
    probabilities = np.maximum(early.early_probabilities(system, times), later)
    probabilities[probabilities > 1 - 1e-12] = 1
    return Curve.without_samples(probabilities, np.zeros_like(times))


@lru_cache(maxsize=1 << 12)
def _guessed_integral(system: System, sites: float) -> first_of.Integral:
    log_mean = outlook_of(system).log_time
    if log_mean > first_of.LOG_EXPONENTIAL:
        return first_of.Integral(log_mean - math.log(sites), 0.0, 0.0, (math.inf, math.inf))
    log_latest = first_of.log_longest_wait(system, log_mean)
    guess = partial(_guessed_curve, system)
    return first_of.integrate(guess, sites, log_latest, system.ending.period)


def log_wait_guess(system: System, sites: float) -> float:
    """Guess ln of the mean time, in L0²/D, of the first of so many waits, given that none is 0."""
    return _guessed_integral(system, sites).log_time


def _settling(system: System) -> float:
    """Return how long a start that is not at equilibrium takes to be forgotten, in L0²/D."""
    if system.starts_at_equilibrium:
        return 0.0
    with_barriers = (each for each in system.populations if each.species.barrier)
    return max(map(residence_time, with_barriers))


def _start_error(system: System, sites: float) -> float:
    """Predict the relative error of the first of so many, if trials stand in for a uniform start.

    Such a start changes the pace of the wait by a factor that is known only roughly. One site's
    mean outlasts that doubt, but the first of many can end in the middle of it.
    """
    if system.starts_at_equilibrium:
        return 0.0
    first, last = np.minimum(_guessed_integral(system, sites).span, math.exp(LOG_LONGEST))
    times = np.geomspace(first, last, 8)
    clocks = [transient.equivalent_times(outlook_of(system), time) for time in times]
    return max(abs(faster - expected) / expected for expected, faster in clocks)


def _variance_of_dwells(point: Point, sites: float) -> float:
    """Predict the relative variance from trapped particles that hold up every one of the sites."""
    dwells = point.outlook.slow.long_dwells
    usual = 1 - sum(fraction for _, fraction in dwells)
    variance = 0.0
    for probability, fraction in dwells:
        # This is their fraction of the first wait. Its error is so many times that of their
        # probability.
        of_first = min(probability ** (sites - 1) * fraction / max(usual, probability), 1)
        variance += (sites * of_first) ** 2 / probability
    return variance


def _relative_variance(point: Point, sites: float) -> float:
    """Predict the squared relative error of the first of so many, times the number of samples."""
    system = point.system
    starting_clear = sites * math.exp(system.log_start_chances[0])
    if point.method == RARE:
        from_ramp_start = _RAMP_START_VARIANCE * min(starting_clear**2, 3 * starting_clear)
        return point.relative_variance + from_ramp_start
    if point.method == SLOW:
        return _STRATA_WASTE * min(sites, _STRATA_WASTE)
    # One sample in M is among the shortest. That gives M/2 if G grows as t, and 2 M if as √t.
    variance = sites * (0.5 + 1.5 * min(starting_clear, 1))
    variance += _variance_of_dwells(point, sites)
    return variance * (_STRATA_WASTE if point.outlook.slow.strata and not point.tuning else 1)


def truncated_point(system: System, sites: float, margin: float = _HORIZON_MARGIN) -> Point:
    """Return the point whose samples stop once the first of so many waits is surely over."""
    latest = _guessed_integral(system, sites).span[1] + _settling(system)
    horizon = min(max(margin * latest, _SHORTEST_HORIZON), math.exp(LOG_LONGEST))
    return point_of(system, TRUNCATED, horizon=2.0 ** octave_above(horizon))


def _by_shortened_samples(system: System, sites: float, precision: float) -> Point:
    """Return the point whose samples stop early, and if they are costly, as early as will do."""
    point = truncated_point(system, sites)
    if significant(point.seconds(_relative_variance(point, sites) / precision**2), 3) < _COSTLY:
        return point
    # The guessed span leaves out 0.1% of an exponential wait. This leaves a tenth of the precision.
    return truncated_point(system, sites, math.log(10 / precision) / math.log(1000))


def _by_trials(system: System, sites: float, precision: float, is_forced: bool) -> list[Point]:
    """List `rare`, or its surrogate for a slow species, if it suits the times that matter."""
    if is_forced:
        point = choose_point(system, precision, RARE.name)
    else:
        suitable = rare_points(system, precision)
        log_first = _guessed_integral(system, sites).log_time
        if not suitable or math.exp(min(log_first, LOG_LONGEST)) < _FORGOTTEN * _settling(system):
            return []
        point = suitable[0]
        if point.method == RARE and _start_error(system, sites) > precision:
            return []
    return [point.tuned(precision / _CLOCK_FINER) if point.method == SLOW else point]


def _by_short_trials(system: System, sites: float) -> list[Point]:
    """List trials that outlast the first of the waits. Up to their horizon they are exact."""
    outlook = outlook_of(system)
    if not (system.starts_at_equilibrium and is_rare(outlook)) or outlook.slow.strata:
        return []
    outlasting = truncated_point(system, sites).tuning["horizon"]
    if outlasting > outlook.time / 2:
        return []
    usual = point_of(system, RARE, ROUGHEST).tuning["horizon"]
    return [point_of(system, RARE, horizon=max(outlasting, usual))]


def _candidates(system: System, sites: float, precision: float, method: str) -> list[Point]:
    if early.log_probability_of_waiting(system) == -math.inf:  # every wait is 0
        return [point_of(system, DIRECT)]
    if method == RARE.name:
        return _by_trials(system, sites, precision, is_forced=True)
    if method not in ("auto", DIRECT.name):
        return [choose_point(system, precision, method)]
    points = [
        choose_point(system, precision, DIRECT.name),
        _by_shortened_samples(system, sites, precision),
    ]
    if method == "auto":
        points += _by_trials(system, sites, precision, is_forced=False)
        points += _by_short_trials(system, sites)
    return points


@lru_cache(maxsize=1 << 12)
def cheapest_order(system: System, sites: float, precision: float, method: str) -> Order:
    """Choose how to measure a system of points, for the first of so many to reach a precision."""
    is_known = (
        first_of.is_almost_surely_clear(system, sites)
        and early.log_probability_of_waiting(system) > -math.inf
        and first_of.early_integral(system, sites).error < precision
    )
    orders = []
    for point in _candidates(system, sites, precision, method):
        # If the distribution at short times gives the answer, the samples are only a formality.
        samples = 0.0 if is_known else _relative_variance(point, sites) / precision**2
        orders.append(Order(point, significant(max(samples, RARE.least_samples), 2)))
    return min(orders, key=lambda order: significant(order.seconds, 3))
