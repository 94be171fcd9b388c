"""The distribution of the wait for a clear frame. See "Frames" in docs/extended-methods.md."""

import math
from dataclasses import dataclass

import numpy as np

from clearway.arrays import Array
from clearway.methods.distributions import Curve, Transformed
from clearway.model.ending import Ending


@dataclass(frozen=True, eq=False)
class Staircase(Transformed):
    """A distribution that is right at the time of each frame, and stays level in between."""

    ending: Ending

    def source(self, time: float) -> str:
        return self.original.source(time).replace("exponential", "geometric")

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the probability that some frame up to a time was clear, and its standard error."""
        return self.original.chance_within(float(self.ending.last_look(np.array(time))))

    def survival(self, time: float) -> float:
        return self.original.survival(float(self.ending.last_look(np.array(time))))

    def curve(self, times: Array, at_start: float) -> Curve:
        """Return G at the last frame up to each time."""
        return self.original.curve(self.ending.last_look(times), at_start)


@dataclass(frozen=True, eq=False)
class FromFirstFrame(Transformed):
    """The wait T from a first frame at time 0, given the wait T' for a camera of random phase.

    T' is T and a uniform part of an interval Δ, so P(T ≤ nΔ) = P(T' ≤ (n + 1)Δ). That is Eq. M14.
    """

    interval: float
    clear: float  # P(A), which is the probability that the first frame is clear

    def chance_within(self, time: float) -> tuple[float, float]:
        """Return the probability by the time of a frame, and its standard error."""
        if time <= 0:
            return self.clear, 0.0
        probability, error = self.original.chance_within(time + self.interval)
        return max(probability, self.clear), error

    def curve(self, times: Array, at_start: float) -> Curve:
        """Return G. The first frame's share is taken off as measured, so that its noise cancels."""
        whole = self.original.curve(np.append(0, times) + self.interval, 0.0)
        first = whole.probabilities[0]

        def spread(weights: Array) -> Array:
            return np.asarray(np.append(-weights @ (1 - probabilities), weights) / (1 - first))

        def fixed_error(weights: Array) -> float:
            # The curve is exactly 0 at time 0, whatever the error of the first frame's share.
            return whole.fixed_error(spread(weights * (times > 0)))

        probabilities = (whole.probabilities[1:] - first) / (1 - first)
        return Curve(
            probabilities, lambda weights: whole.sampling_error(spread(weights)), fixed_error
        )


def less_half_a_frame(log_time: float, interval: float) -> tuple[float, float]:
    """Return ln T from ln T', and the factor by which that raises a relative error."""
    fraction = min(interval / 2 * math.exp(-log_time), 0.99)
    return log_time + math.log1p(-fraction), 1 / (1 - fraction)
