"""The distribution of the wait: the probability that it has ended by a given time."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from clearway.arrays import Array

# Where no sample has been seen, about this many may have been missed (Agresti and Coull, 1998).
UNSEEN = 2


class Curve(NamedTuple):
    """G, the probability by each of some rising times, given that the wait is not 0.

    Errors at different times are correlated. So each is given as a function of some weights, and
    is the standard error of the weighted sum of the probabilities.
    """

    probabilities: Array
    sampling_error: Callable[[Array], float]
    fixed_error: Callable[[Array], float]  # which more samples would not lower
    grain: float = 0.0  # how much one sample adds to a probability

    @classmethod
    def without_samples(cls, probabilities: Array, errors: Array) -> "Curve":
        """Return a curve whose errors are taken to move together, which is the worst case."""
        return cls(
            probabilities, lambda weights: 0.0, lambda weights: float(np.abs(weights) @ errors)
        )


def empirical_curve(waits: Array, times: Array, count: int) -> Curve:
    """Return the fraction of `count` samples that have ended, from their sorted `waits`."""
    ended = np.searchsorted(waits, times, "right")
    count = max(count, 1)
    probabilities = ended / count

    def error(weights: Array) -> float:
        # A sample adds the weight of every time by which it has ended.
        added = np.cumsum(weights[::-1])[::-1]
        variance = np.diff(probabilities, prepend=0) @ added**2 - (weights @ probabilities) ** 2
        unseen = UNSEEN * (np.abs(weights).sum() / count) ** 2
        return math.sqrt(max(float(variance), 0) / count + unseen)

    return Curve(probabilities, error, lambda weights: 0.0, 1 / count)


class Distribution(ABC):
    """The measured distribution of a wait. Its times are in L0²/D."""

    counted = "samples"  # what it was measured from
    known_until = math.inf  # past which it is only extrapolated from samples that were cut off
    span: tuple[float, ...] = ()  # the times between which nearly all waits end, if they are known

    @abstractmethod
    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the probability that the wait has ended by a time of 0 or more, and its error."""

    def survival(self, time: float) -> float:
        """Return the probability that the wait is longer. One that can be tiny keeps its digits."""
        return 1 - self.chance_within(time)[0]

    def source(self, time: float) -> str:
        """Name what the probability by this time rests on, such as "samples"."""
        return self.counted

    def curve(self, times: Array, at_start: float) -> Curve:
        """Return G at some rising times. `at_start` is the exact probability that the wait is 0."""
        own_start = self.chance_within(0.0)[0]
        probabilities, errors = np.array([self.chance_within(float(time)) for time in times]).T
        waiting = max(1 - own_start, 1e-300)
        return Curve.without_samples((probabilities - own_start) / waiting, errors / waiting)


@dataclass(frozen=True, eq=False)
class Transformed(Distribution):
    """A distribution that is worked out from another, and so rests on the same samples."""

    original: Distribution

    @property
    def counted(self) -> str:  # type: ignore[override]
        """What the other distribution was measured from."""
        return self.original.counted

    @property
    def known_until(self) -> float:  # type: ignore[override]
        """The time at which the other distribution's samples were cut off."""
        return self.original.known_until

    def source(self, time: float) -> str:
        return self.original.source(time)


@dataclass(frozen=True, eq=False)
class Sampled(Distribution):
    """The empirical distribution: the fraction of some samples that have ended by each time."""

    times: Array

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the fraction of the samples that have ended by a time, and its standard error.

        Agresti and Coull's two extra hits and misses keep the error above 0 at either end.
        """
        hits = int(np.count_nonzero(self.times <= time))
        count = len(self.times)
        smoothed = (hits + 2) / (count + 4)
        return hits / count, math.sqrt(smoothed * (1 - smoothed) / (count + 4))

    @cached_property
    def _waits(self) -> Array:
        return np.sort(self.times[self.times > 0])

    def curve(self, times: Array, at_start: float) -> Curve:
        """Return G from the samples that are not 0."""
        return empirical_curve(self._waits, times, len(self._waits))


@dataclass(frozen=True, eq=False)
class Approximate(Transformed):
    """An equivalent system's distribution, which may be off by a factor in time, or at time 0."""

    log_time_error: float
    log_probability_error: float
    remark: str = ""  # on what was drawn
    exact_until: float = -math.inf  # the time up to which the model has no error

    @property
    def counted(self) -> str:  # type: ignore[override]
        """What was drawn for the other system, such as "trials of surrogate points"."""
        return f"{self.original.counted} {self.remark}".strip()

    def survival(self, time: float) -> float:
        return self.original.survival(time)

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the other system's probability by a time, with the model's error added."""
        probability, error = self.original.chance_within(time)
        if time <= self.exact_until:
            return probability, error
        factor = math.exp(min(self.log_time_error, 50))
        early = self.original.chance_within(time / factor)[0]
        late = self.original.chance_within(time * factor)[0]
        # The probability is 1 - exp(-H), where H counts the sites that have fired, and has that
        # error.
        by_count = -(1 - probability) * math.log1p(-probability) if probability < 1 else 0.0
        model = max(abs(late - early) / 2, by_count * self.log_probability_error)
        return probability, math.hypot(error, model)
