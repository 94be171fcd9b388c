"""`direct`: exact passage times, by the lockstep kernel or the large-box one."""

import math
from dataclasses import dataclass, replace

import numpy as np

from clearway.kernels.simd import WIDTH
from clearway.methods.distributions import Sampled
from clearway.methods.lockstep import lockstep_times, suits_lockstep
from clearway.methods.measurement import Measurement, sample_mean
from clearway.methods.method import DIRECT, Header, SampleRange, Times
from clearway.methods.point import Point
from clearway.methods.starts import begins_occupied, ordinary_start
from clearway.model.system import System
from clearway.tuning import constants, costs
from clearway.tuning.guess import LOG_LONGEST
from clearway.tuning.outlook import SlowSpecies

LONGEST_SAMPLE = 20  # mean times that the longest sample may last


def with_unseen_waits(slow: SlowSpecies, found: Measurement) -> Measurement:
    """Widen the error if the samples are too few to have shown some rare, long waits."""
    unseen = slow.unseen_error(found.samples)
    if unseen < found.relative_error / 4:  # which would add under 3% to it
        return found
    return replace(found, relative_error=math.hypot(found.relative_error, unseen))


class WholeWaits(Point):
    """Follow the particles from their start until the region is clear."""

    method = DIRECT
    estimator = "whole waits"
    reason = "The box is large or the model is general, so whole waits run one at a time."

    @property
    def _length(self) -> float:
        """The guess at the mean of the times that are drawn, in L0²/D."""
        return self.outlook.time

    def simulate(self, draws: SampleRange) -> Times:
        from clearway.methods import crowd

        if not self._length:  # The region is never occupied.
            return np.zeros((len(draws), 1))
        start = ordinary_start(self.system, occupied=begins_occupied(self.system))
        return crowd.run(start, draws)[:, :1]

    @property
    def seconds_per_sample(self) -> float:
        """The predicted CPU time of a sample, which grows with the mean time, and so as exp(N0)."""
        if costs.has_small_box_price(self.system):
            return costs.small_box_price(self.system, self.outlook.time)
        return costs.crowd_seconds(self.outlook, self.outlook.time)

    def running_seconds(self, samples: float) -> float:
        if not self.system.is_plain:
            return self.seconds(samples)
        return samples * costs.crowd_seconds(self.outlook, self.outlook.time)

    @property
    def particles_held(self) -> float:
        return costs.particles_held(self.system, LONGEST_SAMPLE * self._length)

    @property
    def relative_variance(self) -> float:
        return costs.sample_variance(self.system) + self.outlook.slow.added_variance

    def estimate(self, times: Times) -> Measurement:
        return with_unseen_waits(self.outlook.slow, super().estimate(times))


class Lockstep(WholeWaits):
    """Run whole waits side by side, in the lanes of the processor's registers."""

    estimator = "lockstep"
    reason = "This is the paper's model in a small box, so whole waits run side by side."
    lanes = WIDTH

    @classmethod
    def applies_to(cls, system: System) -> bool:
        return suits_lockstep(system)

    def simulate(self, draws: SampleRange) -> Times:
        return lockstep_times(self.system, draws)

    def running_seconds(self, samples: float) -> float:
        return samples * costs.lockstep_seconds(self.system, self.outlook.time)

    @property
    def particles_held(self) -> float:
        return WIDTH * self.system.particles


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


class OccupiedStarts(WholeWaits):
    """Draw only the starts that are not clear, and multiply by their exact probability."""

    estimator = "occupied starts"
    reason = "The region nearly always starts clear, so only the other starts are drawn."

    @classmethod
    def applies_to(cls, system: System) -> bool:
        return begins_occupied(system)

    @property
    def _length(self) -> float:
        if (log_probability := self.system.log_start_chances[1]) == -math.inf:
            return 0.0
        return math.exp(min(self.outlook.log_time - log_probability, LOG_LONGEST))

    @property
    def seconds_per_sample(self) -> float:
        placed = self.system.at_most if self._length else 0
        return costs.crowd_seconds(self.outlook, self._length, placed)

    @property
    def relative_variance(self) -> float:
        return constants.SAMPLE_VARIANCE.occupied + self.outlook.slow.of_dwells_alone.added_variance

    @property
    def header(self) -> Header:
        return {"begins_occupied": True}

    def estimate(self, times: Times) -> Measurement:
        """Return the mean time with its error. It is exactly 0 if the region is never occupied."""
        log_probability = self.system.log_start_chances[1]
        distribution = Occupied(times, math.exp(log_probability))
        found = replace(sample_mean(self.system, DIRECT.label, times), measured_law=distribution)
        if log_probability == -math.inf:
            return replace(found, log_mfpt=-math.inf, relative_error=0.0, warning="")
        found = with_unseen_waits(self.outlook.slow.of_dwells_alone, found)
        return replace(found, log_mfpt=found.log_mfpt + log_probability)


ESTIMATORS = [Lockstep, OccupiedStarts, WholeWaits]
