"""The wait until the region has stayed empty for a time δ, from an equivalent system with binding.

That system has larger regions, which are empty as often as the true one is empty throughout δ. Its
binding rate ends the wait about as often as the first of a bunch of such openings begins (Eq. M16).

The wait is δ more than the time X at which the first opening that lasts so long begins. X is 0 with
the probability Q. No two such openings begin within δ of each other, so up to δ the distribution
of X is exact, and after that it has exact bounds. Between those it is the equivalent system's. See
"A region that must stay clear" in docs/extended-methods.md.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from clearway.arrays import Array
from clearway.derived.sites.first_of import FirstOf, measured_integral
from clearway.methods.distributions import Approximate, Curve, Transformed
from clearway.methods.measurement import Measurement
from clearway.model.counts import log_complement
from clearway.model.ending import SAME_TIME
from clearway.model.system import System
from clearway.portable import power, significant
from clearway.theory.sausage import Openings, openings_of, swept
from clearway.tuning import constants
from clearway.tuning.guess import log_time_guess

_LOG_NEGLIGIBLE = math.log(1e-9)  # of the wait, below which it is just δ
_SPARSE = 0.5  # the occupancy below which single particles decide the wait, and the error is larger


def binding_rate_for(system: System) -> float:
    """Return the equivalent system's binding rate λ, in D/L0²."""
    fitted = constants.LASTING
    y = openings_of(system).frequency
    return (y + fitted.least + fitted.rise * y / (y + fitted.half_risen)) / system.clear_for


@lru_cache(maxsize=1 << 12)
def binding_equivalent(system: System) -> System:
    """Return the system that is simulated in place of one. Without `clear_for` it needs none."""
    if not system.clear_for:
        return system
    # The values are rounded, so that a time that is given in other units names the same shards.
    grown = []
    for population in system.populations:
        factor = power(swept(population, system.clear_for).volume, 1 / system.dim)
        radius = significant(population.species.radius * factor, 8)
        grown.append(replace(population.species, radius=radius))
    rate = significant(binding_rate_for(system), 4)
    return replace(system.at_first_clearing.with_species(grown), binding_rate=rate)


def log_no_opening(openings: Openings) -> float:
    """Return ln(1 - Q), the log probability that no opening is under way at time 0."""
    return log_complement(openings.log_probability)


def most_begun(openings: Openings, times: Array) -> Array:
    """Return the mean number of openings begun by each time, given that none was under way at 0."""
    log_rate = openings.log_probability + math.log(openings.frequency / openings.duration)
    with np.errstate(divide="ignore"):
        log_count = log_rate - log_no_opening(openings) + np.log(times)
        return np.asarray(np.exp(np.minimum(log_count, 0)))


@dataclass(frozen=True, eq=False)
class FirstOpening(Transformed):
    """The distribution of X, given that of the equivalent system's wait."""

    openings: Openings

    @property
    def known_until(self) -> float:  # type: ignore[override]
        """The time up to which X is known, whether exactly or from samples."""
        duration = self.openings.duration
        return max(self.original.known_until - duration, duration)

    def source(self, time: float) -> str:
        """Say whether the probability by a time is exact, or else what it rests on."""
        is_exact = time <= self.openings.duration
        return "exact law at short times" if is_exact else self.original.source(time)

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the probability that an opening has begun by a time, and its standard error."""
        at_start = math.exp(self.openings.log_probability)
        curve = self.curve(np.array([time]), at_start)
        weight = np.array([1 - at_start])
        error = math.hypot(curve.sampling_error(weight), curve.fixed_error(weight))
        return at_start + (1 - at_start) * float(curve.probabilities[0]), error

    def curve(self, times: Array, at_start: float) -> Curve:
        """Return G, by Eq. M17. Where a bound holds it, the samples add no error."""
        duration = self.openings.duration
        none = math.exp(log_no_opening(self.openings))
        measured = self.original.curve(times + duration, 0.0)
        own = (measured.probabilities - math.exp(self.openings.log_probability)) / none
        lowest = most_begun(self.openings, np.minimum(times, duration))
        highest = most_begun(self.openings, times)
        slopes = ((lowest < own) & (own < highest)) / none
        return Curve(
            np.clip(own, lowest, highest),
            lambda weights: measured.sampling_error(weights * slopes),
            lambda weights: measured.fixed_error(weights * slopes),
        )


@dataclass(frozen=True, eq=False)
class Delayed(Transformed):
    """The distribution of a wait that is longer than another by a fixed time."""

    delay: float

    @property
    def span(self) -> tuple[float, ...]:  # type: ignore[override]
        return self.delay, self.delay + self.original.span[1]

    def source(self, time: float) -> str:
        return self.original.source(time - self.delay)

    def chance_within(self, time: float) -> tuple[float, float]:
        if time < self.delay * (1 - SAME_TIME):
            return 0.0, 0.0
        return self.original.chance_within(max(time - self.delay, 0.0))


def error_of_model(system: System) -> float:
    """Return the standard error of ln X, which is larger where few particles are inside."""
    fitted = constants.LASTING_ERROR
    return fitted.sparse if system.occupancy < _SPARSE else fitted.usual


def log_share_past_exact(system: System, log_one_site: float) -> float:
    """Guess ln of the fraction of the mean that the equivalent system decides, or more.

    `log_one_site` is a guess at ln T for one site.
    """
    openings = openings_of(system)
    begun = min(float(most_begun(openings, np.array(openings.duration))), 1 - 1e-16)
    log_waiting = system.sites * (log_no_opening(openings) + math.log1p(-begun))
    return min(log_waiting + max(log_one_site - math.log(system.clear_for), 0), 0)


def lasting_wait(system: System, found: Measurement) -> Measurement:
    """Turn the measurement of the equivalent system into the wait for the first of the sites."""
    openings = openings_of(system)
    duration = system.clear_for
    first = FirstOpening(found.distribution, openings)
    opened = replace(found, measured_law=first)
    integral = measured_integral(opened, system.sites, log_time_guess(found.system))
    log_waiting = system.sites * log_no_opening(openings)
    log_begins = log_waiting + integral.log_time
    log_time = float(np.logaddexp(math.log(duration), log_begins))
    # δ itself has no error, so the errors of X count by its share of the wait.
    share = math.exp(log_begins - log_time) if log_begins - log_time > _LOG_NEGLIGIBLE else 0.0
    error = error_of_model(system)
    any_site = FirstOf(first, found.system, system.sites, log_waiting, found.counted, integral.span)
    has_one_site = system.sites > 1 and not math.isnan(found.log_mfpt)
    return replace(
        found,
        log_mfpt=log_time,
        relative_error=share * math.hypot(integral.error, error),
        model_error=share * error,
        tail_correction=0.0,
        tail_error=share * integral.fixed_error,
        clock_error=0.0,
        hold_up=None,
        sites=system.sites,
        clear_at_start=0.0,
        one_site=replace(lasting_wait(system.one_site, found), system=system.one_site)
        if has_one_site
        else None,
        measured_law=Approximate(
            Delayed(any_site, duration), error, error, "of an equivalent system", 2 * duration
        ),
    )
