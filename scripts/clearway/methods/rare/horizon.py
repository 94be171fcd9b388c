"""How long a rare-event trial must run for what lies past its end to matter little.

Horizons are powers of 2, so that nearby precisions share their trials.
"""

import math
from functools import lru_cache

import numpy as np

from clearway.methods.rare.tail import Tail, settling_time
from clearway.model.reduced import part_of
from clearway.model.system import System
from clearway.portable import octave_above, octave_below
from clearway.theory.memory import log_recall, longest_residence, staying
from clearway.tuning import constants
from clearway.tuning.guess import LOG_LONGEST
from clearway.tuning.outlook import Outlook

_SHORTEST = 32.0  # settling times. A trial that has lasted so long is well away from being clear.
# Past a few mean times few trials are left, and they carry little of the answer.
_MOST_MEAN_TIMES = 2.0
_RESIDENCES = 4.0  # after which a particle's memory is that of the box, which the tail does see


@lru_cache(maxsize=1 << 12)
def tail_error(outlook: Outlook, horizon: float, log_time: float) -> float:
    """Predict the relative error that the tail adds to a mean time of exp(`log_time`)."""
    hazard = np.array([math.exp(-min(log_time, LOG_LONGEST))])
    tail = Tail(outlook, horizon)
    (size,) = tail.of_mean(np.array([log_time]), np.exp(-hazard * horizon), hazard)
    return tail.with_error(size).error


def _unsettled(slow: System, horizon: float) -> float:
    """Return the fraction of some slow species' memory that is in doubt, if trials end so soon."""
    early = constants.TAIL_ERROR.early * settling_time(slow) / horizon
    return min(early, 1) * min(slow.mean_inside, 1)


@lru_cache(maxsize=1 << 12)
def fraction_missed_by_tail(outlook: Outlook, horizon: float, log_time: float) -> float:
    """Return the fraction of T that is missed since some particles stay as long as the wait itself.

    The tail's integral is damped by the hazard, so it cannot see them. This is the part of their
    memory that the damping hides, and what any more of them at a uniform start would add. If the
    trials end before the slow species themselves have settled, all of their memory is in doubt.
    """
    system = outlook.system
    partitions = outlook.slow.partitions
    if not (lingering := outlook.slow.lingering):
        return 0.0
    times = {index: longest_residence(system.populations[index]) for index in lingering}
    hazard = math.exp(-min(log_time, LOG_LONGEST))
    longest = max(times.values())
    lag = np.geomspace(1e-2 * min(horizon, longest), 100 * longest, 200)
    t = horizon + lag
    survival = [np.zeros_like(t) for _ in system.populations]
    for index, time in times.items():
        survival[index] = staying(system.populations[index], t) * np.exp(-t / _RESIDENCES / time)
    log_return = log_recall(system, survival, -system.log_empty_probability)
    memory = np.exp(np.minimum(log_return - log_time, 300)) * -np.expm1(-np.abs(log_return))
    parts = [part_of(system, partition.slow) for partition in partitions if partition.fast]
    unsettled = max((_unsettled(part, horizon) for part in parts), default=0.0)
    fraction = float(np.trapezoid(memory * np.maximum(-np.expm1(-hazard * lag), unsettled), lag))
    for index, time in times.items():
        more = system.counts_inside(at_start=True)[index].mean() - system.populations[index].inside
        fraction += min(abs(more), 1) * time * hazard * -math.expm1(-time * hazard)
    return fraction


def shortest_horizon(outlook: Outlook, error: float, log_time: float) -> float:
    """Return the shortest horizon, in L0²/D, at which the tail's errors are within `error`."""
    longest = 2.0 ** octave_below(_MOST_MEAN_TIMES * math.exp(min(log_time, LOG_LONGEST)))
    horizon = min(2.0 ** octave_above(_SHORTEST * settling_time(outlook.system)), longest)
    while horizon < longest and (
        tail_error(outlook, horizon, log_time) > error
        or fraction_missed_by_tail(outlook, horizon, log_time) > error
    ):
        horizon *= 2
    return horizon
