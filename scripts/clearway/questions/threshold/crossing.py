"""Where a measured curve passes a time, with the error of sampling and of interpolation."""

import math
from dataclasses import dataclass
from itertools import pairwise

from clearway.formatting import join_warnings
from clearway.methods.measurement import CurvePoint

_NEWTON_STEPS = 30


@dataclass(frozen=True)
class Crossing:
    """The value of a parameter at which a curve passes a time."""

    at: float
    stderr: float
    warning: str
    is_coarse: bool  # whether points closer together would make the error much smaller

    def dilution(self, occupancy: float) -> tuple[float, float]:
        """Return the factor by which an occupancy exceeds this one, and its standard error."""
        return occupancy / self.at, occupancy * self.stderr / self.at**2


def last_whole(meets: CurvePoint, misses: CurvePoint, log_time: float) -> Crossing:
    """Return the last whole number that meets a deadline, with an error if that is in doubt."""
    rise = misses.log_mfpt - meets.log_mfpt
    model_error = (meets.model_error + misses.model_error) / 2
    close = [
        point
        for point in (meets, misses)
        if abs(point.log_mfpt - log_time) < 2 * math.hypot(point.relative_error, model_error)
    ]
    steps, doubt = 0.0, ""
    if close:
        steps = max(0.5, model_error / rise)
        if close[0].relative_error > model_error:
            doubt = f"the time at {close[0].at:g} is too near to tell: ask for a finer precision"
    warning = join_warnings([meets.warning, misses.warning, doubt])
    return Crossing(meets.at, abs(misses.at - meets.at) * steps, warning, False)


@dataclass(frozen=True)
class Axis:
    """A coordinate, x + weight · ln x, against which ln T is nearly straight."""

    weight: float
    bend: float  # the fraction by which the slope may change for each unit of ln T

    def _stretched(self, x: float) -> float:
        return x + self.weight * math.log(x) if self.weight else x

    def fraction(self, low: float, x: float, high: float) -> float:
        """Return how far x lies from `low` to `high` along this axis, from 0 to 1."""
        start = self._stretched(low)
        return (self._stretched(x) - start) / (self._stretched(high) - start)

    def between(
        self, low: CurvePoint, high: CurvePoint, log_time: float, sag: float = 0.0
    ) -> Crossing:
        """Interpolate between two points, to where ln T is `log_time`.

        `sag` is how far the curve is known to lie from its chord, at the middle.
        """
        rise = high.log_mfpt - low.log_mfpt
        run = self._stretched(high.at) - self._stretched(low.at)
        fraction = (log_time - low.log_mfpt) / rise
        target = self._stretched(low.at) + fraction * run
        x = min(low.at, high.at)
        for _ in range(_NEWTON_STEPS):  # from below on a concave function, so it converges
            slope = 1 + self.weight / x if self.weight else 1.0
            x += (target - self._stretched(x)) / slope
        chord = 4 * fraction * (1 - fraction) * max(self.bend * rise**2 / 8, sag)
        sampling = math.hypot((1 - fraction) * low.relative_error, fraction * high.relative_error)
        model = (1 - fraction) * low.model_error + fraction * high.model_error
        error = math.hypot(sampling, chord, model) * abs(run / rise / slope)
        is_coarse = chord > max(sampling, model) / 2
        return Crossing(x, error, join_warnings([low.warning, high.warning]), is_coarse)

    def first_crossing(self, curve: list[CurvePoint], time: float) -> Crossing | None:
        """Find where T first passes `time`, among points in order of rising T."""
        for low, high in pairwise(curve):
            if -math.inf < low.log_mfpt <= math.log(time) < high.log_mfpt and low.at != high.at:
                return self.between(low, high, math.log(time))
        return None


# ln T goes as ln N0 when dilute and as N0 when dense. Against N0 + 1.5 ln N0 its slope changes by
# 0.07 for each unit of ln T near N0 = 6, and less beyond. Below N0 = 1 it can reach 2 errors.
OCCUPANCY = Axis(1.5, 0.1)
# For a barrier the bend is about 1/(N0 - 2), with N0 the number inside. For the logarithm of a rate
# it is the part of the wait that is not for binding, over the rest.
STRAIGHT = Axis(0.0, 0.3)
