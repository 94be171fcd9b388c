"""Whether slow particles make some waits far longer than most, and how to share samples out if so.

A start is classed by how many of the slow particles are inside. The classes, or strata, are drawn
in proportion to their guessed parts of the mean, and weighted back. A poor guess costs time alone.
"""

import math
from collections.abc import Sequence

import numpy as np

from clearway.arrays import Array, log_sum
from clearway.model.ending import GradedBinding
from clearway.model.system import System
from clearway.tuning.outlook import Partition

# The fraction of the samples whose starts are drawn with their true probabilities. It caps every
# weight at its inverse. Less would let a poor guess give wild weights, and more would waste
# samples.
_ORDINARY_FRACTION = 0.2
# The relative variance of a sample from which strata are used. Below it they save little. Above it
# plain samples are dominated by so few waits that their error bar cannot be trusted.
_MOST_VARIANCE = 6.0
# Starts count as held up if they take this many times longer than the rest, if the rest are at
# least this fraction of all starts, and if the held ones make up at least this fraction of the
# mean.
_LOG_FAR_LONGER = math.log(8)
_LOG_A_FEW = math.log(0.01)
_LOG_MUCH = math.log(0.25)


def first_held(partition: Partition) -> int | None:
    """Return the first state whose starts take far longer, and make up much of the mean."""
    starts = partition.log_starts
    parts = partition.log_starts + partition.log_times
    for state in range(1, len(starts)):
        below = log_sum(starts[:state])
        above = log_sum(parts[state:])
        longer = partition.log_times[state] - (log_sum(parts[:state]) - below)
        if (
            below > _LOG_A_FEW
            and longer > _LOG_FAR_LONGER
            and above - partition.log_time > _LOG_MUCH
        ):
            return state
    return None


def _log_second_moment(partition: Partition) -> float:
    """Return ln(E[τ²]/T²), if the wait τ from each state is exponential."""
    log_squares = 2 * (partition.log_times - partition.log_time)
    return math.log(2) + log_sum(partition.log_starts + log_squares)


def uneven(system: System, partitions: Sequence[Partition]) -> tuple[Partition, ...]:
    """Return the partitions whose states should be strata."""
    is_clocked = isinstance(system.ending, GradedBinding)
    found = tuple(
        partition
        for partition in partitions
        if _log_second_moment(partition) > math.log(1 + _MOST_VARIANCE)
        or ((partition.fast or is_clocked) and first_held(partition))
    )
    # With no slow species and no binding, `direct` has a simpler way to skip the clear starts.
    is_simpler = system.ending.can_be_at_the_start and not any(each.fast for each in found)
    return () if is_simpler else found


def log_fractions(partition: Partition) -> Array:
    """Return ln q_j, the fraction of the samples that each state of a partition gets."""
    by_part = math.log(1 - _ORDINARY_FRACTION) + partition.log_times - partition.log_time
    return np.asarray(partition.log_starts + np.logaddexp(by_part, math.log(_ORDINARY_FRACTION)))
