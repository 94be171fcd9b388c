"""The wait for the first of M independent sites, from the distribution of one. See (M11).

If S(t) is the probability that one site is still waiting, the first of M has the mean ∫ S(t)^M dt.
S(0) is exact, so only G(t) = 1 - S(t)/S(0) is measured. The power is taken in logarithms, since G
can be 1e-13 at the times that matter.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from clearway.arrays import Array
from clearway.formatting import join_warnings
from clearway.methods.distributions import UNSEEN, Curve, Distribution
from clearway.methods.measurement import Measurement
from clearway.methods.method import TooFewError
from clearway.methods.point import outlook_of
from clearway.model.system import System
from clearway.theory import early
from clearway.theory.memory import longest_residence
from clearway.tuning.guess import LOG_LONGEST

# Past this probability that some site is clear at the start, the mean time is of no practical use.
ALMOST_SURELY = 0.999
# Past this ln T the wait is exponential to any precision, and its times would soon overflow.
LOG_EXPONENTIAL = LOG_LONGEST - 100

_LOG_EARLIEST = -200.0  # ln t, in L0²/D. The fastest rates with the most sites come to about -120.
_COARSE_STEP, _FINE_STEP = 2.0, 1 / 16  # in ln t. Halving the second moves a mean by under 1e-4.
_FRAME_STEP = 1 / 48  # in ln t, at which straight lines between frames are as good as that
_LOG_NEGLIGIBLE = -18.0  # of the integrand, against its peak
_MEAN_TIMES = 60  # after so many, an exponential wait has ended
_MOST_DOUBT = 10  # the relative error of G at first order, past which it says nothing anyway
_SAFETY = 10  # the factor by which a guessed time may be too short
_LARGEST_LINEAR_ERROR = 0.3  # past this, an error that is carried to first order is unreliable


class Integral(NamedTuple):
    """The mean of the first of M waits, given that none of them is 0."""

    log_time: float  # in L0²/D
    sampling_error: float  # relative
    fixed_error: float  # relative; more samples would not lower it
    span: tuple[float, float]  # the times between which nearly all of it builds up

    @property
    def error(self) -> float:
        """The relative error of the mean, from sampling and from all else together."""
        return math.hypot(self.sampling_error, self.fixed_error)


def log_longest_wait(system: System, log_mean: float) -> float:
    """Return ln of a time by which one site's wait is surely over, given ln of its mean."""
    logs = [log_mean - early.log_probability_of_waiting(system)]
    logs += [math.log(longest_residence(population)) for population in system.populations]
    logs += [float(partition.log_times.max()) for partition in outlook_of(system).slow.partitions]
    return min(max(logs) + math.log(_MEAN_TIMES * _SAFETY), LOG_LONGEST)


def _log_survivals(probabilities: Array) -> Array:
    with np.errstate(divide="ignore"):
        return np.asarray(np.log1p(-np.clip(probabilities, 0, 1)))


def _probability_of(log_survival: float) -> float:
    """Return the probability that a wait has ended, from ln of the probability that it has not."""
    return 0.0 - math.expm1(log_survival)  # and never -0.0


def _frame_nodes(log_times: Array, interval: float) -> tuple[Array, Array]:
    """Return some frames' times over a range of ln t, and the time that each stands for in a sum.

    The first frames are all there. Later ones are even in ln t, with straight lines between them.
    """
    finer = np.arange(math.log(interval), max(log_times[-1], math.log(2 * interval)), _FRAME_STEP)
    frames = np.unique(np.append(0, np.rint(np.exp(finer - math.log(interval)))))
    gaps = np.diff(frames, prepend=-1, append=frames[-1] + 1)
    return interval * frames, interval * (gaps[1:] + gaps[:-1]) / 2


def integrate(
    curve_at: Callable[[Array], Curve], sites: float, log_latest: float, interval: float = 0.0
) -> Integral:
    """Integrate (1 - G)^M in ln t, up to exp(`log_latest`). `curve_at` gives G at some times.

    With a frame `interval`, G is a staircase, and the integral is a sum over the frames.
    """
    coarse = np.arange(_LOG_EARLIEST, log_latest + _COARSE_STEP, _COARSE_STEP)
    heights = coarse + sites * _log_survivals(curve_at(np.exp(coarse)).probabilities)
    kept = coarse[heights > heights.max() + _LOG_NEGLIGIBLE]
    log_times = np.arange(kept[0] - _COARSE_STEP, kept[-1] + _COARSE_STEP, _FINE_STEP)
    times = np.exp(log_times)
    log_widths = log_times  # of the time that each node stands for, in steps
    if interval:
        times, widths = _frame_nodes(log_times, interval)
        log_widths = np.log(widths / _FINE_STEP)

    curve = curve_at(times)
    log_survivals = _log_survivals(curve.probabilities)
    heights = log_widths + sites * log_survivals
    log_time = float(np.logaddexp.reduce(heights)) + math.log(_FINE_STEP)
    fractions = np.exp(heights - log_time) * _FINE_STEP
    # How much ln T falls for each unit that G rises, at each time.
    weights = sites * fractions / np.maximum(np.exp(log_survivals), 1e-300) * (times > 0)
    first, last = times[np.searchsorted(np.cumsum(fractions), [0.005, 0.999])] + interval
    sampling_error = curve.sampling_error(weights)
    if interval:  # If every sample ends at one frame, a few that end later may have been missed.
        sampling_error = math.hypot(sampling_error, min(UNSEEN * curve.grain, 1) ** sites)
    return Integral(log_time, sampling_error, curve.fixed_error(weights), (first, last))


@dataclass(frozen=True, eq=False)
class EarlyDistribution(Distribution):
    """One site's distribution to first order in time. It needs no samples."""

    system: System
    counted = "exact law at short times"

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the probability by a time, and the size of the next order."""
        at_start = early.probability_of_no_wait(self.system)
        curve = self.curve(np.array([time]), at_start)
        probability = at_start + (1 - at_start) * float(curve.probabilities[0])
        return probability, curve.fixed_error(np.array([1 - at_start]))

    def curve(self, times: Array, at_start: float) -> Curve:
        """Return G at some times. Its error is all from the orders that are left out."""
        probabilities = early.early_probabilities(self.system, times)
        doubts = np.minimum(early.early_relative_errors(self.system, times), _MOST_DOUBT)
        return Curve.without_samples(probabilities, probabilities * doubts)


@dataclass(frozen=True, eq=False)
class FirstOf(Distribution):
    """The distribution of the first of some independent sites."""

    site: Distribution
    system: System  # of one site
    sites: float
    log_waiting: float  # ln of the probability that no site has fired at time 0
    drawn: str  # what was drawn for one site
    span: tuple[float, ...] = ()  # the times at which waits that are not 0 end

    @property
    def counted(self) -> str:  # type: ignore[override]
        """What was drawn, such as "trials of one site"."""
        return self._of_one_site(self.drawn)

    def source(self, time: float) -> str:
        return self._of_one_site(self.site.source(time))

    def _of_one_site(self, text: str) -> str:
        return text if self.sites == 1 else f"{text} of one site"

    def survival(self, time: float) -> float:
        """Return the probability that no site has fired by a time."""
        if time <= 0 or self.log_waiting == -math.inf:
            return math.exp(self.log_waiting)
        curve = self.site.curve(np.array([time]), early.probability_of_no_wait(self.system))
        return math.exp(self.log_waiting + self.sites * _log_survivals(curve.probabilities)[0])

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the probability that some site has fired by a time, and its standard error."""
        log_waiting = self.log_waiting
        if time <= 0 or log_waiting == -math.inf:
            return _probability_of(log_waiting), 0.0
        curve = self.site.curve(np.array([time]), early.probability_of_no_wait(self.system))
        log_survival = float(_log_survivals(curve.probabilities)[0])
        weight = np.ones(1)
        error = math.hypot(curve.sampling_error(weight), curve.fixed_error(weight))
        # The slope is taken an error away, so that a noisy G of 1 does not claim to be exact.
        log_longer = float(_log_survivals(curve.probabilities - error / 2)[0])
        slope = self.sites * math.exp(log_waiting + max(self.sites - 1, 1e-9) * log_longer)
        return _probability_of(log_waiting + self.sites * log_survival), min(slope * error, 0.5)


def early_integral(system: System, sites: float) -> Integral:
    """Integrate the short-time distribution. Its error is small only if many sites start clear."""
    distribution = EarlyDistribution(system)
    log_latest = log_longest_wait(system, -math.log(system.ending.tick_rate or 1))
    period = system.ending.period
    integral = integrate(lambda times: distribution.curve(times, 0.0), sites, log_latest, period)
    if not period:
        return integral

    # A frame can come too late for the first order, and then the error is far from linear in G.
    def lowest(times: Array) -> Curve:
        curve = distribution.curve(times, 0.0)
        doubt = np.minimum(early.early_relative_errors(system, times), _MOST_DOUBT)
        return curve._replace(probabilities=curve.probabilities / (1 + doubt))

    longest = integrate(lowest, sites, log_latest, period)
    return integral._replace(fixed_error=max(integral.error, longest.log_time - integral.log_time))


def is_almost_surely_clear(system: System, sites: float) -> bool:
    """Whether some site is almost surely clear at the start, whether or not it then binds."""
    return sites * system.log_start_chances[1] < math.log(1 - ALMOST_SURELY)


def _with_unseen_end(
    integral: Integral, distribution: Distribution, sites: float, log_latest: float
) -> Integral:
    """Widen the error by what the waits past the horizon would add, if they were the slowest."""
    ended = distribution.curve(np.array([distribution.known_until]), 0.0).probabilities
    log_slowest = log_latest - math.log(_MEAN_TIMES * sites)
    log_fraction = sites * float(_log_survivals(ended)[0]) + log_slowest - integral.log_time
    unseen = math.exp(min(log_fraction, 1.0))
    return integral._replace(fixed_error=math.hypot(integral.fixed_error, unseen))


def measured_integral(found: Measurement, sites: float, log_guess: float) -> Integral:
    """Integrate a measured distribution. `log_guess` is a guess at ln T for one site."""
    system = found.system
    distribution = found.distribution
    log_mean = log_guess if math.isnan(found.log_mfpt) else max(found.log_mfpt, log_guess)
    if found.log_mfpt > LOG_EXPONENTIAL:
        sampling = math.sqrt(max(found.relative_error**2 - found.fixed_error**2, 0))
        span = math.inf, math.inf
        return Integral(found.log_mfpt - math.log(sites), sampling, found.fixed_error, span)
    at_start = early.probability_of_no_wait(system)
    log_latest = log_longest_wait(system, log_mean)
    period = system.ending.period
    measured = integrate(lambda t: distribution.curve(t, at_start), sites, log_latest, period)
    if distribution.known_until < math.inf:
        return _with_unseen_end(measured, distribution, sites, log_latest)
    return measured


def _best_integral(
    found: Measurement, sites: float, log_guess: float
) -> tuple[Integral, Distribution]:
    """Integrate the measured distribution, or the short-time one if that is more precise."""
    system = found.system
    measured = measured_integral(found, sites, log_guess)
    if is_almost_surely_clear(system, sites):
        exact = early_integral(system, sites)
        if exact.error < measured.error or measured.error > 1:
            return exact, EarlyDistribution(system)
    return measured, found.distribution


def first_of(found: Measurement, sites: float, log_waiting: float, log_guess: float) -> Measurement:
    """Turn the measurement of one site into that of the first of so many.

    `log_waiting` is ln of the probability that the wait is not 0. `log_guess` is a guess at ln T
    for one site, since samples that were cut off do not give it.
    """
    system = found.system
    found = replace(found, sites=sites, clear_at_start=_probability_of(log_waiting))
    if log_waiting == -math.inf:
        return found
    integral, distribution = _best_integral(found, sites, log_guess)
    # A warning about one site's mean does not touch the times before the horizon, which are exact.
    is_before_horizon = system.starts_at_equilibrium and integral.span[1] < (found.horizon or 0)
    is_early = isinstance(distribution, EarlyDistribution)
    is_exact = is_early or (is_before_horizon and not found.clock_error)
    warning = "" if is_exact else found.warning
    if integral.error > _LARGEST_LINEAR_ERROR:
        if integral.sampling_error > 1 and not is_almost_surely_clear(system, sites):
            raise TooFewError(
                f"{found.samples:,} {found.counted} are too few for the first of {sites:,.0f} "
                "sites: use more, or give a precision and the method auto"
            )
        rough = "the shortest waits are known only roughly, so the mean may be far off"
        warning = join_warnings([warning, rough])
    one_site = None
    if not math.isnan(found.log_mfpt):  # as it is for samples that were cut off
        one_site = replace(found, sites=1, clear_at_start=None)
    return replace(
        found,
        log_mfpt=log_waiting + integral.log_time,
        relative_error=integral.error,
        warning=warning,
        tail_correction=0.0,
        tail_error=integral.fixed_error,
        clock_error=0.0,
        hold_up=None,
        one_site=one_site,
        measured_law=FirstOf(
            distribution, system, sites, log_waiting, found.counted, integral.span
        ),
    )
