"""The probability by a time, for slow species that have a clock in place of the fast ones."""

import math
from dataclasses import dataclass

import numpy as np

from clearway.arrays import Array
from clearway.methods.distributions import Curve, Distribution
from clearway.methods.slow.chain import Chain
from clearway.methods.slow.clock import Clock
from clearway.model.reduced import part_of
from clearway.theory.early import probability_of_no_wait
from clearway.tuning.guess import LOG_LONGEST

_ROUNDING = 1e-13  # of a probability near 1 that is a sum of several


@dataclass(frozen=True, eq=False)
class ClockedDistribution(Distribution):
    """The slow species' distribution, with the fast species' in place of the first tick."""

    slow: Distribution
    clock: Clock
    chain: Chain

    @property
    def counted(self) -> str:  # type: ignore[override]
        """What was drawn, such as "weighted samples of the slow species"."""
        return f"{self.slow.counted} of the slow species"

    def source(self, time: float) -> str:
        return "fast and slow species' own laws"

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the probability that the wait has ended by a time, and its standard error.

        Over a short time the slow particles hardly move, and that bounds the probability closely.
        """
        starts = np.exp(self.chain.log_starts[:-1])
        rates = np.exp(self.clock.log_rates)
        ticked = -np.expm1(-rates * time)
        own = ticked.copy()
        errors = np.zeros_like(ticked)
        for level, distribution in self.clock.distributions.items():
            own[level], errors[level] = distribution.chance_within(time)
        probability, error = self.slow.chance_within(time)
        frozen = float(starts @ ticked)
        # By Jensen's inequality it lies between that for frozen slow species and for stirred ones.
        stirred = -math.expm1(-float(starts @ rates) * time)
        if self.chain.system.starts_at_equilibrium and (stirred - frozen) / 2 < error:
            error = (stirred - frozen) / 2
            # Late on, all that is left is the held waits, whose end only the samples know.
            bounded = min(max(probability, frozen), stirred)
            probability = (stirred + frozen) / 2 if frozen < 0.5 else bounded
        # What is gained once slow particles have left has the clock's own error.
        later = self.clock.error * min(max(probability - frozen, 0), 1 - probability)
        probability = min(max(probability + float(starts @ (own - ticked)), 0.0), 1.0)
        return probability, math.hypot(error, later, *(starts * errors))

    def survival(self, time: float) -> float:
        """Return the probability that the wait is longer. In the end only slow particles count."""
        survival = super().survival(time)
        return survival if survival > _ROUNDING else min(self.slow.survival(time), _ROUNDING)

    def curve(self, times: Array, at_start: float) -> Curve:
        """Return G, made up as in `chance_within`. The slow and fast samples are independent."""
        chain = self.chain
        starts = np.exp(chain.log_starts[:-1])
        log_exponents = np.add.outer(np.log(times), self.clock.log_rates)
        exponents = np.exp(np.minimum(log_exponents, LOG_LONGEST))
        ticked = -np.expm1(-exponents)
        slow = self.slow.curve(times, 0.0)
        frozen = ticked @ starts
        stirred = -np.expm1(-np.minimum(exponents @ starts, LOG_LONGEST))
        half_gap = (stirred - frozen) / 2
        noise = np.sqrt(slow.grain * (frozen * (1 - frozen) + slow.grain))
        is_bounded = (half_gap < noise / 2) & (frozen < 0.5) & chain.system.starts_at_equilibrium
        gains = np.where(is_bounded, frozen + half_gap, slow.probabilities)
        doubts = self.clock.error * np.clip(np.minimum(gains - frozen, 1 - gains), 0, None)

        fast = []
        measured_at_start = 0.0
        for level, distribution in self.clock.distributions.items():
            own_start = probability_of_no_wait(part_of(chain.system, chain.fast, level))
            curve = distribution.curve(times, own_start)
            fraction = starts[level] * (1 - own_start)
            gains += fraction * curve.probabilities - starts[level] * ticked[:, level]
            measured_at_start += starts[level] * own_start
            fast.append((fraction, curve))
        # The clock alone stands for the other levels, and misses their waits of 0 and near it.
        doubts += abs(at_start - measured_at_start) * (1 - np.minimum(gains, 1))
        waiting = 1 - measured_at_start

        def sampling_error(weights: Array) -> float:
            from_bounds = float(np.abs(weights) @ (half_gap * is_bounded))
            return math.hypot(slow.sampling_error(weights * ~is_bounded), from_bounds) / waiting

        def fixed_error(weights: Array) -> float:
            errors = [slow.fixed_error(weights * ~is_bounded), float(np.abs(weights) @ doubts)]
            for fraction, curve in fast:
                errors.append(fraction * curve.sampling_error(weights))
                errors.append(fraction * curve.fixed_error(weights))
            return math.hypot(*errors) / waiting

        probabilities = np.where(gains / waiting > 1 - _ROUNDING, 1.0, gains / waiting)
        return Curve(probabilities, sampling_error, fixed_error, slow.grain)
