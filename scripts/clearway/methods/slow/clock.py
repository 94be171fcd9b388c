"""The fast species as a Poisson clock, which ticks at 1/T_fast(k - j) while j slow ones are inside.

Here are which of those rates to measure and how finely, and how wrong it is to have a clock at all.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from clearway.arrays import Array, log_sum
from clearway.formatting import join_warnings
from clearway.methods.distributions import Distribution
from clearway.methods.method import Header
from clearway.methods.point import Measure
from clearway.methods.rare import transient
from clearway.methods.rare.tail import memory_table
from clearway.methods.slow.chain import LOG_AT_ONCE, Chain, chain_of
from clearway.model.reduced import RATE_DIGITS, clocked, part_of
from clearway.model.specification import EQUILIBRIUM
from clearway.model.system import System
from clearway.portable import round_for_comparison, significant
from clearway.theory.memory import log_recall, residence_time, staying
from clearway.tuning import constants
from clearway.tuning.guess import LOG_LONGEST, log_time_guess, refill_time
from clearway.tuning.outlook import Outlook, SlowSpecies

# The fraction of the precision that the rates' errors may take. With less the rates cost more, and
# with more the slow species' samples do.
RATES_FRACTION = 0.55
_ROUGHEST = 0.12  # the loosest precision of a rate. Past it, a rate's own error bar is unreliable.
_MOST_MEASURED = 24  # rates. Between them, the ratio to the guess is interpolated.
_IRRELEVANT = 0.02  # times the precision: a sensitivity for which the guess will do
_INTERPOLATED = 0.01  # the error in ln of a rate that lies between two measured ones
_GUESSED = 0.7  # and of one that is only guessed, which is a factor of 2
_LOG_LIKELY = math.log(1e-4)  # A start that is less likely gets no distribution of its own.
_TABLE_ROWS = 48  # the times at which a shard's header keeps the fast species' distribution


def fast_part(chain: Chain, inside: int) -> System:
    """Return the fast species at equilibrium, while so many slow particles are inside."""
    return replace(part_of(chain.system, chain.fast, inside), start=EQUILIBRIUM)


def with_clock(chain: Chain, log_rates: Array) -> System:
    """Return the slow species, with a clock of these rates in place of the fast ones."""
    logs = np.clip(np.minimum.accumulate(log_rates), -LOG_LONGEST, LOG_AT_ONCE)
    rates = [significant(rate, RATE_DIGITS) for rate in np.exp(logs)]
    return clocked(part_of(chain.system, chain.slow), rates)


def _sensitivities(chain: Chain) -> Array:
    """Return how much T depends on the clock's rate in each state, as -∂ ln T / ∂ ln rate."""
    sensitivities = chain.sensitivities.copy()
    # A particle that hovers at the boundary between ticks takes √tick more to be seen outside.
    sensitivities[-1] += chain.leaving.hovering / 2 * max(1 - sensitivities.sum(), 0)
    return sensitivities


def _interpolation(levels: list[int], count: int) -> Array:
    """Return the weight that each measured level has in each of `count` levels."""
    return np.array([np.interp(np.arange(count), levels, row) for row in np.eye(len(levels))])


@lru_cache(maxsize=256)
def planned_levels(chain: Chain, precision: float) -> dict[int, float]:
    """Choose the numbers of slow particles at which to measure the fast species, and how finely."""
    # The likely starts matter to the probability by a time, even where they do not to the mean.
    matter = np.maximum(_sensitivities(chain), np.exp(chain.log_starts[:-1]) / 2)
    relevant = np.flatnonzero(matter >= min(_IRRELEVANT * precision, matter.max()))
    levels = np.unique(np.linspace(relevant[0], relevant[-1], _MOST_MEASURED).round().astype(int))
    parts = np.maximum(_interpolation(levels.tolist(), len(matter)) @ matter, 1e-12)
    # At equal costs, this is the cheapest way to make Σ (part × error)² come to the target.
    errors = RATES_FRACTION * precision / np.sqrt(parts * parts.sum())
    return {int(j): min(significant(e, 2), _ROUGHEST) for j, e in zip(levels, errors, strict=True)}


def unsettled_starts(chain: Chain, precision: float) -> dict[int, System]:
    """Return the fast species as they start at each likely level, if not at equilibrium."""
    levels = (j for j in planned_levels(chain, precision) if chain.log_starts[j] > _LOG_LIKELY)
    parts = {level: part_of(chain.system, chain.fast, level) for level in levels}
    return {level: fast for level, fast in parts.items() if not fast.starts_at_equilibrium}


@lru_cache(maxsize=1 << 12)
def clock_error(chain: Chain) -> float:
    """Return the relative error of T that comes from having a clock at all, by Eq. M8.

    The fast species' clearings come in bunches, of which the clock keeps the first alone. A slow
    particle that comes or goes within a bunch can make a later one count.
    """
    fitted = constants.CLOCK_ERROR
    weights = _sensitivities(chain)
    if chain.log_rates[0] < -LOG_LONGEST / 2:
        return math.inf  # the rates would underflow
    mean_level = np.average(np.arange(chain.top + 1), weights=weights + 1e-300)
    level = round(round_for_comparison(mean_level))
    fast = fast_part(chain, level)
    rarity = -fast.log_empty_probability
    log_time = max(log_time_guess(fast), -LOG_AT_ONCE)

    # The first factor of Eq. M8: when the later clearings of a bunch come.
    t, survival = memory_table(fast)
    log_return = np.abs(log_recall(fast, survival, rarity)) if rarity > 1e-12 else 0 * t
    bunch = np.exp(np.minimum(log_return - log_time, 300)) * -np.expm1(-log_return)
    bunch /= max(float(np.trapezoid(bunch, t)), 1)

    # The second factor: how many slow particles have come or gone by then.
    crowding = 1 + level / sum(population.inside for population in chain.populations)
    left = (each.inside * (1 - staying(each, t)) for each in chain.populations)
    moved = crowding * sum(left)
    # With k > 0, one particle more or fewer only changes the rate.
    steps = -np.expm1(np.diff(chain.log_rates))
    interrupted = float(np.trapezoid(bunch * -np.expm1(-moved), t)) * float(weights @ steps**2)
    # The clock's first ticks are also off if the fast species' wait is far from exponential.
    unsteady = chain.leaving.hovering * max(1 - weights.sum(), 0) * math.exp(-rarity / 2)
    unsteady *= 1 - math.exp(min(chain.log_times[0] - chain.log_time, 0))
    if rarity <= 1e-12:  # the fast species never hold the region
        unsteady = 0.0
    return fitted.interruption * interrupted + fitted.unsteadiness * unsteady + _start_error(chain)


def _start_error(chain: Chain) -> float:
    """Return the relative error from a uniform start, since the clock is that of equilibrium."""
    level = min(chain.likeliest_start, chain.top)
    fast = part_of(chain.system, chain.fast, level)
    error = 0.0
    if fast.starts_at_equilibrium:
        return error
    for population in fast.populations:
        if population.contrast >= 1:
            continue
        # A barrier starts with a surplus inside, which must leave.
        surplus = population.count * population.fraction - population.inside
        error += residence_time(population) * math.log1p(surplus) * math.exp(-chain.log_time)
    if any(population.contrast > 1 for population in fast.populations):
        # A well starts emptier, and an early clearing ends the whole wait.
        alone = Outlook.of(fast, SlowSpecies())
        size, doubt = transient.delay(alone, max(alone.log_time, -LOG_AT_ONCE))
        unheld = math.exp(log_sum((chain.log_starts + chain.log_times)[:-1]) - chain.log_time)
        error += unheld * min(abs(size) + doubt, 1)
    return error


@dataclass(frozen=True, eq=False)
class Tabulated(Distribution):
    """A distribution at time 0 and at some later times, so that a shard's header can hold it."""

    rows: list[list[float]]  # of a time, the probability and its error

    @classmethod
    def of(cls, distribution: Distribution, times: Array) -> "Tabulated":
        """Tabulate another distribution at time 0 and at `times`, to 7 digits."""
        rows = ([time, *distribution.chance_within(time)] for time in (0.0, *map(float, times)))
        return cls([[float(f"{value:.7g}") for value in row] for row in rows])

    def chance_within(self, time: float) -> tuple[float, float]:
        """Interpolate the probability by a time, taking the cumulative hazard for a power law."""
        times, probabilities, errors = np.array(self.rows).T
        error = float(np.interp(time, times, errors))
        if time <= times[1]:
            return float(np.interp(time, times, probabilities)), error
        hazards = -np.log1p(-np.clip(probabilities[1:], 1e-300, 1 - 1e-16))
        log_hazard = np.interp(math.log(time), np.log(times[1:]), np.log(hazards))
        return -math.expm1(-math.exp(log_hazard)), error


class Clock(NamedTuple):
    """The measured rates at which the fast species end the wait, with their error."""

    log_rates: list[float]  # for each number of slow particles inside
    error: float  # relative, in T: from those rates, and from having a clock
    distributions: dict[int, Distribution]  # of the fast species' own wait, where that was measured
    warning: str

    @classmethod
    def measured(cls, chain: Chain, precision: float, measure: Measure) -> "Clock":
        """Measure the fast species at the levels that matter."""
        plan = planned_levels(chain, precision)
        count = chain.top + 1
        found = [measure(fast_part(chain, level), error) for level, error in plan.items()]

        # At the other levels, correct the guess by its interpolated offset from the measurements.
        guesses = np.array([log_time_guess(fast_part(chain, level)) for level in range(count)])
        guesses = np.maximum(guesses, -LOG_AT_ONCE)
        log_times = np.maximum([measured.log_mfpt for measured in found], -LOG_AT_ONCE)
        offsets = log_times - guesses[list(plan)]
        parts = _interpolation(list(plan), count)
        log_rates = -(guesses + offsets @ parts)

        # Each rate's error counts by how much the mean time depends on that rate.
        slow = with_clock(chain, log_rates)
        weights = _sensitivities(chain_of(slow, tuple(range(len(slow.kinds)))) or chain)
        levels = np.arange(count)
        unmeasured = np.where((levels < min(plan)) | (levels > max(plan)), _GUESSED, _INTERPOLATED)
        unmeasured[list(plan)] = 0
        sampling = parts @ weights * [measured.relative_error for measured in found]
        error = math.hypot(*sampling, unmeasured @ weights, clock_error(chain))
        warning = join_warnings(found[i].warning for i in np.flatnonzero(parts @ weights > error))
        distributions = dict(zip(plan, (measured.distribution for measured in found), strict=True))
        for level, unsettled in unsettled_starts(chain, precision).items():
            distributions[level] = measure(unsettled, plan[level]).distribution
        return cls(log_rates.tolist(), error, distributions, warning)

    def header(self, chain: Chain) -> Header:
        """Return the clock as plain values, for a shard's header."""
        tables = {}
        for level, distribution in self.distributions.items():
            fast = fast_part(chain, level)
            log_time = min(-self.log_rates[level], LOG_LONGEST)
            last = 40 * max(math.exp(log_time), *map(residence_time, fast.populations))
            times = np.geomspace(1e-3 * refill_time(fast), last, _TABLE_ROWS)
            if not isinstance(distribution, Tabulated):
                distribution = Tabulated.of(distribution, times)
            tables[str(level)] = distribution.rows
        return {
            "log_rates": self.log_rates,
            "error": self.error,
            "laws": tables,
            "warning": self.warning,
        }

    @classmethod
    def from_header(cls, header: Header) -> "Clock":
        """Read a clock from the values that `header` returned."""
        distributions: dict[int, Distribution] = {
            int(j): Tabulated(rows) for j, rows in header["laws"].items()
        }
        return cls(header["log_rates"], header["error"], distributions, header["warning"])
