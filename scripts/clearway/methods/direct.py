"""`direct`: exact passage times, by the lockstep kernel or the large-box one."""

import math
from dataclasses import replace

import numpy as np

from clearway.kernels.simd import WIDTH
from clearway.methods.distributions import Occupied
from clearway.methods.lockstep import lockstep_times, suits_lockstep
from clearway.methods.measurement import Measurement
from clearway.methods.method import Header, Method, SampleRange, Times
from clearway.methods.starts import FEATURES, ordinary_start
from clearway.model.system import System
from clearway.portable import round_for_comparison
from clearway.tuning import constants, costs
from clearway.tuning.guess import LOG_LONGEST
from clearway.tuning.outlook import Outlook, SlowSpecies

# The probability of starting occupied below which only such starts are drawn. Below it most samples
# would be 0 and tell nothing. Above it little is saved.
_SELDOM_OCCUPIED = round_for_comparison(0.2)
LONGEST_SAMPLE = 20  # mean times that the longest sample may last


def begins_occupied(system: System) -> bool:
    """Whether the region so often starts clear that only the other starts are drawn.

    Programs take the mean of `times` for T in the paper's model, so its samples stay as they are.
    """
    if not system.ending.can_be_at_the_start or system.is_plain:
        return False
    return round_for_comparison(math.exp(system.log_start_chances[1])) < _SELDOM_OCCUPIED


def _length(outlook: Outlook) -> float:
    """Guess the mean of the times that are drawn, in L0²/D."""
    system = outlook.system
    if not begins_occupied(system):
        return outlook.time
    if (log_probability := system.log_start_chances[1]) == -math.inf:
        return 0.0
    return math.exp(min(outlook.log_time - log_probability, LOG_LONGEST))


def with_unseen_waits(slow: SlowSpecies, found: Measurement) -> Measurement:
    """Widen the error if the samples are too few to have shown some rare, long waits."""
    unseen = slow.unseen_error(found.samples)
    if unseen < found.relative_error / 4:  # which would add under 3% to it
        return found
    return replace(found, relative_error=math.hypot(found.relative_error, unseen))


class Direct(Method):
    """Follow the particles from their start until the region is clear."""

    name = "direct"
    features = FEATURES
    engine = 4
    older_engines = (1, 2, 3)

    def draw(self, outlook: Outlook, draws: SampleRange) -> Times:
        system = outlook.system
        if suits_lockstep(system):
            return lockstep_times(system, draws)
        from clearway.methods import crowd

        if not _length(outlook):
            return np.zeros((len(draws), 1))
        return crowd.run(ordinary_start(system, occupied=begins_occupied(system)), draws)[:, :1]

    def seconds_per_sample(self, outlook: Outlook) -> float:
        """Predict a sample's CPU time, which grows with the mean time, and so as exp(N0)."""
        system = outlook.system
        time = _length(outlook)
        if costs.has_small_box_price(system):
            return costs.small_box_price(system, time)
        placed = system.at_most if time and begins_occupied(system) else 0
        return costs.crowd_seconds(outlook, time, placed)

    def running_seconds(self, outlook: Outlook) -> float:
        if suits_lockstep(outlook.system):
            return costs.lockstep_seconds(outlook.system, _length(outlook))
        if outlook.system.is_plain:
            return costs.crowd_seconds(outlook, _length(outlook))
        return self.seconds_per_sample(outlook)

    def particles_held(self, outlook: Outlook) -> float:
        system = outlook.system
        if suits_lockstep(system):
            return WIDTH * system.particles
        return costs.particles_held(system, LONGEST_SAMPLE * _length(outlook))

    def side_by_side(self, outlook: Outlook) -> int:
        return WIDTH if suits_lockstep(outlook.system) else 1

    def relative_variance(self, outlook: Outlook) -> float:
        if begins_occupied(outlook.system):
            return constants.SAMPLE_VARIANCE.occupied + outlook.slow.of_dwells_alone.added_variance
        return costs.sample_variance(outlook.system) + outlook.slow.added_variance

    def settings(self, outlook: Outlook) -> Header:
        """Record whether the samples are of occupied starts alone."""
        return {"begins_occupied": True} if begins_occupied(outlook.system) else {}

    def summarise(self, outlook: Outlook, times: Times) -> Measurement:
        """Return the mean time with its error. It is exactly 0 if the region is never occupied."""
        system = outlook.system
        found = super().summarise(outlook, times)
        if not begins_occupied(system):
            return with_unseen_waits(outlook.slow, found)
        log_probability = system.log_start_chances[1]
        distribution = Occupied(times, math.exp(log_probability))
        if log_probability == -math.inf:
            return Measurement(system, self.label, -math.inf, 0.0, times, measured_law=distribution)
        found = with_unseen_waits(outlook.slow.of_dwells_alone, found)
        return replace(found, log_mfpt=found.log_mfpt + log_probability, measured_law=distribution)


DIRECT = Direct()
