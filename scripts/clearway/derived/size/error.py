"""The error of taking the equivalent system's time for the true one."""

import math
from dataclasses import replace

from clearway.methods.distributions import Approximate
from clearway.methods.measurement import Measurement
from clearway.model.counts import Count, log_split
from clearway.model.hard import MOST_COVERAGE
from clearway.model.system import System
from clearway.theory import early
from clearway.theory.bounds import log_well_mixed_time
from clearway.tuning import constants

# Below this coverage the errors fall in proportion to it, so that points have none.
_FULL_ERROR_FROM = 0.05
_LOG_RAREST_CHECKED = math.log(0.01)  # of the probability that more than k > 0 are inside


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
