"""The distribution of the wait: the probability that it has ended by a given time."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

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
class CutOff(Distribution):
    """The fraction of some passage times that have ended, where each was stopped at a horizon."""

    times: Array
    horizon: float
    counted = "shortened samples"

    @property
    def known_until(self) -> float:  # type: ignore[override]
        """The horizon."""
        return self.horizon

    @cached_property
    def _waits(self) -> Array:
        return np.sort(self.times[(self.times > 0) & (self.times < self.horizon)])

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the fraction of the samples that have ended, as far as the horizon shows it."""
        return Sampled(self.times).chance_within(min(time, math.nextafter(self.horizon, 0)))

    def curve(self, times: Array, at_start: float) -> Curve:
        """Past the horizon, go on at the hazard just before it. All of that is in the error."""
        count = int(np.count_nonzero(self.times))
        seen = empirical_curve(self._waits, np.minimum(times, self.horizon), count)
        lately = max(int(np.count_nonzero(self._waits > self.horizon / 2)), 1)
        hazard = lately / max(count - len(self._waits), 1) / (self.horizon / 2)
        later = (1 - seen.probabilities) * -np.expm1(-hazard * np.maximum(times - self.horizon, 0))
        doubt = np.minimum(later, 1 - seen.probabilities - later) * 2
        return seen._replace(
            probabilities=seen.probabilities + later,
            fixed_error=lambda weights: float(weights @ doubt),
        )


@dataclass(frozen=True, eq=False)
class Occupied(Sampled):
    """The distribution from samples that all began occupied. Other starts take no time."""

    probability: float  # that the region is occupied at the start
    counted = "samples that begin occupied"

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the probability that the wait has ended by a time, counting the clear starts."""
        given, error = super().chance_within(time)
        return 1 - self.probability * (1 - given), self.probability * error

    def survival(self, time: float) -> float:
        return self.probability * float(np.mean(self.times > time))


@dataclass(frozen=True, eq=False)
class Weighted(Distribution):
    """The weighted fraction of some passage times that have ended.

    A distribution's weights must add up to 1. Only the ordinary starts are rescaled for that: those
    with a weight above 1, whose waits are short. To rescale the long waits too would give the
    distribution another mean than the weighted one.
    """

    times: Array
    weights: Array
    counted = "weighted samples"

    @cached_property
    def _is_ordinary(self) -> NDArray[np.bool_]:
        is_heavy = self.weights > 1
        return is_heavy if is_heavy.any() else ~is_heavy

    @cached_property
    def _fractions(self) -> Array:
        fractions = self.weights / len(self.weights)
        ordinary = self._is_ordinary
        fractions[ordinary] *= (1 - fractions[~ordinary].sum()) / fractions[ordinary].sum()
        return fractions

    def _variance_of_mean(self, values: Array) -> float:
        """Return the variance of the weighted mean of a value for each sample.

        A sample displaces its own weight of ordinary starts, so it adds its excess over their mean.
        """
        ordinary = self._is_ordinary
        excess = values - np.average(values[ordinary], weights=self._fractions[ordinary])
        return len(values) * float(np.var(self._fractions * excess))

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the weighted fraction that has ended by a time, and its standard error.

        The error allows for two of the heaviest samples having been missed.
        """
        hits = self.times <= time
        variance = self._variance_of_mean(hits.astype(float)) + UNSEEN * self._fractions.max() ** 2
        return min(float(self._fractions[hits].sum()), 1.0), math.sqrt(variance)

    def survival(self, time: float) -> float:
        return min(float(self._fractions[self.times > time].sum()), 1.0)

    def curve(self, times: Array, at_start: float) -> Curve:
        """Return G from the samples that are not 0, by their weights."""
        has_waited = self.times > 0
        waiting = max(self._fractions[has_waited].sum(), 1e-300)
        fractions = self._fractions * has_waited / waiting
        first_after = np.searchsorted(times, self.times)  # the first of the times by which it ended
        ended = np.bincount(first_after, fractions, len(times) + 1).cumsum()[:-1]
        probabilities = np.where(times >= self.times.max(), 1.0, ended)
        heaviest = float(fractions.max())

        def error(weights: Array) -> float:
            added = np.append(np.cumsum(weights[::-1])[::-1], 0)[first_after]
            values = (added - weights @ probabilities) * has_waited / waiting
            # The heaviest samples are of the ordinary starts, whose waits are the shortest.
            unseen = UNSEEN * (heaviest * np.abs(weights[probabilities < 0.5]).sum()) ** 2
            return math.sqrt(self._variance_of_mean(values) + unseen)

        return Curve(probabilities, error, lambda weights: 0.0, heaviest)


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
        if time <= times[1]:
            return float(np.interp(time, times, probabilities)), float(
                np.interp(time, times, errors)
            )
        hazards = -np.log1p(-np.clip(probabilities[1:], 1e-300, 1 - 1e-16))
        log_hazard = np.interp(math.log(time), np.log(times[1:]), np.log(hazards))
        return -math.expm1(-math.exp(log_hazard)), float(np.interp(time, times, errors))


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
