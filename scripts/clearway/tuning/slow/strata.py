"""Whether slow particles make some waits far longer than most, and how to share samples out if so.

A start is classed by how many of the slow particles are inside. The classes, or strata, are drawn
in proportion to their guessed parts of the mean, and weighted back. A poor guess costs time alone.
"""

import math
from functools import lru_cache

import numpy as np

from clearway.arrays import Array, log_sum
from clearway.model.system import System
from clearway.tuning.slow.chain import Chain, chain_of, chains
from clearway.tuning.slow.clocked import Clocked

# The share of the samples whose starts are drawn with their true chances. It caps every weight at
# its inverse. Less would let a poor guess give wild weights, and more would waste samples.
_ORDINARY_SHARE = 0.2
# The relative variance of a sample from which strata are used. Below it they save little. Above it
# plain samples are dominated by so few waits that their error bar cannot be trusted.
_MOST_VARIANCE = 6.0
# Starts count as held up if they take this many times longer than the rest, if the rest are at
# least this share of all starts, and if the held ones make up at least this share of the mean.
_LOG_FAR_LONGER = math.log(8)
_LOG_A_FEW = math.log(0.01)
_LOG_MUCH = math.log(0.25)


def all_chains(system: System) -> list[Chain]:
    """List the chains of the slow species, and that of all species if they may be slow too."""
    found = list(chains(system))
    if found or system.binding_rate:
        found += filter(None, [chain_of(system, tuple(range(len(system.kinds))))])
    return [chain for chain in found if chain.log_time > -math.inf]


def first_held(chain: Chain) -> int | None:
    """Return the first state whose starts take far longer, and make up much of the mean."""
    starts = chain.log_starts
    parts = chain.log_starts + chain.log_times
    for state in range(1, len(starts)):
        below = log_sum(starts[:state])
        above = log_sum(parts[state:])
        longer = chain.log_times[state] - (log_sum(parts[:state]) - below)
        if below > _LOG_A_FEW and longer > _LOG_FAR_LONGER and above - chain.log_time > _LOG_MUCH:
            return state
    return None


def _log_second_moment(chain: Chain) -> float:
    """Return ln(E[τ²]/T²), if the wait τ from each state is exponential."""
    return math.log(2) + log_sum(chain.log_starts + 2 * (chain.log_times - chain.log_time))


@lru_cache(maxsize=1 << 12)
def uneven_chains(system: System) -> tuple[Chain, ...]:
    """Return the chains whose states should be strata, from the slowest species on."""
    found = tuple(
        chain
        for chain in all_chains(system)
        if _log_second_moment(chain) > math.log(1 + _MOST_VARIANCE)
        or ((chain.fast or isinstance(system, Clocked)) and first_held(chain))
    )
    # With no slow species and no binding, `direct` has a simpler way to skip the clear starts.
    return found if system.binding_rate or any(chain.fast for chain in found) else ()


def log_shares(chain: Chain) -> Array:
    """Return ln q_j, the share of the samples that each state of a chain gets."""
    by_part = math.log(1 - _ORDINARY_SHARE) + chain.log_times - chain.log_time
    return np.asarray(chain.log_starts + np.logaddexp(by_part, math.log(_ORDINARY_SHARE)))
