"""`rare`, for a mixture in which some species are far slower than the others.

The fast species are measured alone, and become a clock (see clock.py). What is left is the slow
species with a binding rate, which any method can measure, this one too.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np

from clearway.methods.choice import choose_point
from clearway.methods.measurement import Measurement
from clearway.methods.method import METHODS, SLOW, Header, SampleRange, Times
from clearway.methods.point import Measure, Point, point_of
from clearway.methods.slow import clock as clocks
from clearway.methods.slow.chain import LOG_AT_ONCE, Chain, chain_of, chains
from clearway.methods.slow.distribution import ClockedDistribution
from clearway.theory.memory import slowest_first

# The fraction of the precision that the error of having a clock may take. With more, too little is
# left for sampling. With less, mixtures that a clock does well on go to a far costlier method.
_MOST_CLOCK_ERROR = 0.6
# The least fraction of the precision that is left for the slow species' own samples. With less, a
# clock that came out rough would ask for very many of them, and to little purpose.
_LEAST_LEFT = 0.5
_SET_UP = 0.02  # the CPU seconds of setting up the measurement of one rate


def _left(precision: float, clock_error: float) -> float:
    """Return the precision that a clock's error leaves for the slow species' samples."""
    return math.sqrt(max(precision**2 - clock_error**2, (_LEAST_LEFT * precision) ** 2))


@dataclass(frozen=True)
class WithClock(Point):
    """Measure the fast species alone, and then the slow ones with a clock in their place."""

    effort: int = 0  # one over the precision that the clock is measured for
    slow: int = 0  # the number of slow species
    clock: clocks.Clock | None = field(default=None, compare=False)  # once it is prepared
    inner: Point | None = field(default=None, compare=False)  # the slow species with that clock

    method = SLOW
    estimator = "clock"
    reason = "Some species are far faster than the rest, so a measured clock replaces them."

    @property
    def columns(self) -> tuple[str, ...]:  # type: ignore[override]
        """The columns of a shard, which are those of the slow species' own estimator."""
        return self._reduced[0].columns

    @property
    def chain(self) -> Chain:
        """The chain that parts the species as this point does."""
        chain = chain_of(self.system, tuple(slowest_first(self.system)[: self.slow]))
        assert chain
        return chain

    @cached_property
    def _reduced(self) -> tuple[Point, float]:
        """The slow species' point, and the clock's error. Both are guessed until it is prepared."""
        if self.clock and self.inner:
            return self.inner, self.clock.error
        chain = self.chain
        precision = 1 / self.effort
        of_rates = clocks.RATES_FRACTION * precision * chain.sensitivities.sum()
        error = math.hypot(clocks.clock_error(chain), of_rates)
        slow = clocks.with_clock(chain, chain.log_rates[:-1])
        return choose_point(slow, _left(precision, error)), error

    def tuned(self, precision: float, log_time: float | None = None) -> Self:
        """Return this point, with the species parted where a clock is most nearly exact."""
        if log_time is not None:  # the clock has been measured, and stays
            return self
        best = min(chains(self.system), key=clocks.clock_error, default=None)
        slow = len(best.slow) if best else 0
        return replace(self, effort=math.ceil(1 / precision - 1e-9), slow=slow, clock=None)

    def can_reach(self, precision: float) -> bool:
        """Whether the species' time scales are far enough apart for a clock."""
        if not self.slow or self.system.ending.period:  # its error is not known for a camera
            return False
        if self.chain.log_time < -LOG_AT_ONCE / 2:  # there is no wait to measure
            return False
        return clocks.clock_error(self.chain) <= _MOST_CLOCK_ERROR * precision

    def prepared(self, measure: Measure) -> Self:
        """Return this point with its clock measured, and an estimator for the slow species."""
        if self.clock:
            return self
        precision = 1 / self.effort
        clock = clocks.Clock.measured(self.chain, precision, measure)
        slow = clocks.with_clock(self.chain, np.array(clock.log_rates))
        inner = choose_point(slow, _left(precision, clock.error))
        return replace(self, clock=clock, inner=inner.prepared(measure))

    @property
    def header(self) -> Header:
        """The clock, and how the slow species were drawn."""
        assert self.clock
        inner = self._reduced[0]
        method = inner.method
        own = {"method": method.name, "tuning": inner.tuning, "engine_version": method.engine}
        return {"clock": self.clock.header(self.chain), "inner": own | inner.header}

    def restored(self, header: Header) -> Self:
        clock = clocks.Clock.from_header(header["clock"])
        own = header["inner"]
        slow = clocks.with_clock(self.chain, np.array(clock.log_rates))
        inner = point_of(slow, METHODS[own["method"]], **own["tuning"])
        return replace(self, clock=clock, inner=inner.restored(own))

    def simulate(self, draws: SampleRange) -> Times:
        """Draw samples of the slow species, with the clock in place of the fast ones."""
        assert self.clock
        return self._reduced[0].simulate(draws)

    @cached_property
    def _seconds_to_prepare(self) -> float:
        """The predicted CPU seconds of measuring the clock, scaled from its finest rate's."""
        if self.clock:
            return 0.0
        plan = clocks.planned_levels(self.chain, 1 / self.effort)
        level = min(plan, key=plan.__getitem__)
        finest = plan[level]
        seconds = choose_point(clocks.fast_part(self.chain, level), finest).seconds_for(finest)
        levels = sum(_SET_UP + seconds * (finest / error) ** 2 for error in plan.values())
        unsettled = clocks.unsettled_starts(self.chain, 1 / self.effort)
        for level, fast in list(unsettled.items())[:1]:
            levels += choose_point(fast, plan[level]).seconds_for(plan[level])
        return levels + self._reduced[0].seconds(0)

    def seconds(self, samples: float) -> float:
        return self._seconds_to_prepare + super().seconds(samples)

    @property
    def seconds_per_sample(self) -> float:
        return self._reduced[0].seconds_per_sample

    @property
    def particles_held(self) -> float:
        """The slow species' alone. The fast ones are checked when they are measured."""
        return self._reduced[0].particles_held

    def samples_for(self, precision: float) -> float:
        inner, error = self._reduced
        return inner.samples_for(_left(precision, error))

    def estimate(self, times: Times) -> Measurement:
        """Return the slow species' mean time, with the clock's error added."""
        assert self.clock
        inner, error = self._reduced
        found = inner.estimate(times)
        held = found.hold_up
        if held:  # its species are numbered among the slow ones alone
            held = held._replace(species=tuple(sorted(self.chain.slow[i] for i in held.species)))
        return replace(
            found,
            method=SLOW.label,
            relative_error=math.hypot(found.relative_error, error),
            clock_error=math.hypot(found.clock_error, error),
            hold_up=held,
            measured_law=ClockedDistribution(found.distribution, self.clock, self.chain),
        ).with_warning(self.clock.warning)


ESTIMATORS = [WithClock]
