"""`direct`, with each sample stopped at a horizon. It serves the first of many sites.

That depends only on the shortest waits, so the rest of each sample would be wasted.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from clearway.arrays import Array
from clearway.methods.distributions import Curve, Distribution, Sampled, empirical_curve
from clearway.methods.measurement import Measurement
from clearway.methods.method import TRUNCATED, SampleRange, Times
from clearway.methods.point import Point
from clearway.methods.starts import begins_occupied, ordinary_start
from clearway.tuning import costs

_LONGER = 16  # times the horizon, each time that one proves too short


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


@dataclass(frozen=True)
class ShortenedWaits(Point):
    """Follow the particles until the region is clear, or until the horizon if that is sooner."""

    horizon: float = 0.0  # in L0²/D

    method = TRUNCATED
    estimator = "shortened waits"
    reason = "Only the shortest waits matter to many sites, so each is stopped early."

    def tuned(self, precision: float, log_time: float | None = None) -> Self:
        """Lengthen the horizon, if this is asked again after a measurement that it cut short."""
        return self if log_time is None else replace(self, horizon=_LONGER * self.horizon)

    def simulate(self, draws: SampleRange) -> Times:
        """Draw passage times. One that would pass the horizon is given as the horizon."""
        from clearway.methods import crowd

        start = ordinary_start(self.system, occupied=begins_occupied(self.system))
        return np.minimum(crowd.run(start, draws, self.horizon)[:, :1], self.horizon)

    @property
    def seconds_per_sample(self) -> float:
        """The predicted CPU time of a run to the horizon, unless most end long before it."""
        placed = self.system.at_most if begins_occupied(self.system) else 0
        return costs.crowd_seconds(self.outlook, min(self.horizon, self.outlook.time), placed)

    @property
    def particles_held(self) -> float:
        return costs.particles_held(self.system, self.horizon)

    def estimate(self, times: Times) -> Measurement:
        """Return the distribution up to the horizon. The mean is not known, and is NaN."""
        found = Measurement(self.system, TRUNCATED.label, math.nan, math.nan, times, self.horizon)
        return replace(found, measured_law=CutOff(times, self.horizon))


ESTIMATORS = [ShortenedWaits]
