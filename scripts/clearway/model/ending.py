"""What ends the wait, once the region is clear. Times are in L0²/D.

The formulas and estimators ask an `Ending` what they need to know about that, as they ask a
`Motion` how a particle moves. A clock that ticks while the region is clear ends the wait. A
receptor's clock ticks at random, and a camera's at every frame.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from clearway.arrays import Array
from clearway.errors import InputError
from clearway.model import limits

# A time this little short of another counts as that one, since units are converted in floats.
SAME_TIME = 1e-9


@dataclass(frozen=True)
class Ending:
    """The wait ends at the first moment at which the region is clear. There is no clock."""

    has_clock = False  # whether it ends only at a clock's tick, so that a clearing can be missed
    can_be_at_the_start = True  # whether the wait is 0 if the region is clear at time 0

    @property
    def tick_rate(self) -> float:
        """The mean rate at which the clock ticks while the region is clear, or 0 with no clock."""
        return 0.0

    @property
    def mean_tick(self) -> float:
        """The mean time from one tick to the next, or 0 with no clock."""
        return 1 / self.tick_rate if self.has_clock else 0.0

    @property
    def period(self) -> float:
        """The time from one tick to the next if they are regular, and otherwise 0."""
        return 0.0

    @property
    def shortest_wait(self) -> float:
        """A time that no wait is shorter than."""
        return 0.0

    def last_look(self, times: Array) -> Array:
        """Return the last moment, up to each time, at which the wait could have ended."""
        return times

    @property
    def graded_rates(self) -> tuple[float, ...]:
        """The rate of ticks at each number inside, or nothing if it is the same at all."""
        return ()

    def log_rates(self, inside: NDArray[np.int64], at_once: float) -> Array:
        """Return ln of the rate of ending at each number inside. With no clock it is `at_once`."""
        return np.full(len(inside), math.log(self.tick_rate) if self.has_clock else at_once)

    def probability_of_no_wait(self, log_clear: float) -> float:
        """Return the probability that the wait is 0, from ln of that of starting clear."""
        return math.exp(log_clear) if self.can_be_at_the_start else 0.0

    def log_time_if_well_mixed(self, log_clear: float) -> float:
        """Return ln T if the particles moved infinitely fast and the wait is not 0, from ln P(A).

        Each tick would then find the region clear with probability P(A), whatever the last found.
        """
        return -math.log(self.tick_rate) - log_clear if self.has_clock else -math.inf


@dataclass(frozen=True)
class Binding(Ending):
    """A receptor binds at a steady rate while the region is clear, so its ticks are Poisson."""

    rate: float

    has_clock = True
    can_be_at_the_start = False

    @property
    def tick_rate(self) -> float:
        return self.rate


@dataclass(frozen=True)
class GradedBinding(Binding):
    """Binding at `rates[j]` while j particles are inside. `rate` is their mean, given A."""

    rates: tuple[float, ...]

    @property
    def graded_rates(self) -> tuple[float, ...]:
        """The rate of binding at each number inside, or nothing if it is the same at all."""
        return self.rates if len(set(self.rates)) > 1 else ()

    def log_rates(self, inside: NDArray[np.int64], at_once: float) -> Array:
        """Return ln of the rate of binding at each number inside."""
        return np.asarray(np.log(self.rates)[inside])


@dataclass(frozen=True)
class Frames(Ending):
    """A camera takes a frame at time 0 and after each `interval`. A clear frame ends the wait."""

    interval: float

    has_clock = True

    @property
    def tick_rate(self) -> float:
        """The number of frames in each L0²/D."""
        return 1 / self.interval

    @property
    def period(self) -> float:
        return self.interval

    def last_look(self, times: Array) -> Array:
        """Return the time of the last frame up to each time, as the kernel computes it."""
        with np.errstate(over="ignore"):
            frames = np.floor(np.minimum(times / self.interval, 1e300) * (1 + SAME_TIME))
        return np.asarray(self.interval * frames)


@dataclass(frozen=True)
class Lasting(Ending):
    """The wait ends once the region has been empty for a `duration`, without a break.

    No estimator is given this. derived/lasting.py puts a system with a binding rate in its place.
    """

    duration: float

    can_be_at_the_start = False  # Even a region that starts empty must stay so.

    @property
    def shortest_wait(self) -> float:
        """The time for which the region must stay empty."""
        return self.duration


def ending_of(binding_rate: float | None, frame_interval: float, clear_for: float) -> Ending:
    """Return the ending that a system's three parameters give, of which it may have one."""
    if binding_rate == 0:
        raise InputError("a binding rate of 0 never binds: leave it out for binding at once")
    endings: dict[str, Ending] = {}
    if binding_rate is not None:
        rate = limits.checked_rate("the binding rate", binding_rate, zero=False)
        endings["a binding rate"] = Binding(rate)
    if frame_interval != 0:
        interval = limits.checked_duration("the frame interval", frame_interval)
        endings["a frame interval"] = Frames(interval)
    if clear_for != 0:
        endings["clear-for"] = Lasting(limits.checked_duration("clear-for", clear_for))
    if len(endings) > 1:
        raise InputError(f"{' and '.join(endings)} each say what ends the wait: give only one")
    return next(iter(endings.values()), Ending())
