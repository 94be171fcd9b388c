"""`rare`, for a mixture in which some species are far slower than the others.

The fast species are measured alone, and become a clock (see clock.py). What is left is the slow
species with a binding rate, which any method can measure, this one too.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple, Self

import numpy as np

from clearway.methods.measurement import Measurement
from clearway.methods.method import Header, Measure, Method, SampleRange, Times
from clearway.methods.slow.chain import Chain, chain_of, chains
from clearway.methods.slow.clock import (
    RATES_FRACTION,
    Clock,
    clock_error,
    fast_part,
    planned_levels,
    unsettled_starts,
    with_clock,
)
from clearway.methods.slow.distribution import ClockedDistribution
from clearway.methods.starts import FEATURES
from clearway.model.system import System
from clearway.theory.memory import slowest_first
from clearway.tuning.outlook import Outlook

# The least fraction of the precision that is left for the slow species' own samples. With less, a
# clock that came out rough would ask for very many of them, and to little purpose.
_LEAST_LEFT = 0.5
_SET_UP = 0.02  # the CPU seconds of setting up the measurement of one rate


class Others(NamedTuple):
    """The methods that this one calls on. choice.py hands them over, since it imports this file."""

    named: Mapping[str, Method]
    cheapest: Callable[[System, float], Method]
    outlook_of: Callable[[System], Outlook]


class _Reduced(NamedTuple):
    """The slow species with their clock, and how they are measured."""

    outlook: Outlook
    method: Method
    clock_error: float


def _left(precision: float, clock_error: float) -> float:
    """Return the precision that a clock's error leaves for the slow species' samples."""
    return math.sqrt(max(precision**2 - clock_error**2, (_LEAST_LEFT * precision) ** 2))


@dataclass(frozen=True, repr=False)
class Slow(Method):
    """Measure the fast species alone, and then the slow ones with a clock in their place."""

    effort: int = 0  # one over the precision that the clock is measured for
    slow: int = 0  # the number of slow species
    others: Others | None = field(default=None, compare=False)
    clock: Clock | None = field(default=None, compare=False)  # once it is prepared
    inner: Method | None = field(default=None, compare=False)  # for the slow species, likewise

    name = "slow"
    stands_in_for = "rare"
    features = FEATURES
    engine = 4
    older_engines = (3,)
    least_samples = 200
    draws_passage_times = False

    @property
    def columns(self) -> tuple[str, ...]:  # type: ignore[override]
        """The columns of a shard, which are those of the slow species' own method."""
        assert self.inner
        return self.inner.columns

    def chain(self, system: System) -> Chain:
        """Return the chain that parts a system's species as this method does."""
        chain = chain_of(system, tuple(slowest_first(system)[: self.slow]))
        assert chain
        return chain

    def _cheapest(self, system: System, precision: float) -> Method:
        assert self.others
        return self.others.cheapest(system, precision)

    def _outlook_of(self, system: System) -> Outlook:
        assert self.others
        return self.others.outlook_of(system)

    def _seconds_for(self, system: System, precision: float) -> float:
        """Predict the CPU seconds of measuring some of the species, by the cheapest method."""
        return self._cheapest(system, precision).seconds_for(self._outlook_of(system), precision)

    def _reduced(self, system: System) -> _Reduced:
        """Return the slow species with the measured clock, or with the guessed one until then."""
        if not (self.clock and self.inner):
            return _guessed(self, system)
        slow = with_clock(self.chain(system), np.array(self.clock.log_rates))
        return _Reduced(self._outlook_of(slow), self.inner, self.clock.error)

    def tuned(self, outlook: Outlook, precision: float, log_time: float | None = None) -> Self:
        """Return this method, with the species parted where a clock is most nearly exact."""
        if log_time is not None:  # the clock has been measured, and stays
            return self
        best = min(chains(outlook.system), key=clock_error, default=None)
        slow = len(best.slow) if best else 0
        return replace(self, effort=math.ceil(1 / precision - 1e-9), slow=slow, clock=None)

    def prepared(self, outlook: Outlook, measure: Measure) -> Self:
        """Return this method with its clock measured, and a method chosen for the slow species."""
        if self.clock:
            return self
        chain = self.chain(outlook.system)
        precision = 1 / self.effort
        clock = Clock.measured(chain, precision, measure)
        slow = with_clock(chain, np.array(clock.log_rates))
        inner = self._cheapest(slow, _left(precision, clock.error))
        return replace(self, clock=clock, inner=inner.prepared(self._outlook_of(slow), measure))

    def settings(self, outlook: Outlook) -> Header:
        """Record the clock and the slow species' method, for a shard's header."""
        assert self.clock
        slow, inner, _ = self._reduced(outlook.system)
        own = {"method": inner.name, "tuning": inner.tuning, "engine_version": inner.engine}
        return {
            "clock": self.clock.header(self.chain(outlook.system)),
            "inner": own | inner.settings(slow),
        }

    def restored(self, outlook: Outlook, header: Header) -> Self:
        assert self.others
        clock = Clock.from_header(header["clock"])
        own = header["inner"]
        slow = with_clock(self.chain(outlook.system), np.array(clock.log_rates))
        inner = replace(self.others.named[own["method"]], **own["tuning"])
        return replace(self, clock=clock, inner=inner.restored(self._outlook_of(slow), own))

    def draw(self, outlook: Outlook, draws: SampleRange) -> Times:
        """Draw samples of the slow species, with the clock in place of the fast ones."""
        assert self.clock
        slow, inner, _ = self._reduced(outlook.system)
        return inner.draw(slow, draws)

    def seconds_to_prepare(self, outlook: Outlook) -> float:
        return 0.0 if self.clock else _seconds_to_prepare(self, outlook.system)

    def seconds_per_sample(self, outlook: Outlook) -> float:
        slow, inner, _ = self._reduced(outlook.system)
        return inner.seconds_per_sample(slow)

    def particles_held(self, outlook: Outlook) -> float:
        """Count the slow species alone. The fast ones are checked when they are measured."""
        slow, inner, _ = self._reduced(outlook.system)
        return inner.particles_held(slow)

    def model_error(self, outlook: Outlook) -> float:
        """Predict the relative error of the clock and of the slow species' method together."""
        slow, inner, error = self._reduced(outlook.system)
        return math.hypot(error, inner.model_error(slow))

    def samples_for(self, outlook: Outlook, precision: float) -> float:
        slow, inner, error = self._reduced(outlook.system)
        return inner.samples_for(slow, _left(precision, error))

    def summarise(self, outlook: Outlook, times: Times) -> Measurement:
        """Return the slow species' mean time, with the clock's error added."""
        assert self.clock
        chain = self.chain(outlook.system)
        slow, inner, error = self._reduced(outlook.system)
        found = inner.summarise(slow, times)
        held = found.hold_up
        if held:  # its species are numbered among the slow ones alone
            held = held._replace(species=tuple(sorted(chain.slow[i] for i in held.species)))
        return replace(
            found,
            system=outlook.system,
            method=self.label,
            relative_error=math.hypot(found.relative_error, error),
            clock_error=math.hypot(found.clock_error, error),
            hold_up=held,
            measured_law=ClockedDistribution(found.law, self.clock, chain),
        ).with_warning(self.clock.warning)


@lru_cache(maxsize=1 << 12)
def _guessed(method: Slow, system: System) -> _Reduced:
    """Return the slow species with the guessed clock, for predicting costs."""
    chain = method.chain(system)
    precision = 1 / method.effort
    slow = with_clock(chain, chain.log_rates[:-1])
    error = math.hypot(clock_error(chain), RATES_FRACTION * precision * chain.sensitivities.sum())
    inner = method._cheapest(slow, _left(precision, error))
    return _Reduced(method._outlook_of(slow), inner, error)


@lru_cache(maxsize=1 << 12)
def _seconds_to_prepare(method: Slow, system: System) -> float:
    """Predict the CPU seconds of measuring a clock, by scaling those of its finest rate."""
    chain = method.chain(system)
    slow, inner, _ = method._reduced(system)
    plan = planned_levels(chain, 1 / method.effort)
    level = min(plan, key=plan.__getitem__)
    fast = fast_part(chain, level)
    finest = plan[level]
    seconds = method._seconds_for(fast, finest)
    levels = sum(_SET_UP + seconds * (finest / error) ** 2 for error in plan.values())
    for level, unsettled in list(unsettled_starts(chain, 1 / method.effort).items())[:1]:
        levels += method._seconds_for(unsettled, plan[level])
    return levels + inner.seconds_to_prepare(slow)
