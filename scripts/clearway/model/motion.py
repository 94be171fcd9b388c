"""How one particle moves, and for how long. Lengths are in its own radius, and times in L0²/D.

The formulas in theory/, tuning/ and methods/ ask a `Motion` what they need to know about a
particle. So a new kind of motion is added here and in the kernel, and they need not change.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from clearway.arrays import Array


@dataclass(frozen=True)
class Motion:
    """Brownian motion, until the particle unbinds.

    A path depends on the time only through the particle's *own time*, u = ∫ D dt / R². A formula
    for a particle with D = R = 1 holds for this one too, if it is given u in place of the time.
    """

    pace: float  # D/R², the rate at which its own time runs while it is free
    off_rate: float = 0.0

    switches = False  # whether the particle's pace changes from time to time

    @property
    def moves(self) -> bool:
        """Whether the particle moves at all. If it does not, it can leave only by unbinding."""
        return self.pace > 0

    @property
    def unbinds(self) -> bool:
        """Whether the particle ever unbinds. Others then bind, so their count is Poisson."""
        return self.off_rate > 0

    @property
    def mean_pace(self) -> float:
        """The pace, on average over a long time."""
        return self.pace

    def dwells_in(self, time: float) -> float:
        """Return the mean number of times that the particle is trapped within a time."""
        return 0.0

    def crossing_pace(self, depth: float) -> float:
        """Return the steady pace at which particles would cross a layer of this depth as fast."""
        return self.pace

    @property
    def lifetime(self) -> float:
        """The mean time until the particle unbinds, which may be infinite."""
        return 1 / self.off_rate if self.unbinds else math.inf

    def still_bound(self, times: Array) -> Array:
        """Return the probability that the particle has not unbound by each time."""
        return np.asarray(np.exp(-self.off_rate * times))

    def average(self, of_own_time: Callable[[Array], Array], times: Array) -> Array:
        """Return the mean, over the particle's paths, of a function of u at each time."""
        return of_own_time(self.pace * times)

    def average_by_crossing(self, of_own_time: Callable[[Array], Array], times: Array) -> Array:
        """Return the mean of a function of u, with each path counted by √u."""
        return self.average(of_own_time, times)

    def survival(self, of_own_time: Callable[[Array], Array], times: Array) -> Array:
        """Return the probability, at each time, of an event that needs the particle still bound.

        `of_own_time` gives that probability for a particle that never unbinds.
        """
        if not self.moves:
            return self.still_bound(times)
        return self.average(of_own_time, times) * self.still_bound(times)

    def spread(self, times: Array) -> Array:
        """Return the mean of √u at each time. Particles cross a flat boundary as this grows."""
        return self.average(np.sqrt, times)

    def early_leaving(self, dim: int, times: Array) -> Array:
        """Return the fraction of those first inside that has left by each time, to first order."""
        return 2 * dim / math.sqrt(math.pi) * self.spread(times) + self.off_rate * times

    def reach(self, time: float) -> float:
        """Return the largest √u within a time, and within the particle's usual life."""
        return math.sqrt(self.pace * min(time, self.lifetime))

    def decay_rate(self, eigenvalue: float) -> float:
        """Return the slowest rate at which the particle is lost from a mode exp(-λ u)."""
        return eigenvalue * self.pace + self.off_rate

    def time_to_diffuse(self, own_time: float) -> float:
        """Return the time by which the particle's own time reaches a value, if it stays bound."""
        return own_time / self.pace if self.moves else math.inf

    def time_to_forget(self, own_time: float) -> float:
        """Return the time by which all but a few particles' own times have reached a value."""
        return self.time_to_diffuse(own_time)

    def cut_short(self, time: float) -> float:
        """Return the mean of an exponential wait of this mean, if unbinding ends it too."""
        return 1 / (1 / time + self.off_rate)
