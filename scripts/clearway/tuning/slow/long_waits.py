"""Rare, long waits that no stratum brings out. They set how many samples `direct` must draw.

There are two kinds. A slow particle may enter a well that started empty. And under slow turnover a
small box may happen to hold more particles than usual, and keep them for the whole wait.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from clearway.arrays import log_sum
from clearway.model.counts import Count
from clearway.model.system import System
from clearway.tuning.guess import LOG_LONGEST, log_time_guess
from clearway.tuning.slow.strata import all_chains

_SEEN = 3.0  # such waits among all the samples, past which their own spread can be trusted
_LEAST_SPREAD = 0.3  # the variance of ln T over the box's count, below which it adds little
_MOST_IN_THE_BOX = 100_000


class LongWait(NamedTuple):
    """One way for a wait to be long."""

    chance: float
    share: float  # of the mean


def _arrivals(system: System) -> Iterator[LongWait]:
    """Yield the waits in which a slow particle enters a region that began without one."""
    if system.starts_at_equilibrium:  # then the starts that hold one already outweigh these
        return
    for chain in all_chains(system):
        state = chain.likeliest_start
        if state > chain.top:
            continue
        interrupted = -math.expm1(min(-chain.log_rates[state] - chain.log_times[state], 0))
        log_more = chain.log_times[state] + math.log(max(interrupted, 1e-300))
        log_chance = log_more - chain.log_times[-1]
        log_share = log_more + chain.log_starts[state] - chain.log_time
        yield LongWait(*np.exp(np.clip([log_chance, log_share], -LOG_LONGEST, 0)))


def _full_boxes(system: System) -> Iterator[LongWait]:
    """Yield the waits in a box that holds more particles than usual, until some unbind."""
    level = max(1 - system.at_most / system.mean_inside, 0)
    for population in system.populations:
        if not (population.off_rate and population.pace):
            continue
        log_factor = -math.log1p(-population.chance * level)
        if (
            population.count * math.expm1(log_factor) ** 2 < _LEAST_SPREAD
            or population.count > _MOST_IN_THE_BOX
        ):
            continue
        logs = Count(population.count, 1.0, True).log_chances(int(4 * population.count) + 60)
        log_times = log_factor * np.arange(len(logs))
        log_times += log_time_guess(system) + log_sum(logs - log_times)
        log_times = np.minimum(
            log_times, max(log_time_guess(system), -math.log(population.off_rate))
        )
        shares = logs + log_times - log_sum(logs + log_times)
        for count in np.flatnonzero((shares > logs) & (shares > -12)):
            yield LongWait(math.exp(max(logs[count], -LOG_LONGEST)), math.exp(shares[count]))


@lru_cache(maxsize=1 << 12)
def _long_waits(system: System) -> list[LongWait]:
    return [*_arrivals(system), *_full_boxes(system)]


def added_variance(system: System) -> float:
    """Predict what the rare long waits add to the relative variance of a sample."""
    return sum(2 * share * max(share / chance - 1, 0) for chance, share in _long_waits(system))


def unseen_error(system: System, samples: int) -> float:
    """Return the relative error from the long waits that so many samples may have missed."""
    waits = _long_waits(system)
    missed = sum(share * math.exp(-samples * chance / _SEEN) for chance, share in waits)
    return missed / max(1 - missed, 0.01)
