"""The inverse of a measured distribution, from which waiting times are drawn, and its mean.

It is tabulated as the cumulative hazard H = -ln S against time. That is a straight line for an
exponential wait, and H at a random wait is an exponential variate.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from clearway.arrays import Array
from clearway.derived.sites.first_of import LOG_EXPONENTIAL
from clearway.errors import InputError
from clearway.methods.measurement import Measurement
from clearway.model.ending import Ending

_HIGHEST = 25.0  # H, past which the survival is too small to matter, or to keep its digits
_LOWEST = 1e-7  # of the waits that are not at the first moment, below which H is a straight line
_STEP = 0.1  # the most that ln H, or H, gains between two nodes
_CLOSEST = 1e-3  # in ln t. An empirical distribution has steps, however closely it is looked at.
_MOST_STEPS = 60  # of a factor of 4, from a typical wait to either end
_NODE_RATIO, _MOST_NODES = 1.15, 1200  # for integrating the survival, over up to 70 decades
_QUADRATURE = 0.005  # the relative error of that integral
_ERRORS = 3.0  # standard errors, by which it may differ from the mean


@dataclass(frozen=True, eq=False)
class Quantiles:
    """Some times in L0²/D, from the first moment at which a wait can end, and H at each."""

    times: Array
    hazards: Array
    ending: Ending

    @classmethod
    def of(cls, found: Measurement) -> "Quantiles":
        """Tabulate a measured distribution, more closely where it changes more."""
        if found.log_mfpt > LOG_EXPONENTIAL:
            raise InputError("the waits are too long to draw: use `log10_mfpt` or `chance_within`")
        ending = found.system.ending
        first = ending.shortest_wait
        table: dict[float, float] = {}  # H, by the time since the first moment

        def hazard(time: float) -> float:
            time = float(ending.last_look(np.array(time)))
            if time not in table:
                probability = found.sampled_distribution.chance_within(first + time)[0]
                table[time] = min(-math.log1p(-min(probability, 1 - 1e-16)), _HIGHEST)
            return table[time]

        at_first = hazard(0.0)
        hazard(ending.period)
        typical = max(math.exp(found.log_mfpt + at_first), ending.period, 1e-300)
        for step in range(_MOST_STEPS):
            if hazard(typical / 4**step) - at_first < _LOWEST:
                break
        for step in range(_MOST_STEPS):
            if hazard(typical * 4**step) == _HIGHEST:
                break
        size = 0
        while len(table) > size:  # until a pass adds no node
            size = len(table)
            for early, late in pairwise(sorted(table)[1:]):
                gain = table[late] - table[early]
                allowed = _STEP * min(max(table[late] - at_first, 0.01), max(table[early] / 4, 1))
                if gain > allowed and late > early * (1 + _CLOSEST):
                    hazard(max(math.sqrt(early) * math.sqrt(late), early + ending.period))
        times, hazards = np.array(sorted(table.items())).T
        return cls(times, np.maximum.accumulate(hazards), ending)

    def times_at(self, hazards: Array) -> Array:
        """Return the first time at which H reaches each of some values."""
        after = np.searchsorted(self.hazards, hazards).clip(0, len(self.times) - 1)
        before = np.maximum(after - 1, 0)
        rises = np.maximum(self.hazards[after] - self.hazards[before], 1e-300)
        parts = np.clip((hazards - self.hazards[before]) / rises, 0, 1)
        times = self.times[before] + parts * (self.times[after] - self.times[before])
        if period := self.ending.period:
            times = period * np.ceil(times / period * (1 - 1e-12))
        return np.asarray(self.ending.shortest_wait + times)


def _area_under_survival(found: Measurement) -> float:
    """Integrate a measured survival function, or return infinity if it does not fall to 0."""
    ending, distribution = found.system.ending, found.sampled_distribution
    area = ending.shortest_wait + ending.period * distribution.survival(0.0) / 2
    early, before = 0.0, distribution.survival(ending.shortest_wait)
    time = found.mfpt / 1000
    for _ in range(_MOST_NODES):
        late = float(ending.last_look(np.array(time)))
        if late > early:
            after = distribution.survival(ending.shortest_wait + late)
            area += (late - early) * (before + after) / 2
            early, before = late, after
        if before == 0:
            return area
        time *= _NODE_RATIO
    return math.inf


def check_against_the_mean(found: Measurement) -> None:
    """Raise InputError if a distribution that was worked out apart from its mean has another mean.

    That is so with a clock, and for trials from a uniform start or with a warning. All other
    distributions are the very samples or formula that the mean came from.
    """
    is_doubtful = found.warning or not found.system.starts_at_equilibrium
    is_apart = found.estimator == "clock" or (found.method == "rare" and is_doubtful)
    if not is_apart or found.system.has_many_sites or abs(found.log_mfpt) > LOG_EXPONENTIAL / 2:
        return
    allowed = _ERRORS * found.sampling_error + _QUADRATURE
    if not abs(math.log(max(_area_under_survival(found) / found.mfpt, 1e-300))) < allowed:
        raise InputError(
            f"the estimator '{found.estimator}' gives this system's mean time, but not its "
            "distribution: use the method direct"
        )
