"""`direct`, for a system in which a few starts hold a slow particle and carry much of the mean.

Those starts are drawn more often than they come, and each sample is weighted by how much less
likely it really is. With several slow species the proposals are mixed, and the weight is that of
the mixture (Veach and Guibas, 1995). The estimate is unbiased whatever the proposals are.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from clearway.arrays import Array, log_sum
from clearway.methods.direct import LONGEST_SAMPLE, with_unseen_waits
from clearway.methods.distributions import UNSEEN, Curve, Distribution
from clearway.methods.measurement import HoldUp, Measurement, sample_mean
from clearway.methods.method import STRATIFIED, Header, SampleRange, Times
from clearway.methods.point import Point
from clearway.methods.slow.strata import first_held, log_fractions
from clearway.methods.starts import Channel, Marks, Start
from clearway.model.counts import Total
from clearway.tuning import costs
from clearway.tuning.guess import LOG_LONGEST
from clearway.tuning.outlook import Outlook, Partition

_STEPS = 2**24  # in a unit of a stored ln weight, whose last bits would depend on the machine
_SECONDS_FOR_A_START = 2e-6  # of drawing a start and working out its weight
# A sample's relative variance for each partition, which may waste the others' samples, and the
# factor by which the weights magnify that of rare long waits. Too little only adds a round of
# sampling.
_VARIANCE_FOR_A_PARTITION = 1.5
_LONG_WAIT_FACTOR = 4
_LOG_NEVER = -40.0  # a fraction of the samples too small for a uniform variate to pick


@lru_cache(maxsize=64)
def _start(outlook: Outlook) -> Start:
    """Return the mixture of starts in which each state of each partition has its fraction q_j."""
    system = outlook.system
    partitions = outlook.slow.strata
    counts = system.counts_inside(at_start=True)
    marked = {index for partition in partitions for index in partition.slow}
    channels = []
    for partition in partitions:
        rest = sorted(marked - set(partition.slow))
        others = [Marks(rest, Total([counts[i] for i in rest], 0, math.inf))] if rest else []
        for state, log_fraction in enumerate(log_fractions(partition)):
            if log_fraction > _LOG_NEVER:
                most = state if state <= partition.top else math.inf
                total = Total([counts[i] for i in partition.slow], state, most)
                own = Marks(list(partition.slow), total)
                channels.append(Channel(log_fraction, [own, *others]))
    ramps = tuple(float(index in marked) for index in range(len(counts)))
    return Start(system, tuple(channels), ramps, not system.starts_at_equilibrium)


class _Holding(NamedTuple):
    """Slow species that hold a wait up, if at least so many of their particles start inside."""

    partition: Partition
    count_inside: int


def _holding(outlook: Outlook) -> _Holding | None:
    """Find the slow species that hold up most of the mean, if any do."""
    found = [_Holding(each, state) for each in outlook.slow.strata if (state := first_held(each))]
    return max(
        found, key=lambda held: (bool(held.partition.fast), len(held.partition.slow)), default=None
    )


def _weighted_mean(waits: Array, log_weights: Array) -> float:
    return float(np.average(waits, weights=np.exp(log_weights - log_weights.max())))


def _length(outlook: Outlook) -> float:
    """Guess the mean of the times that are drawn, in L0²/D."""
    strata = outlook.slow.strata
    logs = np.array([log_sum(log_fractions(each) + each.log_times) for each in strata])
    return math.exp(min(log_sum(logs) - math.log(len(logs)), LOG_LONGEST))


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


class Strata(Point):
    """Draw passage times from starts that favour the slow ones, and weight them back."""

    method = STRATIFIED
    estimator = "strata"
    reason = "A few slow starts carry much of the mean, so they are drawn more often."
    columns = ("time", "log_weight", "is_held")

    def simulate(self, draws: SampleRange) -> Times:
        """Draw passage times, each with ln of its weight and whether slow particles held it."""
        from clearway.methods import crowd

        outlook = self.outlook
        start = _start(outlook)
        partitions = outlook.slow.strata
        inside = start.draw(draws)[:, 2 : 2 + len(outlook.system.kinds)].astype(int)
        # A sample's weight is P_j over the mean of the partitions' q_j for its start.
        favours = []
        for partition in partitions:
            states = np.minimum(inside[:, partition.slow].sum(axis=1), partition.top + 1)
            favours.append(log_fractions(partition)[states] - partition.log_starts[states])
        log_weights = math.log(len(partitions)) - np.logaddexp.reduce(favours)
        log_weights = np.round(log_weights * _STEPS) / _STEPS + 0.0  # and -0.0 is 0.0
        is_held = 0 * log_weights
        if held := _holding(outlook):
            is_held = inside[:, held.partition.slow].sum(axis=1) >= held.count_inside
        return np.column_stack([crowd.run(start, draws)[:, 0], log_weights, is_held])

    @property
    def seconds_per_sample(self) -> float:
        return _SECONDS_FOR_A_START + costs.crowd_seconds(self.outlook, _length(self.outlook))

    @property
    def particles_held(self) -> float:
        return costs.particles_held(self.system, LONGEST_SAMPLE * _length(self.outlook))

    @property
    def relative_variance(self) -> float:
        slow = self.outlook.slow
        from_partitions = _VARIANCE_FOR_A_PARTITION * len(slow.strata)
        return from_partitions + _LONG_WAIT_FACTOR * slow.added_variance

    @property
    def header(self) -> Header:
        """The strata, for a reader of the shard. The weights are among its columns."""
        return {"strata": [list(partition.slow) for partition in self.outlook.slow.strata]}

    def estimate(self, times: Times) -> Measurement:
        """Return the weighted mean time, and how the held starts differ from the others."""
        waits, log_weights, is_held = times.T
        with np.errstate(divide="ignore"):
            logs = np.log(waits) + log_weights  # a weight alone may underflow
        log_scale = float(np.max(logs, initial=-1e300))
        found = sample_mean(self.system, STRATIFIED.label, np.exp(logs - log_scale))
        hold_up = None
        if (held := _holding(self.outlook)) and 0 < is_held.sum() < len(times):
            partition, state = held
            unheld_time = _weighted_mean(waits[is_held == 0], log_weights[is_held == 0])
            held_time = _weighted_mean(waits[is_held == 1], log_weights[is_held == 1])
            fraction = math.exp(log_sum(partition.log_starts[state:]))
            hold_up = HoldUp(fraction, tuple(sorted(partition.slow)), unheld_time, held_time)
        found = replace(found, log_mfpt=found.log_mfpt + log_scale, times=times[:, :1])
        distribution = Weighted(waits, np.maximum(np.exp(log_weights), 1e-150))
        found = replace(found, hold_up=hold_up, measured_law=distribution)
        return with_unseen_waits(self.outlook.slow, found)


ESTIMATORS = [Strata]
