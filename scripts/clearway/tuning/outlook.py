"""What is predicted about a system before it is sampled, as one value.

An outlook is worked out once, by `methods.point.outlook_of`, and travels down with the point. The
estimators read it, so they need not know how its parts were found.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from clearway.arrays import Array, log_sum
from clearway.model.reduced import flattened
from clearway.model.system import System
from clearway.theory.bounds import log_well_mixed_time
from clearway.tuning.guess import bounded_time, log_time_guess

# Binding's fraction of the wait from which trials start from a clear region. Above it the two runs
# of a pair nearly cancel. Below it too few trials from a clear region would last to the horizon.
_SLOW_BINDING = 0.08
_SEEN = 3.0  # long waits among all the samples, past which their own spread can be trusted


class Partition(NamedTuple):
    """One way to part the species into slow and fast, with the wait from each state of the slow.

    State j is a start with j slow particles inside. The last state stands for any more.
    """

    slow: tuple[int, ...]  # the species' indices
    fast: tuple[int, ...]  # There are none if only binding is faster than the slow species.
    log_starts: Array  # ln of the exact probability of each state at time 0
    log_times: Array  # ln of the guessed mean time from each, in L0²/D

    @property
    def top(self) -> int:
        """The last state but one."""
        return len(self.log_starts) - 2

    @property
    def log_time(self) -> float:
        """The logarithm of the guessed mean time from the system's own start."""
        return log_sum(self.log_starts + self.log_times)


class Split(NamedTuple):
    """The slowest species and the others, each as a system of its own, for predicting costs."""

    slow: System
    fast: System
    fast_time: float  # the guessed wait for the fast species, with the usual slow ones inside
    further: "Split | None"  # of the fast species, if some of them are slower than the rest


class LongWait(NamedTuple):
    """One way for a wait to be long, though it seldom is."""

    probability: float
    fraction: float  # of the mean


class SlowSpecies(NamedTuple):
    """What slow particles do to a wait. By default there are none."""

    partitions: tuple[Partition, ...] = ()  # from the slowest species on
    strata: tuple[Partition, ...] = ()  # those in which a few starts carry much of the mean
    long_waits: tuple[LongWait, ...] = ()  # that no stratum brings out
    split: Split | None = None
    lingering: tuple[int, ...] = ()  # the species of which a particle may outstay the wait
    dwells: Partition | None = None  # the particles that start trapped, if their dwells are long
    long_dwells: tuple[LongWait, ...] = ()  # the waits that those hold up

    @property
    def of_dwells_alone(self) -> "SlowSpecies":
        """What long dwells do, without any other kind of long wait."""
        return SlowSpecies(long_dwells=self.long_dwells)

    @property
    def added_variance(self) -> float:
        """What the rare long waits are predicted to add to the relative variance of a sample."""
        waits = self.long_waits + self.long_dwells
        return sum(2 * fraction * max(fraction / p - 1, 0) for p, fraction in waits)

    def unseen_error(self, samples: int) -> float:
        """Return the relative error from the long waits that so many samples may have missed."""
        waits = self.long_waits + self.long_dwells
        missed = sum(fraction * math.exp(-samples * p / _SEEN) for p, fraction in waits)
        return missed / max(1 - missed, 0.01)


@dataclass(frozen=True, eq=False)
class Outlook:
    """A system of points with one site, and what is predicted about its wait."""

    system: System
    log_time: float  # the guess at ln T, in L0²/D
    binding_fraction: float  # of T, that is spent waiting for binding, or for a frame
    slow: SlowSpecies

    @classmethod
    def of(cls, system: System, slow: SlowSpecies) -> "Outlook":
        """Guess the wait of a system whose slow species have been found."""
        log_time = log_time_guess(system)
        log_ticking = log_well_mixed_time(system)
        fraction = math.exp(log_ticking - log_time) if log_ticking > -math.inf else 0.0
        return cls(system, log_time, fraction, slow)

    @property
    def time(self) -> float:
        """The guess at T in L0²/D, within the range of a float."""
        return bounded_time(self.log_time)

    @property
    def binds_slowly(self) -> bool:
        """Whether binding is so much of the wait that the two runs of a pair nearly cancel."""
        return self.binding_fraction > _SLOW_BINDING

    @cached_property
    def ungraded(self) -> "Outlook":
        """This outlook, with one rate of binding in place of any that depend on the count."""
        flat = flattened(self.system)
        return self if flat is self.system else Outlook.of(flat, SlowSpecies())
