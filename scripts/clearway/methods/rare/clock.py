"""The fast species as a Poisson clock, which ticks at 1/T_fast(k - j) while j slow ones are inside.

Here are which of those rates to measure and how finely, and how wrong it is to have a clock at all.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from clearway.methods.laws import Curve, Law, Tabulated
from clearway.methods.measurement import joined
from clearway.methods.method import Header, Measure
from clearway.methods.rare import transient
from clearway.methods.rare.tail import memory_table
from clearway.model.clocked import RATE_DIGITS, Clocked, part_of
from clearway.model.counts import Array
from clearway.model.system import EQUILIBRIUM, System
from clearway.portable import significant, steady
from clearway.theory.early import chance_of_no_wait
from clearway.theory.memory import log_recall, residence_time, staying
from clearway.tuning import constants
from clearway.tuning.chain import LOG_AT_ONCE, Chain, chain_of, log_sum
from clearway.tuning.guess import LOG_LONGEST, log_time_guess, refill_time

RATES_SHARE = 0.55  # of the precision, for the rates' errors
_ROUGHEST = 0.12  # precision of a rate
_MOST_MEASURED = 24  # rates. Between them, the ratio to the guess is interpolated.
_IRRELEVANT = 0.02  # times the precision: a sensitivity for which the guess will do
_INTERPOLATED, _GUESSED = 0.01, 0.7  # the errors in ln of the rates that were not measured
_LOG_LIKELY = math.log(1e-4)
_TABLE_ROWS = 48
_ROUNDING = 1e-13  # of a chance near 1 that is a sum of several


def fast_part(chain: Chain, inside: int) -> System:
    """The fast species at equilibrium, while so many slow particles are inside."""
    return replace(part_of(chain.system, chain.fast, inside), start=EQUILIBRIUM)


def with_clock(chain: Chain, log_rates: Array) -> Clocked:
    """The slow species, with a clock in place of the fast ones."""
    logs = np.clip(np.minimum.accumulate(log_rates), -LOG_LONGEST, LOG_AT_ONCE)
    rates = [significant(rate, RATE_DIGITS) for rate in np.exp(logs)]
    return Clocked.of(part_of(chain.system, chain.slow), rates)


def _sensitivities(chain: Chain) -> Array:
    """A particle that hovers at the boundary between ticks takes √tick more to be seen outside."""
    own = chain.sensitivities.copy()
    own[-1] += chain.leaving[1] / 2 * max(1 - own.sum(), 0)
    return own


def _interpolation(levels: list[int], count: int) -> Array:
    """The part that each measured level has in each of `count` levels."""
    return np.array([np.interp(np.arange(count), levels, row) for row in np.eye(len(levels))])


@lru_cache(maxsize=256)
def planned_levels(chain: Chain, precision: float) -> dict[int, float]:
    """The numbers inside at which to measure the fast species, each with its precision."""
    # The likely starts matter to the chance by a time, even where they do not to the mean.
    matter = np.maximum(_sensitivities(chain), np.exp(chain.log_starts[:-1]) / 2)
    relevant = np.flatnonzero(matter >= min(_IRRELEVANT * precision, matter.max()))
    levels = np.unique(np.linspace(relevant[0], relevant[-1], _MOST_MEASURED).round().astype(int))
    parts = np.maximum(_interpolation(levels.tolist(), len(matter)) @ matter, 1e-12)
    # At equal costs, this is the cheapest way to make Σ (part × error)² come to the target.
    errors = RATES_SHARE * precision / np.sqrt(parts * parts.sum())
    return {int(j): min(significant(e, 2), _ROUGHEST) for j, e in zip(levels, errors, strict=True)}


def unsettled_starts(chain: Chain, precision: float) -> dict[int, System]:
    """The fast species as they start, at each likely level, if that is not at equilibrium."""
    levels = (j for j in planned_levels(chain, precision) if chain.log_starts[j] > _LOG_LIKELY)
    parts = {level: part_of(chain.system, chain.fast, level) for level in levels}
    return {level: one for level, one in parts.items() if not one.starts_at_equilibrium}


@lru_cache(maxsize=1 << 12)
def clock_error(chain: Chain) -> float:
    """The relative error of T that comes from having a clock. docs/methods.md derives it.

    The fast species' clearings come in bunches, of which the clock keeps the first alone. A slow
    particle that comes or goes within a bunch can make a later one count.
    """
    fitted, weights = constants.CLOCK_ERROR, _sensitivities(chain)
    if chain.log_rates[0] < -LOG_LONGEST / 2:
        return math.inf  # the rates would underflow
    level = round(steady(np.average(np.arange(chain.top + 1), weights=weights + 1e-300)))
    fast = fast_part(chain, level)
    rarity, log_time = -fast.log_empty_probability, max(log_time_guess(fast), -LOG_AT_ONCE)
    t, stays = memory_table(fast)
    log_return = np.abs(log_recall(fast, stays, rarity)) if rarity > 1e-12 else 0 * t
    bunch = np.exp(np.minimum(log_return - log_time, 300)) * -np.expm1(-log_return)
    bunch /= max(float(np.trapezoid(bunch, t)), 1)
    crowding = 1 + level / sum(one.inside for one in chain.populations)
    moved = crowding * sum(one.inside * (1 - staying(one, t)) for one in chain.populations)
    # With k > 0, one particle more or fewer only changes the rate.
    steps = -np.expm1(np.diff(chain.log_rates))
    interrupted = float(np.trapezoid(bunch * -np.expm1(-moved), t)) * float(weights @ steps**2)
    # The clock's first ticks are also off if the fast species' wait is far from exponential.
    unsteady = chain.leaving[1] * max(1 - weights.sum(), 0) * math.exp(-rarity / 2)
    unsteady *= 1 - math.exp(min(chain.log_times[0] - chain.log_time, 0))
    unsteady *= rarity > 1e-12
    return fitted.interruption * interrupted + fitted.unsteadiness * unsteady + _start_error(chain)


def _start_error(chain: Chain) -> float:
    """The clock is that of the fast species at equilibrium, which a uniform start is not."""
    level = min(chain.likeliest_start, chain.top)
    fast, error = part_of(chain.system, chain.fast, level), 0.0
    if fast.starts_at_equilibrium:
        return error
    for one in (one for one in fast.populations if one.contrast < 1):  # the surplus must leave
        surplus = one.count * one.share - one.inside
        error += residence_time(one) * math.log1p(surplus) * math.exp(-chain.log_time)
    if any(one.contrast > 1 for one in fast.populations):  # an early clearing ends the whole wait
        size, doubt = transient.delay(fast, max(log_time_guess(fast), -LOG_AT_ONCE))
        unheld = math.exp(log_sum((chain.log_starts + chain.log_times)[:-1]) - chain.log_time)
        error += unheld * min(abs(size) + doubt, 1)
    return error


class Clock(NamedTuple):
    """A measured clock."""

    log_rates: list[float]  # for each number of slow particles inside
    error: float  # relative, in T: from those rates, and from having a clock
    laws: dict[int, Law]  # of the fast species' own wait, where that was measured
    warning: str

    @classmethod
    def measured(cls, chain: Chain, precision: float, measure: Measure) -> "Clock":
        """Measure the fast species at the levels that matter."""
        plan, count = planned_levels(chain, precision), chain.top + 1
        found = [measure(fast_part(chain, level), error) for level, error in plan.items()]
        guesses = np.array([log_time_guess(fast_part(chain, level)) for level in range(count)])
        guesses = np.maximum(guesses, -LOG_AT_ONCE)
        offsets = np.maximum([one.log_mfpt for one in found], -LOG_AT_ONCE) - guesses[list(plan)]
        parts = _interpolation(list(plan), count)
        log_rates = -(guesses + offsets @ parts)

        slow = with_clock(chain, log_rates)
        weights = _sensitivities(chain_of(slow, tuple(range(len(slow.kinds)))) or chain)
        levels = np.arange(count)
        unmeasured = np.where((levels < min(plan)) | (levels > max(plan)), _GUESSED, _INTERPOLATED)
        unmeasured[list(plan)] = 0
        sampling = parts @ weights * [one.relative_error for one in found]
        error = math.hypot(*sampling, unmeasured @ weights, clock_error(chain))
        warning = joined(
            one.warning for one, part in zip(found, parts @ weights, strict=True) if part > error
        )
        laws = {level: one.law for level, one in zip(plan, found, strict=True)}
        for level, own in unsettled_starts(chain, precision).items():
            laws[level] = measure(own, plan[level]).law
        return cls(log_rates.tolist(), error, laws, warning)

    def header(self, chain: Chain) -> Header:
        """All of it, as plain values."""
        tables = {}
        for level, law in self.laws.items():
            fast, log_time = fast_part(chain, level), min(-self.log_rates[level], LOG_LONGEST)
            last = 40 * max(math.exp(log_time), *map(residence_time, fast.populations))
            times = np.geomspace(1e-3 * refill_time(fast), last, _TABLE_ROWS)
            tables[str(level)] = (
                law if isinstance(law, Tabulated) else Tabulated.of(law, times)
            ).rows
        return self._asdict() | {"laws": tables}

    @classmethod
    def from_header(cls, header: Header) -> "Clock":
        """The clock that has this `header`."""
        laws: dict[int, Law] = {int(j): Tabulated(rows) for j, rows in header["laws"].items()}
        return cls(header["log_rates"], header["error"], laws, header["warning"])


@dataclass(frozen=True, eq=False)
class ClockedLaw(Law):
    """The slow species' law, with the fast species' own in place of the clock's first tick."""

    slow: Law
    clock: Clock
    chain: Chain

    @property
    def counted(self) -> str:  # type: ignore[override]
        """What was drawn."""
        return f"{self.slow.counted} of the slow species"

    def source(self, time: float) -> str:
        """Both laws."""
        return "fast and slow species' own laws"

    def chance_within(self, time: float) -> tuple[float, float]:
        """For a short time, the slow particles hardly move, and that bounds the chance closely."""
        starts, rates = np.exp(self.chain.log_starts[:-1]), np.exp(self.clock.log_rates)
        ticked = -np.expm1(-rates * time)
        own, errors = ticked.copy(), np.zeros_like(ticked)
        for level, law in self.clock.laws.items():
            own[level], errors[level] = law.chance_within(time)
        chance, error = self.slow.chance_within(time)
        frozen = float(starts @ ticked)
        # By Jensen's inequality it lies between that for frozen slow species and for stirred ones.
        stirred = -math.expm1(-float(starts @ rates) * time)
        if self.chain.system.starts_at_equilibrium and (stirred - frozen) / 2 < error:
            chance, error = (stirred + frozen) / 2, (stirred - frozen) / 2
        # What is gained once slow particles have left has the clock's own error.
        later = self.clock.error * min(max(chance - frozen, 0), 1 - chance)
        chance = min(max(chance + float(starts @ (own - ticked)), 0.0), 1.0)
        return chance, math.hypot(error, later, *(starts * errors))

    def curve(self, times: Array, at_start: float) -> Curve:
        """Return G, made up in the same way. The slow and the fast samples are independent."""
        chain = self.chain
        starts = np.exp(chain.log_starts[:-1])
        exponents = np.exp(
            np.minimum(np.add.outer(np.log(times), self.clock.log_rates), LOG_LONGEST)
        )
        ticked = -np.expm1(-exponents)
        slow, frozen = self.slow.curve(times, 0.0), ticked @ starts
        stirred = -np.expm1(-np.minimum(exponents @ starts, LOG_LONGEST))
        half_gap = (stirred - frozen) / 2
        noise = np.sqrt(slow.grain * (frozen * (1 - frozen) + slow.grain))
        is_bounded = (half_gap < noise / 2) & (frozen < 0.5) & chain.system.starts_at_equilibrium
        gains = np.where(is_bounded, frozen + half_gap, slow.chances)
        doubts = self.clock.error * np.clip(np.minimum(gains - frozen, 1 - gains), 0, None)

        fast, measured_at_start = [], 0.0
        for level, law in self.clock.laws.items():
            own_start = chance_of_no_wait(part_of(chain.system, chain.fast, level))
            curve, share = law.curve(times, own_start), starts[level] * (1 - own_start)
            gains += share * curve.chances - starts[level] * ticked[:, level]
            measured_at_start += starts[level] * own_start
            fast.append((share, curve))
        # The clock alone stands for the other levels, and misses their waits of 0 and near it.
        doubts += abs(at_start - measured_at_start) * (1 - np.minimum(gains, 1))
        waiting = 1 - measured_at_start

        def sampling_error(weights: Array) -> float:
            from_bounds = float(np.abs(weights) @ (half_gap * is_bounded))
            return math.hypot(slow.sampling_error(weights * ~is_bounded), from_bounds) / waiting

        def fixed_error(weights: Array) -> float:
            errors = [slow.fixed_error(weights * ~is_bounded), float(np.abs(weights) @ doubts)]
            for share, curve in fast:
                errors += [
                    share * curve.sampling_error(weights),
                    share * curve.fixed_error(weights),
                ]
            return math.hypot(*errors) / waiting

        chances = np.where(gains / waiting > 1 - _ROUNDING, 1.0, gains / waiting)
        return Curve(chances, sampling_error, fixed_error, slow.grain)
