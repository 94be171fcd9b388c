"""The slow tail: what the memory of an empty region adds to the wait, past a trial's horizon.

A region that was empty is more likely to be empty again a time t later, by a factor 1 + c(t), until
the hole in the density has diffused away. Clearings therefore come in bunches, and the first one
comes later. docs/methods.md derives the effect to first order in c.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from clearway.arrays import Array
from clearway.methods.rare.starts import reach_of
from clearway.model.counts import Total
from clearway.model.reduced import flattened
from clearway.model.species import Population
from clearway.model.specification import PAPERS_FEATURES
from clearway.model.system import System
from clearway.portable import octave_above, octave_below
from clearway.theory.memory import log_recall, recalled_fraction, staying, staying_if_bound
from clearway.tuning import constants
from clearway.tuning.guess import DEPTH, refill_time, turnover_fraction
from clearway.tuning.outlook import Outlook

_STEPS = 16  # to an octave of time
_LOG_LARGEST = 300.0
# With a camera the integral stands for a sum over frames. For c ∝ t^(-3/2) it is 8% too large if it
# begins half an interval in. This allows for steeper ones, and falls as the frames get many.
_SUM_ERROR = 0.25


class Correction(NamedTuple):
    """A relative change, and its standard error."""

    size: float
    error: float


def boundary_power(outlook: Outlook) -> tuple[float, float]:
    """Return b of Eq. M6, the power of the boundary's density in the clearing rate, and its error.

    Clearing needs an empty region, and then particles at its boundary, which a hole also depletes.
    Turnover needs one particle where diffusion needs two, and slow binding needs none.
    """
    system = outlook.system
    fitted = constants.TAIL
    errors = constants.TAIL_ERROR
    power = fitted.boundary_power * (1 - turnover_fraction(system) / 2)
    # Those in a well must also find their way out of it, which a fuller well makes easier.
    wells = (
        population.inside * max(math.tanh(-population.species.barrier / 2), 0)
        for population in system.populations
    )
    well = sum(wells) / system.mean_inside
    clearing = 1 - outlook.binding_fraction
    error = errors.power_any + (errors.power_clearing + errors.power_well * well) * clearing
    is_as_fitted = system.features <= PAPERS_FEATURES
    return power * (1 + fitted.well * well) * clearing, errors.power if is_as_fitted else error


@lru_cache(maxsize=64)
def _rarity(outlook: Outlook) -> float:
    """Return the part of -ln P(A) that responds to a hole.

    Clearing happens from a count of exactly k, whose probability has a factor that depends on k
    alone.
    """
    system = outlook.system
    k = system.at_most
    whole = max(-system.log_empty_probability, 1e-300)
    if not 0 < k < system.mean_inside:
        return whole
    factor = k * math.log(k) - k - math.lgamma(k + 1)
    exponent = max(factor - Total(system.counts_inside(), k, k).log_probability, 1e-300)
    return exponent + outlook.binding_fraction * (whole - exponent)


def settling_time(system: System) -> float:
    """Return t₁, the time of one clearing in L0²/D.

    It is 1/ρ², or longer if the walls are close.
    """
    system = flattened(system)
    walls = 1 + 4 * system.dim**2 / min(population.box for population in system.populations) ** 4
    # With k > 0 the count must drift clear of its own noise, which takes longer.
    level = min(system.at_most / system.mean_inside, 1)
    slower = max((1 - math.sqrt(level)) ** 2, 1 / (1 + system.mean_inside))
    slower = min((1 + math.sqrt(level)) ** 2 / slower, 1 + system.mean_inside)
    refill = min(refill_time(system) * slower, 4 * _slowest_leaving(system))
    return walls * refill / DEPTH**2


def _slowest_leaving(system: System) -> float:
    return 1 / min(population.motion.decay_rate(1) for population in system.populations)


def _mixing_time(population: Population) -> float:
    """Return when a species has forgotten its start. Its slowest mode is exp(-4π²) by then."""
    motion = population.motion
    if motion.unbinds:
        return 40 * motion.lifetime
    return motion.time_to_forget(4 * population.box**2 * max(population.contrast, 1))


@lru_cache(maxsize=64)
def memory_table(system: System) -> tuple[Array, list[Array]]:
    """Return times that include each power of 2 at which c matters, and each species' C at them."""
    last = octave_above(max(map(_mixing_time, system.populations)))
    first = min(octave_below(settling_time(system)), last) - 10
    t = 2.0 ** (np.arange(_STEPS * first, _STEPS * last + 1) / _STEPS)
    return t, [staying(population, t) for population in system.populations]


@lru_cache(maxsize=64)
def _log_return(outlook: Outlook) -> Array:
    """Return ln(1 + c) by Eq. M6, at the times of `memory_table`."""
    system = outlook.system
    t, survival = memory_table(system)
    time = refill_time(system)
    # The hole that counts is in the species that would do the clearing.
    weights = [
        population.boundary_density * population.motion.spread(np.array([time]))[0] / DEPTH
        + population.turnover * time
        for population in system.populations
    ]
    # Within a species likewise: particles that have stayed trapped would do none of it.
    holes = [
        staying_if_bound(population, t, by_crossing=True) if population.motion.switches else own
        for population, own in zip(system.populations, survival, strict=True)
    ]
    hole = recalled_fraction(system, np.average(holes, axis=0, weights=weights))
    rarity = _rarity(outlook)
    power = min(boundary_power(outlook)[0], rarity)
    depletion = power * (2 - power / rarity) * hole * (1 - constants.TAIL.saturation * hole)
    return np.asarray(log_recall(system, survival, rarity) - depletion)


def first_order_error(outlook: Outlook) -> float:
    """Return the relative error of the tail's correction, if that is small and late."""
    power, error = boundary_power(outlook)
    return 2 * error / max(_rarity(outlook) - power, 1)  # c goes as that slope squared


class Tail:
    """The memory that is left at a horizon, which is a power of 2.

    Its methods take arrays of values, and give a correction for each, all in one pass.
    """

    def __init__(self, outlook: Outlook, horizon: float) -> None:
        flat = outlook.ungraded
        period = outlook.system.ending.period
        horizon = reach_of(outlook, horizon)
        t = memory_table(flat.system)[0]
        first = int(np.searchsorted(t, horizon * (1 - 1e-9)))
        self._lag = t[first:] - horizon
        log_return = _log_return(flat)[first:]
        # c is kept as exp(log_size) times a factor below 1, since it can overflow.
        self._log_size = np.maximum(log_return, 0)
        self._factor = np.sign(log_return) * -np.expm1(-np.abs(log_return))
        early = constants.TAIL_ERROR.early * settling_time(flat.system) / horizon
        graded = 0.0 if flat is outlook else constants.TAIL_ERROR.graded
        switching = constants.TAIL_ERROR.trapping if flat.system.has_trapping else 0.0
        self._fraction = math.hypot(first_order_error(flat), early, graded, switching)
        if period:  # The correction is that of an exponential wait, and not of a geometric one.
            each_frame = 2 * outlook.binding_fraction * math.exp(flat.system.log_empty_probability)
            self._fraction = math.hypot(self._fraction, _SUM_ERROR * period / horizon, each_frame)

    def _integrals(self, log_factors: Array, weights: Array) -> Array:
        """Return exp(log_factor) ∫ c · weights, for each factor."""
        sizes = np.exp(np.minimum(np.add.outer(log_factors, self._log_size), _LOG_LARGEST))
        return np.asarray(np.trapezoid(sizes * self._factor * weights, self._lag))

    def with_error(self, size: float) -> Correction:
        """Return a correction of some size, with its error."""
        return Correction(float(size), float(self.errors(np.array(size))))

    def errors(self, sizes: Array) -> Array:
        """Return the errors of corrections of some sizes."""
        return sizes * np.hypot(self._fraction, constants.TAIL_ERROR.second_order * sizes)

    def of_mean(self, log_times: Array, survivals: Array, hazards: Array) -> Array:
        """Return δT/T by Eq. M5, given the survival and the hazard at the horizon."""
        return self._integrals(np.log(survivals) - log_times, np.exp(-np.outer(hazards, self._lag)))

    def of_wait(self, log_hazards: Array, waits: Array) -> Array:
        """Return the relative change in 1/hazard, averaged over a wait past the horizon."""
        return self._integrals(log_hazards, np.maximum(1 - self._lag / waits[:, None], 0))
