"""Rare, long waits that no stratum brings out. They set how many samples `direct` must draw.

There are two kinds. A slow particle may enter a well that started empty. And under slow turnover a
small box may happen to hold more particles than usual, and keep them for the whole wait.
"""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from clearway.arrays import log_sum
from clearway.methods.slow.chain import Chain
from clearway.model.counts import Count
from clearway.model.system import System
from clearway.tuning.guess import LOG_LONGEST, log_time_guess
from clearway.tuning.outlook import LongWait

_LEAST_SPREAD = 0.3  # the variance of ln T over the box's count, below which it adds little
_MOST_IN_THE_BOX = 100_000


def _arrivals(system: System, chains: Sequence[Chain]) -> Iterator[LongWait]:
    """Yield the waits in which a slow particle enters a region that began without one."""
    if system.starts_at_equilibrium:  # then the starts that hold one already outweigh these
        return
    for chain in chains:
        state = chain.likeliest_start
        if state > chain.top:
            continue
        interrupted = -math.expm1(min(-chain.log_rates[state] - chain.log_times[state], 0))
        log_more = chain.log_times[state] + math.log(max(interrupted, 1e-300))
        log_probability = log_more - chain.log_times[-1]
        log_fraction = log_more + chain.log_starts[state] - chain.log_time
        yield LongWait(*np.exp(np.clip([log_probability, log_fraction], -LOG_LONGEST, 0)))


def _full_boxes(system: System) -> Iterator[LongWait]:
    """Yield the waits in a box that holds more particles than usual, until some unbind."""
    level = max(1 - system.at_most / system.mean_inside, 0)
    for population in system.populations:
        if not (population.is_poisson and population.motion.moves):
            continue
        log_factor = -math.log1p(-population.probability * level)
        if (
            population.count * math.expm1(log_factor) ** 2 < _LEAST_SPREAD
            or population.count > _MOST_IN_THE_BOX
        ):
            continue
        logs = Count(population.count, 1.0, True).log_probabilities(int(4 * population.count) + 60)
        log_times = log_factor * np.arange(len(logs))
        log_times += log_time_guess(system) + log_sum(logs - log_times)
        log_longest = max(log_time_guess(system), math.log(population.motion.lifetime))
        log_times = np.minimum(log_times, log_longest)
        fractions = logs + log_times - log_sum(logs + log_times)
        for count in np.flatnonzero((fractions > logs) & (fractions > -12)):
            yield LongWait(math.exp(max(logs[count], -LOG_LONGEST)), math.exp(fractions[count]))


def long_waits(system: System, chains: Sequence[Chain]) -> tuple[LongWait, ...]:
    """List the rare, long waits of a system, given the chains of its slow species."""
    return (*_arrivals(system, chains), *_full_boxes(system))
